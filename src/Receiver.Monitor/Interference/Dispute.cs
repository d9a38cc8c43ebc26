namespace Receiver.Monitor.Interference;

/// <summary>
/// Keeps a disagreement between constellations open until they have been seen to agree for as long as it lasted. It would
/// otherwise end when the true satellites set, or when some of them happen to fit the false position.
/// </summary>
internal sealed class Dispute(MonitorOptions options)
{
    /// <summary>Reflections split constellations for a moment.</summary>
    private const double LeastSeconds = 5;

    private double _owedSeconds, _untestedSeconds;

    public bool IsOpen { get; private set; }

    public void Disagree(double stepSeconds)
    {
        (_owedSeconds, _untestedSeconds) = (Math.Min(_owedSeconds + stepSeconds, Math.Max(options.ExclusionHold.TotalSeconds, LeastSeconds)), 0);
        IsOpen |= _owedSeconds >= LeastSeconds;
    }

    public void Agree(double stepSeconds)
    {
        _owedSeconds = Math.Max(0, _owedSeconds - stepSeconds);
        IsOpen &= _owedSeconds > 0;
    }

    /// <summary>For an epoch that shows neither. Like any evidence of spoofing, the disagreement lapses in the end.</summary>
    public void Wait(double stepSeconds)
    {
        _untestedSeconds += stepSeconds;
        if (_untestedSeconds >= options.SpoofingHold.TotalSeconds)
        {
            Close();
        }
    }

    public void Close() => (IsOpen, _owedSeconds) = (false, 0);
}
