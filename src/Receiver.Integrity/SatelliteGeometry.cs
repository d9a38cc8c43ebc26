namespace Receiver.Integrity;

/// <summary>How often a satellite or a whole constellation is faulty.</summary>
/// <param name="Probability">The probability of a fault at any instant.</param>
/// <param name="MeanDurationHours">The mean time from the start of a fault until users are told.</param>
public readonly record struct FaultRate(double Probability, double MeanDurationHours)
{
    internal bool IsValid => Probability is >= 0 and < 1 && MeanDurationHours is > 0 and < double.PositiveInfinity;

    /// <summary>The probability of a fault at some time in the exposure (Blanch, equation 7).</summary>
    internal double During(double exposureHours) => Math.Min(1 - 1e-9, Probability * (1 + (exposureHours / MeanDurationHours)));
}

/// <summary>Where a satellite is in the sky, and the bounds on the error of its range.</summary>
public readonly record struct SatelliteGeometry
{
    /// <summary>An index into the list of constellations. Each constellation has its own receiver clock.</summary>
    public int Constellation { get; init; }

    /// <summary>Clockwise from north.</summary>
    public double AzimuthDegrees { get; init; }

    /// <summary>Above the horizon.</summary>
    public double ElevationDegrees { get; init; }

    /// <summary>The Gaussian bound for the levels. The range's weight is one over its square, also with an overbound.</summary>
    public double IntegritySigmaMeters { get; init; }

    /// <summary>The Gaussian bound for the thresholds, and the expected accuracy.</summary>
    public double AccuracySigmaMeters { get; init; }

    /// <summary>The largest fault-free bias.</summary>
    public double NominalBiasMeters { get; init; }

    /// <summary>How often this satellite alone is faulty.</summary>
    public FaultRate Fault { get; init; }

    /// <summary>If set, the error for levels and thresholds alike is this plus a Gaussian of <see cref="LocalSigmaMeters"/>.</summary>
    public PrincipalGaussianOverbound? Overbound { get; init; }

    /// <summary>The troposphere, noise and multipath that add to <see cref="Overbound"/>.</summary>
    public double LocalSigmaMeters { get; init; }

    /// <summary>Spares the sines of a caller who has the direction already. It counts only while its angles are those above.</summary>
    internal (double AzimuthDegrees, double ElevationDegrees, LocalOffset Toward)? KnownDirection { get; init; }

    /// <summary>Toward the satellite, of unit length.</summary>
    internal LocalOffset Direction
    {
        get
        {
            if (KnownDirection is var (azimuth, elevation, toward) && azimuth == AzimuthDegrees && elevation == ElevationDegrees)
            {
                return toward;
            }

            (double sinAzimuth, double cosAzimuth) = Math.SinCos(double.DegreesToRadians(AzimuthDegrees));
            (double sinElevation, double cosElevation) = Math.SinCos(double.DegreesToRadians(ElevationDegrees));
            return new LocalOffset(cosElevation * sinAzimuth, cosElevation * cosAzimuth, sinElevation);
        }
    }
}
