using Receiver.Gnss;

namespace Receiver.Ground.Predict;

/// <summary>A satellite's orbit to the accuracy of an almanac, which is ample for geometry. Angles are in radians.</summary>
/// <param name="NodeLongitude">At the start of the reference time's week, as almanacs give it.</param>
internal sealed record PlannedOrbit(
    SatelliteId Satellite, GpsTime Reference, double RootSemiMajorAxis, double Eccentricity, double Inclination,
    double NodeLongitude, double NodeRate, double ArgumentOfPerigee, double MeanAnomaly)
{
    /// <summary>The orbit through a state, for ephemerides of any kind. It drifts by about 0.1 degree a day.</summary>
    public static PlannedOrbit Through(SatelliteId satellite, GpsTime time, SatelliteState state)
    {
        double gm = KeplerOrbit.GravitationalParameter(Constellation.Gps);
        var pole = new Vector3D(0, 0, 1);
        Vector3D position = state.PositionMeters;
        Vector3D velocity = state.VelocityMetersPerSecond + (pole * Physics.EarthRotationRate).Cross(position);
        Vector3D normal = position.Cross(velocity).Unit;
        Vector3D node = pole.Cross(normal).Unit;
        double axis = 1 / ((2 / position.Length) - (velocity.Dot(velocity) / gm));
        double eCos = 1 - (position.Length / axis), eSin = position.Dot(velocity) / Math.Sqrt(gm * axis);
        double eccentricity = double.Hypot(eCos, eSin), anomaly = Math.Atan2(eSin, eCos);
        double trueAnomaly = Math.Atan2(Math.Sqrt(1 - (eccentricity * eccentricity)) * Math.Sin(anomaly), Math.Cos(anomaly) - eccentricity);
        double latitude = Math.Atan2(normal.Cross(node).Dot(position), node.Dot(position));
        return new PlannedOrbit(
            satellite, time, Math.Sqrt(axis), eccentricity, Math.Acos(normal.Z),
            Math.Atan2(node.Y, node.X) + (Physics.EarthRotationRate * time.SecondsOfWeek), 0, latitude - trueAnomaly, anomaly - eSin);
    }

    /// <summary>The almanac algorithm is that of GPS, whatever the constellation.</summary>
    public KeplerOrbit ToOrbit() => new(new KeplerEphemeris
    {
        Satellite = new SatelliteId(Constellation.Gps, 1),
        Message = NavigationMessage.GpsLnav,
        Toe = Reference,
        Toc = Reference,
        RootSemiMajorAxis = RootSemiMajorAxis,
        Eccentricity = Eccentricity,
        Inclination = Inclination,
        NodeLongitude = NodeLongitude,
        NodeRate = NodeRate,
        ArgumentOfPerigee = ArgumentOfPerigee,
        MeanAnomaly = MeanAnomaly,
    });
}
