using Receiver.Gnss;
using Receiver.Integrity;
using Receiver.Integrity.Numerics;
using Receiver.Integrity.Solutions;
using Receiver.Monitor.Positioning;
using Receiver.Monitor.Ranging;

namespace Receiver.Monitor;

/// <summary>Fills the report of an epoch from its ranges and its verdict.</summary>
internal sealed class ReportWriter(EpochReport report, MonitorOptions options, OperationLimits limits, IRangeSource builder, PositionSolver solver)
{
    private const int FewestForFix = 4;

    private readonly RangeCheck[] _checks = new RangeCheck[IntegrityEngine.MaxSatellites];
    private readonly SatelliteGeometry[] _unweighted = new SatelliteGeometry[IntegrityEngine.MaxSatellites];
    private readonly double[] _zeros = new double[IntegrityEngine.MaxSatellites];
    private readonly PlainFit _dilution = new();
    private readonly VelocitySolver _velocity = new();

    private EpochReport Report => report;

    /// <summary>The forecast is widened by the margin, as the verdict's levels already are.</summary>
    public void Write(ObservationEpoch epoch, in Verdict verdict, ProtectionLevels margin = default)
    {
        if (verdict.Status == VerdictStatus.NoSolution)
        {
            WriteNoFix(epoch);
        }
        else
        {
            WriteSolution(verdict, margin);
            WriteSatellites(verdict.Excluded);
        }

        Report.Week = epoch.TimeKnown && epoch.WeekKnown ? epoch.Time.Week : null;
        Report.TimeOfWeekSeconds = epoch.TimeKnown ? epoch.Time.SecondsOfWeek : null;
        Report.LeapSeconds = epoch.LeapSeconds;
    }

    private void WriteNoFix(ObservationEpoch epoch)
    {
        int paired = 0, awaited = 0, usable = 0;
        foreach (ref readonly SatelliteRange range in builder.Ranges)
        {
            paired += range.Rejection is Rejection.OneFrequency or Rejection.ConstellationOff or Rejection.Banned or Rejection.Unhealthy ? 0 : 1;
            awaited += range.Rejection is Rejection.NoEphemeris or Rejection.OldEphemeris ? 1 : 0;
            usable += range.Rejection is null ? 1 : 0;
        }

        Report.Reset(EpochStatus.NoFix, !epoch.TimeKnown ? Unavailable.NoTime
            : builder.Ranges.IsEmpty ? Unavailable.NoSignals
            : paired < FewestForFix && builder.Ranges.Length >= FewestForFix ? Unavailable.OneFrequency
            : Math.Min(usable, solver.View.Rows.Length) >= FewestForFix + Constellations.Count ? Unavailable.NoConvergence
            : awaited > 0 ? Unavailable.NoEphemerides
            : Unavailable.TooFewSatellites);
        foreach (ref readonly SatelliteRange range in builder.Ranges)
        {
            Report.Add(new SatelliteReport { Id = range.Satellite.Name, Use = SatelliteUse.Rejected, Reason = range.Rejection ?? Rejection.NoFix });
        }
    }

    private void WriteSolution(in Verdict verdict, ProtectionLevels margin)
    {
        EpochStatus status = verdict.Status switch
        {
            VerdictStatus.Ok => EpochStatus.Ok,
            VerdictStatus.Excluded => EpochStatus.Excluded,
            VerdictStatus.Alert => EpochStatus.Alert,
            _ => EpochStatus.Unmonitored,
        };
        Report.Reset(status, verdict.Levels is { } levels ? limits.FirstExceeded(levels, verdict) : WhyUnprotected(verdict));
        Report.Available = verdict.Levels is not null && Report.Reason is null;
        Vector3D position = solver.View.PointAt(verdict.Offset);
        var place = Geodetic.FromEcef(position);
        Report.Position = new Position(position.X, position.Y, position.Z, place.LatitudeDegrees, place.LongitudeDegrees, place.HeightMeters);
        Report.Velocity = _velocity.Solve(builder.Ranges, builder.Epochs, solver.View, verdict.Excluded);
        Report.VelocityIsFromDoppler = _velocity.UsedDoppler;
        Report.Accuracy = AccuracyOf(solver.Engine.InForce);
        (Report.HplMeters, Report.VplMeters) = (verdict.Levels?.HorizontalMeters, verdict.Levels?.VerticalMeters);
        (Report.EmtMeters, Report.VerticalAccuracySigmaMeters, Report.TestRatio) =
            (verdict.EmtMeters, verdict.VerticalAccuracySigmaMeters, verdict.TestRatio);
        ProtectionLevels? forecast = options.Forecast && status == EpochStatus.Ok ? solver.Engine.Forecast().Widened(margin) : null;
        (Report.HplAfterExclusionMeters, Report.VplAfterExclusionMeters) = (forecast?.HorizontalMeters, forecast?.VerticalMeters);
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
        ulong gps = 0;
        for (int row = 0; row < solver.View.Satellites.Length; row++)
        {
            gps |= solver.View.Satellites[row].Constellation == Constellation.Gps ? 1UL << row : 0;
        }

        return verdict.Excluded != 0 ? Unavailable.WeakAfterExclusion
            : engine.ReachedModeLimit ? Unavailable.ModeLimit
            : options.Operation == Operation.Lpv200 && engine.Sky.Redundancy(gps) < 0 && engine.Sky.Redundancy(engine.Sky.All & ~gps) >= 0
                ? Unavailable.OneConstellation
            : Unavailable.NoRedundancy;
    }

    private Accuracy AccuracyOf(Solution solution)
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

    private void WriteSatellites(ulong excluded)
    {
        solver.Engine.CheckRanges(_checks);
        for (int i = 0; i < builder.Ranges.Length; i++)
        {
            ref readonly Sighting sighting = ref solver.View.Sightings[i];
            bool sighted = builder.Ranges[i].Rejection is null, hasRow = sighting.Row >= 0;
            Report.Add(new SatelliteReport
            {
                Id = builder.Ranges[i].Satellite.Name,
                Use = !hasRow ? SatelliteUse.Rejected : (excluded >> sighting.Row & 1) != 0 ? SatelliteUse.Excluded : SatelliteUse.Used,
                Reason = sighting.Rejection,
                AzimuthDegrees = sighted ? sighting.AzimuthDegrees : null,
                ElevationDegrees = sighted ? sighting.ElevationDegrees : null,
                ResidualMeters = hasRow ? _checks[sighting.Row].ResidualMeters : null,
                ThresholdMeters = hasRow ? _checks[sighting.Row].ThresholdMeters : null,
                SigmaMeters = hasRow ? solver.View.Rows[sighting.Row].AccuracySigmaMeters : null,
                CarrierToNoiseDbHz = sighted ? builder.Ranges[i].CarrierToNoiseDbHz : null,
            });
        }
    }
}
