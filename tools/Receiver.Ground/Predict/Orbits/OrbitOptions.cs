using System.CommandLine;
using System.Globalization;
using Receiver.Files;
using Receiver.Gnss;
using Receiver.Monitor;
using Receiver.Running.Programs;

namespace Receiver.Ground.Predict;

/// <summary>The options that say which satellites a study has, and when it starts.</summary>
internal sealed class OrbitOptions
{
    /// <summary>As a start, the orbits' own time.</summary>
    private const string OwnTime = "orbits";

    private static readonly string[] TimeFormats = ["yyyy-MM-dd", "yyyy-MM-dd'T'HH:mmK", "yyyy-MM-dd'T'HH:mm:ssK", "yyyy-MM-dd HH:mmK",
        "yyyy-MM-dd HH:mm:ssK"];

    private readonly Option<string> _start = new("--start")
    {
        Description = "The start in UTC, 'now', or 'orbits' for their own time [the time of the first file].",
        HelpName = "YYYY-MM-DDTHH:MM",
    };
    private readonly Option<string[]> _almanacs = new("--almanac")
    {
        Description = "A YUMA or SEM almanac. May be repeated [the nominal constellations].",
        HelpName = "FILE",
    };
    private readonly Option<string[]> _logs = new("--log", "--nav")
    {
        Description = "Take the orbits from a UBX or RTCM log, or a RINEX navigation file.",
        HelpName = "FILE",
    };
    private readonly Option<string> _constellations = new("--constellations")
    {
        Description = "Which to use [G,E, or all in the files].",
        HelpName = "G,E,C,R",
    };
    private readonly Option<string[]> _without =
        new("--without", "--ban") { Description = "Satellites to take out.", HelpName = "G05,E11" };

    public Option Start => _start;

    public Option[] Files => [_almanacs, _logs];

    /// <summary>Those that a model's study may give too.</summary>
    public Option[] Choices => [_start, _constellations, _without];

    public IEnumerable<string> InputFiles(ParseResult parsed) => [.. parsed.GetValue(_almanacs) ?? [], .. parsed.GetValue(_logs) ?? []];

    /// <summary>Refuses what no orbits could make right.</summary>
    public void Check(ParseResult parsed)
    {
        _ = ConstellationsIn(parsed);
        _ = parsed.GetValue(_start) is { } text and not OwnTime ? ParseStart(text, default) : default;
        if (Words(parsed.GetValue(_without)).FirstOrDefault(name => !SatelliteId.TryParse(name, out _)) is { } stray)
        {
            throw new UsageException($"{InputException.Quote(stray)} is not a satellite such as G05");
        }
    }

    /// <summary>A model's choice of satellites is of the built-in orbits, so files replace it.</summary>
    /// <returns>The day is the one whose vehicles the measured bounds take.</returns>
    public (PlannedOrbit[] Orbits, GpsTime Start, DateOnly Day) Read(Asked asked, Action<string> warn)
    {
        ParseResult parsed = asked.CommandLine;
        GpsTime now = GpsTime.FromUtc(TimeProvider.System.GetUtcNow().UtcDateTime);
        string? text = asked.For(_start).GetValue(_start);
        bool nominal = !InputFiles(parsed).Any();

        // The nominal constellations have no date of their own, but the measured bounds need one.
        DateOnly known = MeasuredVehicles.GpsAssignmentsAsOf;
        GpsTime? start = text is not (null or OwnTime) ? ParseStart(text, now)
            : nominal && text is null ? GpsTime.FromUtc(known.ToDateTime(TimeOnly.MinValue)) : null;
        var source = new OrbitSource(start, now, warn);
        Array.ForEach(parsed.GetValue(_logs) ?? [], source.AddLog);
        Array.ForEach(parsed.GetValue(_almanacs) ?? [], source.AddAlmanac);
        source.AddNominal(!nominal ? [] : ConstellationsIn(asked.For(_constellations)) ?? [Constellation.Gps, Constellation.Galileo]);
        SatelliteId[] absent =
            [.. Words(nominal ? asked.OfModel(_without)?.GetValue(_without) : null).Select(name => SatelliteId.Parse(name))];
        return (
            Select(parsed, source.Orbits, absent), source.Start,
            nominal && start is null ? known : DateOnly.FromDateTime(source.Start.ToDateTime()));
    }

    private static IEnumerable<string> Words(params string[]? lists) =>
        (lists ?? []).SelectMany(list => list.Split([',', ' '], StringSplitOptions.RemoveEmptyEntries));

    private static GpsTime ParseStart(string text, GpsTime now) =>
        text == "now" ? new GpsTime(now.Week, Math.Floor(now.SecondsOfWeek))
        : DateTime.TryParseExact(
            text, TimeFormats, CultureInfo.InvariantCulture, DateTimeStyles.AssumeUniversal | DateTimeStyles.AdjustToUniversal,
                out DateTime utc)
            && utc.Year is > 1980 and <= 2200 ? GpsTime.FromUtc(utc)
        : throw new UsageException(
            $"--start {InputException.Quote(text)} must be 'now', or a time such as 2026-05-01T14:30 from 1981 to 2200");

    private HashSet<Constellation>? ConstellationsIn(ParseResult parsed) => parsed.GetValue(_constellations) is not { } letters ? null :
    [
        .. Constellations.ToLetters(letters).Select(letter => Constellations.TryParse(letter, out Constellation one)
            ? one
            : throw new UsageException(
                $"--constellations {InputException.Quote(letters)} must be letters out of G, E, C and R, or names such as gps,galileo")),
    ];

    private PlannedOrbit[] Select(ParseResult parsed, IReadOnlyList<PlannedOrbit> orbits, SatelliteId[] absent)
    {
        HashSet<SatelliteId> without =
        [
            .. absent,
            .. Words(parsed.GetValue(_without))
                .Select(name => SatelliteId.TryParse(name, out SatelliteId satellite) && orbits.Any(orbit => orbit.Satellite == satellite)
                ? satellite
                : throw new UsageException(
                    $"--without {InputException.Quote(name)} is not one of the satellites: "
                    + string.Join(' ', orbits.Select(orbit => orbit.Satellite)))),
        ];
        HashSet<Constellation>? wanted = ConstellationsIn(parsed);
        PlannedOrbit[] selected =
            [.. orbits.Where(orbit => !without.Contains(orbit.Satellite) && wanted?.Contains(orbit.Satellite.Constellation) != false)];
        return selected.Length > 0 ? selected : throw new UsageException("no satellite is left; check --constellations and --without");
    }
}
