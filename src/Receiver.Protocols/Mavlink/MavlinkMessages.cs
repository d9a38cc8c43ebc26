using System.Runtime.InteropServices;

namespace Receiver.Protocols.Mavlink;

/// <summary>A payload, with its fields in wire order. Both supported processors are little-endian, as the wire is.</summary>
internal interface IMavlinkMessage
{
    static abstract int Id { get; }

    /// <summary>The message definition's own checksum seed.</summary>
    static abstract byte CrcExtra { get; }
}

/// <summary>GPS_INPUT, without its yaw extension.</summary>
[StructLayout(LayoutKind.Sequential, Pack = 1)]
internal struct GpsInput : IMavlinkMessage
{
    public const byte NoFix = 1;
    public const byte Fix3D = 3;
    public const byte Differential = 4;
    public const byte RtkFloat = 5;
    public const byte RtkFixed = 6;
    public const ushort IgnoreVelocity = 8 | 16;
    public const ushort IgnoreEverything = 255;

    public ulong UnixTimeMicroseconds;
    public uint TimeOfWeekMilliseconds;
    public int LatitudeE7;
    public int LongitudeE7;
    public float AltitudeMeters;
    public float Hdop;
    public float Vdop;
    public float NorthMetersPerSecond;
    public float EastMetersPerSecond;
    public float DownMetersPerSecond;
    public float SpeedAccuracyMetersPerSecond;
    public float HorizontalAccuracyMeters;
    public float VerticalAccuracyMeters;
    public ushort IgnoreFlags;
    public ushort Week;
    public byte ReceiverId;
    public byte FixType;
    public byte Satellites;

    public static int Id => 232;

    public static byte CrcExtra => 151;
}

/// <summary>GNSS_INTEGRITY, of the development dialect.</summary>
[StructLayout(LayoutKind.Sequential, Pack = 1)]
internal struct GnssIntegrity : IMavlinkMessage
{
    public const byte RaimUnknown = 0;
    public const byte RaimDisabled = 1;
    public const byte RaimOk = 2;
    public const byte RaimFailed = 3;
    public const byte InterferenceUnknown = 0;
    public const byte InterferenceNone = 1;
    public const byte InterferenceDetected = 3;
    public const byte NoQuality = byte.MaxValue;
    public const ushort NoFigureOfMerit = ushort.MaxValue;

    public uint SystemErrors;
    public ushort HorizontalFigureOfMeritCentimeters;
    public ushort VerticalFigureOfMeritCentimeters;
    public byte ReceiverId;
    public byte AuthenticationState;
    public byte JammingState;
    public byte SpoofingState;
    public byte RaimState;
    public byte CorrectionsQuality;
    public byte SystemStatusSummary;
    public byte SignalQuality;
    public byte PostProcessingQuality;

    public static int Id => 441;

    public static byte CrcExtra => 169;
}
