using System.CommandLine;
using System.Globalization;
using Receiver.Files;
using Receiver.Gnss;
using Receiver.Integrity;
using Receiver.Integrity.Planning;
using Receiver.Monitor;
using Receiver.Reporting;
using Receiver.Running.Programs;

namespace Receiver.Ground.Predict;

/// <summary>The options that make a study, or change a preset's.</summary>
internal sealed class StudyOptions
{
    public const int MaxSteps = 100_000;

    private static readonly string[] TimeFormats = ["yyyy-MM-dd", "yyyy-MM-dd'T'HH:mmK", "yyyy-MM-dd'T'HH:mm:ssK", "yyyy-MM-dd HH:mmK",
        "yyyy-MM-dd HH:mm:ssK"];

    private readonly Option<string> _start = new("--start")
    {
        Description = "The start in UTC, or 'now' [the time of the first file].",
        HelpName = "YYYY-MM-DDTHH:MM",
    };
    private readonly Bounded _hours = new("--hours", "The length of the window [24].", 0.001, 24 * 60);
    private readonly Bounded _step = new("--step", "Seconds between epochs [600 for the world, 60 for a place].", 1, 86_400);
    private readonly Bounded _mask = new("--mask", "The least elevation in degrees [5].", 0, 89);
    private readonly Option<string[]> _almanacs = new("--almanac")
    {
        Description = "A YUMA or SEM almanac. May be repeated [the nominal constellations].",
        HelpName = "FILE",
    };
    private readonly Option<string[]> _logs = new("--log", "--nav")
    {
        Description = "Take the orbits from a UBX or RTCM log, or a RINEX navigation file.",
        HelpName = "FILE",
    };
    private readonly Option<string> _constellations = new("--constellations")
    {
        Description = "Which to use [G,E, or all in the files].",
        HelpName = "G,E,C,R",
    };
    private readonly Option<string[]> _without = new("--without", "--ban") { Description = "Satellites to take out.", HelpName = "G05,E11" };

    private readonly Choice<Operation> _operation = new(
        "--operation", "Whose budgets and limits apply [lpv200].", ("lpv200", Operation.Lpv200), ("rnp0.1", Operation.Rnp01), ("rnp0.3",
            Operation.Rnp03));

    private readonly Bounded _hal = new("--hal", "The horizontal alert limit in metres [the operation's].", 0.01, 1e5);
    private readonly Bounded _val = new("--val", "The vertical alert limit in metres [the operation's].", 0.01, 1e5);
    private readonly Option<string> _isd = new("--isd")
    {
        Description = "measured, standard, nominal or an ISD file [measured].",
        HelpName = "NAME|FILE",
    };
    private readonly Choice<Overbound> _overbound = new(
        "--overbound", "The shape of the bound [pgo].", ("pgo", Overbound.Pgo), ("gaussian", Overbound.Gaussian));

    private readonly Choice<AntennaEnvironment> _environment = new(
        "--environment", "Where the antenna is [ground].", ("ground", AntennaEnvironment.Ground), ("airborne", AntennaEnvironment.Airborne));

    private readonly Choice<Method> _method = new(
        "--method", "How the levels are found [exclusion, as in 'araim run'].", ("detection", Method.Detection), ("exclusion", Method.Exclusion),
        ("after-exclusion", Method.AfterExclusion), ("joint", Method.Joint), ("chi-squared", Method.ChiSquared));

    private readonly AlgorithmOption _algorithm = new() { Description = "Plan for the lowest levels, or as published [tuned; baseline in a preset]." };

    private readonly Option<bool> _optimal = new("--optimal-estimator") { Description = "Trade vertical accuracy for a lower VPL." };

    private readonly Choice<OutageAllocation> _outages = new(
        "--outages", "Allow for unscheduled outages, with this allocation of continuity (joint and chi-squared) [none].",
        ("none", OutageAllocation.None), ("equal", OutageAllocation.Equal), ("unequal", OutageAllocation.Unequal));

    private readonly Option<bool> _multiple = new("--multiple-outages") { Description = "Also for two outages at once; about ten times slower." };

    public IEnumerable<Option> All =>
        [_start, _hours, _step, _mask, _almanacs, _logs, _constellations, _without, _operation, _hal, _val, _isd, _overbound, _environment, _method, _algorithm, _optimal, _outages, _multiple];

    public IEnumerable<string> InputFiles(ParseResult parsed) =>
        [.. parsed.GetValue(_almanacs) ?? [], .. parsed.GetValue(_logs) ?? [], parsed.GetValue(_isd) ?? ""];

