namespace Receiver.Gnss;

/// <summary>
/// The user algorithm of IS-GPS-200 (Table 20-IV), which Galileo and BeiDou share, with analytic velocity.
/// CNAV and BeiDou's civil messages add rates of the semi-major axis and of the mean motion (BDS-SIS-ICD-B2a-1.0, 7.7).
/// What does not depend on time is worked out once, so that a state costs three or four sine and cosine pairs.
/// </summary>
internal readonly struct KeplerOrbit
{
    private const int MaxKeplerSteps = 8;

    /// <summary>A Newton step this small leaves an error of under 0.1 mm along the orbit.</summary>
    private const double LastKeplerStepRadians = 3e-6;

    private static readonly (double Sin, double Cos) GeostationaryTilt = Math.SinCos(double.DegreesToRadians(-5));

    private readonly KeplerEphemeris _set;
    private readonly double _semiMajorAxisMeters;
    private readonly double _meanMotion;
    private readonly double _axisRatio;
    private readonly double _earthRate;
    private readonly double _nodeAtToe;
    private readonly double _relativitySeconds;
    private readonly (double Sin, double Cos) _perigee;
    private readonly (double Sin, double Cos) _inclination;

    public KeplerOrbit(in KeplerEphemeris ephemeris)
    {
        _set = ephemeris;
        Constellation constellation = ephemeris.Satellite.Constellation;
        double rootGm = Math.Sqrt(GravitationalParameter(constellation));
        _earthRate = EarthRate(constellation);
        _semiMajorAxisMeters = ephemeris.RootSemiMajorAxis * ephemeris.RootSemiMajorAxis;
        _meanMotion = (rootGm / (_semiMajorAxisMeters * ephemeris.RootSemiMajorAxis)) + ephemeris.MeanMotionDifference;
        _axisRatio = Math.Sqrt(1 - (ephemeris.Eccentricity * ephemeris.Eccentricity));
        _nodeAtToe = ephemeris.NodeLongitude - (_earthRate * ephemeris.BroadcastToeSeconds);
        _relativitySeconds =
            -2 * rootGm * ephemeris.Eccentricity * ephemeris.RootSemiMajorAxis / (Physics.SpeedOfLight * Physics.SpeedOfLight);
        _perigee = Math.SinCos(ephemeris.ArgumentOfPerigee);
        _inclination = Math.SinCos(ephemeris.Inclination);
    }

    /// <summary>In cubic metres per square second.</summary>
    public static double GravitationalParameter(Constellation constellation) =>
        constellation == Constellation.Gps ? 3.986005e14 : 3.986004418e14;

    /// <summary>In radians per second.</summary>
    public static double EarthRate(Constellation constellation) =>
        constellation == Constellation.BeiDou ? 7.292115e-5 : Physics.EarthRotationRate;

    /// <summary>The clock polynomial alone, without the relativistic term, as precise clock products state it.</summary>
    public double ClockPolynomialSeconds(GpsTime time)
    {
        double sinceToc = time - _set.Toc;
        return _set.ClockBiasSeconds + (sinceToc * (_set.ClockDrift + (sinceToc * _set.ClockDriftRate)));
    }

    public SatelliteState StateAt(GpsTime time)
    {
        double sinceToe = time - _set.Toe;
        double motionChange = _set.MeanMotionRate * sinceToe;
        (double sinE, double cosE) = EccentricAnomaly(_set.MeanAnomaly + ((_meanMotion + (motionChange / 2)) * sinceToe));
        double nearness = 1 / (1 - (_set.Eccentricity * cosE));
        double anomalyRate = (_meanMotion + motionChange) * nearness;
        (Vector3D position, Vector3D velocity) = InNodeFrame(sinceToe, sinE, cosE, nearness, anomalyRate);

        if (_set.Satellite.IsBeiDouGeostationary)
        {
            (position, velocity) = Spin(position, velocity, _nodeAtToe + (_set.NodeRate * sinceToe), _set.NodeRate);
            (position, velocity) = Spin(Tilt(position), Tilt(velocity), -_earthRate * sinceToe, -_earthRate);
        }
        else
        {
            double nodeRate = _set.NodeRate - _earthRate;
            (position, velocity) = Spin(position, velocity, _nodeAtToe + (nodeRate * sinceToe), nodeRate);
        }

        double clockRate = _set.ClockDrift + (2 * _set.ClockDriftRate * (time - _set.Toc)) + (_relativitySeconds * cosE * anomalyRate);
        return new SatelliteState(position, velocity, ClockPolynomialSeconds(time) + (_relativitySeconds * sinE), clockRate);
    }

    /// <summary>Adds an angle of at most a few milliradians without a call to sine and cosine.</summary>
    private static (double Sin, double Cos) Nudge((double Sin, double Cos) angle, double radians)
    {
        double cos = 1 - (radians * radians / 2);
        double sin = radians * (1 - (radians * radians / 6));
        return ((angle.Sin * cos) + (angle.Cos * sin), (angle.Cos * cos) - (angle.Sin * sin));
    }

    private static (Vector3D Position, Vector3D Velocity) Spin(Vector3D position, Vector3D velocity, double angle, double rate)
    {
        (double sin, double cos) = Math.SinCos(angle);
        double x = (position.X * cos) - (position.Y * sin);
        double y = (position.X * sin) + (position.Y * cos);
        return (
            new Vector3D(x, y, position.Z),
            new Vector3D(
                (velocity.X * cos) - (velocity.Y * sin) - (rate * y), (velocity.X * sin) + (velocity.Y * cos) + (rate * x), velocity.Z));
    }

    private static Vector3D Tilt(Vector3D v) =>
        new(v.X, (v.Y * GeostationaryTilt.Cos) + (v.Z * GeostationaryTilt.Sin),
            (v.Z * GeostationaryTilt.Cos) - (v.Y * GeostationaryTilt.Sin));

    private (double Sin, double Cos) EccentricAnomaly(double meanAnomaly)
    {
        const double MaxNudgeRadians = 2e-3;
        double offset = 0;
        (double Sin, double Cos) anomaly = Math.SinCos(meanAnomaly);
        for (int count = 0; count < MaxKeplerSteps; count++)
        {
            double step = ((_set.Eccentricity * anomaly.Sin) - offset) / (1 - (_set.Eccentricity * anomaly.Cos));
            offset += step;
            anomaly = Math.Abs(step) < MaxNudgeRadians ? Nudge(anomaly, step) : Math.SinCos(meanAnomaly + offset);
            if (Math.Abs(step) < LastKeplerStepRadians)
            {
                break;
            }
        }

        return anomaly;
    }

    /// <summary>The motion in the equatorial frame whose x axis points at the ascending node.</summary>
    private (Vector3D Position, Vector3D Velocity) InNodeFrame(double sinceToe, double sinE, double cosE, double nearness, double anomalyRate)
    {
        double sinTrue = _axisRatio * sinE * nearness;
        double cosTrue = (cosE - _set.Eccentricity) * nearness;
        double sinLatitude = (sinTrue * _perigee.Cos) + (cosTrue * _perigee.Sin);
        double cosLatitude = (cosTrue * _perigee.Cos) - (sinTrue * _perigee.Sin);
        double sin2 = 2 * sinLatitude * cosLatitude;
        double cos2 = (cosLatitude * cosLatitude) - (sinLatitude * sinLatitude);
        double trueRate = anomalyRate * nearness * _axisRatio;
        double axis = _semiMajorAxisMeters + (_set.AxisRateMetersPerSecond * sinceToe);

        (double sinU, double cosU) = Nudge((sinLatitude, cosLatitude), (_set.Cus * sin2) + (_set.Cuc * cos2));
        (double sinI, double cosI) = Nudge(_inclination, (_set.InclinationRate * sinceToe) + (_set.Cis * sin2) + (_set.Cic * cos2));
        double radius = (axis * (1 - (_set.Eccentricity * cosE))) + (_set.CrsMeters * sin2) + (_set.CrcMeters * cos2);
        double latitudeRate = trueRate * (1 + (2 * ((_set.Cus * cos2) - (_set.Cuc * sin2))));
        double inclinationRate = _set.InclinationRate + (2 * trueRate * ((_set.Cis * cos2) - (_set.Cic * sin2)));
        double radiusRate = (axis * _set.Eccentricity * sinE * anomalyRate) + (_set.AxisRateMetersPerSecond / nearness)
            + (2 * trueRate * ((_set.CrsMeters * cos2) - (_set.CrcMeters * sin2)));

        double x = radius * cosU;
        double y = radius * sinU;
        double xRate = (radiusRate * cosU) - (y * latitudeRate);
        double yRate = (radiusRate * sinU) + (x * latitudeRate);
        return (
            new Vector3D(x, y * cosI, y * sinI),
            new Vector3D(xRate, (yRate * cosI) - (y * sinI * inclinationRate), (yRate * sinI) + (y * cosI * inclinationRate)));
    }
}
