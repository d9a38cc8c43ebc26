using System.Numerics;
using Receiver.Integrity;
using Receiver.Integrity.Modes;
using Receiver.Integrity.Planning;
using Receiver.Integrity.Solutions;

namespace Receiver.Ground.Predict;

/// <summary>The integrity risk of several solutions together, as a function of the level.</summary>
internal interface IRiskSum
{
    void Clear();

    /// <param name="weight">The probability of the outage under which the solution is used.</param>
    /// <param name="falseAlert">The allowed probability that the solution's tests fail without a further fault.</param>
    void Add(Sky sky, LeastSquares fit, Subsets subsets, ModeList modes, double weight, double falseAlert);

    /// <returns>The least level along the axis at which the risk is within the budget; infinite if there is none.</returns>
    double Solve(int axis, double budget);
}

/// <summary>
/// One level that holds whichever exclusion is made (Zhai 2018, 4.10 and 4.11; Joerger and Pervan 2016, 36 and 48), and
/// whichever unscheduled outage occurs (Zhai 4.12 and Appendix A). The fault modes and subsets are those of the
/// engine's baseline algorithm.
/// </summary>
internal sealed class AllOptionsMethod : ILevelMethod
{
    /// <summary>Zhai's Table 3.3: the shares of the false-alert and the exclusion budgets that go to the outages.</summary>
    private const double OutageFalseAlertShare = 0.5, OutageExclusionShare = 0.6;

    private readonly MethodSettings _settings;
    private readonly IRiskSum _sum;
    private readonly IntegrityEngine _engine;
    private readonly LeastSquares _fit;
    private readonly Subsets _subsets;
    private readonly ModeList _options = new(BaselinePlanner.MaxModes);
    private readonly ModeList _modes = new(BaselinePlanner.MaxModes);
    private readonly List<(ulong Out, double Probability)> _outages = [];

    public AllOptionsMethod(MethodSettings settings, IRiskSum sum)
    {
        (_settings, _sum) = (settings, sum);
        _engine = new IntegrityEngine(settings.Budgets, FaultResponse.Alert, IntegrityAlgorithm.Baseline);
        _fit = new LeastSquares(_engine.Sky);
        _subsets = new Subsets(_engine.Sky, BaselinePlanner.MaxModes);
    }

    public PredictedLevels Compute(ReadOnlySpan<SatelliteGeometry> satellites, ReadOnlySpan<FaultRate> constellations)
    {
        // What detection alone cannot protect, no exclusion can.
        if (_engine.Prepare(satellites, constellations) is null)
        {
            return PredictedLevels.None;
        }

        RiskBudgets budgets = _settings.Budgets;
        _sum.Clear();
        double unbounded = _engine.NotMonitoredProbability + ListOutages(satellites.Length);
        bool unequal = _settings.Outages == OutageAllocation.Unequal;
        unbounded += AddCondition(0, 1, unequal ? 1 - OutageFalseAlertShare : 1, unequal ? 1 - OutageExclusionShare : 1);
        foreach ((ulong lost, double probability) in _outages)
        {
            double scale = 1 / (probability * _outages.Count);
            unbounded += AddCondition(lost, probability, unequal ? OutageFalseAlertShare * scale : 1, unequal ? OutageExclusionShare * scale : 1);
        }

        double share = (1 - (unbounded / budgets.Integrity)) / budgets.IntegritySamples;
        return share <= 0 ? PredictedLevels.None : new PredictedLevels(
            _settings.VerticalOnly ? double.NaN : double.Hypot(
                _sum.Solve(0, share * budgets.HorizontalIntegrity / 2), _sum.Solve(1, share * budgets.HorizontalIntegrity / 2)),
            _sum.Solve(Solution.UpAxis, share * budgets.VerticalIntegrity),
            _engine.AllInView.EmtMeters,
            _engine.AllInView.VerticalAccuracySigmaMeters);
    }

    /// <returns>The probability of the outages that are left unmonitored.</returns>
    private double ListOutages(int count)
    {
        double p = _settings.OutageProbability;
        _outages.Clear();
        for (int first = 0; first < count && _settings.Outages != OutageAllocation.None; first++)
        {
            _outages.Add((1UL << first, p));
            for (int second = 0; second < first && _settings.MultipleOutages; second++)
            {
                _outages.Add(((1UL << first) | (1UL << second), p * p));
            }
        }

        return _outages.Count > 0 && _settings.MultipleOutages ? count * (count - 1) * (count - 2) / 6.0 * p * p * p : 0;
    }

    /// <summary>Adds the solution without the lost satellites, and each exclusion from it that continuity needs.</summary>
    /// <returns>The risk that no level bounds.</returns>
    private double AddCondition(ulong lost, double weight, double falseAlertScale, double exclusionScale)
    {
        _options.Derive(_engine.Modes, lost, _engine.Sky);
        double unbounded = AddSolution(_options, weight, falseAlertScale * _settings.Budgets.FalseAlert) ?? weight;
        for (int entry = 1; entry <= _options.Count; entry++)
        {
            // A mode that is rarer than its share of the continuity budget may simply end the operation.
            FaultMode option = _options[entry];
            double failure = exclusionScale * _settings.Budgets.NoExclusion / (_options.Count * option.ExposurePrior);
            if (failure < 1)
            {
                _modes.Derive(_engine.Modes, option.Removed, _engine.Sky);
                unbounded += AddSolution(_modes, weight, failure) ?? weight * option.ExposurePrior;
            }
        }

        return unbounded;
    }

    /// <returns>The probability of the modes that leave this solution no subset; null if it does not exist itself.</returns>
    private double? AddSolution(ModeList modes, double weight, double falseAlert)
    {
        if (!_fit.Solve(modes.Excluded))
        {
            return null;
        }

        _subsets.Solve(modes, modes.Groups);
        _sum.Add(_engine.Sky, _fit, _subsets, modes, weight, falseAlert);
        double unsolvable = modes.Abandoned;
        for (int group = 0; group < modes.Groups; group++)
        {
            unsolvable += Vector.Sum(Vector.AndNot(modes.ExposurePriors(group), _subsets[group].Solvable));
        }

        return weight * unsolvable;
    }
}
