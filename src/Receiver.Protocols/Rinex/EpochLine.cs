using Receiver.Files;
using Receiver.Gnss;
using static Receiver.Protocols.Rinex.RinexFile;

namespace Receiver.Protocols.Rinex;

/// <summary>The line that opens an epoch or an event.</summary>
/// <param name="Tag">On the file's time scale. An event need not have one.</param>
/// <param name="Count">Of the satellites, or of an event's header lines.</param>
internal readonly record struct EpochLine(GpsTime Tag, int Flag, int Count)
{
    public const int PowerFailure = 1, SlipRecords = 6;

    public bool HasHeaderLines => Flag is > PowerFailure and < SlipRecords;

    /// <summary>Whether the line has the shape of one, which no line of observations has.</summary>
    public static bool Resembles(ReadOnlySpan<char> line, RinexFormat format)
    {
        if (!format.IsVersionTwo)
        {
            return line.StartsWith('>');
        }

        return line.Length >= 32 && line[26..28].IsWhiteSpace() && char.IsAsciiDigit(line[28]) && char.IsAsciiDigit(line[31])
            && (line[..26].IsWhiteSpace() || (line[18] == '.' && line[3] == ' ' && line[6] == ' ' && line[9] == ' ' && line[12] == ' '));
    }

    /// <exception cref="DamageException">It is none.</exception>
    public static EpochLine Parse(TextFile file, ReadOnlySpan<char> line, RinexFormat format)
    {
        int flagColumn = format.IsVersionTwo ? 26 : 29;
        if (!Resembles(line, format) || line.Length < flagColumn + 6)
        {
            throw file.Damage($"expected an epoch line with its time and its count of satellites, not {InputException.Quote(line)}");
        }

        int flag = Integer(file, line.Slice(flagColumn, 3), "the epoch flag");
        int count = Integer(file, line.Slice(flagColumn + 3, 3), "the number of satellites");
        return flag is >= 0 and <= SlipRecords && count >= 0
            ? new EpochLine(flag <= PowerFailure ? Calendar(file, line[1..flagColumn], format) : default, flag, count)
            : throw file.Damage($"impossible epoch flag {flag} or count {count}");
    }
}
