using Receiver.Files;
using Receiver.Gnss;
using Receiver.Ground.Sisre;
using Receiver.Reporting.Tables;

namespace Receiver.Ground.Overbounds;

/// <summary>The samples of one satellite, one constellation or one column, and what an ISD needs to know about them.</summary>
internal sealed record SampleGroup(SampleSet Samples)
{
    /// <summary>The vehicle that last had the satellite's name.</summary>
    public string Vehicle { get; init; } = "";

    public SatelliteId? Satellite { get; init; }

    public long Epochs { get; set; }

    public GpsTime First { get; init; }

    public GpsTime Last { get; set; }
}

/// <summary>Streams error files, columns or plain lists of numbers into sample sets.</summary>
internal static class SampleReader
{
    /// <summary>Orbit and clock errors change over hours, and all users see nearly the same one.</summary>
    public const double IndependenceSeconds = 4 * 3600;

    /// <summary>Longer steps between a satellite's rows are gaps, and add no time.</summary>
    private const double MaxStepSeconds = 900;

    /// <param name="column">Null for an error file of "sisre", or for a file with one number on each line.</param>
    /// <param name="name">What to call the samples of a column or list.</param>
    /// <param name="pool">Whether the satellites of a constellation make one set.</param>
    public static List<SampleGroup> Read(IEnumerable<string> paths, string? column, string name, bool pool, Action<string>? warn = null)
    {
        Dictionary<(string Name, string Vehicle), SampleGroup> groups = [];
        Dictionary<SatelliteId, GpsTime> lastSeen = [];
        foreach (string path in paths)
        {
            var input = InputFile.Open(path);
            ReadOnlySpan<byte> head = input.Peek(512);
            bool holdsErrors = column is null
                && TextFile.GuessEncoding(head).GetString(head).Contains("radial_m", StringComparison.OrdinalIgnoreCase);
            using var file = new TextFile(input) { Warn = warn };
            if (holdsErrors)
            {
                AddErrors(file, groups, lastSeen, pool);
                continue;
            }

            SampleGroup group = groups.GetValueOrDefault((name, "")) ?? (groups[(name, "")] = new SampleGroup(new SampleSet(name)));
            foreach (double meters in Samples(file, column is null ? ListedNumbers(file) : ColumnNumbers(file, column.ToLowerInvariant())))
            {
                group.Samples.Add(meters);
            }
        }

        // A name passes to a new vehicle at times, and the old one's errors say nothing about it.
        return [.. groups.Values.GroupBy(group => group.Samples.Name)
            .Select(named => named.MaxBy(group => group.Last)!)
            .OrderBy(group => group.Samples.Name, StringComparer.Ordinal)];
    }

    private static void AddErrors(
        TextFile file, Dictionary<(string, string), SampleGroup> groups, Dictionary<SatelliteId, GpsTime> lastSeen, bool pool)
    {
        foreach (SignalError error in ErrorFile.Read(file).Where(error => !error.IsFault))
        {
            (string Name, string Vehicle) key = pool ? (error.Satellite.Name[..1], "") : (error.Satellite.Name, error.Vehicle);
            SampleGroup group = groups.GetValueOrDefault(key)
                ?? (groups[key] = new SampleGroup(
                    new SampleSet(key.Name))
                { Vehicle = key.Vehicle, Satellite = pool ? null : error.Satellite, First = error.Time });
            double step = error.Time - lastSeen.GetValueOrDefault(error.Satellite);
            group.Samples.IndependentCount = (group.Samples.IndependentCount ?? 1)
                + (step is > 0 and <= MaxStepSeconds ? step / IndependenceSeconds : 0);
            (lastSeen[error.Satellite], group.Last) = (error.Time, error.Time > group.Last ? error.Time : group.Last);
            group.Epochs++;
            foreach (double meters in error.UserErrorsMeters())
            {
                group.Samples.Add(meters);
            }
        }
    }

    /// <summary>Leaves out the missing values, which come as NaN, and a last value that is the total of the others.</summary>
    private static IEnumerable<double> Samples(TextFile file, IEnumerable<double> values)
    {
        const int FewestSummed = 10;
        (double sum, long count, long missing) = (0, 0, 0);
        (double Meters, long Line)? held = null;
        foreach (double meters in values)
        {
            if (double.IsNaN(meters))
            {
                missing++;
                continue;
            }

            if (held is var (before, _))
            {
                (sum, count) = (sum + before, count + 1);
                yield return before;
            }

            held = (meters, file.LineNumber);
        }

        if (held is var (total, line) && count >= FewestSummed && total != 0 && Math.Abs(total - sum) <= 1e-5 * Math.Abs(total))
        {
            file.Report(file.Damage("the last value is the sum of the others", line), "it is left out");
        }
        else if (held is var (last, _))
        {
            yield return last;
        }

        if (missing > 0)
        {
            file.Warn?.Invoke($"{file.Name}: {missing} values are marked as missing, and are left out");
        }
    }

    private static IEnumerable<double> ColumnNumbers(TextFile file, string column)
    {
        var table = CsvTable.Open(file, column);
        while (table.NextRow())
        {
            if (table[column].Length > 0)
            {
                yield return CsvTable.IsMissing(table[column]) ? double.NaN : table.Number(column, -SampleSet.MaxMeters, SampleSet.MaxMeters);
            }
        }
    }

    /// <summary>One line of text above the numbers is taken as their title.</summary>
    private static IEnumerable<double> ListedNumbers(TextFile file)
    {
        long lastFilled = 0;
        while (file.ReadLine()?.Trim().Trim('"') is { } line)
        {
            if (file.LineNumber - lastFilled > CsvTable.MaxBlankRows)
            {
                throw file.Error($"more than {CsvTable.MaxBlankRows} blank rows");
            }

            if (line.Length == 0 || line[0] == '#')
            {
                continue;
            }

            if (CsvTable.ParseNumber(line) is { } meters && Math.Abs(meters) <= SampleSet.MaxMeters)
            {
                yield return meters;
            }
            else if (CsvTable.IsMissing(line))
            {
                yield return double.NaN;
            }
            else if (lastFilled > 0 || !char.IsLetter(line[0]))
            {
                throw file.Error($"expected one number of at most {SampleSet.MaxMeters} m with a decimal point, not {InputException.Quote(line)}; for a table give --column");
            }

            lastFilled = file.LineNumber;
        }
    }
}
