using Receiver.Integrity.Exclusion;
using Receiver.Integrity.Modes;
using Receiver.Integrity.Numerics;
using Receiver.Integrity.Solutions;

namespace Receiver.Integrity;

/// <summary>
/// Advanced RAIM by solution separation: geometry and error bounds in, a verdict and protection levels out.
/// Prepare a geometry once, then test any number of residual vectors. Nothing is allocated after construction.
/// An instance serves one thread.
/// </summary>
public sealed class IntegrityEngine
{
    /// <summary>The most satellites in one geometry.</summary>
    public const int MaxSatellites = Sky.MaxSatellites;

    /// <summary>The most constellations in one geometry.</summary>
    public const int MaxConstellations = Sky.MaxConstellations;

    /// <summary>Modes past this are counted as unmonitored risk.</summary>
    internal const int MaxModes = 8192;

    private readonly RiskBudgets _budgets;
    private readonly EngineOptions _options;
    private readonly ModeSelector _selector;
    private readonly Candidates _candidates;
    private readonly ExclusionSearch _search;
    private readonly Forecaster _forecaster;
    private readonly Residuals _residuals = new();
    private long _selectedVersion = -1;

    /// <summary>Takes all the memory that the engine will need.</summary>
    /// <exception cref="ArgumentException">A budget is out of range; the message names it.</exception>
    public IntegrityEngine(RiskBudgets budgets, FaultResponse response = FaultResponse.Exclude)
        : this(budgets, new EngineOptions { Response = response })
    {
    }

    internal IntegrityEngine(RiskBudgets budgets, EngineOptions options)
    {
        ArgumentNullException.ThrowIfNull(budgets);
        budgets.Validate();
        _budgets = budgets;
        _options = options;
        _selector = new ModeSelector(budgets);
        _candidates = new Candidates(Sky);
        Builder = new SolutionBuilder(Sky, budgets, MaxModes);
        InForce = AllInView = new Solution(Sky, LaneMath.Groups(MaxModes + 1));
        CandidateSolutions = new CandidateSolutions(Sky, Modes, Builder, _candidates, budgets, options);
        _search = new ExclusionSearch(_candidates, CandidateSolutions, new Witnesses(Sky, Modes, Builder), options);
        _forecaster = new Forecaster(Sky, Modes, Builder, CandidateSolutions, options);

        // Loads the table now, not in the first epoch that needs it.
        _ = Bounds.QuantileTable.BuiltIn;
    }

    /// <summary>The probability, over the exposure, of all the faults that no test covers.</summary>
    public double NotMonitoredProbability => Modes.NotMonitored;

    internal Sky Sky { get; } = new();

    internal ModeList Modes { get; } = new(MaxModes);

    internal SolutionBuilder Builder { get; }

    internal CandidateSolutions CandidateSolutions { get; }

    internal Solution AllInView { get; }

    /// <summary>The solution that the last verdict describes.</summary>
    internal Solution InForce { get; private set; }

    internal bool ReachedModeLimit => _selector.ReachedLimit;

    internal bool ReachedSearchLimit => _search.ReachedLimit;

    /// <summary>Computes all that depends on geometry alone. A value that is out of range or NaN leaves no solution.</summary>
    /// <param name="satellites">At most <see cref="MaxSatellites"/>.</param>
    /// <param name="constellations">How often each constellation fails as a whole; at most <see cref="MaxConstellations"/>.</param>
    /// <returns>The levels that hold if all tests pass; null if there are none.</returns>
    public ProtectionLevels? Prepare(ReadOnlySpan<SatelliteGeometry> satellites, ReadOnlySpan<FaultRate> constellations)
    {
        Load(satellites, constellations);
        if (_selectedVersion != Sky.ThreatVersion)
        {
            _selector.Select(Sky, Modes);
            _selectedVersion = Sky.ThreatVersion;
        }

        return BuildAllInView();
    }

