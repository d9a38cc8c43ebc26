using System.Globalization;
using System.Text.Json;
using Receiver.Files;
using Receiver.Gnss;
using Receiver.Protocols.Rinex;
using Receiver.Simulation;

namespace Receiver.Protocols.Tests;

/// <summary>Real receivers' logs, against their catalogue and against RTKLIB's convbin.</summary>
public class RecordingTests
{
    public static TheoryData<string> Recordings =>
    [
        "ubx/x20p_walk.ubx", "ubx/f9p_hongkong_b.ubx", "ubx/f9p_hiroshima.ubx", "ubx/f9p_uk.ubx", "ubx/f9p_l5_simulator.ubx",
        "ubx/l1only_coldstart.ubx", "ubx/f9t_no_sfrbx.ubx", "rtcm/str24_msm4.rtcm3", "rtcm/str24_msm4_week_rollover.rtcm3",
        "rtcm/rover_msm7_20190120.rtcm3", "rtcm/hiroshima_msm7.rtcm3", "rtcm/gpsd_msm5_mixed.rtcm3", "rtcm/gmsd_msm7_2012.rtcm3",
        "rtcm/legacy_1004_1012.rtcm3", "rtcm/legacy_and_msm7_no_eph.rtcm3", "rtcm/f9p_base_mixed_no_eph.rtcm3",
    ];

    [Fact]
    public void Legacy_observations_take_over_ten_seconds_after_MSM_stops()
    {
        List<byte[]> frames = Frames.Split(File.ReadAllBytes(Needs.Shared("data/rtcm/legacy_and_msm7_no_eph.rtcm3")));
        var log = DecodedLog.Of(frames.Where((frame, index) => index < frames.Count / 10 || Frames.TypeOf(frame) is < 1070 or > 1137));

        Assert.InRange(log.Epochs.Count, 34 - 11, 34 - 9);
    }

    [Theory]
    [MemberData(nameof(Recordings))]
    public void Epochs_dates_and_ephemerides_are_those_of_the_catalogue(string name)
    {
        using var catalogue = JsonDocument.Parse(File.ReadAllText(Needs.Shared("data/catalog.json")));
        JsonElement entry = catalogue.RootElement.EnumerateArray().Single(candidate => candidate.GetProperty("file").GetString() == name);
        var log = DecodedLog.Of(File.ReadAllBytes(Needs.Shared($"data/{name}")));
        EpochCopy[] epochs = [.. log.Epochs.Where(epoch => epoch.Observations.Length > 0)];

        Assert.Equal(entry.GetProperty("epochs").GetInt32(), epochs.Length);
        Assert.Equal(entry.TryGetProperty("start_gpst", out JsonElement start), epochs[^1].WeekKnown);
        if (epochs[^1].WeekKnown)
        {
            Assert.Equal(entry.GetProperty("duration_s").GetDouble(), epochs[^1].Time - GpsTime.FromDateTime(start.GetDateTime()), 0.06);
        }

        Assert.DoesNotContain(EphemerisStatus.TooOld, log.Statuses);
        Ephemeris[] held = [.. Held(log.Store)];
        Assert.Equal(
            entry.GetProperty("unhealthy_in_ephemeris").EnumerateArray().Select(id => id.GetString()),
            held.Where(set => set.Unhealthy).Select(set => SatelliteOf(set).Name).Distinct().Order());
        NavigationMessage[] listedKinds =
            [.. Enum.GetValues<NavigationMessage>().Except([NavigationMessage.BeiDouCivil, NavigationMessage.GpsCnav])];
        foreach ((string key, NavigationMessage kind) in "G E_INAV E_FNAV C R".Split(' ').Zip(listedKinds))
        {
            int listed = entry.GetProperty("ephemeris_satellites").TryGetProperty(key, out JsonElement count) ? count.GetInt32() : 0;
            Assert.InRange(held.Count(set => set.Message == kind), listed, listed + 2);
        }
    }

