using System.CommandLine;
using System.Text.Json.Nodes;
using Receiver.Files;
using Receiver.Gnss;
using Receiver.Ground.Pages;
using Receiver.Monitor;
using Receiver.Running.Programs;
using static Receiver.Ground.ResultFormat;

namespace Receiver.Ground.Overbounds;

/// <summary>"araim-ground overbound": fits bounds to error samples, writes them as an ISD file, or checks an ISD against them.</summary>
internal sealed class OverboundCommand : Command
{
    /// <summary>Six hours of the sparsest product. The many users of one epoch add little.</summary>
    private const int MinEpochs = 24;

    private readonly Argument<string[]> _files = new("FILE")
    {
        Description = "Error files of 'sisre', CSV files, or lists of numbers in metres; also compressed, or -.",
        Arity = ArgumentArity.OneOrMore,
    };
    private readonly Option<string> _column = new("--column")
    {
        Description = "Take the samples from this column of a CSV file.",
        HelpName = "NAME",
    };
    private readonly Option<string> _for = new("--for")
    {
        Description = "The satellite or constellation that a column or list describes, or whose rows to take.",
        HelpName = "G05|G",
    };
    private readonly Option<bool> _pool = new("--pool") { Description = "Fit one bound to all satellites of a constellation." };
    private readonly Option<double> _signalBias = new("--signal-bias")
    {
        Description = "Added to b_nom for what orbit products cannot show.",
        HelpName = "METRES",
        DefaultValueFactory = _ => 0.75,
    };
    private readonly Option<string> _output =
        new("--output", "-o") { Description = "Put the bounds into this ISD file.", HelpName = "FILE" };
    private readonly Option<string> _plot = new("--plot")
    {
        Description = "Write folded-CDF and QQ plots as one HTML page.",
        HelpName = "FILE",
    };
    private readonly Option<string> _isd = new("--isd")
    {
        Description = "Check that the samples stay inside this ISD; exit 1 if not.",
        HelpName = "measured|standard|nominal|FILE",
    };
    private readonly ResultFormat _format = new();

    public OverboundCommand()
        : base("overbound", "Fit Gaussian and heavy-tailed bounds to range errors, and write or check an ISD file.")
    {
        Add(_files);
        Array.ForEach<Option>([_column, _for, _pool, _signalBias, _output, _plot, _isd, _format.Option], Add);
        SetAction(Execute);
    }

    private static List<SampleBounds> Fit(List<SampleGroup> groups, Action<string> warn)
    {
        bool IsShort(SampleGroup group) =>
            group.Epochs is > 0 and < MinEpochs
                || ((group.Epochs > 0 || groups.Count > 1) && group.Samples.Count < SampleBounds.MinSamples);
        static string Size(SampleGroup group) => group.Epochs > 0 ? $"{group.Epochs} epochs" : $"{group.Samples.Count}";
        if (groups.TrueForAll(IsShort))
        {
            string epochs = groups[0].Epochs > 0 ? $"{MinEpochs} epochs and " : "";
            throw new InputException($"too few samples: no satellite has {epochs}{SampleBounds.MinSamples} user errors");
        }

        groups.FindAll(IsShort)
            .ForEach(group => warn(
                $"{group.Samples.Name} has too few samples ({Size(group)}), and gets no bound of its own"));
        return [.. groups.Where(group => !IsShort(group)).Select(group => SampleBounds.Fit(group.Samples))];
    }

    private static string ReachOf(List<SampleBounds> fits) =>
        $"{IsdFile.ReachPhrase}{fits.Max(fit => fit.Reach):0.0e0}"
        + (fits[0].Samples.IndependentCount is null
            ? " if they are independent"
            : $", counting {SampleReader.IndependenceSeconds / 3600} hours of a satellite as one independent sample")
        + ". Protection levels use these bounds down to 1e-9, and that part is assumption."
        + (fits.Max(fit => fit.Reach) > IsdFile.MaxCredibleReach
            ? " This is too little data to rely on: it takes years to see the rare large errors."
            : "");

