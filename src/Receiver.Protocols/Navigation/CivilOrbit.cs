using Receiver.Gnss;
using Receiver.Protocols.Framing;

namespace Receiver.Protocols.Navigation;

/// <summary>The runs of fields that GPS's CNAV and BeiDou's B-CNAV2 lay out and scale alike.</summary>
internal static class CivilOrbit
{
    public static double Scaled(long raw, int exponent) => Math.ScaleB(raw, exponent);

    public static double Semicircles(long raw, int exponent) => Math.ScaleB(raw * Math.PI, exponent);

    /// <summary>What follows the semi-major axis in message 10.</summary>
    public static void ReadEllipse(ref BitReader reader, ref KeplerEphemeris set)
    {
        set.AxisRateMetersPerSecond = Scaled(reader.Signed(25), -21);
        set.MeanMotionDifference = Semicircles(reader.Signed(17), -44);
        set.MeanMotionRate = Semicircles(reader.Signed(23), -57);
        set.MeanAnomaly = Semicircles(reader.Signed(33), -32);
        set.Eccentricity = Scaled(reader.Unsigned(33), -34);
        set.ArgumentOfPerigee = Semicircles(reader.Signed(33), -32);
    }

    /// <summary>What follows the node's rate in message 11.</summary>
    public static void ReadCorrections(ref BitReader reader, ref KeplerEphemeris set)
    {
        set.InclinationRate = Semicircles(reader.Signed(15), -44);
        set.Cis = Scaled(reader.Signed(16), -30);
        set.Cic = Scaled(reader.Signed(16), -30);
        set.CrsMeters = Scaled(reader.Signed(24), -8);
        set.CrcMeters = Scaled(reader.Signed(24), -8);
        set.Cus = Scaled(reader.Signed(21), -30);
        set.Cuc = Scaled(reader.Signed(21), -30);
    }
}
