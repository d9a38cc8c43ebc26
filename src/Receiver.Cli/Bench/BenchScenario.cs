using Receiver.Gnss;
using Receiver.Integrity;
using Receiver.Monitor;
using Receiver.Simulation;

namespace Receiver.Cli.Bench;

/// <summary>Settings and a simulated stream to time the monitor on, with one array of bytes for each epoch.</summary>
internal sealed record BenchScenario(string Name, MonitorOptions Options, Func<int, byte[][]> Epochs)
{
    /// <summary>Of the attack's kinds of epoch, in <see cref="FaultMeters"/>.</summary>
    private const int Kinds = 8;

    /// <summary>Where and when the crowded sky has more than 64 satellites in view.</summary>
    private static readonly Lazy<SimulationSettings> Crowded = new(() => Enumerable.Range(0, 360)
        .Select(longitude => new SimulationSettings { CrowdedSky = true, MaskDegrees = 1, IntervalSeconds = 0.1, Track = Track.Fixed(Geodetic.FromDegrees(0, longitude, 0)) })
        .MaxBy(settings => Tracked(settings).Length)!);

    /// <summary>The base's bytes for each epoch; null without a base.</summary>
    public Func<int, byte[][]>? BaseEpochs { get; init; }

    public static BenchScenario FourConstellations => Plain("four-constellations", "GECR");

    public static IEnumerable<BenchScenario> All(int worstSatellites) =>
    [
        Plain("gps-galileo", "GE"),
        FourConstellations,
        Worst("worst-lpv200", Operation.Lpv200, worstSatellites),
        Worst("worst-rnp", Operation.Rnp01, worstSatellites),
        WorstWithCarriers(worstSatellites),
    ];

    private static BenchScenario Plain(string name, string constellations) =>
        new(name, new MonitorOptions(), count => Simulate(new SimulationSettings { Constellations = constellations }, count));

    /// <summary>
    /// Every satellite has a heavy-tailed bound, and the set changes in every epoch, so that the modes and the weights
    /// are chosen anew each time. Fault-free epochs, which pay for the forecast, alternate with faults of every shape.
    /// </summary>
    private static BenchScenario Worst(string name, Operation operation, int satellites)
    {
        var heavy = new IsdValues { Pgo = new PgoParameters(0.25, 7, 0.98, 0.75) };
        var options = new MonitorOptions
        {
            Operation = operation,
            SupportData = new IntegritySupportData(IsdBase.Measured, Constellations.Letters.ToDictionary(letter => letter, _ => heavy)),
            ElevationMaskDegrees = 0,
            ExclusionHold = TimeSpan.FromSeconds(0.1),
        };
        return new BenchScenario(name, options, count =>
        {
            SatelliteId[] tracked = Tracked(Crowded.Value);
            new Random(1).Shuffle(tracked);
            double Fault(SatelliteId satellite, double seconds)
            {
                int epoch = (int)Math.Round(seconds / Crowded.Value.IntervalSeconds), index = Array.IndexOf(tracked, satellite);
                return index < 0 || index > satellites || index == epoch % (satellites + 1) ? double.NaN : FaultMeters(epoch, index, satellite);
            }

            return Simulate(Crowded.Value with { RangeFaultMeters = Fault }, count);
        });
    }

    /// <summary>
    /// The same with a base and carriers, at one epoch a second, which gets the most searches. The satellite that drops out of each
    /// epoch loses its integers, so one proof follows another. Faults are rarer, since most of them put an end to a search.
    /// </summary>
    private static BenchScenario WorstWithCarriers(int satellites)
    {
        const int EpochsBetweenFaults = 13;
        MonitorOptions options =
            Worst("", Operation.Rnp01, satellites).Options with { Base = new(), Carrier = true, OnSpoofing = SpoofingResponse.Warn };
        SimulationSettings Sky() => Crowded.Value with { IntervalSeconds = 1, Site = Site.Rover, CarrierMultipathMeters = 0.002 };
        return new BenchScenario("worst-carrier", options, count =>
        {
            SatelliteId[] tracked = Tracked(Crowded.Value);
            new Random(1).Shuffle(tracked);
            tracked = [.. tracked.OrderBy(satellite => satellite.Constellation == Constellation.Glonass)];
            double Fault(SatelliteId satellite, double seconds)
            {
                int epoch = (int)Math.Round(seconds), index = Array.IndexOf(tracked, satellite);
                return index < 0 || index > satellites || index == epoch % (satellites + 1) ? double.NaN
                    : epoch % EpochsBetweenFaults == 0 ? FaultMeters(epoch, index, satellite)
                    : 0;
            }

            return Simulate(Sky() with { RangeFaultMeters = Fault }, count);
        })
        {
            BaseEpochs = count => Simulate(Sky().BaseAt(baselineMeters: 300), count),
        };
    }

    private static double FaultMeters(int epoch, int index, SatelliteId satellite)
    {
        var random = new Random((epoch * SatelliteId.Count) + index);
        double sign = (2 * random.Next(2)) - 1, size = 8 * Math.Pow(2, epoch / Kinds % 16 / 4.0);
        return (epoch % Kinds) switch
        {
            3 => index < 3 ? sign * 3e5 : 0,
            4 => index < 3 ? sign * size : 0,
            5 => (random.NextDouble() - 0.5) * size,
            6 => satellite.Constellation is Constellation.Gps or Constellation.Galileo ? (random.NextDouble() - 0.5) * 2 * size : 0,
            7 => index < 2 ? sign * 4 * size : 0,
            _ => 0,
        };
    }

    private static SatelliteId[] Tracked(SimulationSettings settings)
    {
        var receiver = new SimulatedReceiver(settings);
        receiver.NextEpoch();
        return receiver.Epoch.Satellites.ToArray();
    }

    private static byte[][] Simulate(SimulationSettings settings, int count)
    {
        var receiver = new SimulatedReceiver(settings);
        return [.. Enumerable.Range(0, count).Select(_ => receiver.NextEpoch().ToArray())];
    }
}
