using Receiver.Gnss;

namespace Receiver.Monitor.Ranging;

/// <summary>A range as it leaves the smoothing.</summary>
/// <param name="Meters">The smoothed code.</param>
/// <param name="CarrierMeters">NaN without a carrier.</param>
/// <param name="AgeSeconds">How long its filter has run.</param>
/// <param name="Noise">What is left of its own noise.</param>
/// <param name="AddedVariance">What it may have missed of a common change or of the ionosphere, in square metres.</param>
internal readonly record struct SmoothedRange(
    double Meters, double CarrierMeters, double AgeSeconds, CarriedNoise Noise, double AddedVariance = 0);

/// <summary>
/// Smooths one combination for each satellite. Those of a constellation share nothing but its <see cref="CommonChange"/>.
/// </summary>
internal sealed class SmootherBank
{
    private readonly Slot[] _slots = new Slot[SatelliteId.Count];
    private readonly CommonChange[] _common = new CommonChange[Constellations.Count];

    /// <summary>The sum of each constellation's common changes, and how often its filters were all restarted.</summary>
    private readonly (double Meters, int Restarts)[] _shared = new (double, int)[Constellations.Count];
    private readonly int[] _taken = new int[SatelliteId.PerConstellation];
    private int _takenCount, _constellation;
    private double _stepSeconds;

    /// <summary>Of a satellite in the last <see cref="Update"/> of its constellation.</summary>
    public SmoothedRange this[SatelliteId satellite]
    {
        get
        {
            ref Slot slot = ref _slots[satellite.Index];
            ref CarrierSmoother filter = ref slot.Filter;
            double added = slot.CommonVariance + (filter.DriftMeters * filter.DriftMeters);
            return new SmoothedRange(filter.Meters, filter.Sample.CarrierMeters, filter.AgeSeconds, filter.Noise, added);
        }
    }

    private ReadOnlySpan<int> Taken => _taken.AsSpan(0, _takenCount);

    /// <summary>The noise of the second code, where that has a part.</summary>
    public CarriedNoise SecondNoiseOf(SatelliteId satellite) => _slots[satellite.Index].Filter.SecondNoise;

    /// <summary>Keeps the satellite's next sample out of the common change.</summary>
    public void Distrust(SatelliteId satellite) => _slots[satellite.Index].IsDistrusted = true;

    /// <summary>Makes every filter start afresh.</summary>
    public void Restart()
    {
        for (int constellation = 0; constellation < _shared.Length; constellation++)
        {
            Restart(constellation);
        }
    }

    public void Take(SatelliteId satellite, EpochCounter epochs, in CodeAndCarrier sample)
    {
        ref Slot slot = ref _slots[satellite.Index];
        EpochStep step = epochs.Of(satellite);
        (double meters, int restarts) = _shared[(int)satellite.Constellation];
        slot.Filter.Take(step, sample, restarts == slot.Shared.Restarts ? meters - slot.Shared.Meters : double.NaN);
        (_constellation, _stepSeconds) = ((int)satellite.Constellation, step.Seconds);
        _taken[_takenCount++] = satellite.Index;
    }

    /// <summary>Steps the filters that have taken a sample since the last call. They must be of one constellation.</summary>
    public void Update()
    {
        if (Taken.IsEmpty)
        {
            return;
        }

        double commonMeters = FindCommon(out bool isChecked);
        if (double.IsNaN(commonMeters))
        {
            Restart(_constellation);
        }
        else
        {
            _shared[_constellation].Meters += commonMeters;
        }

        foreach (int index in Taken)
        {
            // With too few witnesses to measure a common change, a filter that lags can only start again.
            ref Slot slot = ref _slots[index];
            bool lags = !isChecked && Math.Abs(slot.Filter.LagMeters) > CommonChange.LastingSigmas * slot.Filter.Sample.SigmaMeters;
            slot.Filter.Update(lags ? double.NaN : commonMeters);
            (slot.Shared, slot.IsDistrusted, slot.CommonVariance) = (_shared[_constellation], false, 0);
        }

        ShareOut(_common[_constellation].Variance);
        _takenCount = 0;
    }

    private void Restart(int constellation) =>
        (_shared[constellation], _common[constellation]) = ((0, _shared[constellation].Restarts + 1), default);

    /// <returns>NaN if most witnesses have jumped, each its own way, so that no carrier can be trusted.</returns>
    private double FindCommon(out bool isChecked)
    {
        Span<double> innovations = stackalloc double[_takenCount];
        (int witnesses, double variances) = (0, 0);
        foreach (int index in Taken)
        {
            ref Slot slot = ref _slots[index];
            if (slot.IsWitness)
            {
                innovations[witnesses++] = slot.Filter.InnovationMeters;
                variances += slot.Filter.Sample.SigmaMeters * slot.Filter.Sample.SigmaMeters;
            }
        }

        double meters = _common[_constellation].Next(innovations[..witnesses], variances / witnesses, _stepSeconds);
        int jumped = 0;
        foreach (int index in Taken)
        {
            ref Slot slot = ref _slots[index];
            double gate = CarrierSmoother.JumpSigmas * slot.Filter.Sample.SigmaMeters;
            jumped += slot.IsWitness && Math.Abs(slot.Filter.InnovationMeters - meters) >= gate ? 1 : 0;
        }

        isChecked = witnesses >= CommonChange.LeastWitnesses;
        return jumped >= CommonChange.LeastWitnesses && 2 * jumped >= witnesses ? double.NaN : meters;
    }

    /// <summary>
    /// The older filters hold the noise of the common change, where the clock absorbs it, and the younger ones lack it. That is
    /// one error in several ranges, so each must bear it as many times as there are of them.
    /// </summary>
    private void ShareOut(double variance)
    {
        if (variance == 0)
        {
            return;
        }

        double oldestSeconds = 0, young = 0;
        foreach (int index in Taken)
        {
            oldestSeconds = Math.Max(oldestSeconds, Math.Min(_slots[index].Filter.AgeSeconds, CarrierSmoother.TimeConstantSeconds));
        }

        foreach (int index in Taken)
        {
            young += Youth(index);
        }

        foreach (int index in Taken)
        {
            _slots[index].CommonVariance = variance * young * Youth(index);
        }

        double Youth(int index) => oldestSeconds > 0 ? Math.Max(0, 1 - (_slots[index].Filter.AgeSeconds / oldestSeconds)) : 0;
    }

    private struct Slot
    {
        public CarrierSmoother Filter;

        /// <summary>Its constellation's, as of its last sample.</summary>
        public (double Meters, int Restarts) Shared;
        public double CommonVariance;
        public bool IsDistrusted;

        public readonly bool IsWitness => !IsDistrusted && !double.IsNaN(Filter.InnovationMeters);
    }
}
