using Receiver.Gnss;
using Receiver.Monitor.Ranging;

namespace Receiver.Monitor.Differential;

/// <summary>Decides for both ends alike whether a satellite may be ranged on its first frequency, and with which ephemeris.</summary>
internal sealed class FirstBandScreen(EphemerisStore store, RangeBuilder standalone)
{
    /// <summary>Fills in a range, or its rejection, for each satellite of one end. The time chooses the ephemerides.</summary>
    /// <returns>How many there are.</returns>
    public int Fill(Span<SatelliteRange> ranges, FirstBandRanges end, GpsTime time)
    {
        int count = 0;
        foreach (SatelliteId satellite in end.Satellites)
        {
            ref SatelliteRange range = ref ranges[count++];
            range.Satellite = satellite;
            Ephemeris? ephemeris = null;
            range.Rejection = standalone.RuledOut(satellite) ?? Lacks(end[satellite]) ?? FindEphemeris(satellite, time, out ephemeris);
            if (range.Rejection is null)
            {
                end.Place(time, ephemeris!, ref range);
            }
            else
            {
                end.Distrust(satellite);
            }
        }

        return count;
    }

    private static string? Lacks(in Tracking tracking) =>
        tracking.Code is null ? Rejection.NoCorrection : tracking.DbHz < LocalErrors.WeakestDbHz ? Rejection.WeakSignal : null;

    /// <summary>Either message of Galileo or BeiDou serves, since their difference cancels. A warning in either counts.</summary>
    private string? FindEphemeris(SatelliteId satellite, GpsTime time, out Ephemeris ephemeris)
    {
        EphemerisStatus status = store.Find(satellite, time, out ephemeris);
        if (satellite.Constellation is Constellation.Galileo or Constellation.BeiDou)
        {
            NavigationMessage message = satellite.Constellation == Constellation.Galileo ? NavigationMessage.GalileoFnav : NavigationMessage.BeiDouCivil;
            EphemerisStatus other = store.Find(satellite, message, time, out Ephemeris second);
            bool isMissing = status is EphemerisStatus.None or EphemerisStatus.TooOld or EphemerisStatus.HealthUnheard;
            if (other == EphemerisStatus.Unhealthy || (isMissing && other != EphemerisStatus.None))
            {
                (status, ephemeris) = (other, second);
            }
        }

        return Rejection.Of(status);
    }
}
