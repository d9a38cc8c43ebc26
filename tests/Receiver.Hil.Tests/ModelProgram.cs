using System.Text;
using Receiver.Files;
using Receiver.Hil.Judging;
using Receiver.Hil.Rig;
using Receiver.Monitor;
using Receiver.Reporting.Encoders;

namespace Receiver.Hil.Tests;

/// <summary>
/// The real monitor behind a plain watchdog, on a clock that only the rig moves. Its records pass through a defect, so a test can
/// break the program in any way, and minutes of silence take no time.
/// </summary>
internal sealed class ModelProgram : Target
{
    public static readonly TimeSpan Latency = TimeSpan.FromMilliseconds(5);

    private static readonly TimeSpan Second = TimeSpan.FromSeconds(1);

    private readonly Queue<Answer> _output = [];
    private readonly IntegrityMonitor _monitor;
    private readonly TimeSpan _staleAfter;
    private readonly Func<Answer, Answer?> _defect;
    private TimeSpan _now, _staleAt;
    private double? _onTimeSeconds;

    private ModelProgram(Trial trial, Func<Answer, Answer?> defect)
    {
        MonitorOptions options = trial.Settings.Monitor with { Forecast = false };
        var encoder = new JsonEncoder(OperationLimits.Of(options));
        (_staleAfter, _staleAt, _defect) = (trial.Settings.StaleAfter, trial.Settings.StaleAfter, defect);
        _monitor = new IntegrityMonitor(options,
            report => Check(Answer.Parse(Encoding.UTF8.GetString(encoder.Encode(report)), _now + Latency)));
    }

    public override TimeSpan Now => _now;

    /// <summary>When the port went and when it came back.</summary>
    public List<(bool Plugged, TimeSpan Time)> Plugs { get; } = [(true, default)];

    public static Scenario Read(string text, string folder = "")
    {
        using var file = TextFile.FromBytes(Encoding.UTF8.GetBytes($"version = 1\n{text}"));
        return Scenario.Read(file, folder);
    }

    /// <param name="scenario">The scenario.</param>
    /// <param name="defect">Changes a record, or drops it.</param>
    /// <param name="baud">Of the line.</param>
    public static ScenarioResult Test(Scenario scenario, Func<Answer, Answer?>? defect = null, int? baud = null)
    {
        var trial = new Trial(scenario, _ => { });
        using ModelProgram program = For(trial, defect);
        return new ScenarioResult(trial, ScenarioRunner.Run(trial, program, realTime: false, baud));
    }

    public static ModelProgram For(Trial trial, Func<Answer, Answer?>? defect = null) => new(trial, defect ?? (answer => answer));

    public override void Send(ReadOnlySpan<byte> bytes) => _monitor.Feed(bytes);

    public override void SetPlugged(bool plugged) => Plugs.AddRange(plugged == Plugs[^1].Plugged ? [] : [(plugged, _now)]);

    public override Answer? Receive(TimeSpan deadline)
    {
        deadline = deadline > _now ? deadline : _now;
        while (_output.Count == 0 && _staleAt <= deadline)
        {
            Write(new Answer(_staleAt, Answer.Stale, null, null, null, null, [], []));
            _staleAt += Second;
        }

        bool isOut = _output.TryPeek(out Answer? next) && next.Arrived <= deadline;
        SleepUntil(isOut ? next!.Arrived : deadline);
        return isOut ? _output.Dequeue() : null;
    }

    public override void Dispose()
    {
    }

    protected override void SleepUntil(TimeSpan time) => _now = time > _now ? time : _now;

    private void Check(Answer answer)
    {
        double? offset = _now.TotalSeconds - answer.TimeOfWeekSeconds;
        _onTimeSeconds = offset > _onTimeSeconds ? _onTimeSeconds : offset;
        var age = TimeSpan.FromSeconds(offset - _onTimeSeconds ?? 0);
        Write(age < _staleAfter ? answer : new Answer(answer.Arrived, Answer.Stale, answer.TimeOfWeekSeconds, null, null, null, [], []));
        _staleAt = _now + (age < _staleAfter ? _staleAfter - age : Second);
    }

    private void Write(Answer answer)
    {
        if (_defect(answer) is { } spoilt)
        {
            _output.Enqueue(spoilt);
        }
    }
}
