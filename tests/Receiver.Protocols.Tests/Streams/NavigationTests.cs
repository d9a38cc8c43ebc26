using CsCheck;
using Receiver.Gnss;
using Receiver.Protocols.Framing;
using Receiver.Protocols.Navigation;
using Receiver.Protocols.Rtcm;
using Receiver.Protocols.Ubx;
using Receiver.Simulation;
using static Receiver.Protocols.Tests.Frames;

namespace Receiver.Protocols.Tests;

public class NavigationTests
{
    private static readonly GpsTime Now = At(2025, 6, 2, 12, 5);
    private static readonly byte[] TimeTag =
        Written(output => RawxWriter.Write(output, new ObservationEpoch { Time = Now, TimeKnown = true, LeapSeconds = 18 }));

    [Fact]
    public void Every_ephemeris_survives_both_protocols_exactly() =>
        Gen.Select(Gen.Int[1, 100_000], Gen.Int[0, 604_799], Gen.Bool).Check(20, sample =>
    {
        var (seed, second, ubx) = sample;
        var receiver =
            new SimulatedReceiver(new SimulationSettings
            {
                Seed = seed,
                Start = new GpsTime(2350, second),
                MaskDegrees = -90,
                Format = ubx
            ? StreamFormat.Ubx
            : StreamFormat.Msm4
            });
        var log = DecodedLog.Of(receiver.NextEpoch().ToArray());
        Assert.All(receiver.Satellites, satellite =>
        {
            Ephemeris received = log.Store.Latest(satellite.Id, satellite.Current.Message)!;
            Assert.Equal(satellite.Current.Kepler, received.Kepler);
            Assert.Equal(satellite.Current.Glonass, received.Glonass);
        });
    });

    [Theory]
    [InlineData("G05")]
    [InlineData("E11")]
    [InlineData("C20")]
    [InlineData("C01")]
    public void One_wrong_bit_in_a_page_fails_its_parity(string name)
    {
        KeplerEphemeris set = SetOf(name);
        List<byte[]> pages = Pages(set);
        pages[^1] = Edit(pages[^1], payload => payload[18] ^= 4);
        var log = DecodedLog.Of([TimeTag, .. pages]);

        Assert.Equal((EphemerisStatus.None, 1), (StatusOf(log, set), log.ErrorsOf(StreamError.BadParity)));
    }

    [Fact]
    public void INAV_is_read_from_nine_words_as_well()
    {
        KeplerEphemeris set = SetOf("E11");
        var log = DecodedLog.Of(
            [TimeTag, .. Pages(set).Select(page => Edit(WithPayload(page, [.. PayloadOf(page), 1, 2, 3, 4]), payload => payload[4] = 9))]);

        Assert.Equal(EphemerisStatus.Ok, StatusOf(log, set));
    }

    [Fact]
    public void CNAV_between_LNAV_subframes_gives_its_delays_and_the_health_of_L5()
    {
        KeplerEphemeris set = SetOf("G05");
        var delays =
            new GpsSignalDelays(Math.ScaleB(144, -35), Math.ScaleB(-52, -35), Math.ScaleB(-112, -35), double.NaN, Math.ScaleB(111, -35));
        DecodedLog log = new DecodedLog().Write(TimeTag).Write(Pages(set));
        Assert.Equal(SignalHealth.Unknown, log.Store.HealthOf(set.Satellite, Signal.Gps5Q));

        log.Write(
            Pages(set).SelectMany(page => new[] { page, Written(output => SfrbxWriter.Write(output, set.Satellite, 0b001, delays)) }));

        Assert.Equal(delays, log.Store.GpsDelaysOf(set.Satellite));
        Assert.Equal(SignalHealth.Unhealthy, log.Store.HealthOf(set.Satellite, Signal.Gps5Q));
        Assert.Equal(SignalHealth.Healthy, log.Store.HealthOf(set.Satellite, Signal.Gps2L));
        Assert.Empty(log.Decoder.Statistics.Errors());
    }

    [Theory]
    [InlineData("G05")]
    [InlineData("E11")]
    [InlineData("C20")]
    [InlineData("C01")]
    public void Pages_of_two_issues_are_never_joined(string name)
    {
        KeplerEphemeris old = SetOf(name);
        KeplerEphemeris next = old with { IssueOfData = old.IssueOfData + 1, IssueOfClock = old.IssueOfClock + 1, MeanAnomaly = 1 };
        DecodedLog log = new DecodedLog().Write([TimeTag, .. Pages(old).Take(2), .. Pages(next, Now + 30).Skip(2)]);
        Assert.Equal(EphemerisStatus.None, StatusOf(log, old));

        log.Write(Pages(next, Now + 60));
        Assert.Equal(next.IssueOfData, log.Store.Latest(old.Satellite, old.Message)!.Kepler.IssueOfData);
    }

