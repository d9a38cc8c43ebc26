using System.Globalization;
using System.Runtime.CompilerServices;

namespace Receiver.Protocols.Text;

/// <summary>
/// Appends ASCII text and fixed-point numbers to a span without allocating. The caller sizes the span for its longest record.
/// </summary>
internal ref struct AsciiWriter(Span<byte> buffer)
{
    /// <summary>Sign, 18 digits and a point.</summary>
    public const int MaxNumberLength = 20;

    /// <summary>Longer texts are cut, which keeps every record within its buffer.</summary>
    public const int MaxTextLength = 200;

    private const double MaxUnits = 999_999_999_999_999_872;

    private readonly Span<byte> _buffer = buffer;

    public int Length { get; private set; }

    public readonly Span<byte> Written => _buffer[..Length];

    private static ReadOnlySpan<long> PowersOfTen =>
    [
        1, 10, 100, 1_000, 10_000, 100_000, 1_000_000, 10_000_000, 100_000_000, 1_000_000_000, 10_000_000_000, 100_000_000_000,
        1_000_000_000_000, 10_000_000_000_000, 100_000_000_000_000, 1_000_000_000_000_000, 10_000_000_000_000_000,
        100_000_000_000_000_000, 1_000_000_000_000_000_000,
    ];

    /// <summary>The least number with this many decimals that is not below the value, so that a printed bound still bounds.</summary>
    public static double? RoundUp(double? value, int decimals) =>
        value is { } number ? Math.Ceiling((number * PowersOfTen[decimals]) - 1e-6) / PowersOfTen[decimals] : null;

    [MethodImpl(MethodImplOptions.AggressiveInlining)]
    public void Write(char character) => _buffer[Length++] = (byte)character;

    [MethodImpl(MethodImplOptions.AggressiveInlining)]
    public void Write(scoped ReadOnlySpan<byte> text)
    {
        text.CopyTo(_buffer[Length..]);
        Length += text.Length;
    }

    /// <summary>Writes text that is safe between double quotes in JSON and CSV, and on a terminal.</summary>
    public void WriteText(scoped ReadOnlySpan<char> text)
    {
        text = text[..Math.Min(text.Length, MaxTextLength)];
        Span<byte> target = _buffer.Slice(Length, text.Length);
        for (int i = 0; i < text.Length; i++)
        {
            char c = text[i];
            target[i] = (byte)(c is < ' ' or > '~' or '\\' ? '?' : c == '"' ? '\'' : c);
        }

        Length += text.Length;
    }

    /// <param name="value">Finite. A value past 18 digits is written as the largest that fits.</param>
    /// <param name="decimals">Digits after the point.</param>
    /// <param name="wholeDigits">Zeros are put in front to reach this many digits before the point.</param>
    public void WriteNumber(double value, int decimals = 0, int wholeDigits = 1)
    {
        double scaled = Math.Round(Math.Abs(value) * PowersOfTen[decimals]);
        ulong units = (ulong)(long)(scaled < MaxUnits ? scaled : MaxUnits);
        if (value < 0 && units != 0)
        {
            Write('-');
        }

        int digits = decimals + wholeDigits;
        while (units >= (ulong)PowersOfTen[digits])
        {
            digits++;
        }

        Span<byte> target = _buffer.Slice(Length, decimals > 0 ? digits + 1 : digits);
        int point = decimals > 0 ? digits - decimals : -1;
        for (int i = target.Length - 1; i >= 0; i--)
        {
            if (i == point)
            {
                target[i] = (byte)'.';
                continue;
            }

            (units, ulong digit) = Math.DivRem(units, 10);
            target[i] = (byte)('0' + digit);
        }

        Length += target.Length;
    }

    /// <summary>Writes the shortest text that reads back as the same finite number, which has at most 24 characters.</summary>
    public void WriteExact(double value)
    {
        // Formatting straight to UTF-8 allocates the signs when it first needs them.
        Span<char> text = stackalloc char[32];
        _ = value.TryFormat(text, out int length, provider: CultureInfo.InvariantCulture);
        WriteText(text[..length]);
    }

    /// <summary>Writes the number, or <paramref name="absent"/> if it is null or not finite.</summary>
    [MethodImpl(MethodImplOptions.AggressiveInlining)]
    public void WriteOptional(double? value, int decimals, scoped ReadOnlySpan<byte> absent = default)
    {
        if (value is { } number && double.IsFinite(number))
        {
            WriteNumber(number, decimals);
        }
        else
        {
            Write(absent);
        }
    }

    /// <summary>Writes a number, or a dash for none, at the right of a column, after at least one space.</summary>
    public void WriteColumn(double? value, int decimals, int width)
    {
        var cell = new AsciiWriter(stackalloc byte[MaxNumberLength]);
        cell.WriteOptional(value, decimals, "-"u8);
        PadTo(Length + Math.Max(1, width - cell.Length));
        Write(cell.Written);
    }

    public void CutTo(int length) => Length = length;

    public void PadTo(int length)
    {
        while (Length < length)
        {
            Write(' ');
        }
    }

    /// <summary>Writes hours, minutes and seconds, with the separator between them.</summary>
    public void WriteTimeOfDay(DateTime time, int decimals, scoped ReadOnlySpan<byte> separator = default)
    {
        WriteNumber(time.Hour, wholeDigits: 2);
        Write(separator);
        WriteNumber(time.Minute, wholeDigits: 2);
        Write(separator);
        WriteNumber(time.Second + (time.Millisecond / 1000.0), decimals, wholeDigits: 2);
    }
}
