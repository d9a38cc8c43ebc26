namespace Receiver.Gnss;

/// <summary>A WGS 84 latitude, longitude and height above the ellipsoid.</summary>
internal readonly record struct Geodetic(double LatitudeRadians, double LongitudeRadians, double HeightMeters)
{
    public const double SemiMajorAxisMeters = 6378137.0;

    private const double Flattening = 1 / 298.257223563;
    private const double EccentricitySquared = Flattening * (2 - Flattening);
    private const double SemiMinorAxisMeters = SemiMajorAxisMeters * (1 - Flattening);

    /// <summary>Two rounds of Bowring's formula are exact to rounding from the ground to beyond the satellites.</summary>
    private const int BowringRounds = 2;

    /// <summary>Nearer the centre than this, the ellipsoid's normals cross and latitude has no meaning.</summary>
    private const double CoreRadiusMeters = 100e3;

    public double LatitudeDegrees => double.RadiansToDegrees(LatitudeRadians);

    public double LongitudeDegrees => double.RadiansToDegrees(LongitudeRadians);

    public static Geodetic FromDegrees(double latitudeDegrees, double longitudeDegrees, double heightMeters) =>
        new(double.DegreesToRadians(latitudeDegrees), double.DegreesToRadians(longitudeDegrees), heightMeters);

    /// <summary>Finite for every finite position, also at the poles and at the centre of the Earth.</summary>
    public static Geodetic FromEcef(Vector3D position)
    {
        if (position.Dot(position) < CoreRadiusMeters * CoreRadiusMeters)
        {
            return new Geodetic(0, 0, position.Length - SemiMajorAxisMeters);
        }

        double axial = Math.Sqrt((position.X * position.X) + (position.Y * position.Y));
        double north = position.Z;
        double outward = axial * (1 - EccentricitySquared);
        for (int round = 0; round < BowringRounds; round++)
        {
            (double sinReduced, double cosReduced) = Normalise(north * (1 - Flattening), outward);
            north = position.Z
                + (EccentricitySquared / (1 - EccentricitySquared) * SemiMinorAxisMeters * sinReduced * sinReduced * sinReduced);
            outward = axial - (EccentricitySquared * SemiMajorAxisMeters * cosReduced * cosReduced * cosReduced);
        }

        (double sin, double cos) = Normalise(north, outward);
        double height = (axial * cos) + (position.Z * sin) - (SemiMajorAxisMeters * Math.Sqrt(1 - (EccentricitySquared * sin * sin)));
        return new Geodetic(Math.Atan2(north, outward), Math.Atan2(position.Y, position.X), height);
    }

    public Vector3D ToEcef()
    {
        (double sinLatitude, double cosLatitude) = Math.SinCos(LatitudeRadians);
        (double sinLongitude, double cosLongitude) = Math.SinCos(LongitudeRadians);
        double normal = SemiMajorAxisMeters / Math.Sqrt(1 - (EccentricitySquared * sinLatitude * sinLatitude));
        double axial = (normal + HeightMeters) * cosLatitude;
        return new Vector3D(
            axial * cosLongitude, axial * sinLongitude, ((normal * (1 - EccentricitySquared)) + HeightMeters) * sinLatitude);
    }

    private static (double Sin, double Cos) Normalise(double opposite, double adjacent)
    {
        double scale = 1 / Math.Sqrt((opposite * opposite) + (adjacent * adjacent));
        return (opposite * scale, adjacent * scale);
    }
}
