using System.Buffers;

namespace Receiver.Ground.Report;

/// <summary>Finds the value of a given rank exactly and in fixed memory. Each pass over the values fixes more of its bits.</summary>
internal static class Selection
{
    /// <summary>Five passes fix all 64 bits, and the first needs only 12.</summary>
    private const int DigitBits = 13, FirstShift = 4 * DigitBits, Digits = 1 << DigitBits;

    /// <summary>Once so few values are left, they are sorted.</summary>
    private const int MaxSorted = 8192;

    /// <param name="values">Finite, and the same in each pass.</param>
    /// <param name="rankAmong">From their count, the place in ascending order that is wanted, from 0.</param>
    /// <returns>NaN if there are none.</returns>
    public static double Find(IEnumerable<double> values, Func<int, int> rankAmong)
    {
        int[] counts = ArrayPool<int>.Shared.Rent(Digits);
        try
        {
            return Find(values, rankAmong, counts);
        }
        finally
        {
            ArrayPool<int>.Shared.Return(counts);
        }
    }

    private static double Find(IEnumerable<double> values, Func<int, int> rankAmong, int[] counts)
    {
        List<double> few = [];
        (ulong prefix, int? rank) = (0, null);
        for (int shift = FirstShift; ; shift -= DigitBits)
        {
            int count = 0;
            few.Clear();
            Array.Clear(counts);
            foreach (double value in values)
            {
                ulong leading = KeyOf(value) >> shift;
                if (leading >> DigitBits == prefix)
                {
                    counts[leading % Digits]++;
                    if (++count <= MaxSorted)
                    {
                        few.Add(value);
                    }
                }
            }

            if (count == 0)
            {
                return double.NaN;
            }

            rank ??= rankAmong(count);
            if (count <= MaxSorted)
            {
                few.Sort();
                return few[rank.Value];
            }

            uint digit = 0;
            for (; rank >= counts[digit]; digit++)
            {
                rank -= counts[digit];
            }

            prefix = (prefix << DigitBits) | digit;
            if (shift == 0)
            {
                return ValueOf(prefix);
            }
        }
    }

    /// <summary>A whole number that sorts as the value does.</summary>
    private static ulong KeyOf(double value) =>
        double.IsNegative(value) ? ~BitConverter.DoubleToUInt64Bits(value) : BitConverter.DoubleToUInt64Bits(-value);

    private static double ValueOf(ulong key) => key >> 63 == 0 ? BitConverter.UInt64BitsToDouble(~key) : -BitConverter.UInt64BitsToDouble(key);
}
