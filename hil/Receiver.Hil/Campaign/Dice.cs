using Receiver.Simulation;

namespace Receiver.Hil.Campaign;

/// <summary>The choices of one run, which depend on the campaign's seed and the run's number alone.</summary>
internal sealed class Dice(long seed, long run)
{
    private readonly SeededNoise _noise = new((long)new SeededNoise((seed << 32) ^ run).NextBits());

    public bool Chance(double probability) => _noise.Between(0, 1) < probability;

    public int Below(int limit) => _noise.Below(limit);

    /// <summary>Rounded, so that the scenario file stays readable.</summary>
    public double Between(double low, double high) => Math.Round(_noise.Between(low, high), 3);

    /// <summary>Evenly on a logarithmic scale, with either sign.</summary>
    public double Size(double low, double high) => Math.Round(Math.Exp(_noise.Between(Math.Log(low), Math.Log(high))) * Pick(1, -1), 4);

    public double Gaussian() => _noise.Gaussian();

    public T Pick<T>(params IReadOnlyList<T> choices) => choices[_noise.Below(choices.Count)];
}
