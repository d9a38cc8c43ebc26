using Receiver.Gnss;

namespace Receiver.Monitor.Ranging;

/// <summary>Something that one satellite's codes measure, and a combination of its carriers that changes in the same way.</summary>
internal readonly record struct CodeAndCarrier
{
    public double CodeMeters { get; init; }

    /// <summary>NaN if there is none.</summary>
    public double CarrierMeters { get; init; }

    /// <summary>The first carrier minus the second, which shows a slip of either; zero with one carrier.</summary>
    public double CarrierDifferenceMeters { get; init; }

    /// <summary>Names the signals that gave the codes, so that a change of them restarts the filter.</summary>
    public int Codes { get; init; }

    /// <summary>Names those that gave the carriers, so that a change of them counts as a slip.</summary>
    public int Carriers { get; init; }

    /// <summary>The receiver admits to a slip.</summary>
    public bool Slipped { get; init; }

    /// <summary>The <see cref="CarriedNoise.Thermal"/> of the first code, as if it were settled.</summary>
    public double Thermal { get; init; }

    /// <summary>The same for the second code; zero if it has no part.</summary>
    public double SecondThermal { get; init; }

    /// <summary>The noise of <see cref="CodeMeters"/>.</summary>
    public double SigmaMeters { get; init; }

    /// <summary>The sigma of its rate, if it changes so slowly that its estimate is worth keeping without a carrier.</summary>
    public double? DriftMetersPerSecond { get; init; }
}

/// <summary>
/// One satellite's Hatch filter: it carries an average of the codes forward by the carrier, and the codes' noise with it. A
/// break of the carrier starts it afresh from the code, unless what it measures is slow enough to be taken as standing still.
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

    /// <summary>Most of a code's noise averages out over this time, so what is left of an innovation is the filter's lag.</summary>
    public const double LagSeconds = 10;

    /// <summary>The two carriers' difference moves only with noise and the ionosphere. A slip of a cycle moves it 0.19 m or more.</summary>
    private const double SlipMeters = 0.08, IonosphereMetersPerSecond = 0.003;

    /// <summary>A code gives about one independent sample in this time, whatever the rate of the epochs.</summary>
    private const double SampleSeconds = 1;

    private EpochStep _step;
    private double _blindSeconds;
    private NoiseMemory _noise, _secondNoise;

    public CodeAndCarrier Sample { get; private set; }

    /// <summary>The smoothed value. Between <see cref="Take"/> and <see cref="Update"/> it is the prediction, or NaN.</summary>
    public double Meters { get; private set; }

    /// <summary>How far the sample's code lies from the prediction; NaN if there is none.</summary>
    public readonly double InnovationMeters => Sample.CodeMeters - Meters;

    /// <summary>The recent mean of the innovations.</summary>
    public double LagMeters { get; private set; }

    /// <summary>How long a stretch of codes it holds; zero in its first epoch.</summary>
    public double AgeSeconds { get; private set; }

    /// <summary>The sigma of the change that it has missed for want of a carrier.</summary>
    public double DriftMeters { get; private set; }

    public readonly CarriedNoise Noise => _noise.At(AgeSeconds);

    public readonly CarriedNoise SecondNoise => _secondNoise.At(AgeSeconds);

    /// <summary>Takes an epoch's sample. <see cref="Update"/> must follow.</summary>
    /// <param name="step">How the epoch follows the last one.</param>
    /// <param name="sample">The measurements.</param>
    /// <param name="missedMeters">What the other satellites shared while this one had no sample. NaN restarts the filter.</param>
    public void Take(in EpochStep step, in CodeAndCarrier sample, double missedMeters = 0)
    {
        double sinceSeconds = GpsTime.SecondsBetween(step.SecondsOfWeek, _step.SecondsOfWeek);
        bool isSameCode = _step.Number != 0 && sample.Codes == Sample.Codes;
        double change = isSameCode && CarrierContinues(step, sample) ? sample.CarrierMeters - Sample.CarrierMeters : double.NaN;
        bool standsStill = double.IsNaN(change) && isSameCode && sample.DriftMetersPerSecond is not null
            && sinceSeconds is > 0 and <= LongestStepSeconds;
        Meters += missedMeters + (standsStill ? 0 : change);
        (_step, _blindSeconds, Sample) = (step, standsStill ? sinceSeconds : 0, sample);
    }

    /// <param name="commonMeters">The part of the innovation that all satellites share. It is taken whole, and NaN restarts.</param>
    public void Update(double commonMeters)
    {
        double own = InnovationMeters - commonMeters, stepSeconds = _step.Seconds;
        if (!(Math.Abs(own) < JumpSigmas * Sample.SigmaMeters && stepSeconds > 0))
        {
            (Meters, LagMeters, AgeSeconds, DriftMeters) = (Sample.CodeMeters, 0, 0, 0);
            AddNoise(gain: 1);
            return;
        }

        // The further the old codes may have drifted, the fewer of them are worth keeping.
        double drift = DriftMeters + (_blindSeconds * Sample.DriftMetersPerSecond.GetValueOrDefault());
        double worthSeconds = Math.Max(SampleSeconds, stepSeconds) * Sample.SigmaMeters * Sample.SigmaMeters / (drift * drift);
        AgeSeconds = Math.Min(AgeSeconds + stepSeconds, worthSeconds);
        double gain = stepSeconds / Math.Min(AgeSeconds + stepSeconds, TimeConstantSeconds);
        Meters += commonMeters + (gain * own);
        LagMeters = double.Lerp(LagMeters, own, stepSeconds / (stepSeconds + LagSeconds));
        DriftMeters = (1 - gain) * drift;
        AddNoise(gain);
    }

    private readonly bool CarrierContinues(in EpochStep step, in CodeAndCarrier sample) =>
        step.Number == _step.Number + 1
        && sample.Carriers == Sample.Carriers
        && !sample.Slipped
        && Math.Abs(sample.CarrierDifferenceMeters - Sample.CarrierDifferenceMeters)
            < SlipMeters + (IonosphereMetersPerSecond * step.Seconds);

    private void AddNoise(double gain)
    {
        _noise.Add(gain, Sample.Thermal);
        _secondNoise.Add(gain, Sample.SecondThermal);
    }
}
