using Receiver.Gnss;

namespace Receiver.Ground.Sisre;

/// <summary>The axes of a satellite: by its orbit, and by its nominal yaw steering (Yan 2025, 3.3 and 3.10).</summary>
internal static class SatelliteFrames
{
    /// <summary>An Earth-fixed vector as radial (X), along-track (Y) and cross-track (Z) parts.</summary>
    public static Vector3D ToOrbitFrame(Vector3D vector, Vector3D position, Vector3D earthFixedVelocity)
    {
        Vector3D radial = position.Unit;
        Vector3D cross = position.Cross(InertialVelocity(position, earthFixedVelocity)).Unit;
        return new Vector3D(vector.Dot(radial), vector.Dot(cross.Cross(radial)), vector.Dot(cross));
    }

    public static Vector3D InertialVelocity(Vector3D position, Vector3D earthFixedVelocity) =>
        earthFixedVelocity + new Vector3D(0, 0, Physics.EarthRotationRate).Cross(position);

    /// <summary>In the body frame z points at the Earth, y along the panels' axis, and x to the Sun's side.</summary>
    public static Vector3D FromBodyFrame(Vector3D offset, Vector3D position, GpsTime time)
    {
        Vector3D z = -position.Unit;
        Vector3D y = z.Cross(SunDirection(time)).Unit;
        return (y.Cross(z) * offset.X) + (y * offset.Y) + (z * offset.Z);
    }

    /// <summary>Earth-fixed, by the low-precision almanac formulas: good to 0.1 degrees, or 1 mm of antenna offset.</summary>
    public static Vector3D SunDirection(GpsTime time)
    {
        double days = (time - LeapSeconds.At(time) - GpsTime.FromDateTime(new DateTime(2000, 1, 1, 12, 0, 0))) / GpsTime.SecondsPerDay;
        double anomaly = double.DegreesToRadians(357.529 + (0.98560028 * days));
        (double sin, double cos) = Math.SinCos(
            double.DegreesToRadians(280.459 + (0.98564736 * days) + (1.915 * Math.Sin(anomaly)) + (0.020 * Math.Sin(2 * anomaly))));
        (double sinTilt, double cosTilt) = Math.SinCos(double.DegreesToRadians(23.439));
        (double sinSidereal, double cosSidereal) = Math.SinCos(double.DegreesToRadians(280.46061837 + (360.98564736629 * days)));
        return new Vector3D(
            (cos * cosSidereal) + (sin * cosTilt * sinSidereal), (sin * cosTilt * cosSidereal) - (cos * sinSidereal), sin * sinTilt);
    }
}
