using Receiver.Monitor;

namespace Receiver.Reporting.Encoders;

/// <summary>When a format that can say little more than "fix" or "no fix" says "fix".</summary>
internal enum FixRule
{
    /// <summary>Protection levels cover the position, however large they are.</summary>
    Protected,

    /// <summary>They also meet the operation's limits.</summary>
    Available,
}
