using Receiver.Gnss;

namespace Receiver.Simulation;

/// <summary>Where the antenna is at each second since the start.</summary>
internal sealed class Track(Func<double, Vector3D> positionAt)
{
    public static Track Fixed(Geodetic place)
    {
        Vector3D position = place.ToEcef();
        return new Track(_ => position);
    }

    /// <summary>Along the great circle that leaves the start on the given heading, so it may cross a pole or the date line.</summary>
    public static Track Straight(Geodetic start, double headingDegrees, double speedMetersPerSecond, double climbMetersPerSecond = 0)
    {
        var frame = LocalFrame.At(start);
        (double east, double north) = Math.SinCos(double.DegreesToRadians(headingDegrees));
        Vector3D ahead = frame.ToEcef(new Vector3D(east, north, 0));
        return new Track(seconds =>
        {
            (double sin, double cos) = Math.SinCos(speedMetersPerSecond * seconds / (Geodetic.SemiMajorAxisMeters + start.HeightMeters));
            Vector3D up = (frame.Up * cos) + (ahead * sin);
            double latitude = Math.Atan2(up.Z, double.Hypot(up.X, up.Y));
            return new Geodetic(latitude, Math.Atan2(up.Y, up.X), start.HeightMeters + (climbMetersPerSecond * seconds)).ToEcef();
        });
    }

    /// <summary>Clockwise around the centre, starting north of it.</summary>
    public static Track Circle(Geodetic centre, double radiusMeters, double speedMetersPerSecond)
    {
        var frame = LocalFrame.At(centre);
        Vector3D origin = centre.ToEcef();
        return new Track(seconds =>
        {
            (double east, double north) = Math.SinCos(speedMetersPerSecond * seconds / radiusMeters);
            return origin + frame.ToEcef(new Vector3D(east, north, 0) * radiusMeters);
        });
    }

    /// <summary>Straight from each waypoint to the next, and at rest before the first and after the last. Times must rise.</summary>
    public static Track Through(IReadOnlyList<(double Seconds, Geodetic Place)> waypoints)
    {
        double[] times = [.. waypoints.Select(waypoint => waypoint.Seconds)];
        Vector3D[] positions = [.. waypoints.Select(waypoint => waypoint.Place.ToEcef())];
        return new Track(seconds =>
        {
            int found = Array.BinarySearch(times, seconds);
            int next = found >= 0 ? found : ~found;
            if (next == 0 || next == times.Length)
            {
                return positions[Math.Max(next - 1, 0)];
            }

            double share = (seconds - times[next - 1]) / (times[next] - times[next - 1]);
            return positions[next - 1] + ((positions[next] - positions[next - 1]) * share);
        });
    }

    public Vector3D PositionAt(double seconds) => positionAt(seconds);

    public Vector3D VelocityAt(double seconds)
    {
        const double HalfStepSeconds = 0.005;
        return (positionAt(seconds + HalfStepSeconds) - positionAt(seconds - HalfStepSeconds)) / (2 * HalfStepSeconds);
    }
}
