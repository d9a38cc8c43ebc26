using Receiver.Gnss;
using Receiver.Protocols.Framing;

namespace Receiver.Protocols.Rtcm;

/// <summary>The fields that open every RTCM observation message, legacy or MSM.</summary>
/// <param name="Type">The message number.</param>
/// <param name="Constellation">Null for SBAS, QZSS and NavIC, which matter only because they may end an epoch.</param>
/// <param name="Station">The reference station number.</param>
/// <param name="Seconds">Of the week on the constellation's own scale; for GLONASS, of the Moscow day.</param>
/// <param name="GlonassDay">The Moscow day of the week, or <see cref="UnknownDay"/>.</param>
/// <param name="MoreFollow">More messages of this epoch follow.</param>
internal readonly record struct ObservationHeader(
    int Type, Constellation? Constellation, int Station, double Seconds, int GlonassDay, bool MoreFollow)
{
    public const int UnknownDay = 7;
    public const int TimeOffset = 24;

    private const int FirstMsm = 1071;
    private const int LastMsm = 1137;

    public bool IsLegacy => Type < FirstMsm;

    /// <summary>From 1 to 7.</summary>
    public int MsmLevel => Type % 10;

    /// <summary>Where the message goes on.</summary>
    public int EndOffset => TimeOffset + (IsLegacy && Constellation == Gnss.Constellation.Glonass ? 27 : 30) + 1;

    /// <summary>The day of a leap second has one second more.</summary>
    public bool HasValidTime =>
        Seconds < (Constellation == Gnss.Constellation.Glonass ? GpsTime.SecondsPerDay + 1 : GpsTime.SecondsPerWeek);

    public static bool Opens(int type) =>
        type is (>= 1001 and <= 1004) or (>= 1009 and <= 1012) || (type is >= FirstMsm and <= LastMsm && type % 10 is >= 1 and <= 7);

    public static int MsmType(Constellation constellation, int level) => level + constellation switch
    {
        Gnss.Constellation.Gps => 1070,
        Gnss.Constellation.Glonass => 1080,
        Gnss.Constellation.Galileo => 1090,
        _ => 1120,
    };

    public static ObservationHeader Read(ReadOnlySpan<byte> payload)
    {
        var reader = new BitReader(payload);
        int type = reader.Int(12);
        int station = reader.Int(12);
        Constellation? constellation = type switch
        {
            <= 1004 or (> 1070 and < 1080) => Gnss.Constellation.Gps,
            <= 1012 or (> 1080 and < 1090) => Gnss.Constellation.Glonass,
            > 1090 and < 1100 => Gnss.Constellation.Galileo,
            > 1120 and < 1130 => Gnss.Constellation.BeiDou,
            _ => null,
        };
        bool isGlonass = constellation == Gnss.Constellation.Glonass;
        int day = isGlonass && type >= FirstMsm ? reader.Int(3) : UnknownDay;
        double seconds = reader.Unsigned(isGlonass ? 27 : 30) / 1000.0;
        return new ObservationHeader(type, constellation, station, seconds, day, reader.Flag());
    }
}
