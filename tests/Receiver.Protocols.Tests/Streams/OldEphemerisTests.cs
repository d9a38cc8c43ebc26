using Receiver.Gnss;
using Receiver.Protocols.Rinex;

namespace Receiver.Protocols.Tests;

/// <summary>Sets from some memory, and files that misstate when a set was sent.</summary>
public sealed class OldEphemerisTests
{
    [Fact]
    public void Week_old_sets_in_mid_stream_move_neither_the_week_nor_the_sets_in_use()
    {
        var log = new DecodedLog();
        var oldest = new List<double>();
        log.OnEpoch = epoch => oldest.Add(epoch.Satellites.ToArray().Where(id => id.Constellation == Constellation.Gps)
            .Max(id => Math.Abs(epoch.Time - log.Store.Latest(id, NavigationMessage.GpsLnav)!.ReferenceTime)));
        log.Write(File.ReadAllBytes(Needs.Shared("data/faults/old_gps_burst.rtcm3"))).Finish();
        Assert.Equal(Enumerable.Range(0, 40).Select(second => log.Epochs[0].Time + second), log.Epochs.Select(epoch => epoch.Time));
        Assert.InRange(oldest.Max(), 0, 7200);
    }

    [Fact]
    public void Glonass_strings_of_another_day_are_not_used()
    {
        DecodedLog log = DecodedLog.Of(File.ReadAllBytes(Needs.Shared("data/faults/old_glonass.ubx")));
        EpochCopy last = log.Epochs[^1];
        SatelliteId[] tracked =
            [.. last.Observations.Select(one => one.Satellite).Where(id => id.Constellation == Constellation.Glonass).Distinct()];
        Assert.Equal(Enumerable.Repeat(EphemerisStatus.TooOld, 8), tracked.Select(id => log.Store.Find(id, last.Time, out _)));
    }

    [Fact]
    public void A_time_of_transmission_that_equals_toe_is_unknown()
    {
        KeplerRecord[] gps = [.. RinexNavigation.Load(Needs.Shared("data/faults/sent_at_toe.nav")).Records.OfType<KeplerRecord>()
            .Where(record => record.Satellite.Constellation == Constellation.Gps)];
        Assert.NotEmpty(gps);
        Assert.All(gps, record => Assert.Equal(7200, record.Ephemeris.Toe - record.Sent));
    }
}
