namespace Receiver.Gnss;

/// <summary>The tropospheric delay of RTCA DO-229, A.4.2.4: a zenith delay from seasonal means, times a mapping function.</summary>
internal static class Troposphere
{
    private const double RefractivityDry = 77.604;
    private const double RefractivityWet = 382000;
    private const double GasConstant = 287.054;
    private const double MeanGravity = 9.784;
    private const double SurfaceGravity = 9.80665;
    private const double LowestHeightMeters = -1000;
    private const double TableStepDegrees = 15;

    /// <summary>The sine of 4 degrees, below which the mapping function has an extra factor.</summary>
    private const double LowSinElevation = 0.0697564737441253;

    // At latitudes 15, 30, 45, 60 and 75 degrees.
    private static readonly Weather[] Means =
    [
        new(1013.25, 299.65, 26.31, 6.30e-3, 2.77),
        new(1017.25, 294.15, 21.79, 6.05e-3, 3.15),
        new(1015.75, 283.15, 11.66, 5.58e-3, 2.57),
        new(1011.75, 272.15, 6.78, 5.39e-3, 1.81),
        new(1013.00, 263.65, 4.11, 4.53e-3, 1.55),
    ];

    private static readonly Weather[] Swings =
    [
        new(0, 0, 0, 0, 0),
        new(-3.75, 7.00, 8.85, 0.25e-3, 0.33),
        new(-2.25, 11.00, 7.24, 0.32e-3, 0.46),
        new(-1.75, 15.00, 5.36, 0.81e-3, 0.74),
        new(-0.50, 14.50, 3.39, 0.62e-3, 0.30),
    ];

    /// <summary>It falls by about 0.3 mm for each metre of height, and reaches zero above the model's atmosphere.</summary>
    public static double ZenithDelayMeters(Geodetic place, double dayOfYear)
    {
        double row = Math.Clamp((Math.Abs(place.LatitudeDegrees) / TableStepDegrees) - 1, 0, Means.Length - 1);
        double coldestDay = place.LatitudeRadians >= 0 ? 28 : 211;
        double season = Math.Cos(2 * Math.PI * (dayOfYear - coldestDay) / 365.25);
        Weather air = Interpolate(Means, row).Plus(Interpolate(Swings, row), -season);

        double dry = 1e-6 * RefractivityDry * GasConstant * air.PressureMillibars / MeanGravity;
        double wet = 1e-6 * RefractivityWet * GasConstant * air.VapourMillibars
            / (((MeanGravity * (air.VapourLapse + 1)) - (air.LapseKelvinPerMeter * GasConstant)) * air.TemperatureKelvin);
        double cooling = 1 - (air.LapseKelvinPerMeter * Math.Max(place.HeightMeters, LowestHeightMeters) / air.TemperatureKelvin);
        if (cooling <= 0)
        {
            return 0;
        }

        double exponent = SurfaceGravity / (GasConstant * air.LapseKelvinPerMeter);
        return (dry * Math.Pow(cooling, exponent)) + (wet * Math.Pow(cooling, ((air.VapourLapse + 1) * exponent) - 1));
    }

    /// <summary>Slant delay over zenith delay. The standard defines it down to 2 degrees; it stays finite below.</summary>
    public static double Mapping(double sinElevation)
    {
        double mapping = 1.001 / Math.Sqrt(0.002001 + (sinElevation * sinElevation));
        if (sinElevation >= LowSinElevation)
        {
            return mapping;
        }

        double degreesBelowFour = 4 - double.RadiansToDegrees(Math.Asin(Math.Max(sinElevation, 0)));
        return mapping * (1 + (0.015 * degreesBelowFour * degreesBelowFour));
    }

    private static Weather Interpolate(Weather[] table, double row)
    {
        int below = Math.Min((int)row, table.Length - 2);
        return table[below].Plus(table[below + 1].Plus(table[below], -1), row - below);
    }

    private readonly record struct Weather(
        double PressureMillibars, double TemperatureKelvin, double VapourMillibars, double LapseKelvinPerMeter, double VapourLapse)
    {
        public Weather Plus(Weather other, double weight) => new(
            PressureMillibars + (weight * other.PressureMillibars),
            TemperatureKelvin + (weight * other.TemperatureKelvin),
            VapourMillibars + (weight * other.VapourMillibars),
            LapseKelvinPerMeter + (weight * other.LapseKelvinPerMeter),
            VapourLapse + (weight * other.VapourLapse));
    }
}
