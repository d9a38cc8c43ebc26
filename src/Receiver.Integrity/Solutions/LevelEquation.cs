using Receiver.Integrity.Bounds;
using Receiver.Integrity.Modes;
using static Receiver.Integrity.Numerics.LaneMath;

namespace Receiver.Integrity.Solutions;

/// <summary>
/// The one equation of multiple-hypothesis solution separation. Whatever the fault, a subset k that leaves it out has only its
/// fault-free error, of sigma_k with a bias of b_k at most. Along each direction, the level L is the least with
/// <code>
///     sum over k of   sides * prior_k * Q((L - a_k - b_k) / sigma_k)   &lt;=   the budget
/// </code>
/// In a box, the allowance a_k is the subset's threshold: while its test passes, the position is that near to it. A fault pushes
/// the position to one side, so that is the one which counts. In a region the truth is within the radius L - a_k of where the
/// subset is measured to lie. Both sides count, and any allowance is valid that depends on no residual.
/// </summary>
internal sealed class LevelEquation<TBound>(Sky sky, RiskBudgets budgets, EngineOptions options, Subsets subsets)
    where TBound : struct, IErrorBound<TBound>
{
    private readonly Shape _shape = options.Shape;
    private readonly RiskTerms<TBound>[] _terms = Buffer<RiskTerms<TBound>>(Groups(options.MaxModes + 1));
    private readonly Lanes[] _biases = Buffer<Lanes>(Groups(options.MaxModes + 1));
    private readonly Lanes[] _allowances = Buffer<Lanes>(Groups(options.MaxModes + 1));
    private readonly Thresholds<TBound> _thresholds = new(sky, budgets, options.MaxModes);
    private readonly ConstellationCover<TBound> _cover = new(sky, options.Shape);
    private readonly Lanes[] _passingRow = new Lanes[Sky.MaxSatellites];

    /// <returns>Whether there are levels.</returns>
    public bool Solve(in Problem problem)
    {
        (Solution solution, ModeList modes) = (problem.Solution, problem.Plan.Modes);
        Span<RiskTerms<TBound>> terms = _terms.AsSpan(0, solution.Groups);
        for (int group = 0; group < terms.Length; group++)
        {
            Lanes prior = modes.Priors(group).Where(subsets[group].Solvable);
            terms[group].SetPrior(prior + (_shape.IsRegion ? prior.Where(modes.IsFault(group)) : default), modes.ExposurePriors(group),
                budgets);
        }

        bool hasLevels = problem.RiskShare > 0;
        for (int direction = 0; direction < (hasLevels ? _shape.Directions : Solution.Axes); direction++)
        {
            LookAlong(direction, problem, hasLevels);
            hasLevels = hasLevels && FindLevel(direction, problem);
        }

        solution.Unseparated = _shape.IsRegion && hasLevels ? solution.SlabsWithoutSeparations() : solution.Box;
        return hasLevels;
    }

    /// <summary>Finds each subset's error, bias and allowance along a direction, and its threshold where that is an axis.</summary>
    private void LookAlong(int direction, in Problem problem, bool wantsLevel)
    {
        (Solution solution, Plan plan) = (problem.Solution, problem.Plan);
        bool isTested = direction < Solution.Axes && problem.Wanted == Wanted.Tests;
        bool findsThresholds = !_shape.IsRegion || (isTested && !(problem.Stands && options.FollowsSky));
        int groups = isTested ? solution.Groups : plan.Modes.GroupsForLevels;
        subsets.Rows.Start(direction, solution.Estimator(direction));
        for (int group = 0; group < groups; group++)
        {
            Span<Lanes> separation = isTested ? solution.Separations(group, direction) : _passingRow;
            _biases[group] = subsets.MakeRows(group, _shape.IsRegion ? default : plan.Follow(group), separation);
            if (wantsLevel && (group < plan.Modes.GroupsForLevels || _cover.Needs(plan.Modes, group)))
            {
                TBound.Of(sky.LevelErrors, subsets.Rows.Subset, out _terms[group].Error);
            }

            if (findsThresholds)
            {
                _thresholds.Take(group, separation);
            }

            if (_shape.IsRegion)
            {
                var spread = new Spread(sky.ThresholdErrors, separation, Spread.SeparationJumps);
                _allowances[group] = Shape.AllowanceSigmas * spread.Sigma;
                _thresholds.TakeSpread(group, spread.FarSigma);
            }
        }

        if (findsThresholds)
        {
            _thresholds.Find(direction, problem, subsets, _shape.IsRegion ? default : _allowances);
        }
        else if (isTested)
        {
            _thresholds.Rescale(direction, problem, subsets);
        }
    }

    private bool FindLevel(int direction, in Problem problem)
    {
        (Solution solution, ModeList modes) = (problem.Solution, problem.Plan.Modes);
        int groups = direction < Solution.Axes ? solution.Groups : modes.GroupsForLevels;
        for (int group = 0; group < groups; group++)
        {
            _terms[group].OffsetMeters = _biases[group] + _allowances[group];
        }

        // A region that follows the sky starts from its last level, whose risk is computed anew.
        Span<RiskTerms<TBound>> terms = _terms.AsSpan(0, modes.GroupsAtRisk);
        double budget = problem.RiskShare * _shape.RiskPerSample(budgets, direction), last = solution.LevelsMeters[direction];
        double level = solution.LevelsMeters[direction] =
            (_shape.IsRegion && options.FollowsSky ? LevelSolver.Renew(terms, budget, last) : null)
                ?? LevelSolver.Solve(terms, modes.Count + 1, budget);
        if (!double.IsFinite(level))
        {
            return false;
        }

        for (int group = 0; _shape.IsRegion && group < solution.Groups; group++)
        {
            Lanes isCountedOn = Above(_terms[group].Prior, Lanes.Zero);
            solution.Tests(group).Radii[direction] = (All(level) - _allowances[group]).Where(isCountedOn, All(Solution.NoRadius));
        }

        solution.Followed &= _cover.Follow(direction, level, solution, modes, subsets, _terms.AsSpan(0, groups), _biases);
        return true;
    }
}
