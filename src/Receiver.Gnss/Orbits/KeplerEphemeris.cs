namespace Receiver.Gnss;

/// <summary>The broadcast that an ephemeris came from. Galileo's two have different clocks and are never mixed.</summary>
internal enum NavigationMessage : byte
{
    GpsLnav,
    GalileoInav,
    GalileoFnav,

    /// <summary>D1 or D2.</summary>
    BeiDou,

    /// <summary>B-CNAV1 or B-CNAV2, which carry the same set.</summary>
    BeiDouCivil,
    GpsCnav,
    Glonass,
}

internal static class NavigationMessages
{
    public static Constellation Sender(this NavigationMessage message) => message switch
    {
        NavigationMessage.GpsLnav or NavigationMessage.GpsCnav => Constellation.Gps,
        NavigationMessage.GalileoInav or NavigationMessage.GalileoFnav => Constellation.Galileo,
        NavigationMessage.Glonass => Constellation.Glonass,
        _ => Constellation.BeiDou,
    };
}

/// <summary>A GPS, Galileo or BeiDou ephemeris. Angles are in radians, and both reference times are in GPS time.</summary>
internal record struct KeplerEphemeris
{
    // From below the GLONASS shell to above the geostationary one.
    private const double MinRootSemiMajorAxis = 4900;
    private const double MaxRootSemiMajorAxis = 6600;

    /// <summary>Galileo's two stray satellites have 0.17.</summary>
    private const double MaxEccentricity = 0.25;

    // The ranges of the widest broadcast fields.
    private const double MaxClockBiasSeconds = 0.0625;
    private const double MaxClockDrift = 1.5e-8;
    private const double MaxClockDriftRate = 4e-15;
    private const double MaxAngleRate = 3e-6;
    private const double MaxAxisRateMetersPerSecond = 8;
    private const double MaxMeanMotionRate = 1e-10;
    private const double MaxAngleHarmonic = 6.2e-5;
    private const double MaxRadiusHarmonicMeters = 2048;
    private const double MaxGroupDelaySeconds = 1.2e-7;
    private const double MaxAngle = 7;

    /// <summary>The top of URA index 7. From index 8, a GPS satellite is marginal and must not be used.</summary>
    private const double WorstUsableGpsMeters = 48.01;

    public SatelliteId Satellite;
    public NavigationMessage Message;

    /// <summary>IODE, IODnav or AODE.</summary>
    public int IssueOfData;

    /// <summary>IODC or AODC; Galileo repeats IODnav.</summary>
    public int IssueOfClock;

    /// <summary>As RINEX writes it, so zero is healthy. Galileo: validity and status of E1 in bits 0-2, E5a in 3-5, E5b in 6-8.</summary>
    public int Health;

    /// <summary>The upper bound of the URA index, or the SISA; infinite if the satellite gives no prediction.</summary>
    public double AccuracyMeters;

    /// <summary>GPS TGD, Galileo BGD(E1,E5a) or BeiDou TGD1. NaN if marked as absent.</summary>
    public double GroupDelay1Seconds;

    /// <summary>Galileo BGD(E1,E5b), which only I/NAV has, or BeiDou TGD2. Otherwise NaN.</summary>
    public double GroupDelay2Seconds;

    public GpsTime Toc;
    public double ClockBiasSeconds;
    public double ClockDrift;
    public double ClockDriftRate;

    public GpsTime Toe;
    public double RootSemiMajorAxis;
    public double Eccentricity;
    public double MeanAnomaly;
    public double MeanMotionDifference;
    public double ArgumentOfPerigee;
    public double Inclination;
    public double InclinationRate;
    public double NodeLongitude;
    public double NodeRate;
    public double Cuc;
    public double Cus;
    public double CrcMeters;
    public double CrsMeters;
    public double Cic;
    public double Cis;

    /// <summary>Zero except in CNAV and BeiDou's civil messages, like <see cref="MeanMotionRate"/>.</summary>
    public double AxisRateMetersPerSecond;
    public double MeanMotionRate;

    /// <summary>Whether a navigation satellite could have sent this. False if any field is not a number.</summary>
    public readonly bool IsPlausible =>
        RootSemiMajorAxis is > MinRootSemiMajorAxis and < MaxRootSemiMajorAxis
        && Eccentricity is >= 0 and < MaxEccentricity
        && Within(MaxAngle, MeanAnomaly, ArgumentOfPerigee, Inclination, NodeLongitude)
        && Within(MaxAngleRate, MeanMotionDifference, InclinationRate, NodeRate)
        && Within(MaxAxisRateMetersPerSecond, AxisRateMetersPerSecond)
        && Within(MaxMeanMotionRate, MeanMotionRate)
        && Within(MaxAngleHarmonic, Cuc, Cus, Cic, Cis)
        && Within(MaxRadiusHarmonicMeters, CrcMeters, CrsMeters)
        && Within(MaxClockBiasSeconds, ClockBiasSeconds)
        && Within(MaxClockDrift, ClockDrift)
        && Within(MaxClockDriftRate, ClockDriftRate)
        && Within(GpsTime.SecondsPerDay, Toe - Toc)
        && !(Math.Abs(GroupDelay1Seconds) > MaxGroupDelaySeconds || Math.Abs(GroupDelay2Seconds) > MaxGroupDelaySeconds);

    /// <summary>By its health bits, or by an accuracy that its constellation counts as a warning.</summary>
    public readonly bool IsUnhealthy =>
        Health != 0 || (Message.Sender() == Constellation.Gps && AccuracyMeters is > WorstUsableGpsMeters and < double.PositiveInfinity);

    /// <summary>The time of week of <see cref="Toe"/> on the constellation's own scale, as broadcast.</summary>
    public readonly double BroadcastToeSeconds => (Toe - SystemTimeOffsetSeconds).SecondsOfWeek;

    /// <summary>GPS time minus the constellation's time, in whole seconds.</summary>
    public readonly double SystemTimeOffsetSeconds => Message.Sender() == Constellation.BeiDou ? GpsTime.BeiDouOffsetSeconds : 0;

    public void AddWeeks(int weeks)
    {
        Toe = Toe.AddWeeks(weeks);
        Toc = Toc.AddWeeks(weeks);
    }

    private static bool Within(double limit, params ReadOnlySpan<double> values)
    {
        foreach (double value in values)
        {
            if (!(Math.Abs(value) <= limit))
            {
                return false;
            }
        }

        return true;
    }
}
