using System.Numerics;

namespace Receiver.Integrity.Numerics;

/// <summary>Walks a set of satellites, held as one bit each, from the lowest index up.</summary>
internal struct SatelliteSet(ulong mask)
{
    private ulong _left = mask;

    public int Current { get; private set; }

    public static int Count(ulong mask) => BitOperations.PopCount(mask);

    public readonly SatelliteSet GetEnumerator() => this;

    public bool MoveNext()
    {
        if (_left == 0)
        {
            return false;
        }

        Current = BitOperations.TrailingZeroCount(_left);
        _left &= _left - 1;
        return true;
    }
}
