using Receiver.Gnss;
using Receiver.Protocols.Framing;
using Receiver.Protocols.Ubx;
using Receiver.Simulation;
using static Receiver.Protocols.Tests.Frames;

namespace Receiver.Protocols.Tests;

public class TimeTests
{
    private static readonly SimulationSettings Rtcm = new() { Format = StreamFormat.Msm7 };

    [Fact]
    public void A_ten_bit_week_alone_gives_usable_ephemerides_but_no_date()
    {
        var log = DecodedLog.Of(Simulate(Rtcm with { Constellations = "G", Start = At(2010, 3, 3) }, 3));

        Assert.All(log.Epochs, epoch => Assert.True(epoch is { TimeKnown: true, WeekKnown: false }));
        AssertAllUsable(log);
    }

    [Theory]
    [InlineData(2010)]
    [InlineData(2019)]
    [InlineData(2041)]
    public void A_given_date_picks_the_rollover_period(int year)
    {
        GpsTime start = At(year, 4, 9, 5);
        DecodedLog log = new DecodedLog(new DateOnly(year, 1, 20)).Write(Simulate(Rtcm with { Constellations = "G", Start = start }, 1));

        Assert.True(log.Epochs[0].WeekKnown);
        Assert.Equal(start, log.Epochs[0].Time);
        AssertAllUsable(log);
    }

    [Theory]
    [InlineData("GE", 2018)]
    [InlineData("E", 2045)]
    [InlineData("GC", 2027)]
    [InlineData("C", 2050)]
    [InlineData("GR", 2009)]
    [InlineData("GR", 2023)]
    public void Another_constellation_reveals_the_full_week(string constellations, int year)
    {
        GpsTime start = At(year, 8, 5, 7);
        var log = DecodedLog.Of(Simulate(Rtcm with { Constellations = constellations, Start = start }, 2));

        Assert.True(log.Epochs[1].WeekKnown);
        Assert.Equal(start + 1, log.Epochs[1].Time);
        AssertAllUsable(log);
    }

    [Fact]
    public void A_Galileo_week_that_the_sender_cut_to_ten_bits_does_not_date_the_stream_in_the_past()
    {
        var log = DecodedLog.Of(Simulate(Rtcm with { Constellations = "EC" }, 2).Change(1046, frame => SetField(frame, 18, 2, 0)));

        Assert.Equal(Rtcm.Start + 1, log.Epochs[1].Time);
        AssertAllUsable(log);
    }

    [Theory]
    [InlineData(false, -120)]
    [InlineData(false, 7)]
    [InlineData(true, -120)]
    [InlineData(true, 7)]
    public void The_week_rollover_loses_no_epoch_and_no_ephemeris(bool ubx, int startSeconds)
    {
        var settings = new SimulationSettings
        {
            Format = ubx
            ? StreamFormat.Ubx
            : StreamFormat.Msm4,
            Start = new GpsTime(2300, startSeconds),
            IntervalSeconds = 2
        };
        var log = DecodedLog.Of(Simulate(settings, 90));

        Assert.Equal(Enumerable.Range(0, 90).Select(index => settings.Start + (2 * index)), log.Epochs.Select(epoch => epoch.Time));
        Assert.All(log.Epochs, epoch => Assert.Equal("CEGR", epoch.Letters));
        AssertAllUsable(log);
    }

    [Fact]
    public void On_Saturday_night_a_toe_of_zero_sent_with_the_old_week_lands_in_the_new_week()
    {
        SimulationSettings settings = Rtcm with { Start = new GpsTime(2300, -600) };
        var log = DecodedLog.Of(Simulate(settings, 2).Change(1019, frame => AddToField(frame, 18, 10, -1)));

        Assert.Equal(settings.Start + 1, log.Epochs[1].Time);
        AssertAllUsable(log);
    }

    [Fact]
    public void An_ephemeris_from_last_week_is_too_old_and_does_not_move_the_date()
    {
        List<byte[]> frames = Simulate(Rtcm with { Constellations = "GE" }, 2);
        byte[] stale = AddToField(frames.First(frame => TypeOf(frame) == 1019), 18, 10, -1);
        var satellite = new SatelliteId(Constellation.Gps, Bits.Int(PayloadOf(stale), 12, 6));
        var log = DecodedLog.Of([.. frames.Where(frame => TypeOf(frame) != 1019).SkipLast(2), stale, .. frames.TakeLast(2)]);

        Assert.Equal(Rtcm.Start + 1, log.Epochs[1].Time);
        Assert.Equal(EphemerisStatus.TooOld, log.Store.Find(satellite, log.Epochs[1].Time, out _));
    }

    [Fact]
    public void Two_logs_joined_end_to_end_each_get_their_own_week()
    {
        GpsTime later = Rtcm.Start.AddWeeks(5) + 1000;
        var log = DecodedLog.Of([.. Simulate(Rtcm, 2), .. Simulate(Rtcm with { Start = later }, 40)]);

        Assert.Equal(later + 39, log.Epochs[^1].Time);
    }

    [Fact]
    public void Week_zero_means_that_the_receiver_has_no_time_yet()
    {
        var log = DecodedLog.Of(
            Simulate(new SimulationSettings(), 1).Change(Rawx.Type, frame => Edit(frame, payload => payload[8] = payload[9] = 0)));

        Assert.True(log.Epochs.Single() is { TimeKnown: false, WeekKnown: false });
    }

