using Receiver.Gnss;

namespace Receiver.Monitor.Ranging;

/// <summary>One satellite's second signal, measured against its first.</summary>
internal struct SignalContrast
{
    /// <summary>The second code minus the first, and the variance of that.</summary>
    public double DelayMeters, DelayVariance;

    /// <summary>How much weaker the second signal is; NaN where that says nothing.</summary>
    public double WeakerDb;
    public double SecondDbHz;

    /// <summary>It is far weaker than its constellation's second signals usually are.</summary>
    public bool IsWeak;

    /// <summary>Null if it has passed.</summary>
    public string? Rejection;

    /// <summary>The encrypted GPS codes are weak for reasons of their own.</summary>
    public static SignalContrast Of(in Observation first, in Observation second, double delaySigmaMeters) => new()
    {
        DelayMeters = second.PseudorangeMeters - first.PseudorangeMeters,
        DelayVariance = delaySigmaMeters * delaySigmaMeters,
        WeakerDb = first.CarrierToNoiseDbHz > 0 && second.CarrierToNoiseDbHz > 0 && !LocalErrors.IsEncrypted(second.Signal)
            ? first.CarrierToNoiseDbHz - second.CarrierToNoiseDbHz
            : double.NaN,
        SecondDbHz = second.CarrierToNoiseDbHz,
    };
}

/// <summary>
/// Finds false locks among the satellites of one constellation. A receiver makes several of them at once, far more often than
/// the fault rates allow for, so they must never reach the solution. Each satellite is judged against the others, because the
/// antenna, a jammer and the receiver's own delay treat all of a band alike.
/// </summary>
internal static class SecondSignalScreen
{
    /// <summary>A lock on a side peak or a reflection is this much weaker than the true one would be.</summary>
    private const double WeakerDb = 10;

    /// <summary>Some satellites simply send less on one band. A signal this strong is tracked truly all the same.</summary>
    private const double StrongDbHz = 36;

    /// <summary>A weak signal is believed only while its code lies this near the usual one, where its noise model covers it.</summary>
    private const double WeakDelayMeters = 4;

    /// <summary>The satellites' own delays between their bands, which reach 17 m on BeiDou.</summary>
    private const double SatelliteDelayMeters = 18;

    /// <summary>The ionosphere puts a low satellite up to so many times the usual distance from the median.</summary>
    private const double IonosphereSpreads = 4;

    private const double NoiseSigmas = 2;

    /// <summary>The worst ionosphere on record parts two codes by less than this.</summary>
    private const double MostDelayMeters = 150;

    public static void Screen(Span<SignalContrast> satellites)
    {
        double usualDb = UsualWeakness(satellites);
        foreach (ref SignalContrast each in satellites)
        {
            each.IsWeak = each.WeakerDb - usualDb > WeakerDb && each.SecondDbHz < StrongDbHz;
        }

        (double usualMeters, double spreadMeters) = UsualDelay(satellites);
        foreach (ref SignalContrast each in satellites)
        {
            double gate = SatelliteDelayMeters + (IonosphereSpreads * spreadMeters) + (NoiseSigmas * Math.Sqrt(each.DelayVariance));
            double awayMeters = Math.Abs(each.DelayMeters - usualMeters);
            each.Rejection = awayMeters > Math.Min(gate, MostDelayMeters) ? Rejection.SignalsDisagree
                : each.IsWeak && awayMeters > WeakDelayMeters + spreadMeters ? Rejection.WeakSecondSignal
                : null;
        }
    }

    /// <summary>The value a third of the way up, which is a true lock's even if most of them are false.</summary>
    private static double UsualWeakness(ReadOnlySpan<SignalContrast> satellites)
    {
        Span<double> values = stackalloc double[satellites.Length];
        int count = 0;
        foreach (ref readonly SignalContrast each in satellites)
        {
            if (!double.IsNaN(each.WeakerDb))
            {
                values[count++] = each.WeakerDb;
            }
        }

        Median.Sort(values[..count]);
        return count > 0 ? values[(count - 1) / 3] : double.NaN;
    }

    /// <returns>The median delay of those that are not weak, and their median distance from it.</returns>
    private static (double Meters, double SpreadMeters) UsualDelay(ReadOnlySpan<SignalContrast> satellites)
    {
        Span<double> values = stackalloc double[satellites.Length];
        int count = 0;
        foreach (ref readonly SignalContrast each in satellites)
        {
            if (!each.IsWeak)
            {
                values[count++] = each.DelayMeters;
            }
        }

        double median = Median.NearerZero(values[..count]);
        foreach (ref double value in values[..count])
        {
            value = Math.Abs(value - median);
        }

        return (median, Median.NearerZero(values[..count]));
    }
}
