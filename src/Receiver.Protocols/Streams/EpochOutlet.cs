using Receiver.Gnss;
using Receiver.Protocols.Navigation;

namespace Receiver.Protocols;

/// <summary>The epoch that the decoders fill, and the last steps before it is handed on.</summary>
internal sealed class EpochOutlet(StreamClock clock, EphemerisFiler filer, StreamStatistics statistics, Action<ObservationEpoch> onEpoch)
{
    /// <summary>Beyond the geostationary satellites, with room for a receiver clock that is a second off.</summary>
    private const double MaxPseudorangeMeters = 4e8;

    /// <summary>Above anything a receiver counts up in a year, and small enough that no later arithmetic overflows.</summary>
    private const double MaxCarrierCycles = 1e13;

    private const double MaxDopplerHz = 1e6;

    private readonly SlipDetector _slips = new();

    public ObservationEpoch Epoch { get; } = new();

    /// <summary>One bit for each <see cref="Constellation"/> whose observations are decoded.</summary>
    public int WantedConstellations { get; set; } = -1;

    /// <summary>Lowers the flag of each value that no receiver could have measured, NaN included.</summary>
    public static void Screen(ref Observation observation)
    {
        observation.HasPseudorange &= observation.PseudorangeMeters is > 0 and < MaxPseudorangeMeters;
        observation.HasCarrier &= Math.Abs(observation.CarrierCycles) is > 0 and < MaxCarrierCycles;
        observation.HasDoppler &= Math.Abs(observation.DopplerHz) < MaxDopplerHz;
    }

    public bool Wants(Constellation constellation) => (WantedConstellations & (1 << (int)constellation)) != 0;

    public void Add(ref Observation observation)
    {
        Screen(ref observation);
        if ((observation.HasPseudorange || observation.HasCarrier) && !Epoch.Add(observation))
        {
            statistics.Count(StreamError.TooManySignals);
        }
    }

    /// <summary>Hands on the epoch with the clock's time.</summary>
    public void Deliver()
    {
        filer.FileWaiting();
        (Epoch.Time, Epoch.TimeKnown, Epoch.WeekKnown) = (clock.Now, true, clock.WeekKnown);
        Send();
    }

    /// <summary>Hands on an epoch whose tag only counts from power-on.</summary>
    public void DeliverWithoutTime(double tagSeconds)
    {
        (Epoch.Time, Epoch.TimeKnown, Epoch.WeekKnown) = (new GpsTime(0, tagSeconds), false, false);
        Send();
    }

    private void Send()
    {
        Epoch.LeapSeconds = clock.LeapSeconds;
        _slips.Mark(Epoch);
        statistics.Epochs++;
        onEpoch(Epoch);
        Epoch.Clear();
    }
}
