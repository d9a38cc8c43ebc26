using CsCheck;
using Receiver.Gnss;
using Receiver.Protocols.Framing;
using Receiver.Protocols.Navigation;
using Receiver.Protocols.Rtcm;
using Receiver.Protocols.Ubx;
using Receiver.Simulation;
using static Receiver.Protocols.Tests.Frames;

namespace Receiver.Protocols.Tests;

/// <summary>The signs by which a satellite says that it must not be used, and its silence.</summary>
public class AlarmTests
{
    private static readonly GpsTime Start = At(2025, 6, 2, 12, 1);

    public static TheoryData<string> Alarms => [.. Enum.GetNames<PageAlarm>()];

    [Theory]
    [MemberData(nameof(Alarms))]
    public void An_alarm_acts_at_once_holds_while_it_recurs_and_ends_after_it(string name)
    {
        PageAlarm alarm = Enum.Parse<PageAlarm>(name);
        var sky = new OneSatellite($"{AlarmPages.SenderOf(alarm).Letter()}20");
        Assert.Equal(EphemerisStatus.Ok, sky.Pages(0).StatusAt(0));
        foreach (int seconds in (int[])[20, 50, 80])
        {
            Assert.Equal(EphemerisStatus.Unhealthy, sky.Write(seconds, output => AlarmPages.Write(output, sky.Id, alarm, Start + seconds)).StatusAt(seconds));
            Assert.Equal(EphemerisStatus.Unhealthy, sky.Pages(seconds + 10).StatusAt(seconds + 10));
        }

        sky.Write(100, output => AlarmPages.Withdraw(output, sky.Id, alarm));
        Assert.Equal(EphemerisStatus.Ok, sky.Pages(120).StatusAt(120));
    }

    [Theory]
    [InlineData(nameof(PageAlarm.Alert))]
    [InlineData(nameof(PageAlarm.GalileoDummy))]
    [InlineData(nameof(PageAlarm.GlonassFlag))]
    public void Only_the_satellites_own_pages_end_its_alarm(string name)
    {
        PageAlarm alarm = Enum.Parse<PageAlarm>(name);
        OneSatellite sky = new OneSatellite($"{AlarmPages.SenderOf(alarm).Letter()}20").Pages(0);
        sky.Write(20, output => AlarmPages.Write(output, sky.Id, alarm, Start + 20));
        Assert.Equal(EphemerisStatus.Unhealthy, sky.Pages(100, StreamFormat.Msm7).StatusAt(100));
        Assert.Equal(EphemerisStatus.Ok, sky.Pages(120).StatusAt(120));
        Assert.Equal(EphemerisStatus.Ok, sky.Pages(130, StreamFormat.Msm7).StatusAt(130));
    }

    [Theory]
    [InlineData(1, 2.4)]
    [InlineData(0, double.PositiveInfinity)]
    public void RTCM_does_not_overrule_an_ephemeris_in_which_the_satellite_itself_warned(int health, double meters)
    {
        OneSatellite sky = new OneSatellite("G20").Pages(0);
        sky.Write(30, output => SfrbxWriter.Write(output, sky.Set with { Health = health, AccuracyMeters = meters }, Start + 30));
        Assert.Equal(EphemerisStatus.Unhealthy, sky.Pages(40, StreamFormat.Msm7).StatusAt(40));
    }

    [Fact]
    public void Five_bad_words_in_a_row_are_an_alarm_and_fewer_are_noise() => Gen.Select(Gen.Int[1, 9], Gen.Int[1, 8], Gen.Int[6, 29]).Check(60, sample =>
    {
        (int first, int count, int bit) = sample;
        count = Math.Min(count, GpsLnavWords.Count - first);
        OneSatellite sky = new OneSatellite("G20").Pages(0);
        byte[] page = Split(Written(output => SfrbxWriter.Write(output, sky.Set, Start)))[1];
        sky.Log.Write(Edit(page, payload =>
        {
            for (int word = first; word < first + count; word++)
            {
                payload[Sfrbx.HeaderBytes + (4 * word) + (bit / 8)] ^= (byte)(1 << (bit % 8));
            }
        }));
        Assert.Equal(count >= 5 ? EphemerisStatus.Unhealthy : EphemerisStatus.Ok, sky.StatusAt(0));
    });

