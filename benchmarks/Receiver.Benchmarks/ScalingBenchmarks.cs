using BenchmarkDotNet.Attributes;
using Receiver.Integrity;
using Receiver.Integrity.Tests.Reference;

namespace Receiver.Benchmarks;

/// <summary>A sky to measure on. Its fault rate sets the number of modes, which its name shows.</summary>
public sealed class Load(int satellites, int constellations, double faultProbability, double constellationFaultProbability = 1e-4)
{
    internal SatelliteGeometry[] Gaussian { get; } = RandomSky.Satellites(new Random(satellites), satellites, constellations, faultProbability);

    internal FaultRate[] Constellations { get; } = [.. Enumerable.Repeat(new FaultRate(constellationFaultProbability, 1), constellations)];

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
        [new(8, 1, 1e-5, 1e-8), new(16, 2, 1e-5), new(16, 2, 1e-4), new(32, 3, 1e-5), new(32, 4, 1e-4), new(48, 4, 5e-5), new(64, 4, 5e-5), new(64, 4, 1.14e-4, 1e-9)];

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
        // Any change of a bias makes the forecast survey its candidates afresh, which is its slow case.
        _heavyTailed[0] = _heavyTailed[0] with { NominalBiasMeters = Math.BitIncrement(_heavyTailed[0].NominalBiasMeters) };
        Run(_heavyTailed);
        return _engine.Forecast();
    }

    private Verdict Run(SatelliteGeometry[] satellites)
    {
        _engine.Prepare(satellites, Sky.Constellations);
        return _engine.Test(_residuals);
    }
}
