using Receiver.Gnss;
using Receiver.Hil.Faults;
using Receiver.Monitor;
using Receiver.Protocols;

namespace Receiver.Hil.Tests;

/// <summary>Tests that watch real time must not compete with each other for the processor.</summary>
[CollectionDefinition(nameof(RealTime), DisableParallelization = true)]
public sealed class RealTime;

internal static class Rigs
{
    /// <summary>The araim-hil that was built with the tests.</summary>
    public static string HilProgram { get; } = Path.Combine(AppContext.BaseDirectory, "araim-hil");

    public static ChildProcess RunHil(params IEnumerable<string> arguments) => ChildProcess.Run(HilProgram, arguments);

    public static List<(GpsTime Time, bool ClockReset, Observation[] Observations)> Decode(IEnumerable<byte[]> pieces)
    {
        List<(GpsTime, bool, Observation[])> epochs = [];
        var decoder = new StreamDecoder(epoch => epochs.Add(
            (epoch.Time, epoch.ClockReset, [.. epoch.Observations.ToArray().OrderBy(cell => (cell.Satellite.Index, cell.Signal))])));
        decoder.Write([.. pieces.SelectMany(piece => piece)]);
        decoder.Finish();
        return epochs;
    }

    public static List<byte[]> Inject(byte[] log, params string[] faults) =>
        [.. FaultInjector.Apply([log], [.. faults.Select(Fault.Parse)], "log").Select(burst => burst.Bytes)];

    public static void RunMonitor(IEnumerable<byte[]> pieces, Action<EpochReport> onReport)
    {
        var monitor = new IntegrityMonitor(new MonitorOptions { Operation = Operation.Rnp01, Forecast = false }, onReport);
        monitor.Feed([.. pieces.SelectMany(piece => piece)]);
        monitor.Flush();
    }
}
