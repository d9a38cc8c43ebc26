using Receiver.Gnss;
using Receiver.Monitor.Models;
using Receiver.Monitor.Ranging;

namespace Receiver.Monitor.Differential;

/// <summary>
/// Where both ends have two frequencies, compares the ionosphere that they measure with what the bounds assume. The codes
/// show a difference of metres at once. The carriers show one of decimetres, but only as it grows.
/// </summary>
internal sealed class GradientMonitor(ReceiverErrors roverErrors, ReceiverErrors baseErrors)
{
    private const double GateSigmas = 5;

    /// <summary>Two receivers that track different codes of a band see different biases of each satellite.</summary>
    private const double CodeBiasVariance = 0.5 * 0.5;

    /// <summary>For the carriers' multipath, and for the ionosphere's change while a correction ages.</summary>
    private const double CarrierAllowanceMeters = 0.2, AgeingMetersPerSecond = 0.01;

    /// <summary>So many satellites may be blamed for a difference that seems to lie under the whole sky.</summary>
    private const int MostBlamed = 3;

    private readonly double?[] _differences = new double?[SatelliteId.Count];
    private readonly Sample[] _samples = new Sample[SatelliteId.Count];
    private readonly Arc[] _arcs = new Arc[SatelliteId.Count];
    private int _count;

    private Span<Sample> Samples => _samples.AsSpan(0, _count);

    /// <summary>The difference of the vertical delays that the whole sky shows. Its sigma is infinite with one frequency.</summary>
    public (double Meters, double SigmaMeters) VerticalDifference { get; private set; }

    /// <summary>How many satellites have two frequencies at both ends, and have passed the screen.</summary>
    public int Measured => _count;

    /// <summary>The rover's delay minus the base's, beyond what its group shares; null if it was not measured in this epoch.</summary>
    public double? DifferenceOf(SatelliteId satellite) => _differences[satellite.Index];

    public void Clear()
    {
        _count = 0;
        Array.Clear(_differences);
    }

    /// <summary>Takes a satellite that has a correction; <paramref name="place"/> is that of its range.</summary>
    /// <returns>False if the two ends do not share a second frequency on it.</returns>
    public bool Add(
        int place, SatelliteId satellite, FirstBandRanges rover, FirstBandRanges station, double elevationDegrees, double ageSeconds)
    {
        if (rover[satellite] is not { Code: { } first, Second: { } second } || station[satellite].Second is not { } baseSecond
            || second.Band() != baseSecond.Band())
        {
            return false;
        }

        SmoothedRange here = rover.IonosphereOf(satellite), there = station.IonosphereOf(satellite);
        double gain = Combinations.IonosphereGain(first, second);
        double noise = roverErrors.Variance(here.Noise, elevationDegrees) + baseErrors.Variance(there.Noise, elevationDegrees);
        _samples[_count++] = new Sample(
            place, satellite, Group: ((int)second * Signals.Count) + (int)baseSecond, DifferentialErrors.Obliquity(elevationDegrees),
            here.Meters - there.Meters, (2 * gain * gain * noise) + here.AddedVariance + there.AddedVariance + CodeBiasVariance,
            here.CarrierMeters - there.CarrierMeters, Math.Min(here.AgeSeconds, there.AgeSeconds), Math.Abs(ageSeconds));
        return true;
    }

    /// <summary>Rejects the satellites whose difference exceeds its bound.</summary>
    /// <returns>False if the whole sky's does.</returns>
    public bool Screen(Span<SatelliteRange> ranges, double baselineMeters, EpochCounter epochs)
    {
        double verticalSigma = DifferentialErrors.VerticalIonosphereSigma(baselineMeters);
        double commonChange = CommonCarrierChange(epochs.Number);
        (int Group, double Meters) median = (-1, 0);
        foreach (ref readonly Sample sample in Samples)
        {
            median = median.Group == sample.Group ? median : (sample.Group, GroupMedian(sample.Group));
            double sigma = sample.Obliquity * verticalSigma;
            ref Arc arc = ref _arcs[sample.Satellite.Index];
            if (!Continues(sample, epochs.Number))
            {
                (arc.ReferenceMeters, arc.SigmaMeters) = (sample.CarrierMeters - commonChange, sigma);
            }

            (arc.EpochNumber, arc.AgeSeconds) = (epochs.Number, sample.ArcSeconds);
            double carrierGate = (GateSigmas * double.Hypot(sigma, arc.SigmaMeters))
                + CarrierAllowanceMeters + (AgeingMetersPerSecond * sample.Obliquity * sample.AgeSeconds);
            _differences[sample.Satellite.Index] = sample.CodeMeters - median.Meters;
            if (Math.Abs(sample.CarrierMeters - commonChange - arc.ReferenceMeters) > carrierGate
                || Math.Abs(sample.CodeMeters - median.Meters) > GateSigmas * Math.Sqrt(sample.CodeVariance + (sigma * sigma)))
            {
                ranges[sample.Place].Rejection = Rejection.IonosphereDiffers;
            }
        }

        return PassesAsWhole(ranges, verticalSigma);
    }

