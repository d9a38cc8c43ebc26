using System.Numerics;
using System.Runtime.InteropServices;
using Receiver.Integrity.Bounds;
using Receiver.Integrity.Modes;
using Receiver.Integrity.Solutions;
using static Receiver.Integrity.Numerics.LaneMath;

namespace Receiver.Integrity.Planning;

/// <summary>
/// Chooses the estimator and the false-alert shares for given subsets. A few tests set each level. Step by step, the
/// estimator moves toward their subsets, and the false alerts toward them; both lower their thresholds.
/// </summary>
internal sealed class Descent(Sky sky, RiskBudgets budgets, int maxModes)
{
    /// <summary>So much of the false alerts stays evenly spread, so that every fault is still found early.</summary>
    public const double EvenPart = 0.25;

    /// <summary>A hundred steps would lower the levels by only another half percent.</summary>
    private const int Steps = 8;

    /// <summary>The first step's share of the way to the subsets, and what each step keeps of the stride before.</summary>
    private const double FirstStride = 0.9, StrideDecay = 0.76;

    /// <summary>How far the shares go toward their best values in a step.</summary>
    private const double ShareStride = 0.45;

    /// <summary>Sways are raised to this power. Tests that nearly set the level then pull too, and the steps do not zigzag.</summary>
    private const double Softening = 0.6;

    private readonly Subsets _subsets = new(sky, maxModes);
    private readonly LeastSquares _fit = new(sky);
    private readonly RiskTerms<GaussianBound>[] _terms = Buffer<RiskTerms<GaussianBound>>(Groups(maxModes + 1));
    private readonly TestState[] _tests = Buffer<TestState>(Groups(maxModes + 1));
    private readonly Lanes[] _separationRow = new Lanes[Sky.MaxSatellites], _pulls = new Lanes[Sky.MaxSatellites];
    private readonly double[] _shift = new double[Sky.MaxSatellites], _estimator = new double[Sky.MaxSatellites];
    private readonly double[] _direction = new double[Sky.MaxSatellites], _outward = new double[Sky.MaxSatellites];

    /// <summary>Improves the axes from the given one up. It starts from the plan's shifts and shares, and keeps their sum.</summary>
    public void Improve(Plan plan, in Allocation allocation, int firstAxis = 0)
    {
        ModeList modes = plan.Modes;
        double share = allocation.ShareLeft(budgets, modes.NotMonitored, modes.Abandoned);
        if (share <= 0 || modes.Count == 0 || !_fit.Solve(modes.Excluded))
        {
            return;
        }

        _subsets.Solve(modes, modes.GroupsAtRisk);
        for (int group = 0; group < modes.GroupsAtRisk; group++)
        {
            _terms[group].SetPrior(modes.Priors(group) & _subsets[group].Solvable, modes.ExposurePriors(group), budgets);
        }

        for (int axis = firstAxis; axis < Solution.Axes; axis++)
        {
            Descend(plan, axis, allocation.FalseAlertOn(axis, budgets), share * Shape.Box.RiskPerSample(budgets, axis));
        }
    }

    private void Descend(Plan plan, int axis, double falseAlert, double budget)
    {
        Span<Lanes> bestShares = MemoryMarshal.Cast<double, Lanes>(plan.Shares(axis));
        Span<TestState> tests = _tests.AsSpan(0, bestShares.Length);
        for (int group = 0; group < tests.Length; group++)
        {
            tests[group] = new TestState { Share = bestShares[group] };
        }

        plan.Shift(axis).CopyTo(_shift);
        double total = Sum(bestShares), lowest = double.PositiveInfinity, stride = FirstStride;
        for (int step = 0; step <= Steps; step++, stride *= StrideDecay)
        {
            bool atAccuracyLimit = MoveEstimator(plan, axis);
            double level = Evaluate(plan, falseAlert, budget);
            if (level < lowest)
            {
                lowest = level;
                _shift.CopyTo(plan.Shift(axis));
                for (int group = 0; group < tests.Length; group++)
                {
                    bestShares[group] = tests[group].Share;
                }
            }

            if (step == Steps || !double.IsFinite(level) || !Weigh(tests[..plan.Modes.GroupsAtRisk], level))
            {
                return;
            }

            MoveShares(plan.Modes, tests, total);
            MoveShift(plan, stride, atAccuracyLimit);
        }
    }

    /// <summary>Makes the estimator from the shift, and cuts the shift to what it took of it.</summary>
    private bool MoveEstimator(Plan plan, int axis)
    {
        bool atAccuracyLimit = _fit.Shift(axis, _shift, plan.Accuracy, _estimator.AsSpan(0, sky.Count));
        ReadOnlySpan<double> leastSquares = _fit.Row(axis);
        for (int i = 0; i < leastSquares.Length; i++)
        {
            _shift[i] = _estimator[i] - leastSquares[i];
        }

        _subsets.Rows.Start(axis, _estimator);
        return atAccuracyLimit;
    }

