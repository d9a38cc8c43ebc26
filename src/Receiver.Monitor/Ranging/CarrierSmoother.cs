using Receiver.Gnss;

namespace Receiver.Monitor.Ranging;

/// <summary>
/// One satellite's Hatch filter: it averages code minus carrier, both ionosphere-free, so it does not diverge as the
/// ionosphere changes. Anything that breaks the carrier's continuity starts it afresh from the code.
/// </summary>
internal struct CarrierSmoother
{
    public const double TimeConstantSeconds = 100;

    /// <summary>Archives sample every 30 s. Across anything longer a slip cannot be told from the ionosphere.</summary>
    public const double LongestStepSeconds = 31;

    /// <summary>The difference of the two carriers moves only with noise and the ionosphere. A slip of one cycle moves it 0.19 m or more.</summary>
    private const double SlipMeters = 0.08, IonosphereMetersPerSecond = 0.003;

    /// <summary>
    /// Code that leaves the carrier by so many sigmas has jumped. The tests must then see the jump whole, not smoothed into a ramp.
    /// </summary>
    private const double JumpSigmas = 5;

    private long _epochNumber;
    private SignalPair? _pair;
    private Signal _first, _second;
    private double _codeMinusCarrierMeters;
    private double _carrierDifferenceMeters;

    /// <summary>How long the filter has run; zero in its first epoch and without a carrier.</summary>
    public double AgeSeconds { get; private set; }

    /// <summary>The ionosphere-free carrier of the last update; NaN if there was none.</summary>
    public double CarrierMeters { get; private set; }

    /// <param name="epochNumber">Counts the epochs, skipping a number wherever nothing continues from the last.</param>
    /// <param name="stepSeconds">The time since the last epoch.</param>
    /// <param name="pair">How to combine the carriers.</param>
    /// <param name="first">The carrier of the higher frequency.</param>
    /// <param name="second">The carrier of the lower frequency.</param>
    /// <param name="code">The ionosphere-free code and its noise.</param>
    /// <returns>The smoothed ionosphere-free range.</returns>
    public double Update(
        long epochNumber, double stepSeconds, SignalPair pair, in Observation first, in Observation second, (double Meters, double SigmaMeters) code)
    {
        if (!first.HasCarrier || !second.HasCarrier)
        {
            this = default;
            CarrierMeters = double.NaN;
            return code.Meters;
        }

        double firstCarrier = first.CarrierCycles * first.WavelengthMeters, secondCarrier = second.CarrierCycles * second.WavelengthMeters;
        CarrierMeters = pair.Combine(firstCarrier, secondCarrier);
        double innovation = code.Meters - CarrierMeters - _codeMinusCarrierMeters;
        bool continuous = _epochNumber != 0 && epochNumber == _epochNumber + 1
            && pair == _pair && first.Signal == _first && second.Signal == _second
            && !first.Slipped && !second.Slipped
            && Math.Abs(firstCarrier - secondCarrier - _carrierDifferenceMeters) < SlipMeters + (IonosphereMetersPerSecond * stepSeconds)
            && Math.Abs(innovation) < JumpSigmas * code.SigmaMeters;

        AgeSeconds = continuous ? AgeSeconds + stepSeconds : 0;
        _codeMinusCarrierMeters = continuous
            ? _codeMinusCarrierMeters + (innovation * stepSeconds / Math.Min(AgeSeconds + stepSeconds, TimeConstantSeconds))
            : code.Meters - CarrierMeters;
        (_epochNumber, _pair, _first, _second, _carrierDifferenceMeters) =
            (epochNumber, pair, first.Signal, second.Signal, firstCarrier - secondCarrier);
        return CarrierMeters + _codeMinusCarrierMeters;
    }
}