    [Fact]
    public void BeiDou_times_are_moved_by_fourteen_seconds_once()
    {
        var log = DecodedLog.Of(Simulate(Rtcm with { Constellations = "C", Start = At(2025, 6, 2, 12, 30) }, 1));
        KeplerEphemeris ephemeris = log.Store.Latest(log.Epochs[0].Observations[0].Satellite, NavigationMessage.BeiDou)!.Kepler;

        Assert.Equal(At(2025, 6, 2, 12, 30), log.Epochs[0].Time);
        Assert.Equal(At(2025, 6, 2, 12, 0, 14), ephemeris.Toe);
        Assert.Equal(36 * 3600, ephemeris.BroadcastToeSeconds);
    }

    [Theory]
    [InlineData(false)]
    [InlineData(true)]
    public void BeiDou_observations_tagged_in_GPS_time_join_their_epoch(bool beiDouFirst)
    {
        IEnumerable<byte[]> frames = Simulate(Rtcm with { Constellations = "GC" }, 3)
            .Where(frame => TypeOf(frame) > 1070)
            .Change(1127, frame => AddToField(frame, 24, 30, 14_000));
        var log = DecodedLog.Of(beiDouFirst ? Swapped(frames) : frames);

        Assert.Equal(
            [(129600.0, "CG"), (129601, "CG"), (129602, "CG")], log.Epochs.Select(epoch => (epoch.Time.SecondsOfWeek, epoch.Letters)));
        Assert.True(log.Decoder.Statistics.BeiDouTaggedInGpsTime);
    }

    [Theory]
    [InlineData(false)]
    [InlineData(true)]
    public void GLONASS_ephemerides_follow_the_stream_over_several_days(bool ubx) => AssertAllUsable(DecodedLog.Of(
        Simulate(
            new SimulationSettings { Format = ubx ? StreamFormat.Ubx : StreamFormat.Msm5, Constellations = "R", IntervalSeconds = 1200 },
            3 * 72)));

    [Theory]
    [InlineData(false)]
    [InlineData(true)]
    public void GLONASS_with_the_wrong_leap_seconds_is_dropped_and_GPS_stays(bool glonassFirst)
    {
        IEnumerable<byte[]> frames = Simulate(Rtcm with { Constellations = "GR" }, 5)
            .Where(frame => TypeOf(frame) > 1070)
            .Change(1087, frame => AddToField(frame, 27, 27, 1000));
        DecodedLog log = new DecodedLog(new DateOnly(2025, 6, 2)).Write(glonassFirst ? Swapped(frames) : frames).Finish();

        Assert.Equal(Enumerable.Range(0, 5).Select(second => Rtcm.Start + second), log.Epochs.Select(epoch => epoch.Time));
        Assert.All(log.Epochs, epoch => Assert.True(epoch is { Letters: "G", GlonassTimeDisagrees: true }));
    }

    [Fact]
    public void A_leap_second_newer_than_the_table_is_learned_from_the_stream()
    {
        SimulationSettings settings = Rtcm with { Constellations = "GER", Start = At(2035, 2, 2) };
        var log = DecodedLog.Of(Simulate(settings, 3).Change(1087, frame => AddToField(frame, 27, 27, -1000)));

        Assert.All(log.Epochs, epoch => Assert.True(epoch is { Letters: "EGR", LeapSeconds: 19 }));
    }

    [Theory]
    [InlineData(false)]
    [InlineData(true)]
    public void A_leap_second_loses_no_epoch(bool ubx)
    {
        var settings = new SimulationSettings { Format = ubx ? StreamFormat.Ubx : StreamFormat.Msm7, Start = At(2017, 1, 1, 0, 0, 10) };
        var log = DecodedLog.Of(Simulate(settings, 20));

        Assert.Equal(Enumerable.Range(0, 20).Select(second => settings.Start + second), log.Epochs.Select(epoch => epoch.Time));
        Assert.Equal((17, 18), (log.Epochs[1].LeapSeconds, log.Epochs[^1].LeapSeconds));
        Assert.InRange(log.Epochs.Count(epoch => epoch.Letters == "CEGR"), 19, 20);
    }

    [Theory]
    [InlineData(-10, 10)]
    [InlineData(10, -10)]
    public void A_GLONASS_ephemeris_received_across_a_leap_second_keeps_its_reference_time(int tbMinutes, int nowMinutes)
    {
        static GpsTime Utc(int minutes) => GpsTime.FromUtc(new DateTime(2017, 1, 1).AddMinutes(minutes));
        var receiver = new SimulatedReceiver(Rtcm with { Constellations = "R", Start = Utc(tbMinutes) });
        byte[] ephemeris = Split(receiver.NextEpoch())[0];
        var log = DecodedLog.Of([.. Simulate(Rtcm with { Constellations = "E", Start = Utc(nowMinutes) }, 1), ephemeris]);

        var satellite = new SatelliteId(Constellation.Glonass, Bits.Int(PayloadOf(ephemeris), 12, 6));
        Assert.Equal(Utc(15 * Math.Sign(tbMinutes)), log.Store.Latest(satellite, NavigationMessage.Glonass)!.ReferenceTime);
    }

    [Fact]
    public void A_time_tag_off_the_whole_second_is_kept_and_a_clock_reset_is_passed_on()
    {
        var start = new GpsTime(2300, 100.996);
        var log = DecodedLog.Of(
            Simulate(new SimulationSettings { Start = start }, 1).Change(Rawx.Type, frame => Edit(frame, payload => payload[12] |= 2)));

        Assert.Equal((start, true), (log.Epochs[0].Time, log.Epochs[0].ClockReset));
    }

    private static IEnumerable<byte[]> Swapped(IEnumerable<byte[]> pairs) =>
        pairs.Chunk(2).SelectMany(pair => new[] { SetField(pair[1], 54, 1, 1), SetField(pair[0], 54, 1, 0) });

    private static void AssertAllUsable(DecodedLog log) => Assert.Equal([EphemerisStatus.Ok], log.Statuses.Distinct());
}