    /// <param name="preset">Its study is the start, and the options given change it.</param>
    /// <exception cref="UsageException">The options do not go together.</exception>
    public Study Read(ParseResult parsed, Preset? preset, double defaultStepSeconds, Action<string> warn)
    {
        if (preset is not null && Array.Find<Option>([_operation, _isd, _overbound, _environment, _hal, _val], option => parsed.GetResult(option) is not null) is { } fixedOption)
        {
            throw new UsageException($"{fixedOption.Name} is part of the preset, and cannot be given with it");
        }

        Study? basis = preset?.Study();
        OrbitSource source = ReadOrbits(parsed, basis, warn);
        Study study = (basis ?? OwnStudy(parsed, source)) with { Orbits = Select(parsed, source.Orbits.Count > 0 ? source.Orbits : basis!.Orbits), Start = source.Start };
        if (study.Options?.SupportData.Warning is { } warning)
        {
            warn(warning);
        }

        double stepSeconds = _step.In(parsed) ?? basis?.StepSeconds ?? defaultStepSeconds;
        double steps = Math.Ceiling((_hours.In(parsed) ?? 24) * 3600 / stepSeconds);
        return study with
        {
            StepSeconds = stepSeconds,
            Steps = steps <= MaxSteps ? (int)steps : throw new UsageException($"that makes {steps} steps, and the limit is {MaxSteps}; raise --step"),
            MaskDegrees = _mask.In(parsed) ?? study.MaskDegrees,
            Method = ReadMethod(parsed, study),
        };
    }

    /// <summary>The options that the study stands on: those given, and the defaults of the main ones.</summary>
    public string Describe(ParseResult parsed, Study study)
    {
        (Option Option, object? Value)[] defaults =
        [
            (_operation, study.Options?.Operation.Name()), (_isd, study.Options?.SupportData.Name()), (_overbound, study.Options?.Overbound),
            (_environment, study.Options?.Environment), (_method, study.Options is null ? null : study.Method.Method),
            (_algorithm, study.Method.Algorithm), (_mask, study.MaskDegrees),
            (_start, $"{(study.Start - LeapSeconds.At(study.Start)).ToDateTime():yyyy-MM-ddTHH:mm:ss}"),
        ];
        IEnumerable<string> assumed = defaults.Where(one => one.Value is not null && parsed.GetResult(one.Option) is null or { Implicit: true })
            .Select(one => $"{one.Option.Name} {(one.Value is Enum ? $"{one.Value}".ToLowerInvariant() : one.Value)}");
        return string.Join(' ', assumed.Prepend(Given.Words(parsed, All))).Trim();
    }

    private static IEnumerable<string> Words(params string[]? lists) =>
        (lists ?? []).SelectMany(list => list.Split([',', ' '], StringSplitOptions.RemoveEmptyEntries));

    private static GpsTime ParseStart(string text, GpsTime now) =>
        text == "now" ? new GpsTime(now.Week, Math.Floor(now.SecondsOfWeek))
        : DateTime.TryParseExact(
            text, TimeFormats, CultureInfo.InvariantCulture, DateTimeStyles.AssumeUniversal | DateTimeStyles.AdjustToUniversal, out DateTime utc)
            && utc.Year is > 1980 and <= 2200 ? GpsTime.FromUtc(utc)
        : throw new UsageException($"--start {InputException.Quote(text)} must be 'now', or a time such as 2026-05-01T14:30 from 1981 to 2200");

    private OrbitSource ReadOrbits(ParseResult parsed, Study? basis, Action<string> warn)
    {
        GpsTime now = GpsTime.FromUtc(TimeProvider.System.GetUtcNow().UtcDateTime);
        (string[] almanacs, string[] logs) = (parsed.GetValue(_almanacs) ?? [], parsed.GetValue(_logs) ?? []);
        bool nominal = almanacs.Length + logs.Length == 0;

        // The nominal constellations have no date of their own, but the measured bounds need one.
        GpsTime? start = parsed.GetValue(_start) is { } text ? ParseStart(text, now)
            : nominal && basis is null ? GpsTime.FromUtc(MeasuredVehicles.GpsAssignmentsAsOf.ToDateTime(TimeOnly.MinValue)) : null;
        var source = new OrbitSource(start, now, warn);
        Array.ForEach(logs, source.AddLog);
        Array.ForEach(almanacs, source.AddAlmanac);
        if (nominal && basis is null)
        {
            source.AddNominal(ConstellationsIn(parsed) ?? [Constellation.Gps, Constellation.Galileo]);
        }

        return source;
    }

