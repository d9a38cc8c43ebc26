using System.Buffers.Text;
using Receiver.Gnss;
using Receiver.Protocols.Nmea;
using Receiver.Protocols.Text;

namespace Receiver.Protocols.Fixes;

/// <summary>The NMEA sentences that state a fix. A sentence is given without its '$' and checksum, and its address is field 0.</summary>
internal static class NmeaFixes
{
    private const double MetersPerSecondPerKnot = 1852.0 / 3600;

    /// <summary>Receivers leave out the course below about this speed, where it is noise.</summary>
    private const double StillMetersPerSecond = 0.5;

    private const int LongestAddressBytes = 8;

    public static bool MayBegin(ReadOnlySpan<byte> sentence) => sentence.Length < LongestAddressBytes || MessageOf(sentence) is not null;

    public static FixMessage? MessageOf(ReadOnlySpan<byte> sentence) => sentence switch
    {
        [(byte)'P', ..] => sentence.StartsWith("PUBX,00,"u8) ? FixMessage.Pubx : null,
        [_, _, var a, var b, var c, (byte)',', ..] => ((char)a, (char)b, (char)c) switch
        {
            ('G', 'G', 'A') => FixMessage.Gga,
            ('G', 'N', 'S') => FixMessage.Gns,
            ('R', 'M', 'C') => FixMessage.Rmc,
            ('G', 'L', 'L') => FixMessage.Gll,
            ('G', 'S', 'T') => FixMessage.Gst,
            ('G', 'S', 'A') => FixMessage.Gsa,
            ('V', 'T', 'G') => FixMessage.Vtg,
            _ => null,
        },
        _ => null,
    };

    /// <summary>The first of the four fields of latitude and longitude; 0 if there are none.</summary>
    public static int PlaceFieldOf(FixMessage message) => message switch
    {
        FixMessage.Gll => 1,
        FixMessage.Gga or FixMessage.Gns => 2,
        FixMessage.Rmc or FixMessage.Pubx => 3,
        _ => 0,
    };

    public static bool TryRead(ReadOnlySpan<byte> sentence, out FixStatement statement)
    {
        statement = default;
        if (MessageOf(sentence) is not { } message)
        {
            return false;
        }

        var fields = new Fields(sentence);
        statement = new FixStatement(message);
        int place = PlaceFieldOf(message);
        if (message is not (FixMessage.Gsa or FixMessage.Vtg))
        {
            statement.Time = TimeOf(fields[message == FixMessage.Gll ? 5 : message == FixMessage.Pubx ? 2 : 1]);
        }

        if (place > 0 && (fields.Angle(place, 'N', 'S', 90), fields.Angle(place + 2, 'E', 'W', 180)) is ({ } latitude, { } longitude))
        {
            statement.Place = Geodetic.FromDegrees(latitude, longitude, 0);
        }

        ReadRest(fields, ref statement);
        statement.Claims |= statement.Kind > FixKind.None;
        return true;
    }

    /// <summary>Many readers ignore the status, so the coordinates go too. The line end is not written.</summary>
    public static ReadOnlySpan<byte> Withdraw(ReadOnlySpan<byte> sentence, Span<byte> buffer)
    {
        FixMessage message = MessageOf(sentence).GetValueOrDefault();
        var writer = new AsciiWriter(buffer);
        int index = 0, place = PlaceFieldOf(message);
        foreach (Range range in sentence.Split((byte)','))
        {
            writer.Write(index == 0 ? '$' : ',');
            writer.Write((message, index) switch
            {
                _ when place > 0 && index >= place && index < place + 4 => [],
                (FixMessage.Gga or FixMessage.Gns, 9) or (FixMessage.Rmc, 7 or 8) or (FixMessage.Vtg, 1 or 5 or 7) or (FixMessage.Pubx,
                    7) => [],
                (FixMessage.Gga, 6) => "0"u8,
                (FixMessage.Gns, 6) => "NNNNNNNN"u8[..Math.Clamp(sentence[range].Length, 1, 8)],
                (FixMessage.Rmc, 2 or 13) or (FixMessage.Gll, 6) or (FixMessage.Gns, 13) => "V"u8,
                (FixMessage.Rmc, 12) or (FixMessage.Gll, 7) or (FixMessage.Vtg, 9) => "N"u8,
                (FixMessage.Gsa, 2) => "1"u8,
                (FixMessage.Pubx, 8) => "NF"u8,
                _ => sentence[range],
            });
            index++;
        }

        writer.End();
        return buffer[..(writer.Length - 2)];
    }

