using System.Numerics;
using System.Runtime.CompilerServices;
using Receiver.Integrity.Bounds;
using Receiver.Integrity.Exclusion;
using Receiver.Integrity.Modes;
using Receiver.Integrity.Numerics;
using Receiver.Integrity.Solutions;
using static Receiver.Integrity.Numerics.LaneMath;

namespace Receiver.Integrity.Planning;

/// <summary>Which levels a choice of subsets is judged by.</summary>
internal enum Outlook
{
    /// <summary>The solution's own.</summary>
    Present = 1,

    /// <summary>Those, and the ones after the worst exclusion of a satellite, which has to monitor the same faults.</summary>
    WithExclusion = 2,
}

/// <summary>A level for each axis at present, and then for each after an exclusion.</summary>
[InlineArray(Count)]
internal struct RoughLevels
{
    public const int Count = 2 * Solution.Axes;

    private double _element;

    public readonly RoughLevels Times(double factor)
    {
        RoughLevels scaled = this;
        foreach (ref double meters in scaled)
        {
            meters *= factor;
        }

        return scaled;
    }

    /// <summary>The logarithm of HPL times VPL over the same for other levels, for the present or after an exclusion.</summary>
    public readonly double ExcessOver(in RoughLevels floors, Outlook outlook) => Math.Log(Product(outlook) / floors.Product(outlook));

    /// <summary>Whether the present levels are all within others.</summary>
    public readonly bool AreWithin(in RoughLevels aim) => this[0] <= aim[0] && this[1] <= aim[1] && this[2] <= aim[2];

    private readonly double Product(Outlook outlook)
    {
        int first = ((int)outlook - 1) * Solution.Axes;
        return Math.Sqrt((this[first] * this[first]) + (this[first + 1] * this[first + 1])) * this[first + Solution.UpAxis];
    }
}

/// <summary>
/// Roughly what each class of a fault tree would add to the level equations if its subset were tested. There are three
/// equations for the present, and three more in which each subset has also lost the satellite that it needs most.
/// </summary>
internal sealed class ClassRisks(Sky sky, RiskBudgets budgets, FaultTree tree, Shape shape)
{
    private const int MaxEquations = RoughLevels.Count;

    /// <summary>A subset that an exclusion would leave without a solution counts as having its variance grow by this factor.</summary>
    private const double MostFragility = 100;

    /// <summary>A candidate's false-alert budget is larger, which makes its thresholds about this share of all-in-view's.</summary>
    private const double CandidateThresholds = 0.8;

    private readonly RiskTerms<GaussianBound>[] _terms = Buffer<RiskTerms<GaussianBound>>(MaxEquations * Groups(tree.Capacity));
    private readonly Column<ulong> _removed = new(tree.Capacity);
    private readonly Column<double> _priors = new(tree.Capacity), _exposures = new(tree.Capacity), _solvable = new(tree.Capacity);
    private readonly Column<double> _risks = new(tree.Capacity);
    private readonly SubsetClock[] _clocks = new SubsetClock[Sky.MaxConstellations];
    private readonly SubsetRows[] _rows = [new(sky), new(sky), new(sky)];
    private readonly Lanes[] _separationRow = new Lanes[Sky.MaxSatellites];
    private readonly double[] _budgets = new double[MaxEquations];
    private readonly double[] _thresholdSigmas = new double[Solution.Axes];
    private Outlook _widestOutlook;

    public LeastSquares Fit { get; } = new(sky);

    /// <summary>The part of each class that is tested, from 0 to 1. Set it before solving for levels.</summary>
    public Column<double> Tested { get; } = new(tree.Capacity);

    /// <summary>Rates a newly planted tree. False if the solution does not exist.</summary>
    public bool Start(ulong excluded, in Allocation allocation, double integrityShare, Outlook outlook)
    {
        _widestOutlook = outlook;
        for (int axis = 0; axis < Solution.Axes; axis++)
        {
            _thresholdSigmas[axis] = new TestProbability(All(allocation.FalseAlertOn(axis, budgets) / sky.EventCount)).GaussianQuantile[0];

            // Both sides of a region count.
            double risk = shape.RiskPerSample(budgets, axis) / (shape.IsRegion ? 2 : 1);
            (_budgets[axis], _budgets[Solution.Axes + axis]) =
                (integrityShare * risk, Candidates.SingleEventsShare / sky.EventCount * risk);
        }

        if (!Fit.Solve(excluded))
        {
            return false;
        }

        for (int axis = 0; axis < Solution.Axes; axis++)
        {
            _rows[axis].Start(axis, Fit.Row(axis));
        }

        Rate(0);
        return true;
    }