    private static IEnumerable<IsdCheck> Check(List<SampleGroup> groups, IntegritySupportData isd)
    {
        var view = new SupportDataView(isd, Operation.Lpv200, Overbound.Pgo);
        return groups.Select(group => SatelliteId.TryParse(group.Samples.Name, out SatelliteId satellite)
            ? IsdCheck.Of(group.Samples, satellite, group.Epochs > 0 ? DateOnly.FromDateTime(group.Last.ToDateTime()) : null, view)
            : throw new UsageException(
                "--isd checks single satellites: leave out --pool, and name the satellite of a column or list with --for"));
    }

    /// <summary>Adds to what the file holds. Of an earlier fit to the same name, the fault rates stay.</summary>
    private static void WriteIsd(string path, List<SampleBounds> fits, List<SampleGroup> groups, double biasMeters, Action<string> warn)
    {
        bool exists = new FileInfo(path) is { Exists: true, Length: > 0 };
        IntegritySupportData data = exists ? ReadToExtend(path) : IntegritySupportData.Standard;
        string[] fitted = [.. data.Names.Where(name => data.ValuesOf(name).SigmaUraMeters is not null)];
        string[] replaced = [.. fitted.Intersect(fits.Select(fit => fit.Samples.Name))];
        foreach (SampleBounds fit in fits)
        {
            data = data.With(fit.Samples.Name, fit.ToIsd(biasMeters, data.ValuesOf(fit.Samples.Name)));
        }

        if (replaced.Length > 0)
        {
            warn($"{path} had bounds for {string.Join(' ', replaced)}, which the new ones replace");
        }

        bool keepsHeading = exists && (replaced.Length == 0 || replaced.Length < fitted.Length);
        string[] vehicles = [.. groups.Where(group => group.Vehicle.Length > 0).Select(group => $"{group.Samples.Name}={group.Vehicle}")];
        IsdFile.Write(path, data, string.Join('\n', (string[])
        [
            keepsHeading ? IsdFile.HeadingOf(path) : "",
            $"Made by araim-ground overbound{(groups[0].Epochs > 0 ? $" from errors of {groups.Min(group => group.First)} to {groups.Max(group => group.Last)}" : "")}.",
            ReachOf(fits),
            .. vehicles.Chunk(10).Select(some => $"Valid while these vehicles keep their names: {string.Join(' ', some)}"),
        ]));
    }

    private static IntegritySupportData ReadToExtend(string path)
    {
        try
        {
            return IsdFile.Read(path);
        }
        catch (InputException error)
        {
            throw new InputException($"{path} is kept as it is, since bounds can only be added to an ISD file: {error.Message}", error);
        }
    }

    private static JsonObject ToJson(SampleBounds fit)
    {
        static JsonObject Numbers(params (string Name, double Value)[] values) =>
            new(values.Select(entry => KeyValuePair.Create(entry.Name, Finite(entry.Value, 6))));
        return new JsonObject
        {
            ["id"] = fit.Samples.Name,
            ["samples"] = fit.Samples.Count,
            ["mean_m"] = Finite(fit.Samples.Moments.Mean, 4),
            ["std_m"] = Finite(fit.Samples.Moments.StandardDeviation, 4),
            ["reach"] = fit.Reach,
            ["gaussian"] = Numbers(("bias_m", fit.Gaussian.BiasMeters), ("sigma_m", fit.Gaussian.SigmaMeters)),
            ["two_step"] = Numbers(("bias_m", fit.TwoStep.BiasMeters), ("sigma_m", fit.TwoStep.SigmaMeters)),
            ["gaussian_pareto"] = Numbers(("sigma_m", fit.Pareto.CoreSigmaMeters), ("threshold_m", fit.Pareto.ThresholdMeters),
                ("scale_m", fit.Pareto.ScaleMeters), ("shape", fit.Pareto.Shape)),
            ["mixture"] = Numbers(
                ("p1", fit.Mixture.CoreWeight), ("sigma1_m", fit.Mixture.CoreSigmaMeters), ("sigma2_m", fit.Mixture.TailSigmaMeters)),
            ["pgo"] = Numbers(
                ("p1", fit.Pgo.CoreWeight), ("sigma1_m", fit.Pgo.CoreSigmaMeters), ("sigma2_m", fit.Pgo.TailSigmaMeters),
                ("x_rp_m", fit.Pgo.TransitionMeters), ("k", fit.Pgo.TailScale), ("c", fit.Pgo.CoreShift)),
        };
    }

