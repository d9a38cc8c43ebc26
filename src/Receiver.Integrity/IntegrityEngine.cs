using System.Diagnostics.CodeAnalysis;
using Receiver.Integrity.Exclusion;
using Receiver.Integrity.Modes;
using Receiver.Integrity.Planning;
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

    private readonly RiskBudgets _budgets;
    private readonly EngineOptions _options;
    private readonly Allocation _allInViewAllocation;
    private readonly IPlanner _planner;
    private readonly IntegrityBound _bound;
    private readonly SkyWatch _watch;
    private readonly Candidates _candidates;
    private readonly ExclusionSearch _search;
    private readonly Forecast _forecaster;
    private readonly Solution _scratch;
    private readonly Residuals _residuals = new();
    private Measured _firstLayer;
    private (bool IsKnown, ProtectionLevels? Levels) _forecast;

    /// <summary>Takes all the memory that the engine will need. The algorithm is <see cref="IntegrityAlgorithm.Tuned"/>.</summary>
    /// <exception cref="ArgumentException">A budget is out of range; the message names it.</exception>
    [SuppressMessage("ApiDesign", "RS0027", Justification = "The longer overload has no optional parameter, so no call can match both.")]
    public IntegrityEngine(RiskBudgets budgets, FaultResponse response = FaultResponse.Exclude)
        : this(budgets, response, IntegrityAlgorithm.Tuned)
    {
    }

    /// <summary>Takes all the memory that the engine will need.</summary>
    /// <exception cref="ArgumentException">A budget is out of range, or there is no such algorithm; the message names it.</exception>
    public IntegrityEngine(RiskBudgets budgets, FaultResponse response, IntegrityAlgorithm algorithm)
        : this(budgets, new EngineOptions { Response = response, Algorithm = algorithm })
    {
    }

    internal IntegrityEngine(RiskBudgets budgets, EngineOptions options)
    {
        ArgumentNullException.ThrowIfNull(budgets);
        budgets.Validate();
        (_budgets, _options) = (budgets, options);
        _allInViewAllocation = new Allocation(Excludes ? Candidates.AllInViewShare : 1, budgets.FalseAlert);
        _bound = new IntegrityBound(Sky, budgets, options);
        _scratch = new Solution(Sky, options.Shape, options.MaxModes);
        _planner = options.Algorithm switch
        {
            IntegrityAlgorithm.Tuned or IntegrityAlgorithm.Region => new TunedPlanner(Sky, budgets, options, _bound, _scratch),
            IntegrityAlgorithm.Baseline => new BaselinePlanner(Sky, budgets, options, _bound, _scratch),
            _ => throw new ArgumentException("The algorithm must be Tuned, Baseline or Region."),
        };
        _watch = new SkyWatch(Sky);
        _candidates = new Candidates(Sky);
        InForce = AllInView = new Solution(Sky, options.Shape, options.MaxModes);
        CandidateSolutions = new CandidateSolutions(Sky, _planner, _bound, _candidates, budgets, options);
        _search = new ExclusionSearch(_candidates, CandidateSolutions, new Witnesses(Sky, _planner, _bound, options.Shape), _planner);
        _forecaster = new Forecast(Sky, budgets, options, _planner, _bound, CandidateSolutions);

        // Loads the table now, not in the first epoch that needs it.
        _ = Bounds.QuantileTable.BuiltIn;
    }

    /// <summary>The probability, over the exposure, of all the faults that no test covers.</summary>
    public double NotMonitoredProbability => Modes.NotMonitored;

    internal IntegrityAlgorithm Algorithm => _options.Algorithm;

    internal Sky Sky { get; } = new();

    internal ModeList Modes => _planner.AllInView.Modes;

    internal CandidateSolutions CandidateSolutions { get; }

    internal Solution AllInView { get; }

    /// <summary>The solution that the last verdict describes.</summary>
    internal Solution InForce { get; private set; }

    internal bool ReachedModeLimit => _planner.ReachedLimit;

    internal bool ReachedSearchLimit => _search.ReachedLimit;

    private bool Excludes => _options.Response == FaultResponse.Exclude;

    /// <summary>Computes all that depends on geometry alone. A value that is out of range or NaN leaves no solution.</summary>
    /// <param name="satellites">At most <see cref="MaxSatellites"/>.</param>
    /// <param name="constellations">How often each constellation fails as a whole; at most <see cref="MaxConstellations"/>.</param>
    /// <returns>The levels that hold if all tests pass, or for a region the least that they can be; null if there are none.</returns>
    public ProtectionLevels? Prepare(ReadOnlySpan<SatelliteGeometry> satellites, ReadOnlySpan<FaultRate> constellations)
    {
        ArgumentOutOfRangeException.ThrowIfGreaterThan(satellites.Length, MaxSatellites);
        ArgumentOutOfRangeException.ThrowIfGreaterThan(constellations.Length, MaxConstellations);
        Sky.Load(satellites, constellations);
        CandidateSolutions.Forget();
        InForce = AllInView;

        SkyChange change = _options.FollowsSky ? _watch.Look() : SkyChange.New;
        _forecast.IsKnown &= change == SkyChange.None;
        _bound.SkyChanges += change == SkyChange.None ? 0 : 1;
        _planner.PlanAllInView(_allInViewAllocation, change);
        _bound.Build(AllInView, _planner.AllInView, _allInViewAllocation);
        return AllInView.Levels;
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

        _firstLayer = AllInView.Measure(_residuals);
        bool detected = !(_firstLayer.Ratio <= 1);
        held &= Sky.All;
        if (held != 0 && Excludes && CanExclude(held))
        {
            return Describe(Hold(held, detected));
        }

        return Describe(detected ? Search(AllInView, held: 0) : AllInView);
    }

    /// <summary>The worst levels that excluding any one satellite would leave; null if some exclusion leaves none.</summary>
    public ProtectionLevels? Forecast()
    {
        if (!Excludes || AllInView.Levels is null)
        {
            return null;
        }

        if (!_forecast.IsKnown)
        {
            _forecast = (true, _forecaster.Find(_scratch));
        }

        return _forecast.Levels;
    }

    /// <summary>Turns the last verdict into an alert, for a caller that knows more than its tests do.</summary>
    internal Verdict Refuse() => Describe(accepted: null);

    /// <summary>Whether a set of satellites is an exclusion candidate.</summary>
    internal bool CanExclude(ulong satellites) => _candidates.AllocationOf(satellites, _budgets) is not null;

    /// <summary>Each satellite's residual and threshold for the last verdict, which must have had a solution.</summary>
    internal void CheckRanges(Span<RangeCheck> checks) => Jackknife.Check(Sky, InForce, AllInView, _residuals, checks);

    /// <summary>For the last verdict, which must have had levels.</summary>
    internal DelayMargin MarginOf(in Verdict verdict) => new(InForce, _residuals, verdict.Slabs);

    /// <summary>Keeps an earlier exclusion in force for as long as the rest passes its own tests.</summary>
    /// <returns>The solution to use; null for an alert.</returns>
    private Solution? Hold(ulong held, bool detected)
    {
        Solution rest = CandidateSolutions.Get(held);
        if (rest.Levels is null && !detected && AllInView.Levels is not null)
        {
            // All-in-view has its own share of the budget, so its levels are valid whatever came before.
            return AllInView;
        }

        if (!rest.Exists)
        {
            return Search(AllInView, held);
        }

        bool stands = rest.Passes(_residuals) && (rest.Levels is not null || !detected);
        return stands ? rest : Search(rest, held);
    }

    /// <summary>Looks for satellites to exclude after a solution has failed.</summary>
    /// <returns>A solution that passes the second layer of tests and has levels; null for an alert.</returns>
    private Solution? Search(Solution failed, ulong held) => Excludes ? _search.Find(failed, _residuals, held) : null;

    /// <summary>An alert describes the all-in-view solution, without its levels.</summary>
    private Verdict Describe(Solution? accepted)
    {
        InForce = accepted ?? AllInView;
        bool hasLevels = accepted?.Levels is not null;
        Slabs slabs = InForce == AllInView ? _firstLayer.Slabs : InForce.Measure(_residuals).Slabs;
        return new Verdict
        {
            Status = accepted switch
            {
                null => VerdictStatus.Alert,
                { Levels: null } => VerdictStatus.Unmonitored,
                { Excluded: 0 } => VerdictStatus.Ok,
                _ => VerdictStatus.Excluded,
            },
            Excluded = InForce.Excluded,
            Offset = InForce.Offset(_residuals.Meters),
            Levels = hasLevels ? slabs.LevelsFrom(default) : null,
            Slabs = hasLevels ? slabs : default,
            Followed = hasLevels ? InForce.Followed : 0,
            EmtMeters = InForce.EmtMeters,
            VerticalAccuracySigmaMeters = InForce.VerticalAccuracySigmaMeters,
            TestRatio = _firstLayer.Ratio,
        };
    }
}
