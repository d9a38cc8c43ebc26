using Receiver.Gnss;
using Receiver.Monitor.Carrier;
using Receiver.Monitor.Lanes;
using Receiver.Monitor.Ranging;

namespace Receiver.Monitor.Differential;

/// <summary>Decides in each epoch how far the base is trusted, and corrects the rover's ranges if it is.</summary>
internal sealed class BaseStation
{
    public const double MaxAgeSeconds = 30;

    /// <summary>A live base may be heard a moment before the rover's epoch of the same time. Beyond an hour, it is another log.</summary>
    private const double MaxLeadSeconds = 2, OtherTimeSeconds = 3600;

    /// <summary>With one frequency, nothing watches the ionosphere between the two.</summary>
    private const double MaxBaselineMeters = 50e3, MaxSingleBaselineMeters = 10e3;

    /// <summary>A virtual station stands beside the rover, but its corrections come from real ones at least this far away.</summary>
    private const double VirtualBaselineMeters = 10e3;

    /// <summary>A base that is dropped stays out at least this long, also where exclusions are not held.</summary>
    private const double LeastHoldSeconds = 60;

    private readonly BaseOptions _options;
    private readonly double _holdSeconds, _timeToAlertSeconds;
    private readonly SharedBands _bands = new();
    private readonly RoughTrack _track;
    private BaseState _timing, _dropCause;
    private Hold _drop;

    /// <summary>An epoch that comes too far ahead of the rover's waits for its check until the rover has caught up.</summary>
    private bool _awaitsCheck;

    public BaseStation(
        MonitorOptions options, OperationLimits limits, EphemerisStore store, SupportDataView supportData, RangeBuilder standalone)
    {
        (_options, _timeToAlertSeconds) = (options.Base!, limits.TimeToAlertSeconds);
        _holdSeconds = Math.Max(options.ExclusionHold.TotalSeconds, LeastHoldSeconds);
        var screen = new FirstBandScreen(store, standalone);
        Stream = new BaseStream(options, _bands, CheckUnmetEpoch, StartAnew);
        Corrections = new BaseRanges(options, screen);
        Check = new BaseCheck(options, store);
        Ranges = new CorrectedRanges(options, supportData, screen, _bands);
        _track = new RoughTrack(options);
        Bumps = options.Carrier ? new BumpWatch() : null;
    }

    public BaseStream Stream { get; }

    public BaseCheck Check { get; }

    public BaseRanges Corrections { get; }

    /// <summary>Null unless there is a carrier lane.</summary>
    public BumpWatch? Bumps { get; }

    /// <summary>It has been seen to move since it last became another. Its check may find it back, but only to within metres.</summary>
    public bool HasMoved { get; private set; }

    /// <summary>They are corrected only in an epoch in which the base is trusted.</summary>
    public CorrectedRanges Ranges { get; }

    /// <inheritdoc cref="RoughTrack.Position"/>
    public Vector3D? RoverPosition => _track.Position;

    public double? BaselineMeters => (RoverPosition - Stream.Position)?.Length;

    public double? AgeSeconds => Stream.EpochCount > 0 ? Stream.AgeSeconds : null;

    /// <summary>What the levels allow for the base's position: its given accuracy, or the offset that was found if that is more.</summary>
    public double AllowanceMeters => _options.AsksForRelativeLevels ? 0 : Math.Max(_options.AccuracyMeters, Check.Offset.MarginMeters);

    /// <summary>That is the offset, and no passing noise.</summary>
    public bool IsOffset => Check.Offset.IsCertain && AllowanceMeters > _options.AccuracyMeters;

    public BaseState Review(ObservationEpoch epoch, in Solution alone)
    {
        if (!epoch.TimeKnown)
        {
            return BaseState.NoRover;
        }

        _bands.NoteRover(epoch);
        Ranges.TakeRover(epoch);
        _drop.Serve(Ranges.Epochs.StepSeconds);
        _track.Follow(Ranges, epoch.Time, alone.Region?.Centre);
        Stream.Meet(epoch);
        _timing = Timing();
        _awaitsCheck |= Stream.IsNew;
        if (_awaitsCheck || _timing == BaseState.Trusted)
        {
            LookFromBase(epoch.Time);
        }

        BaseState state = FirstObstacle();
        return state == BaseState.Trusted ? Correct() : state;
    }

