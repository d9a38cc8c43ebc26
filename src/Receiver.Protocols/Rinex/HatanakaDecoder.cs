using System.Globalization;
using Receiver.Files;
using Receiver.Gnss;

namespace Receiver.Protocols.Rinex;

/// <summary>
/// Undoes Compact RINEX 1 and 3 (Hatanaka 2008). Text is sent as its changes from the epoch before, and each series of
/// values as its higher differences.
/// </summary>
internal sealed class HatanakaDecoder(TextFile file, bool isVersionTwo)
{
    private const int MaxOrder = 5;
    private const int MaxEpochLineLength = 41 + (3 * 999);

    /// <summary>Twice the largest value that RINEX can hold, for each order of difference.</summary>
    private const long MaxMagnitude = 1L << 51;

    private readonly char[] _epochLine = new char[MaxEpochLineLength];
    private readonly History?[] _histories = new History?[SatelliteId.Count];
    private int _epochLineLength;
    private long _epoch;

    /// <summary>Makes room for the columns that the header lists, so that reading epochs allocates nothing.</summary>
    public void Prepare(RinexObservationHeader header)
    {
        for (int index = 0; index < _histories.Length; index++)
        {
            var satellite = SatelliteId.FromIndex(index);
            int columnCount = header.ColumnsOf(satellite.Constellation).Count;
            if (satellite.Number <= satellite.Constellation.MaxNumber() && _histories[index]?.Orders.Length != columnCount)
            {
                _histories[index] = new History(columnCount);
            }
        }
    }

    /// <summary>Whether the line is a whole epoch line, from which every series begins again.</summary>
    public bool Restarts(ReadOnlySpan<char> line) => line.StartsWith(isVersionTwo ? '&' : '>');

    /// <summary>The whole epoch line, valid until the next one.</summary>
    public ReadOnlySpan<char> ExpandEpochLine(ReadOnlySpan<char> line)
    {
        bool restarts = Restarts(line);
        if (line.Length > MaxEpochLineLength || (!restarts && (_epochLineLength == 0 || line[0] != ' ')))
        {
            throw file.Damage($"expected a Compact RINEX epoch line, not {InputException.Quote(line)}");
        }

        // After a restart no satellite counts as present in the epoch before.
        _epoch += restarts ? 2 : 1;
        if (restarts)
        {
            _epochLineLength = 0;
        }

        _epochLine.AsSpan(_epochLineLength).Fill(' ');
        Patch(_epochLine, line);
        _epochLineLength = Math.Max(_epochLineLength, line.Length);
        return _epochLine.AsSpan(0, _epochLineLength);
    }

    /// <summary>The epoch line lists its satellites, three characters each.</summary>
    public ReadOnlySpan<char> SatelliteName(int index) => _epochLine.AsSpan((isVersionTwo ? 32 : 41) + (3 * index), 3);

    /// <exception cref="DamageException">The satellite's values are then missing until their series begin again.</exception>
    public void ExpandRecord(SatelliteId satellite, ReadOnlySpan<char> line, RinexRecord record)
    {
        History history = _histories[satellite.Index]!;
        if (history.Epoch != _epoch - 1)
        {
            history.Forget();
            history.IsBroken = false;
        }

        history.Epoch = _epoch;
        try
        {
            Expand(history, line, record);
        }
        catch (DamageException)
        {
            history.Forget();
            history.IsBroken = true;
            throw;
        }
    }

    private void Expand(History history, ReadOnlySpan<char> line, RinexRecord record)
    {
        int columnCount = history.Orders.Length;
        for (int column = 0; column < columnCount; column++)
        {
            int end = line.IndexOf(' ');
            record.Values[column] = Integrate(history, column, end < 0 ? line : line[..end]);
            line = end < 0 ? [] : line[(end + 1)..];
        }

        line = line.TrimEnd(' ');
        if (line.Length > history.Flags.Length)
        {
            throw file.Damage($"the record holds more than the {columnCount} observations that the header lists");
        }

        Patch(history.Flags, line);
        for (int column = 0; column < columnCount; column++)
        {
            if (isVersionTwo && history.Orders[column] is null)
            {
                // Version 1 does not send the blanking of a missing value's flags.
                history.Flags.AsSpan(2 * column, 2).Fill(' ');
            }

            record.LossOfLock[column] = history.Flags[2 * column];
        }
    }

    /// <summary>A blank keeps the old character, and an ampersand blanks it.</summary>
    private static void Patch(Span<char> text, ReadOnlySpan<char> changes)
    {
        for (int index = 0; index < changes.Length; index++)
        {
            text[index] = changes[index] switch
            {
                ' ' => text[index],
                '&' => ' ',
                char changed => changed,
            };
        }
    }

    private long Integrate(History history, int column, ReadOnlySpan<char> field)
    {
        ref (int Reached, int Most)? order = ref history.Orders[column];
        if (field.IsEmpty || (history.IsBroken && order is null && !field.Contains('&')))
        {
            order = null;
            return RinexRecord.Missing;
        }

        if (field is [>= '0' and <= (char)('0' + MaxOrder), '&', ..])
        {
            order = (0, field[0] - '0');
            field = field[2..];
        }
        else
        {
            (int reached, int most) = order
                ?? throw file.Damage($"observation {column + 1} is a difference, but its series has not begun; lines before it are lost");
            order = (Math.Min(reached + 1, most), most);
        }

        Span<long> differences = history.Differences.AsSpan(column * (MaxOrder + 1), order.Value.Reached + 1);
        bool isNumber = long.TryParse(field, NumberStyles.AllowLeadingSign, CultureInfo.InvariantCulture, out differences[^1]);
        for (int lower = differences.Length - 2; lower >= 0; lower--)
        {
            differences[lower] += differences[lower + 1];
        }

        return isNumber && differences[0] is > -MaxMagnitude and < MaxMagnitude
            ? differences[0]
            : throw file.Damage($"observation {column + 1} should be a whole number that fits RINEX, not {InputException.Quote(field)}");
    }

    private sealed class History(int columnCount)
    {
        public long Epoch { get; set; } = long.MinValue;

        /// <summary>The order of difference now being sent, and the highest; null while a series is broken.</summary>
        public (int Reached, int Most)?[] Orders { get; } = new (int, int)?[columnCount];

        public long[] Differences { get; } = new long[columnCount * (MaxOrder + 1)];

        public char[] Flags { get; } = new char[2 * columnCount];

        /// <summary>Damage has been reported, which explains any difference whose series has not begun.</summary>
        public bool IsBroken { get; set; }

        public void Forget()
        {
            Array.Clear(Orders);
            Array.Fill(Flags, ' ');
        }
    }
}
