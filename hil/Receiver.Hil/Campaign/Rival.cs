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

    /// <summary>The places that are tried lie within so many cycles on three satellites.</summary>
    private const int Reach = 6;

    /// <summary>Of a carrier's difference in cycles, at the least and over the sine of its elevation; and of the codes' position.</summary>
    private const double FloorSigma = 0.03, LowSigma = 0.02, CodeSigmaMeters = 0.6;

    private readonly List<Seen> _sky = [];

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
        (double Odds, Vector3D Shift) best = Places().Select(shift => (Odds(shift, misfits), shift)).MinBy(tried => tried.Item1);
        for (int trial = 0; trial < 300; trial++)
        {
            Vector3D shift = best.Shift + (new Vector3D(dice.Gaussian(), dice.Gaussian(), dice.Gaussian()) * 0.005);
            best = Odds(shift, misfits) is var odds && odds < best.Odds ? (odds, shift) : best;
        }

        Vector3D rival = best.Shift * dice.Pick(1, -1);
        Odds(rival, misfits);
        int[] faulty = [.. Enumerable.Range(0, _sky.Count).OrderByDescending(row => misfits[row]).Take(2)];
        double pull = dice.Between(1, 4);
        return plan with
        {
            Threats = [.. faulty.SelectMany(row => Faults(row, rival, pull))],
            Faulty = [.. faulty.Select(row => _sky[row].Satellite.Name)],
            Events =
            [
                .. plan.Events,
                .. from seen in _sky
                   let bias = Math.Clamp(Lengthening(seen, rival), -NominalBiasMeters, NominalBiasMeters)
                   select Invariant($"code-step:sats={seen.Satellite},meters={bias:F3}"),
            ],
        };
    }

    /// <summary>How much longer a range is from the false position, against the highest satellite of its constellation.</summary>
    private static double Lengthening(Seen seen, Vector3D shift) => -seen.Toward.Dot(shift);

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

    /// <summary>Where the three satellites that fix a place best have whole cycles on the first band.</summary>
    private IEnumerable<Vector3D> Places()
    {
        Vector3D[] rows = [.. _sky.Take(8).Select(seen => seen.Toward / seen.Wavelengths[0])];
        (Vector3D a, Vector3D b, Vector3D c) = (from x in rows from y in rows from z in rows select (x, y, z))
            .MaxBy(three => three.x.Dot(three.y.Cross(three.z)));
        int[] cycles = [.. Enumerable.Range(-Reach, (2 * Reach) + 1)];
        return from i in cycles
               from j in cycles
               from k in cycles
               where (i, j, k) != (0, 0, 0)
               select ((b.Cross(c) * i) + (c.Cross(a) * j) + (a.Cross(b) * k)) / a.Dot(b.Cross(c));
    }

    /// <summary>The misfit that is left at the false position, over that which the two worst satellites then give the true one.</summary>
    private double Odds(Vector3D shift, double[] each)
    {
        (double sum, double worst, double next) = (0, 0, 0);
        for (int row = 0; row < _sky.Count; row++)
        {
            each[row] = 0;
            foreach (double wavelength in _sky[row].Wavelengths)
            {
                double cycles = Lengthening(_sky[row], shift) / wavelength, sigmas = (cycles - Math.Round(cycles)) / _sky[row].Sigma;
                each[row] += sigmas * sigmas;
            }

            (sum, worst, next) = (sum + each[row], Math.Max(worst, each[row]), Math.Max(next, Math.Min(worst, each[row])));
        }

        return (1 + sum - worst - next + (shift.Dot(shift) / (CodeSigmaMeters * CodeSigmaMeters))) / (1 + worst + next);
    }

    private void Note(EpochReport report, ObservationEpoch epoch)
    {
        Observation[] observations = epoch.Observations.ToArray();
        Seen[] sky =
        [
            .. from satellite in report.Satellites.ToArray()
               let id = SatelliteId.Parse(satellite.Id)
               where satellite.ElevationDegrees > LowestDegrees && !id.IsBeiDouGeostationary
               orderby satellite.ElevationDegrees descending
               let toward = Aim.Direction(satellite.AzimuthDegrees!.Value, satellite.ElevationDegrees!.Value)
               let wavelengths = observations.Where(signal => signal.Satellite == id).Select(signal => signal.WavelengthMeters)
               select new Seen(id, toward, double.Hypot(FloorSigma, LowSigma / toward.Z), [.. wavelengths.Order()]),
        ];
        _sky.AddRange(sky.Select(seen => seen with
        {
            Toward = seen.Toward - sky.First(highest => highest.Satellite.Constellation == seen.Satellite.Constellation).Toward,
        }));
    }

    private sealed record Seen(SatelliteId Satellite, Vector3D Toward, double Sigma, double[] Wavelengths);
}
