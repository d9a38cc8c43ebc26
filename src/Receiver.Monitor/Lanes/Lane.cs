using Receiver.Gnss;
using Receiver.Integrity;
using Receiver.Monitor.Interference;
using Receiver.Monitor.Positioning;
using Receiver.Monitor.Ranging;

namespace Receiver.Monitor.Lanes;

/// <summary>
/// One way to a protected position: a source of ranges, a solver, and the watches that compare it with its own past. Each
/// lane has its own share of the risk, so the bound holds whichever is chosen, and however often that changes.
/// </summary>
internal sealed class Lane
{
    private readonly PositionMode _mode;
    private readonly OperationLimits _limits;
    private readonly IRangeSource _source;
    private readonly SolutionDetails _details;
    private readonly VelocitySolver _velocity = new();
    private readonly JumpWatch _jumps = new();

    public Lane(PositionMode mode, IRangeSource source, MonitorOptions options, OperationLimits limits, SupportDataView supportData)
    {
        (_mode, _source, _limits) = (mode, source, limits);
        Solver = new PositionSolver(options, limits, supportData, mode);
        _details = new SolutionDetails(options, limits, source, Solver);
    }

    /// <summary>For tests and instruments. The pipeline reads only the <see cref="Solution"/>.</summary>
    public PositionSolver Solver { get; }

    /// <summary>Solves the ranges that the source holds for this epoch.</summary>
    public Solution Solve(ObservationEpoch epoch)
    {
        Verdict verdict = Solver.Solve(_source, epoch.Time);
        SkyView view = Solver.View;
        ProtectionLevels margin = verdict.Levels is null ? default : _source.MarginOf(view, Solver.Engine.MarginOf(verdict));
        _details.Take(verdict with { Levels = verdict.Levels.Widened(margin) }, margin);
        if (verdict.Status == VerdictStatus.NoSolution)
        {
            return new Solution { Mode = _mode, Details = _details };
        }

        Vector3D position = view.PointAt(verdict.Offset);
        Region? region = verdict.Levels is null ? null : new Region(position, verdict.Slabs, margin);
        Velocity? velocity = _velocity.Solve(_source.Ranges, _source.Epochs, view, verdict.Excluded);
        return new Solution
        {
            Mode = _mode,
            Status = StatusOf(verdict.Status),
            Position = position,
            Region = region,
            IsAvailable = region is { } bound && _limits.FirstExceeded(bound.Levels, verdict) is null,
            Velocity = velocity,
            Vote = Solver.Vote.Outcome,
            CouldCompare = Solver.Vote.CouldCompare,
            HasJumped = _jumps.Sees(epoch, view, region, velocity, _velocity.UsedDoppler),
            Details = _details,
        };
    }

    private static EpochStatus StatusOf(VerdictStatus status) => status switch
    {
        VerdictStatus.Ok => EpochStatus.Ok,
        VerdictStatus.Excluded => EpochStatus.Excluded,
        VerdictStatus.Alert => EpochStatus.Alert,
        _ => EpochStatus.Unmonitored,
    };
}
