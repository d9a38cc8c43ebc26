using Receiver.Gnss;
using Receiver.Monitor.Ranging;

namespace Receiver.Monitor.Differential;

/// <summary>
/// Whether the base's observations are the rover's own, come back over a link. They would cancel the rover's motion along
/// with its errors. Two receivers on one antenna share their multipath, but not the noise from one epoch to the next.
/// </summary>
internal sealed class EchoWatch(SharedBands bands)
{
    /// <summary>
    /// RTCM rounds a code to 2 cm, which leaves half of this between an echo and its source. Receivers differ by several times it.
    /// </summary>
    private const double RoundingMeters = 0.012;

    /// <summary>The rover's noise must stand out this much from that difference, or there is nothing to recognise.</summary>
    private const double LeastNoiseFactor = 3;

    private const int LeastSatellites = 5, MostSatellites = 48, AveragedEpochs = 10;

    /// <summary>
    /// Epochs are kept at whole seconds, for as long as a correction may be late. A receiver's tags lie this near to those.
    /// </summary>
    private const int Slots = 32;
    private const double WholeSecondTolerance = 0.015;

    private readonly Print[] _rover = MakePrints(), _base = MakePrints();
    private readonly Print _lastRover = new(), _lastBase = new();
    private double _apartMeters, _noiseMeters;
    private int _comparisons;

    /// <summary>Unconfirmed while the codes are the same at both ends, and only one epoch has been compared.</summary>
    public BaseState State { get; private set; } = BaseState.Trusted;

    public void NoteRover(ObservationEpoch epoch) => Note(epoch, _rover);

    public void NoteBase(ObservationEpoch epoch) => Note(epoch, _base);

    private static Print[] MakePrints() => [.. Enumerable.Range(0, Slots).Select(_ => new Print())];

    /// <summary>The median distance of the values from their median, which is what is left without the clocks.</summary>
    private static double Spread(Span<double> values)
    {
        double median = Median.NearerZero(values);
        foreach (ref double value in values)
        {
            value = Math.Abs(value - median);
        }

        return Median.NearerZero(values);
    }

    private void Note(ObservationEpoch epoch, Print[] prints)
    {
        int second = (int)Math.Round(epoch.Time.SecondsOfWeek), slot = second % Slots;
        if (Math.Abs(epoch.Time.SecondsOfWeek - second) > WholeSecondTolerance)
        {
            return;
        }

        Print print = prints[slot];
        (print.Second, print.Count) = (second, 0);
        foreach (SatelliteId satellite in epoch.Satellites)
        {
            if (print.Count < MostSatellites && bands.FirstCode(epoch, satellite) is { } code)
            {
                ref Observation carrier = ref Combinations.CarrierFor(epoch, ref epoch[satellite, code]);
                double meters = epoch[satellite, code].PseudorangeMeters;
                double phase = carrier.HasCarrier ? carrier.CarrierCycles * carrier.WavelengthMeters : double.NaN;
                print.Samples[print.Count++] = (satellite, meters, meters - phase);
            }
        }

        if (_rover[slot].Second == _base[slot].Second && second != _lastBase.Second)
        {
            Compare(_rover[slot], _base[slot]);
        }
    }

    private void Compare(Print rover, Print station)
    {
        Span<double> codes = stackalloc double[MostSatellites], noise = stackalloc double[MostSatellites],
            apart = stackalloc double[MostSatellites];
        int shared = 0, changed = 0;
        foreach ((SatelliteId satellite, double code, double divergence) in rover.Samples.AsSpan(0, rover.Count))
        {
            codes[shared] = code - station.Of(satellite).Code;
            shared += double.IsNaN(codes[shared]) ? 0 : 1;
            noise[changed] = divergence - _lastRover.Of(satellite).Divergence;
            apart[changed] = noise[changed] - (station.Of(satellite).Divergence - _lastBase.Of(satellite).Divergence);
            changed += double.IsNaN(apart[changed]) ? 0 : 1;
        }

        if (changed >= LeastSatellites)
        {
            double gain = 1.0 / Math.Min(++_comparisons, AveragedEpochs), now = Spread(apart[..changed]);

            // One epoch with slips, or from another sender, must not outweigh many that are the same.
            _apartMeters = double.Lerp(_apartMeters, Math.Min(now, LeastNoiseFactor * RoundingMeters), gain);
            _noiseMeters = double.Lerp(_noiseMeters, Spread(noise[..changed]), gain);
            bool isEcho = _apartMeters < RoundingMeters && _noiseMeters > Math.Max(LeastNoiseFactor * _apartMeters, RoundingMeters);
            State = isEcho ? BaseState.Echo : BaseState.Trusted;
        }
        else if (shared >= LeastSatellites && State != BaseState.Echo)
        {
            State = Spread(codes[..shared]) < RoundingMeters ? BaseState.Unconfirmed : BaseState.Trusted;
        }

        _lastRover.CopyFrom(rover);
        _lastBase.CopyFrom(station);
    }

    /// <summary>One end's codes at one second, and each code less its carrier.</summary>
    private sealed class Print
    {
        public (SatelliteId Satellite, double Code, double Divergence)[] Samples { get; } =
            new (SatelliteId, double, double)[MostSatellites];

        public int Second { get; set; } = -1;

        public int Count { get; set; }

        public (double Code, double Divergence) Of(SatelliteId satellite)
        {
            foreach ((SatelliteId Satellite, double Code, double Divergence) sample in Samples.AsSpan(0, Count))
            {
                if (sample.Satellite == satellite)
                {
                    return (sample.Code, sample.Divergence);
                }
            }

            return (double.NaN, double.NaN);
        }

        public void CopyFrom(Print other)
        {
            (Second, Count) = (other.Second, other.Count);
            other.Samples.CopyTo(Samples, 0);
        }
    }
}
