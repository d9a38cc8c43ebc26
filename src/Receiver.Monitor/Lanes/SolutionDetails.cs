using Receiver.Gnss;
using Receiver.Integrity;
using Receiver.Integrity.Numerics;
using Receiver.Integrity.Solutions;
using Receiver.Monitor.Positioning;
using Receiver.Monitor.Ranging;

namespace Receiver.Monitor.Lanes;

/// <summary>What a report says of a lane's last solution beyond its region. It is worked out only for the solution in force.</summary>
internal sealed class SolutionDetails(MonitorOptions options, OperationLimits limits, IRangeSource source, PositionSolver solver)
{
    private const int FewestForFix = 4;

    private readonly RangeCheck[] _checks = new RangeCheck[IntegrityEngine.MaxSatellites];
    private readonly SatelliteGeometry[] _unweighted = new SatelliteGeometry[IntegrityEngine.MaxSatellites];
    private readonly double[] _zeros = new double[IntegrityEngine.MaxSatellites];
    private readonly PlainFit _dilution = new();
    private Verdict _verdict;
    private ProtectionLevels _margin;

    /// <inheritdoc cref="SkyView.Sightings"/>
    public ReadOnlySpan<Sighting> Sightings => solver.View.Sightings;

    public PositionSolver Solver => solver;

    public RiskBudgets Budgets => limits.Budgets;

    /// <summary>The engine's own, without the margin.</summary>
    public ProtectionLevels? EngineLevels => _verdict.Levels.Widened(new(-_margin.HorizontalMeters, -_margin.VerticalMeters));

    public int ExcludedCount => (int)ulong.PopCount(_verdict.Excluded);

    /// <summary>Whether the range at this place is excluded as faulty.</summary>
    public bool Excludes(int place) =>
        Sightings[place].Row is >= 0 and int row
            ? (_verdict.Excluded >> row & 1) != 0 : Sightings[place].Rejection == Rejection.CodeExcluded;

    /// <summary>The verdict's levels include the margin.</summary>
    public void Take(in Verdict verdict, ProtectionLevels margin) => (_verdict, _margin) = (verdict, margin);

    /// <returns>Null if it is available.</returns>
    public string? WhyUnavailable(ObservationEpoch epoch) =>
        _verdict.Status == VerdictStatus.NoSolution ? WhyNoFix(epoch)
        : _verdict.Levels is { } levels ? limits.FirstExceeded(levels, _verdict)
        : WhyUnprotected(_verdict);

    /// <param name="report">It has its status already. Only one that is Ok gets a forecast.</param>
    public void WriteTo(EpochReport report)
    {
        if (_verdict.Status == VerdictStatus.NoSolution)
        {
            foreach (ref readonly SatelliteRange range in source.Ranges)
            {
                string reason = range.Rejection ?? Rejection.NoFix;
                report.Add(new SatelliteReport { Id = range.Satellite.Name, Use = SatelliteUse.Rejected, Reason = reason });
            }

            return;
        }

        report.Accuracy = AccuracyOf(solver.Engine.InForce);
        (report.EmtMeters, report.VerticalAccuracySigmaMeters, report.TestRatio) =
            (_verdict.EmtMeters, _verdict.VerticalAccuracySigmaMeters, _verdict.TestRatio);
        report.GpsChecked = report.HplMeters is null ? null : (solver.View.RowsOf(Constellation.Gps) & ~_verdict.Followed) == 0;
        bool forecasts = options.Forecast && report.Status == EpochStatus.Ok;
        ProtectionLevels? forecast = forecasts ? solver.Engine.Forecast().Widened(_margin) : null;
        (report.HplAfterExclusionMeters, report.VplAfterExclusionMeters) = (forecast?.HorizontalMeters, forecast?.VerticalMeters);
        WriteSatellites(report);
    }

