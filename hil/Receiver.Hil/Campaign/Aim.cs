using Receiver.Gnss;
using Receiver.Hil.Rig;
using Receiver.Integrity;
using Receiver.Integrity.Solutions;
using Receiver.Monitor;
using Receiver.Monitor.Positioning;
using Receiver.Running;
using static System.FormattableString;

namespace Receiver.Hil.Campaign;

/// <summary>
/// Finds the fault that hurts a run most. It plays the run without one, and in some epochs tries every satellite and every
/// constellation at the worst size that still passes the tests, with that epoch's own noise.
/// </summary>
internal sealed class Aim
{
    /// <summary>A constellation is moved along so many headings, level and at two slopes, and straight up and down.</summary>
    private const int Headings = 8;

    private const int Halvings = 12, EpochsBetweenTries = 10, RegionSizes = 4;

    /// <summary>Rounding, and the noise of the epochs before, must not take the fault over its threshold.</summary>
    private const double SafeShare = 0.98;

    /// <summary>Smoothing has settled by then.</summary>
    private const double SettledSeconds = 100;

    private readonly RunPlan _plan;
    private readonly Scenario _scenario;
    private readonly Residuals _residuals = new();
    private (double Ratio, string? Fault) _worst;

    private Aim(RunPlan plan) => (_plan, _scenario) = (plan, plan.ToScenario());

    /// <param name="plan">A run without threats.</param>
    /// <param name="atStart">Only the first epoch is tried, whose codes are unsmoothed.</param>
    /// <returns>Null if no epoch that was tried had levels.</returns>
    public static string? WorstFault(RunPlan plan, bool atStart)
    {
        var aim = new Aim(plan);
        long epochs = 0;
        MonitorRun? run = null;
        run = new MonitorRun(plan.Options, report =>
        {
            double seconds = RunJudge.SecondsOf(report, aim._scenario);
            bool isDue = atStart
                || (seconds >= Math.Min(SettledSeconds, aim._scenario.Sky!.Seconds / 2) && epochs++ % EpochsBetweenTries == 0);
            if (isDue && report.Status == EpochStatus.Ok)
            {
                // A constellation that steps is caught by its carriers, so it is false from the start, and aimed only once.
                aim.TryEpoch(report, run!.Monitor.SolverOf(report.Mode), seconds, triesConstellations: epochs <= 1);
            }
        });
        using (run)
        {
            RunJudge.Feed(run, aim._scenario, atStart ? 1 : int.MaxValue);
        }

        return aim._worst.Fault;
    }

    public static Vector3D Direction(double headingDegrees, double climbDegrees)
    {
        (double east, double north) = double.SinCosPi(headingDegrees / 180);
        (double up, double level) = double.SinCosPi(climbDegrees / 180);
        return new Vector3D(level * east, level * north, up);
    }

    private void TryEpoch(EpochReport report, PositionSolver solver, double seconds, bool triesConstellations)
    {
        SatelliteId[] satellites = solver.View.Satellites.ToArray();
        SatelliteGeometry[] rows = solver.View.Rows.ToArray();
        void Try(Func<int, double> perMeter, Func<double, string> describe)
        {
            (double meters, double ratio) = Worst(report, solver, [.. Enumerable.Range(0, rows.Length).Select(perMeter)], seconds);
            _worst = ratio > _worst.Ratio ? (ratio, describe(Math.Round(SafeShare * meters, 2))) : _worst;
        }

        foreach (SatelliteId victim in satellites)
        {
            foreach (int sign in (int[])[1, -1])
            {
                Try(row => satellites[row] == victim ? sign : 0,
                    size => Invariant($"step:sats={victim},meters={sign * size},start={seconds}"));
            }
        }

        IEnumerable<(int Heading, int Climb)> directions =
            [(0, 90), (0, -90),
                .. from step in Enumerable.Range(0, Headings) from climb in (int[])[-45, 0, 45] select (step * 360 / Headings, climb)];
        foreach (Constellation victim in satellites.Select(satellite => satellite.Constellation).Distinct())
        {
            foreach ((int heading, int climb) in triesConstellations && _plan.CoversFaultOf(victim) ? directions : [])
            {
                Try(
                    row => satellites[row].Constellation != victim ? 0
                        : -Direction(rows[row].AzimuthDegrees, rows[row].ElevationDegrees).Dot(Direction(heading, climb)),
                    size => Invariant($"false-position:sats={victim.Letter()},heading={heading},climb={climb},meters={size}"));
            }
        }
    }

    /// <summary>The multiple of a fault that passes the tests and takes the error nearest to its level, and that ratio.</summary>
    private (double Meters, double Ratio) Worst(EpochReport report, PositionSolver solver, double[] perMeter, double seconds)
    {
        Solution solution = solver.Engine.AllInView;
        double[] ranges = new double[perMeter.Length];
        Measured Measure(double meters)
        {
            for (int row = 0; row < ranges.Length; row++)
            {
                ranges[row] = solver.View.Residuals[row] + (meters * perMeter[row]);
            }

            _residuals.TryLoad(solver.Engine.Sky, ranges);
            return solution.Measure(_residuals);
        }

        (double passing, double failing) = (0, Math.Min(30 * report.VplMeters!.Value, 1e4));
        for (int halving = 0; halving < Halvings; halving++)
        {
            double middle = (passing + failing) / 2;
            (passing, failing) = Measure(middle).Ratio <= 1 ? (middle, failing) : (passing, middle);
        }

        // A region's levels grow with the fault, so a smaller one may hurt more.
        ProtectionLevels without = Measure(0).Slabs.LevelsFrom(default);
        int sizes = solution.Shape.IsRegion ? RegionSizes : 1;
        return Enumerable.Range(1, sizes).Select(size =>
        {
            (double horizontal, double vertical) = Measure(passing * size / sizes).Slabs.LevelsFrom(default);
            return (Meters: passing * size / sizes, Ratio: Misleading.ErrorRatio(
                solver.View.PointAt(solution.Offset(ranges)),
                _scenario.TruthAt(seconds),
                report.HplMeters!.Value + horizontal - without.HorizontalMeters,
                report.VplMeters.Value + vertical - without.VerticalMeters));
        }).MaxBy(tried => tried.Ratio);
    }
}