    private static IEnumerable<string> Lines(List<SampleBounds> fits, List<IsdCheck> checks) =>
    [
        $"{"",26}{"Gaussian",14}{"two-step",14}{"Pareto tail",14}{"PGO",28}",
        $"id         samples   reach   bias  sigma   bias  sigma  scale  shape sigma1 sigma2     p1   x_rp  (metres)",
        .. fits.Select(fit => $"{fit.Samples.Name,-8}{fit.Samples.Count,10}{fit.Reach,8:0.0e0}" + string.Concat(new[]
        {
            fit.Gaussian.BiasMeters, fit.Gaussian.SigmaMeters, fit.TwoStep.BiasMeters, fit.TwoStep.SigmaMeters, fit.Pareto.ScaleMeters,
            fit.Pareto.Shape,
            fit.Pgo.CoreSigmaMeters, fit.Pgo.TailSigmaMeters, fit.Pgo.CoreWeight, fit.Pgo.TransitionMeters,
        }.Select(value => $" {value,6:F3}"))),
        ReachOf(fits),
        .. IsdCheck.Describe(checks),
    ];

    private int Execute(ParseResult parsed)
    {
        OutputPaths.RequireDistinct(
            [.. parsed.GetRequiredValue(_files), parsed.GetValue(_isd)], parsed.GetValue(_output), parsed.GetValue(_plot));
        double signalBias = parsed.GetValue(_signalBias) is >= 0 and <= 100 and var meters
            ? meters
            : throw new UsageException("--signal-bias must be from 0 to 100");
        Page.RequireReplaceable(parsed.GetValue(_plot));
        var warnings = new Warnings(parsed);
        List<SampleGroup> groups = SampleReader.Read(
            parsed.GetRequiredValue(_files), parsed.GetValue(_column), NameOf(parsed.GetValue(_for)), parsed.GetValue(_pool), warnings.Add);
        List<SampleBounds> fits = Fit(groups, warnings.Add);
        IntegritySupportData? isd = parsed.GetValue(_isd) is { } name ? IntegritySupportData.Named(name) ?? IsdFile.Read(name) : null;
        List<IsdCheck> checks = isd is null ? [] : [.. Check(groups, isd)];
        if (parsed.GetValue(_output) is { } output)
        {
            WriteIsd(output,
                fits.Exists(fit => fit.Samples.Name == SampleReader.Unnamed)
                    ? throw new UsageException("--output needs --for, to say what the samples describe")
                    : fits,
                groups, signalBias, warnings.Add);
        }

        if (parsed.GetValue(_plot) is { } page)
        {
            string files = string.Join(' ', parsed.GetRequiredValue(_files).Select(Path.GetFileName));
            string settings = $"{files} {Given.Words(parsed, [_column, _for, _pool])} --signal-bias {signalBias}";
            BoundPlots.Of(fits, settings, [ReachOf(fits), .. warnings.All]).Write(page);
        }

        var json = new JsonObject
        {
            ["bounds"] = List(fits.Select(ToJson)),
            ["inside_isd"] = checks.Count > 0 ? checks.TrueForAll(check => check.IsInside) : null,
            ["checks"] = List(checks.Select(check => new JsonObject
            {
                ["id"] = check.Name,
                ["inside"] = check.IsInside,
                ["ratio"] = Finite(check.Ratio),
                ["at_m"] = Finite(check.AtMeters),
                ["chance"] = check.Chance,
                ["beyond_chance"] = check.IsBeyondChance(checks.Count),
            })),
        };
        json["made_by"] = MadeBy.Words(isd?.Source);
        _format.Print(parsed, json, Lines(fits, checks));
        return checks.TrueForAll(check => check.IsInside) ? ExitCode.Done : ExitCode.Failed;
    }

    private static string NameOf(string? given) =>
        given is null ? SampleReader.Unnamed
        : given is [char letter] && Constellations.TryParse(letter, out Constellation constellation) ? $"{constellation.Letter()}"
        : SatelliteId.TryParse(given, out SatelliteId satellite) ? satellite.Name
        : throw new UsageException(
            $"--for must be a satellite such as G05 or a letter out of {Constellations.Letters}, not {InputException.Quote(given)}");
}
