using BenchmarkDotNet.Attributes;
using Receiver.Integrity;
using Receiver.Integrity.Tests.Reference;

namespace Receiver.Benchmarks;

/// <summary>The baseline's detection and levels for 17 satellites and 19 modes. Like the engine, the plain reference keeps its modes between epochs.</summary>
public class EngineBenchmarks
{
    private static readonly RiskBudgets Budgets =
        RiskBudgets.Lpv200 with { IntegritySamples = 1, ContinuitySamples = 1, ExposureHours = 0, CapByExposure = false, NotMonitored = 8e-8 };

    private readonly IntegrityEngine _engine = new(Budgets, FaultResponse.Alert, IntegrityAlgorithm.Baseline);
    private readonly FaultRate[] _constellations = RandomSky.Constellations;
    private readonly SatelliteGeometry[] _gaussian, _heavyTailed;
    private readonly double[] _residuals;
    private readonly PlainAraim _plain;

    public EngineBenchmarks()
    {
        var random = new Random(17);
        _gaussian = RandomSky.Satellites(random, 17, 2);
        _heavyTailed = _gaussian.WithOverbounds(random);
        _residuals = _heavyTailed.Noise(random);
        _plain = new PlainAraim(_gaussian, _constellations, Budgets);
        if (Pgo() is null || Gaussian() is null || Plain() is null || _engine.Modes.Count != 19)
        {
            throw new InvalidOperationException("The benchmark's geometry must have 19 modes and give levels.");
        }
    }

    [Benchmark(Baseline = true)]
    public ProtectionLevels? Gaussian() => Run(_gaussian);

    [Benchmark]
    public ProtectionLevels? Pgo() => Run(_heavyTailed);

    [Benchmark]
    public ProtectionLevels? Plain() => _plain.Detect(_residuals, share: 1).Levels;

    private ProtectionLevels? Run(SatelliteGeometry[] satellites)
    {
        _engine.Prepare(satellites, _constellations);
        return _engine.Test(_residuals).Levels;
    }
}
