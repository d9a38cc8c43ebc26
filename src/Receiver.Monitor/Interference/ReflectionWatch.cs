using Receiver.Monitor.Positioning;
using Receiver.Monitor.Ranging;

namespace Receiver.Monitor.Interference;

/// <summary>
/// Whether the signals are weak and uneven, as among buildings. A jammer or a spoofer treats them all alike. This only chooses
/// the words of an alert.
/// </summary>
internal sealed class ReflectionWatch
{
    /// <summary>Under an open sky, no satellite this high is both so weak and so far below the strongest.</summary>
    private const double HighDegrees = 15, WeakDbHz = 36, BelowStrongestDb = 12;

    private const int LeastSatellites = 2;

    /// <summary>Keeps the words from changing with every fade.</summary>
    private const double HoldSeconds = 30;

    private Hold _seen;

    /// <param name="ranges">The standalone lane's.</param>
    /// <param name="sightings">Theirs; empty without a position.</param>
    /// <param name="stepSeconds">The time since the last epoch.</param>
    public bool Sees(ReadOnlySpan<SatelliteRange> ranges, ReadOnlySpan<Sighting> sightings, double stepSeconds)
    {
        double strongestDbHz = 0;
        foreach (ref readonly SatelliteRange range in ranges)
        {
            strongestDbHz = Math.Max(strongestDbHz, range.Rejection is null ? range.CarrierToNoiseDbHz : 0);
        }

        int uneven = 0;
        for (int i = 0; i < Math.Min(ranges.Length, sightings.Length); i++)
        {
            bool isShaded = sightings[i] is { Row: >= 0, ElevationDegrees: > HighDegrees }
                && ranges[i].CarrierToNoiseDbHz < Math.Min(WeakDbHz, strongestDbHz - BelowStrongestDb);
            uneven += isShaded || ranges[i].Rejection is Rejection.WeakSecondSignal or Rejection.SignalsDisagree ? 1 : 0;
        }

        _seen.Serve(stepSeconds);
        if (uneven >= LeastSatellites)
        {
            _seen.Start(HoldSeconds);
        }

        return _seen.IsOn;
    }
}
