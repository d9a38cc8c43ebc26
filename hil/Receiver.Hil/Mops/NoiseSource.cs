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

    private static readonly double[] Edges = MakeEdges(), Heights = Array.ConvertAll(Edges, Bell);

    private State _state;

    public NoiseSource(long seed, long stream)
    {
        ulong mixed = Mix((ulong)seed) ^ (ulong)stream;
        _state = new State(mixed = Mix(mixed), mixed = Mix(mixed), mixed = Mix(mixed), Mix(mixed));
    }

    /// <summary>From 0 to below 1.</summary>
    public double Uniform() => (_state.Next() >> 11) * UnitScale;

    /// <summary>Standard normal samples. Over a long span the generator stays in registers.</summary>
    public void Fill(Span<double> normals)
    {
        for (int done = FillUntilEdge(normals, out int layer); done < normals.Length; done += FillUntilEdge(normals[done..], out layer))
        {
            // A point that is refused is drawn again.
            done += TryAtEdge(layer, ref normals[done]) ? 1 : 0;
        }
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

    /// <returns>How many it filled. The next holds a point that lies at the edge of a layer, and needs a closer look.</returns>
    private int FillUntilEdge(Span<double> normals, out int layer)
    {
        State state = _state;
        double[] edges = Edges;
        int done = 0, at = 0;
        for (; done < normals.Length; done++)
        {
            ulong bits = state.Next();
            at = (int)(bits & (Layers - 1));
            double x = normals[done] = ((long)bits >> 10) * UnitScale * edges[at];
            if (Math.Abs(x) >= edges[at + 1])
            {
                break;
            }
        }

        (_state, layer) = (state, at);
        return done;
    }

    private bool TryAtEdge(int layer, ref double x)
    {
        if (layer > 0)
        {
            return double.Lerp(Heights[layer], Heights[layer + 1], Uniform()) < Bell(x);
        }

        double beyond;
        do
        {
            beyond = -Math.Log(1 - Uniform()) / TailStart;
        }
        while (-2 * Math.Log(1 - Uniform()) < beyond * beyond);
        x = Math.CopySign(TailStart + beyond, x);
        return true;
    }

    private struct State(ulong s0, ulong s1, ulong s2, ulong s3)
    {
        [MethodImpl(MethodImplOptions.AggressiveInlining)]
        public ulong Next()
        {
            ulong result = BitOperations.RotateLeft(s0 + s3, 23) + s0, shifted = s1 << 17;
            s2 ^= s0;
            s3 ^= s1;
            s1 ^= s2;
            s0 ^= s3;
            s2 ^= shifted;
            s3 = BitOperations.RotateLeft(s3, 45);
            return result;
        }
    }
}