    [Fact]
    public void A_cutover_between_two_frames_is_no_alarm()
    {
        OneSatellite sky = new OneSatellite("G20").Pages(0);
        KeplerEphemeris next = sky.Set with { IssueOfData = 77, IssueOfClock = 77 };
        sky.Log.Write(Split(Written(output => SfrbxWriter.Write(output, sky.Set, Start + 30)))[0]);
        sky.Log.Write(Split(Written(output => SfrbxWriter.Write(output, next, Start + 60)))[1..]);
        Assert.Equal(EphemerisStatus.Ok, sky.StatusAt(60));
    }

    [Theory]
    [InlineData(0x40, true)]
    [InlineData(0xAA, false)]
    public void The_almanac_of_an_empty_slot_is_not_default_data(byte pageId, bool isUsable)
    {
        OneSatellite sky = new OneSatellite("G20").Pages(0);
        byte[] data = [GpsLnavWords.Preamble, 0, 0, 0, 0, 0, pageId, .. Enumerable.Repeat<byte>(0xAA, 23)];
        Bits.Write(data, GpsLnavWords.SubframeOffset, 3, 5);
        uint[] words = new uint[GpsLnavWords.Count];
        GpsLnavWords.Pack(data, words);
        sky.Write(1, output => SfrbxWriter.WriteWords(output, sky.Id, Signal.Gps1C, words));
        Assert.Equal(isUsable, sky.StatusAt(1) == EphemerisStatus.Ok);
    }

    [Theory]
    [InlineData(0, 4, true)]
    [InlineData(0, 5, false)]
    [InlineData(11, 1, false)]
    public void CNAV_that_is_blank_or_stays_at_its_default_is_an_alarm(int type, int messages, bool isUsable)
    {
        OneSatellite sky = new OneSatellite("G20").Pages(0);
        for (int count = 0; count < messages; count++)
        {
            sky.Write(1, output => SfrbxWriter.WriteCnav(output, sky.Id, type, new byte[PageFormats.PageBytes]));
        }

        Assert.Equal(isUsable, sky.StatusAt(1) == EphemerisStatus.Ok);
    }

    /// <param name="messages">Each is its type, then any of: toe or toc in hours from noon, top, and the URA index.</param>
    /// <param name="verdicts">After each message: u for unhealthy.</param>
    [Theory]
    [InlineData("10 11 30 10 11 33", "......")]
    [InlineData("10 11 30 10:1,7 11:1 30:1,7 10:1,7", ".......")]
    [InlineData("10 11 30:1,7 10:1,7 15 37:1,7 10:1,7 11:1", "........")]
    [InlineData("10 11 30:1 10 11 15 30:1 30", "...uuuu.")]
    [InlineData("10 11 30:0,7 10 11 15 30", "...uuu.")]
    [InlineData("10 11:1 30 10 11:1 30 11", "...uuu.")]
    [InlineData("10:-2 10:2 10:-3 10:3 10", "..uu.")]
    [InlineData("10:0,0,7 10:0,0,8 11 30 10:0,0,-15", ".uuu.")]
    [InlineData("30:0,0,15 10 30 30:0,0,-16", "uu.u")]
    public void CNAV_whose_set_is_mixed_stale_or_marginal_is_an_alarm_and_a_cutover_is_none(string messages, string verdicts)
    {
        OneSatellite sky = new OneSatellite("G20").Pages(0);
        char Verdict(string message)
        {
            int[] numbers = [.. message.Split(':', ',').Select(int.Parse), 0, 0, 0];
            sky.Write(1, output => SfrbxWriter.WriteCnav(output, sky.Id, numbers[0], Cnav(numbers[0], numbers[1], numbers[2], numbers[3])));
            return sky.StatusAt(1) == EphemerisStatus.Unhealthy ? 'u' : '.';
        }

        Assert.Equal(verdicts, string.Concat(messages.Split(' ').Select(Verdict)));
    }

