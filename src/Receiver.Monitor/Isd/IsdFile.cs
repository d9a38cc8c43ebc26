using System.Text;
using Receiver.Files;
using Receiver.Gnss;
using Receiver.Integrity;

namespace Receiver.Monitor;

/// <summary>The TOML form of integrity support data, described in docs/isd-file.md.</summary>
internal static class IsdFile
{
    public const int Version = 1;

    /// <summary>About half a year of one satellite.</summary>
    public const double MaxCredibleReach = 1e-3;

    /// <summary>Opens the comment that says how much data a file was made from. The number follows.</summary>
    public const string ReachPhrase = "The samples vouch for tail probabilities down to about ";

    private const double MinSigmaMeters = 0.001;
    private const double MaxMeters = 10_000;
    private const double MaxProbability = 0.1;
    private const double MinHours = 0.001;
    private const double MaxHours = 10_000;

    private static readonly string[] PgoKeys = ["sigma1_m", "sigma2_m", "p1", "x_rp_m"];

    private static readonly Field[] SatelliteFields =
    [
        new("sigma_ura_m", MinSigmaMeters, MaxMeters, v => v.SigmaUraMeters, (v, x) => v with { SigmaUraMeters = x }),
        new("sigma_ure_m", MinSigmaMeters, MaxMeters, v => v.SigmaUreMeters, (v, x) => v with { SigmaUreMeters = x }),
        new("b_nom_m", 0, MaxMeters, v => v.NominalBiasMeters, (v, x) => v with { NominalBiasMeters = x }),
        new("p_sat", 0, MaxProbability, v => v.SatelliteFaultProbability, (v, x) => v with { SatelliteFaultProbability = x }),
        new("mfd_sat_h", MinHours, MaxHours, v => v.SatelliteFaultHours, (v, x) => v with { SatelliteFaultHours = x }),
    ];

    private static readonly Field[] ConstellationFields =
    [
        .. SatelliteFields,
        new("p_const", 0, MaxProbability, v => v.ConstellationFaultProbability, (v, x) => v with { ConstellationFaultProbability = x }),
        new("mfd_const_h", MinHours, MaxHours, v => v.ConstellationFaultHours, (v, x) => v with { ConstellationFaultHours = x }),
    ];

    /// <exception cref="InputException">The file cannot be read, or holds an unknown key or an impossible value.</exception>
    public static IntegritySupportData Read(string path)
    {
        (string text, SourceFile source) = SourceFile.Read(path, TomlFile.MaxBytes);
        return Read(text, path, source);
    }

    public static IntegritySupportData Read(TextFile file) => Read(file.ReadToEnd(), file.Name, source: null);

    /// <summary>Writes the file whole or not at all, and only if it would load again.</summary>
    /// <param name="comment">Lines for the top of the file, such as where the data came from.</param>
    public static void Write(string path, IntegritySupportData data, string comment = "")
    {
        string text = Format(data, comment);
        using TextFile check = TextFile.FromBytes(Encoding.UTF8.GetBytes(text), $"the data for {path}");
        Read(check);
        AtomicFile.Write(path, text);
    }

    public static string Format(IntegritySupportData data, string comment = "")
    {
        var lines = new List<string>();
        lines.AddRange(
            comment.Split('\n', StringSplitOptions.RemoveEmptyEntries).Select(line => $"# {string.Concat(line.Where(c => !char.IsControl(c)))}"));
        lines.Add($"version = {Version}");
        lines.Add($"base = \"{data.Base.ToString().ToLowerInvariant()}\"");
        foreach ((char letter, IsdValues values) in data.Constellations.OrderBy(pair => pair.Key))
        {
            AddTable(lines, $"constellation.{letter}", values, ConstellationFields);
        }

        foreach ((string id, IsdValues values) in data.Satellites.OrderBy(pair => pair.Key, StringComparer.Ordinal))
        {
            AddTable(lines, $"satellite.{id}", values, SatelliteFields);
        }

        lines.AddRange(data.Vehicles?.Lines() ?? []);
        return string.Join('\n', lines) + '\n';
    }

    /// <summary>The comment at the top of a file, for writing it again.</summary>
    public static string HeadingOf(string path) =>
        string.Join('\n', File.ReadLines(path).TakeWhile(line => line.StartsWith('#')).Select(line => line[1..].Trim()));

    private static void AddTable(List<string> lines, string name, IsdValues values, Field[] fields)
    {
        lines.Add($"\n[{name}]");
        lines.AddRange(
            fields.Where(field => field.Get(values) is not null).Select(field => FormattableString.Invariant($"{field.Key} = {field.Get(values)}")));
        if (values.Pgo is { } pgo)
        {
            lines.Add(FormattableString.Invariant(
                $"pgo = {{ sigma1_m = {pgo.CoreSigmaMeters}, sigma2_m = {pgo.TailSigmaMeters}, p1 = {pgo.CoreWeight}, x_rp_m = {pgo.TransitionMeters} }}"));
        }
    }

    /// <summary>A file that was added to is as weak as its weakest fit.</summary>
    private static double? ReachIn(string text) => text.Split(ReachPhrase).Skip(1)
        .Max(rest => double.TryParse(rest.Split(' ', ',', '\n')[0].TrimEnd('.'), out double reach) ? reach : (double?)null);

