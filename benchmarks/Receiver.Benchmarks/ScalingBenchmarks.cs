using BenchmarkDotNet.Attributes;
using Receiver.Integrity;
using Receiver.Integrity.Tests.Reference;

namespace Receiver.Benchmarks;

/// <summary>A sky to measure on. Its fault rate sets the number of modes, which its name shows.</summary>
public sealed class Load(int satellites, int constellations, double faultProbability)
{
    internal SatelliteGeometry[] Gaussian { get; } = RandomSky.Satellites(new Random(satellites), satellites, constellations, faultProbability);

    internal FaultRate[] Constellations { get; } = constellations == 1 ? [new(1e-8, 1)] : RandomSky.Constellations;

    public override string ToString()
    {
        var engine = new IntegrityEngine(RiskBudgets.Lpv200);
        engine.Prepare(Gaussian, Constellations);
        return $"{satellites:00} sats, {engine.Modes.Count:0000} modes";
    }
}

/// <summary>The engine's cost against satellites and modes, up to its limits.</summary>
public class ScalingBenchmarks
{
    private readonly IntegrityEngine _engine = new(RiskBudgets.Lpv200);
    private SatelliteGeometry[] _heavyTailed = [];
    private double[] _residuals = [];

    public static IEnumerable<Load> Loads =>
        [new(8, 1, 1e-5), new(16, 2, 1e-5), new(16, 2, 1e-4), new(32, 3, 1e-5), new(32, 4, 1e-4), new(48, 4, 5e-5), new(64, 4, 5e-5), new(64, 4, 1.15e-4)];

    [ParamsSource(nameof(Loads))]
    public Load Sky { get; set; } = null!;

    [GlobalSetup]
    public void MakeSky()
    {
        _heavyTailed = Sky.Gaussian.WithOverbounds(new Random(1));
        _residuals = new double[_heavyTailed.Length];
        _ = PgoWithForecast() ?? throw new InvalidOperationException($"{Sky} gives no forecast, so its time would mean nothing.");
    }

    [Benchmark]
    public Verdict Gaussian() => Run(Sky.Gaussian);

    [Benchmark]
    public Verdict Pgo() => Run(_heavyTailed);

    [Benchmark]
    public ProtectionLevels? PgoWithForecast()
    {
        Run(_heavyTailed);
        return _engine.Forecast();
    }

    private Verdict Run(SatelliteGeometry[] satellites)
    {
        _engine.Prepare(satellites, Sky.Constellations);
        return _engine.Test(_residuals);
    }
}
