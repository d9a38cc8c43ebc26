using System.Buffers.Binary;
using Receiver.Gnss;
using Receiver.Protocols.Framing;
using Receiver.Protocols.Rinex;

namespace Receiver.Protocols.Tests;

/// <summary>CNAV's orbits and clocks, from pages and from RINEX 4, against the LNAV that the same satellites sent.</summary>
public sealed class GpsCivilTests(ITestOutputHelper output)
{
    private const int WordsOffset = 14;

    /// <summary>The walk has its CNAV, and no whole LNAV.</summary>
    private static readonly SatelliteId G18 = SatelliteId.Parse("G18");

    [Theory]
    [InlineData("x20p_walk")]
    [InlineData("f9p_hiroshima")]
    [InlineData("f9p_hongkong_b")]
    [InlineData("f9p_uk")]
    public void The_orbits_and_clocks_in_a_recording_agree_with_lnav(string name)
    {
        DecodedLog log = DecodedLog.Of(File.ReadAllBytes(Needs.Shared($"data/ubx/{name}.ubx")));
        double[] differences = [.. Enumerable.Range(1, 32).Select(number => new SatelliteId(Constellation.Gps, number))
            .Select(id => (Legacy: log.Store.Latest(id, NavigationMessage.GpsLnav), Civil: log.Store.Latest(id, NavigationMessage.GpsCnav)))
            .Where(pair => pair is (not null, not null))
            .Select(pair => WorstRangeMeters(pair.Legacy!.Kepler, pair.Civil!.Kepler, log.Epochs[^1].Time))];
        output.WriteLine($"{differences.Length} satellites, {differences.DefaultIfEmpty().Max():F2} m at most");
        Assert.NotEmpty(differences);
        Assert.InRange(differences.Max(), 0, 2);
    }

    [Fact]
    public void A_day_of_rinex_4_records_agrees_with_lnav()
    {
        IReadOnlyList<NavigationRecord> records = RinexNavigation.Load(Needs.Shared("data/stations/brd4_2023071_nav.rnx.gz")).Records;
        ILookup<SatelliteId, KeplerRecord> legacy = records.OfType<KeplerRecord>().ToLookup(record => record.Satellite);
        List<(double Meters, double Accuracy)> found = [];
        foreach (GpsCivilRecord civil in records.OfType<GpsCivilRecord>())
        {
            Assert.True(civil.Ephemeris.IsPlausible);
            GpsTime time = civil.Sent + 600;
            if (legacy[civil.Satellite].LastOrDefault(record => record.Sent <= time) is { Ephemeris.Health: 0 } old)
            {
                found.Add((WorstRangeMeters(old.Ephemeris, civil.Ephemeris, time), civil.Ephemeris.AccuracyMeters));
            }
        }

        output.WriteLine($"{found.Count} sets, {found.Average(one => one.Meters):F2} m in the mean and {found.Max(one => one.Meters):F2} m "
            + $"at most; {found.Count(one => one.Accuracy > 2.41)} with a URA over 2.4 m");
        Assert.InRange(found.Count, 250, 400);
        Assert.InRange(found.Max(one => one.Meters), 0, 2);
    }

    [Theory]
    [InlineData(0, -15, 7, 7, 0, 2.4)]
    [InlineData(-1, -6, 2, 7, 60_076, 2.14)]
    [InlineData(-15, 0, 0, 0, 120_908, 14.11)]
    [InlineData(-16, 0, 0, 0, 0, double.PositiveInfinity)]
    [InlineData(0, 8, 0, 0, 0, double.PositiveInfinity)]
    [InlineData(0, 0, double.NaN, 0, 0, double.PositiveInfinity)]
    public void The_accuracy_joins_the_orbits_to_a_clocks_that_grows(
        double ed, double ned0, double ned1, double ned2, int age, double meters)
    {
        // The prediction is of the week before.
        double predicted = (300 - age + GpsTime.SecondsPerWeek) % GpsTime.SecondsPerWeek;
        Assert.Equal(meters, new CnavAccuracy(ed, ned0, ned1, ned2).Meters(300, predicted), tolerance: 0.01);
    }

