using System.Numerics;
using System.Runtime.InteropServices;
using Receiver.Integrity;
using Receiver.Integrity.Bounds;
using Receiver.Integrity.Modes;
using Receiver.Integrity.Solutions;

namespace Receiver.Ground.Predict;

/// <summary>The terms of solution separation for many solutions, in one sum that the engine's solver inverts.</summary>
internal sealed class SeparationRisk<TBound>(MethodSettings settings) : IRiskSum
    where TBound : struct, IErrorBound<TBound>
{
    private readonly List<RiskTerms<TBound>>[] _terms = [[], [], []];
    private readonly Separation<TBound>[] _separation = new Separation<TBound>[1];
    private readonly Vector<double>[] _separationRow = new Vector<double>[Sky.MaxSatellites];

    public void Clear() => Array.ForEach(_terms, terms => terms.Clear());

    public void Add(Sky sky, LeastSquares fit, Subsets subsets, ModeList modes, double weight, double falseAlert)
    {
        RiskBudgets budgets = settings.Budgets;
        for (int axis = settings.VerticalOnly ? Solution.UpAxis : 0; axis < Solution.Axes; axis++)
        {
            subsets.Rows.Start(axis, fit.Row(axis));
            double perTest = new Allocation(1, falseAlert).FalseAlertOn(axis, budgets) / Math.Max(1, modes.Count);
            _separation[0].Probability = new TestProbability(new Vector<double>(perTest));
            for (int group = 0; group < modes.Groups; group++)
            {
                Vector<double> faulted = modes.IsFault(group), solvable = subsets[group].Solvable;
                Vector<double> prior = weight * (modes.Priors(group) & solvable);
                Vector<double> bias = subsets.MakeRows(group, follow: default, _separationRow);
                TBound.Of(sky.ThresholdErrors, _separationRow, out _separation[0].Error);
                TBound.FindThresholds(_separation);
                var term = new RiskTerms<TBound>
                {
                    Prior = settings.TwoSided ? prior + (prior & faulted) : prior,
                    Ceiling = budgets.CapByExposure ? Vector.Min(prior, modes.ExposurePriors(group) * (weight / budgets.IntegritySamples)) : prior,
                    OffsetMeters = bias + (_separation[0].ThresholdMeters & faulted & solvable),
                };
                TBound.Of(sky.LevelErrors, subsets.Rows.Subset, out term.Error);
                _terms[axis].Add(term);
            }
        }
    }

    public double Solve(int axis, double budget) =>
        LevelSolver.Solve(CollectionsMarshal.AsSpan(_terms[axis]), _terms[axis].Count * Vector<double>.Count, budget);
}
