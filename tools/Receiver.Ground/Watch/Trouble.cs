namespace Receiver.Ground.Watch;

/// <summary>Why the page has no current record. The words name no file and no address, since anyone may read the page.</summary>
internal sealed record Trouble(string Meaning, string NextStep)
{
    private const string CheckMonitor = "Check that 'araim run' is running, and writes JSON Lines to this source.";

    public static Trouble Waiting { get; } = new("No record has come yet.", CheckMonitor);

    public static Trouble Silent { get; } = new("The records have stopped.", CheckMonitor);

    public static Trouble Stored { get; } = new("The records are from a file, and nothing is adding to it.", CheckMonitor);

    public static Trouble Unreachable { get; } = new("The monitor cannot be reached.", CheckMonitor);

    public static Trouble Unreadable { get; } = new("The source of the records cannot be read.", CheckMonitor);

    public static Trouble Ended { get; } = new("The records have ended.", "The plot and the events below show what happened.");

    public static Trouble Foreign { get; } = new("The source sends lines that are not araim's records.", CheckMonitor);

    public static Trouble Late { get; } = new("The records arrive late.", "Check the link between the monitor and this page's server.");
}
