using System.Numerics;
using System.Runtime.CompilerServices;

namespace Receiver.Integrity.Numerics;

/// <summary>Elementary functions on all lanes at once. They round alike on every target.</summary>
internal static class LaneMath
{
    private const int MantissaBits = 52;
    private const double ExponentBias = 1023;

    /// <summary>Adding 2^52 to a small whole number leaves that number in the low bits. AVX2 has no such conversion.</summary>
    private const double TwoToThe52 = 4503599627370496.0;

    /// <summary>The number of vectors that hold so many values.</summary>
    public static int Groups(int count) => (count + Lanes.Count - 1) / Lanes.Count;

    /// <summary>
    /// Untouched pages cost no memory, so a large buffer is left uncleared. Only the start, which is all that a real sky
    /// uses, is touched, so that the first epoch does not wait for those pages.
    /// </summary>
    public static T[] Buffer<T>(int length)
    {
        const int UsualPart = 16;
        T[] buffer = GC.AllocateUninitializedArray<T>(length);
        buffer.AsSpan(0, length / UsualPart).Clear();
        return buffer;
    }

    [MethodImpl(MethodImplOptions.AggressiveInlining)]
    public static Lanes All(double value) => new(value);

    /// <summary>a b + c with one rounding.</summary>
    [MethodImpl(MethodImplOptions.AggressiveInlining)]
    public static Lanes Fma(Lanes a, Lanes b, Lanes c) => Vector.FusedMultiplyAdd(a, b, c);

    /// <summary>The values in the lanes where the condition holds, and zero elsewhere.</summary>
    [MethodImpl(MethodImplOptions.AggressiveInlining)]
    public static Lanes Where(this Lanes values, Lanes condition) => values & condition;

    [MethodImpl(MethodImplOptions.AggressiveInlining)]
    public static Lanes Where(this Lanes values, Lanes condition, Lanes otherwise) =>
        Vector.ConditionalSelect(condition, values, otherwise);

    [MethodImpl(MethodImplOptions.AggressiveInlining)]
    public static Lanes Unless(this Lanes values, Lanes condition) => Vector.AndNot(values, condition);

    /// <summary>All bits set in the lanes whose mask holds the satellite.</summary>
    [MethodImpl(MethodImplOptions.AggressiveInlining)]
    public static Lanes Holds(LaneMasks masks, int satellite) => HoldsAll(masks, 1UL << satellite);

    [MethodImpl(MethodImplOptions.AggressiveInlining)]
    public static Lanes HoldsAll(LaneMasks masks, ulong satellites)
    {
        var wanted = new LaneMasks(satellites);
        return Vector.AsVectorDouble(Vector.Equals(masks & wanted, wanted));
    }

    /// <summary>All bits set in the lanes where left is greater; never where either is NaN.</summary>
    [MethodImpl(MethodImplOptions.AggressiveInlining)]
    public static Lanes Above(Lanes left, Lanes right) => Vector.GreaterThan<double>(left, right);

    [MethodImpl(MethodImplOptions.AggressiveInlining)]
    public static bool None(Lanes mask) => Vector.AsVectorUInt64(mask) == LaneMasks.Zero;

    /// <summary>For whole numbers from 0 to 2^52.</summary>
    [MethodImpl(MethodImplOptions.AggressiveInlining)]
    public static LaneMasks ToInteger(Lanes whole) => Vector.AsVectorUInt64((whole + All(TwoToThe52)) ^ All(TwoToThe52));

    /// <summary>For whole numbers from 0 to 2^52.</summary>
    [MethodImpl(MethodImplOptions.AggressiveInlining)]
    public static Lanes ToDouble(LaneMasks whole) => (Vector.AsVectorDouble(whole) | All(TwoToThe52)) - All(TwoToThe52);

    public static double Sum(ReadOnlySpan<Lanes> vectors)
    {
        Lanes sum = default;
        foreach (Lanes vector in vectors)
        {
            sum += vector;
        }

        return Vector.Sum(sum);
    }

    [MethodImpl(MethodImplOptions.AggressiveInlining)]
    public static double Largest(Lanes values)
    {
        double largest = Math.Max(values[0], values[1]);
        for (int lane = 2; lane < Lanes.Count; lane += 2)
        {
            largest = Math.Max(largest, Math.Max(values[lane], values[lane + 1]));
        }

        return largest;
    }

    /// <summary>e^x for x up to 700, within 3e-10 of its value. Below -700 it gives e^-700.</summary>
    [MethodImpl(MethodImplOptions.AggressiveInlining)]
    public static Lanes Exp(Lanes x)
    {
        const double Ln2 = 0.6931471805599453;
        x = Vector.MaxNative(x, All(-700));
        Lanes shifted = Fma(x, All(1 / Ln2), All(TwoToThe52 + ExponentBias));
        Lanes r = Fma(shifted - All(TwoToThe52 + ExponentBias), All(-Ln2), x);
        Lanes r2 = r * r;
        Lanes low = Fma(Fma(r, All(1.0 / 6), All(0.5)), r2, r + Lanes.One);
        Lanes high = Fma(Fma(r2, All(1.0 / 40320), Fma(r, All(1.0 / 5040), All(1.0 / 720))), r2, Fma(r, All(1.0 / 120), All(1.0 / 24)));
        return Fma(high, r2 * r2, low) * Vector.AsVectorDouble(Vector.AsVectorUInt64(shifted) << MantissaBits);
    }

    /// <summary>ln x for positive x, within 0.004. It only steers searches whose results are then checked.</summary>
    [MethodImpl(MethodImplOptions.AggressiveInlining)]
    public static Lanes RoughLog(Lanes x)
    {
        LaneMasks bits = Vector.AsVectorUInt64(x);
        Lanes exponent = ToDouble(bits >> MantissaBits) - All(ExponentBias);
        Lanes fraction = (Vector.AsVectorDouble(bits & new LaneMasks((1UL << MantissaBits) - 1)) | Lanes.One) - Lanes.One;
        Lanes bulge = fraction * (Lanes.One - fraction) * Fma(fraction, All(-0.1564), All(0.4229));
        return (exponent + fraction + bulge) * All(0.6931471805599453);
    }
}
