using Receiver.Integrity.Modes;
using Receiver.Integrity.Solutions;

namespace Receiver.Integrity.Planning;

/// <summary>What each treatment of one class would take of the budget.</summary>
/// <param name="Test">What its subset's test leaves, and the price of a test; infinite if it has no subset.</param>
/// <param name="Leave">Its whole exposure probability.</param>
/// <param name="Split">What its parts cost; infinite if it has none.</param>
internal readonly record struct Costs(double Test, double Leave, double Split = double.PositiveInfinity)
{
    public (double Cost, Treatment Treatment) Cheapest =>
        Split < Math.Min(Test, Leave) ? (Split, Treatment.Split) : Test <= Leave ? (Test, Treatment.Test) : (Leave, Treatment.Leave);
}

/// <summary>How good a choice of treatments is.</summary>
/// <param name="Score">Lower is better; infinite if it has no levels.</param>
/// <param name="Excess">How far its present levels are above their floors.</param>
/// <param name="Levels">Its own.</param>
internal readonly record struct Judgement(double Score, double Excess, RoughLevels Levels)
{
    public static Judgement NoLevels(in RoughLevels levels) => new(double.PositiveInfinity, double.PositiveInfinity, levels);
}

/// <summary>
/// Chooses the subsets. At given levels, each class of faults costs a share of the budget: what its subset's test leaves,
/// or all of its exposure if it is not monitored, or what its parts cost. Each class takes the cheapest. That is tried
/// on a ladder of levels, and the choice that then gives the lowest ones stands.
/// </summary>
internal sealed class Grouping(Sky sky, RiskBudgets budgets, FaultTree tree, Shape shape)
{
    /// <summary>What one more test is taken to cost, as a share of the budget. It keeps the tests few.</summary>
    private const double TestPrice = 0.006;

    /// <summary>A forecast's work is the tests times the square of the satellites. Past so many of those the price grows likewise, up to a limit.</summary>
    private const double UsualSatellites = 24, MostCrowding = 3;

    /// <summary>A region of many satellites loses under 1 % by far fewer tests, since no threshold widens with a weak subset.</summary>
    private const double RegionSatellites = 15, MostRegionCrowding = 7;

    /// <summary>If no choice gives levels, the price falls by this factor, at most so often.</summary>
    private const double Discount = 8, MostDiscounts = 3;

    /// <summary>In a choice's score, a test weighs as much as this share of a level, and the levels after an exclusion by this factor.</summary>
    private const double TestWeight = 2e-4, ExclusionWeight = 0.3;

    /// <summary>The most by which the present levels' product may rise for the sake of those after an exclusion, as a logarithm.</summary>
    private const double MostForExclusion = 0.2;

    /// <summary>After the ladder, the aim is set just under the best levels for as long as that helps, and at most so often.</summary>
    private const double JustUnder = 0.98, MostPasses = 3;

    private readonly ClassRisks _risks = new(sky, budgets, tree, shape);
    private readonly double[] _costs = new double[tree.Capacity];
    private readonly Treatment[] _treatments = new Treatment[tree.Capacity], _chosen = new Treatment[tree.Capacity], _best = new Treatment[tree.Capacity];
    private readonly bool[] _applies = new bool[tree.Capacity];
    private double _spendable;
    private RoughLevels _floors;

    /// <summary>Multiples of the levels that no choice can get under. The shifted estimator will lower those, so the first is below 1.</summary>
    private static ReadOnlySpan<double> Rungs => [0.9, 1, 1.15, 1.4, 2, 3.5, 8, 1e6];

    /// <summary>Splits the classes of the newly planted tree as far as pays, and says what to do with each.</summary>
    /// <param name="excluded">What the solution leaves out.</param>
    /// <param name="allocation">The solution's.</param>
    /// <param name="spendable">The exposure probability that, if left unmonitored, would use up the solution's share.</param>
    /// <param name="outlook">What to judge by.</param>
    public ReadOnlySpan<Treatment> Choose(ulong excluded, in Allocation allocation, double spendable, Outlook outlook)
    {
        _spendable = spendable;
        double integrityShare = excluded == 0 ? allocation.IntegrityShare : spendable / budgets.Integrity;
        if (!(spendable > 0) || !_risks.Start(excluded, allocation, integrityShare, outlook))
        {
            _chosen.AsSpan(0, tree.Count).Fill(Treatment.Leave);
            return _chosen.AsSpan(0, tree.Count);
        }

        bool hopeless = FindFloors(outlook) >= spendable;
        double price = TestPrice * (shape.IsRegion
            ? Math.Clamp(Math.Pow(sky.Count / RegionSatellites, 3), 1, MostRegionCrowding)
            : Math.Clamp(sky.Count * sky.Count / (UsualSatellites * UsualSatellites), 1, MostCrowding));
        for (int discounts = 0; !ChooseAt(price, outlook) && !hopeless && discounts < MostDiscounts; discounts++)
        {
            price /= Discount;
        }

        return _chosen.AsSpan(0, tree.Count);
    }

    /// <summary>No choice gets below the levels of the faults that can be neither split off nor left.</summary>
    /// <returns>The exposure probability of the faults that no subset can tolerate.</returns>
    private double FindFloors(Outlook outlook)
    {
        double intolerable = 0;
        for (int index = 0; index < tree.Count; index++)
        {
            Chance core = tree[index].Parts == 0 ? tree[index].Core : default;
            if (!_risks.IsSolvable(index))
            {
                intolerable += core.Exposure;
            }
            else if (core.Exposure > _spendable)
            {
                _risks.Tested[index] = core.Prior / tree[index].Chance.Prior;
            }
        }

        _floors = _risks.SolveLevels(1, outlook);
        return intolerable;
    }

