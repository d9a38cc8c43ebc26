using System.Globalization;
using Receiver.Files;
using Receiver.Gnss;
using Receiver.Protocols.Text;

namespace Receiver.Ground.Predict;

/// <summary>The satellites of a YUMA or SEM almanac. Weeks are as the file gives them, often modulo 1024.</summary>
internal sealed class Almanac
{
    public const int MaxBytes = 1 << 20;

    /// <summary>The fields of a satellite, in the order of a YUMA record: how its label starts, and what it can be.</summary>
    private static readonly (string Label, double Least, double Most)[] Fields =
    [
        ("id", 1, 255), ("health", 0, 255), ("eccentricity", 0, 0.3), ("time of applicability", 0, GpsTime.SecondsPerWeek),
        ("orbital inclination", -0.2, Math.PI), ("rate of right ascen", -1e-6, 1e-6), ("sqrt(a)", 4000, 7000), ("right ascen", -100, 100),
        ("argument of perigee", -100, 100), ("mean anom", -100, 100), ("af0", -1, 1), ("af1", -1, 1), ("week", 0, 9999),
    ];

    /// <summary>Neither format names the constellation, but the orbit's size does. Study files number them apart, by these offsets.</summary>
    private static readonly (double RootAxis, Constellation Constellation, int IdOffset)[] Shells =
    [
        (5050.5, Constellation.Glonass, 37), (5153.6, Constellation.Gps, 0), (5282.6, Constellation.BeiDou, 173),
        (5440.6, Constellation.Galileo, 74), (6493.4, Constellation.BeiDou, 173),
    ];

    private readonly TextFile _file;

    private Almanac(TextFile file) => _file = file;

    public List<PlannedOrbit> Healthy { get; } = [];

    public List<SatelliteId> Unhealthy { get; } = [];

    public static Almanac Read(string path)
    {
        using TextFile file = TextFile.Open(path, MaxBytes);
        return Read(file);
    }

    /// <exception cref="InputException">The message names the line.</exception>
    public static Almanac Read(TextFile file)
    {
        var almanac = new Almanac(file);
        string first = almanac.NextLine() ?? throw new InputException($"{file.Name} holds no almanac");
        if (char.IsAsciiDigit(first[0]))
        {
            almanac.ReadSem(first);
        }
        else
        {
            almanac.ReadYuma(first);
        }

        return almanac;
    }

    private static string[] Words(string line) => line.Split((char[]?)null, StringSplitOptions.RemoveEmptyEntries);

    private string? NextLine()
    {
        while (_file.ReadLine()?.Trim() is { } line)
        {
            if (line is not ("" or ['*' or '#', ..]))
            {
                return line;
            }
        }

        return null;
    }

    private void ReadYuma(string? line)
    {
        for (; line is not null; line = NextLine())
        {
            double[] values = new double[Fields.Length];
            for (int field = 0; field < Fields.Length; field++)
            {
                string label = Fields[field].Label;
                line = field == 0 ? line : NextLine() ?? throw _file.Error($"the file ends inside a satellite's record, before '{label}'");
                values[field] = line.Split(':') is [string name, string text]
                    && string.Join(' ', Words(name)).StartsWith(label, StringComparison.OrdinalIgnoreCase)
                    ? Checked(field, Number(text))
                    : throw _file.Error($"a YUMA almanac has '{label}: ...' here, not {InputException.Quote(line)}");
            }

            Add(values);
        }
    }

    private void ReadSem(string firstLine)
    {
        const double BaseInclinationSemicircles = 0.3;
        double count = Number(Words(firstLine)[0]);
        double[] time = SemLine(2, "the week and the time of applicability");
        (double week, double seconds) = (Checked(12, time[0]), Checked(3, time[1]));
        for (int i = 0; i < count; i++)
        {
            double id = Checked(0, SemLine(1, $"satellite {i + 1} of {count}")[0]);
            _ = (SemLine(1, "the vehicle number"), SemLine(1, "the accuracy index"));
            double[] shape = SemLine(3, "eccentricity, inclination and node rate");
            shape = [Checked(2, shape[0]), Checked(4, Math.PI * (BaseInclinationSemicircles + shape[1])), Checked(5, Math.PI * shape[2])];
            double[] size = SemLine(3, "the root of the axis, the node and the perigee");
            size = [Checked(6, size[0]), Checked(7, Math.PI * size[1]), Checked(8, Math.PI * size[2])];
            double anomaly = Checked(9, Math.PI * SemLine(3, "the mean anomaly and the clock")[0]);
            double health = Checked(1, SemLine(1, "the health")[0]);
            _ = SemLine(1, "the configuration");
            Add([id, health, shape[0], seconds, shape[1], shape[2], .. size, anomaly, 0, 0, week]);
        }

        if (NextLine() is not null || !(count >= 1))
        {
            throw _file.Error($"the first line announces {count} satellites, which is not what the file holds");
        }
    }

    private double[] SemLine(int count, string what)
    {
        string line = NextLine() ?? throw _file.Error($"the file ends before {what}");
        return Words(line) is var words && words.Length == count
            ? Array.ConvertAll(words, Number)
            : throw _file.Error($"a SEM almanac has {what} here, not {InputException.Quote(line)}");
    }

    private double Number(string text) =>
        double.TryParse(text.Replace('D', 'E').Replace('d', 'E'), NumberStyles.Float, CultureInfo.InvariantCulture, out double number)
            && double.IsFinite(number)
            ? number
            : throw _file.Error($"{InputException.Quote(text.Trim())} is not a number");

    private double Checked(int field, double value) =>
        value >= Fields[field].Least && value <= Fields[field].Most && (Fields[field].Label is not ("id" or "week") || double.IsInteger(value))
            ? value
            : throw _file.Error($"{Fields[field].Label} cannot be {value}; it must be from {Fields[field].Least} to {Fields[field].Most}");

    private void Add(double[] values)
    {
        // Two Galileo satellites were left in eccentric orbits of BeiDou's size.
        const double StrandedEccentricity = 0.12;
        (_, Constellation constellation, int offset) = values[2] > StrandedEccentricity
            ? Array.Find(Shells, shell => shell.Constellation == Constellation.Galileo)
            : Shells.MinBy(shell => Math.Abs(shell.RootAxis - values[6]));
        int id = (int)values[0];
        if (!SatelliteId.TryCreate(constellation, id, out SatelliteId satellite) && !SatelliteId.TryCreate(constellation, id - offset, out satellite))
        {
            throw _file.Error($"the record that ends here has an orbit of {constellation.Name()}, which has no satellite {id}");
        }

        if (Unhealthy.Contains(satellite) || Healthy.Exists(orbit => orbit.Satellite == satellite))
        {
            throw _file.Error($"the record that ends here is the second for {satellite}");
        }

        if (values[1] != 0)
        {
            Unhealthy.Add(satellite);
            return;
        }

        Healthy.Add(new PlannedOrbit(
            satellite, new GpsTime((int)values[12], values[3]), values[6], values[2], values[4], values[7], values[5], values[8], values[9]));
    }
}
