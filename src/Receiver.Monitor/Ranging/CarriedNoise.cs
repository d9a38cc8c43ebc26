namespace Receiver.Monitor.Ranging;

/// <summary>The noise that a smoothed range holds, as multiples of the variances that <see cref="LocalErrors"/> gives settled code.</summary>
/// <param name="Steady">For the noise that does not depend on the signal's strength.</param>
/// <param name="Thermal">For the noise that does. It is 1 for settled code at the reference strength.</param>
internal readonly record struct CarriedNoise(double Steady, double Thermal)
{
    /// <summary>Unsmoothed code is this many times noisier than settled code.</summary>
    public const double UnsmoothedFactor = 2.5;

    private const double ReferenceDbHz = 42;

    public static CarriedNoise Settled(double dbHz) => new(1, Decibels.ToRatio(ReferenceDbHz - dbHz));
}

/// <summary>Follows the noise through a Hatch filter, so that a fade counts for as long as the range holds it.</summary>
internal struct NoiseMemory
{
    private const double UnsmoothedVariance = CarriedNoise.UnsmoothedFactor * CarriedNoise.UnsmoothedFactor;

    /// <summary>The thermal noise of the epochs, under the filter's own weights.</summary>
    private double _meanThermal;

    /// <summary>What would be left of independent noise. With few epochs, far apart, that is more than the usual settling leaves.</summary>
    private double _whiteSteady, _whiteThermal;

    /// <param name="gain">The weight of the new epoch; 1 forgets all before it.</param>
    /// <param name="dbHz">The strength of its code.</param>
    public void Add(double gain, double dbHz)
    {
        double thermal = CarriedNoise.Settled(dbHz).Thermal, kept = 1 - gain;
        _meanThermal = (kept * _meanThermal) + (gain * thermal);
        _whiteSteady = (kept * kept * _whiteSteady) + (gain * gain);
        _whiteThermal = (kept * kept * _whiteThermal) + (gain * gain * thermal);
    }

    public readonly CarriedNoise At(double ageSeconds)
    {
        double unsettled = 1 - Math.Min(1, ageSeconds / CarrierSmoother.TimeConstantSeconds);
        double settling = 1 + ((UnsmoothedVariance - 1) * unsettled * unsettled);
        return new CarriedNoise(
            Math.Max(settling, UnsmoothedVariance * _whiteSteady), Math.Max(settling * _meanThermal, UnsmoothedVariance * _whiteThermal));
    }
}
