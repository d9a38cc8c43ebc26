using System.Numerics;
using System.Runtime.CompilerServices;

namespace Receiver.Hil.Mops;

/// <summary>
/// Random numbers for one trial: xoshiro256++, with the ziggurat method for normal samples. A full test draws 3e10 of
/// them, and each trial must have its own stream so that the result does not depend on how trials are shared out.
/// </summary>
internal sealed class NoiseSource
{
    private const int Layers = 256;

    /// <summary>Where the tail begins, and the area of each layer, for 256 layers under exp(-x^2 / 2).</summary>
    private const double TailStart = 3.6541528853610088, LayerArea = 0.00492867323399;
    private const double UnitScale = 1.0 / (1UL << 53);

    private static readonly double[] Edges = MakeEdges();

    private ulong _s0, _s1, _s2, _s3;

    public NoiseSource(long seed, long stream)
    {
        ulong state = Mix((ulong)seed) ^ (ulong)stream;
        (_s0, _s1, _s2, _s3) = (state = Mix(state), state = Mix(state), state = Mix(state), Mix(state));
    }

    /// <summary>From 0 to below 1.</summary>
    public double Uniform() => (Next() >> 11) * UnitScale;

    [MethodImpl(MethodImplOptions.AggressiveInlining)]
    public double Normal()
    {
        ulong bits = Next();
        int layer = (int)(bits & (Layers - 1));
        double x = ((long)bits >> 10) * UnitScale * Edges[layer];
        return Math.Abs(x) < Edges[layer + 1] ? x : NormalAtEdge(layer, x);
    }

    private static ulong Mix(ulong value)
    {
        value += 0x9E3779B97F4A7C15;
        value = (value ^ (value >> 30)) * 0xBF58476D1CE4E5B9;
        value = (value ^ (value >> 27)) * 0x94D049BB133111EB;
        return value ^ (value >> 31);
    }

    private static double Bell(double x) => Math.Exp(-0.5 * x * x);

    private static double[] MakeEdges()
    {
        double[] edges = new double[Layers + 1];
        (edges[0], edges[1]) = (LayerArea / Bell(TailStart), TailStart);
        for (int layer = 2; layer < Layers; layer++)
        {
            edges[layer] = Math.Sqrt(-2 * Math.Log((LayerArea / edges[layer - 1]) + Bell(edges[layer - 1])));
        }

        return edges;
    }

    private double NormalAtEdge(int layer, double x)
    {
        if (layer > 0)
        {
            return double.Lerp(Bell(Edges[layer]), Bell(Edges[layer + 1]), Uniform()) < Bell(x) ? x : Normal();
        }

        double beyond;
        do
        {
            beyond = -Math.Log(1 - Uniform()) / TailStart;
        }
        while (-2 * Math.Log(1 - Uniform()) < beyond * beyond);
        return Math.CopySign(TailStart + beyond, x);
    }

    [MethodImpl(MethodImplOptions.AggressiveInlining)]
    private ulong Next()
    {
        ulong result = BitOperations.RotateLeft(_s0 + _s3, 23) + _s0, shifted = _s1 << 17;
        _s2 ^= _s0;
        _s3 ^= _s1;
        _s1 ^= _s2;
        _s0 ^= _s3;
        _s2 ^= shifted;
        _s3 = BitOperations.RotateLeft(_s3, 45);
        return result;
    }
}
