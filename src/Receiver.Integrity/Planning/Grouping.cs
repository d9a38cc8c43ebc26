using Receiver.Integrity.Modes;
using Receiver.Integrity.Solutions;

namespace Receiver.Integrity.Planning;

/// <summary>What a plan does with a class of faults.</summary>
internal enum Treatment : byte
{
    /// <summary>Its subset is tested.</summary>
    Test,

    /// <summary>It is not monitored, and its exposure probability is taken from the budget.</summary>
    Leave,

    /// <summary>Its parts are treated one by one.</summary>
    Split,

    /// <summary>It is a part of a class that is treated whole.</summary>
    Covered,
}

/// <summary>
/// Chooses the subsets. At given levels, each class of faults costs a share of the budget: what its subset's test leaves,
/// or all of its exposure if it is not monitored, or what its parts cost. Each class takes the cheapest. That is tried
/// on a ladder of levels, and the choice that then gives the lowest ones stands.
/// </summary>
internal sealed class Grouping(Sky sky, RiskBudgets budgets, FaultTree tree)
{
    /// <summary>What one more test is taken to cost, as a share of the budget. It keeps the tests few.</summary>
    private const double TestPrice = 0.006;

    /// <summary>A forecast's work is the tests times the square of the satellites. Past so many of those the price grows likewise, up to a limit.</summary>
    private const double UsualSatellites = 24, MostCrowding = 3;

    /// <summary>If no choice gives levels, the price falls by this factor, at most so often.</summary>
    private const double Discount = 8, MostDiscounts = 3;

    /// <summary>In a choice's score, a test weighs as much as this share of a level, and the levels after an exclusion by this factor.</summary>
    private const double TestWeight = 2e-4, ExclusionWeight = 0.3;

    /// <summary>The most by which the present levels' product may rise for the sake of those after an exclusion, as a logarithm.</summary>
    private const double MostForExclusion = 0.2;

    /// <summary>After the ladder, the aim is set just under the best levels for as long as that helps, and at most so often.</summary>
    private const double JustUnder = 0.98, MostPasses = 3;

    private readonly ClassRisks _risks = new(sky, budgets, tree);
    private readonly double[] _costs = new double[tree.Capacity];
    private readonly Treatment[] _treatments = new Treatment[tree.Capacity], _chosen = new Treatment[tree.Capacity], _best = new Treatment[tree.Capacity];
    private double _spendable;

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

        bool hopeless = FindFloors() >= spendable;
        double price = TestPrice * Math.Clamp(sky.Count * sky.Count / (UsualSatellites * UsualSatellites), 1, MostCrowding);
        for (int discounts = 0; !ChooseAt(price, outlook) && !hopeless && discounts < MostDiscounts; discounts++)
        {
            price /= Discount;
        }

        return _chosen.AsSpan(0, tree.Count);
    }

    /// <summary>No choice gets below the levels of the faults that can be neither split off nor left.</summary>
    /// <returns>The exposure probability of the faults that no subset can tolerate.</returns>
    private double FindFloors()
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

        _risks.SolveFloors();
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

    private double CostToTest(int index, double price)
    {
        if ((tree[index].Removed & ~_risks.Fit.Excluded) == 0)
        {
            return 0;
        }

        return _risks.IsSolvable(index) ? _risks.RiskOf(index) + price : double.PositiveInfinity;
    }

    private double CostToLeave(int index) => tree[index].Chance.Exposure / _spendable;

    /// <summary>Splits every class whose parts might be cheaper on the lowest rung, and then those parts.</summary>
    private void Grow(double price, Outlook outlook)
    {
        _risks.AimAtFloors(Rungs[0]);
        for (int first = 1, end = tree.Count; first < end; (first, end) = (end, tree.Count))
        {
            _risks.FindRisks(first, outlook);
            for (int index = first; index < end; index++)
            {
                double costInTests = Math.Min(CostToTest(index, price), CostToLeave(index)) / price;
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
        (double Score, double Excess) best = (double.PositiveInfinity, double.PositiveInfinity);
        foreach (double rung in Rungs)
        {
            _risks.AimAtFloors(rung);

            // Once an aim is met, higher ones would only tolerate weaker subsets.
            if (TryAim(price, outlook, ref best) && _risks.MeetsAim())
            {
                break;
            }
        }

        // A rung is the same multiple on every axis, which may have been far more than some of them needed.
        double before = double.PositiveInfinity;
        for (int pass = 0; pass < MostPasses && best.Score < before; pass++)
        {
            before = best.Score;
            _risks.AimAtKeptLevels(JustUnder);
            TryAim(price, outlook, ref best);
        }

        return best.Excess;
    }

    /// <returns>Whether the choice for the present aim has levels.</returns>
    private bool TryAim(double price, Outlook outlook, ref (double Score, double Excess) best)
    {
        _risks.FindRisks(0, outlook);
        Treat(price);
        (double Score, double Excess) tried = Judge(outlook);
        if (tried.Score < best.Score || double.IsInfinity(best.Score))
        {
            best = tried;
            _treatments.CopyTo(_best, 0);
            _risks.KeepLevels();
        }

        return double.IsFinite(tried.Score);
    }

    /// <summary>Parts come after their class, so one pass up finds the cheapest choices, and one down those that apply.</summary>
    private void Treat(double price)
    {
        for (int index = tree.Count - 1; index > 0; index--)
        {
            double test = CostToTest(index, price), leave = CostToLeave(index);
            (double Cost, Treatment Treatment) whole = test <= leave ? (test, Treatment.Test) : (leave, Treatment.Leave);
            double split = tree[index].Parts == 0 ? double.PositiveInfinity : 0;
            foreach (double part in _costs.AsSpan(tree[index].FirstPart, tree[index].Parts))
            {
                split += part;
            }

            (_costs[index], _treatments[index]) = split < whole.Cost ? (split, Treatment.Split) : whole;
        }

        _treatments[0] = Treatment.Test;
        for (int index = 1; index < tree.Count; index++)
        {
            if (tree[index].Parts > 0 && _treatments[index] != Treatment.Split)
            {
                _treatments.AsSpan(tree[index].FirstPart, tree[index].Parts).Fill(Treatment.Covered);
            }
        }
    }

    private (double Score, double Excess) Judge(Outlook outlook)
    {
        double left = 0, tests = 0;
        for (int index = 0; index < tree.Count; index++)
        {
            left += _treatments[index] == Treatment.Leave ? CostToLeave(index) : 0;
            tests += _risks.Tested[index] = _treatments[index] == Treatment.Test ? 1 : 0;
        }

        if (left >= 1)
        {
            return (double.PositiveInfinity, double.PositiveInfinity);
        }

        _risks.SolveLevels(1 - left, outlook);
        double excess = _risks.Excess(Outlook.Present);
        double afterExclusion = outlook == Outlook.WithExclusion ? _risks.Excess(outlook) : 0;
        double score = excess + (ExclusionWeight * afterExclusion) + (TestWeight * tests);
        return double.IsFinite(score) ? (score, excess) : (double.PositiveInfinity, double.PositiveInfinity);
    }
}