    /// <returns>About the level of the present estimator and shares.</returns>
    private double Evaluate(Plan plan, double falseAlert, double budget)
    {
        for (int group = 0; group < plan.Modes.GroupsAtRisk; group++)
        {
            ref TestState test = ref _tests[group];
            Lanes bias = _subsets.MakeRows(group, plan.Follow(group), _separationRow);
            test.Errors = new RoughErrors(sky, _subsets.Rows.Subset, _separationRow);
            test.Sigmas = Numerics.Normal.RoughQuantile(RoughLog(TestProbability.Limit(test.Share * falseAlert))) & plan.Modes.IsFault(group);
            _terms[group].Error = test.Errors.Position;
            _terms[group].OffsetMeters = Fma(test.Errors.SeparationSigma, test.Sigmas, bias);
        }

        return LevelSolver.Estimate(_terms.AsSpan(0, plan.Modes.GroupsAtRisk), budget);
    }

    /// <summary>Finds how much of a metre off each threshold would come off the level. False if none would.</summary>
    private bool Weigh(Span<TestState> tests, double level)
    {
        Lanes sum = default;
        for (int group = 0; group < tests.Length; group++)
        {
            _terms[group].Risk(All(level), out Lanes density);
            sum += tests[group].Sway = Exp(RoughLog(density) * All(Softening)) & Above(density, Lanes.Zero);
        }

        double total = Vector.Sum(sum);
        foreach (ref TestState test in tests)
        {
            test.Sway /= total;
        }

        return total > 0;
    }

    /// <summary>The level is lowest when each share is in proportion to its test's sway times its sigma.</summary>
    private static void MoveShares(ModeList modes, Span<TestState> tests, double total)
    {
        Lanes needs = All(GaussianBound.SmallestVariance);
        for (int group = 0; group < tests.Length; group++)
        {
            needs += tests[group].Need & modes.IsFault(group);
        }

        double perNeed = total * (1 - EvenPart) / Vector.Sum(needs), even = total * EvenPart / modes.Count;
        for (int group = 0; group < tests.Length; group++)
        {
            Lanes wanted = Fma(tests[group].Need, All(perNeed), All(even)) & modes.IsFault(group);
            tests[group].Share += (wanted - tests[group].Share) * ShareStride;
        }
    }

    /// <summary>A step down the level's gradient, scaled so that a stride of one would about reach the subsets.</summary>
    private void MoveShift(Plan plan, double stride, bool atAccuracyLimit)
    {
        const double SmallestSway = 2e-3;
        ReadOnlySpan<SkyRow> rows = sky.Rows;
        ReadOnlySpan<ErrorRow> errors = sky.ThresholdErrors;
        Span<Lanes> pulls = _pulls.AsSpan(0, rows.Length);
        pulls.Clear();
        Lanes curvature = All(GaussianBound.SmallestVariance);
        for (int group = 0; group < plan.Modes.GroupsAtRisk; group++)
        {
            ref TestState test = ref _tests[group];
            Lanes pulling = Above(test.Sway, All(SmallestSway)) & test.Errors.IsTest;
            if (None(pulling))
            {
                continue;
            }

            _subsets.MakeRows(group, plan.Follow(group), _separationRow);
            Lanes pull = (test.Sway * test.Sigmas / test.Errors.SeparationSigma) & pulling;
            Lanes perJump = All(Spread.SeparationJumps) / test.Errors.Separation.Jumps, weighted = default;
            for (int i = 0; i < rows.Length; i++)
            {
                Lanes part = _separationRow[i], jump = part * errors[i].Step;
                Lanes slope = part * Fma(jump * jump, perJump, errors[i].MeanVariance);
                pulls[i] = Fma(pull, slope, pulls[i]);
                weighted = Fma(slope * slope, All(rows[i].Weight), weighted);
            }

            curvature += pull * weighted / (test.Errors.SeparationSigma * test.Errors.SeparationSigma);
        }

        for (int i = 0; i < rows.Length; i++)
        {
            _direction[i] = -rows[i].Weight * Vector.Sum(pulls[i]);
        }

        if (atAccuracyLimit)
        {
            SlideAlongAccuracyLimit();
        }

        double length = stride / Vector.Sum(curvature);
        for (int i = 0; i < rows.Length; i++)
        {
            _shift[i] += length * _direction[i];
        }
    }

    /// <summary>Takes from the direction the part that would cost more accuracy.</summary>
    private void SlideAlongAccuracyLimit()
    {
        ReadOnlySpan<double> estimator = _estimator.AsSpan(0, sky.Count);
        for (int i = 0; i < estimator.Length; i++)
        {
            _outward[i] = sky.Rows[i].Weight * sky.Rows[i].AccuracyVariance * estimator[i];
        }

        _fit.Blind(_outward);
        _fit.Blind(_direction);
        double along = sky.AccuracyCovariance(estimator, _direction), whole = sky.AccuracyCovariance(estimator, _outward);
        for (int i = 0; along > 0 && whole > 1e-6 * along && i < estimator.Length; i++)
        {
            _direction[i] -= along / whole * _outward[i];
        }
    }

    /// <summary>One vector of tests along the axis in hand.</summary>
    private struct TestState
    {
        public RoughErrors Errors;
        public Lanes Share;

        /// <summary>The threshold over the separation's sigma.</summary>
        public Lanes Sigmas;

        /// <summary>The level's slope with the threshold.</summary>
        public Lanes Sway;

        public readonly Lanes Need => Sway * Errors.SeparationSigma;
    }
}
