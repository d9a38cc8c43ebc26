using Receiver.Integrity.Numerics;

namespace Receiver.Integrity.Modes;

/// <summary>Chooses the fault modes to monitor, so that all the others together are rare enough to leave alone.</summary>
internal sealed class ModeSelector(RiskBudgets budgets)
{
    /// <summary>Every triple of 64 satellites and 8 constellations fits. Combinations past this stay unmonitored.</summary>
    private const int MaxCombinations = 65535;
    private const int MaxEvents = Sky.MaxSatellites + Sky.MaxConstellations;

    /// <summary>A mode this likely is monitored even if the budget could do without it.</summary>
    private const double AlwaysMonitored = 1e-7;

    private readonly ModeList _pool = new(MaxCombinations);
    private readonly ulong[] _ranking = LaneMath.Buffer<ulong>(MaxCombinations);
    private readonly Event[] _events = new Event[MaxEvents];
    private int _eventCount;
    private int _combinationsLeft;

    /// <summary>Whether the last selection stopped at a size limit before it had met the budget.</summary>
    public bool ReachedLimit { get; private set; }

    public void Select(Sky sky, ModeList modes)
    {
        double logNoFault = 0, logNoFaultInExposure = 0;
        _eventCount = 0;
        for (int i = 0; i < sky.EventCount; i++)
        {
            double p = sky.EventRate(i).Probability;
            double exposed = sky.EventRate(i).During(budgets.ExposureHours);
            if (p > 0)
            {
                _events[_eventCount++] = new Event(sky.EventMask(i), p, p / (1 - p), exposed / (1 - exposed));
                logNoFault += Math.Log(1 - p);
                logNoFaultInExposure += Math.Log(1 - exposed);
            }
        }

        var noFault = new Event(0, 1, Math.Exp(logNoFault), Math.Exp(logNoFaultInExposure));
        int mostEvents = MostEventsAtOnce(noFault.ExposureOdds, out double combinations);
        _combinationsLeft = (int)Math.Min(combinations, MaxCombinations);
        _pool.Start(0, _combinationsLeft);
        for (int size = 1; size <= mostEvents; size++)
        {
            Combine(noFault, 0, size);
        }

        Pick(sky, modes, 1 - noFault.ExposureOdds);
        ReachedLimit = modes.NotMonitored > budgets.NotMonitored && (combinations > MaxCombinations || modes.Count == modes.MaxModes);
    }

    /// <summary>The smallest r of at least 2 for which more than r events at once are rarer than the budget.</summary>
    private int MostEventsAtOnce(double noFault, out double combinations)
    {
        Span<double> exactly = stackalloc double[MaxEvents + 1];
        exactly.Clear();
        exactly[0] = noFault;
        for (int i = 0; i < _eventCount; i++)
        {
            for (int count = i + 1; count > 0; count--)
            {
                exactly[count] += exactly[count - 1] * _events[i].ExposureOdds;
            }
        }

        int most = _eventCount;
        for (double beyond = 0; most > 2 && beyond + exactly[most] < budgets.NotMonitored; most--)
        {
            beyond += exactly[most];
        }

        combinations = 0;
        double ofSize = 1;
        for (int size = 1; size <= most; size++)
        {
            ofSize = ofSize * (_eventCount - size + 1) / size;
            combinations += ofSize;
        }

        return most;
    }

    private void Combine(in Event soFar, int firstEvent, int eventsToAdd)
    {
        if (eventsToAdd == 0)
        {
            _pool.Add(new FaultMode(soFar.Removed, soFar.Odds, soFar.ExposureOdds, budgets.CountsForEmt(soFar.Probability)));
            _combinationsLeft--;
            return;
        }

        for (int i = firstEvent; i <= _eventCount - eventsToAdd && _combinationsLeft > 0; i++)
        {
            ref Event next = ref _events[i];
            var joined = new Event(
                soFar.Removed | next.Removed, soFar.Probability * next.Probability, soFar.Odds * next.Odds, soFar.ExposureOdds * next.ExposureOdds);
            Combine(joined, i + 1, eventsToAdd - 1);
        }
    }

    private void Pick(Sky sky, ModeList modes, double notMonitored)
    {
        int solvable = 0;
        for (int entry = 1; entry <= _pool.Count; entry++)
        {
            if (sky.Redundancy(_pool[entry].Removed) >= 0)
            {
                _ranking[solvable++] = Rank(_pool[entry], entry);
            }
        }

        Span<ulong> ranking = _ranking.AsSpan(0, solvable);
        HeapSort.Sort(ranking);
        modes.Start(0, solvable);
        foreach (ulong rank in ranking)
        {
            FaultMode mode = _pool[(ushort)rank];
            if (modes.Count == modes.MaxModes || (notMonitored <= budgets.NotMonitored && mode.ExposurePrior <= AlwaysMonitored))
            {
                break;
            }

            modes.Add(mode);
            notMonitored -= mode.ExposurePrior;
        }

        modes.Seal(Math.Max(0, notMonitored));
    }

    /// <summary>
    /// Orders the modes that are always monitored first, then by fewest satellites, likeliest first, and by entry.
    /// The probability is cut to single precision so that modes which differ only by rounding keep their order.
    /// </summary>
    private static ulong Rank(in FaultMode mode, int entry)
    {
        ulong size = mode.ExposurePrior > AlwaysMonitored ? 0 : (ulong)SatelliteSet.Count(mode.Removed);
        ulong rarity = ~BitConverter.SingleToUInt32Bits((float)mode.ExposurePrior);
        return (size << 48) | (rarity << 16) | (uint)entry;
    }

    /// <summary>One event, or several at once. Multiplying odds by the probability of no fault gives an exact prior.</summary>
    private readonly record struct Event(ulong Removed, double Probability, double Odds, double ExposureOdds);
}
