namespace Receiver.Gnss;

/// <summary>A GLONASS ephemeris: the Earth-fixed state at <see cref="Tb"/>.</summary>
internal record struct GlonassEphemeris
{
    public const int MinChannel = -7;
    public const int MaxChannel = 6;

    private const double MinRadiusMeters = 25.0e6;
    private const double MaxRadiusMeters = 26.0e6;
    private const double MinSpeed = 2500;
    private const double MaxSpeed = 4500;

    // The ranges of the broadcast fields.
    private const double MaxAcceleration = 3e-5;
    private const double MaxTauSeconds = 2e-3;
    private const double MaxGamma = 1e-9;

    public SatelliteId Satellite;
    public int Channel;

    /// <summary>The reference time, in GPS time.</summary>
    public GpsTime Tb;

    public Vector3D PositionMeters;
    public Vector3D VelocityMetersPerSecond;

    /// <summary>The pull of the Sun and Moon, in metres per square second.</summary>
    public Vector3D Acceleration;

    /// <summary>System time minus satellite time.</summary>
    public double TauSeconds;

    /// <summary>The relative frequency offset.</summary>
    public double Gamma;

    /// <summary>The delay of G2 against G1; NaN if absent.</summary>
    public double DeltaTauSeconds;

    /// <summary>From the F_T index; NaN if the source omits it, infinite if the satellite gives no prediction.</summary>
    public double AccuracyMeters;

    public bool Unhealthy;

    /// <summary>N_T, from 1 on the first of January of a leap year; zero if absent.</summary>
    public int DayInFourYears;

    /// <summary>Whether a GLONASS satellite could have sent this. False if any needed field is not a number.</summary>
    public readonly bool IsPlausible =>
        Channel is >= MinChannel and <= MaxChannel
        && PositionMeters.Length is > MinRadiusMeters and < MaxRadiusMeters
        && VelocityMetersPerSecond.Length is > MinSpeed and < MaxSpeed
        && Acceleration.Length < MaxAcceleration
        && Math.Abs(TauSeconds) < MaxTauSeconds
        && Math.Abs(Gamma) < MaxGamma;
}