    [Theory]
    [MemberData(nameof(Recordings))]
    public void Observations_and_ephemerides_equal_those_of_convbin(string name) => CompareWithConvbin(Needs.Shared($"data/{name}"));

    /// <summary>RTKLIB 2.4.3 b34 takes no Galileo ephemeris from any UBX log, real ones included.</summary>
    [Theory]
    [InlineData("log.ubx", "CGR")]
    [InlineData("log.rtcm3", "CEGR")]
    public void Convbin_reads_what_the_encoders_write(string name, string constellations)
    {
        using var folder = new ScratchFolder();
        var settings = new SimulationSettings
        {
            Format = name == "log.ubx"
            ? StreamFormat.Ubx
            : StreamFormat.Msm7,
            Track = Track.Fixed(Geodetic.FromDegrees(30, 110, 0))
        };

        SatelliteId[] compared = CompareWithConvbin(folder.Write(name, SimulatedReceiver.Record(settings, 40)));

        Assert.Superset(constellations.ToHashSet(), compared.Select(satellite => satellite.Name[0]).ToHashSet());
        Assert.Contains(compared, satellite => satellite.IsBeiDouGeostationary);
    }

    private static SatelliteId SatelliteOf(Ephemeris set) =>
        set.Message == NavigationMessage.Glonass ? set.Glonass.Satellite : set.Kepler.Satellite;

    private static IEnumerable<Ephemeris> Held(EphemerisStore store) =>
        from index in Enumerable.Range(0, SatelliteId.Count)
        from message in Enum.GetValues<NavigationMessage>()
        let set = store.Latest(SatelliteId.FromIndex(index), message)
        where set?.Message == message
        select set;

    /// <summary>Returns the satellites whose ephemerides were compared.</summary>
    private static SatelliteId[] CompareWithConvbin(string path)
    {
        using var folder = new ScratchFolder();
        var log = new DecodedLog();
        HashSet<KeplerEphemeris> kepler = [];
        HashSet<GlonassEphemeris> glonass = [];
        void Collect()
        {
            kepler.UnionWith(Held(log.Store).Where(set => set.Message != NavigationMessage.Glonass).Select(set => set.Kepler));
            glonass.UnionWith(Held(log.Store).Where(set => set.Message == NavigationMessage.Glonass).Select(set => set.Glonass));
        }

        log.OnEpoch = _ => Collect();
        log.Write(File.ReadAllBytes(path)).Finish();
        Collect();

        string[] near = log.Epochs[^1].Time.ToDateTime().ToString("yyyy/MM/dd HH:mm:ss", CultureInfo.InvariantCulture).Split(' ');
        string format = Path.GetExtension(path)[1..];
        ChildProcess.Run(Needs.Tool("convbin"),
            ["-r", format, "-v", "3.04", "-f", "6", "-od", "-os", "-tr", .. near, "-o", folder.PathOf("obs"), "-n", folder.PathOf("nav"),
                path]);
        CompareObservations(log, folder.PathOf("obs"));
        if (!File.Exists(folder.PathOf("nav")))
        {
            Assert.Empty(kepler);
            return [];
        }

        IReadOnlyList<NavigationRecord> records = RinexNavigation.Load(folder.PathOf("nav")).Records;
        Assert.All(records.OfType<KeplerRecord>(), record => Assert.Contains(kepler, ours => AreEqual(ours, record.Ephemeris)));
        Assert.All(records.OfType<GlonassRecord>(), record => Assert.Contains(glonass, ours => AreEqual(ours, record.Ephemeris)));
        return [.. records.Select(record => record.Satellite)];
    }

