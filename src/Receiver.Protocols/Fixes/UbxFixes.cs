using System.Buffers.Binary;
using Receiver.Gnss;
using Receiver.Protocols.Framing;

namespace Receiver.Protocols.Fixes;

/// <summary>Where a UBX message keeps the parts of a fix. An offset of 0 means that it lacks the part, but for the time's.</summary>
/// <param name="Bytes">The shortest payload that holds them all.</param>
internal readonly record struct UbxFixLayout(FixMessage Message, int Bytes)
{
    public int Time { get; init; }

    /// <summary>The type of fix, which the flags follow.</summary>
    public int FixType { get; init; }

    /// <summary>The byte whose lowest bit says that the coordinates are invalid.</summary>
    public int Invalid { get; init; }

    /// <summary>Longitude, latitude, height and height above the sea.</summary>
    public int Llh { get; init; }

    public int Ecef { get; init; }

    /// <summary>One more byte for each coordinate, in hundredths of its unit, or tenths for a geodetic height.</summary>
    public int Fine { get; init; }

    /// <summary>Horizontal and vertical with geodetic coordinates, and one for all with Earth-fixed ones.</summary>
    public int Accuracy { get; init; }

    /// <summary>North, east and down.</summary>
    public int Velocity { get; init; }

    public int SpeedAccuracy { get; init; }

    public int Satellites { get; init; }
}

/// <summary>The UBX messages that state a fix.</summary>
internal static class UbxFixes
{
    public const int Pvt = 0x0107, PreciseLlh = 0x0114, PreciseEcef = 0x0113, Status = 0x0103;

    private const int NavClass = 0x01, SecondNavClass = 0x29, PvtMoreFlags = 78;
    private const byte FixOk = 1, Corrected = 2, CarrierBits = 0xC0, TimeOnly = 5;

    private static ReadOnlySpan<byte> CorrectionAgesSeconds => [0, 0, 1, 2, 5, 10, 15, 20, 30, 45, 60, 90, 120];

    /// <returns>Null for a message that states no fix.</returns>
    public static UbxFixLayout? LayoutOf(int type) => (type >> 8 == SecondNavClass ? (NavClass << 8) | (type & 0xFF) : type) switch
    {
        Pvt => new(FixMessage.Pvt, 84) { FixType = 20, Satellites = 23, Llh = 24, Accuracy = 40, Velocity = 48, SpeedAccuracy = 68 },
        PreciseLlh => new(FixMessage.PreciseLlh, 36) { Invalid = 3, Time = 4, Llh = 8, Fine = 24, Accuracy = 28 },
        PreciseEcef => new(FixMessage.PreciseEcef, 28) { Time = 4, Ecef = 8, Fine = 20, Invalid = 23, Accuracy = 24 },
        0x0117 => new(FixMessage.Pvat, 72) { FixType = 24, Satellites = 27, Llh = 28, Accuracy = 44, Velocity = 52, SpeedAccuracy = 68 },
        0x0106 => new(FixMessage.Solution, 52) { FixType = 10, Ecef = 12, Accuracy = 24, Satellites = 47 },
        0x0102 => new(FixMessage.Llh, 28) { Llh = 4, Accuracy = 20 },
        0x0101 => new(FixMessage.Ecef, 20) { Ecef = 4, Accuracy = 16 },
        Status => new(FixMessage.Status, 8) { FixType = 4 },
        0x2800 => new(FixMessage.HighRatePvt, 72) { FixType = 16, Llh = 20, Accuracy = 52 },
        _ => null,
    };

    public static bool MayBegin(ReadOnlySpan<byte> bytes) => bytes switch
    {
        [Frame.UbxSync1] => true,
        [Frame.UbxSync1, Frame.UbxSync2, ..] => bytes.Length < Frame.UbxHeaderBytes
            || LayoutOf(BinaryPrimitives.ReadUInt16BigEndian(bytes[2..])) is not null,
        _ => false,
    };

    public static bool TryRead(int type, ReadOnlySpan<byte> payload, out FixStatement statement)
    {
        statement = default;
        if (LayoutOf(type) is not { } layout || payload.IsEmpty)
        {
            return false;
        }

        // One that is too short has no time, so nothing can vouch for it.
        statement = new FixStatement(layout.Message) { IsSecondary = type >> 8 == SecondNavClass, Claims = true };
        if (payload.Length < layout.Bytes)
        {
            return true;
        }

        statement.Time = FixTime.OfWeek(Unsigned(payload, layout.Time) / 1000);
        ReadState(layout, payload, ref statement);
        if (statement.Claims)
        {
            ReadPlace(layout, payload, ref statement);
            ReadRest(layout, payload, ref statement);
        }

        return true;
    }

