using System.Numerics;
using System.Runtime.CompilerServices;
using System.Runtime.InteropServices;
using System.Runtime.Intrinsics;
using static Receiver.Integrity.Numerics.LaneMath;

namespace Receiver.Integrity.Bounds;

/// <summary>
/// Normalised quantiles and their probabilities for a Gaussian whose variance is 1 + jump (N - rate), with N Poisson
/// of that rate. tools/Receiver.Tables makes it. A row is chosen by the jump and by the share, rate x jump, of the
/// variance that comes from jumps. Both are rounded up to the next node, which can only widen the distribution.
/// A row holds the spacing of its quantiles, then -ln(tail) at each, lowered so that interpolation stays above the tail.
/// </summary>
internal static class QuantileTable
{
    public const int RowLength = 32;
    public const int Quantiles = RowLength - 1;

    /// <summary>The stored units: of the quantiles' spacing, and of -ln(tail).</summary>
    public const double SpacingUnit = 1.0 / 4096, LogUnit = 1.0 / 1024;

    /// <summary>-ln(tail) at the last quantile of every row: a probability of 1.4e-21.</summary>
    public const double LastLog = 48;

    public const int JumpNodes = ((LastJumpOctave - FirstJumpOctave) << JumpBits) + 1;
    public const int ShareNodes = (-FirstShareOctave << ShareBits) + 1;
    public const int Length = JumpNodes * ShareNodes * RowLength;

    // Nodes are the numbers whose mantissa has only so many bits, so rounding up to one is integer arithmetic.
    private const int JumpBits = 5, FirstJumpOctave = -5, LastJumpOctave = 7;
    private const int ShareBits = 3, FirstShareOctave = -9;
    private const int MantissaBits = 52, ExponentBias = 1023;

    private static readonly ushort[] Entries = Load();

    /// <summary>The first entry of each row again. Every curve needs one at once, and these few stay in the cache.</summary>
    private static readonly ushort[] Spacings = FirstEntries();

    public static ReadOnlySpan<ushort> BuiltIn => Entries;

    public static double JumpAt(int node) => NodeValue(node, JumpBits, FirstJumpOctave);

    public static double ShareAt(int node) => NodeValue(node, ShareBits, FirstShareOctave);

    private static double NodeValue(int node, int bits, int firstOctave) =>
        BitConverter.UInt64BitsToDouble(((ulong)node + FirstNode(bits, firstOctave)) << (MantissaBits - bits));

    private static ulong FirstNode(int bits, int firstOctave) => (ulong)(firstOctave + ExponentBias) << bits;

    private static ushort[] Load()
    {
        ushort[] entries = Buffer<ushort>(Length);
        using Stream stream = typeof(QuantileTable).Assembly.GetManifestResourceStream("pgo-quantiles.bin")!;
        stream.ReadExactly(MemoryMarshal.AsBytes(entries.AsSpan()));
        return entries;
    }

    private static ushort[] FirstEntries()
    {
        // Entries are read in pairs, so one more follows the last.
        ushort[] firsts = new ushort[(Length / RowLength) + 1];
        for (int row = 0; row < Length / RowLength; row++)
        {
            firsts[row] = Entries[row * RowLength];
        }

        return firsts;
    }

    /// <summary>Rounds up to a node of an axis, and gives the node's number.</summary>
    [MethodImpl(MethodImplOptions.AggressiveInlining)]
    private static Lanes RoundUp(ref Lanes value, int bits, int firstOctave, int lastOctave)
    {
        var lowest = new LaneMasks((ulong)(firstOctave + ExponentBias) << MantissaBits);
        var highest = new LaneMasks((ulong)(lastOctave + ExponentBias) << MantissaBits);
        Lanes clamped = Vector.MinNative(Vector.MaxNative(value, Vector.AsVectorDouble(lowest)), Vector.AsVectorDouble(highest));
        LaneMasks node = (Vector.AsVectorUInt64(clamped) + new LaneMasks((1UL << (MantissaBits - bits)) - 1)) >> (MantissaBits - bits);
        value = Vector.AsVectorDouble(node << (MantissaBits - bits));
        return ToDouble(node - new LaneMasks(FirstNode(bits, firstOctave)));
    }