    private static void CompareObservations(DecodedLog log, string rinexPath)
    {
        // convbin renames u-blox's tracking variants, so signals are matched by band.
        ILookup<(double, SatelliteId, Band), Observation> ours = log.Epochs
            .SelectMany(epoch => epoch.Observations,
                (epoch, cell) => (Key: (Math.Round(epoch.Time.SecondsOfWeek, 3), cell.Satellite, cell.Signal.Band()), cell))
            .ToLookup(pair => pair.Key, pair => pair.cell);
        double shift = log.Decoder.Statistics.BeiDouTaggedInGpsTime ? GpsTime.BeiDouOffsetSeconds : 0;
        using var file = TextFile.Open(rinexPath);
        var reader = new RinexObservationReader(file, log.Store);
        int compared = 0;
        while (reader.TryRead())
        {
            foreach (Observation theirs in reader.Epoch.Observations.ToArray().Where(cell => cell.HasPseudorange))
            {
                GpsTime tag = reader.Epoch.Time - (theirs.Satellite.Constellation == Constellation.BeiDou ? shift : 0);
                Observation[] candidates = [.. ours[(Math.Round(tag.SecondsOfWeek, 3), theirs.Satellite, theirs.Signal.Band())]];
                compared++;

                // A GLONASS message that opens the stream without its day cannot be placed in the week.
                bool isExcused = reader.EpochCount == 1 && theirs.Satellite.Constellation == Constellation.Glonass
                    && log.ErrorsOf(StreamError.GlonassWithoutDay) > 0;
                Assert.True(
                    isExcused || candidates.Any(cell => AreEqual(cell, theirs)), $"{theirs.Satellite} {theirs.Signal} differs at {tag}");
            }
        }

        Assert.InRange(compared, 1000, int.MaxValue);
    }

    /// <summary>RINEX has three decimals. convbin also takes a half cycle off u-blox's geostationary BeiDou carriers.</summary>
    private static bool AreEqual(Observation ours, Observation theirs) =>
        Math.Abs(ours.PseudorangeMeters - theirs.PseudorangeMeters) < 0.001
        && (!ours.HasCarrier || !theirs.HasCarrier
            || Math.Abs(ours.CarrierCycles - theirs.CarrierCycles) < (ours.Satellite.IsBeiDouGeostationary ? 0.501 : 0.001))
        && (!ours.HasDoppler || !theirs.HasDoppler || Math.Abs(ours.DopplerHz - theirs.DopplerHz) < 0.002)
        && Math.Abs(ours.CarrierToNoiseDbHz - theirs.CarrierToNoiseDbHz) <= 0.25;

    private static bool AreEqual(KeplerEphemeris ours, KeplerEphemeris theirs)
    {
        static double[] Fields(KeplerEphemeris set) =>
        [
            set.Satellite.Index, (int)set.Message, set.Toe.SecondsOfWeek, set.Toc.SecondsOfWeek, set.Health, set.GroupDelay1Seconds,
            set.GroupDelay2Seconds,
            set.ClockBiasSeconds, set.ClockDrift, set.ClockDriftRate, set.RootSemiMajorAxis, set.Eccentricity, set.MeanAnomaly,
            set.MeanMotionDifference,
            set.ArgumentOfPerigee, set.Inclination, set.InclinationRate, set.NodeLongitude, set.NodeRate, set.Cuc, set.Cus, set.CrcMeters,
            set.CrsMeters, set.Cic, set.Cis,
        ];
        return ours.Satellite == theirs.Satellite && AreEqual(Fields(ours), Fields(theirs));
    }

    private static bool AreEqual(GlonassEphemeris ours, GlonassEphemeris theirs)
    {
        static double[] Fields(GlonassEphemeris set) =>
        [
            set.Channel, set.Tb.SecondsOfWeek, set.TauSeconds, set.Gamma, set.Unhealthy ? 1 : 0,
            .. new[] { set.PositionMeters, set.VelocityMetersPerSecond, set.Acceleration }.SelectMany(
                vector => new[] { vector.X, vector.Y, vector.Z }),
        ];
        return ours.Satellite == theirs.Satellite && AreEqual(Fields(ours), Fields(theirs));
    }

    /// <summary>RINEX has twelve digits.</summary>
    private static bool AreEqual(double[] ours, double[] theirs) =>
        ours.Zip(theirs).All(pair => pair.First.Equals(pair.Second) || Math.Abs(pair.First - pair.Second) <= 1e-11 * Math.Abs(pair.First));
}
