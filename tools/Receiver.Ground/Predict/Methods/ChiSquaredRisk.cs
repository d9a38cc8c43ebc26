using System.Numerics;
using System.Runtime.InteropServices;
using Receiver.Integrity;
using Receiver.Integrity.Modes;
using Receiver.Integrity.Numerics;
using Receiver.Integrity.Solutions;

namespace Receiver.Ground.Predict;

/// <summary>
/// The risk of chi-squared detection and exclusion with a search for the worst fault (Joerger and Pervan 2016, 48 to 54, and
/// Appendix D for nominal biases). The worst direction needs no matrix of its own: its slope is the sigma of the solution
/// separation, and the residual that it leaves is the separation's row.
/// </summary>
internal sealed class ChiSquaredRisk(MethodSettings settings) : IRiskSum
{
    private const double ToleranceMeters = 0.005;
    private const double MaxLevelMeters = 1e7;

    private readonly List<Term>[] _terms = [[], [], []];
    private readonly Vector<double>[] _separationRow = new Vector<double>[Sky.MaxSatellites];

    public void Clear() => Array.ForEach(_terms, terms => terms.Clear());

    public void Add(Sky sky, LeastSquares fit, Subsets subsets, ModeList modes, double weight, double falseAlert)
    {
        RiskBudgets budgets = settings.Budgets;
        double ratio = 0;
        foreach (int i in new SatelliteSet(sky.All & ~modes.Excluded))
        {
            ratio = Math.Max(ratio, sky.Rows[i].AccuracyVariance * sky.Rows[i].Weight);
        }

        var test = ChiSquaredTest.For(sky.Redundancy(modes.Excluded), falseAlert / budgets.ContinuitySamples, ratio);
        for (int axis = settings.VerticalOnly ? Solution.UpAxis : 0; axis < Solution.Axes; axis++)
        {
            subsets.Rows.Start(axis, fit.Row(axis));
            for (int entry = 0; entry <= modes.Count; entry++)
            {
                (int group, int lane) = Math.DivRem(entry, Vector<double>.Count);
                if (lane == 0)
                {
                    subsets.MakeRows(group, follow: default, _separationRow);
                }

                FaultMode mode = modes[entry];
                double prior = subsets[group].Solvable[lane] == 0 ? 0 : entry == 0 ? 1 : mode.Prior;
                double ceiling = budgets.CapByExposure ? Math.Min(prior, mode.ExposurePrior / budgets.IntegritySamples) : prior;
                _terms[axis].Add(Describe(sky, fit.Row(axis), lane, mode.Removed) with { Test = test, Prior = weight * prior, Ceiling = weight * ceiling });
            }
        }
    }

    public double Solve(int axis, double budget)
    {
        // The fault-free term alone gives a level that is too low; the logarithm of the risk is nearly straight from there.
        Term faultFree = _terms[axis][0];
        double low = faultFree.BiasMeters + (faultFree.SigmaMeters * Normal.Quantile(budget)), high = low;
        double Excess(double level) => Math.Log(Math.Max(1e-300, Risk(_terms[axis], level, budget)) / budget);
        double atLow = double.NaN, atHigh;
        do
        {
            high *= 1.5;
            atHigh = Excess(high);
            (low, atLow) = atHigh > 0 ? (high, atHigh) : (low, atLow);
        }
        while (atHigh > 0 && high < MaxLevelMeters);

        atLow = double.IsNaN(atLow) ? Excess(low) : atLow;
        while (atHigh <= 0 && high - low > ToleranceMeters && atHigh < -0.002)
        {
            double next = double.Lerp(low, high, Math.Clamp((atLow + 0.001) / (atLow - atHigh), 0.05, 0.95));
            double excess = Excess(next);
            (low, atLow, high, atHigh) = excess > 0 ? (next, excess, high, atHigh) : (low, atLow, next, excess);
        }

        return atHigh <= 0 ? high : double.PositiveInfinity;
    }

