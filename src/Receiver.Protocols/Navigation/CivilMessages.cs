using Receiver.Gnss;
using Receiver.Protocols.Framing;

namespace Receiver.Protocols.Navigation;

/// <summary>
/// The health and group delays in GPS CNAV and BeiDou B-CNAV1 and B-CNAV2. The orbits are read by <see cref="CnavSet"/> and
/// <see cref="Cnav2Set"/>.
/// </summary>
internal static class CivilMessages
{
    public const int CnavWordCount = 10;
    public const int CnavCheckedBits = 276;
    public const int CnavNumberOffset = 8;
    public const int CnavTypeOffset = 14;
    public const int CnavAlertOffset = 37;
    public const int CnavHealthOffset = 51;
    public const int CnavDefaultType = 0;
    public const int CnavHealthType = 10;

    /// <summary>Of B-CNAV1's third subframe: the page number, then HS, DIF and SIF. The first two come as 3 and 19 words.</summary>
    public const int Cnav1WordCount = 9;
    public const int Cnav1CheckedBits = 240;
    public const int Cnav1FlagsOffset = 6, Cnav1FlagsWidth = 4;

    public const int Cnav2WordCount = 9;
    public const int Cnav2CheckedBits = 264;
    public const int Cnav2TypeOffset = 6;

    /// <summary>HS, in every B-CNAV2 message but the first of the ephemeris, which has the week there.</summary>
    public const int Cnav2HealthOffset = 30;
    public const int Cnav2WeekType = 10;

    /// <summary>The same number in both systems.</summary>
    public const int DelayType = 30;

    /// <summary>From B2a's DIF and SIF to those of B1C.</summary>
    public const int Cnav2IntegritySpacing = 7;

    /// <summary>The B-CNAV2 messages that are defined. Each carries the integrity flags.</summary>
    public static bool IsCnav2Type(int type) => type is 10 or 11 or (>= 30 and <= 34) or 40;

    /// <summary>Where B2a's data and signal integrity flags, DIF and SIF, lie.</summary>
    public static int Cnav2IntegrityOffset(int type) => type == Cnav2WeekType ? 43 : 32;

    public static GpsSignalDelays Transfer(FieldCodec codec, GpsSignalDelays delays)
    {
        (double tgd, double l1, double l2, double l5I, double l5Q) = delays;
        double scale = Math.ScaleB(1, -35);
        codec.Position = 127;
        codec.SignedOrAbsent(ref tgd, 13, scale);
        codec.SignedOrAbsent(ref l1, 13, scale);
        codec.SignedOrAbsent(ref l2, 13, scale);
        codec.SignedOrAbsent(ref l5I, 13, scale);
        codec.SignedOrAbsent(ref l5Q, 13, scale);
        return new GpsSignalDelays(tgd, l1, l2, l5I, l5Q);
    }

    public static BeiDouSignalDelays Transfer(FieldCodec codec, BeiDouSignalDelays delays)
    {
        (double b2aPilot, double b2aData, double b1CPilot) = delays;
        double scale = Math.ScaleB(1, -34);
        codec.Position = 121;
        codec.Signed(ref b2aPilot, 12, scale);
        codec.Signed(ref b2aData, 12, scale);
        codec.Position = 219;
        codec.Signed(ref b1CPilot, 12, scale);
        return new BeiDouSignalDelays(b2aPilot, b2aData, b1CPilot);
    }
}
