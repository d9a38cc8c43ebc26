using Receiver.Gnss;
using Receiver.Monitor.Carrier;
using Receiver.Monitor.Positioning;
using Receiver.Monitor.Ranging;

namespace Receiver.Monitor.Differential;

/// <summary>
/// The base's newest first-frequency range to each satellite, seen from its stated position. Their residuals are the
/// corrections. One that is older than the rest of its constellation is carried forward by the base's clock, as the rest show it.
/// </summary>
internal sealed class BaseRanges(MonitorOptions options, FirstBandScreen screen)
{
    /// <summary>The median of so many changes is not moved by one faulty satellite.</summary>
    private const int LeastForClock = 3;

    private readonly SatelliteRange[] _ranges = new SatelliteRange[SatelliteId.Count];
    private readonly int[] _places = new int[SatelliteId.Count];
    private readonly Seen[] _seen = new Seen[SatelliteId.Count];
    private int _count;
    private long _look;

    public ReadOnlySpan<SatelliteRange> Ranges => _ranges.AsSpan(0, _count);

    public SkyView View { get; } = new(options with { IsAtBase = true });

    /// <summary>Without a row if the base does not track it.</summary>
    public Sighting SightingOf(SatelliteId satellite) =>
        _places[satellite.Index] is var place && place < _count && _ranges[place].Satellite == satellite
            ? View.Sightings[place]
            : new Sighting { Row = -1 };

    /// <summary>For a satellite that has a row, as the next is.</summary>
    public double ResidualOf(SatelliteId satellite, in Track carrier) =>
        carrier.Residual(_ranges[_places[satellite.Index]], View.Sightings[_places[satellite.Index]]);

    public GpsTime EphemerisTimeOf(SatelliteId satellite) => _ranges[_places[satellite.Index]].EphemerisTime;

    /// <param name="station">The base's smoothed ranges.</param>
    /// <param name="position">Where it is said to be.</param>
    /// <param name="time">Chooses the ephemerides. Corrections need the rover's, so that both ends have the very same.</param>
    public void Take(FirstBandRanges station, Vector3D position, GpsTime time)
    {
        _count = screen.Fill(_ranges, station, time);
        View.Look(Ranges, position, time.DayOfYear, options.ElevationMaskDegrees);
        _look++;
        bool hasCarried = false;
        for (int first = 0, place = 0; place < _count; place++)
        {
            _places[_ranges[place].Satellite.Index] = place;
            if (place + 1 == _count || _ranges[place + 1].Satellite.Constellation != _ranges[first].Satellite.Constellation)
            {
                hasCarried |= CarryOlder(station, first, end: place + 1);
                first = place + 1;
            }
        }

        if (hasCarried)
        {
            View.Look(Ranges, position, time.DayOfYear, options.ElevationMaskDegrees);
        }
    }

    /// <summary>Brings the ranges of one constellation to the clock of its newest epoch.</summary>
    /// <returns>False if all were of that epoch.</returns>
    private bool CarryOlder(FirstBandRanges station, int first, int end)
    {
        (double Meters, double Variance)? change = null;
        for (int place = first; place < end; place++)
        {
            change ??= station.IsNewest(_ranges[place].Satellite) ? null : ClockChange(station, first, end);
        }

        for (int place = first; place < end; place++)
        {
            if (View.Sightings[place].Row is not (>= 0 and int row))
            {
                continue;
            }

            ref SatelliteRange range = ref _ranges[place];
            ref Seen seen = ref _seen[range.Satellite.Index];
            double secondsOfWeek = station[range.Satellite].SecondsOfWeek;
            (double meters, double variance) = (0, 0);
            if (!station.IsNewest(range.Satellite))
            {
                bool wasSeen = seen.Look + 1 == _look && seen.SecondsOfWeek == secondsOfWeek;
                (meters, variance) =
                    (wasSeen ? seen.CarriedMeters + change!.Value.Meters : double.NaN, seen.Variance + change!.Value.Variance);
                (range.RangeMeters, range.AddedVariance, range.CarrierMeters) =
                    (range.RangeMeters + meters, range.AddedVariance + variance, double.NaN);
                range.Rejection = double.IsNaN(meters) ? Rejection.NoCorrection : null;
            }

            seen = new Seen(_look, secondsOfWeek, range.EphemerisTime, View.Residuals[row] + meters, meters, variance);
        }

        return change is not null;
    }

    /// <summary>How the newest ranges have changed together since the last look. NaN if too few can tell.</summary>
    private (double Meters, double Variance) ClockChange(FirstBandRanges station, int first, int end)
    {
        Span<double> changes = stackalloc double[end - first];
        int count = 0;
        for (int place = first; place < end; place++)
        {
            ref readonly SatelliteRange range = ref _ranges[place];
            ref readonly Seen seen = ref _seen[range.Satellite.Index];
            if (View.Sightings[place].Row is >= 0 and int row && station.IsNewest(range.Satellite)
                && seen.Look + 1 == _look && seen.EphemerisTime == range.EphemerisTime && !double.IsNaN(seen.ResidualMeters))
            {
                changes[count++] = View.Residuals[row] - seen.ResidualMeters;
            }
        }

        double median = Median.NearerZero(changes[..count]), squares = 0;
        foreach (double change in changes[..count])
        {
            squares += (change - median) * (change - median);
        }

        // A median's variance is pi / 2 times a mean's.
        return count < LeastForClock ? (double.NaN, 0) : (median, Math.PI / 2 * squares / (count * (count - 1)));
    }

    /// <summary>A satellite's correction at one look, and how much of it was carried.</summary>
    private readonly record struct Seen(
        long Look, double SecondsOfWeek, GpsTime EphemerisTime, double ResidualMeters, double CarriedMeters, double Variance);
}