    /// <summary>Solves the subsets of the classes from this one on.</summary>
    public void Rate(int first)
    {
        for (int index = first; index < Groups(tree.Count) * Lanes.Count; index++)
        {
            (ulong removed, Chance chance) = index < tree.Count ? (tree[index].Removed, tree[index].Chance) : default;
            (_removed[index], _priors[index], _exposures[index], Tested[index]) = (Fit.Excluded | removed, chance.Prior, chance.Exposure, 0);
        }

        for (int group = first / Lanes.Count; first < tree.Count && group < Groups(tree.Count); group++)
        {
            RateGroup(group);
        }
    }

    public bool IsSolvable(int index) => _solvable[index] > 0 && sky.IsSolvable(_removed[index]);

    /// <summary>The share of the budget that a class would take in its worst equation, as last found by <see cref="FindRisks"/>.</summary>
    public double RiskOf(int index) => _risks[index];

    /// <summary>Finds the risks of the classes from this one on, at the levels that are aimed at.</summary>
    public void FindRisks(int first, in RoughLevels aim, Outlook outlook)
    {
        for (int group = first / Lanes.Count; group < Groups(tree.Count); group++)
        {
            Lanes worst = default;
            for (int equation = 0; equation < Equations(outlook); equation++)
            {
                ref RiskTerms<GaussianBound> term = ref Terms(equation)[group];
                Lanes margin = All(aim[equation]) - term.OffsetMeters;
                Lanes missed = Vector.ConditionalSelect(Above(margin, Lanes.Zero), term.Error.Tail(Vector.Abs(margin), out _), Lanes.One);
                worst = Vector.MaxNative(worst, missed * (1 / _budgets[equation]));
            }

            _risks.Group(group) = worst * _priors.Group(group);
        }
    }

    /// <summary>Solves for the levels of what is <see cref="Tested"/>, with a part of the budget.</summary>
    public RoughLevels SolveLevels(double budgetPart, Outlook outlook)
    {
        RoughLevels levels = default;
        for (int equation = 0; equation < Equations(outlook); equation++)
        {
            Span<RiskTerms<GaussianBound>> terms = Terms(equation);
            for (int group = 0; group < terms.Length; group++)
            {
                terms[group].SetPrior(_priors.Group(group) * Tested.Group(group), _exposures.Group(group), budgets);
            }

            levels[equation] = LevelSolver.Estimate(terms, budgetPart * _budgets[equation]);
        }

        return levels;
    }

    private static int Equations(Outlook outlook) => (int)outlook * Solution.Axes;

    private Span<RiskTerms<GaussianBound>> Terms(int equation) => _terms.AsSpan(equation * Groups(tree.Capacity), Groups(tree.Count));

    private void RateGroup(int group)
    {
        Span<SubsetClock> clocks = _clocks.AsSpan(0, sky.ConstellationCount);
        SubsetGroup subsets = default;
        subsets.Solve(sky, _removed.Group(group), clocks);
        _solvable.Group(group) = subsets.Solvable & Lanes.One;
        AxisLanes fragility = _widestOutlook == Outlook.WithExclusion ? subsets.Fragility(sky, clocks) : default;
        for (int axis = 0; axis < Solution.Axes; axis++)
        {
            Lanes bias = _rows[axis].Make(subsets, clocks, follow: Lanes.Zero, _separationRow);
            var errors = new RoughErrors(sky, _rows[axis].Subset, _separationRow);
            ref RiskTerms<GaussianBound> present = ref Terms(axis)[group];
            present.Error = errors.Position;
            (Lanes sigma, double sigmas, double sigmasAfter) = shape.IsRegion
                ? (errors.Separation.Sigma, Shape.AllowanceSigmas, Shape.AllowanceSigmas)
                : (errors.SeparationSigma, _thresholdSigmas[axis], CandidateThresholds * _thresholdSigmas[axis]);
            present.OffsetMeters = Fma(sigma, All(sigmas), bias);

            Lanes variance = errors.Position.WidestSigma * errors.Position.WidestSigma;
            Lanes added = variance * Vector.MinNative(fragility[axis], All(MostFragility));
            Lanes apart = Vector.SquareRoot(Fma(sigma, sigma, added)) & errors.IsTest;
            ref RiskTerms<GaussianBound> afterExclusion = ref Terms(Solution.Axes + axis)[group];
            afterExclusion.Error = new GaussianBound(variance + added);
            afterExclusion.OffsetMeters = Fma(apart, All(sigmasAfter), bias);
        }
    }
}
