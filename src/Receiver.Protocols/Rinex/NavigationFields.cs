using Receiver.Gnss;

namespace Receiver.Protocols.Rinex;

/// <summary>Turns the numbers of a navigation record, four to a line and NaN where blank, into ephemerides and delays.</summary>
internal readonly ref struct NavigationFields(SatelliteId satellite, GpsTime epoch, ReadOnlySpan<double> values)
{
    public const int PerLine = 4;

    private const double Kilometer = 1000;
    private const double GlonassHalfPeriodSeconds = 900;

    /// <summary>How long before toe GPS starts to send a set.</summary>
    private const double LnavLeadSeconds = 7200, CnavLeadSeconds = 5400;

    /// <summary>Real group delays are under 120 ns. Files mark an absent one with a huge value, or with the broadcast marker.</summary>
    private const double MaxDelaySeconds = 1.19e-7;

    private readonly ReadOnlySpan<double> _values = values;

    private double this[int line, int column] =>
        (line * PerLine) + column < _values.Length ? _values[(line * PerLine) + column] : double.NaN;

    public KeplerRecord ToKepler(string messageName)
    {
        const int FnavSource = (1 << 1) | (1 << 8);
        const int InavClock = 1 << 9;
        Constellation constellation = satellite.Constellation;
        int sources = constellation == Constellation.Galileo && this[5, 1] >= 0 ? (int)this[5, 1] : 0;
        bool isFnav = messageName == "FNAV" || (messageName.Length == 0 && (sources & FnavSource) != 0 && (sources & InavClock) == 0);
        KeplerEphemeris set = Orbit(
            isFnav && constellation == Constellation.Galileo ? NavigationMessage.GalileoFnav : EphemerisStore.MainMessage(constellation));
        set.IssueOfData = (int)this[1, 0];
        set.IssueOfClock =
            (int)(constellation switch { Constellation.Gps => this[6, 3], Constellation.BeiDou => this[7, 1], _ => this[1, 0] });

        // A blank health field vouches for nothing.
        set.Health = this[6, 1] == 0 ? 0 : Math.Max((int)this[6, 1], 1);
        set.AccuracyMeters = !(this[6, 0] >= 0) ? double.PositiveInfinity
            : constellation == Constellation.Galileo ? BroadcastAccuracy.SisaMeters(BroadcastAccuracy.SisaIndex(this[6, 0]))
            : BroadcastAccuracy.UraMeters(BroadcastAccuracy.UraIndex(this[6, 0]));
        set.GroupDelay1Seconds = Delay(6, 2);
        set.GroupDelay2Seconds = set.Message is NavigationMessage.GalileoInav or NavigationMessage.BeiDou ? Delay(6, 3) : double.NaN;

        GpsTime usualStart = constellation == Constellation.Gps ? set.Toc - LnavLeadSeconds : set.Toc;
        return new KeplerRecord(set, Sent(this[7, 0] + set.SystemTimeOffsetSeconds, set.Toc, usualStart));
    }

    /// <summary>The record's epoch is in UTC. The fifth line exists from version 3.05.</summary>
    public GlonassRecord ToGlonass(int leapSeconds)
    {
        double accuracyIndex = this[4, 2];
        var set = new GlonassEphemeris
        {
            Satellite = satellite,
            Tb = epoch + leapSeconds,
            TauSeconds = -this[0, 1],
            Gamma = this[0, 2],
            PositionMeters = new Vector3D(this[1, 0], this[2, 0], this[3, 0]) * Kilometer,
            VelocityMetersPerSecond = new Vector3D(this[1, 1], this[2, 1], this[3, 1]) * Kilometer,
            Acceleration = new Vector3D(this[1, 2], this[2, 2], this[3, 2]) * Kilometer,

            // B_n, and l_n of string 3 as the highest of three flags, which may be blank.
            Unhealthy = this[1, 3] != 0 || this[4, 3] is >= 4 and < 8,

            // Some writers of version 2 give a negative channel as an unsigned byte.
            Channel = this[2, 3] switch { double.NaN => int.MaxValue, > 128 and < 256 and var wrapped => (int)wrapped - 256, var channel => (int)channel },
            DeltaTauSeconds = Delay(4, 1),

            // Writers that were not told the index put 15 as well, so here it means "unknown".
            AccuracyMeters = accuracyIndex is >= 0 and < 15 ? BroadcastAccuracy.GlonassMeters((int)accuracyIndex) : double.NaN,
        };
        return new GlonassRecord(set, set.Tb - GlonassHalfPeriodSeconds);
    }

    /// <summary>CNAV. Its toe is its toc, and the time of its prediction stands where the others have toe.</summary>
    public GpsCivilRecord ToGpsCivil()
    {
        int healthBits = this[6, 1] is >= 0 and <= 7 ? (int)this[6, 1] : 7;
        var accuracy = new CnavAccuracy(Orbit: this[6, 0], Clock: this[5, 2], ClockDrift: this[5, 3], ClockDriftRate: this[6, 3]);
        KeplerEphemeris set = Orbit(NavigationMessage.GpsCnav) with
        {
            Toe = epoch,
            AxisRateMetersPerSecond = this[1, 0],
            MeanMotionRate = this[5, 1],
            Health = healthBits & EphemerisStore.CnavL1HealthMask,
            AccuracyMeters = accuracy.Meters(epoch.SecondsOfWeek, predictedSeconds: this[3, 0]),
            GroupDelay1Seconds = double.NaN,
            GroupDelay2Seconds = double.NaN,
        };
        return new GpsCivilRecord(
            set,
            Sent(this[8, 0], epoch, usual: epoch - CnavLeadSeconds),
            healthBits,
            IsMarginal: !BroadcastAccuracy.IsUsableInCnav(accuracy.Clock) || !BroadcastAccuracy.IsUsableInCnav(accuracy.Orbit),
            new GpsSignalDelays(Delay(6, 2), Delay(7, 0), Delay(7, 1), Delay(7, 2), Delay(7, 3)));
    }

    /// <summary>CNV1 or CNV2.</summary>
    public BeiDouCivilRecord ToBeiDouCivil(string messageName)
    {
        KeplerEphemeris set = Orbit(NavigationMessage.BeiDouCivil);
        set.AxisRateMetersPerSecond = this[1, 0];
        set.MeanMotionRate = this[5, 1];
        set.AccuracyMeters = BroadcastAccuracy.BeiDouCivilMeters(this[6, 0], this[6, 1]);
        set.GroupDelay1Seconds = set.GroupDelay2Seconds = double.NaN;

        // The health status and the integrity flags. A blank one vouches for nothing.
        set.Health = this[8, 1] == 0 && this[8, 2] == 0 ? 0 : 1;
        set.IssueOfClock = (int)this[8, 3];
        set.IssueOfData = (int)this[9, 3];
        GpsTime sent = Sent(this[9, 0] + set.SystemTimeOffsetSeconds, set.Toc, set.Toc);
        var delays = new BeiDouSignalDelays(Delay(7, 3), Delay(7, 1), Delay(7, 2));
        return new BeiDouCivilRecord(set, sent, delays, messageName == "CNV1" ? SatelliteWarning.Cnv1Record : SatelliteWarning.Cnv2Record);
    }

    /// <summary>The stated time of transmission, unless it is missing, far from the record's epoch, or only a copy of that.</summary>
    private static GpsTime Sent(double secondsOfWeek, GpsTime reference, GpsTime usual)
    {
        const double MaxDistanceSeconds = 4 * 3600;
        if (!(Math.Abs(secondsOfWeek) <= 2 * GpsTime.SecondsPerWeek) || secondsOfWeek == 0)
        {
            return usual;
        }

        GpsTime sent = reference.NearestWithSecondsOfWeek(secondsOfWeek);
        return Math.Abs(sent - reference) is > 0 and <= MaxDistanceSeconds ? sent : usual;
    }

    private double Delay(int line, int column) => Math.Abs(this[line, column]) < MaxDelaySeconds ? this[line, column] : double.NaN;

    private KeplerEphemeris Orbit(NavigationMessage message)
    {
        KeplerEphemeris set = Elements() with { Satellite = satellite, Message = message };
        set.Toc = epoch + set.SystemTimeOffsetSeconds;
        if (this[3, 0] is >= 0 and <= GpsTime.SecondsPerWeek)
        {
            set.Toe = set.Toc.NearestWithSecondsOfWeek(this[3, 0] + set.SystemTimeOffsetSeconds);
        }

        return set;
    }

    private KeplerEphemeris Elements() => new()
    {
        ClockBiasSeconds = this[0, 1],
        ClockDrift = this[0, 2],
        ClockDriftRate = this[0, 3],
        CrsMeters = this[1, 1],
        MeanMotionDifference = this[1, 2],
        MeanAnomaly = this[1, 3],
        Cuc = this[2, 0],
        Eccentricity = this[2, 1],
        Cus = this[2, 2],
        RootSemiMajorAxis = this[2, 3],
        Cic = this[3, 1],
        NodeLongitude = this[3, 2],
        Cis = this[3, 3],
        Inclination = this[4, 0],
        CrcMeters = this[4, 1],
        ArgumentOfPerigee = this[4, 2],
        NodeRate = this[4, 3],
        InclinationRate = this[5, 0],
    };
}
