namespace Receiver.Devices.Panel;

/// <summary>Everything that the parts of the panel show during one tick.</summary>
/// <param name="Beat">The level of the heartbeat.</param>
internal readonly record struct PanelFrame(PanelState State, bool Beat = false, bool Sound = false)
{
    /// <summary>Forces the lights on or off, whatever the state.</summary>
    public bool? LampTest { get; init; }
}

/// <summary>A light, the buzzer or the display. Each is opened and fails by itself, and is opened anew after a failure.</summary>
internal abstract class PanelPart(string name) : IDisposable
{
    private bool _isOpen;

    /// <summary>With the setting that puts it there, such as "green-pin 17".</summary>
    public string Name => name;

    /// <summary>Whether writing it can take so long that it must not share a thread with the heartbeat.</summary>
    public virtual bool IsSlow => false;

    /// <summary>What to look at when it fails.</summary>
    protected abstract string Advice { get; }

    /// <returns>What went wrong and what to look at; null if the part shows the frame.</returns>
    public string? TryShow(in PanelFrame frame)
    {
        try
        {
            if (!_isOpen)
            {
                Open();
                _isOpen = true;
            }

            Show(frame);
            return null;
        }
        catch (Exception error) when (IsDriverFailure(error))
        {
            Dispose();
            return $"{Describe(error)} ({Advice})";
        }
    }

    public void Dispose()
    {
        _isOpen = false;
        try
        {
            Close();
        }
        catch (Exception error) when (IsDriverFailure(error))
        {
            // A part that has failed may fail to close too.
        }
    }

    /// <summary>Each driver throws its own kinds of exception.</summary>
    public static bool IsDriverFailure(Exception error) => error is not OutOfMemoryException;

    /// <summary>The first line of the innermost message.</summary>
    public static string Describe(Exception error) => error.GetBaseException().Message.Split('\n')[0].TrimEnd('.', ' ');

    protected abstract void Open();

    protected abstract void Show(in PanelFrame frame);

    /// <summary>Also called when the part is not open, or only half so.</summary>
    protected abstract void Close();
}
