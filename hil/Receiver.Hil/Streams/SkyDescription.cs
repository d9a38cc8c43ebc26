using System.Globalization;
using Receiver.Files;
using Receiver.Gnss;
using Receiver.Protocols.Fixes;
using Receiver.Running.Programs;
using Receiver.Simulation;

namespace Receiver.Hil.Streams;

/// <summary>A simulation as the user describes it, in the options of "simulate" or the [simulate] table of a scenario.</summary>
internal sealed class SkyDescription
{
    public const string NoBase = "none";

    private const double MaxSeconds = 366 * GpsTime.SecondsPerDay;
    private const double MaxHeightMeters = 100e3;
    private const double MaxSpeed = 1000;
    private const long MaxWaypointBytes = 64 << 20;

    private readonly IReadOnlyDictionary<string, string> _values;

    /// <exception cref="UsageException">A value is wrong.</exception>
    public SkyDescription(IReadOnlyDictionary<string, string> values, string folder = "")
    {
        _values = values;
        double intervalSeconds = IntervalOf("rate");
        EpochCount = (long)Math.Ceiling(Math.Round(Number("seconds", 0.001, MaxSeconds) / intervalSeconds, 6));
        Settings = new SimulationSettings
        {
            Seed = (int)Number("seed", 0, int.MaxValue),
            Start = Start(),
            IntervalSeconds = intervalSeconds,
            Track = TrackOf(folder),
            Constellations = Letters(),
            CrowdedSky = Choice("sky", ["normal", "crowded"]) == 1,
            Format = FormatOf("format"),
            Signals = (SignalPlan)Choice("signals", ["l1l2", "l1l5", "l1", "l1l2-b2i"]),
            Fix = Choice("fix", ["none", "single", "differential", "float", "fixed"]) is > 0 and var kind ? (FixKind)kind : null,
            FixMessages = Choice("fix-messages", ["pvt", "hpposllh", "hpposecef", "nmea", "all"]) switch
            {
                0 => FixOutput.Pvt,
                1 => FixOutput.PreciseLlh | FixOutput.Status,
                2 => FixOutput.PreciseEcef | FixOutput.Status,
                3 => FixOutput.Nmea,
                _ => FixOutput.All,
            },
            NoiseScale = Number("noise", 0, 100),
            CarrierMultipathMeters = Number("carrier-multipath", 0, 50) / 1000,
            StrengthOffsetDb = Number("strength", -30, 10),
            WideErrors = Choice("errors", ["ordinary", "ground", "airborne"]) is > 0 and var wide
                ? ErrorTable.Of(isAirborne: wide == 2)
                : null,
        };
        Vector3D origin = Settings.Track.PositionAt(0);
        Settings = Settings with { IonosphereGradient = (origin, LocalFrame.At(origin).East * (Number("gradient", -2000, 2000) * 1e-6)) };
        if (!Text("baseline").Equals(NoBase, StringComparison.OrdinalIgnoreCase))
        {
            Settings = Settings with { Site = Site.Rover };
            BaseSettings = Settings.BaseAt(Number("baseline", 0, 1e6)) with
            {
                IntervalSeconds = IntervalOf("base-rate"),
                Format = FormatOf("base-format"),
                WideErrors = Settings.WideErrors is null ? null : ErrorTable.Of(isAirborne: false, Number("baseline", 0, 1e6)),
            };
        }
    }

    public static (string Key, string Default, string Help)[] Keys { get; } =
    [
        ("seconds", "600", "The length of the log."),
        ("rate", "1", "Epochs a second."),
        ("start", "2025-06-02T12:00:00", "The first epoch, in GPS time."),
        ("place", "47,8,500", "Latitude and longitude in degrees, and height above the ellipsoid in metres."),
        ("track", "fixed", "fixed; line:heading=DEG,speed=M_S,climb=M_S; circle:radius=M,speed=M_S; or waypoints:file=CSV."),
        ("format", "ubx", "ubx, msm4, msm5, msm6 or msm7."),
        ("constellations", "G,E,C,R", "Letters out of G, E, C and R."),
        ("signals", "l1l2", "l1l2 (L2C, E5b, B3I, G2), l1l5 (L5, E5a, B2a), l1, or l1l2-b2i (B2I for B3I)."),
        ("sky", "normal", "normal, or crowded to fill every satellite number."),
        ("noise", "1", "Scales the noise and the satellites' range errors; 0 gives exact ranges."),
        ("carrier-multipath", "0", "The sigma of a carrier's multipath at the zenith, in mm. Under an open sky it is 1 to 3."),
        ("strength", "0", "Decibels to add to every signal's C/N0. The code's noise follows."),
        ("errors", "ordinary", "ordinary; or ground or airborne, for errors as wide as the default bounds claim there."),
        ("fix", "none", "The receiver's own fix: none to send none, single, differential, float or fixed."),
        ("fix-messages", "pvt", "It is sent as pvt, hpposllh, hpposecef, nmea or all."),
        ("gradient", "0", "How the ionosphere's vertical delay grows to the east, in mm a km."),
        ("baseline", NoBase, "How many metres west of the start a base station stands."),
        ("base-rate", "1", "Its epochs a second."),
        ("base-format", "msm7", "Its format. It also sends RTCM 1005."),
        ("seed", "1", "Another seed gives other noise, orbits and clocks."),
    ];