    /// <summary>Tests one set of ranges against the prepared geometry, and looks for an exclusion if a test fails.</summary>
    /// <param name="residualsMeters">Measured minus predicted range of each satellite. The receiver's clock need not be removed.</param>
    /// <param name="held">
    /// Satellites to keep excluded although the tests may pass: normally <see cref="Verdict.Excluded"/> of an earlier
    /// epoch. It is ignored unless it is one satellite, two, or a whole constellation. It yields to an all-in-view
    /// solution that passes its tests and has levels, where the rest alone would have none.
    /// </param>
    public Verdict Test(ReadOnlySpan<double> residualsMeters, ulong held = 0)
    {
        InForce = AllInView;
        if (!AllInView.Exists)
        {
            return default;
        }

        ArgumentOutOfRangeException.ThrowIfNotEqual(residualsMeters.Length, Sky.Count);
        if (!_residuals.TryLoad(Sky, residualsMeters))
        {
            return default;
        }

        LocalOffset offset = AllInView.Offset(_residuals);
        double ratio = !_options.ManyVectors ? AllInView.TestRatio(_residuals, offset) : AllInView.Passes(_residuals, offset) ? 0 : double.MaxValue;
        bool excludes = _options.Response == FaultResponse.Exclude;
        held = excludes && held != 0 && CanExclude(held & Sky.All) ? held & Sky.All : 0;
        Solution failed = AllInView;
        if (held != 0)
        {
            Solution holding = CandidateSolutions.Get(held);
            if (holding.Levels is null && ratio <= 1 && AllInView.Levels is not null)
            {
                // All-in-view has its own share of the budget, so its levels are valid whatever came before.
                return Describe(AllInView, VerdictStatus.Ok, offset, ratio);
            }

            LocalOffset heldOffset = holding.Exists ? holding.Offset(_residuals) : default;
            if (holding.Exists && holding.Passes(_residuals, heldOffset) && (holding.Levels is not null || ratio <= 1))
            {
                return Describe(holding, holding.Levels is null ? VerdictStatus.Unmonitored : VerdictStatus.Excluded, heldOffset, ratio);
            }

            failed = holding.Exists ? holding : AllInView;
        }
        else if (ratio <= 1)
        {
            return Describe(AllInView, AllInView.Levels is null ? VerdictStatus.Unmonitored : VerdictStatus.Ok, offset, ratio);
        }

        return excludes && _search.Find(failed, _residuals, held) is { } found
            ? Describe(found, VerdictStatus.Excluded, found.Offset(_residuals), ratio)
            : Describe(AllInView, VerdictStatus.Alert, offset, ratio);
    }

    /// <summary>The worst levels that excluding any one satellite would leave; null if some exclusion leaves none.</summary>
    public ProtectionLevels? Forecast() =>
        _options.Response == FaultResponse.Exclude && AllInView.Levels is not null ? _forecaster.Forecast(AllInView) : null;

    /// <summary>Prepares a geometry with a given threat model in place of the engine's own choice.</summary>
    internal ProtectionLevels? Prepare(
        ReadOnlySpan<SatelliteGeometry> satellites, ReadOnlySpan<FaultRate> constellations, ReadOnlySpan<FaultMode> modes, double notMonitored)
    {
        Load(satellites, constellations);
        _selectedVersion = -1;
        Modes.Start(0, modes.Length);
        foreach (FaultMode mode in modes)
        {
            Modes.Add(mode);
        }

        Modes.NotMonitored = notMonitored;
        Modes.Seal();
        return BuildAllInView();
    }

    /// <summary>Whether a set of satellites is an exclusion candidate.</summary>
    internal bool CanExclude(ulong satellites) => _candidates.AllocationOf(satellites, _budgets) is not null;

    /// <summary>Each satellite's residual and threshold for the last verdict, which must have had a solution.</summary>
    internal void CheckRanges(Span<RangeCheck> checks) => Jackknife.Check(Sky, InForce, AllInView, _residuals, checks);

    private void Load(ReadOnlySpan<SatelliteGeometry> satellites, ReadOnlySpan<FaultRate> constellations)
    {
        ArgumentOutOfRangeException.ThrowIfGreaterThan(satellites.Length, MaxSatellites);
        ArgumentOutOfRangeException.ThrowIfGreaterThan(constellations.Length, MaxConstellations);
        Sky.Load(satellites, constellations);
        CandidateSolutions.Forget();
        InForce = AllInView;
    }

    private ProtectionLevels? BuildAllInView()
    {
        var allocation = new Allocation(_options.Response == FaultResponse.Exclude ? Candidates.AllInViewShare : 1, _budgets.FalseAlert);
        Builder.Build(AllInView, Modes, allocation);
        _options.OptimalEstimator?.Improve(Sky, Builder, AllInView, Modes, allocation);
        if (_options.ManyVectors)
        {
            AllInView.PrepareToPass();
        }

        return AllInView.Levels;
    }

    private Verdict Describe(Solution solution, VerdictStatus status, in LocalOffset offset, double ratio)
    {
        InForce = solution;
        return new Verdict
        {
            Status = status,
            Excluded = solution.Excluded,
            Offset = offset,
            Levels = status == VerdictStatus.Alert ? null : solution.Levels,
            EmtMeters = solution.EmtMeters,
            VerticalAccuracySigmaMeters = solution.VerticalAccuracySigmaMeters,
            TestRatio = ratio,
        };
    }
}
