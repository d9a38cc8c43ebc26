using Receiver.Gnss;
using Receiver.Monitor.Differential;
using Receiver.Monitor.Interference;
using Receiver.Protocols.Fixes;
using Receiver.Protocols.Ubx;

namespace Receiver.Monitor;

/// <summary>A WGS 84 position, both Earth-fixed and geodetic. The height is above the ellipsoid.</summary>
public readonly record struct Position(
    double XMeters, double YMeters, double ZMeters, double LatitudeDegrees, double LongitudeDegrees, double HeightMeters);

/// <summary>A local velocity. No protection level covers it.</summary>
public readonly record struct Velocity(double EastMetersPerSecond, double NorthMetersPerSecond, double UpMetersPerSecond);

/// <summary>One-sigma accuracy and dilution of precision of the solution in force, for NMEA and MAVLink.</summary>
internal readonly record struct Accuracy(
    double EastSigmaMeters, double NorthSigmaMeters, double UpSigmaMeters, double EastNorthCovariance, double Hdop, double Vdop);

/// <summary>
/// The result of one epoch. The monitor fills the same instance for every epoch, so copy what must outlive the callback.
/// Every value that is not null is finite.
/// </summary>
public sealed class EpochReport
{
    /// <summary>More than can be above any horizon.</summary>
    internal const int MaxSatellites = 160;

    private readonly SatelliteReport[] _satellites = new SatelliteReport[MaxSatellites];
    private int _satelliteCount;

    internal EpochReport()
    {
    }

    /// <summary>The full GPS week; null while unknown.</summary>
    public int? Week { get; internal set; }

    /// <summary>GPS time of week as the receiver tagged it; null while unknown.</summary>
    public double? TimeOfWeekSeconds { get; internal set; }

    /// <summary>How far the position can be trusted.</summary>
    public EpochStatus Status { get; internal set; }

    /// <summary>The levels are valid and meet every limit of the operation.</summary>
    public bool Available { get; internal set; }

    /// <summary>Why the epoch is not available; otherwise null.</summary>
    public string? Reason { get; internal set; }

    /// <summary>The solution in force; null without one.</summary>
    public Position? Position { get; internal set; }

    /// <summary>Unprotected velocity from Doppler or carrier phase; null without one.</summary>
    public Velocity? Velocity { get; internal set; }

    /// <summary>The horizontal protection level; null unless the status is Ok or Excluded.</summary>
    public double? HplMeters { get; internal set; }

    /// <summary>The vertical protection level; null unless the status is Ok or Excluded.</summary>
    public double? VplMeters { get; internal set; }

    /// <summary>The worst HPL that excluding one satellite would leave; null if some exclusion leaves none, or unless Ok.</summary>
    public double? HplAfterExclusionMeters { get; internal set; }

    /// <summary>The worst VPL that excluding one satellite would leave; null if some exclusion leaves none, or unless Ok.</summary>
    public double? VplAfterExclusionMeters { get; internal set; }

    /// <summary>The effective monitor threshold.</summary>
    public double? EmtMeters { get; internal set; }

    /// <summary>The vertical standard deviation under the accuracy model.</summary>
    public double? VerticalAccuracySigmaMeters { get; internal set; }

    /// <summary>The largest all-in-view test statistic over its threshold; above 1 is a detection.</summary>
    public double? TestRatio { get; internal set; }

    /// <summary>Whether the levels would follow a fault of all GPS, such as a slow drag; null without levels.</summary>
    public bool? GpsChecked { get; internal set; }

    /// <summary>Which solution is in force.</summary>
    public PositionMode Mode { get; internal set; }

    /// <summary>This epoch's time minus that of the base's latest; null without a base.</summary>
    public double? BaseAgeSeconds { get; internal set; }

    /// <summary>The distance to the base; null without one.</summary>
    public double? BaselineMeters { get; internal set; }

    /// <summary>What the stream shows of jamming and spoofing.</summary>
    public InterferenceState Interference { get; internal set; }

    /// <summary>Whose position <see cref="Position"/>, the levels, the velocity and the accuracy describe.</summary>
    public PositionSource PositionSource { get; internal set; }

    /// <summary>What the receiver says of its own fix; null if it sends none.</summary>
    public ReceiverFix? ReceiverFix { get; internal set; }

    /// <summary>The horizontal distance between the receiver's position and the monitor's; null without both.</summary>
    public double? ReceiverOffsetMeters => ReceiverOffset is { } offset ? double.Hypot(offset.X, offset.Y) : null;

    /// <summary>The standard deviation of the position to the east. It is an accuracy, and bounds nothing.</summary>
    public double? EastSigmaMeters => Accuracy?.EastSigmaMeters;

    /// <summary>The same to the north.</summary>
    public double? NorthSigmaMeters => Accuracy?.NorthSigmaMeters;

    /// <summary>The covariance of those two errors.</summary>
    public double? EastNorthCovarianceSquareMeters => Accuracy?.EastNorthCovariance;

    /// <summary>Every tracked satellite, ordered by name.</summary>
    public ReadOnlySpan<SatelliteReport> Satellites => _satellites.AsSpan(0, _satelliteCount);

    internal BaseState Base { get; set; }

    internal Carrier.CarrierState Carrier { get; set; }

    /// <summary>What the gate does with the fixes at present; null without a gate. A live run sets it as it publishes the report.</summary>
    internal OwnFix.Ruling? Gate { get; set; }

    /// <summary>The sign of spoofing that is being held.</summary>
    internal Doubt Spoofing { get; set; }

    /// <summary>The receiver's own opinion, passed on as it is.</summary>
    internal ReceiverFlag ReceiverJamming { get; set; }

    /// <inheritdoc cref="ReceiverJamming"/>
    internal ReceiverFlag ReceiverSpoofing { get; set; }

    /// <summary>All that the monitor has raised so far, in order.</summary>
    internal IReadOnlyList<string> Warnings { get; set; } = [];

    internal Accuracy? Accuracy { get; set; }

    /// <summary>East, north and up from the monitor's position to the receiver's.</summary>
    internal Vector3D? ReceiverOffset { get; set; }

    /// <summary>The receiver's fix, where that is the position.</summary>
    internal FixStatement? Stated { get; set; }

    /// <summary>GPS minus UTC, from the stream where it says and otherwise from the built-in table.</summary>
    internal int LeapSeconds { get; set; }

    internal void Add(in SatelliteReport satellite)
    {
        if (_satelliteCount < MaxSatellites)
        {
            _satellites[_satelliteCount++] = satellite;
        }
    }

    /// <summary>What the levels were computed from. It counts only where there are levels.</summary>
    internal Lanes.SolutionDetails? Details { get; set; }

    /// <summary>Forgets everything, leaving a report that claims nothing.</summary>
    internal void Reset(EpochStatus status, string? reason)
    {
        Status = status;
        Reason = reason;
        Available = false;
        Week = null;
        Position = null;
        Velocity = null;
        Accuracy = null;
        (ReceiverFix, ReceiverOffset, Stated) = (null, null, null);
        (GpsChecked, Carrier) = (null, default);
        TimeOfWeekSeconds = HplMeters = VplMeters = HplAfterExclusionMeters = VplAfterExclusionMeters = null;
        EmtMeters = VerticalAccuracySigmaMeters = TestRatio = null;
        (Mode, BaseAgeSeconds, BaselineMeters, Base) = (PositionMode.Standalone, null, null, BaseState.NotAsked);
        (Interference, ReceiverJamming, ReceiverSpoofing, Spoofing) = (InterferenceState.None, default, default, Doubt.None);
        _satelliteCount = 0;
    }
}
