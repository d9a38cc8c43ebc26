namespace Receiver.Gnss;

/// <summary>Constants that all constellations share.</summary>
internal static class Physics
{
    /// <summary>In metres per second.</summary>
    public const double SpeedOfLight = 299792458.0;

    /// <summary>The WGS 84 value, in radians per second.</summary>
    public const double EarthRotationRate = 7.2921151467e-5;

    public const double MetersPerMillisecond = SpeedOfLight / 1000;
}
