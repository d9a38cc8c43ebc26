using System.Buffers.Binary;
using Receiver.Gnss;
using Receiver.Protocols.Framing;
using Receiver.Protocols.Rinex;

namespace Receiver.Protocols.Tests;

/// <summary>B-CNAV2 and RINEX's CNV1 and CNV2, against the D1 orbits that the same satellites sent at the same time.</summary>
public sealed class BeiDouCivilTests(ITestOutputHelper output)
{
    private const int WordsOffset = 14;

    private static readonly SatelliteId C21 = SatelliteId.Parse("C21");

    [Fact]
    public void The_orbits_and_clocks_in_a_recording_agree_with_d1()
    {
        DecodedLog log = DecodedLog.Of(Walk());
        var pairs = Enumerable.Range(1, 63).Select(number => new SatelliteId(Constellation.BeiDou, number))
            .Select(satellite => (Legacy: log.Store.Latest(satellite, NavigationMessage.BeiDou), Civil: log.Store.Latest(satellite, NavigationMessage.BeiDouCivil)))
            .Where(pair => pair is (not null, not null)).Select(pair => (pair.Legacy!.Kepler, pair.Civil!.Kepler)).ToArray();
        Assert.Equal(["C21", "C22", "C34", "C42", "C43", "C44"], pairs.Select(pair => pair.Item1.Satellite.Name));
        AssertAgree(pairs);
        Assert.Equal(EphemerisStatus.Unhealthy, log.Store.Find(SatelliteId.Parse("C50"), NavigationMessage.BeiDouCivil, log.Epochs[^1].Time, out _));
    }

    [Fact]
    public void A_day_of_cnv1_and_cnv2_agrees_with_d1()
    {
        IReadOnlyList<NavigationRecord> records = RinexNavigation.Load(Needs.Shared("data/stations/brd4_2023071_nav.rnx.gz")).Records;
        ILookup<(SatelliteId, GpsTime), KeplerEphemeris> legacy = records.OfType<KeplerRecord>().Select(record => record.Ephemeris)
            .Where(set => set is { Message: NavigationMessage.BeiDou, Health: 0 }).ToLookup(set => (set.Satellite, set.Toe));
        KeplerEphemeris[] civil = [.. records.OfType<BeiDouCivilRecord>().Select(record => record.Ephemeris)];
        Assert.Equal((634 + 926, 36), (civil.Length, civil.Count(set => set.IsUnhealthy)));
        Assert.All(civil, set => Assert.True(set.IsPlausible));
        (KeplerEphemeris, KeplerEphemeris)[] pairs = [.. civil.Where(set => !set.IsUnhealthy).SelectMany(set => legacy[(set.Satellite, set.Toe)].Select(old => (old, set)))];
        Assert.InRange(pairs.Length, 1400, 1600);
        AssertAgree(pairs);
    }

    [Fact]
    public void Cnv1_alone_gives_a_usable_set_and_after_cnv2_keeps_the_delay_that_it_lacks()
    {
        BeiDouCivilRecord[] records = [.. RinexNavigation.Load(Needs.Shared("data/stations/brd4_2023071_nav.rnx.gz")).Records
            .OfType<BeiDouCivilRecord>().Where(record => record.Satellite == C21)];
        BeiDouCivilRecord cnv1 = records.First(record => double.IsNaN(record.Delays.IscB2aData));
        BeiDouCivilRecord cnv2 = records.First(record => !double.IsNaN(record.Delays.IscB2aData));
        var store = new EphemerisStore();
        cnv1.AddTo(store);
        Assert.Equal(EphemerisStatus.Ok, store.Find(C21, NavigationMessage.BeiDouCivil, cnv1.Sent, out _));
        Assert.Equal((SignalHealth.Healthy, SignalHealth.Unknown), (store.HealthOf(C21, Signal.BeiDou5P), store.HealthOf(C21, Signal.BeiDou2I)));
        cnv2.AddTo(store);
        cnv1.AddTo(store);
        Assert.Equal(cnv2.Delays, store.BeiDouDelaysOf(C21));
    }

    [Theory]
    [InlineData(30)]
    [InlineData(31)]
    [InlineData(32)]
    [InlineData(33)]
    [InlineData(34)]
    public void Each_clock_message_alone_completes_the_same_set(int type)
    {
        KeplerEphemeris expected = Civil(Walk())!.Kepler with { AccuracyMeters = double.NaN };
        Assert.Equal(expected, Civil(Walk().Where(frame => TypeOf(frame) is not int other || other is 10 or 11 || other == type))?.Kepler);
    }

