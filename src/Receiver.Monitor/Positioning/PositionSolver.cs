using Receiver.Gnss;
using Receiver.Integrity;
using Receiver.Integrity.Numerics;
using Receiver.Integrity.Planning;
using Receiver.Monitor.Caching;
using Receiver.Monitor.Interference;
using Receiver.Monitor.Ranging;

namespace Receiver.Monitor.Positioning;

/// <summary>From one epoch's ranges to a judged position. It carries the last position and the held exclusions from epoch to epoch.</summary>
internal sealed class PositionSolver
{
    /// <summary>A position farther than this from the ellipsoid is no place to start the next epoch from.</summary>
    private const double PlausibleHeightMeters = 200e3;

    /// <summary>This far off, the troposphere of a low satellite is wrong by under a millimetre.</summary>
    private const double NearEnoughForCarriersMeters = 0.3;

    private readonly Locator _locator;
    private readonly WeightChooser _weights;
    private readonly ExclusionHold _hold;
    private readonly double _maskDegrees;
    private readonly SpoofingResponse _onSpoofing;

    /// <summary>The codes have voted already when the carriers are solved.</summary>
    private readonly bool _votes;
    private Vector3D? _lastPosition;

    public PositionSolver(MonitorOptions options, OperationLimits limits, SupportDataView supportData, PositionMode mode)
    {
        OptimalEstimator? optimal = limits.OptimalEstimatorOf(options);
        Engine = new IntegrityEngine(limits.Budgets, new EngineOptions { Algorithm = options.Algorithm, OptimalEstimator = optimal, FollowsSky = true });
        View = new SkyView(options);
        _maskDegrees = options.ElevationMaskDegrees;
        _locator = new Locator(View, _maskDegrees, mode == PositionMode.Carrier
            ? NearEnoughForCarriersMeters : Locator.NearEnoughForCodesMeters);
        _weights = new WeightChooser(Engine, supportData, verticalMatters: limits.VerticalMeters is not null);
        _hold = new ExclusionHold(options.GivenExclusionHold);
        Vote = new ConstellationVote(options);
        (_onSpoofing, _votes) = (options.OnSpoofing, mode != PositionMode.Carrier);
    }

    public IntegrityEngine Engine { get; }

    public SkyView View { get; }

    /// <summary>The rows that the engine was told to keep excluded for the last verdict.</summary>
    public ulong Held { get; private set; }

    public ConstellationVote Vote { get; }

    /// <summary>The verdict's offset counts from <see cref="SkyView.Point"/>.</summary>
    public Verdict Solve(IRangeSource builder, GpsTime time)
    {
        _weights.Advance(builder.Epochs.StepSeconds);
        double dayOfYear = time.DayOfYear;
        Verdict verdict = _locator.TryLocate(builder.Ranges, _lastPosition, dayOfYear) ? Judge() : default;
        if (verdict.Excluded != 0 && verdict.Offset.LengthMeters > _locator.NearEnoughMeters)
        {
            // The fault had pulled the point away. Solve again from where the other satellites put it.
            View.Look(builder.Ranges, View.PointAt(verdict.Offset), dayOfYear, _maskDegrees);
            verdict = Judge();
        }

        if (_votes)
        {
            Vote.Hold(builder, View, verdict);
            verdict = FollowVote(verdict);
        }

        // Levels say nothing of linearisation errors, so they are not given where those could matter.
        verdict = verdict.Levels is not null && verdict.Offset.LengthMeters > Locator.LinearMeters ? default : verdict;
        _hold.Update(verdict.Status == VerdictStatus.NoSolution ? [] : View.Satellites, verdict, builder.Epochs.StepSeconds);
        foreach (int row in new SatelliteSet(verdict.Excluded | _hold.MaskOf(View.Satellites)))
        {
            builder.Distrust(View.Satellites[row]);
        }

        if (verdict.Status != VerdictStatus.NoSolution)
        {
            Vector3D position = verdict.Levels is null ? View.Point : View.PointAt(verdict.Offset);
            _lastPosition = Math.Abs(position.Length - Geodetic.SemiMajorAxisMeters) < PlausibleHeightMeters ? position : null;
        }

        return verdict;
    }

    public void ListHolds(List<KeptHold> holds, PositionMode lane)
    {
        _hold.ListHolds(holds, lane);
        Vote.Dispute.ListHold(holds, HoldKind.Dispute, lane);
    }

    public void Resume(in KeptHold hold)
    {
        if (hold.Kind == HoldKind.Dispute)
        {
            Vote.Dispute.Resume(hold);
        }
        else if (hold.Kind is HoldKind.Satellite or HoldKind.Constellation)
        {
            _hold.Resume(hold);
        }
    }

    /// <summary>Every candidate has its own share of the risk, so the vote may choose one without looking at the levels.</summary>
    private Verdict FollowVote(Verdict verdict)
    {
        if (Vote.Outcome == VoteOutcome.Outvoted && verdict.Excluded != Vote.Loser)
        {
            verdict = Engine.Test(View.Residuals, Held = Vote.Loser);
            if (verdict.Excluded != Vote.Loser)
            {
                Vote.Reopen();
            }
        }

        return Vote.IsUnresolved && (verdict.Excluded != 0 || _onSpoofing == SpoofingResponse.Alert) ? Engine.Refuse() : verdict;
    }

    private Verdict Judge()
    {
        _weights.Prepare(View);
        return Engine.Test(View.Residuals, Held = _hold.MaskOf(View.Satellites));
    }
}