    /// <summary>ArduPilot goes by the type of fix and PX4 by the flags, so both are cleared.</summary>
    public static void Withdraw(int type, Span<byte> payload)
    {
        UbxFixLayout layout = LayoutOf(type).GetValueOrDefault();
        if (payload.Length < layout.Bytes)
        {
            payload.Clear();
        }
        else if (layout.Message is FixMessage.Status or FixMessage.Solution)
        {
            // Their other flags say that the week and the time are known, which stays true.
            payload[layout.FixType] = 0;
            payload[layout.FixType + 1] &= unchecked((byte)~(FixOk | Corrected));
            if (layout.Message == FixMessage.Status)
            {
                payload[layout.FixType + 3] &= unchecked((byte)~CarrierBits);
            }
        }
        else if (layout.FixType > 0)
        {
            payload.Slice(layout.FixType, 2).Clear();
        }
        else if (layout.Invalid > 0)
        {
            payload[layout.Invalid] |= 1;
        }
        else
        {
            // It has no flag. A receiver without a fix says so there by the worst accuracy that the field holds.
            payload.Slice(layout.Accuracy, layout.Llh > 0 ? 8 : 4).Fill(byte.MaxValue);
        }
    }

    private static double Signed(ReadOnlySpan<byte> payload, int offset) => BinaryPrimitives.ReadInt32LittleEndian(payload[offset..]);

    private static double Unsigned(ReadOnlySpan<byte> payload, int offset) => BinaryPrimitives.ReadUInt32LittleEndian(payload[offset..]);

    private static void ReadState(in UbxFixLayout layout, ReadOnlySpan<byte> payload, ref FixStatement statement)
    {
        if (layout.FixType == 0)
        {
            statement.Claims = layout.Invalid > 0 ? (payload[layout.Invalid] & 1) == 0 : Unsigned(payload, layout.Accuracy) < uint.MaxValue;
            statement.Kind = statement.Claims ? null : FixKind.None;
            return;
        }

        (int fixType, int flags) = (payload[layout.FixType], payload[layout.FixType + 1]);
        int carrier = layout.Message switch
        {
            FixMessage.Pvt or FixMessage.Pvat => flags >> 6,
            FixMessage.Status => payload[layout.FixType + 3] >> 6,
            _ => 0,
        };
        statement.Claims = fixType != 0 || (flags & FixOk) != 0 || carrier != 0;
        statement.IsSurveyed = fixType == TimeOnly;
        statement.Kind = fixType is < 2 or > TimeOnly || (flags & FixOk) == 0 ? FixKind.None
            : carrier == 2 ? FixKind.Fixed
            : carrier == 1 ? FixKind.Float
            : (flags & Corrected) != 0 ? FixKind.Differential
            : FixKind.Single;
    }

    private static void ReadPlace(in UbxFixLayout layout, ReadOnlySpan<byte> payload, ref FixStatement statement)
    {
        ReadOnlySpan<byte> fine = layout.Fine > 0 ? payload[layout.Fine..] : [0, 0, 0];
        if (layout.Llh is > 0 and int llh)
        {
            double unit = layout.Fine > 0 ? 1e-4 : 1e-3, horizontal = Unsigned(payload, layout.Accuracy) * unit / Math.Sqrt(2);
            statement.Place = Geodetic.FromDegrees(
                (Signed(payload, llh + 4) + ((sbyte)fine[1] / 100.0)) / 1e7,
                (Signed(payload, llh) + ((sbyte)fine[0] / 100.0)) / 1e7,
                (Signed(payload, llh + 8) + ((sbyte)fine[2] / 10.0)) / 1000);
            statement.SeparationMeters = (Signed(payload, llh + 8) - Signed(payload, llh + 12)) / 1000;
            statement.SigmaMeters = (horizontal, horizontal, Unsigned(payload, layout.Accuracy + 4) * unit);
        }
        else if (layout.Ecef is > 0 and int ecef)
        {
            // Nothing says how the one accuracy is shared, so the horizontal and the vertical each get all of it.
            double whole = Unsigned(payload, layout.Accuracy) * (layout.Fine > 0 ? 1e-4 : 1e-2);
            statement.Place = Geodetic.FromEcef(new Vector3D(
                (Signed(payload, ecef) + ((sbyte)fine[0] / 100.0)) / 100,
                (Signed(payload, ecef + 4) + ((sbyte)fine[1] / 100.0)) / 100,
                (Signed(payload, ecef + 8) + ((sbyte)fine[2] / 100.0)) / 100));
            statement.SigmaMeters = (whole / Math.Sqrt(2), whole / Math.Sqrt(2), whole);
        }

        statement.HasHeight = statement.Place is not null;
    }

    private static void ReadRest(in UbxFixLayout layout, ReadOnlySpan<byte> payload, ref FixStatement statement)
    {
        statement.Satellites = layout.Satellites > 0 ? payload[layout.Satellites] : null;
        if (layout.Velocity is > 0 and int velocity)
        {
            statement.GroundMetersPerSecond = (Signed(payload, velocity + 4) / 1000, Signed(payload, velocity) / 1000);
            statement.UpMetersPerSecond = -Signed(payload, velocity + 8) / 1000;
            statement.SpeedSigmaMetersPerSecond = Unsigned(payload, layout.SpeedAccuracy) / 1000;
        }

        if (layout.Message == FixMessage.Pvt && ((payload[PvtMoreFlags] >> 1) & 0xF) is > 0 and int age)
        {
            statement.CorrectionAgeSeconds = CorrectionAgesSeconds[Math.Min(age, CorrectionAgesSeconds.Length - 1)];
        }
    }
}
