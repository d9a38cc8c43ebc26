namespace Receiver.Gnss;

/// <summary>The east, north and up axes at a place, as Earth-fixed unit vectors.</summary>
internal readonly record struct LocalFrame(Vector3D East, Vector3D North, Vector3D Up)
{
    public static LocalFrame At(Geodetic place)
    {
        (double sinLatitude, double cosLatitude) = Math.SinCos(place.LatitudeRadians);
        (double sinLongitude, double cosLongitude) = Math.SinCos(place.LongitudeRadians);
        return new LocalFrame(
            new Vector3D(-sinLongitude, cosLongitude, 0),
            new Vector3D(-sinLatitude * cosLongitude, -sinLatitude * sinLongitude, cosLatitude),
            new Vector3D(cosLatitude * cosLongitude, cosLatitude * sinLongitude, sinLatitude));
    }

    public static LocalFrame At(Vector3D position) => At(Geodetic.FromEcef(position));

    /// <summary>An Earth-fixed direction or offset as east (X), north (Y) and up (Z).</summary>
    public Vector3D ToEnu(Vector3D offset) => new(East.Dot(offset), North.Dot(offset), Up.Dot(offset));

    public Vector3D ToEcef(Vector3D enu) => (East * enu.X) + (North * enu.Y) + (Up * enu.Z);
}