    [Fact]
    public void Parts_that_do_not_belong_together_make_no_set()
    {
        // The clock of another issue, and a message 11 that does not follow its 10.
        Assert.Null(Civil(Walk().Select(frame => TypeOf(frame) == 10 ? Changed(frame, 53, 8, 0xEE) : frame)));
        Assert.Null(Civil(Walk().Select(frame => TypeOf(frame) == 11 ? Changed(frame, 12, 18, 5) : frame)));
    }

    [Fact]
    public void An_orbit_sent_under_a_warning_does_not_come_into_use_when_the_warning_ends()
    {
        List<byte[]> frames = Walk();
        int last = frames.FindLastIndex(frame => TypeOf(frame) == 11 && frame[7] == C21.Number);
        byte[] clean = frames.First(frame => TypeOf(frame) == 30 && frame[7] == C21.Number);
        DecodedLog log = DecodedLog.Of([.. frames[..last], Changed(frames[last], 32, 1, 1), clean]);
        Assert.Equal(EphemerisStatus.Unhealthy, log.Store.Find(C21, NavigationMessage.BeiDouCivil, log.Epochs[^1].Time, out _));
    }

    [Theory]
    [InlineData(0, 2.4)]
    [InlineData(5, 13.65)]
    [InlineData(15, double.PositiveInfinity)]
    [InlineData(-16, double.PositiveInfinity)]
    public void A_worse_accuracy_index_is_passed_on(int index, double meters) =>
        Assert.Equal(meters, Civil(Walk().Select(frame => TypeOf(frame) == 40 ? Changed(frame, 58, 5, index) : frame))?.AccuracyMeters);

    private static List<byte[]> Walk() => Frames.Split(File.ReadAllBytes(Needs.Shared("data/ubx/x20p_walk.ubx")));

    private static Ephemeris? Civil(IEnumerable<byte[]> frames) => DecodedLog.Of(frames).Store.Latest(C21, NavigationMessage.BeiDouCivil);

    /// <returns>Null unless the frame is an SFRBX of BeiDou's B2a.</returns>
    private static int? TypeOf(byte[] frame) =>
        frame is [0xB5, 0x62, 0x02, 0x13, _, _, 3, _, 8, ..] ? (int)(BitConverter.ToUInt32(frame, WordsOffset) >> 20) & 63 : null;

    private static byte[] Changed(byte[] frame, int offset, int width, int value)
    {
        byte[] bits = [.. frame[WordsOffset..^2].Chunk(4).SelectMany(word => word.Reverse())];
        Bits.Write(bits, offset, width, value);
        Bits.Write(bits, 264, 24, 0);
        Crc24Q.Append(bits, 264);
        byte[] payload = [.. frame[6..WordsOffset], .. bits.Chunk(4).SelectMany(word => word.Reverse())];
        return Frames.Written(written => Frame.WriteUbx(written, BinaryPrimitives.ReadUInt16BigEndian(frame.AsSpan(2)), payload));
    }

    /// <summary>Over the hour in which a set is sent. The velocity must also be the rate of the position.</summary>
    private void AssertAgree((KeplerEphemeris Legacy, KeplerEphemeris Civil)[] pairs)
    {
        (List<double> orbits, List<double> clocks) = ([], []);
        foreach ((KeplerEphemeris legacy, KeplerEphemeris civil) in pairs)
        {
            var orbit = new KeplerOrbit(civil);
            for (GpsTime time = civil.Toe; time - civil.Toe <= 3600; time += 900)
            {
                (SatelliteState ours, SatelliteState theirs) = (orbit.StateAt(time), new KeplerOrbit(legacy).StateAt(time));
                orbits.Add((ours.PositionMeters - theirs.PositionMeters).Length);
                clocks.Add(Math.Abs(ours.ClockSeconds - theirs.ClockSeconds) * Physics.SpeedOfLight);
                Vector3D step = orbit.StateAt(time + 0.5).PositionMeters - orbit.StateAt(time - 0.5).PositionMeters;
                Assert.InRange((step - ours.VelocityMetersPerSecond).Length, 0, 5e-4);
            }
        }

        output.WriteLine($"{pairs.Length} sets; orbits {orbits.Average():F2} m apart in the mean and {orbits.Max():F2} m at most; clocks {clocks.Max():F2} m at most");
        Assert.InRange(orbits.Max(), 0, 1);
        Assert.InRange(orbits.Average(), 0, 0.2);
        Assert.InRange(clocks.Max(), 0, 0.2);
    }
}
