using Receiver.Files;
using Receiver.Gnss;
using static Receiver.Protocols.Rinex.RinexFile;

namespace Receiver.Ground.Products;

/// <summary>The precise satellite clocks of one instant, in seconds.</summary>
internal sealed record ClockEpoch(GpsTime Time, IReadOnlyDictionary<SatelliteId, double> Clocks);

/// <summary>Streams the satellite records of a RINEX clock file.</summary>
internal static class ClockFile
{
    /// <summary>A day of 5 s clocks for every satellite and station.</summary>
    private const long MaxBytes = 1L << 30;

    /// <exception cref="InputException">The file is malformed, out of order or cut short.</exception>
    public static IEnumerable<ClockEpoch> Read(string path)
    {
        using var file = TextFile.Open(path, MaxBytes);
        ReadHeader(file);
        Dictionary<SatelliteId, double> clocks = [];
        GpsTime current = default;
        while (NextRecord(file) is var (satellite, time, seconds))
        {
            if (time != current && clocks.Count > 0)
            {
                yield return time > current ? new ClockEpoch(current, clocks) : throw file.Error("the records are not in order of time");
                clocks = [];
            }

            (current, clocks[satellite]) = (time, seconds);
        }

        yield return clocks.Count > 0 ? new ClockEpoch(current, clocks) : throw new InputException($"{path} holds no satellite clock");
    }

    /// <summary>From version 3.04 the labels stand five columns further right, so they are searched for.</summary>
    private static void ReadHeader(TextFile file)
    {
        if (!TryReadFilledLine(file, out ReadOnlySpan<char> line) || !Has(line, "RINEX VERSION")
            || Columns(line, 20, 2).Trim() is not ['C' or 'c', ..])
        {
            throw new InputException($"{file.Name} is not a RINEX clock file");
        }

        while (!Has(line, "END OF HEADER"))
        {
            if (!TryReadFilledLine(file, out line))
            {
                throw file.Error("the file ends inside its header, so it is cut short");
            }

            if (Has(line, "TIME SYSTEM ID") && !Has(line, "GPS"))
            {
                throw file.Error("the clocks are not in GPS time");
            }
        }
    }

    private static bool Has(ReadOnlySpan<char> line, string label) => line.Contains(label, StringComparison.OrdinalIgnoreCase);

    private static (SatelliteId Satellite, GpsTime Time, double Seconds)? NextRecord(TextFile file)
    {
        const int BiasWord = 9;
        Span<Range> words = stackalloc Range[BiasWord + 2];
        while (TryReadFilledLine(file, out ReadOnlySpan<char> line))
        {
            if (!line.StartsWith("AS ", StringComparison.OrdinalIgnoreCase))
            {
                continue;
            }

            // A number without its two-digit exponent was cut, and would be wrong by orders of magnitude.
            if (line.Split(words, ' ', StringSplitOptions.RemoveEmptyEntries) <= BiasWord
                || line[words[BiasWord]] is not [.., 'E' or 'e' or 'D' or 'd', '+' or '-', _, _])
            {
                throw file.Error("the clock record is incomplete, so the file is cut short or damaged");
            }

            if (SatelliteId.TryParse(line[words[1]], out SatelliteId satellite))
            {
                return (satellite, Calendar(file, line[words[2].Start..words[7].End]), Number(file, line[words[BiasWord]], "the clock"));
            }
        }

        return null;
    }
}
