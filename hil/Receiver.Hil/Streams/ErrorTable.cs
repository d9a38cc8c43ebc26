using Receiver.Gnss;
using Receiver.Simulation;

namespace Receiver.Hil.Streams;

/// <summary>
/// The widest errors that the manual says the default bounds allow for. The numbers are the rig's own on purpose: if they were
/// read from the monitor, a bound that was narrowed by mistake would narrow the errors with it.
/// </summary>
internal static class ErrorTable
{
    private const double NominalBiasMeters = 0.75, ReceiverBiasMeters = 0.15;

    /// <summary>The share of GPS and Galileo satellites whose error is as wide as their provider's commitment.</summary>
    private const double WideShare = 0.01;

    /// <summary>A clock wanders by this much within minutes, and the rest of a satellite's error takes hours.</summary>
    private const double ClockSigmaMeters = 0.15, ClockPeriodSeconds = 600, OrbitPeriodSeconds = 43_200;

    /// <summary>A travelling disturbance, which changes the vertical delay by 2 mm a second.</summary>
    private const double IonosphereSigmaMeters = 0.38, IonospherePeriodSeconds = 1200;

    /// <summary>At the zenith; and what two sites differ by, for each metre between them and at most.</summary>
    private const double TroposphereSigmaMeters = 0.12, TroposphereByDistance = 3e-6, MostTroposphereApartMeters = 0.17;

    /// <param name="isAirborne">The antenna is on an aircraft.</param>
    /// <param name="baselineMeters">For a base, how far it is from the rover.</param>
    public static WideErrors Of(bool isAirborne, double baselineMeters = 0) => new(
        DrawShared,
        (elevationDegrees, dbHz) => SettledSigmaMeters(isAirborne, elevationDegrees, dbHz),
        Math.Min(TroposphereByDistance * baselineMeters, MostTroposphereApartMeters),
        ReceiverBiasMeters);

    /// <summary>The variance of a smoothed code that grows as the signal weakens.</summary>
    public static double ThermalVariance(double dbHz) => 0.35 * 0.35 * double.Exp10((42 - dbHz) / 10);

    private static double SettledSigmaMeters(bool isAirborne, double elevationDegrees, double dbHz)
    {
        double byElevation =
            double.Hypot(0.15 + (0.43 * Math.Exp(-elevationDegrees / 6.9)), 0.13 + (0.53 * Math.Exp(-elevationDegrees / 10)));
        double added = isAirborne ? Math.Max(0, ThermalVariance(dbHz) - ThermalVariance(40)) : (0.15 * 0.15) + ThermalVariance(dbHz);
        return Math.Sqrt((byElevation * byElevation) + added);
    }

    /// <summary>The nominal bias is taken whole, with either sign.</summary>
    private static SharedErrors DrawShared(SatelliteId satellite, SeededNoise noise)
    {
        bool isWide = noise.Between(0, 1) < WideShare;
        double sigma = satellite.Constellation switch
        {
            Constellation.Gps => isWide ? 2.4 : 0.35,
            Constellation.Galileo => isWide ? 6 : 0.25,
            Constellation.BeiDou => 7,
            _ => double.Hypot(9, 3),
        };
        return new SharedErrors(
            BiasMeters: NominalBiasMeters * ((2 * noise.Below(2)) - 1),
            Orbit: Wave.Draw(Math.Sqrt((sigma * sigma) - (ClockSigmaMeters * ClockSigmaMeters)), OrbitPeriodSeconds, noise),
            Clock: Wave.Draw(ClockSigmaMeters, ClockPeriodSeconds, noise),
            Ionosphere: Wave.Draw(IonosphereSigmaMeters, IonospherePeriodSeconds, noise),
            TroposphereZenithMeters: TroposphereSigmaMeters * noise.Gaussian());
    }
}
