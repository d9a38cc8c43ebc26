using Receiver.Files;

namespace Receiver.Protocols.Rinex;

/// <summary>One satellite's values in one epoch, in thousandths, each with its loss-of-lock digit.</summary>
internal sealed class RinexRecord
{
    /// <summary>RINEX writes a missing value as blanks or as zero.</summary>
    public const long Missing = 0;

    private const int FieldWidth = 16;
    private const int ValueWidth = 14;
    private const int Decimals = 3;

    public long[] Values { get; } = new long[RinexObservationHeader.MaxColumns];

    public char[] LossOfLock { get; } = new char[RinexObservationHeader.MaxColumns];

    /// <summary>Reads the fields of a line of a plain file into so many columns.</summary>
    public void Parse(TextFile file, ReadOnlySpan<char> fields, int firstColumn, int columnCount)
    {
        if (!RinexFile.Columns(fields, columnCount * FieldWidth, int.MaxValue).IsWhiteSpace())
        {
            throw file.Damage($"the line holds more than the {columnCount} observations that the header lists for it");
        }

        for (int column = firstColumn; column < firstColumn + columnCount; column++)
        {
            ReadOnlySpan<char> field = RinexFile.Columns(fields, (column - firstColumn) * FieldWidth, FieldWidth);
            ReadOnlySpan<char> text = RinexFile.Columns(field, 0, ValueWidth);
            LossOfLock[column] = field.Length > ValueWidth ? field[ValueWidth] : ' ';
            Values[column] = Missing;
            if (!text.IsWhiteSpace() && !TryParseValue(text, out Values[column]))
            {
                throw file.Damage(
                    $"observation {column + 1} should be a number with three decimals in its own 14 columns, not {InputException.Quote(text)}");
            }
        }
    }

    /// <summary>Insisting on the place of the decimal point catches every line that was shifted or cut.</summary>
    private static bool TryParseValue(ReadOnlySpan<char> text, out long thousandths)
    {
        const int Point = ValueWidth - Decimals - 1;
        thousandths = 0;
        if (text.Length != ValueWidth || text[Point] != '.')
        {
            return false;
        }

        int start = text.IndexOfAnyExcept(' ');
        bool isNegative = text[start] == '-';
        for (int index = isNegative ? start + 1 : start; index < ValueWidth; index++)
        {
            if (index != Point && !char.IsAsciiDigit(text[index]))
            {
                return false;
            }

            thousandths = index == Point ? thousandths : (thousandths * 10) + (text[index] - '0');
        }

        thousandths = isNegative ? -thousandths : thousandths;
        return true;
    }
}
