using Receiver.Gnss;
using Receiver.Integrity;
using Receiver.Monitor.Differential;
using Receiver.Monitor.Lanes;

namespace Receiver.Monitor.Carrier;

/// <summary>The lane of proved carriers, and the rules for how long their integers are held.</summary>
internal sealed class CarrierLane
{
    /// <summary>Beyond this, the ionosphere's difference is ordinarily over what a proof assumes.</summary>
    public const double MaxBaselineMeters = 10e3;

    /// <summary>A base that is still surveying restates its position by less, and its integers hold.</summary>
    private const double RestatedMeters = 0.05;

    /// <summary>With less than this share of a proof's satellites left, the next is not put off.</summary>
    private const double ServingShare = 0.85;

    private readonly BaseStation _station;
    private readonly CarrierRanges _ranges;
    private (long Changes, long Bumps, Vector3D Position) _base;
    private (long Proof, int Satellites) _first;
    private bool _isLinked, _isServing;

    public CarrierLane(MonitorOptions options, OperationLimits limits, SupportDataView supportData, BaseStation station)
    {
        options = options with { Algorithm = options.GivenAlgorithm ?? IntegrityAlgorithm.Region, OptimalEstimator = false };
        _station = station;
        Links = new CarrierLinks(options);
        Prover = new Prover(Links, new ProofBudget(limits.Budgets));
        _ranges = new CarrierRanges(Links, station, isDatedByTag: options.Position != PositionSource.Receiver);
        Lane = new Lane(PositionMode.Carrier, _ranges, options, limits, supportData);
    }

    /// <summary>For tests and instruments, as the next two are.</summary>
    public Lane Lane { get; }

    public CarrierLinks Links { get; }

    public Prover Prover { get; }

    /// <summary>The state is <see cref="CarrierState.InForce"/> if the solution has a region, which the arbiter may still refuse.</summary>
    public (Solution Solution, CarrierState State) Solve(ObservationEpoch epoch, in Solution corrected)
    {
        (_isLinked, _isServing) = (false, false);
        if (Obstacle(corrected) is { } obstacle)
        {
            Prover.Drop(CarrierState.Proving);
            return (default, obstacle);
        }

        DropIfStale(epoch.Time);
        if (!Links.Take(_station, corrected.Region!.Value.Centre, epoch.Time))
        {
            Prover.Drop(CarrierState.Slipped);
            return (default, CarrierState.Slipped);
        }

        _isLinked = Links.Lack is null;
        _ranges.Build(corrected.Details!, corrected.Velocity);
        _first = _first.Proof == Prover.Passed ? _first : (Prover.Passed, _ranges.Held);
        Solution solution = _ranges.Held > 0 ? Lane.Solve(epoch) : default;
        if (solution.Status == EpochStatus.Alert || solution.Details?.ExcludedCount > 1)
        {
            return (default, Drop(CarrierState.Alert));
        }

        _isServing = solution.Region is not null && _ranges.Held >= ServingShare * _first.Satellites;
        return solution.Region is not null ? (solution, CarrierState.InForce)
            : (default, Links.Lack ?? (Prover.Outcome == CarrierState.InForce ? CarrierState.Weak : Prover.Outcome));
    }

    /// <summary>
    /// Learns what became of the epoch, and works on the proof. The epoch's region is out by now, so nothing waits for it.
    /// </summary>
    public void Follow(GpsTime time, in Choice inForce)
    {
        if (inForce.Carrier == CarrierState.Disagrees || inForce.Doubt != Interference.Doubt.None)
        {
            Drop(inForce.Carrier == CarrierState.Disagrees ? CarrierState.Disagrees : CarrierState.Alert);
        }

        if (_isLinked)
        {
            Prover.Work(_station, _ranges, time, _isServing);
        }
    }

    private CarrierState? Obstacle(in Solution corrected) =>
        _station.HasMoved ? CarrierState.BaseMoved
        : _station.BaselineMeters > MaxBaselineMeters ? CarrierState.TooFar
        : corrected.Region is null ? CarrierState.NoDifferential
        : null;

    private void DropIfStale(GpsTime time)
    {
        (long Changes, long Bumps, Vector3D Position) now =
            (_station.Stream.Changes, _station.Bumps!.Count, _station.Corrections.View.Point);
        if (now.Changes != _base.Changes || now.Bumps != _base.Bumps || (now.Position - _base.Position).Length > RestatedMeters)
        {
            Prover.Drop(_base == default ? CarrierState.Proving : CarrierState.BaseChanged);
            _base = now;
        }
        else if (Prover.HasExpired(time))
        {
            Prover.Drop(CarrierState.Expired);
        }
    }

    private CarrierState Drop(CarrierState cause)
    {
        Prover.Drop(cause);
        _isLinked = false;
        return cause;
    }
}
