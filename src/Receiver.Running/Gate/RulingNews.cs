using Receiver.Gnss;
using Receiver.Monitor.OwnFix;
using Receiver.Protocols.Fixes;
using Receiver.Reporting;

namespace Receiver.Running.Gate;

/// <summary>Tells when the gate closes and opens, and why. One that flaps is told of only now and then. It allocates nothing.</summary>
internal sealed class RulingNews(Action<string, string?> tell)
{
    private const double RepeatSeconds = 10;
    private const double FastSeconds = 0.3, SlowSeconds = 0.9;
    private const int SlowSteps = 3;

    private readonly double[] _toldSeconds = [.. Enum.GetValues<Ruling>().Select(_ => double.NegativeInfinity)];
    private Ruling _told;
    private FixTime? _last;
    private int? _slowSteps;

    public void Note(FixTime time, Ruling ruling, string? reason, double nowSeconds)
    {
        WatchRate(time);
        if (ruling != _told && (ruling == Ruling.Pass || nowSeconds - _toldSeconds[(int)ruling] >= RepeatSeconds))
        {
            (_told, _toldSeconds[(int)ruling]) = (ruling, nowSeconds);
            tell(ruling == Ruling.Pass ? "gate: the fix passes" : "gate: the fix is withdrawn", ruling == Ruling.Pass ? null : reason
                ?? ruling.Cause());
        }
    }

    private void WatchRate(FixTime time)
    {
        double? step = _last is { } last ? time.SecondsAfter(last, LeapSeconds.Latest) : null;
        _last = time;
        _slowSteps = step is > FixTime.CoarsestSeconds and < FastSeconds ? 0 : step is > SlowSeconds and < 2 - SlowSeconds
            ? _slowSteps + 1 : _slowSteps;
        if (_slowSteps == SlowSteps)
        {
            _slowSteps = null;
            tell("gate: the receiver's fixes have slowed to one a second", "a heading rover does that while it has lost its moving base");
        }
    }
}
