using Receiver.Gnss;

namespace Receiver.Monitor.Ranging;

/// <summary>A range as it leaves the smoothing.</summary>
/// <param name="Meters">The smoothed code.</param>
/// <param name="CarrierMeters">NaN without a carrier.</param>
/// <param name="AgeSeconds">How long its filter has run.</param>
/// <param name="Noise">What is left of its own noise.</param>
/// <param name="ClockVariance">What it lacks of the noise that older filters took over as common, in square metres.</param>
internal readonly record struct SmoothedRange(double Meters, double CarrierMeters, double AgeSeconds, CarriedNoise Noise, double ClockVariance = 0);

/// <summary>
/// Smooths the ranges of one constellation together. A receiver's code clock may step or drift against its carrier clock.
/// Filters of different ages would each lag that by another amount, which looks like a change of position on every satellite
/// at once. So what the satellites share is taken over whole, where the constellation's clock absorbs it.
/// </summary>
internal sealed class SmootherBank
{
    /// <summary>Tighter than the filters' own gate, so that little of one satellite's fault is taken for common.</summary>
    private const double CommonSigmas = 3;

    private readonly CarrierSmoother[] _smoothers = new CarrierSmoother[SatelliteId.Count];
    private readonly double[] _clockVariances = new double[SatelliteId.Count];

    /// <summary>The common changes of its constellation since each satellite's last sample.</summary>
    private readonly double[] _missedMeters = new double[SatelliteId.Count];
    private readonly int[] _taken = new int[SatelliteId.PerConstellation];
    private int _takenCount;

    /// <summary>Of a satellite in the last <see cref="Update"/> of its constellation.</summary>
    public SmoothedRange this[SatelliteId satellite]
    {
        get
        {
            ref CarrierSmoother smoother = ref _smoothers[satellite.Index];
            return new SmoothedRange(
                smoother.RangeMeters, smoother.Sample.CarrierMeters, smoother.AgeSeconds, smoother.Noise, _clockVariances[satellite.Index]);
        }
    }

    private ReadOnlySpan<int> Taken => _taken.AsSpan(0, _takenCount);

    public void Take(SatelliteId satellite, EpochCounter epochs, in CodeAndCarrier sample)
    {
        (long number, double stepSeconds) = epochs.Of(satellite);
        _smoothers[satellite.Index].CatchUp(_missedMeters[satellite.Index]);
        _smoothers[satellite.Index].Take(number, stepSeconds, sample);
        _taken[_takenCount++] = satellite.Index;
    }

    /// <summary>Steps the filters that have taken a sample since the last call. They must be of one constellation.</summary>
    public void Update()
    {
        if (Taken is not [int first, ..])
        {
            return;
        }

        (double commonMeters, double commonVariance) = CommonChange();
        foreach (ref double missed in _missedMeters.AsSpan(first - (first % SatelliteId.PerConstellation), SatelliteId.PerConstellation))
        {
            missed += commonMeters;
        }

        double oldestSeconds = 0;
        foreach (int index in Taken)
        {
            _smoothers[index].Update(commonMeters);
            _missedMeters[index] = 0;
            oldestSeconds = Math.Max(oldestSeconds, Math.Min(_smoothers[index].AgeSeconds, CarrierSmoother.TimeConstantSeconds));
        }

        foreach (int index in Taken)
        {
            double younger = oldestSeconds > 0 ? Math.Max(0, 1 - (_smoothers[index].AgeSeconds / oldestSeconds)) : 0;
            _clockVariances[index] = commonVariance * younger * younger;
        }

        _takenCount = 0;
    }

    /// <summary>The weighted mean of the innovations near their median. NaN if most do not agree, so that no carrier can be trusted.</summary>
    private (double Meters, double Variance) CommonChange()
    {
        Span<double> innovations = stackalloc double[SatelliteId.PerConstellation];
        int continuing = 0;
        foreach (int index in Taken)
        {
            if (!double.IsNaN(_smoothers[index].InnovationMeters))
            {
                innovations[continuing++] = _smoothers[index].InnovationMeters;
            }
        }

        double median = Median.NearerZero(innovations[..continuing]), weights = 0, sum = 0;
        int agreeing = 0;
        foreach (int index in Taken)
        {
            double sigma = _smoothers[index].Sample.SigmaMeters, away = _smoothers[index].InnovationMeters - median;
            agreeing += Math.Abs(away) < CarrierSmoother.JumpSigmas * sigma ? 1 : 0;
            if (Math.Abs(away) < CommonSigmas * sigma)
            {
                weights += 1 / (sigma * sigma);
                sum += away / (sigma * sigma);
            }
        }

        return 2 * agreeing > continuing ? (median + (sum / weights), 1 / weights) : (double.NaN, 0);
    }
}
