namespace Receiver.Devices.Panel;

/// <summary>Keeps one part going: it reports the part's first failure, and tries it again until it works.</summary>
internal sealed class WatchedPart(PanelPart part, TimeProvider clock, Action<string> warn)
{
    /// <summary>A failure throws, which is too costly for every tick.</summary>
    public static readonly TimeSpan RetryInterval = TimeSpan.FromSeconds(5);

    private int _failuresInARow;
    private long _failedAt;
    private bool _warned;

    public void Show(in PanelFrame frame)
    {
        // One failure may be a glitch, and may have left a light on that should be off. So the first retry is at once.
        if (_failuresInARow > 1 && clock.GetElapsedTime(_failedAt) < RetryInterval)
        {
            return;
        }

        if (part.TryShow(frame) is not { } problem)
        {
            _failuresInARow = 0;
            return;
        }

        _failuresInARow++;
        _failedAt = clock.GetTimestamp();
        if (!_warned)
        {
            _warned = true;
            warn($"{part.Name} does not work: {problem}; monitoring goes on");
        }
    }
}
