namespace Receiver.Monitor.Ranging;

/// <summary>One satellite's code, and a carrier that the ionosphere moves in the same way.</summary>
/// <param name="CodeMeters">The unsmoothed range.</param>
/// <param name="CarrierMeters">NaN if there is none.</param>
/// <param name="CarrierDifferenceMeters">The first carrier minus the second, which shows a slip of either; zero with one carrier.</param>
/// <param name="Source">Names the signals that were combined, so that a change of them restarts the filter.</param>
/// <param name="Slipped">The receiver admits to a slip.</param>
/// <param name="DbHz">The strength of the code.</param>
/// <param name="SigmaMeters">The noise of the unsmoothed code.</param>
internal readonly record struct CodeAndCarrier(
    double CodeMeters, double CarrierMeters, double CarrierDifferenceMeters, int Source, bool Slipped, double DbHz, double SigmaMeters);

/// <summary>
/// One satellite's Hatch filter: it averages code minus carrier, and carries the code's noise along. Anything that breaks
/// the carrier's continuity starts it afresh from the code.
/// </summary>
internal struct CarrierSmoother
{
    public const double TimeConstantSeconds = 100;

    /// <summary>Archives sample every 30 s. Across anything longer a slip cannot be told from the ionosphere.</summary>
    public const double LongestStepSeconds = 31;

    /// <summary>
    /// Code that leaves the carrier by so many sigmas has jumped. The tests must then see the jump whole, not smoothed into a ramp.
    /// </summary>
    public const double JumpSigmas = 5;

    /// <summary>The difference of the two carriers moves only with noise and the ionosphere. A slip of one cycle moves it 0.19 m or more.</summary>
    private const double SlipMeters = 0.08, IonosphereMetersPerSecond = 0.003;

    private long _epochNumber;
    private double _codeMinusCarrierMeters, _stepSeconds;
    private NoiseMemory _noise;

    public CodeAndCarrier Sample { get; private set; }

    /// <summary>How far the sample's code minus carrier lies from the average; NaN if its carrier does not continue the last one.</summary>
    public double InnovationMeters { get; private set; }

    /// <summary>How long the filter has run; zero in its first epoch and without a carrier.</summary>
    public double AgeSeconds { get; private set; }

    /// <summary>The smoothed range.</summary>
    public readonly double RangeMeters => AgeSeconds > 0 ? Sample.CarrierMeters + _codeMinusCarrierMeters : Sample.CodeMeters;

    public readonly CarriedNoise Noise => _noise.At(AgeSeconds);

    /// <summary>Takes an epoch's sample. <see cref="Update"/> must follow.</summary>
    /// <param name="epochNumber">Counts the epochs, skipping a number wherever nothing continues from the last.</param>
    /// <param name="stepSeconds">The time since the last epoch.</param>
    /// <param name="sample">The measurements.</param>
    public void Take(long epochNumber, double stepSeconds, in CodeAndCarrier sample)
    {
        bool continues = _epochNumber != 0 && epochNumber == _epochNumber + 1
            && sample.Source == Sample.Source
            && !sample.Slipped
            && Math.Abs(sample.CarrierDifferenceMeters - Sample.CarrierDifferenceMeters) < SlipMeters + (IonosphereMetersPerSecond * stepSeconds);
        InnovationMeters = continues ? sample.CodeMeters - sample.CarrierMeters - _codeMinusCarrierMeters : double.NaN;
        (_epochNumber, _stepSeconds, Sample) = (epochNumber, stepSeconds, sample);
    }

    /// <summary>Takes over what the other satellites shared while this one had no sample. NaN makes the next one restart.</summary>
    public void CatchUp(double commonMeters) => _codeMinusCarrierMeters += commonMeters;

    /// <param name="commonMeters">The part of the innovation that all satellites share, which is taken over whole. NaN restarts the filter.</param>
    public void Update(double commonMeters)
    {
        double own = InnovationMeters - commonMeters;
        if (!(Math.Abs(own) < JumpSigmas * Sample.SigmaMeters))
        {
            AgeSeconds = 0;
            _codeMinusCarrierMeters = Sample.CodeMeters - Sample.CarrierMeters;
            _noise.Add(gain: 1, Sample.DbHz);
            return;
        }

        AgeSeconds += _stepSeconds;
        double gain = _stepSeconds / Math.Min(AgeSeconds + _stepSeconds, TimeConstantSeconds);
        _codeMinusCarrierMeters += commonMeters + (gain * own);
        _noise.Add(gain, Sample.DbHz);
    }
}
