using Receiver.Gnss;
using Receiver.Integrity;
using Receiver.Monitor.Ranging;

namespace Receiver.Monitor.Positioning;

/// <summary>Velocity from Doppler, or from the carrier's change since the last epoch where there is no Doppler. Nothing protects it.</summary>
internal sealed class VelocitySolver
{
    /// <summary>A range rate is about this noisy for each metre of local sigma in its range.</summary>
    private const double RateSigmaPerSecond = 0.05;
    private const double GrossSigmas = 30;

    /// <summary>One gives the receiver's drift now and the other its mean over the step, so each has its own unknown.</summary>
    private const int DopplerClock = 0, CarrierClock = 1;

    private readonly PlainFit _fit = new();
    private readonly SatelliteGeometry[] _rows = new SatelliteGeometry[IntegrityEngine.MaxSatellites];
    private readonly double[] _residuals = new double[IntegrityEngine.MaxSatellites];
    private readonly LastCarrier[] _last = new LastCarrier[SatelliteId.Count];

    public Velocity? Solve(RangeBuilder builder, SkyView view, ulong excluded)
    {
        int count = 0;
        for (int i = 0; i < builder.Ranges.Length; i++)
        {
            ref readonly SatelliteRange range = ref builder.Ranges[i];
            ref readonly Sighting sighting = ref view.Sightings[i];
            if (sighting.Row < 0)
            {
                continue;
            }

            ref LastCarrier last = ref _last[range.Satellite.Index];
            var now = new LastCarrier(
                builder.EpochNumber, range.EphemerisTime, sighting.SatellitePosition, range.CarrierMeters - sighting.TroposphereMeters);
            bool hasDoppler = !double.IsNaN(range.RateMetersPerSecond);
            bool continues = range.SmoothedSeconds > 0 && last.EpochNumber + 1 == now.EpochNumber && last.EphemerisTime == now.EphemerisTime;
            if ((hasDoppler || continues) && (excluded >> sighting.Row & 1) == 0)
            {
                Vector3D satelliteVelocity = range.State.VelocityMetersPerSecond.AfterEarthRotation(sighting.DistanceMeters / Physics.SpeedOfLight);
                _residuals[count] = hasDoppler
                    ? range.RateMetersPerSecond - sighting.Direction.Dot(satelliteVelocity)
                    : (now.Meters - last.Meters - sighting.DistanceMeters + (last.SatellitePosition - view.Point).Length) / builder.StepSeconds;
                _rows[count++] = view.Rows[sighting.Row] with
                {
                    Constellation = hasDoppler ? DopplerClock : CarrierClock,
                    IntegritySigmaMeters = RateSigmaPerSecond * Math.Sqrt(sighting.LocalVariance),
                };
            }

            last = now;
        }

        return _fit.Solve(_rows.AsSpan(0, count), _residuals.AsSpan(0, count), GrossSigmas) is { } rate
            ? new Velocity(rate.EastMeters, rate.NorthMeters, rate.UpMeters)
            : null;
    }

    private readonly record struct LastCarrier(long EpochNumber, GpsTime EphemerisTime, Vector3D SatellitePosition, double Meters);
}
