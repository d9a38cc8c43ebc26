using BenchmarkDotNet.Attributes;
using Receiver.Integrity;
using Receiver.Integrity.Tests.Reference;

namespace Receiver.Benchmarks;

/// <summary>A heavy-tailed sky to measure on. Its name shows how many subsets each algorithm tests.</summary>
public sealed class Load(int satellites, int constellations, double faultProbability, double constellationFaultProbability = 1e-4)
{
    internal SatelliteGeometry[] Satellites { get; } =
        RandomSky.Satellites(new Random(satellites), satellites, constellations, faultProbability).WithOverbounds(new Random(1));

    internal FaultRate[] Constellations { get; } = [.. Enumerable.Repeat(new FaultRate(constellationFaultProbability, 1), constellations)];

    public override string ToString() => $"{satellites:00} sats, {Subsets(IntegrityAlgorithm.Tuned):000}/{Subsets(IntegrityAlgorithm.Baseline):0000}";

    private int Subsets(IntegrityAlgorithm algorithm)
    {
        var engine = new IntegrityEngine(RiskBudgets.Lpv200, FaultResponse.Exclude, algorithm);
        engine.Prepare(Satellites, Constellations);
        return engine.Modes.Count;
    }
}

/// <summary>The engine's cost against satellites and subsets, up to its limits.</summary>
public class ScalingBenchmarks
{
    private IntegrityEngine _following = null!, _planning = null!;
    private double[] _residuals = [];

    public static IEnumerable<Load> Loads =>
        [new(8, 1, 1e-5, 1e-8), new(16, 2, 3e-5), new(32, 4, 3e-5), new(48, 4, 5e-5), new(64, 4, 5e-5), new(64, 4, 1.14e-4, 1e-9)];

    [ParamsSource(nameof(Loads))]
    public Load Sky { get; set; } = null!;

    [ParamsAllValues]
    public IntegrityAlgorithm Algorithm { get; set; }

    [GlobalSetup]
    public void MakeEngines()
    {
        _following = new IntegrityEngine(RiskBudgets.Lpv200, new EngineOptions { Algorithm = Algorithm, FollowsSky = true });
        _planning = new IntegrityEngine(RiskBudgets.Lpv200, FaultResponse.Exclude, Algorithm);
        _residuals = new double[Sky.Satellites.Length];
        _ = WithForecast() ?? throw new InvalidOperationException($"{Sky} gives no forecast, so its time would mean nothing.");
    }

    /// <summary>Most epochs of a receiver.</summary>
    [Benchmark]
    public Verdict PlanStands() => Run(_following);

    [Benchmark]
    public Verdict NewPlan() => Run(_planning);

    [Benchmark]
    public ProtectionLevels? WithForecast()
    {
        Run(_planning);
        return _planning.Forecast();
    }

    private Verdict Run(IntegrityEngine engine)
    {
        engine.Prepare(Sky.Satellites, Sky.Constellations);
        return engine.Test(_residuals);
    }
}
