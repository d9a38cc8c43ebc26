using Receiver.Files;
using Receiver.Gnss;
using Receiver.Protocols;
using Receiver.Protocols.Rinex;

namespace Receiver.Ground.Predict;

/// <summary>Gathers the orbits of a study from almanacs and logs, and brings them to its time.</summary>
/// <param name="start">The start that the user asked for, if any.</param>
internal sealed class OrbitSource(GpsTime? start, GpsTime now, Action<string> warn)
{
    private const int WeekRollover = 1024;

    /// <summary>Beyond this, manoeuvres and drift have made an orbit useless as a forecast.</summary>
    private const int MaxAgeWeeks = 8;

    /// <summary>A constellation with fewer is plainly only the part of it that a receiver saw.</summary>
    private const int FewestOfWholeConstellation = 20;

    private readonly List<PlannedOrbit> _orbits = [];

    /// <summary>The user's start, or else the time of the first file, or of the nominal constellations.</summary>
    public GpsTime Start => start ?? NominalConstellations.Reference;

    public IReadOnlyList<PlannedOrbit> Orbits => _orbits;

    public void AddNominal(IEnumerable<Constellation> constellations) =>
        _orbits.AddRange(constellations.SelectMany(NominalConstellations.Of).Select(InStartWeek));

    public void AddAlmanac(string path)
    {
        Almanac almanac = Almanac.Read(path);
        if (almanac.Unhealthy.Count > 0)
        {
            warn($"{path}: left out as unhealthy: {string.Join(' ', almanac.Unhealthy)}");
        }

        Add(path, almanac.Healthy.ConvertAll(
            orbit => orbit.Reference.Week < WeekRollover ? orbit with { Reference = Unroll(orbit.Reference) } : orbit));
    }

    /// <summary>Takes each healthy satellite's last ephemeris from a UBX or RTCM log, or a RINEX navigation file.</summary>
    public void AddLog(string path)
    {
        EphemerisStore store = ReadEphemerides(path);
        var orbits = new List<PlannedOrbit>();
        foreach (SatelliteId satellite in Enumerable.Range(0, SatelliteId.Count).Select(SatelliteId.FromIndex))
        {
            if ((store.Latest(satellite, EphemerisStore.MainMessage(satellite.Constellation)) ?? store.Latest(satellite, NavigationMessage.GalileoFnav)) is { Unhealthy: false } last)
            {
                orbits.Add(PlannedOrbit.Through(satellite, last.ReferenceTime, last.StateAt(last.ReferenceTime)));
            }
        }

        foreach ((Constellation constellation, int count) in orbits.CountBy(orbit => orbit.Satellite.Constellation)
            .Where(pair => pair.Value < FewestOfWholeConstellation))
        {
            warn($"{path} has only {count} {constellation.Name()} satellites, so the prediction is too gloomy away from its place and time");
        }

        Add(path, orbits);
    }

    private EphemerisStore ReadEphemerides(string path)
    {
        var decoder = new StreamDecoder(_ => { });
        using InputFile file = InputFile.Open(path);
        if (RinexFile.Detect(file.Peek(RinexFile.HeadBytes)) != RinexKind.None)
        {
            using var text = new TextFile(file, RinexNavigation.MaxFileBytes) { Warn = warn };
            RinexNavigation navigation = RinexNavigation.Read(text);
            navigation.Advance(navigation.Records is [.., var last] ? last.Sent : default, decoder.Ephemerides);
            return decoder.Ephemerides;
        }

        byte[] buffer = new byte[64 << 10];
        while (file.Read(buffer) is > 0 and int count)
        {
            decoder.Write(buffer.AsSpan(0, count));
        }

        decoder.Finish();
        return decoder.Ephemerides;
    }

    /// <summary>A ten-bit week is the one nearest the start, or without a start the last one that is not in the future.</summary>
    private GpsTime Unroll(GpsTime time) => time.AddWeeks(WeekRollover * (int)Math.Max(0, start is { } wanted
        ? Math.Round((double)(wanted.Week - time.Week) / WeekRollover)
        : Math.Floor((now.Week + 1.0 - time.Week) / WeekRollover)));

    private PlannedOrbit InStartWeek(PlannedOrbit orbit) => orbit with { Reference = orbit.Reference.AddWeeks(Start.Week - orbit.Reference.Week) };

    private void Add(string path, List<PlannedOrbit> orbits)
    {
        GpsTime newest = orbits.Count > 0
            ? orbits.Max(orbit => orbit.Reference)
            : throw new InputException($"{path} has the orbit of no healthy satellite");
        start ??= newest;
        if (orbits.Find(orbit => _orbits.Exists(known => known.Satellite == orbit.Satellite)) is { } repeated)
        {
            throw new InputException($"{path} has {repeated.Satellite}, and so has an earlier file; give one file for each constellation");
        }

        bool tooOld = Math.Abs(newest.Week - Start.Week) > MaxAgeWeeks;
        if (tooOld)
        {
            warn($"{path} is of {newest.ToDateTime():yyyy-MM-dd}, far from the start; it gives the constellation's shape, but not the true times of outages");
        }

        _orbits.AddRange(tooOld ? orbits.Select(orbit => orbit with { Reference = orbit.Reference.AddWeeks(Start.Week - newest.Week) }) : orbits);
    }
}
