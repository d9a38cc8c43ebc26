using Receiver.Monitor.Caching;

namespace Receiver.Monitor.Interference;

/// <summary>
/// Keeps a disagreement between constellations open until they have been seen to agree for as long as it lasted. It would
/// otherwise end when the true satellites set, or when some of them happen to fit the false position.
/// </summary>
internal sealed class Dispute(MonitorOptions options)
{
    /// <summary>Reflections split constellations for a moment.</summary>
    private const double LeastSeconds = 5;

    private Hold _untilAgreed, _untilLapsed;

    public bool IsOpen { get; private set; }

    public void Disagree(double stepSeconds)
    {
        double owedSeconds = Math.Min(_untilAgreed.LeftSeconds + stepSeconds, Math.Max(options.ExclusionHold.TotalSeconds, LeastSeconds));
        _untilAgreed.Start(owedSeconds);
        _untilLapsed.Start(options.SpoofingHold.TotalSeconds);
        IsOpen |= owedSeconds >= LeastSeconds;
    }

    public void Agree(double stepSeconds)
    {
        _untilAgreed.Serve(stepSeconds);
        IsOpen &= _untilAgreed.IsOn;
    }

    /// <summary>For an epoch that shows neither. Like any evidence of spoofing, the disagreement lapses in the end.</summary>
    public void Wait(double stepSeconds)
    {
        _untilLapsed.Serve(stepSeconds);
        if (!_untilLapsed.IsOn)
        {
            Close();
        }
    }

    public void ListHold(List<KeptHold> holds, HoldKind kind, PositionMode lane)
    {
        if (IsOpen)
        {
            holds.Add(new KeptHold(kind, _untilAgreed.LeftSeconds, _untilLapsed.LeftSeconds) { Lane = lane });
        }
    }

    public void Resume(in KeptHold hold)
    {
        _untilAgreed.Start(hold.LeftSeconds);
        _untilLapsed.Start(Math.Min(hold.LapseSeconds, options.SpoofingHold.TotalSeconds));
        IsOpen = true;
    }

    public void Close() => (IsOpen, _untilAgreed) = (false, default);
}