    [Fact]
    public void A_health_bit_that_came_under_the_alert_flag_outlasts_it()
    {
        OneSatellite sky = new OneSatellite("G20").Pages(0);
        byte[] flagged = Cnav(10);
        Bits.Write(flagged, 38 - 1, 1, 1);
        Bits.Write(flagged, 53 - 1, 1, 1);
        sky.Write(1, output => SfrbxWriter.WriteCnav(output, sky.Id, 10, flagged)).Write(2, output => SfrbxWriter.WriteCnav(output, sky.Id, 11, Cnav(11)));
        Assert.Equal((EphemerisStatus.Ok, SignalHealth.Unhealthy), (sky.StatusAt(2), sky.Log.Store.HealthOf(sky.Id, Signal.Gps2L)));
    }

    [Theory]
    [InlineData("f9p_hiroshima")]
    [InlineData("f9p_hongkong_b")]
    [InlineData("f9p_l5_simulator")]
    [InlineData("f9p_uk")]
    [InlineData("x20p_walk")]
    public void Real_CNAV_and_its_cutovers_raise_nothing(string name)
    {
        var log = new DecodedLog();
        List<byte[]> messages = Split(File.ReadAllBytes(Needs.Shared($"data/ubx/{name}.ubx")))
            .FindAll(frame => TypeOf(frame) == Sfrbx.Type && PayloadOf(frame) is [0, _, not 0, ..]);
        Assert.NotEmpty(messages);
        Assert.All(messages, frame => Assert.Equal(
            EphemerisStatus.None, log.Write(frame).Store.Find(new SatelliteId(Constellation.Gps, PayloadOf(frame)[1]), Start, out _)));
    }

    [Theory]
    [InlineData("G20", 48, true)]
    [InlineData("G20", 96, false)]
    [InlineData("G20", 6144, false)]
    [InlineData("C20", 96, true)]
    public void GPS_is_marginal_from_URA_index_8_in_RTCM_too(string name, double meters, bool isUsable)
    {
        var sky = new OneSatellite(name);
        sky.Write(0, output => RtcmEphemerides.Write(output, sky.Set with { AccuracyMeters = meters }));
        Assert.Equal(isUsable ? EphemerisStatus.Ok : EphemerisStatus.Unhealthy, sky.StatusAt(0));
    }

    [Theory]
    [InlineData("G20")]
    [InlineData("E20")]
    [InlineData("C20")]
    [InlineData("C01")]
    [InlineData("R20")]
    public void Health_that_is_unheard_for_five_minutes_drops_a_satellite_unless_RTCM_gave_its_ephemeris(string name)
    {
        OneSatellite sky = new OneSatellite(name).Pages(0);
        Assert.Equal((EphemerisStatus.Ok, EphemerisStatus.HealthUnheard), (sky.StatusAt(299), sky.StatusAt(320)));
        Assert.Equal(EphemerisStatus.Ok, sky.Pages(330).StatusAt(330));
        Assert.Equal(EphemerisStatus.Ok, new OneSatellite(name).Pages(0, StreamFormat.Msm7).StatusAt(700));
    }

    [Fact]
    public void The_page_with_the_health_is_enough_to_be_heard()
    {
        OneSatellite sky = new OneSatellite("E20").Pages(0);
        sky.Write(200, _ => { }).Log.Write(Split(Written(output => SfrbxWriter.Write(output, sky.Set, Start + 200)))[4]);
        Assert.Equal(EphemerisStatus.Ok, sky.StatusAt(450));
    }

