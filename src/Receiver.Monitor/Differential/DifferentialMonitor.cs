using Receiver.Gnss;
using Receiver.Integrity;
using Receiver.Monitor.Interference;
using Receiver.Monitor.Positioning;
using Receiver.Monitor.Ranging;

namespace Receiver.Monitor.Differential;

/// <summary>The standalone solution of an epoch, as far as the differential one is checked against it.</summary>
internal readonly record struct Standalone(Verdict Verdict, Vector3D Position);

/// <summary>
/// Makes the differential solution beside the standalone one, and decides whether it may be in force. Each has its own share
/// of the risk, so the bound holds whichever is chosen, and however often that changes.
/// </summary>
internal sealed class DifferentialMonitor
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
    private (string Cause, double Seconds) _drop;
    private bool _isOfOtherTime;

    /// <summary>Its antenna has moved, and it has stated no new position. Its own ranges would not show a few metres later on.</summary>
    private bool _hasLeftItsPlace;

    public DifferentialMonitor(MonitorOptions options, OperationLimits limits, EphemerisStore store, SupportDataView supportData, RangeBuilder standalone)
    {
        (_options, _limits) = (options, limits);
        var screen = new FirstBandScreen(store, standalone);
        Base = new BaseStream(_bands, options.Base!.Position, options.Date, CheckUnmetEpoch);
        _corrections = new BaseRanges(options, screen);
        Check = new BaseCheck(options, store, supportData);
        Ranges = new CorrectedRanges(options, supportData, screen, _bands);
        Solver = new PositionSolver(options, limits, supportData);
        _track = new RoughTrack(options);
    }

    public BaseStream Base { get; }

    public BaseCheck Check { get; }

    public CorrectedRanges Ranges { get; }

    public PositionSolver Solver { get; }

    /// <summary>Of the last epoch that was solved, with <see cref="Margin"/> added to its levels.</summary>
    public Verdict Verdict { get; private set; }

    /// <summary>Null if this epoch's ranges were not corrected, or gave no solution.</summary>
    public VoteOutcome? Vote { get; private set; }

    /// <inheritdoc cref="LevelMargin"/>
    public ProtectionLevels Margin { get; private set; }

    /// <inheritdoc cref="RoughTrack.Position"/>
    public Vector3D? RoverPosition => _track.Position;

    public double? BaselineMeters => (RoverPosition - Base.Position)?.Length;

    /// <returns>Null if the differential solution is in force; otherwise why not.</returns>
    public string? Solve(ObservationEpoch epoch, in Standalone standalone)
    {
        Vote = null;
        if (!epoch.TimeKnown)
        {
            return BaseObstacle.NoRover;
        }

        _bands.NoteRover(epoch);
        Ranges.TakeRover(epoch);
        _drop.Seconds -= Ranges.Epochs.StepSeconds;
        _track.Follow(Ranges, epoch.Time, standalone.Verdict.Levels is null ? null : standalone.Position);
        Base.Meet(epoch);
        DropIfChanged();
        string? untimely = Untimely();
        _isOfOtherTime = untimely == BaseObstacle.OtherTime;
        if (Base.IsNew || untimely is null)
        {
            LookFromBase(epoch.Time, checks: Base.IsNew);
        }

        return untimely ?? Unfit() ?? Correct(epoch) ?? Compare(standalone);
    }

    /// <summary>Adds the base to a finished report, and keeps its speed, which widens the next epoch's bound on the ionosphere.</summary>
    public void Describe(EpochReport report, string? obstacle)
    {
        bool hasAge = Base.EpochCount > 0 && report.TimeOfWeekSeconds is not null;
        (report.BaseAgeSeconds, report.BaselineMeters, report.BaseObstacle) = (hasAge ? Base.AgeSeconds : null, BaselineMeters, obstacle);
        _track.Note(report.Velocity);
    }

    /// <summary>The base may move while the rover is under a bridge.</summary>
    private void CheckUnmetEpoch()
    {
        if (!DropIfChanged() && Check.IsDue(Base.Epoch.Time))
        {
            LookFromBase(Base.Epoch.Time, checks: true);
        }
    }

    private bool DropIfChanged()
    {
        (bool otherStation, bool otherPosition) = Base.FindChanges();
        if (otherStation || otherPosition)
        {
            bool isPlacedAnew = otherPosition && _options.Base!.Position is null;
            _hasLeftItsPlace &= !isPlacedAnew;
            Drop(otherStation ? BaseObstacle.OtherStation : BaseObstacle.OtherPosition, isPlacedAnew);
        }

        return otherStation || otherPosition;
    }

    private void LookFromBase(GpsTime ephemerisTime, bool checks)
    {
        if (_isOfOtherTime || Base.Position is not { } position)
        {
            return;
        }

        _corrections.Take(Base, position, ephemerisTime);
        if (checks && Check.Check(Base.Epoch, _corrections.Ranges, _corrections.View) is { } fault)
        {
            _hasLeftItsPlace |= fault == BaseObstacle.Moved;
            Drop(fault);
        }
    }

    private string? Untimely()
    {
        // The first missed epoch is due one interval after the last, and the time to alert runs from there.
        double patienceSeconds = Math.Max(Base.IntervalSeconds, 1) + _limits.TimeToAlertSeconds - 2;
        return Base.EpochCount == 0 ? BaseObstacle.NoEpochs
            : Base.AgeSeconds < -MaxLeadSeconds || (Base.AgeSeconds > OtherTimeSeconds && Base.SilentSeconds < OtherTimeSeconds / 2) ? BaseObstacle.OtherTime
            : Base.SilentSeconds > patienceSeconds ? BaseObstacle.Stopped
            : Base.AgeSeconds > MaxAgeSeconds ? BaseObstacle.TooOld
            : null;
    }

    private string? Unfit() =>
        Base.Position is null ? BaseObstacle.NoPosition
        : _drop.Seconds > 0 ? _drop.Cause
        : _hasLeftItsPlace ? BaseObstacle.Moved
        : BaselineMeters is not { } baseline ? BaseObstacle.NoRover
        : baseline > (_bands.HasSecondBand ? MaxBaselineMeters : MaxSingleBaselineMeters) ? BaseObstacle.TooFar
        : Check.IsConfirmed ? null
        : BaseObstacle.Unconfirmed;

    private string? Correct(ObservationEpoch epoch)
    {
        Vector3D rover = RoverPosition.GetValueOrDefault(), station = _corrections.View.Point;
        double heightMeters = Geodetic.FromEcef(rover).HeightMeters - Geodetic.FromEcef(station).HeightMeters;
        var apart = new Separation((rover - station).Length, heightMeters, Base.AgeSeconds, _track.SpeedMetersPerSecond);
        if (!Ranges.Correct(Base.Ranges, _corrections, apart))
        {
            return Drop(BaseObstacle.SteepGradient);
        }

        Verdict verdict = Solver.Solve(Ranges, epoch.Time);
        Vote = verdict.Status == VerdictStatus.NoSolution ? null : Solver.Vote.Outcome;
        Margin = verdict.Levels is null ? default : LevelMargin.Of(Solver, Ranges, apart, _options.Base!.AccuracyMeters);
        Verdict = verdict with { Levels = verdict.Levels.Widened(Margin) };
        if (verdict.Levels is not null)
        {
            _track.Position = Solver.View.PointAt(verdict.Offset);
        }

        return null;
    }

    private string? Compare(in Standalone standalone)
    {
        if (standalone.Verdict.Status == VerdictStatus.Alert)
        {
            return BaseObstacle.StandaloneAlert;
        }

        if (Verdict.Levels is not { } levels)
        {
            // Where there is no standalone position, even an alert or an unmonitored position says more.
            bool isAllThereIs = standalone.Verdict.Status == VerdictStatus.NoSolution && Verdict.Status != VerdictStatus.NoSolution;
            return isAllThereIs ? null : Verdict.Status == VerdictStatus.Alert ? BaseObstacle.Alert : BaseObstacle.Weak;
        }

        if (standalone.Verdict.Levels is not { } alone)
        {
            return null;
        }

        Vector3D apart = Solver.View.Frame.ToEnu(RoverPosition.GetValueOrDefault() - standalone.Position);
        if (double.Hypot(apart.X, apart.Y) > levels.HorizontalMeters + alone.HorizontalMeters || Math.Abs(apart.Z) > levels.VerticalMeters + alone.VerticalMeters)
        {
            return Drop(BaseObstacle.Disagrees);
        }

        bool isAvailable = _limits.FirstExceeded(levels, Verdict) is null, isAvailableAlone = _limits.FirstExceeded(alone, standalone.Verdict) is null;
        bool isBetter = isAvailable == isAvailableAlone
            ? levels.HorizontalMeters < alone.HorizontalMeters || levels.VerticalMeters < alone.VerticalMeters
            : isAvailable;
        return isBetter ? null : BaseObstacle.Weak;
    }

    /// <summary>The base must then stay sound for the whole hold, and confirm its position anew.</summary>
    private string Drop(string cause, bool isPlacedAnew = false)
    {
        _drop = (_drop.Seconds > 0 ? _drop.Cause : cause, Math.Max(_options.ExclusionHold.TotalSeconds, LeastHoldSeconds));
        Check.Forget(isPlacedAnew);
        return cause;
    }
}
