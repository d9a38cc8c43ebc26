using Receiver.Monitor;

namespace Receiver.Cli.Demo;

/// <summary>A script for the demo, and an account of what the monitor made of it.</summary>
internal interface IStory
{
    bool IsOver { get; }

    /// <summary>The receiver's bytes of the next second.</summary>
    ReadOnlySpan<byte> NextEpoch();

    /// <summary>The base's RTCM bytes of the next second.</summary>
    ReadOnlySpan<byte> NextBaseEpoch();

    void Observe(EpochReport report);

    IEnumerable<string> Tell();
}
