using System.Text.Json.Nodes;
using Receiver.Ground.Report;

namespace Receiver.Ground.Watch;

/// <summary>
/// The last ten minutes of levels and the latest events. Each entry has the number of its change, so a page asks only for news.
/// </summary>
internal sealed class History
{
    public const int SpanSeconds = 600, MaxEvents = 100;

    /// <summary>A receiver's tags may stumble by a few seconds. A longer step back is another run.</summary>
    private const int MaxStepBackSeconds = 10;

    private readonly List<Second> _seconds = [];
    private readonly Queue<(long Change, double UnixSeconds, string Text)> _events = [];

    /// <summary>The change at which the levels were last cleared.</summary>
    private long _cleared;

    /// <summary>Keeps the worst of each second, so that one bad epoch at 10 Hz stays in sight.</summary>
    public void AddLevels(long change, double unixSeconds, in LoggedEpoch epoch)
    {
        (double hpl, double vpl) = epoch.IsProtected ? (epoch.HplMeters, epoch.VplMeters) : (double.NaN, double.NaN);
        var second = new Second(change, Math.Floor(unixSeconds), hpl, vpl, epoch.Available, Standing.Of(epoch) == Standing.Excluded);
        if (_seconds is [.., var newest] && second.Time < newest.Time - MaxStepBackSeconds)
        {
            _seconds.Clear();
            _cleared = change;
        }

        if (_seconds is [.., var last] && second.Time <= last.Time)
        {
            _seconds[^1] = new Second(
                change, last.Time, double.MaxNumber(hpl, last.HplMeters), double.MaxNumber(vpl, last.VplMeters),
                last.Available && second.Available, last.Excluded || second.Excluded);
            return;
        }

        _seconds.Add(second);
        _seconds.RemoveRange(0, _seconds.FindIndex(one => one.Time > second.Time - SpanSeconds));
    }

    public void AddEvent(long change, double unixSeconds, string text)
    {
        _events.Enqueue((change, unixSeconds, text));
        if (_events.Count > MaxEvents)
        {
            _events.Dequeue();
        }
    }

    /// <param name="seen">The last change that the page has; -1 for a page that has nothing.</param>
    public JsonObject Since(long seen)
    {
        seen = seen < _cleared ? -1 : seen;
        return new JsonObject
        {
            ["whole"] = seen < 0,
            ["seconds"] = ResultFormat.List(_seconds.Where(one => one.Change > seen).Select(one => new JsonObject
            {
                ["time"] = one.Time,
                ["hpl"] = ResultFormat.Finite(one.HplMeters),
                ["vpl"] = ResultFormat.Finite(one.VplMeters),
                ["available"] = one.Available,
                ["excluded"] = one.Excluded,
            })),
            ["events"] = ResultFormat.List(_events.Where(one => one.Change > seen)
                .Select(one => new JsonObject { ["time"] = ResultFormat.Finite(one.UnixSeconds), ["text"] = one.Text })),
        };
    }

    private readonly record struct Second(long Change, double Time, double HplMeters, double VplMeters, bool Available, bool Excluded);
}