    private string WhyNoFix(ObservationEpoch epoch)
    {
        int paired = 0, awaited = 0, usable = 0;
        foreach (ref readonly SatelliteRange range in source.Ranges)
        {
            bool isRuledOut = range.Rejection is Rejection.ConstellationOff or Rejection.Banned or Rejection.Unhealthy;
            paired += isRuledOut || range.Rejection == Rejection.OneFrequency ? 0 : 1;
            awaited += range.Rejection is Rejection.NoEphemeris or Rejection.OldEphemeris ? 1 : 0;
            usable += range.Rejection is null ? 1 : 0;
        }

        return !epoch.TimeKnown ? Unavailable.NoTime
            : source.Ranges.IsEmpty ? Unavailable.NoSignals
            : paired < FewestForFix && source.Ranges.Length >= FewestForFix ? Unavailable.OneFrequency
            : Math.Min(usable, solver.View.Rows.Length) >= FewestForFix + Constellations.Count ? Unavailable.NoConvergence
            : awaited > 0 ? Unavailable.NoEphemerides
            : Unavailable.TooFewSatellites;
    }

    private string WhyUnprotected(in Verdict verdict)
    {
        IntegrityEngine engine = solver.Engine;
        if (verdict.Status == VerdictStatus.Alert)
        {
            return solver.Vote.IsUnresolved ? Unavailable.ConstellationsDisagree
                : engine.ReachedSearchLimit ? Unavailable.SearchLimit
                : Unavailable.FaultNotExcluded;
        }

        // Horizontal guidance may trust GPS as a whole, so it needs no position without GPS.
        ulong gps = solver.View.RowsOf(Constellation.Gps);
        return verdict.Excluded != 0 ? Unavailable.WeakAfterExclusion
            : engine.ReachedModeLimit ? Unavailable.ModeLimit
            : options.Operation == Operation.Lpv200 && engine.Sky.Redundancy(gps) < 0 && engine.Sky.Redundancy(engine.Sky.All & ~gps) >= 0
                ? Unavailable.OneConstellation
            : Unavailable.NoRedundancy;
    }

    private Accuracy AccuracyOf(Integrity.Solutions.Solution solution)
    {
        int count = 0;
        for (int row = 0; row < solver.View.Rows.Length; row++)
        {
            if ((solution.Excluded >> row & 1) == 0)
            {
                _unweighted[count++] = solver.View.Rows[row] with { IntegritySigmaMeters = 1 };
            }
        }

        _dilution.Solve(_unweighted.AsSpan(0, count), _zeros.AsSpan(0, count), grossSigmas: 1);
        Symmetric3 dilution = _dilution.Covariance;
        return new Accuracy(
            Math.Sqrt(solution.AccuracyCovariance(0, 0)),
            Math.Sqrt(solution.AccuracyCovariance(1, 1)),
            solution.VerticalAccuracySigmaMeters,
            solution.AccuracyCovariance(0, 1),
            Math.Sqrt(dilution.EE + dilution.NN),
            Math.Sqrt(dilution.UU));
    }

    private void WriteSatellites(EpochReport report)
    {
        solver.Engine.CheckRanges(_checks);
        for (int i = 0; i < source.Ranges.Length; i++)
        {
            ref readonly Sighting sighting = ref solver.View.Sightings[i];
            bool sighted = source.Ranges[i].Rejection is null, hasRow = sighting.Row >= 0;
            report.Add(new SatelliteReport
            {
                Id = source.Ranges[i].Satellite.Name,
                Use = Excludes(i) ? SatelliteUse.Excluded : hasRow ? SatelliteUse.Used : SatelliteUse.Rejected,
                Reason = sighting.Rejection,
                AzimuthDegrees = sighted ? sighting.AzimuthDegrees : null,
                ElevationDegrees = sighted ? sighting.ElevationDegrees : null,
                ResidualMeters = hasRow ? _checks[sighting.Row].ResidualMeters : null,
                ThresholdMeters = hasRow ? _checks[sighting.Row].ThresholdMeters : null,
                SigmaMeters = hasRow ? solver.View.Rows[sighting.Row].AccuracySigmaMeters : null,
                CarrierToNoiseDbHz = sighted ? source.Ranges[i].CarrierToNoiseDbHz : null,
            });
        }
    }
}
