namespace Receiver.Integrity.Modes;

/// <summary>A hash index over a list of distinct satellite sets. Clearing it costs only what the next use needs.</summary>
internal sealed class MaskIndex(int capacity)
{
    private readonly int[] _slots = Numerics.LaneMath.Buffer<int>(SlotsFor(capacity));
    private int _slotMask;

    /// <summary>Forgets every set, and makes room for so many.</summary>
    public void Clear(int expected)
    {
        _slotMask = SlotsFor(expected) - 1;
        _slots.AsSpan(0, _slotMask + 1).Fill(-1);
    }

    /// <summary>The place that holds the mask's position among <paramref name="known"/>. If it is new, that is -1 and may be set.</summary>
    public ref int SlotOf(ulong mask, ReadOnlySpan<ulong> known)
    {
        const ulong GoldenRatio = 0x9E3779B97F4A7C15;
        for (int slot = (int)(((mask ^ (mask >> 29)) * GoldenRatio) >> 40); ; slot++)
        {
            ref int position = ref _slots[slot & _slotMask];
            if (position < 0 || known[position] == mask)
            {
                return ref position;
            }
        }
    }

    private static int SlotsFor(int count) => (int)System.Numerics.BitOperations.RoundUpToPowerOf2((uint)(2 * count) + 2);
}