    [Theory]
    [InlineData(11, 38)]
    [InlineData(10, 54)]
    [InlineData(10, 70)]
    public void Parts_whose_times_differ_make_no_set(int type, int offset)
    {
        Assert.NotNull(DecodedLog.Of(Walk()).Store.Latest(G18, NavigationMessage.GpsCnav));
        DecodedLog log = DecodedLog.Of(Walk().Select(frame => TypeOf(frame) == type ? Flipped(frame, offset + 10) : frame));
        Assert.Null(log.Store.Latest(G18, NavigationMessage.GpsCnav));
    }

    [Theory]
    [InlineData(37)]
    [InlineData(51)]
    public void An_alert_or_bad_health_of_l1_ends_its_use_until_a_whole_set_has_come_again(int bit)
    {
        List<byte[]> frames = Walk();
        byte[] first = frames.Last(frame => TypeOf(frame) == 10);
        DecodedLog log = DecodedLog.Of(frames);
        Assert.Equal(EphemerisStatus.Ok, Status());
        log.Write(Flipped(first, bit), first);
        Assert.Equal(EphemerisStatus.Unhealthy, Status());
        log.Write(frames.Last(frame => TypeOf(frame) == 11), frames.Last(frame => TypeOf(frame) == 30));
        Assert.Equal(EphemerisStatus.Ok, Status());

        EphemerisStatus Status() => log.Store.Find(G18, log.Epochs[^1].Time, out _);
    }

    [Fact]
    public void It_does_not_stand_in_where_lnav_warns()
    {
        DecodedLog log = DecodedLog.Of(Walk());
        log.Store.MarkUnhealthy(G18, NavigationMessage.GpsLnav);
        Assert.Equal(EphemerisStatus.Unhealthy, log.Store.Find(G18, log.Epochs[^1].Time, out _));
    }

    private static List<byte[]> Walk() => Frames.Split(File.ReadAllBytes(Needs.Shared("data/ubx/x20p_walk.ubx")));

    /// <returns>Null unless the frame holds a CNAV message of G18.</returns>
    private static int? TypeOf(byte[] frame) =>
        frame is [0xB5, 0x62, 0x02, 0x13, _, _, 0, 18, not 0, ..] ? (int)(BitConverter.ToUInt32(frame, WordsOffset) >> 12) & 63 : null;

    private static byte[] Flipped(byte[] frame, int offset)
    {
        byte[] bits = [.. frame[WordsOffset..^2].Chunk(4).SelectMany(word => word.Reverse())];
        Bits.Write(bits, offset, 1, Bits.IsSet(bits, offset) ? 0 : 1);
        Bits.Write(bits, 276, 24, 0);
        Crc24Q.Append(bits, 276);
        byte[] payload = [.. frame[6..WordsOffset], .. bits.Chunk(4).SelectMany(word => word.Reverse())];
        return Frames.Written(written => Frame.WriteUbx(written, BinaryPrimitives.ReadUInt16BigEndian(frame.AsSpan(2)), payload));
    }

    /// <summary>For the worst place on the Earth, which the satellite sees within 14 degrees of its nadir.</summary>
    private static double WorstRangeMeters(in KeplerEphemeris legacy, in KeplerEphemeris civil, GpsTime time)
    {
        (SatelliteState ours, SatelliteState theirs) = (new KeplerOrbit(civil).StateAt(time), new KeplerOrbit(legacy).StateAt(time));
        Vector3D apart = ours.PositionMeters - theirs.PositionMeters, up = ours.PositionMeters / ours.PositionMeters.Length;
        double clock = (ours.ClockSeconds - theirs.ClockSeconds) * Physics.SpeedOfLight;
        return Math.Abs(apart.Dot(up) - clock) + (0.24 * (apart - (up * apart.Dot(up))).Length);
    }
}
