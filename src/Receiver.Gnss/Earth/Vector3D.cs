namespace Receiver.Gnss;

/// <summary>A vector in double precision: Earth-fixed x, y, z, or east, north, up.</summary>
internal readonly record struct Vector3D(double X, double Y, double Z)
{
    public double Length => Math.Sqrt(Dot(this));

    public Vector3D Unit => this * (1 / Length);

    public bool IsFinite => double.IsFinite(X) && double.IsFinite(Y) && double.IsFinite(Z);

    public static Vector3D operator +(Vector3D a, Vector3D b) => new(a.X + b.X, a.Y + b.Y, a.Z + b.Z);

    public static Vector3D operator -(Vector3D a, Vector3D b) => new(a.X - b.X, a.Y - b.Y, a.Z - b.Z);

    public static Vector3D operator -(Vector3D a) => new(-a.X, -a.Y, -a.Z);

    public static Vector3D operator *(Vector3D a, double scale) => new(a.X * scale, a.Y * scale, a.Z * scale);

    public static Vector3D operator *(double scale, Vector3D a) => a * scale;

    public static Vector3D operator /(Vector3D a, double divisor) => a * (1 / divisor);

    /// <summary>The generated one would print <see cref="Unit"/>, and its unit, without end.</summary>
    public override string ToString() => FormattableString.Invariant($"({X}, {Y}, {Z})");

    public double Dot(Vector3D other) => (X * other.X) + (Y * other.Y) + (Z * other.Z);

    public Vector3D Cross(Vector3D other) =>
        new((Y * other.Z) - (Z * other.Y), (Z * other.X) - (X * other.Z), (X * other.Y) - (Y * other.X));

    /// <summary>The same point in the Earth-fixed frame of a signal's travel time later. Exact to 1 um for up to 0.2 s.</summary>
    public Vector3D AfterEarthRotation(double seconds)
    {
        double angle = Physics.EarthRotationRate * seconds;
        double cos = 1 - (angle * angle / 2);
        return new Vector3D((cos * X) + (angle * Y), (cos * Y) - (angle * X), Z);
    }
}
