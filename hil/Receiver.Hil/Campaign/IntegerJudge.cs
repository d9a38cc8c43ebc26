using Receiver.Gnss;
using Receiver.Hil.Rig;
using Receiver.Monitor;
using Receiver.Monitor.Carrier;

namespace Receiver.Hil.Campaign;

/// <summary>
/// Checks the integers that a monitor holds against the truth: at the true position, those of one signal must leave the same.
/// </summary>
internal static class IntegerJudge
{
    /// <summary>The slant of a thin shell 350 km up.</summary>
    private const double ShellRatioSquared = 0.899;

    public static bool HoldsWrongOnes(IntegrityMonitor monitor, RunPlan plan, Scenario scenario, double seconds)
    {
        CarrierLinks links = monitor.Carrier!.Links;
        Vector3D truth = scenario.TruthAt(seconds), error = links.View.Frame.ToEnu(truth - links.View.Point);
        double ionosphere =
            (truth - scenario.Sky!.BaseSettings!.Track.PositionAt(0)).Dot(scenario.Sky.Settings.IonosphereGradient.PerMeter);
        Dictionary<Signal, (double Least, double Most)> spans = [];
        foreach (int place in links.Places)
        {
            SatelliteId satellite = monitor.Base!.Ranges.Ranges[place].Satellite;
            Vector3D toward = CarrierLinks.Toward(links.View.Sightings[place]);
            for (int band = 0; band < CarrierTracks.Bands && !plan.Faulty.Contains(satellite.Name); band++)
            {
                if (links[satellite, band] is { CyclesMeters: { } whole } link)
                {
                    double wavelength = link.Signal.WavelengthMeters(0);
                    double delay = ionosphere * Math.Pow(wavelength / Signal.Gps1C.WavelengthMeters(0), 2)
                        / Math.Sqrt(1 - (ShellRatioSquared * (1 - (toward.Z * toward.Z))));
                    Vector3D bump = seconds - link.AgeSeconds > plan.Bump.Seconds - 0.01 ? plan.Bump.Meters : default;
                    double left = (link.Meters - whole + delay + toward.Dot(error - bump)) / wavelength;
                    (double least, double most) = spans.GetValueOrDefault(link.Signal, (left, left));
                    spans[link.Signal] = (Math.Min(least, left), Math.Max(most, left));
                }
            }
        }

        // A wrong integer leaves a whole cycle, less the noise of two carriers.
        return spans.Values.Any(span => span.Most - span.Least > 0.65);
    }
}
