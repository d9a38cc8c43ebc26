using Receiver.Gnss;
using Receiver.Monitor.Differential;
using Receiver.Monitor.Positioning;

namespace Receiver.Monitor.Carrier;

/// <summary>
/// Adds up the steps of the base's antenna that its own carriers show from one epoch to the next. The rover's carrier position
/// would follow each of them, and no difference between the two ends can tell.
/// </summary>
internal sealed class BumpWatch
{
    private const double GateSigmas = 5, OutlierSigmas = 4, LeastMeters = 0.02;

    /// <summary>How fast the ionosphere and a satellite's clock move a range at the zenith.</summary>
    private const double DriftMetersPerSecond = 0.002;

    private const int MostOutliers = 2, LeastRedundancy = 1;

    private readonly Seen[] _seen = new Seen[SatelliteId.Count];
    private readonly ShiftFit _fit = new();
    private Vector3D _moved;
    private double _variance;

    /// <summary>How often it has stepped.</summary>
    public long Count { get; private set; }

    /// <summary>How far the antenna may now be from where it stood at first.</summary>
    public double MarginMeters => _moved.Length + (GateSigmas * Math.Sqrt(_variance));

    /// <summary>For a base that has become another.</summary>
    public void Restart()
    {
        Array.Clear(_seen);
        (_moved, _variance) = (default, 0);
    }

    public void Take(FirstBandRanges station, BaseRanges ranges)
    {
        _fit.Clear();
        for (int place = 0; place < ranges.Ranges.Length; place++)
        {
            ref readonly Ranging.SatelliteRange range = ref ranges.Ranges[place];
            ref readonly Sighting sighting = ref ranges.View.Sightings[place];
            ref readonly Track track = ref station.Carriers![range.Satellite, 0];
            ref Seen before = ref _seen[range.Satellite.Index];
            if (sighting.Row < 0 || track.Arc == 0 || !station.IsNewest(range.Satellite))
            {
                continue;
            }

            var now = new Seen(
                track.Arc, station[range.Satellite].SecondsOfWeek, range.EphemerisTime, ranges.View.Point, track.Residual(range, sighting));
            double seconds = GpsTime.SecondsBetween(now.SecondsOfWeek, before.SecondsOfWeek);
            if (now.Arc == before.Arc && now.EphemerisTime == before.EphemerisTime && seconds > 0)
            {
                double drift = DriftMetersPerSecond * seconds * DifferentialErrors.Obliquity(sighting.ElevationDegrees);
                double change = now.Meters - before.Meters - sighting.Direction.Dot(now.Point - before.Point);
                _fit.Add(range.Satellite, 0, sighting.Direction, change, CarrierErrors.StepVariance(track.DbHz) + (drift * drift));
            }

            before = now;
        }

        if (Agrees() && _fit.Shift.Length > LeastMeters && StandsOut(_fit.Shift))
        {
            (_moved, _variance, Count) = (_moved + _fit.Shift, _variance + _fit.Covariance.Trace, Count + 1);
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

            _fit.Remove(_fit.Worst.Satellite);
        }

        return false;
    }

    private bool StandsOut(Vector3D step) =>
        step.Length > GateSigmas * Math.Sqrt(_fit.Covariance.Quadratic(step.Unit.X, step.Unit.Y, step.Unit.Z));

    private readonly record struct Seen(long Arc, double SecondsOfWeek, GpsTime EphemerisTime, Vector3D Point, double Meters);
}