    /// <summary>A gradient shows on every satellite. If a few account for it, it is their second codes that are bad.</summary>
    private bool PassesAsWhole(Span<SatelliteRange> ranges, double verticalSigma)
    {
        int measured = _count;
        for (int blamed = 0; blamed <= MostBlamed; blamed++)
        {
            RemoveRejected(ranges);
            VerticalDifference = FitVerticalDifference(out int worstPlace);

            // What is left after blaming must be clearly sound, or a gradient just over the gate would pass that way.
            double gate = (blamed == 0 ? GateSigmas : GateSigmas / 2) * double.Hypot(VerticalDifference.SigmaMeters, verticalSigma);
            if (Math.Abs(VerticalDifference.Meters) <= gate)
            {
                return 2 * _count >= measured || measured - _count <= MostBlamed;
            }

            ranges[worstPlace].Rejection = Rejection.IonosphereDiffers;
        }

        return false;
    }

    private void RemoveRejected(ReadOnlySpan<SatelliteRange> ranges)
    {
        int kept = 0;
        foreach (ref readonly Sample sample in Samples)
        {
            if (ranges[sample.Place].Rejection is null)
            {
                _samples[kept++] = sample;
            }
        }

        _count = kept;
    }

    private bool Continues(in Sample sample, long epochNumber)
    {
        ref Arc arc = ref _arcs[sample.Satellite.Index];
        return arc.EpochNumber + 1 == epochNumber && sample.ArcSeconds >= arc.AgeSeconds && sample.ArcSeconds > 0;
    }

    /// <summary>An antenna that turns winds up all its carriers alike.</summary>
    private double CommonCarrierChange(long epochNumber)
    {
        Span<double> changes = stackalloc double[_count];
        int count = 0;
        foreach (ref readonly Sample sample in Samples)
        {
            if (Continues(sample, epochNumber))
            {
                changes[count++] = sample.CarrierMeters - _arcs[sample.Satellite.Index].ReferenceMeters;
            }
        }

        return count > 0 ? Median.NearerZero(changes[..count]) : 0;
    }

    private double GroupMedian(int group)
    {
        Span<double> values = stackalloc double[_count];
        int count = 0;
        foreach (ref readonly Sample sample in Samples)
        {
            if (sample.Group == group)
            {
                values[count++] = sample.CodeMeters;
            }
        }

        return Median.NearerZero(values[..count]);
    }

    private double MeanObliquity(int group)
    {
        double weights = 0, obliquities = 0;
        foreach (ref readonly Sample sample in Samples)
        {
            double weight = sample.Group == group ? 1 / sample.CodeVariance : 0;
            (weights, obliquities) = (weights + weight, obliquities + (weight * sample.Obliquity));
        }

        return obliquities / weights;
    }

    /// <summary>A gradient under the whole sky grows with the obliquity, and would pass for height. This fits that slope.</summary>
    private (double Meters, double SigmaMeters) FitVerticalDifference(out int worstPlace)
    {
        double products = 0, squares = 0, worst = -1;
        worstPlace = 0;
        (int Group, double Obliquity) mean = (-1, 0);
        foreach (ref readonly Sample sample in Samples)
        {
            mean = mean.Group == sample.Group ? mean : (sample.Group, MeanObliquity(sample.Group));
            double spread = sample.Obliquity - mean.Obliquity;
            products += spread * sample.CodeMeters / sample.CodeVariance;
            squares += spread * spread / sample.CodeVariance;
            double pull = Math.Abs(spread * _differences[sample.Satellite.Index].GetValueOrDefault()) / sample.CodeVariance;
            (worst, worstPlace) = pull > worst ? (pull, sample.Place) : (worst, worstPlace);
        }

        return squares > 1e-6 ? (products / squares, 1 / Math.Sqrt(squares)) : (0, double.PositiveInfinity);
    }

    /// <summary>The rover's delay minus the base's. Those of one group share the two receivers' biases.</summary>
    private readonly record struct Sample(
        int Place, SatelliteId Satellite, int Group, double Obliquity,
        double CodeMeters, double CodeVariance, double CarrierMeters, double ArcSeconds, double AgeSeconds);

    /// <summary>Where a satellite's carriers stood when both ends began to track them.</summary>
    private struct Arc
    {
        public long EpochNumber;
        public double AgeSeconds, ReferenceMeters, SigmaMeters;
    }
}
