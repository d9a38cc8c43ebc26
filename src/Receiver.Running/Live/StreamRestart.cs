namespace Receiver.Running.Live;

/// <summary>
/// Recognises another stream on a new connection, such as a replay that was started again. Its tags go back to the old stream's
/// beginning, or further than a relay's buffer reaches, and then come at their own pace. Anything else may be a backlog.
/// </summary>
internal sealed class StreamRestart
{
    /// <summary>A serial line shows no new connection, so a silence this long counts as one.</summary>
    private const double LongSilenceSeconds = 600;

    /// <summary>The most that a relay is taken to send again.</summary>
    public const double MaxBufferSeconds = 600;

    /// <summary>The old connection's last epoch may be completed by the new one's first bytes.</summary>
    private const int EpochsAtBreak = 2;

    /// <summary>The first epochs of a replay can be lost while the port is opened. A short one may lose a share.</summary>
    private const double BeginningSeconds = 10, BeginningShare = 0.1;

    /// <summary>Over this much of the stream, its offset must hold to within the next figure, which is a pace within 5 %.</summary>
    private const double PacedSeconds = 3;
    private const double PaceToleranceSeconds = 0.15;

    private int _epochsSinceBreak = EpochsAtBreak + 1;
    private double _firstSeconds;
    private double _trialStartSeconds;
    private double? _trialEndSeconds;
    private (double StreamSeconds, double OffsetSeconds) _pacedSince;

    /// <summary>Whether the last epoch was one of the first on a new connection.</summary>
    public bool FollowsBreak => _epochsSinceBreak <= EpochsAtBreak;

    public void Reconnected() => _epochsSinceBreak = 0;

    /// <param name="streamSeconds">The epoch's tag, counted from the first that was ever seen.</param>
    /// <returns>True for the one epoch that shows the stream to be another.</returns>
    public bool IsConfirmed(double streamSeconds, double offsetSeconds, double stepSeconds, double waitedSeconds)
    {
        _epochsSinceBreak = waitedSeconds > LongSilenceSeconds ? 1 : Math.Min(_epochsSinceBreak, EpochsAtBreak) + 1;
        bool isAtBeginning = streamSeconds - _firstSeconds <= Math.Min(BeginningSeconds, BeginningShare * -stepSeconds);
        if (FollowsBreak && stepSeconds < 0 && (isAtBeginning || stepSeconds < -MaxBufferSeconds))
        {
            (_trialStartSeconds, _trialEndSeconds) = (streamSeconds, streamSeconds + Math.Max(-stepSeconds, BeginningSeconds));
        }

        if (stepSeconds <= 0 || Math.Abs(offsetSeconds - _pacedSince.OffsetSeconds) > PaceToleranceSeconds)
        {
            _pacedSince = (streamSeconds, offsetSeconds);
        }

        // Past the old stream's last tag, these tags continue it.
        _trialEndSeconds = streamSeconds > _trialEndSeconds ? null : _trialEndSeconds;
        if (_trialEndSeconds is null || streamSeconds - _pacedSince.StreamSeconds < PacedSeconds)
        {
            return false;
        }

        (_firstSeconds, _trialEndSeconds) = (_trialStartSeconds, null);
        return true;
    }
}
