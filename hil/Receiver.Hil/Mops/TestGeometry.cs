using Receiver.Gnss;
using Receiver.Integrity;
using Receiver.Monitor;
using Receiver.Running.Programs;
using Receiver.Simulation;

namespace Receiver.Hil.Mops;

/// <summary>One of the test's skies, with the bounds and weights that the on-board monitor gives it in flight.</summary>
internal sealed record TestGeometry(SatelliteId[] Names, SatelliteGeometry[] Satellites, FaultRate[] Constellations)
{
    public const int Count = 40;

    /// <summary>The standard's scale factor assumes at most so many satellites of each constellation.</summary>
    private const int MostSatellites = 12;

    /// <summary>GLONASS seldom has more in view.</summary>
    private const int MostOfGlonass = 9;
    private const int GpsOnly = 10, FewestOfFirst = 6, FewestOfOthers = 3;

    /// <summary>After so many skies without levels, the next have one more satellite of each constellation.</summary>
    private const int AttemptsPerSize = 60, MaxAttempts = 7 * AttemptsPerSize;

    /// <summary>A sky must do at least for RNP 0.1. Few would do for an approach with the built-in support data.</summary>
    private const double LargestHplMeters = 185;

    /// <summary>Each satellite, then each constellation in view.</summary>
    public (ulong Mask, FaultRate Rate)[] Events { get; } =
    [
        .. Satellites.Select((satellite, i) => (1UL << i, satellite.Fault)),
        .. Satellites.Index().GroupBy(entry => entry.Item.Constellation)
            .Select(members => (members.Aggregate(0UL, (mask, entry) => mask | (1UL << entry.Index)), Constellations[members.Key])),
    ];

    /// <summary>
    /// From the fewest satellites that give levels to twelve of each constellation. Where the operation trusts GPS as a
    /// whole, ten of the skies have GPS alone.
    /// </summary>
    /// <exception cref="UsageException">These constellations give no levels under this operation.</exception>
    public static TestGeometry[] Make(TestSubject subject)
    {
        Constellation[] used = [.. Enum.GetValues<Constellation>().Where(each => subject.Constellations.Contains(each.Letter()))];
        int alone = subject.Operation != Operation.Lpv200 && used is [Constellation.Gps, _, ..] ? GpsOnly : 0;
        return [.. Enumerable.Range(0, Count).Select(index => index < alone
            ? Find(subject, index, used[..1], index / (alone - 1.0))
            : Find(subject, index, used, (index - alone) / (Count - alone - 1.0)))];
    }

    /// <summary>
    /// The same sky, as different as it can be while the monitor keeps its plan: half a degree, and a seventh of the noise.
    /// </summary>
    public SatelliteGeometry[] MomentsAgo() => [.. Satellites.Select((satellite, i) =>
    {
        double scale = i % 2 == 0 ? 1.065 : 1 / 1.065;
        return satellite with
        {
            ElevationDegrees = satellite.ElevationDegrees + (i % 3 == 0 ? 0.5 : -0.5),
            IntegritySigmaMeters = satellite.IntegritySigmaMeters * (satellite.Overbound is null ? scale : 1),
            AccuracySigmaMeters = satellite.AccuracySigmaMeters * scale,
            LocalSigmaMeters = satellite.LocalSigmaMeters * scale,
        };
    })];

    /// <summary>The probability of any fault in an exposure.</summary>
    public double FaultProbability(double exposureHours) => 1 - Events.Aggregate(1.0, (none, each) => none * (1 - each.Rate.During(exposureHours)));

    private static TestGeometry Find(TestSubject subject, int index, Constellation[] used, double fullness)
    {
        for (int attempt = 0; attempt < MaxAttempts; attempt++)
        {
            int Wanted(Constellation constellation)
            {
                int fewest = constellation == used[0] ? FewestOfFirst : FewestOfOthers;
                int most = constellation == Constellation.Glonass ? MostOfGlonass : MostSatellites;
                return used.Contains(constellation) ? Math.Min(most, (int)Math.Round(double.Lerp(fewest, most, fullness)) + (attempt / AttemptsPerSize)) : 0;
            }

            if (TryMake(subject, new NoiseSource(index, attempt), Wanted) is { } geometry)
            {
                return geometry;
            }
        }

        throw new UsageException($"--constellations {subject.Constellations} gives no levels under this operation; add another");
    }

    private static TestGeometry? TryMake(TestSubject subject, NoiseSource random, Func<Constellation, int> wanted)
    {
        // The date lies in the years for which the vehicles' bounds were measured. Five long steps settle the smoothing.
        var receiver = new SimulatedReceiver(new SimulationSettings
        {
            Start = GpsTime.FromDate(new DateOnly(2021, 6, 1)) + Math.Round(random.Uniform() * GpsTime.SecondsPerDay),
            Track = Track.Fixed(Geodetic.FromDegrees((150 * random.Uniform()) - 75, 360 * random.Uniform(), 3000)),
            Constellations = subject.Constellations,
            CrowdedSky = true,
            IntervalSeconds = 30,

            // GLONASS has no L5.
            Signals = wanted(Constellation.Glonass) == 0 ? SignalPlan.L1L5 : SignalPlan.L1L2,
            NoiseScale = 0,
        });
        byte[][] epochs = [.. Enumerable.Range(0, 5).Select(_ => receiver.NextEpoch().ToArray())];
        SatelliteId[] tracked = receiver.Epoch.Satellites.ToArray();
        Constellation[] all = Enum.GetValues<Constellation>();
        IEnumerable<string> Surplus(Constellation constellation) =>
            tracked.Where(id => id.Constellation == constellation).OrderBy(_ => random.Uniform()).Skip(wanted(constellation)).Select(id => id.Name);

        MonitorOptions options = subject.Options with
        {
            // A region is tried on the same skies as the algorithm whose subsets it shares.
            Algorithm = subject.Algorithm == IntegrityAlgorithm.Region ? IntegrityAlgorithm.Tuned : subject.Algorithm,
            BannedSatellites = [.. all.SelectMany(Surplus)],
        };
        if (tracked.Length - options.BannedSatellites.Count < all.Sum(wanted))
        {
            return null;
        }

        bool usable = false;
        var monitor = new IntegrityMonitor(options, report => usable = report.HplMeters <= LargestHplMeters);
        Array.ForEach(epochs, epoch => monitor.Feed(epoch));
        return usable && monitor.Solver.View.Rows.Length == all.Sum(wanted)
            ? new TestGeometry(
                monitor.Solver.View.Satellites.ToArray(), monitor.Solver.View.Rows.ToArray(), monitor.SupportData.ConstellationFaults.ToArray())
            : null;
    }
}
