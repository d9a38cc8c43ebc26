using System.Collections.Concurrent;
using System.Numerics;
using System.Runtime.InteropServices;
using Receiver.Integrity;
using Receiver.Integrity.Numerics;

namespace Receiver.Hil.Mops;

/// <summary>Which of a Gaussian satellite's two sigmas its simulated error has.</summary>
internal enum NoiseLevel
{
    Integrity,
    Accuracy,
}

/// <summary>
/// Fault-free range errors at one-second steps: first-order Gauss-Markov with a 4 s time constant. A heavy-tailed
/// error is such a process mapped, quantile by quantile, onto its overbound, plus a second one for the local error.
/// </summary>
internal sealed class RangeNoise
{
    private const double TimeConstantSeconds = 4;
    private const int PointsPerSigma = 128, Sigmas = 8;

    /// <summary>A multiple of every vector's length, so that the draws are the same on every processor.</summary>
    private const int Padding = 8;

    private static readonly double Memory = Math.Exp(-1 / TimeConstantSeconds);
    private static readonly double Innovation = Math.Sqrt(1 - (Memory * Memory));
    private static readonly ConcurrentDictionary<PgoParameters, double[]> QuantileMaps = new();

    private readonly NoiseSource _source;

    /// <summary>A process of unit variance for each satellite, and then one more for each that is heavy-tailed.</summary>
    private readonly double[] _processes, _innovations;
    private readonly double[] _sigmasMeters;
    private readonly (int Satellite, double[] Map)[] _heavy;

    public RangeNoise(SatelliteGeometry[] satellites, NoiseLevel level, NoiseSource source)
    {
        _source = source;
        _sigmasMeters = Array.ConvertAll(satellites, satellite => satellite.Overbound is not null ? satellite.LocalSigmaMeters
            : level == NoiseLevel.Integrity ? satellite.IntegritySigmaMeters : satellite.AccuracySigmaMeters);
        _heavy = [.. satellites.Index().Where(entry => entry.Item.Overbound is not null)
            .Select(entry => (entry.Index, QuantileMaps.GetOrAdd(entry.Item.Overbound!.Parameters, MapQuantiles)))];
        int padded = (satellites.Length + _heavy.Length + Padding - 1) / Padding * Padding;
        (_processes, _innovations) = (new double[padded], new double[padded]);
        source.Fill(_processes);
    }

    public void Next(Span<double> meters)
    {
        _source.Fill(_innovations.AsSpan(0, _sigmasMeters.Length + _heavy.Length));
        Span<Vector<double>> processes = MemoryMarshal.Cast<double, Vector<double>>(_processes.AsSpan());
        ReadOnlySpan<Vector<double>> innovations = MemoryMarshal.Cast<double, Vector<double>>(_innovations);
        for (int i = 0; i < processes.Length; i++)
        {
            processes[i] = (Memory * processes[i]) + (Innovation * innovations[i]);
        }

        ReadOnlySpan<double> sigmas = _sigmasMeters, gaussian = _processes.AsSpan(0, sigmas.Length), heavy = _processes.AsSpan(sigmas.Length);
        for (int i = 0; i < sigmas.Length; i++)
        {
            meters[i] = gaussian[i] * sigmas[i];
        }

        int process = 0;
        foreach ((int satellite, double[] map) in _heavy)
        {
            double position = (heavy[process++] + Sigmas) * PointsPerSigma;
            int below = Math.Clamp(double.ConvertToIntegerNative<int>(position), 0, (2 * Sigmas * PointsPerSigma) - 1);
            meters[satellite] += map[below] + ((position - below) * (map[below + 1] - map[below]));
        }
    }

    /// <summary>The overbound's quantile for each point from -8 to 8 sigmas.</summary>
    private static double[] MapQuantiles(PgoParameters pgo)
    {
        double[] upper = UpperQuantiles(pgo);
        return [.. upper.Skip(1).Reverse().Select(meters => -meters), .. upper];
    }

    private static double[] UpperQuantiles(PgoParameters pgo) => [.. Enumerable.Range(0, (Sigmas * PointsPerSigma) + 1).Select(point =>
    {
        double tail = Normal.Tail((double)point / PointsPerSigma), low = 0, high = (Sigmas + 1) * pgo.TailSigmaMeters;
        while (high - low > 1e-5)
        {
            (low, high) = pgo.Tail((low + high) / 2) > tail ? ((low + high) / 2, high) : (low, (low + high) / 2);
        }

        return high;
    })];
}
