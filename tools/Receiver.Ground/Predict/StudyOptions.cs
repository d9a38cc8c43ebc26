using System.CommandLine;
using Receiver.Files;
using Receiver.Gnss;
using Receiver.Integrity;
using Receiver.Integrity.Planning;
using Receiver.Monitor;
using Receiver.Monitor.Models;
using Receiver.Reporting;
using Receiver.Running.Programs;

namespace Receiver.Ground.Predict;

/// <summary>The options that make a study, over those of a preset or a model file.</summary>
internal sealed class StudyOptions
{
    public const int MaxSteps = 100_000;

    private readonly OrbitOptions _orbits = new();
    private readonly Bounded _hours = new("--hours", "The length of the window [24].", 0.001, 24 * 60);
    private readonly Bounded _step = new("--step", "Seconds between epochs [600 for the world, 60 for a place].", 1, 86_400);
    private readonly Bounded _mask = new("--mask", "The least elevation in degrees [5].", 0, 89);
    private readonly Option<string> _preset = new("--preset")
    {
        Description = "Rerun a published setting, which any other option changes. 'araim-ground model' lists them.",
        HelpName = "NAME",
    };
    private readonly Option<string> _model = new("--model")
    {
        Description = "Your own limits, risk budgets, receiver and study; 'araim-ground model' prints one to edit.",
        HelpName = "FILE",
    };
    private readonly Choice<Operation> _operation =
        new("--operation", "Whose budgets and limits apply [lpv200].", BuiltInModels.Operations);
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
        "--environment", "Where the antenna is [ground].", BuiltInModels.Environments);

    private readonly Choice<Method> _method = new(
        "--method", "How the levels are found [exclusion, as in 'araim run'].", ("detection", Method.Detection), ("exclusion", Method.Exclusion),
        ("after-exclusion", Method.AfterExclusion), ("joint", Method.Joint), ("chi-squared", Method.ChiSquared));

    private readonly AlgorithmOption _algorithm = new() { Description = "Plan for the lowest levels, or as published [tuned; baseline in a preset]." };

    private readonly Option<bool> _optimal = new("--optimal-estimator") { Description = "Trade vertical accuracy for a lower VPL." };

    private readonly Option<bool> _always = new("--optimal-always") { Description = "With it, also where the VPL is within its limit." };

    private readonly Choice<OutageAllocation> _outages = new(
        "--outages", "Allow for unscheduled outages, with this allocation of continuity (joint and chi-squared) [none].",
        ("none", OutageAllocation.None), ("equal", OutageAllocation.Equal), ("unequal", OutageAllocation.Unequal));

    private readonly Option<bool> _multiple = new("--multiple-outages") { Description = "Also for two outages at once; about ten times slower." };

    private readonly Option<bool> _twoSided =
        new("--two-sided") { Description = "Count both tails under a fault (joint and chi-squared)." };
    private readonly Option<bool> _verticalOnly = new("--vertical-only") { Description = "Test only the height (joint and chi-squared)." };
    private readonly Bounded _grid = new("--grid", "Degrees between the world's places [10].", 1, 90);
    private readonly Bounded _latitude = new("--max-latitude", "The world reaches this far north and south [90].", 0, 90);
    private readonly Bounded _required = new("--availability", "The percentage of the time that makes a place covered [99.5].", 1, 100);

    public IEnumerable<Option> All => [_preset, _model, .. Changing];

    /// <summary>Those that change a preset.</summary>
    private Option[] Changing => [_operation, _hal, _val, _isd, _environment, .. _orbits.Files, .. OfModels];

    /// <summary>Those that a model's study may give too.</summary>
    private Option[] OfModels =>
    [
        .. _orbits.Choices, _hours, _step, _mask, _overbound, _method, _algorithm, _optimal, _always, _outages, _multiple, _twoSided,
        _verticalOnly, _grid, _latitude, _required,
    ];

    public static Study OfPreset(string name)
    {
        var options = new StudyOptions();
        var command = new Command("predict");
        options.All.ToList().ForEach(command.Add);
        return options.Read(command.Parse([options._preset.Name, name]), defaultStepSeconds: 600, _ => { });
    }

    public IEnumerable<string> InputFiles(ParseResult parsed) =>
        [.. _orbits.InputFiles(parsed), parsed.GetValue(_isd) ?? "", parsed.GetValue(_model) ?? ""];

    /// <exception cref="UsageException">The options do not go together, or a model is bad.</exception>
    public Study Read(ParseResult parsed, double defaultStepSeconds, Action<string> warn)
    {
        (StudyModel model, Asked asked, MonitorOptions options) = ReadModel(parsed);
        (PlannedOrbit[] orbits, GpsTime start, DateOnly day) = _orbits.Read(asked, warn);
        var operation = OperationLimits.Of(options);
        var limits = new Limits(
            double.IsFinite(operation.HorizontalMeters) ? operation.HorizontalMeters : null,
            operation.VerticalMeters, operation.EmtMeters, operation.AccuracySigmaMeters);
        double stepSeconds = asked.Number(_step) ?? defaultStepSeconds;
        double steps = Math.Ceiling((asked.Number(_hours) ?? 24) * 3600 / stepSeconds);
        PresetUse? preset =
            model.UseOfPreset(Changing.Where(option => Changes(option, asked, options)).Select(one => Given.Words(parsed, [one])));
        var headline = new Criterion(limits, asked.Number(_required) ?? 99.5);
        var study = new Study(
            orbits, start, new ErrorModel(options, day, model), new MethodSettings(Method.Exclusion, operation.Budgets), limits)
        {
            Options = options,
            Preset = preset,
            StepSeconds = stepSeconds,
            Steps = steps <= MaxSteps ? (int)steps : throw new UsageException($"that makes {steps} steps, and the limit is {MaxSteps}; raise --step"),
            MaskDegrees = asked.Number(_mask) ?? 5,
            Grid = new WorldGrid(asked.Number(_grid) ?? 10, asked.Number(_latitude) ?? 90),
            Criteria = model.Criteria(headline, preset, isAlone: Changes(_required, asked, options) || Changes(_val, asked, options)),
        };
        string?[] warnings = [options.SupportData.Warning, options.Model!.Source is null ? null : Hopes.Warning(options)];
        warnings.OfType<string>().ToList().ForEach(warn);
        return study with { Method = ReadMethod(asked, study) };
    }

    /// <summary>The options that the study stands on: those given, and the values of the main ones.</summary>
    public string Describe(ParseResult parsed, Study study)
    {
        bool isPreset = parsed.GetValue(_preset) is not null;
        (Option Option, object? Value)[] defaults =
        [
            (_operation, isPreset ? null : study.Options.Operation.Name()), (_isd, study.Options.SupportData.Name()),
            (_overbound, study.Options.Overbound), (_environment, isPreset ? null : study.Options.Environment),
            (_method, _method.WordOf(study.Method.Method)), (_algorithm, study.Method.Algorithm), (_mask, study.MaskDegrees),
            (_orbits.Start, isPreset ? null : $"{(study.Start - LeapSeconds.At(study.Start)).ToDateTime():yyyy-MM-ddTHH:mm:ss}"),
        ];
        IEnumerable<string> assumed = defaults.Where(one => one.Value is not null && parsed.GetResult(one.Option) is null or { Implicit: true })
            .Select(one => $"{one.Option.Name} {(one.Value is Enum ? $"{one.Value}".ToLowerInvariant() : one.Value)}");
        return string.Join(' ', assumed.Prepend(Given.Words(parsed, All))).Trim();
    }

    private bool Changes(Option option, Asked asked, MonitorOptions options)
    {
        OperationLimits own = options.Model!.Change(BuiltInModels.LimitsOf(options.Operation));
        return asked.Changes(option) && !(option == _hal && options.HorizontalAlertLimitMeters == own.HorizontalMeters)
            && !(option == _val && options.VerticalAlertLimitMeters == own.VerticalMeters);
    }

    private (StudyModel Model, Asked Asked, MonitorOptions Options) ReadModel(ParseResult parsed)
    {
        try
        {
            var model = new StudyModel(
                parsed.GetValue(_preset) is { } name ? Presets.Named(name) : MonitorModel.Empty,
                parsed.GetValue(_model) is { } path ? MonitorModel.Load(path) : MonitorModel.Empty,
                hasOperation: _operation.In(parsed) is not null, hasEnvironment: _environment.In(parsed) is not null);
            var asked = new Asked(parsed, model.Options, OfModels, _orbits.Check);
            var options = new MonitorOptions
            {
                Model = model.Monitor,
                GivenOperation = _operation.In(parsed),
                GivenEnvironment = _environment.In(parsed),
                GivenSupportData = parsed.GetValue(_isd) is { } isd ? IntegritySupportData.Named(isd) ?? IsdFile.Read(isd) : null,
                HorizontalAlertLimitMeters = _hal.In(parsed),
                VerticalAlertLimitMeters = _val.In(parsed),
                Overbound = asked.Choice(_overbound) ?? (asked.Choice(_method) == Method.ChiSquared ? Overbound.Gaussian : Overbound.Pgo),
            };
            return options.ModelProblem() is { } problem ? throw new UsageException(problem) : (model, asked, options);
        }
        catch (InputException error)
        {
            throw new UsageException(error.Message, error);
        }
    }

    private MethodSettings ReadMethod(Asked asked, Study study)
    {
        ParseResult parsed = asked.For(_algorithm);
        MethodSettings method = study.Method with
        {
            Method = asked.Choice(_method) ?? Method.Exclusion,
            Algorithm = _algorithm.ValueIn(parsed, otherwise: IntegrityAlgorithm.Tuned),
            Outages = asked.Choice(_outages) ?? OutageAllocation.None,
            MultipleOutages = asked.Flag(_multiple),
            TwoSided = asked.Flag(_twoSided),
            VerticalOnly = asked.Flag(_verticalOnly),
            VerticalMatters = study.Limits.VerticalMeters is not null,
            OptimalEstimator = !asked.Flag(_optimal) ? null : new OptimalEstimator(
                asked.Flag(_always) ? 0
                    : study.Limits.VerticalMeters ?? throw new UsageException("--optimal-estimator needs a vertical alert limit"),
                study.Limits.AccuracySigmaMeters ?? BuiltInModels.LimitsOf(Operation.Lpv200).AccuracySigmaMeters!.Value),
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