    public SimulationSettings Settings { get; }

    public long EpochCount { get; }

    public double Seconds => EpochCount * Settings.IntervalSeconds;

    /// <summary>Null without a base.</summary>
    public SimulationSettings? BaseSettings { get; }

    public IEnumerable<Burst> Bursts() => Bursts(Settings, EpochCount);

    public IEnumerable<Burst> BaseBursts() =>
        BaseSettings is null ? [] : Bursts(BaseSettings, (long)Math.Ceiling(Math.Round(Seconds / BaseSettings.IntervalSeconds, 6)));

    private static IEnumerable<Burst> Bursts(SimulationSettings settings, long epochs)
    {
        var receiver = new SimulatedReceiver(settings);
        while (receiver.EpochCount < epochs)
        {
            byte[] bytes = receiver.NextEpoch().ToArray();
            yield return new Burst(Math.Round(receiver.Epoch.Time - settings.Start, 6), receiver.Epoch.Time, bytes);
        }
    }

    private static double[]? Numbers(string text)
    {
        double[] numbers = [.. text.Split([',', ';', '\t'], StringSplitOptions.TrimEntries)
            .Select(part => double.TryParse(part.Trim('"'), NumberStyles.Float, CultureInfo.InvariantCulture, out double number)
                ? number
                : double.NaN)];
        return numbers.All(double.IsFinite) ? numbers : null;
    }

    private static Geodetic? PlaceOf(double[]? numbers) =>
        numbers is [>= -90 and <= 90 and var latitude, >= -360 and <= 360 and var longitude, >= -1000 and <= MaxHeightMeters and var height]
            ? Geodetic.FromDegrees(latitude, longitude, height)
            : null;

    private static List<(double Seconds, Geodetic Place)> ReadWaypoints(string path)
    {
        using var file = TextFile.Open(path, MaxWaypointBytes);
        List<(double Seconds, Geodetic Place)> waypoints = [];
        while (file.ReadLine()?.Trim() is { } line)
        {
            bool isHeading = waypoints.Count == 0 && line.Count(char.IsLetter) > line.Count(char.IsDigit);
            if (!isHeading && line.Trim(',', ';').Length > 0)
            {
                waypoints.Add(Numbers(line) is [var seconds, .. var rest] && PlaceOf(rest) is { } place
                    && (waypoints.Count == 0 || seconds > waypoints[^1].Seconds)
                    ? (seconds, place)
                    : throw file.Error($"expected rising seconds, then latitude, longitude and height, not {InputException.Quote(line)}"));
            }
        }

        return waypoints.Count > 0 ? waypoints : throw new InputException($"{path} holds no waypoint");
    }

    private string Text(string key) => _values.GetValueOrDefault(key, Keys.Single(entry => entry.Key == key).Default).Trim();

    private UsageException Wrong(string key, string wanted) => new($"{key} must be {wanted}, not {InputException.Quote(Text(key))}");

    private double Number(string key, double least, double most) =>
        Numbers(Text(key)) is [var number] && number >= least && number <= most
            ? number
            : throw Wrong(key, $"a number from {least} to {most}");

    private int Choice(string key, string[] names) =>
        Array.IndexOf(names, Text(key).ToLowerInvariant()) is >= 0 and var index
            ? index
            : throw Wrong(key, $"one of {string.Join(", ", names)}");

    private double IntervalOf(string rateKey) => Math.Round(1000 / Number(rateKey, 0.001, 50)) / 1000;

    private StreamFormat FormatOf(string key) => (StreamFormat)Choice(key, ["ubx", "msm4", "msm5", "msm6", "msm7"]);

    private string Letters() =>
        Gnss.Constellations.ToLetters(Text("constellations")) is { Length: > 0 } letters
            && letters.All(Constellations.Letters.Contains)
            ? letters
            : throw Wrong("constellations", "letters out of G, E, C and R");

    private GpsTime Start() =>
        DateTime.TryParseExact(Text("start").Replace(' ', 'T'), ["yyyy-MM-dd'T'HH:mm:ss.FFF", "yyyy-MM-dd'T'HH:mm", "yyyy-MM-dd"],
            CultureInfo.InvariantCulture, DateTimeStyles.None, out DateTime start)
            && start.Year is >= 2012 and <= 2075
            ? GpsTime.FromDateTime(start)
            : throw Wrong("start", "a time such as 2025-06-02T12:00:00, from 2012 to 2075");

    private Track TrackOf(string folder)
    {
        Geodetic place = PlaceOf(Numbers(Text("place"))) ?? throw Wrong("place", "latitude, longitude and height, such as 47,8,500");
        var spec = new NamedValues(Text("track"));
        Track track = spec.Kind switch
        {
            "fixed" => Track.Fixed(place),
            "line" => Track.Straight(place, spec.Number("heading", -360, 360, 0), spec.Number("speed", 0, MaxSpeed),
                spec.Number("climb", -MaxSpeed, MaxSpeed, 0)),
            "circle" => Track.Circle(place, spec.Number("radius", 1, 1e5), spec.Number("speed", 0, MaxSpeed)),
            "waypoints" => Track.Through(ReadWaypoints(Path.Combine(folder, spec.Text("file")))),
            _ => throw Wrong("track", "fixed, line, circle or waypoints"),
        };
        spec.RefuseOthers();
        return track;
    }
}