    [Fact]
    public void GLONASS_strings_of_two_frames_are_never_joined()
    {
        GlonassEphemeris set = SatelliteOf("R07").Current.Glonass;
        List<byte[]> Strings(GpsTime sent) => Split(Written(output => SfrbxWriter.Write(output, set, sent, 18)));

        Assert.Null(DecodedLog.Of([TimeTag, .. Strings(Now)[..2], .. Strings(Now + 30)[2..]]).Store.Latest(
            set.Satellite, NavigationMessage.Glonass));
    }

    [Theory]
    [InlineData("G05", 0, 63)]
    [InlineData("E11", 4, 0b001)]
    [InlineData("E11", 4, 0b110_000_000)]
    [InlineData("C20", 0, 1)]
    public void Bad_health_in_one_page_acts_at_once_and_only_a_whole_fresh_set_lifts_it(string name, int healthPage, int health)
    {
        KeplerEphemeris set = SetOf(name);
        DecodedLog log = new DecodedLog().Write([TimeTag, .. Pages(set)]);

        Assert.Equal(EphemerisStatus.Unhealthy, StatusOf(log.Write(Pages(set with { Health = health })[healthPage]), set));
        Assert.Equal(EphemerisStatus.Unhealthy, StatusOf(log.Write(Pages(set)[healthPage]), set));
        Assert.Equal(EphemerisStatus.Ok, StatusOf(log.Write(Pages(set)), set));
    }

    [Fact]
    public void Bad_health_counts_before_any_set_has_arrived()
    {
        KeplerEphemeris set = SetOf("E11");
        var log = DecodedLog.Of([TimeTag, Pages(set with { Health = 0b001 })[4]]);

        Assert.Equal((EphemerisStatus.Unhealthy, SignalHealth.Unhealthy), (StatusOf(log, set), log.Store.HealthOf(set.Satellite, Signal.Galileo1C)));
        Assert.Equal(EphemerisStatus.Ok, StatusOf(log.Write([.. Pages(set), .. Pages(set)]), set));
    }

    [Fact]
    public void A_Galileo_dummy_page_withdraws_the_satellite()
    {
        KeplerEphemeris set = SetOf("E11");
        byte[] data = new byte[PageFormats.PageBytes];
        byte[] page = new byte[PageFormats.PageBytes];
        Bits.Write(data, 0, 6, 63);
        GalileoInavPage.Pack(data, page);
        uint[] words = [.. page.Chunk(sizeof(uint)).Take(GalileoInavPage.WordCount)
            .Select(word => System.Buffers.Binary.BinaryPrimitives.ReadUInt32BigEndian(word))];
        var log = DecodedLog.Of([TimeTag, .. Pages(set), Written(output => SfrbxWriter.WriteWords(output, set.Satellite, Signal.Galileo1B, words))]);

        Assert.Equal(EphemerisStatus.Unhealthy, StatusOf(log, set));
    }

    [Theory]
    [InlineData(double.PositiveInfinity)]
    [InlineData(13.65)]
    public void An_older_set_that_is_repeated_does_not_lift_a_worse_accuracy(double accuracyMeters)
    {
        KeplerEphemeris old = SetOf("G05");
        var store = new EphemerisStore();
        store.Add(old with { Toe = old.Toe + 7200, Toc = old.Toc + 7200, AccuracyMeters = accuracyMeters });
        store.Add(old);

        Assert.Equal(accuracyMeters, store.Latest(old.Satellite, old.Message)!.AccuracyMeters);
    }

    [Fact]
    public void The_GPS_alert_flag_acts_at_once()
    {
        KeplerEphemeris set = SetOf("G05");
        byte[] data = new byte[30];
        uint[] words = new uint[10];
        data[0] = GpsLnavWords.Preamble;
        Bits.Write(data, 41, 5, 0b10_100);
        GpsLnavWords.Pack(data, words);

        var log =
            DecodedLog.Of([TimeTag, .. Pages(set), Written(output => SfrbxWriter.WriteWords(output, set.Satellite, Signal.Gps1C, words))]);

        Assert.Equal(EphemerisStatus.Unhealthy, StatusOf(log, set));
    }

    [Theory]
    [InlineData("G05")]
    [InlineData("E11")]
    [InlineData("C20")]
    public void A_satellite_that_predicts_no_accuracy_is_not_used(string name)
    {
        KeplerEphemeris set = SetOf(name);

        Assert.Equal(EphemerisStatus.NoAccuracy,
            StatusOf(DecodedLog.Of(TimeTag, Message(set), Message(set with { AccuracyMeters = double.PositiveInfinity })), set));
    }

    [Fact]
    public void An_old_healthy_set_repeated_from_memory_does_not_lift_bad_health()
    {
        KeplerEphemeris set = SetOf("E11");
        var log =
            DecodedLog.Of(TimeTag, Message(set with { Health = 2 }), Message(set with { Toe = set.Toe - 1200, Toc = set.Toc - 1200 }));

        Assert.Equal(EphemerisStatus.Unhealthy, StatusOf(log, set));
    }