    /// <summary>Two neighbouring entries for each lane.</summary>
    [MethodImpl(MethodImplOptions.AggressiveInlining)]
    private static Lanes Gather(ushort[] entries, Lanes index, out Lanes next)
    {
        LaneMasks at = ToInteger(index);
        LaneMasks pairs;
        if (Lanes.Count == 4)
        {
            pairs = Vector256.Create(PairAt(entries, at[0]), PairAt(entries, at[1]), PairAt(entries, at[2]), PairAt(entries, at[3])).AsVector();
        }
        else if (Lanes.Count == 2)
        {
            pairs = Vector128.Create(PairAt(entries, at[0]), PairAt(entries, at[1])).AsVector();
        }
        else
        {
            pairs = default;
            for (int lane = 0; lane < Lanes.Count; lane++)
            {
                pairs = pairs.WithElement(lane, PairAt(entries, at[lane]));
            }
        }

        next = ToDouble(pairs >> 16);
        return ToDouble(pairs & new LaneMasks(ushort.MaxValue));
    }

    [MethodImpl(MethodImplOptions.AggressiveInlining)]
    private static ulong PairAt(ushort[] entries, ulong index) => Unsafe.ReadUnaligned<uint>(ref Unsafe.As<ushort, byte>(ref entries[(int)index]));

    /// <summary>One row of the table for each lane, scaled to metres.</summary>
    public readonly struct Curve
    {
        private readonly Lanes _firstEntry;
        private readonly Lanes _quantilesPerMeter;

        /// <param name="meanVariance">The mean of the random variance.</param>
        /// <param name="largestJump">The most by which any one of its terms can exceed its own mean.</param>
        /// <param name="spread">The variance of the random variance.</param>
        [MethodImpl(MethodImplOptions.AggressiveInlining)]
        public Curve(Lanes meanVariance, Lanes largestJump, Lanes spread)
        {
            Lanes jump = largestJump / meanVariance;
            Lanes outside = Above(jump, All(1 << LastJumpOctave));
            Lanes jumpNode = RoundUp(ref jump, JumpBits, FirstJumpOctave, LastJumpOctave);
            Lanes share = spread / (meanVariance * meanVariance * jump);
            Lanes shareNode = RoundUp(ref share, ShareBits, FirstShareOctave, 0);
            Lanes row = Fma(jumpNode, All(ShareNodes), shareNode);
            Lanes spacingMeters = Gather(Spacings, row, out _) * Vector.SquareRoot(meanVariance) * All(SpacingUnit);
            _firstEntry = Fma(row, All(RowLength), Lanes.One);

            // Outside the table every x reads as zero, where the tail is one half: true, and no help.
            _quantilesPerMeter = Vector.AndNot(Lanes.One / spacingMeters, outside);
        }

        /// <summary>The row ends about twelve such sigmas out.</summary>
        public Lanes TypicalSigma => All((Quantiles - 1) / 12.0) / _quantilesPerMeter;

        /// <summary>The tail at x, and the fall of its logarithm per metre. Past the row's end it stays level.</summary>
        [MethodImpl(MethodImplOptions.AggressiveInlining)]
        public Lanes Tail(Lanes xMeters, out Lanes decayPerMeter)
        {
            Lanes position = Vector.MinNative(xMeters * _quantilesPerMeter, All(Quantiles - 1.000001));
            Lanes whole = Vector.Floor(position);
            Lanes log = Gather(Entries, _firstEntry + whole, out Lanes nextLog);
            Lanes rise = nextLog - log;
            decayPerMeter = rise * _quantilesPerMeter * All(LogUnit);
            return Exp(Fma(position - whole, rise, log) * All(-LogUnit));
        }
    }
}
