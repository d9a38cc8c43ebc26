using System.Collections.Concurrent;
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

    private static readonly double Memory = Math.Exp(-1 / TimeConstantSeconds);
    private static readonly double Innovation = Math.Sqrt(1 - (Memory * Memory));
    private static readonly ConcurrentDictionary<PgoParameters, double[]> QuantileMaps = new();

    private readonly Channel[] _channels;
    private readonly NoiseSource _source;

    public RangeNoise(SatelliteGeometry[] satellites, NoiseLevel level, NoiseSource source)
    {
        _source = source;
        _channels = [.. satellites.Select(satellite => new Channel
        {
            Map = satellite.Overbound is { } bound ? QuantileMaps.GetOrAdd(bound.Parameters, MapQuantiles) : null,
            SigmaMeters = satellite.Overbound is not null ? satellite.LocalSigmaMeters
                : level == NoiseLevel.Integrity ? satellite.IntegritySigmaMeters : satellite.AccuracySigmaMeters,
            Gaussian = source.Normal(),
            Heavy = source.Normal(),
        })];
    }

    public void Next(Span<double> meters)
    {
        for (int i = 0; i < _channels.Length; i++)
        {
            ref Channel channel = ref _channels[i];
            channel.Gaussian = (Memory * channel.Gaussian) + (Innovation * _source.Normal());
            meters[i] = channel.Gaussian * channel.SigmaMeters;
            if (channel.Map is { } map)
            {
                channel.Heavy = (Memory * channel.Heavy) + (Innovation * _source.Normal());
                double position = Math.Abs(channel.Heavy) * PointsPerSigma;
                int below = Math.Min(double.ConvertToIntegerNative<int>(position), map.Length - 2);
                meters[i] += Math.CopySign(map[below] + ((position - below) * (map[below + 1] - map[below])), channel.Heavy);
            }
        }
    }

    private static double[] MapQuantiles(PgoParameters pgo) => [.. Enumerable.Range(0, (Sigmas * PointsPerSigma) + 1).Select(point =>
    {
        double tail = Normal.Tail((double)point / PointsPerSigma), low = 0, high = (Sigmas + 1) * pgo.TailSigmaMeters;
        while (high - low > 1e-5)
        {
            (low, high) = pgo.Tail((low + high) / 2) > tail ? ((low + high) / 2, high) : (low, (low + high) / 2);
        }

        return high;
    })];

    private struct Channel
    {
        public double[]? Map;
        public double SigmaMeters, Gaussian, Heavy;
    }
}
