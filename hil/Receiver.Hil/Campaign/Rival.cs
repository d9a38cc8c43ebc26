using Receiver.Gnss;
using Receiver.Monitor;
using Receiver.Running;
using static System.FormattableString;

namespace Receiver.Hil.Campaign;

/// <summary>
/// Finds the false position at which all carriers but those of two satellites come nearest to whole cycles. It then gives those
/// two the faults that make them fit there too, and biases every code toward it as far as the bounds allow.
/// </summary>
internal sealed class Rival
{
    private const double NominalBiasMeters = 0.3, LowestDegrees = 12;

    /// <summary>The places that are tried lie on a grid within so many metres, and not nearer than a wrong fix would.</summary>
    private const double ReachMeters = 1.2, GridMeters = 0.06, NearestMeters = 0.25;

    private readonly List<(SatelliteId Satellite, Vector3D Toward, double[] Wavelengths)> _sky = [];

    public Rival(RunPlan plan)
    {
        MonitorRun? run = null;
        using (run = new MonitorRun(plan.Options with { Carrier = false }, report => Note(report, run!.Monitor.Epoch!)))
        {
            RunJudge.Feed(run, plan.ToScenario(), epochs: 1);
        }
    }

    public IEnumerable<SatelliteId> Satellites => _sky.Select(seen => seen.Satellite);

    public RunPlan Favour(RunPlan plan, Dice dice)
    {
        double[] misfits = new double[_sky.Count];
        (double Misfit, Vector3D Shift) best = (double.PositiveInfinity, default);
        int steps = (int)(ReachMeters / GridMeters);

        // The place opposite fits as well, so half of the grid is enough.
        for (int index = 0; index < steps * 4 * steps * steps; index++)
        {
            Vector3D shift =
                new Vector3D(index / (4 * steps * steps), (index / (2 * steps) % (2 * steps)) - steps, (index % (2 * steps)) - steps) * GridMeters;
            best = shift.Length > NearestMeters && Misfit(shift, misfits, best.Misfit) is var misfit && misfit < best.Misfit ? (misfit, shift) : best;
        }

        for (int trial = 0; trial < 300; trial++)
        {
            Vector3D shift = best.Shift + (new Vector3D(dice.Gaussian(), dice.Gaussian(), dice.Gaussian()) * (GridMeters / 5));
            best = Misfit(shift, misfits, best.Misfit) is var misfit && misfit < best.Misfit ? (misfit, shift) : best;
        }

        Vector3D rival = best.Shift * dice.Pick(1, -1);
        Misfit(rival, misfits, double.PositiveInfinity);
        int[] faulty = [.. Enumerable.Range(0, _sky.Count).OrderByDescending(row => misfits[row]).Take(2)];
        double pull = dice.Between(1, 4);
        return plan with
        {
            Threats = [.. faulty.SelectMany(row => Faults(row, rival, pull))],
            Faulty = [.. faulty.Select(row => _sky[row].Satellite.Name)],
            Events =
            [
                .. plan.Events,
                .. _sky.Select(seen => Invariant(
                    $"code-step:sats={seen.Satellite},meters={Math.Clamp(Lengthening(seen, rival), -NominalBiasMeters, NominalBiasMeters):F3}")),
            ],
        };
    }

    /// <summary>How much longer a range is from the false position, against the highest satellite of its constellation.</summary>
    private static double Lengthening((SatelliteId, Vector3D Toward, double[]) seen, Vector3D shift) => -seen.Toward.Dot(shift);

    private IEnumerable<string> Faults(int row, Vector3D rival, double pull)
    {
        double meters = Lengthening(_sky[row], rival);
        yield return Invariant($"code-step:sats={_sky[row].Satellite},meters={pull * meters:F3}");
        foreach ((int band, double wavelength) in _sky[row].Wavelengths.Index())
        {
            double cycles = Math.IEEERemainder(meters / wavelength, 1);
            yield return Invariant($"carrier-step:sats={_sky[row].Satellite},cycles={cycles:F3},band={(band == 0 ? "first" : "second")}");
        }
    }

    /// <summary>In squared cycles, without the two worst satellites. It stops once it is over the limit.</summary>
    private double Misfit(Vector3D shift, double[] each, double limit)
    {
        (double sum, double worst, double next) = (0, 0, 0);
        for (int row = 0; row < _sky.Count && sum - worst - next <= limit; row++)
        {
            each[row] = 0;
            foreach (double wavelength in _sky[row].Wavelengths)
            {
                double cycles = Lengthening(_sky[row], shift) / wavelength;
                each[row] += (cycles - Math.Round(cycles)) * (cycles - Math.Round(cycles));
            }

            (sum, worst, next) = (sum + each[row], Math.Max(worst, each[row]), Math.Max(next, Math.Min(worst, each[row])));
        }

        return sum - worst - next;
    }

    private void Note(EpochReport report, ObservationEpoch epoch)
    {
        var seen = report.Satellites.ToArray().Where(satellite => satellite.ElevationDegrees > LowestDegrees)
            .OrderByDescending(satellite => satellite.ElevationDegrees)
            .Select(satellite =>
                (Id: SatelliteId.Parse(satellite.Id), Toward: Aim.Direction(satellite.AzimuthDegrees!.Value, satellite.ElevationDegrees!.Value)))
            .Where(satellite => !satellite.Id.IsBeiDouGeostationary).ToArray();
        Observation[] observations = epoch.Observations.ToArray();
        _sky.AddRange(seen.Select(satellite => (
            satellite.Id,
            satellite.Toward - seen.First(highest => highest.Id.Constellation == satellite.Id.Constellation).Toward,
            observations.Where(signal => signal.Satellite == satellite.Id).Select(signal => signal.WavelengthMeters).Order().ToArray())));
    }
}
