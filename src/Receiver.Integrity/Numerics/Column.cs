using System.Numerics;
using System.Runtime.CompilerServices;
using System.Runtime.InteropServices;

namespace Receiver.Integrity.Numerics;

/// <summary>Eight-byte values that are used both one by one and a vector at a time. They start out undefined.</summary>
internal readonly struct Column<T>(int capacity)
    where T : struct
{
    private readonly T[] _values = LaneMath.Buffer<T>(LaneMath.Groups(capacity) * Lanes.Count);

    public ref T this[int index] => ref _values[index];

    [MethodImpl(MethodImplOptions.AggressiveInlining)]
    public ref Vector<T> Group(int group) => ref Unsafe.As<T, Vector<T>>(ref MemoryMarshal.GetReference(_values.AsSpan(group * Lanes.Count, Lanes.Count)));
}
