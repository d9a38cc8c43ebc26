using System.Numerics;
using System.Runtime.InteropServices;
using Receiver.Integrity.Bounds;
using Receiver.Integrity.Modes;
using static Receiver.Integrity.Numerics.LaneMath;

namespace Receiver.Integrity.Solutions;

/// <summary>Sets a solution's thresholds along one axis: each is what its separation exceeds with its share of the false alerts.</summary>
internal sealed class Thresholds<TBound>(Sky sky, RiskBudgets budgets, int maxModes)
    where TBound : struct, IErrorBound<TBound>
{
    /// <summary>
    /// A separation that is identically zero, as for a constellation's only satellite, would compare rounding errors.
    /// This floor goes into the levels too, so it gives nothing away.
    /// </summary>
    private const double SmallestMeters = 1e-5;

    private readonly Separation<TBound>[] _separations = Buffer<Separation<TBound>>(Groups(maxModes + 1));
    private readonly Lanes[] _spreads = Buffer<Lanes>(Groups(maxModes + 1));

    /// <summary>Takes the row of one vector of separations, for <see cref="Find"/>.</summary>
    public void Take(int group, ReadOnlySpan<Lanes> separation) =>
        TBound.Of(sky.ThresholdErrors, separation, out _separations[group].Error);

    /// <summary>Takes their <see cref="Spread.FarSigma"/>, by which <see cref="Rescale"/> follows them.</summary>
    public void TakeSpread(int group, Lanes sigma) => _spreads[group] = sigma;

    /// <param name="axis">East, north or up.</param>
    /// <param name="problem">The solution.</param>
    /// <param name="subsets">Its subsets.</param>
    /// <param name="meters">Unless empty, it receives the thresholds; zero where there is no test.</param>
    public void Find(int axis, in Problem problem, Subsets subsets, Span<Lanes> meters)
    {
        Span<Separation<TBound>> separations = _separations.AsSpan(0, problem.Solution.Groups);
        Allot(problem.Plan, axis, problem.Allocation.FalseAlertOn(axis, budgets), separations);
        TBound.FindThresholds(separations);
        for (int group = 0; group < separations.Length; group++)
        {
            Lanes threshold = Store(group, axis, separations[group].ThresholdMeters, problem, subsets);
            if (meters.IsEmpty)
            {
                problem.Solution.Tests(group).ThresholdSigmas[axis] = separations[group].ThresholdMeters / _spreads[group];
            }
            else
            {
                meters[group] = threshold;
            }
        }
    }

    /// <summary>
    /// Keeps each threshold at as many sigmas as when it was found. That is exact for Gaussian errors, and near it for heavy
    /// tails while the sky stands still. Only a region may do this, since none of its levels rests on a threshold.
    /// </summary>
    public void Rescale(int axis, in Problem problem, Subsets subsets)
    {
        for (int group = 0; group < problem.Solution.Groups; group++)
        {
            Store(group, axis, problem.Solution.Tests(group).ThresholdSigmas[axis] * _spreads[group], problem, subsets);
        }
    }

    /// <summary>Shares that add up to more than the whole are scaled down to it.</summary>
    private static void Allot(Plan plan, int axis, double falseAlert, Span<Separation<TBound>> separations)
    {
        ReadOnlySpan<Lanes> shares = MemoryMarshal.Cast<double, Lanes>(plan.Shares(axis));
        Lanes sum = default;
        foreach (Lanes share in shares)
        {
            sum += Vector.Abs(share);
        }

        double perShare = falseAlert / Math.Max(1, Vector.Sum(sum));
        for (int group = 0; group < separations.Length; group++)
        {
            // Any probability will do where there is no test, and this one is quickly solved.
            separations[group].Probability =
                new TestProbability((shares[group] * perShare).Where(plan.Modes.IsFault(group), All(falseAlert)));
        }
    }

    private static Lanes Store(int group, int axis, Lanes meters, in Problem problem, Subsets subsets)
    {
        (Solution solution, ModeList modes) = (problem.Solution, problem.Plan.Modes);
        Lanes isTested = subsets[group].Solvable & modes.IsFault(group), threshold = Vector.Max(meters, All(SmallestMeters));
        ref TestGroup tests = ref solution.Tests(group);
        tests.Removed = modes.Removed(group);
        tests.InverseThresholds[axis] = (Lanes.One / threshold).Where(isTested);
        if (axis == Solution.UpAxis)
        {
            solution.EmtMeters = Math.Max(solution.EmtMeters, Largest(threshold.Where(isTested) * modes.CountsForEmt(group)));
        }

        return threshold.Where(isTested);
    }
}
