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
    private readonly Vector<double>[] _coefficients = new Vector<double>[Sky.MaxSatellites];

    public void Clear() => Array.ForEach(_terms, terms => terms.Clear());

    public void Add(Sky sky, Solution solution, ModeList modes, double weight, double falseAlert)
    {
        RiskBudgets budgets = settings.Budgets;
        double perTest = falseAlert / (budgets.FalseAlert * Math.Max(1, modes.Count) * budgets.ContinuitySamples);
        for (int axis = settings.VerticalOnly ? Solution.UpAxis : 0; axis < Solution.Axes; axis++)
        {
            var test = TestProbability.Of(perTest * (axis == Solution.UpAxis ? budgets.VerticalFalseAlert / 2 : budgets.HorizontalFalseAlert / 4));
            for (int group = 0; group < modes.Groups; group++)
            {
                ref SubsetGroup subsets = ref solution.Subsets(group);
                Vector<double> faulted = ~Vector.AsVectorDouble(Vector.Equals(subsets.Removed, new Vector<ulong>(modes.Excluded)));
                Vector<double> prior = weight * (modes.Priors(group) & subsets.Solvable);
                Vector<double> bias = subsets.Coefficients(sky, solution.Clocks(group), axis, _coefficients);
                TBound.OfSeparation(sky.Rows, _coefficients, solution.Coefficients(axis), out _separation[0].Error);
                TBound.FindThresholds(_separation, test);
                var term = new RiskTerms<TBound>
                {
                    Prior = settings.TwoSided ? prior + (prior & faulted) : prior,
                    Ceiling = budgets.CapByExposure ? Vector.Min(prior, modes.ExposurePriors(group) * (weight / budgets.IntegritySamples)) : prior,
                    OffsetMeters = bias + (_separation[0].ThresholdMeters & faulted & subsets.Solvable),
                };
                TBound.OfPosition(sky.Rows, _coefficients, out term.Error);
                _terms[axis].Add(term);
            }
        }
    }

    public double Solve(int axis, double budget) =>
        LevelSolver.Solve(CollectionsMarshal.AsSpan(_terms[axis]), _terms[axis].Count * Vector<double>.Count, budget);
}