    private static double Risk(List<Term> terms, double levelMeters, double budget)
    {
        double risk = 0, negligible = 1e-3 * budget / terms.Count;
        foreach (ref readonly Term term in CollectionsMarshal.AsSpan(terms))
        {
            double bound = term.Prior * term.RoughBound(levelMeters);
            risk += term.Prior == 0 ? 0 : Math.Min(term.Ceiling, bound < negligible ? bound : term.Prior * term.WorstCase(levelMeters));
        }

        return risk;
    }

    private Term Describe(Sky sky, ReadOnlySpan<double> solution, int lane, ulong faulty)
    {
        double variance = 0, slopeSquared = 0, bias = 0, masking = 0;
        for (int i = 0; i < solution.Length; i++)
        {
            double separation = _separationRow[i][lane];
            double healthyBias = ((faulty >> i) & 1) == 0 ? sky.Rows[i].Bias : 0;
            variance += solution[i] * solution[i] / sky.Rows[i].Weight;
            slopeSquared += separation * separation / sky.Rows[i].Weight;
            bias += Math.Abs(solution[i]) * healthyBias;
            masking += Math.Abs(separation) * healthyBias;
        }

        double slope = Math.Sqrt(slopeSquared);
        return new Term(null!, 0, 0, Math.Sqrt(variance), slope, bias, slope > 1e-9 ? masking / slope : 0);
    }

    /// <param name="SlopeMeters">The error per unit of the root of the non-centrality, for the worst direction of the fault.</param>
    /// <param name="Masking">Half of what the biases can take from the non-centrality, per unit of fault (equation 78).</param>
    private readonly record struct Term(
        ChiSquaredTest Test, double Prior, double Ceiling, double SigmaMeters, double SlopeMeters, double BiasMeters, double Masking)
    {
        /// <summary>Either the fault is smaller than near the table's end, or it is missed as rarely as there.</summary>
        public double RoughBound(double levelMeters)
        {
            const int Point = ChiSquaredTest.Points - 3;
            double root = Test.RootNoncentrality[Point];
            double margin = (levelMeters - BiasMeters - (SlopeMeters * ((2 * Masking) + root))) / SigmaMeters;
            return margin <= 0 ? 1 : Math.Max(Math.Exp(-margin * margin / 2), SlopeMeters > 1e-9 ? Test.Missed[Point] : 0);
        }

        /// <summary>The largest probability, over the fault's size, of an error past the level that the test misses.</summary>
        public double WorstCase(double levelMeters)
        {
            Span<double> risks = stackalloc double[ChiSquaredTest.Points];
            var masking = new Vector<double>(Masking);
            for (int point = 0; point < risks.Length; point += Vector<double>.Count)
            {
                var root = new Vector<double>(Test.RootNoncentrality, point);
                Vector<double> mean = new Vector<double>(BiasMeters)
                    + (SlopeMeters * (masking + Vector.SquareRoot((masking * masking) + (root * root))));
                Vector<double> margin = (new Vector<double>(levelMeters) - mean) / SigmaMeters;
                Vector<double> tail = Normal.Tail(Vector.Abs(margin), out _);
                Vector<double> beyond = Vector.ConditionalSelect(Vector.LessThan(margin, Vector<double>.Zero), Vector<double>.One - tail, tail);
                (beyond * new Vector<double>(Test.Missed, point)).CopyTo(risks[point..]);
            }

            // The far tail is largest with no fault, and matters only there.
            double farTail = Normal.Tail((levelMeters + BiasMeters) / SigmaMeters);
            return Math.Max(Peak(risks) + farTail, SlopeMeters > 1e-9 ? Test.Missed[^1] : 0);
        }

        /// <summary>The top of the parabola through the logarithms of the largest value and its neighbours.</summary>
        private static double Peak(ReadOnlySpan<double> values)
        {
            int best = 0;
            for (int i = 1; i < values.Length; i++)
            {
                best = values[i] > values[best] ? i : best;
            }

            if (best == 0 || best == values.Length - 1 || !(values[best - 1] * values[best + 1] > 0))
            {
                return values[best];
            }

            double before = Math.Log(values[best - 1] / values[best]), after = Math.Log(values[best + 1] / values[best]);
            return values[best] * Math.Exp(-(after - before) * (after - before) / (8 * (before + after)));
        }
    }
}
