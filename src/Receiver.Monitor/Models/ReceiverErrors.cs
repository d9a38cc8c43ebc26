using Receiver.Monitor.Ranging;

namespace Receiver.Monitor.Models;

/// <summary>The bound on one signal's noise and multipath. <see cref="ModelKeys"/> says what each value means.</summary>
internal sealed record ReceiverErrors
{
    public double NoiseMeters { get; init; }

    public double NoiseLowMeters { get; init; }

    public double NoiseDecayDegrees { get; init; }

    public double MultipathMeters { get; init; }

    public double MultipathLowMeters { get; init; }

    public double MultipathDecayDegrees { get; init; }

    public double FloorMeters { get; init; }

    public double ThermalMeters { get; init; }

    public double ThermalIncluded { get; init; }

    public double Variance(CarriedNoise noise, double elevationDegrees) => (CurvesVariance(elevationDegrees) * noise.Steady)
        + ((FloorMeters * FloorMeters * noise.Steady)
            + (ThermalMeters * ThermalMeters * Math.Max(0, noise.Thermal - (ThermalIncluded * noise.Steady))));

    /// <summary>It is never narrower than on the ground, since tight gates would only restart the smoothing.</summary>
    public RawCodeNoise ToRawCode()
    {
        ReceiverErrors ground = BuiltInModels.ReceiverOf(AntennaEnvironment.Ground);
        double steady = (FloorMeters * FloorMeters) + (CurvesVariance(90) - ground.CurvesVariance(90));
        double thermal = Math.Max(ThermalMeters, ground.ThermalMeters);
        return new RawCodeNoise(Math.Max(steady, ground.FloorMeters * ground.FloorMeters), thermal * thermal);
    }

    /// <summary>Whether it is the lower bound at some elevation and strength that a signal can have.</summary>
    public bool IsSomewhereBelow(ReceiverErrors other) => Enumerable.Range(0, 91).Any(degrees => Enumerable.Range(20, 36)
        .Select(dbHz => CarriedNoise.Settled(dbHz)).Any(noise => Variance(noise, degrees) < (1 - 1e-9) * other.Variance(noise, degrees)));

    private double CurvesVariance(double elevationDegrees)
    {
        double noise = NoiseMeters + (NoiseLowMeters * Math.Exp(-elevationDegrees / NoiseDecayDegrees));
        double multipath = MultipathMeters + (MultipathLowMeters * Math.Exp(-elevationDegrees / MultipathDecayDegrees));
        return (noise * noise) + (multipath * multipath);
    }
}

/// <summary>The noise that the smoothers' gates expect of one unsmoothed signal, without regard to elevation.</summary>
internal readonly record struct RawCodeNoise(double SteadyVariance, double ThermalVariance)
{
    public double Variance(double thermal) =>
        CarriedNoise.UnsmoothedFactor * CarriedNoise.UnsmoothedFactor * (SteadyVariance + (ThermalVariance * thermal));
}
