using Receiver.Gnss;
using Receiver.Monitor.Differential;
using Receiver.Monitor.Positioning;

namespace Receiver.Monitor.Carrier;

/// <summary>
/// Adds up the steps of the base's antenna that its own carriers show. The rover's carrier position would follow each of them,
/// and no difference between the two ends can tell. Each epoch is compared with the first of its second, or of the last second
/// that had one, so that a quick base does not cut a push into steps too small to see.
/// </summary>
internal sealed class BumpWatch
{
    private const double GateSigmas = 5, OutlierSigmas = 4, LeastMeters = 0.02;

    /// <summary>How fast the ionosphere and a satellite's clock move a range at the zenith.</summary>
    private const double DriftMetersPerSecond = 0.002;

    /// <summary>An epoch of a whole second may be tagged this much before it.</summary>
    private const double ClockSeconds = 0.025;

    private const int MostOutliers = 2, LeastRedundancy = 1;

    private readonly Seen[] _references = new Seen[SatelliteId.Count], _latest = new Seen[SatelliteId.Count];

    /// <summary>The time of each constellation's references. Only changes since one time share a change of the clock.</summary>
    private readonly double[] _referenceSeconds = new double[Constellations.Count];

    /// <summary>The same changes, with the drift that their time allows and without it.</summary>
    private readonly ShiftFit _fit = new(), _driftless = new();
    private Vector3D _moved;
    private double _variance, _doubtfulMeters;

    /// <summary>How often it has stepped.</summary>
    public long Count { get; private set; }

    /// <summary>How far the antenna may now be from where it stood at first.</summary>
    public double MarginMeters => _moved.Length + (GateSigmas * Math.Sqrt(_variance)) + _doubtfulMeters;

    /// <summary>For a base that has become another.</summary>
    /// <param name="isElsewhere">It states a new position. With only a new number, it may be the antenna that was bumped.</param>
    public void Restart(bool isElsewhere)
    {
        Array.Clear(_references);
        Array.Clear(_latest);
        if (isElsewhere)
        {
            (_moved, _variance, _doubtfulMeters) = (default, 0, 0);
        }
    }

    public void Take(FirstBandRanges station, BaseRanges ranges)
    {
        Compare(station, ranges);
        bool hasStepped = false;
        if (Agrees() && _fit.Shift.Length > LeastMeters)
        {
            hasStepped = StandsOut(_fit);
            if (hasStepped)
            {
                (_moved, _variance, Count) = (_moved + _fit.Shift, _variance + _fit.Covariance.Trace, Count + 1);
            }
            else if (_driftless.Solve() && StandsOut(_driftless))
            {
                // Over a gap it may be drift or a bump. Drift would recur, so only the largest counts.
                _doubtfulMeters = Math.Max(_doubtfulMeters, _fit.Shift.Length);
            }
        }

        Renew(station, hasStepped);
    }

    private static bool StandsOut(ShiftFit fit) =>
        fit.Shift.Unit is var along && fit.Shift.Length > GateSigmas * Math.Sqrt(fit.Covariance.Quadratic(along.X, along.Y, along.Z));

    private void Compare(FirstBandRanges station, BaseRanges ranges)
    {
        _fit.Clear();
        _driftless.Clear();
        for (int place = 0; place < ranges.Ranges.Length; place++)
        {
            ref readonly Ranging.SatelliteRange range = ref ranges.Ranges[place];
            ref readonly Sighting sighting = ref ranges.View.Sightings[place];
            ref readonly Track track = ref station.Carriers![range.Satellite, 0];
            if (sighting.Row < 0 || track.Arc == 0 || !station.IsNewest(range.Satellite))
            {
                continue;
            }

            var now = new Seen(
                track.Arc, station[range.Satellite].SecondsOfWeek, range.EphemerisTime, ranges.View.Point, track.Residual(range, sighting));
            Seen before = _references[range.Satellite.Index];
            double seconds = GpsTime.SecondsBetween(now.SecondsOfWeek, before.SecondsOfWeek);
            if (now.Arc == before.Arc && now.EphemerisTime == before.EphemerisTime && seconds > 0
                && before.SecondsOfWeek == _referenceSeconds[(int)range.Satellite.Constellation])
            {
                double drift = DriftMetersPerSecond * seconds * DifferentialErrors.Obliquity(sighting.ElevationDegrees);
                double change = now.Meters - before.Meters - sighting.Direction.Dot(now.Point - before.Point);
                double noise = CarrierErrors.StepVariance(track.DbHz);
                _fit.Add(range.Satellite, 0, sighting.Direction, change, noise + (drift * drift));
                _driftless.Add(range.Satellite, 0, sighting.Direction, change, noise);
            }

            _latest[range.Satellite.Index] = now;
        }
    }

    /// <summary>The latest carriers become the references in each new second, and after a step, which must count only once.</summary>
    private void Renew(FirstBandRanges station, bool hasStepped)
    {
        foreach (SatelliteId satellite in station.Satellites)
        {
            ref double reference = ref _referenceSeconds[(int)satellite.Constellation];
            double now = station[satellite].SecondsOfWeek;
            if (station.IsNewest(satellite)
                && (hasStepped || now == reference || Math.Floor(now + ClockSeconds) != Math.Floor(reference + ClockSeconds)))
            {
                (reference, _references[satellite.Index]) = (now, _latest[satellite.Index]);
            }
        }
    }

    private bool Agrees()
    {
        for (int outliers = 0; outliers <= MostOutliers && _fit.Solve() && _fit.Redundancy >= LeastRedundancy; outliers++)
        {
            if (_fit.Worst.Sigmas <= OutlierSigmas)
            {
                return true;
            }

            _driftless.Remove(_fit.Worst.Satellite);
            _fit.Remove(_fit.Worst.Satellite);
        }

        return false;
    }

    private readonly record struct Seen(long Arc, double SecondsOfWeek, GpsTime EphemerisTime, Vector3D Point, double Meters);
}
