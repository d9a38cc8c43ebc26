using Receiver.Gnss;

namespace Receiver.Simulation;

/// <summary>Errors as wide as some bounds claim, in place of the ordinary ones of the simulated sky.</summary>
/// <param name="DrawShared">A satellite's errors that a rover and its base have alike.</param>
/// <param name="SettledSigmaMeters">Of one signal's smoothed code, given its elevation in degrees and its strength in dB-Hz.</param>
/// <param name="OwnTroposphereSigmaMeters">Of the zenith delay that this site has beyond the shared one.</param>
/// <param name="ReceiverBiasMeters">What a rover and its base each add to a satellite's codes, with either sign.</param>
internal sealed record WideErrors(
    Func<SatelliteId, SeededNoise, SharedErrors> DrawShared,
    Func<double, double, double> SettledSigmaMeters,
    double OwnTroposphereSigmaMeters,
    double ReceiverBiasMeters);

/// <summary>The errors of one line of sight. That of the ionosphere is a vertical delay on L1.</summary>
internal readonly record struct SharedErrors(double BiasMeters, Wave Orbit, Wave Clock, Wave Ionosphere, double TroposphereZenithMeters)
{
    public double RangeMetersAt(double seconds) => BiasMeters + Orbit.At(seconds) + Clock.At(seconds);
}

/// <summary>An error that is Gaussian at each instant and changes smoothly, the same for all who sample it at any rate.</summary>
internal readonly record struct Wave(double CosineMeters, double SineMeters, double RadiansPerSecond)
{
    public static Wave Draw(double sigmaMeters, double periodSeconds, SeededNoise noise) =>
        new(sigmaMeters * noise.Gaussian(), sigmaMeters * noise.Gaussian(), Math.Tau / periodSeconds);

    public double At(double seconds) =>
        (CosineMeters * Math.Cos(RadiansPerSecond * seconds)) + (SineMeters * Math.Sin(RadiansPerSecond * seconds));
}

/// <summary>
/// Code noise with a sigma of 2.5 that 100 s of smoothing bring down to 1: a part that lasts for minutes, and a larger one that
/// lasts for seconds.
/// </summary>
internal struct CodeNoise
{
    private const double SlowVariance = 0.9, SlowSeconds = 900;
    private const double FastVariance = 5.35, FastSeconds = 2.5;

    private double _slow, _fast;

    /// <param name="random">The source of the noise.</param>
    /// <param name="stepSeconds">The time since the last value; infinite for the first.</param>
    public double Next(SeededNoise random, double stepSeconds)
    {
        _slow = random.Wander(_slow, stepSeconds / SlowSeconds);
        _fast = random.Wander(_fast, stepSeconds / FastSeconds);
        return (Math.Sqrt(SlowVariance) * _slow) + (Math.Sqrt(FastVariance) * _fast);
    }
}