    private static IntegritySupportData Read(string text, string name, SourceFile? source)
    {
        List<TomlEntry> entries = TomlFile.Read(text, name);
        TomlFile.RequireVersion(entries, name, "an ISD file", Version);
        return Read(entries, ReachIn(text), source);
    }

    /// <summary>The tables alone, which a model file may hold too.</summary>
    public static IntegritySupportData Read(List<TomlEntry> entries, double? reach = null, SourceFile? source = null)
    {
        if (entries.Find(entry => !IsKnownAtTop(entry)) is { } unknown)
        {
            throw unknown.Unknown(["version", "base", "[constellation.G]", "[satellite.G05]", $"[{VehicleNames.Table}]"]);
        }

        var data = new IntegritySupportData(
            entries.Find(entry => entry.Name == "base") is { } basis ? ReadBase(basis) : IsdBase.Standard,
            Tables(entries, "constellation", ConstellationOf).ToDictionary(table => table.Key, table => ReadValues(table, ConstellationFields)),
            Tables(entries, "satellite", SatelliteOf).ToDictionary(table => table.Key, table => ReadValues(table, SatelliteFields)))
        {
            SampleReach = reach,
            Source = source,
            Vehicles = VehicleNames.Read(entries),
        };
        return data is { Vehicles: not null, Base: not IsdBase.Measured }
            ? throw new InputException($"{entries[0].File}: [{VehicleNames.Table}] counts only with base = \"measured\"")
            : data;
    }

    private static bool IsKnownAtTop(TomlEntry entry) => entry.Key switch
    {
        ["version" or "base"] => true,
        [VehicleNames.Table, ..] => entry.IsHeading || entry.Key.Count > 1,
        ["constellation" or "satellite", ..] => entry.IsHeading || entry.Key.Count > 2,
        _ => false,
    };

    private static IsdBase ReadBase(TomlEntry entry) =>
        IntegritySupportData.Named(entry.AsText())?.Base ?? throw entry.Error("must be \"standard\", \"measured\" or \"nominal\"");

    private static IEnumerable<IGrouping<T, TomlEntry>> Tables<T>(List<TomlEntry> entries, string kind, Func<TomlEntry, T> owner) =>
        entries.Where(entry => entry.Key.Count > 1 && entry.Key[0] == kind).GroupBy(owner);

    private static char ConstellationOf(TomlEntry entry) =>
        entry.Key[1].ToUpperInvariant() is [char letter] && Constellations.Letters.Contains(letter)
            ? letter
            : throw entry.Error("names no constellation; use G, E, C or R");

    private static string SatelliteOf(TomlEntry entry) =>
        SatelliteId.TryParse(entry.Key[1], out SatelliteId satellite) && satellite.Name.Equals(entry.Key[1], StringComparison.OrdinalIgnoreCase)
            ? satellite.Name
            : throw entry.Error("names no satellite; use a letter (G, E, C or R) and two digits, such as G05");

    private static IsdValues ReadValues(IEnumerable<TomlEntry> table, Field[] fields)
    {
        var values = new IsdValues();
        var pgo = new List<TomlEntry>();
        foreach (TomlEntry entry in table.Where(entry => entry.Key.Count > 2))
        {
            if (entry.Key[2] == "pgo")
            {
                pgo.Add(entry);
                continue;
            }

            Field field = Array.Find(fields, field => entry.Key.Count == 3 && field.Key == entry.Key[2])
                ?? throw entry.Unknown([.. fields.Select(field => field.Key), "pgo"]);
            values = field.Set(values, entry.AsNumber(field.Least, field.Most));
        }

        if (values.SigmaUreMeters > values.SigmaUraMeters)
        {
            throw table.First(entry => entry.Key[^1] == "sigma_ure_m").Error("is above sigma_ura_m, which must bound it");
        }

        return pgo.Count == 0 ? values : values with { Pgo = ReadPgo(pgo) };
    }

    private static PgoParameters ReadPgo(List<TomlEntry> entries)
    {
        if (entries.Find(entry => entry.Key.Count == 3 ? !entry.IsHeading : entry.Key.Count > 4 || !PgoKeys.Contains(entry.Key[3])) is { } unknown)
        {
            throw unknown.Key.Count == 3 ? unknown.Error($"must be a table of {string.Join(", ", PgoKeys)}") : unknown.Unknown(PgoKeys);
        }

        TomlEntry table = entries[0] with { Key = [.. entries[0].Key.Take(3)] };
        double[] numbers = Array.ConvertAll(
            PgoKeys, key => (entries.Find(entry => entry.Key[^1] == key) ?? throw table.Error($"lacks {key}")).AsNumber());
        var pgo = new PgoParameters(numbers[0], numbers[1], numbers[2], numbers[3]);
        return pgo.Problem() is { } problem ? throw table.Error($"is impossible: {problem}") : pgo;
    }

    private sealed record Field(string Key, double Least, double Most, Func<IsdValues, double?> Get, Func<IsdValues, double, IsdValues> Set);
}