    [Fact]
    public void INAV_and_FNAV_keep_their_own_clocks_and_health()
    {
        KeplerEphemeris inav = SetOf("E11");
        DecodedLog log = new DecodedLog().Write(TimeTag, Message(inav));
        Assert.Equal(SignalHealth.Unknown, log.Store.HealthOf(inav.Satellite, Signal.Galileo5Q));

        log.Write(Message(inav with { Message = NavigationMessage.GalileoFnav, ClockBiasSeconds = 0, Health = 0b010_000 }));

        Assert.Equal(SignalHealth.Unhealthy, log.Store.HealthOf(inav.Satellite, Signal.Galileo5Q));
        Assert.Equal(SignalHealth.Healthy, log.Store.HealthOf(inav.Satellite, Signal.Galileo7Q));
        Assert.Equal(inav, log.Store.Latest(inav.Satellite, NavigationMessage.GalileoInav)!.Kepler);
        Assert.True(log.Store.Latest(
            inav.Satellite, NavigationMessage.GalileoFnav)!.Kepler is { ClockBiasSeconds: 0, GroupDelay2Seconds: double.NaN });
    }

    [Fact]
    public void The_set_transmitted_last_wins_even_with_an_earlier_toe()
    {
        KeplerEphemeris first = SetOf("G05");
        var log =
            DecodedLog.Of(TimeTag, Message(first), Message(first with { Toe = first.Toe - 16, Toc = first.Toc - 16, IssueOfData = 200 }));

        Assert.Equal(EphemerisStatus.Ok, log.Store.Find(first.Satellite, first.Toe, out Ephemeris chosen));
        Assert.Equal(200, chosen.Kepler.IssueOfData);
        Assert.Equal(EphemerisStatus.TooOld, log.Store.Find(first.Satellite, first.Toe + 7300, out _));
    }

    [Fact]
    public void An_orbit_inside_the_Earth_is_refused()
    {
        KeplerEphemeris set = SetOf("G05") with { RootSemiMajorAxis = 0 };
        var log = DecodedLog.Of(TimeTag, Message(set));

        Assert.Equal((EphemerisStatus.None, 1), (StatusOf(log, set), log.ErrorsOf(StreamError.ImplausibleEphemeris)));
    }

    [Theory]
    [InlineData(39, -1, true)]
    [InlineData(230, 352, true)]
    [InlineData(230, -1, false)]
    public void RTCM_marks_GLONASS_unhealthy_by_Bn_or_by_both_copies_of_ln(int firstBit, int secondBit, bool unhealthy)
    {
        GlonassEphemeris set = SatelliteOf("R07").Current.Glonass;
        byte[] frame = SetField(Written(output => RtcmEphemerides.Write(output, set, Now, 18)), firstBit, 1, 1);
        var log = DecodedLog.Of(TimeTag, secondBit < 0 ? frame : SetField(frame, secondBit, 1, 1));

        Assert.Equal(unhealthy ? EphemerisStatus.Unhealthy : EphemerisStatus.Ok, log.Store.Find(set.Satellite, Now, out _));
    }

    [Theory]
    [InlineData(true)]
    [InlineData(false)]
    public void Yesterdays_GLONASS_set_is_too_old_once_the_stream_has_shown_that_it_counts_days(bool countsDays)
    {
        (GlonassEphemeris other, GlonassEphemeris set) = (SatelliteOf("R01").Current.Glonass, SatelliteOf("R07").Current.Glonass);
        other.DayInFourYears -= countsDays ? 0 : 1;
        set.DayInFourYears--;
        var log = DecodedLog.Of(
            [TimeTag, .. new[] { other, set }.Select(each => Written(output => RtcmEphemerides.Write(output, each, Now, 18)))]);

        Assert.Equal(countsDays ? EphemerisStatus.TooOld : EphemerisStatus.Ok, log.Store.Find(set.Satellite, Now, out _));
    }

    [Fact]
    public void A_log_without_observations_still_yields_its_ephemerides() =>
        Assert.Equal(EphemerisStatus.Ok, StatusOf(DecodedLog.Of(Message(SetOf("E11"))), SetOf("E11")));

    private static SimulatedSatellite SatelliteOf(string name)
    {
        SimulatedSatellite satellite = new SimulatedReceiver(
            new SimulationSettings { Start = Now, Constellations = name[..1] }).Satellites.Single(candidate => candidate.Id.Name == name);
        satellite.Advance(Now);
        return satellite;
    }

    private static KeplerEphemeris SetOf(string name) => SatelliteOf(name).Current.Kepler;

    private static List<byte[]> Pages(KeplerEphemeris set, GpsTime? sent = null) =>
        Split(Written(output => SfrbxWriter.Write(output, set, sent ?? Now)));

    private static byte[] Message(KeplerEphemeris set) => Written(output => RtcmEphemerides.Write(output, set));

    private static EphemerisStatus StatusOf(DecodedLog log, KeplerEphemeris set) => log.Store.Find(set.Satellite, set.Message, Now, out _);
}
