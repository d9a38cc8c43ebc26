using Receiver.Gnss;

namespace Receiver.Simulation;

/// <summary>Errors as wide as some bounds claim, in place of the ordinary ones of the simulated sky.</summary>
/// <param name="DrawOrbitError">A satellite's constant error of orbit, clock and group delay, in metres.</param>
/// <param name="SettledSigmaMeters">Of one signal's smoothed code, given its elevation in degrees and its strength in dB-Hz.</param>
/// <param name="TroposphereZenithSigmaMeters">Of what the model of the troposphere leaves.</param>
/// <param name="ReceiverBiasMeters">What a rover and its base each add to a satellite's range, with either sign.</param>
internal sealed record WideErrors(
    Func<SatelliteId, SeededNoise, double> DrawOrbitError,
    Func<double, double, double> SettledSigmaMeters,
    double TroposphereZenithSigmaMeters,
    double ReceiverBiasMeters);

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
