using Receiver.Gnss;
using Receiver.Integrity;
using Receiver.Monitor;
using Receiver.Simulation;

namespace Receiver.Hil.Mops;

/// <summary>One of the test's skies, with the bounds and weights that the on-board monitor gives it in flight.</summary>
internal sealed record TestGeometry(SatelliteId[] Names, SatelliteGeometry[] Satellites, FaultRate[] Constellations)
{
    public const int Count = 40;

    /// <summary>The standard's scale factor assumes at most so many satellites of each constellation.</summary>
    private const int MostSatellites = 12;
    private const int GpsOnly = 10, FewestGps = 6, FewestGalileo = 3, MaxAttempts = 1000;

    /// <summary>Each satellite, then each constellation in view.</summary>
    public (ulong Mask, FaultRate Rate)[] Events { get; } =
    [
        .. Satellites.Select((satellite, i) => (1UL << i, satellite.Fault)),
        .. Satellites.Index().GroupBy(entry => entry.Item.Constellation)
            .Select(members => (members.Aggregate(0UL, (mask, entry) => mask | (1UL << entry.Index)), Constellations[members.Key])),
    ];

    /// <summary>Ten skies of GPS alone and thirty with Galileo, from the fewest satellites that give levels to twelve of each.</summary>
    public static TestGeometry[] Make(Overbound overbound) => [.. Enumerable.Range(0, Count).Select(index =>
    {
        double along = index < GpsOnly ? index / (GpsOnly - 1.0) : (index - GpsOnly) / (Count - GpsOnly - 1.0);
        int gps = (int)Math.Round(double.Lerp(FewestGps, MostSatellites, along));
        int galileo = index < GpsOnly ? 0 : (int)Math.Round(double.Lerp(FewestGalileo, MostSatellites, along));
        return Enumerable.Range(0, MaxAttempts)
            .Select(attempt => TryMake(overbound, new NoiseSource(index, attempt), gps, galileo)).OfType<TestGeometry>().First();
    })];

    private static TestGeometry? TryMake(Overbound overbound, NoiseSource random, int gps, int galileo)
    {
        // The date lies in the years for which the vehicles' bounds were measured. Five long steps settle the smoothing.
        var receiver = new SimulatedReceiver(new SimulationSettings
        {
            Start = GpsTime.FromDate(new DateOnly(2021, 6, 1)) + Math.Round(random.Uniform() * GpsTime.SecondsPerDay),
            Track = Track.Fixed(Geodetic.FromDegrees((150 * random.Uniform()) - 75, 360 * random.Uniform(), 3000)),
            Constellations = "GE",
            CrowdedSky = true,
            IntervalSeconds = 30,
            Signals = SignalPlan.L1L5,
            NoiseScale = 0,
        });
        byte[][] epochs = [.. Enumerable.Range(0, 5).Select(_ => receiver.NextEpoch().ToArray())];
        SatelliteId[] tracked = receiver.Epoch.Satellites.ToArray();
        IEnumerable<string> Surplus(Constellation constellation, int wanted) =>
            tracked.Where(id => id.Constellation == constellation).OrderBy(_ => random.Uniform()).Skip(wanted).Select(id => id.Name);

        var biased = new IsdValues { NominalBiasMeters = 0.75 };
        var options = new MonitorOptions
        {
            Operation = Operation.Rnp01,
            Environment = AntennaEnvironment.Airborne,
            Overbound = overbound,
            SupportData = overbound == Overbound.Pgo
                ? IntegritySupportData.Measured
                : new(IsdBase.Standard, "GE".ToDictionary(letter => letter, _ => biased)),
            BannedSatellites = [.. Surplus(Constellation.Gps, gps), .. Surplus(Constellation.Galileo, galileo)],
            Forecast = false,
        };
        if (tracked.Length - options.BannedSatellites.Count < gps + galileo)
        {
            return null;
        }

        bool available = false;
        var monitor = new IntegrityMonitor(options, report => available = report.Available);
        Array.ForEach(epochs, epoch => monitor.Feed(epoch));
        return available && monitor.Solver.View.Rows.Length == gps + galileo
            ? new TestGeometry(
                monitor.Solver.View.Satellites.ToArray(), monitor.Solver.View.Rows.ToArray(), monitor.SupportData.ConstellationFaults.ToArray())
            : null;
    }
}
