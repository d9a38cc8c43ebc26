using Receiver.Gnss;

namespace Receiver.Protocols.Rinex;

/// <summary>One record of a navigation file, and the time from which a receiver would have had it.</summary>
internal abstract record NavigationRecord(SatelliteId Satellite, GpsTime Sent)
{
    /// <summary>It claims good health, but the store will refuse its orbit.</summary>
    public virtual bool IsImpossible => false;

    public abstract void AddTo(EphemerisStore store);
}

internal sealed record KeplerRecord(KeplerEphemeris Ephemeris, GpsTime Sent) : NavigationRecord(Ephemeris.Satellite, Sent)
{
    public override bool IsImpossible => !Ephemeris.IsUnhealthy && !Ephemeris.IsPlausible;

    public override void AddTo(EphemerisStore store) => store.Add(Ephemeris);
}

internal sealed record GlonassRecord(GlonassEphemeris Ephemeris, GpsTime Sent) : NavigationRecord(Ephemeris.Satellite, Sent)
{
    public override bool IsImpossible => !Ephemeris.Unhealthy && !Ephemeris.IsPlausible;

    public override void AddTo(EphemerisStore store) => store.Add(Ephemeris);
}

internal sealed record GpsCivilRecord(
    KeplerEphemeris Ephemeris, GpsTime Sent, int HealthBits, bool IsMarginal, GpsSignalDelays Delays)
    : NavigationRecord(Ephemeris.Satellite, Sent)
{
    public override bool IsImpossible => !Ephemeris.IsUnhealthy && !Ephemeris.IsPlausible;

    public override void AddTo(EphemerisStore store)
    {
        store.Add(Ephemeris);
        store.SetRecordedCivilHealth(Satellite, HealthBits);
        store.SetWarning(Satellite, SatelliteWarning.CnavRecord, IsMarginal);
        store.SetDelays(Satellite, Delays);
    }
}

/// <param name="Flags">Which of the two kinds of record it is. CNV1 lacks the flags of B2a.</param>
internal sealed record BeiDouCivilRecord(
    KeplerEphemeris Ephemeris, GpsTime Sent, BeiDouSignalDelays Delays, SatelliteWarning Flags) : NavigationRecord(Ephemeris.Satellite, Sent)
{
    public override bool IsImpossible => !Ephemeris.IsUnhealthy && !Ephemeris.IsPlausible;

    public override void AddTo(EphemerisStore store)
    {
        store.Add(Ephemeris);
        store.SetWarning(Satellite, Flags, Ephemeris.IsUnhealthy);

        // CNV1 lacks the correction of B2a's data channel, and must not erase the one that CNV2 gave.
        double known = store.BeiDouDelaysOf(Satellite).IscB2aData;
        store.SetDelays(Satellite, double.IsNaN(Delays.IscB2aData) ? Delays with { IscB2aData = known } : Delays);
    }
}
