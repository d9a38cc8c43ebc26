using Receiver.Files;
using Receiver.Monitor;
using Receiver.Reporting.Encoders;
using Receiver.Running.Base;
using Receiver.Running.Programs;
using Receiver.Running.Settings;

namespace Receiver.Running.Gate;

/// <summary>What the settings of a gate imply and forbid.</summary>
internal static class GateSetup
{
    /// <summary>ArduPilot sets its receiver to this, and PX4 can be told to.</summary>
    public const int DefaultBaud = 230400;

    /// <summary>A line without a speed of its own takes the other's.</summary>
    public static int BaudOf(PortSpec line, PortSpec other) => line.Baud ?? other.Baud ?? DefaultBaud;

    /// <exception cref="UsageException">The user has asked for the opposite.</exception>
    public static RunSettings WithImplied(RunSettings settings) => settings switch
    {
        { HasGate: false } => settings,
        { HasChosenPosition: true, Monitor.Position: PositionSource.Araim } =>
            throw new UsageException("a gate relays the receiver's own fix, so it does not go with --position araim"),
        { FixWhen: FixRule.Protected } =>
            throw new UsageException("a gate passes a fix only while it is available, so it does not go with --fix-when protected"),
        _ => settings with { Monitor = settings.Monitor with { Position = PositionSource.Receiver }, FixWhen = FixRule.Available },
    };

    /// <exception cref="UsageException">A line is lacking, or has another use.</exception>
    public static void Validate(RunSettings settings)
    {
        if (!settings.HasGate)
        {
            return;
        }

        if (settings is not { GateReceiver: { } receiver, GateAutopilot: { } autopilot })
        {
            throw new UsageException("a gate needs both of its lines: give --gate-receiver and --gate-autopilot");
        }

        IEnumerable<string> others =
        [
            .. settings.Sources, .. settings.BaseSources.Select(BaseSetup.PathOf),
            .. settings.Outputs.Where(output => output.IsPath).Select(output => output.Destination),
        ];
        foreach ((string line, string other) in new[] { (receiver.Path, autopilot.Path), (autopilot.Path, receiver.Path) })
        {
            if (others.Append(other).Any(path => AtomicFile.IsSameFile(path, line)))
            {
                throw new UsageException(
                    $"{line} is a line of the gate and has another use too; the gate needs two ports of its own, and the raw "
                        + "observations a third");
            }
        }
    }
}
