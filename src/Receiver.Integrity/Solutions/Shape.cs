namespace Receiver.Integrity.Solutions;

/// <summary>What holds the truth: a box about the position, or a region about where the subsets are measured to lie.</summary>
internal readonly record struct Shape(bool IsRegion)
{
    /// <summary>
    /// A region leaves each subset this many sigmas of its separation before the level grows. More would raise every level, and
    /// less would let noise decide it.
    /// </summary>
    public const double AllowanceSigmas = 1;

    public static Shape Box => new(IsRegion: false);

    public int Directions => IsRegion ? Integrity.Directions.Count : Solution.Axes;

    /// <summary>The integrity risk of one direction in one sample. The horizontal ones share theirs equally.</summary>
    public double RiskPerSample(RiskBudgets budgets, int direction) =>
        (direction == Solution.UpAxis ? budgets.VerticalIntegrity : budgets.HorizontalIntegrity / (Directions - 1))
            / budgets.IntegritySamples;
}
