using System.Text;
using Receiver.Gnss;
using Receiver.Integrity;
using Receiver.Integrity.Numerics;
using Receiver.Integrity.Planning;
using Receiver.Monitor;
using Receiver.Monitor.Models;
using Receiver.Monitor.Positioning;
using Receiver.Protocols.Text;

namespace Receiver.Reporting.Encoders;

/// <summary>What the engine was given for each report that has levels, as a case of "araim evaluate". Its numbers are exact.</summary>
internal sealed class CaseEncoder(MonitorOptions options) : ReportEncoder
{
    private const int Version = 1, LevelDecimals = 4;

    private readonly OptimalEstimator? _optimal = OperationLimits.Of(options).OptimalEstimatorOf(options);
    private readonly ModelKey<RiskBudgets>[] _budgetKeys = Array.FindAll(ModelKeys.OfBudgets, key => key.Name != "cap_by_exposure");
    private readonly FaultRate[] _faults =
        new SupportDataView(options.SupportData, options.Operation, Overbound.Gaussian).ConstellationFaults.ToArray();

    /// <summary>Every case has them, since a study may take any line alone.</summary>
    private readonly byte[] _origin = Encoding.ASCII.GetBytes($",\"settings\":\"{options.InWords()}\",\"made_by\":\"{options.Makers()}\"");

    protected override void Write(ref AsciiWriter writer, EpochReport report)
    {
        if (report is not { HplMeters: { } hpl, VplMeters: { } vpl, Details: { EngineLevels: { } levels } details })
        {
            return;
        }

        Member(ref writer, "{", "version", Version);
        writer.Write(",\"id\":\""u8);
        writer.WriteOptional(report.Week, 0, "week"u8);
        writer.Write('-');
        writer.WriteOptional(report.TimeOfWeekSeconds, RecordFields.TimeDecimals);
        writer.Write("\",\"mode\":\""u8);
        writer.WriteText(report.Mode.Name());
        writer.Write('"');
        writer.Write(_origin);
        writer.Write(",\"margin\":{\"hpl_m\":"u8);
        writer.WriteNumber(hpl - levels.HorizontalMeters, LevelDecimals);
        writer.Write(",\"vpl_m\":"u8);
        writer.WriteNumber(vpl - levels.VerticalMeters, LevelDecimals);
        writer.Write('}');
        WriteBudgets(ref writer, details.Budgets);
        WriteConstellations(ref writer, details.Solver.View);
        WriteHeld(ref writer, details.Solver);
        WriteSatellites(ref writer, details.Solver.View);
        writer.Write("}\n"u8);
    }

    private static void Member(ref AsciiWriter writer, string before, string name, double value)
    {
        writer.WriteText(before);
        writer.Write('"');
        writer.WriteText(name);
        writer.Write("\":"u8);
        writer.WriteExact(value);
    }

    private static void WriteHeld(ref AsciiWriter writer, PositionSolver solver)
    {
        writer.Write(",\"held\":["u8);
        int start = writer.Length;
        foreach (int row in new SatelliteSet(solver.Held))
        {
            writer.Write(writer.Length > start ? ",\""u8 : "\""u8);
            writer.WriteText(solver.View.Satellites[row].Name);
            writer.Write('"');
        }

        writer.Write(']');
    }

    private static void WriteSatellites(ref AsciiWriter writer, SkyView view)
    {
        writer.Write(",\"satellites\":["u8);
        for (int i = 0; i < view.Rows.Length; i++)
        {
            ref readonly SatelliteGeometry row = ref view.Rows[i];
            writer.Write(i > 0 ? ",{\"id\":\""u8 : "{\"id\":\""u8);
            writer.WriteText(view.Satellites[i].Name);
            writer.Write('"');
            Member(ref writer, ",", "azimuth_deg", row.AzimuthDegrees);
            Member(ref writer, ",", "elevation_deg", row.ElevationDegrees);
            Member(ref writer, ",", "sigma_int_m", row.IntegritySigmaMeters);
            Member(ref writer, ",", "sigma_acc_m", row.AccuracySigmaMeters);
            Member(ref writer, ",", "b_nom_m", row.NominalBiasMeters);
            Member(ref writer, ",", "p_sat", row.Fault.Probability);
            Member(ref writer, ",", "mfd_h", row.Fault.MeanDurationHours);
            Member(ref writer, ",", "residual_m", view.Residuals[i]);
            if (row.Overbound is { Parameters: var pgo })
            {
                Member(ref writer, ",", "sigma_local_m", row.LocalSigmaMeters);
                writer.Write(",\"pgo\":"u8);
                Member(ref writer, "{", "sigma1_m", pgo.CoreSigmaMeters);
                Member(ref writer, ",", "sigma2_m", pgo.TailSigmaMeters);
                Member(ref writer, ",", "p1", pgo.CoreWeight);
                Member(ref writer, ",", "x_rp_m", pgo.TransitionMeters);
                writer.Write('}');
            }

            writer.Write('}');
        }

        writer.Write(']');
    }

    private void WriteBudgets(ref AsciiWriter writer, RiskBudgets budgets)
    {
        writer.Write(",\"budgets\":{\"cap_by_exposure\":"u8);
        writer.Write(budgets.CapByExposure ? "true"u8 : "false"u8);
        foreach (ModelKey<RiskBudgets> key in _budgetKeys)
        {
            Member(ref writer, ",", key.Name, key.Get(budgets));
        }

        if (budgets.VerticalAccuracyLimitMeters is { } sigma)
        {
            Member(ref writer, ",", "sigma_v_acc_limit_m", sigma);
        }

        writer.Write('}');
        if (_optimal is var (limit, accuracy))
        {
            writer.Write(",\"optimal_estimator\":"u8);
            Member(ref writer, "{", "val_m", limit);
            Member(ref writer, ",", "sigma_v_acc_limit_m", accuracy);
            writer.Write('}');
        }
    }

    private void WriteConstellations(ref AsciiWriter writer, SkyView view)
    {
        writer.Write(",\"constellations\":{"u8);
        for (int index = 0, start = writer.Length; index < _faults.Length; index++)
        {
            if (view.RowsOf((Constellation)index) != 0)
            {
                writer.Write(writer.Length > start ? ",\""u8 : "\""u8);
                writer.Write(((Constellation)index).Letter());
                writer.Write("\":"u8);
                Member(ref writer, "{", "p_const", _faults[index].Probability);
                Member(ref writer, ",", "mfd_h", _faults[index].MeanDurationHours);
                writer.Write('}');
            }
        }

        writer.Write('}');
    }
}