    /// <summary>Learns what became of the epoch. The rover's speed widens the next one's bound on the ionosphere.</summary>
    public void Follow(in Solution corrected, in Choice inForce)
    {
        _track.Position = corrected.Region?.Centre ?? _track.Position;
        _track.Note(inForce.Solution.Velocity);
        if (inForce.Base == BaseState.Disagrees && corrected.Region is not null)
        {
            Drop(BaseState.Disagrees);
        }
    }

    private BaseState Timing() => Stream switch
    {
        { EpochCount: 0 } => BaseState.NoEpochs,
        { AgeSeconds: < -MaxLeadSeconds } or { AgeSeconds: > OtherTimeSeconds, SilentSeconds: < OtherTimeSeconds / 2 } =>
            BaseState.OtherTime,

        // The first missed epoch is due one interval after the last, and the time to alert runs from there.
        _ when Stream.SilentSeconds > Math.Max(Stream.IntervalSeconds, 1) + _timeToAlertSeconds - 2 => BaseState.Stopped,
        { AgeSeconds: > MaxAgeSeconds } => BaseState.TooOld,
        _ => BaseState.Trusted,
    };

    private BaseState FirstObstacle() => this switch
    {
        { _timing: not BaseState.Trusted } => _timing,
        { Stream.Echo.State: BaseState.Echo } => BaseState.Echo,
        { Stream.Position: null } => BaseState.NoPosition,
        { Check.State: BaseState.Moved or BaseState.WrongPosition } => Check.State,
        { _drop.IsOn: true } => _dropCause,
        { BaselineMeters: null } => BaseState.NoRover,
        { Check.State: BaseState.Unconfirmed } or { Stream.Echo.State: BaseState.Unconfirmed } => BaseState.Unconfirmed,
        _ when BaselineMeters > (_bands.HasSecondBand ? MaxBaselineMeters : MaxSingleBaselineMeters) => BaseState.TooFar,
        _ => BaseState.Trusted,
    };

    private BaseState Correct()
    {
        Vector3D rover = RoverPosition.GetValueOrDefault(), station = Corrections.View.Point;
        var apart = new Separation(
            BaselineMeters: (rover - station).Length,
            UnwatchedBaselineMeters: Math.Max((rover - station).Length, Stream.IsVirtual ? VirtualBaselineMeters : 0),
            HeightMeters: Geodetic.FromEcef(rover).HeightMeters - Geodetic.FromEcef(station).HeightMeters,
            _track.SpeedMetersPerSecond);
        return Ranges.Correct(Stream.Ranges, Corrections, apart, AllowanceMeters) ? BaseState.Trusted : Drop(BaseState.SteepGradient);
    }

    private void LookFromBase(GpsTime ephemerisTime)
    {
        if (_timing != BaseState.OtherTime && Stream is { Position: { } position, Anchor: { } anchor })
        {
            Corrections.Take(Stream.Ranges, position, ephemerisTime);
            if (_awaitsCheck)
            {
                _awaitsCheck = false;
                Check.Take(Stream.Epoch, Corrections, anchor);
                Bumps?.Take(Stream.Ranges, Corrections);
                HasMoved |= Check.State == BaseState.Moved;
            }
        }
    }

    /// <summary>The base may move while the rover is under a bridge.</summary>
    private void CheckUnmetEpoch()
    {
        if (Check.IsDue(Stream.Epoch.Time))
        {
            _awaitsCheck = true;
            LookFromBase(Stream.Epoch.Time);
        }
    }

    /// <summary>Nothing counts for a new base, and only a bump at the same stated position is held against it.</summary>
    private void StartAnew(Vector3D? announced)
    {
        (_drop, HasMoved) = (default, false);
        Bumps?.Restart(isElsewhere: announced?.Length > BaseStream.SameBaseMeters);
        Check.Restart(announced);
    }

    private BaseState Drop(BaseState cause)
    {
        _dropCause = cause;
        _drop.Start(_holdSeconds);
        return cause;
    }
}
