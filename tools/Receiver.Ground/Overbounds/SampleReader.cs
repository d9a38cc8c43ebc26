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

    /// <summary>Stands for a name where the user has given none.</summary>
    public const string Unnamed = "samples";

    /// <summary>Longer steps between a satellite's rows are gaps, and add no time.</summary>
    private const double MaxStepSeconds = 900;

    private static readonly string[] SatelliteColumns = ["satellite", "sat", "sv", "svid", "prn", "satellite_id", "sat_id", "sv_id"];

    /// <param name="column">Null for an error file of "sisre", or for a file with one number on each line.</param>
    /// <param name="name">The satellite or constellation that is wanted, which samples without a name are taken to be of.</param>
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
                AddErrors(ErrorFile.Read(file).Where(error => IsWanted(error.Satellite, name)), groups, lastSeen, pool);
                continue;
            }

            IEnumerable<(string, double)> values = column is null
                ? ListedNumbers(file).Select(meters => (name, meters))
                : ColumnNumbers(file, column.ToLowerInvariant(), name, pool);
            foreach ((string owner, double meters) in Samples(file, values))
            {
                (groups.GetValueOrDefault((owner, "")) ?? (groups[(owner, "")] = new SampleGroup(new SampleSet(owner))))
                    .Samples.Add(meters);
            }
        }

        if (groups.Count == 0)
        {
            throw new InputException($"too few samples: there are none{(name == Unnamed ? "" : $" of {name}")}");
        }

        // A name passes to a new vehicle at times, and the old one's errors say nothing about it.
        return [.. groups.Values.GroupBy(group => group.Samples.Name)
            .Select(named => named.MaxBy(group => group.Last)!)
            .OrderBy(group => group.Samples.Name, StringComparer.Ordinal)];
    }

    private static bool IsWanted(SatelliteId satellite, string name) =>
        name == Unnamed || satellite.Name.StartsWith(name, StringComparison.Ordinal);

    private static void AddErrors(
        IEnumerable<SignalError> errors,
        Dictionary<(string, string), SampleGroup> groups,
        Dictionary<SatelliteId, GpsTime> lastSeen,
        bool pool)
    {
        foreach (SignalError error in errors.Where(error => !error.IsFault))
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
    private static IEnumerable<(string Owner, double Meters)> Samples(TextFile file, IEnumerable<(string, double)> values)
    {
        const int FewestSummed = 10;
        (double sum, long count, long missing) = (0, 0, 0);
        ((string Owner, double Meters) Sample, long Line)? held = null;
        foreach ((string owner, double meters) in values)
        {
            if (double.IsNaN(meters))
            {
                missing++;
                continue;
            }

            if (held is var (before, _))
            {
                (sum, count) = (sum + before.Meters, count + 1);
                yield return before;
            }

            held = ((owner, meters), file.LineNumber);
        }

        if (held is var ((_, total), line) && count >= FewestSummed && total != 0 && Math.Abs(total - sum) <= 1e-5 * Math.Abs(total))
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

    /// <summary>Where the table says whose each row is, no satellite gets another's errors.</summary>
    private static IEnumerable<(string Owner, double Meters)> ColumnNumbers(TextFile file, string column, string name, bool pool)
    {
        var table = CsvTable.Open(file, column);
        string? owners = Array.Find(SatelliteColumns, known => known != column && table.Has(known));
        while (table.NextRow())
        {
            SatelliteId? satellite = owners is null || table[column].Length == 0 ? null : SatelliteOf(table, owners, name);
            if (table[column].Length > 0 && (satellite is null || IsWanted(satellite.Value, name)))
            {
                yield return (
                    satellite is not { Name: var own } ? name : pool || name.Length == 1 ? own[..1] : own,
                    CsvTable.IsMissing(table[column]) ? double.NaN : table.Number(column, -SampleSet.MaxMeters, SampleSet.MaxMeters));
            }
        }
    }

    /// <summary>A bare number is of the constellation that is wanted.</summary>
    private static SatelliteId SatelliteOf(CsvTable table, string column, string name) =>
        !int.TryParse(table[column], out int number) ? table.Satellite(column)
        : name != Unnamed && SatelliteId.TryParse($"{name[0]}{number:00}", out SatelliteId satellite) ? satellite
        : throw table.Error($"{column} is {number}, which names no satellite; write it as G05, or give its constellation with --for");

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
