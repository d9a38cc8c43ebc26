namespace Receiver.Monitor.Carrier;

/// <summary>Decides, one search at a time, whether the best integers of a sky may be believed.</summary>
internal interface IIntegerProof
{
    /// <param name="floats">They keep the integers that are on trial.</param>
    /// <param name="step">Counts from zero for each proof.</param>
    /// <param name="leastNoiseShare">The least share of the table that the last minutes allow.</param>
    /// <returns><see cref="CarrierState.Proving"/> while steps remain, and <see cref="CarrierState.InForce"/> for a proof.</returns>
    CarrierState Step(DoubleDifferences floats, int step, double leastNoiseShare);
}

/// <summary>
/// The same integers must beat all their rivals together in all-in-view, without each bundle, and without each two. Any two
/// faulty satellites are absent from one of those subsets, and that subset vouches for the sound carriers that it omits.
/// </summary>
internal sealed class IntegerProof(ProofSky sky, ProofBudget budget) : IIntegerProof
{
    /// <summary>After all-in-view come the pairs, since a proof that fails mostly does so there.</summary>
    private static readonly uint[] Subsets =
    [
        .. Enumerable.Range(0, 1 << ProofSky.Bundles)
            .Where(bundles => int.PopCount(bundles) <= 2)
            .OrderBy(bundles => (3 - int.PopCount(bundles)) % 3)
            .Select(bundles => (uint)bundles),
    ];

    // Read here, so that the table is not made on the epoch thread.
    private readonly uint[] _subsets = Subsets;
    private double _noiseShare;

    public CarrierState Step(DoubleDifferences floats, int step, double leastNoiseShare)
    {
        if (step > 0)
        {
            return Check(floats, _subsets[step - 1]) ?? (step == _subsets.Length ? CarrierState.InForce : CarrierState.Proving);
        }

        if (floats.FindBest(CarrierErrors.NarrowestShare) is { } failure)
        {
            return failure;
        }

        double shown = CarrierErrors.NarrowestShare * Math.Sqrt(floats.Search.Distance / floats.Count.Searched);
        _noiseShare = Math.Max(leastNoiseShare, Math.Clamp(CarrierErrors.Headroom * shown, CarrierErrors.NarrowestShare, 1));
        return CarrierState.Proving;
    }

    private CarrierState? Check(DoubleDifferences floats, uint omitted)
    {
        if (!floats.Load(omitted, _noiseShare))
        {
            return CarrierState.TooFewCarriers;
        }

        (int searched, int all) = floats.Count;
        if (!(floats.Search.Distance <= searched + (3 * Math.Sqrt(2 * searched))))
        {
            return CarrierState.Misfit;
        }

        double allowed = budget.Allowed(sky.Satellites, omitted);
        for (int index = searched; index < all; index++)
        {
            // The weight of the other integers that this carrier could have, on both sides, at the subset's fixed position.
            (double miss, double variance) = floats.Search.Predicted(index);
            allowed -= 2 * Math.Exp((Math.Abs(miss) - 0.5) / variance) / (1 - Math.Exp(-1 / variance));
        }

        return !(allowed > 0) ? CarrierState.RivalsTooNear
            : floats.Search.WeighRivals(allowed) is not { } weight ? CarrierState.SearchLimit
            : weight <= allowed ? null
            : CarrierState.RivalsTooNear;
    }
}