    private HashSet<Constellation>? ConstellationsIn(ParseResult parsed) => parsed.GetValue(_constellations) is not { } letters ? null :
    [
        .. Constellations.ToLetters(letters).Select(letter => Constellations.TryParse(letter, out Constellation one)
            ? one
            : throw new UsageException($"--constellations {InputException.Quote(letters)} must be letters out of G, E, C and R, or names such as gps,galileo")),
    ];

    private PlannedOrbit[] Select(ParseResult parsed, IReadOnlyList<PlannedOrbit> orbits)
    {
        HashSet<SatelliteId> without =
        [
            .. Words(parsed.GetValue(_without))
                .Select(name => SatelliteId.TryParse(name, out SatelliteId satellite) && orbits.Any(orbit => orbit.Satellite == satellite)
                ? satellite
                : throw new UsageException(
                    $"--without {InputException.Quote(name)} is not one of the satellites: {string.Join(' ', orbits.Select(orbit => orbit.Satellite))}")),
        ];
        HashSet<Constellation>? wanted = ConstellationsIn(parsed);
        PlannedOrbit[] selected =
            [.. orbits.Where(orbit => !without.Contains(orbit.Satellite) && wanted?.Contains(orbit.Satellite.Constellation) != false)];
        return selected.Length > 0 ? selected : throw new UsageException("no satellite is left; check --constellations and --without");
    }

    private Study OwnStudy(ParseResult parsed, OrbitSource source)
    {
        var options = new MonitorOptions
        {
            Operation = _operation.In(parsed) ?? Operation.Lpv200,
            HorizontalAlertLimitMeters = _hal.In(parsed),
            VerticalAlertLimitMeters = _val.In(parsed),
            SupportData = ReadSupportData(parsed.GetValue(_isd) ?? "measured"),
            Overbound = _overbound.In(parsed) ?? (_method.In(parsed) == Method.ChiSquared ? Overbound.Gaussian : Overbound.Pgo),
            Environment = _environment.In(parsed) ?? AntennaEnvironment.Ground,
        };
        var limits = OperationLimits.Of(options);
        return new Study(
            [], source.Start, ErrorModel.Of(options, DateOnly.FromDateTime(source.Start.ToDateTime())),
            new MethodSettings(Method.Exclusion,
                limits.Budgets) { Algorithm = IntegrityAlgorithm.Tuned, VerticalMatters = limits.VerticalMeters is not null },
            new Limits(limits.HorizontalMeters, limits.VerticalMeters, limits.EmtMeters, limits.AccuracySigmaMeters))
        {
            Options = options,
        };
    }

    private static IntegritySupportData ReadSupportData(string name)
    {
        try
        {
            return IntegritySupportData.Named(name) ?? IntegritySupportData.Load(name);
        }
        catch (InputException error)
        {
            throw new UsageException($"--isd: {error.Message}", error);
        }
    }

    private MethodSettings ReadMethod(ParseResult parsed, Study study)
    {
        MethodSettings method = study.Method with
        {
            Method = _method.In(parsed) ?? study.Method.Method,
            Algorithm = _algorithm.ValueIn(parsed, otherwise: study.Method.Algorithm),
            Outages = _outages.In(parsed) ?? study.Method.Outages,
            MultipleOutages = parsed.GetValue(_multiple),
            OptimalEstimator = parsed.GetResult(_optimal) is not { Implicit: false } ? study.Method.OptimalEstimator
                : !parsed.GetValue(_optimal) ? null
                : new OptimalEstimator(
                    study.Limits.VerticalMeters ?? throw new UsageException("--optimal-estimator needs a vertical alert limit"),
                    study.Limits.AccuracySigmaMeters ?? OperationLimits.Of(new MonitorOptions()).AccuracySigmaMeters!.Value),
        };
        bool allOptions = method.Method is Method.Joint or Method.ChiSquared;
        string? problem = method switch
        {
            { Algorithm: IntegrityAlgorithm.Region } => "a region's levels depend on the ranges, so they cannot be predicted; use tuned",
            { Outages: not OutageAllocation.None } when !allOptions => "--outages needs --method joint or chi-squared",
            { Outages: OutageAllocation.None, MultipleOutages: true } => "--multiple-outages needs --outages",
            { OptimalEstimator: not null } when allOptions =>
                "the joint and chi-squared bounds are for least squares; give --optimal-estimator false",
            { Algorithm: IntegrityAlgorithm.Tuned } when allOptions && parsed.GetValue(_algorithm) is not null =>
                "the joint and chi-squared bounds have the baseline's modes; leave out --algorithm tuned",
            { Method: Method.ChiSquared } when study.HasHeavyTails => "the chi-squared test needs --overbound gaussian",
            _ => null,
        };
        return problem is null ? method : throw new UsageException(problem);
    }
}
