using System.Runtime.CompilerServices;

namespace Receiver.Integrity.Numerics;

/// <summary>A symmetric matrix over east, north and up.</summary>
internal struct Symmetric3
{
    public double EE, EN, EU, NN, NU, UU;

    public readonly double Trace => EE + NN + UU;

    /// <summary>The vector times this matrix times the vector.</summary>
    public readonly double Quadratic(double east, double north, double up) =>
        (EE * east * east) + (NN * north * north) + (UU * up * up) + (2 * ((EN * east * north) + (EU * east * up) + (NU * north * up)));

    [MethodImpl(MethodImplOptions.AggressiveInlining)]
    public readonly (double East, double North, double Up) Times((double East, double North, double Up) vector) =>
    (
        (EE * vector.East) + (EN * vector.North) + (EU * vector.Up),
        (EN * vector.East) + (NN * vector.North) + (NU * vector.Up),
        (EU * vector.East) + (NU * vector.North) + (UU * vector.Up));

    /// <summary>Adds weight times the vector's outer product with itself.</summary>
    public void AddOuter(double east, double north, double up, double weight)
    {
        EE += weight * east * east;
        EN += weight * east * north;
        EU += weight * east * up;
        NN += weight * north * north;
        NU += weight * north * up;
        UU += weight * up * up;
    }
}
