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

    /// <summary>The strength at which settled code has this much thermal noise.</summary>
    public static double DbHzOf(double thermal) => ReferenceDbHz - (10 * Math.Log10(thermal));

    /// <summary>
    /// Of a first code less an estimate of its ionosphere, for each unit of the pair's noise gain. The first code is in both,
    /// perhaps over different times, so its two parts are taken as fully correlated.
    /// </summary>
    /// <param name="range">The noise of the smoothed first code.</param>
    /// <param name="first">The first code's in the ionosphere's estimate.</param>
    /// <param name="second">The second code's in that estimate.</param>
    /// <param name="gain">The estimate's metres for each metre between the two codes.</param>
    public static CarriedNoise OfPair(CarriedNoise range, CarriedNoise first, CarriedNoise second, double gain)
    {
        double Sum(double ofRange, double ofFirst, double ofSecond) =>
            (ofRange + (2 * gain * Math.Sqrt(ofRange * ofFirst)) + (gain * gain * (ofFirst + ofSecond))) / (1 + (2 * gain * (1 + gain)));

        return new CarriedNoise(Sum(range.Steady, first.Steady, second.Steady), Sum(range.Thermal, first.Thermal, second.Thermal));
    }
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
    /// <param name="thermal">That of its code, as if it were settled.</param>
    public void Add(double gain, double thermal)
    {
        double kept = 1 - gain;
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