    /// <returns>Whether the choice has levels.</returns>
    private bool ChooseAt(double price, Outlook outlook)
    {
        Grow(price, outlook);
        double excess = ClimbLadder(price, outlook);
        _best.CopyTo(_chosen, 0);
        if (outlook == Outlook.WithExclusion && double.IsFinite(excess) && excess > MostForExclusion
            && ClimbLadder(price, Outlook.Present) < excess - MostForExclusion)
        {
            _best.CopyTo(_chosen, 0);
        }

        return double.IsFinite(excess);
    }

    private Costs CostsOf(int index, double price) => new(
        Test: (tree[index].Removed & ~_risks.Fit.Excluded) == 0 ? 0
            : _risks.IsSolvable(index) ? _risks.RiskOf(index) + price
            : double.PositiveInfinity,
        Leave: CostToLeave(index));

    private double CostToLeave(int index) => tree[index].Chance.Exposure / _spendable;

    /// <summary>Splits every class whose parts might be cheaper on the lowest rung, and then those parts.</summary>
    private void Grow(double price, Outlook outlook)
    {
        for (int first = 1, end = tree.Count; first < end; (first, end) = (end, tree.Count))
        {
            _risks.FindRisks(first, _floors.Times(Rungs[0]), outlook);
            for (int index = first; index < end; index++)
            {
                double costInTests = CostsOf(index, price).Cheapest.Cost / price;
                if (costInTests > 1)
                {
                    SplitIfWorth(index, costInTests);
                }
            }

            _risks.Rate(end);
        }
    }

    /// <summary>The best split gives the most weight back to the most faults.</summary>
    private void SplitIfWorth(int index, double costInTests)
    {
        (double Gain, int Constellation) best = default;
        for (int constellation = 0; constellation < sky.ConstellationCount; constellation++)
        {
            (double moved, double parts) = tree.Preview(index, constellation);
            double inverseWeight = _risks.Fit.InverseWeight(constellation);
            if (moved * costInTests > parts && inverseWeight > 0 && moved / inverseWeight > best.Gain)
            {
                best = (moved / inverseWeight, constellation);
            }
        }

        if (best.Gain > 0)
        {
            tree.Split(index, best.Constellation);
        }
    }

    /// <summary>Finds the choice with the lowest score. If none has levels, it is the one that leaves the least.</summary>
    /// <returns>How far its present levels are above their floors; infinite if it has none.</returns>
    private double ClimbLadder(double price, Outlook outlook)
    {
        var best = Judgement.NoLevels(_floors);
        foreach (double rung in Rungs)
        {
            // Once an aim is met, higher ones would only tolerate weaker subsets.
            RoughLevels aim = _floors.Times(rung);
            if (Try(aim, price, outlook, ref best) is { Score: < double.PositiveInfinity } tried && tried.Levels.AreWithin(aim))
            {
                break;
            }
        }

        // A rung is the same multiple on every axis, which may have been far more than some of them needed.
        double before = double.PositiveInfinity;
        for (int pass = 0; pass < MostPasses && best.Score < before; pass++)
        {
            before = best.Score;
            Try(best.Levels.Times(JustUnder), price, outlook, ref best);
        }

        return best.Excess;
    }

    /// <summary>Gives each class its cheapest treatment at some levels, and keeps that choice if it is the best so far.</summary>
    private Judgement Try(in RoughLevels aim, double price, Outlook outlook, ref Judgement best)
    {
        _risks.FindRisks(0, aim, outlook);

        // Parts come after their class, so one pass up the list finds every cost.
        for (int index = tree.Count - 1; index > 0; index--)
        {
            double split = tree[index].Parts == 0 ? double.PositiveInfinity : 0;
            foreach (double part in _costs.AsSpan(tree[index].FirstPart, tree[index].Parts))
            {
                split += part;
            }

            (_costs[index], _treatments[index]) = (CostsOf(index, price) with { Split = split }).Cheapest;
        }

        Judgement tried = Judge(outlook);
        if (tried.Score < best.Score || double.IsInfinity(best.Score))
        {
            best = tried;
            _treatments.AsSpan(0, tree.Count).CopyTo(_best);
        }

        return tried;
    }

    private Judgement Judge(Outlook outlook)
    {
        _treatments[0] = Treatment.Test;
        tree.FindApplying(_treatments, _applies);
        double left = 0, tests = 0;
        for (int index = 0; index < tree.Count; index++)
        {
            left += _applies[index] && _treatments[index] == Treatment.Leave ? CostToLeave(index) : 0;
            tests += _risks.Tested[index] = _applies[index] && _treatments[index] == Treatment.Test ? 1 : 0;
        }

        if (left >= 1)
        {
            return Judgement.NoLevels(_floors);
        }

        RoughLevels levels = _risks.SolveLevels(1 - left, outlook);
        double excess = levels.ExcessOver(_floors, Outlook.Present);
        double afterExclusion = outlook == Outlook.WithExclusion ? levels.ExcessOver(_floors, outlook) : 0;
        double score = excess + (ExclusionWeight * afterExclusion) + (TestWeight * tests);
        return double.IsFinite(score) ? new Judgement(score, excess, levels) : Judgement.NoLevels(levels);
    }
}
