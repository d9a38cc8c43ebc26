using Receiver.Gnss;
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

    /// <summary>A base that is dropped stays out at least this long, also where exclusions are not held.</summary>
    private const double LeastHoldSeconds = 60;

    private readonly MonitorOptions _options;
    private readonly OperationLimits _limits;
    private readonly SharedBands _bands = new();
    private readonly BaseRanges _corrections;
    private readonly RoughTrack _track;
    private Hold _drop;
    private BaseState _dropCause;
    private bool _isOfOtherTime;

    /// <summary>Its antenna has moved, and it has stated no new position. Its own ranges would not show a few metres later on.</summary>
    private bool _hasLeftItsPlace;

    public BaseStation(MonitorOptions options, OperationLimits limits, EphemerisStore store, SupportDataView supportData, RangeBuilder standalone)
    {
        (_options, _limits) = (options, limits);
        var screen = new FirstBandScreen(store, standalone);
        Stream = new BaseStream(_bands, options.Base!.Position, options.Date, CheckUnmetEpoch);
        _corrections = new BaseRanges(options, screen);
        Check = new BaseCheck(options, store, supportData);
        Ranges = new CorrectedRanges(options, supportData, screen, _bands);
        _track = new RoughTrack(options);
    }

    public BaseStream Stream { get; }

    public BaseCheck Check { get; }

    public CorrectedRanges Ranges { get; }

    /// <inheritdoc cref="RoughTrack.Position"/>
    public Vector3D? RoverPosition => _track.Position;

    public double? BaselineMeters => (RoverPosition - Stream.Position)?.Length;

    public double? AgeSeconds => Stream.EpochCount > 0 ? Stream.AgeSeconds : null;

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
        DropIfChanged();
        BaseState? untimely = Untimely();
        _isOfOtherTime = untimely == BaseState.OtherTime;
        if (Stream.IsNew || untimely is null)
        {
            LookFromBase(epoch.Time, checks: Stream.IsNew);
        }

        return untimely ?? Unfit() ?? Correct();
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

    /// <summary>The base may move while the rover is under a bridge.</summary>
    private void CheckUnmetEpoch()
    {
        if (!DropIfChanged() && Check.IsDue(Stream.Epoch.Time))
        {
            LookFromBase(Stream.Epoch.Time, checks: true);
        }
    }

    private bool DropIfChanged()
    {
        (bool otherStation, bool otherPosition) = Stream.FindChanges();
        if (otherStation || otherPosition)
        {
            bool isPlacedAnew = otherPosition && _options.Base!.Position is null;
            _hasLeftItsPlace &= !isPlacedAnew;
            Drop(otherStation ? BaseState.OtherStation : BaseState.OtherPosition, isPlacedAnew);
        }

        return otherStation || otherPosition;
    }

    private void LookFromBase(GpsTime ephemerisTime, bool checks)
    {
        if (_isOfOtherTime || Stream.Position is not { } position)
        {
            return;
        }

        _corrections.Take(Stream, position, ephemerisTime);
        if (checks && Check.Check(Stream.Epoch, _corrections.Ranges, _corrections.View) is { } fault)
        {
            _hasLeftItsPlace |= fault == BaseState.Moved;
            Drop(fault);
        }
    }

    private BaseState? Untimely()
    {
        // The first missed epoch is due one interval after the last, and the time to alert runs from there.
        double patienceSeconds = Math.Max(Stream.IntervalSeconds, 1) + _limits.TimeToAlertSeconds - 2;
        return Stream.EpochCount == 0 ? BaseState.NoEpochs
            : Stream.AgeSeconds < -MaxLeadSeconds || (Stream.AgeSeconds > OtherTimeSeconds && Stream.SilentSeconds < OtherTimeSeconds / 2) ? BaseState.OtherTime
            : Stream.SilentSeconds > patienceSeconds ? BaseState.Stopped
            : Stream.AgeSeconds > MaxAgeSeconds ? BaseState.TooOld
            : null;
    }

    private BaseState? Unfit() =>
        Stream.Position is null ? BaseState.NoPosition
        : _drop.IsOn ? _dropCause
        : _hasLeftItsPlace ? BaseState.Moved
        : BaselineMeters is not { } baseline ? BaseState.NoRover
        : baseline > (_bands.HasSecondBand ? MaxBaselineMeters : MaxSingleBaselineMeters) ? BaseState.TooFar
        : Check.IsConfirmed ? null
        : BaseState.Unconfirmed;

    private BaseState Correct()
    {
        Vector3D rover = RoverPosition.GetValueOrDefault(), station = _corrections.View.Point;
        double heightMeters = Geodetic.FromEcef(rover).HeightMeters - Geodetic.FromEcef(station).HeightMeters;
        var apart = new Separation((rover - station).Length, heightMeters, Stream.AgeSeconds, _track.SpeedMetersPerSecond);
        return Ranges.Correct(Stream.Ranges, _corrections, apart) ? BaseState.Trusted : Drop(BaseState.SteepGradient);
    }

    /// <summary>The base must then stay sound for the whole hold, and confirm its position anew.</summary>
    private BaseState Drop(BaseState cause, bool isPlacedAnew = false)
    {
        _dropCause = _drop.IsOn ? _dropCause : cause;
        _drop.Start(Math.Max(_options.ExclusionHold.TotalSeconds, LeastHoldSeconds));
        Check.Forget(isPlacedAnew);
        return cause;
    }
}