    private static void ReadRest(Fields fields, ref FixStatement statement)
    {
        switch (statement.Message)
        {
            case FixMessage.Gga:
                statement.Kind = KindOfQuality(fields.Number(6));
                (statement.Claims, statement.IsSurveyed) = (Claims(fields[6], denial: '0', statement), fields.Number(6) == 7);
                ReadHeights(fields, separationField: 11, ageField: 13, ref statement);
                break;
            case FixMessage.Gns:
                (statement.Kind, statement.Claims) = (KindOfModes(fields[6]), Claims(fields[6], denial: 'N', statement));
                ReadHeights(fields, separationField: 10, ageField: 11, ref statement);
                break;
            case FixMessage.Pubx:
                statement.Claims = !fields[8].SequenceEqual("NF"u8);
                statement.Kind = fields[8] is [(byte)'D', (byte)'2' or (byte)'3'] ? FixKind.Differential
                    : !statement.Claims || fields[8].SequenceEqual("DR"u8) ? FixKind.None
                    : FixKind.Single;
                SetHeight(fields.Number(7), ref statement);
                break;
            case FixMessage.Rmc:
                statement.Claims = Claims(fields[2], denial: 'V', statement) || fields[12].ContainsAnyExcept((byte)'N');
                statement.Kind = fields[2] is not [(byte)'A'] ? FixKind.None : fields[12].IsEmpty
                    ? FixKind.Single : KindOfModes(fields[12]);
                statement.GroundMetersPerSecond = GroundVelocity(fields.Number(7) * MetersPerSecondPerKnot, fields.Number(8));
                break;
            case FixMessage.Gll:
                statement.Claims = Claims(fields[6], denial: 'V', statement) || fields[7].ContainsAnyExcept((byte)'N');
                break;
            case FixMessage.Gst when (fields.Number(7), fields.Number(6), fields.Number(8)) is ( >= 0 and var east, >= 0 and var north,
                >= 0 and var up):
                statement.SigmaMeters = (east, north, up);
                break;
            case FixMessage.Gsa:
                statement.Claims = fields.Number(2) > 1;
                break;
            case FixMessage.Vtg:
                statement.Claims = fields[9].ContainsAnyExcept((byte)'N');
                break;
        }
    }

    /// <summary>Coordinates without a status are a fix to some readers.</summary>
    private static bool Claims(ReadOnlySpan<byte> status, char denial, in FixStatement statement) =>
        status.IsEmpty ? statement.Place is not null : status.ContainsAnyExcept((byte)denial);

    private static void ReadHeights(Fields fields, int separationField, int ageField, ref FixStatement statement)
    {
        statement.Satellites = fields.Number(7) is >= 0 and <= byte.MaxValue and var count ? (int)count : null;
        statement.Hdop = fields.Number(8) is > 0 and var hdop ? hdop : null;
        (statement.SeparationMeters, statement.CorrectionAgeSeconds) = (fields.Number(separationField), fields.Number(ageField));
        SetHeight(fields.Number(9) + (statement.SeparationMeters ?? 0), ref statement);
    }

    private static void SetHeight(double? meters, ref FixStatement statement)
    {
        if (statement.Place is { } place && meters is { } height)
        {
            (statement.Place, statement.HasHeight) = (place with { HeightMeters = height }, true);
        }
    }

    private static (double East, double North)? GroundVelocity(double? speed, double? courseDegrees) => (speed, courseDegrees) switch
    {
        ({ } fast, { } course) => (fast * double.SinPi(course / 180), fast * double.CosPi(course / 180)),
        ( < StillMetersPerSecond, null) => (0, 0),
        _ => null,
    };

    /// <summary>6 is dead reckoning alone, and 9 is SBAS.</summary>
    private static FixKind KindOfQuality(double? quality) => quality switch
    {
        4 => FixKind.Fixed,
        5 => FixKind.Float,
        2 or 9 => FixKind.Differential,
        1 or 3 or 7 or 8 => FixKind.Single,
        _ => FixKind.None,
    };

    private static FixKind KindOfModes(ReadOnlySpan<byte> letters) =>
        letters.Contains((byte)'R') ? FixKind.Fixed
        : letters.Contains((byte)'F') ? FixKind.Float
        : letters.Contains((byte)'D') ? FixKind.Differential
        : letters.ContainsAny((byte)'A', (byte)'P', (byte)'M') ? FixKind.Single
        : FixKind.None;

    private static FixTime? TimeOf(ReadOnlySpan<byte> field)
    {
        const int WholeDigits = 6;
        if (field.Length < WholeDigits || NumberOf(field) is not (>= 0 and < 240_000 and double clock))
        {
            return null;
        }

        double seconds = (Math.Floor(clock / 10_000) * 3600) + (Math.Floor(clock / 100) % 100 * 60) + (clock % 100);
        return new FixTime(seconds, IsUtc: true, field.Length >= WholeDigits + 4 ? FixTime.FinestSeconds : FixTime.CoarsestSeconds);
    }

    private static double? NumberOf(ReadOnlySpan<byte> field) =>
        Utf8Parser.TryParse(field, out double number, out int length, 'F') && length == field.Length && Math.Abs(number) < 1e9
            ? number : null;

    private readonly ref struct Fields(ReadOnlySpan<byte> sentence)
    {
        private readonly ReadOnlySpan<byte> _sentence = sentence;

        /// <summary>Empty past the last.</summary>
        public ReadOnlySpan<byte> this[int index]
        {
            get
            {
                foreach (Range range in _sentence.Split((byte)','))
                {
                    if (index-- == 0)
                    {
                        return _sentence[range];
                    }
                }

                return [];
            }
        }

        public double? Number(int index) => NumberOf(this[index]);

        /// <summary>Degrees and minutes, and then the hemisphere.</summary>
        public double? Angle(int index, char positive, char negative, double mostDegrees) =>
            Number(index) is >= 0 and double both && this[index + 1] is [var side] && (side == positive || side == negative)
            && Math.Floor(both / 100) + (both % 100 / 60) is var degrees && degrees <= mostDegrees
                ? side == positive ? degrees : -degrees
                : null;
    }
}
