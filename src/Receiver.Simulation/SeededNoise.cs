namespace Receiver.Simulation;

/// <summary>Random numbers that depend on the seed alone, on every runtime and processor (SplitMix64).</summary>
internal sealed class SeededNoise(long seed)
{
    private ulong _state = (ulong)seed;

    public ulong NextBits()
    {
        ulong value = _state += 0x9E3779B97F4A7C15;
        value = (value ^ (value >> 30)) * 0xBF58476D1CE4E5B9;
        value = (value ^ (value >> 27)) * 0x94D049BB133111EB;
        return value ^ (value >> 31);
    }

    /// <summary>From 0 up to but not including the limit.</summary>
    public int Below(int limit) => (int)(NextBits() % (ulong)limit);

    public double Between(double low, double high) => low + ((high - low) * Math.ScaleB(NextBits() >> 11, -53));

    /// <summary>One step of a first-order Gauss-Markov process of unit variance, over so many of its time constants.</summary>
    public double Wander(double value, double timeConstants)
    {
        double kept = Math.Exp(-timeConstants);
        return (kept * value) + (Math.Sqrt(1 - (kept * kept)) * Gaussian());
    }

    public double Gaussian() => Math.Sqrt(-2 * Math.Log(1 - Between(0, 1))) * Math.Cos(Between(0, Math.Tau));
}
