using Receiver.Gnss;
using Receiver.Monitor.Ranging;

namespace Receiver.Monitor.Differential;

/// <summary>Decides for both ends alike whether a satellite may be ranged on its first frequency, and with which ephemeris.</summary>
internal sealed class FirstBandScreen(EphemerisStore store, RangeBuilder standalone)
{
    /// <returns>Null if it may, and then there is an ephemeris; otherwise its rejection.</returns>
    public string? Admit(SatelliteId satellite, in Tracking tracking, GpsTime time, out Ephemeris? ephemeris)
    {
        ephemeris = null;
        return standalone.RuledOut(satellite)
            ?? (tracking.Code is null ? Rejection.NoCorrection
                : tracking.DbHz < LocalErrors.WeakestDbHz ? Rejection.WeakSignal
                : FindEphemeris(satellite, time, out ephemeris));
    }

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
