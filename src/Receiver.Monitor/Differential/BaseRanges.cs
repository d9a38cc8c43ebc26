using Receiver.Gnss;
using Receiver.Monitor.Positioning;
using Receiver.Monitor.Ranging;

namespace Receiver.Monitor.Differential;

/// <summary>The base's first-frequency ranges to all its satellites, seen from its stated position. Their residuals are the corrections.</summary>
internal sealed class BaseRanges(MonitorOptions options, FirstBandScreen screen)
{
    private readonly SatelliteRange[] _ranges = new SatelliteRange[SatelliteId.Count];
    private readonly int[] _places = new int[SatelliteId.Count];
    private int _count;

    public ReadOnlySpan<SatelliteRange> Ranges => _ranges.AsSpan(0, _count);

    public SkyView View { get; } = new(options with { Environment = AntennaEnvironment.Ground });

    /// <summary>Without a row if the base does not track it.</summary>
    public Sighting SightingOf(SatelliteId satellite) =>
        _places[satellite.Index] is var place && place < _count && _ranges[place].Satellite == satellite ? View.Sightings[place] : new Sighting { Row = -1 };

    /// <param name="station">The base, with its latest epoch smoothed.</param>
    /// <param name="position">Where it is said to be.</param>
    /// <param name="time">Chooses the ephemerides. Corrections need the rover's, so that both ends have the very same.</param>
    public void Take(BaseStream station, Vector3D position, GpsTime time)
    {
        _count = screen.Fill(_ranges, station.Ranges, station.Epoch, time);
        for (int place = 0; place < _count; place++)
        {
            _places[_ranges[place].Satellite.Index] = place;

            // Only the carriers show a jump of the antenna.
            _ranges[place].RateMetersPerSecond = double.NaN;
        }

        View.Look(Ranges, position, station.Epoch.Time.DayOfYear, options.ElevationMaskDegrees);
    }
}