    [Fact]
    public void Real_BCNAV1_or_BCNAV2_alone_flags_the_one_satellite_that_D1_calls_unhealthy()
    {
        List<byte[]> frames = Split(File.ReadAllBytes(Needs.Shared("data/ubx/x20p_walk.ubx")));
        string[] Unhealthy(Func<byte, bool> keepsSignal)
        {
            var log = DecodedLog.Of(frames.Where(frame => TypeOf(frame) != Sfrbx.Type || (PayloadOf(frame) is [3, _, var signal, ..] && keepsSignal(signal))));
            return [.. Enumerable.Range(1, 63).Select(number => new SatelliteId(Constellation.BeiDou, number))
                .Where(satellite => log.Store.Find(satellite, log.Epochs[^1].Time, out _) == EphemerisStatus.Unhealthy).Select(satellite => satellite.Name)];
        }

        Assert.Equal(["C50"], Unhealthy(signal => signal == 8));
        Assert.Equal(["C50"], Unhealthy(signal => signal == 6));
        Assert.Equal(["C50"], Unhealthy(signal => signal is not (6 or 8)));
    }

    [Theory]
    [InlineData(7, false)]
    [InlineData(8, false)]
    [InlineData(9, false)]
    [InlineData(10, false)]
    [InlineData(11, true)]
    public void HS_DIF_and_SIF_of_BCNAV1_stand_until_a_defined_page_withdraws_them(int raisedBit, bool isUsable)
    {
        OneSatellite sky = new OneSatellite("C20").Pages(0);
        bool IsUsableAfter(int page, int? bit)
        {
            byte[] data = new byte[PageFormats.PageBytes];
            Bits.Write(data, 0, 6, page);
            Bits.Write(data, (bit ?? 20) - 1, 1, bit is null ? 0 : 1);
            Crc24Q.Append(data, 240);
            return sky.Write(1, output => SfrbxWriter.WriteStream(output, sky.Id, Signal.BeiDou1D, data, wordCount: 9)).Pages(2).StatusAt(2) == EphemerisStatus.Ok;
        }

        Assert.Equal([isUsable, isUsable, true], [IsUsableAfter(2, raisedBit), IsUsableAfter(0, null), IsUsableAfter(3, null)]);
    }

    /// <summary>Sent at noon. The bit numbers count from 1, as in IS-GPS-200.</summary>
    private static byte[] Cnav(int type, int referenceHours = 0, int top = 0, int ura = 0)
    {
        int noon = (int)Start.SecondsOfWeek - 60;
        byte[] data = new byte[PageFormats.PageBytes];
        Bits.Write(data, 21 - 1, 17, noon / 6);
        Bits.Write(data, type switch { 10 => 71, 11 => 39, _ => 61 } - 1, 11, (noon + (referenceHours * 3600)) / 300);
        if (type != 11)
        {
            Bits.Write(data, (type == 10 ? 55 : 39) - 1, 11, top);
            Bits.Write(data, (type == 10 ? 66 : 50) - 1, 5, ura);
        }

        return data;
    }

    /// <summary>A decoder that hears one simulated satellite, at the times given in seconds from the start.</summary>
    private sealed class OneSatellite
    {
        private readonly SimulatedSatellite _satellite;

        public OneSatellite(string name)
        {
            _satellite = new SimulatedReceiver(new SimulationSettings { Start = Start, Constellations = name[..1] }).Satellites
                .Single(candidate => candidate.Id.Name == name);
            _satellite.Advance(Start);
        }

        public DecodedLog Log { get; } = new();

        public SatelliteId Id => _satellite.Id;

        public KeplerEphemeris Set => _satellite.Current.Kepler;

        public OneSatellite Pages(double seconds, StreamFormat format = StreamFormat.Ubx) =>
            Write(seconds, output => _satellite.Broadcast(output, format, SignalPlan.L1, Start + seconds));

        public OneSatellite Write(double seconds, Action<System.Buffers.IBufferWriter<byte>> write)
        {
            var tag = new ObservationEpoch { Time = Start + seconds, TimeKnown = true, LeapSeconds = 18 };
            Log.Write(Written(output => RawxWriter.Write(output, tag)), Written(write));
            return this;
        }

        public EphemerisStatus StatusAt(double seconds) => Log.Store.Find(Id, Start + seconds, out _);
    }
}
