using System.CommandLine;
using System.Text.Json.Nodes;
using Receiver.Files;
using Receiver.Gnss;
using Receiver.Ground.Sisre;
using Receiver.Integrity;
using Receiver.Monitor;
using Receiver.Reporting.Tables;
using Receiver.Running.Programs;

namespace Receiver.Ground.FaultRates;

/// <summary>"araim-ground fault-rate": P_sat and P_const from a count of faults or a list of them.</summary>
internal sealed class FaultRateCommand : Command
{
    /// <summary>Walter advises windows of at most a third of the record.</summary>
    private const int MinWindows = 3;

    private readonly Option<int?> _faults = new("--faults") { Description = "How many faults were seen.", HelpName = "K" };
    private readonly Option<double?> _hours = new("--hours")
    {
        Description = "For how long the constellation was watched.",
        HelpName = "T",
    };
    private readonly Option<double?> _satellites = new("--satellites")
    {
        Description = "How many satellites were healthy on average; makes a count narrow.",
        HelpName = "N",
    };
    private readonly Option<string> _constellation = new("--constellation")
    {
        Description = "Whose commitments are the floor, and whose faults to take from a list.",
        HelpName = "G|E|C|R",
    };
    private readonly Option<double?> _commitment = new("--commitment")
    {
        Description = "The floor for a count, per hour [the constellation's, or none].",
        HelpName = "RATE",
    };
    private readonly Option<double?> _duration = new("--mttn")
    {
        Description = "The mean duration for a count, in hours [the constellation's, or 1].",
        HelpName = "HOURS",
    };
    private readonly Option<string> _list = new("--list")
    {
        Description = "A fault list, as 'sisre --faults' writes it.",
        HelpName = "FILE",
    };
    private readonly Option<string> _from = new("--from") { Description = "When the list's record begins.", HelpName = "DATE" };
    private readonly Option<string> _to = new("--to") { Description = "When it ends.", HelpName = "DATE" };
    private readonly Option<double?> _window = new("--window")
    {
        Description = "The sliding window for narrow faults, in days [a third of the record].",
        HelpName = "DAYS",
    };
    private readonly Option<string> _update = new("--update")
    {
        Description = "Put the probabilities into this ISD file, which is made if it is missing.",
        HelpName = "FILE",
    };
    private readonly ResultFormat _format = new();

    public FaultRateCommand()
        : base("fault-rate", "Estimate fault rates, and from them P_sat and P_const.")
    {
        Array.ForEach<Option>([_faults, _hours, _satellites, _constellation, _commitment, _duration, _list, _from, _to, _window, _update,
            _format.Option],
            Add);
        SetAction(Execute);
    }

    /// <summary>The standard ISD for vertical guidance holds what the providers commit to.</summary>
    private static (FaultRate Narrow, FaultRate Wide) Commitments(Constellation constellation)
    {
        var standard = new SupportDataView(IntegritySupportData.Standard, Operation.Lpv200, Overbound.Gaussian);
        return (standard.BoundsOf(new SatelliteId(constellation, 1), null, double.NaN).Fault,
            standard.ConstellationFaults[(int)constellation]);
    }

    private static double? Positive(ParseResult parsed, Option<double?> option) =>
        parsed.GetValue(option) is var value and (null or (> 0 and < 1e12))
            ? value
            : throw new UsageException($"{option.Name} must be a number above 0");

    private static GpsTime Date(ParseResult parsed, Option<string> option) =>
        SheetTimes.TryParse(parsed.GetValue(option) ?? "")
            ?? throw new UsageException($"--list needs {option.Name} with a date such as 2020-01-01");

    private static JsonObject ToJson(RateEstimate estimate) => new()
    {
        ["faults"] = estimate.Faults,
        ["hours"] = estimate.Hours,
        ["rate_per_h"] = estimate.Rate,
        ["rate_with_margin_per_h"] = estimate.RateWithMargin,
        ["committed_rate_per_h"] = estimate.CommittedRate,
        ["adopted_rate_per_h"] = estimate.AdoptedRate,
        ["mttn_h"] = estimate.DurationHours,
        ["probability"] = estimate.Probability,
    };

    private static string[] Lines(RateEstimate? estimate, string kind, string hours, string probability) => estimate is null ? [] :
    [
        $"{kind} faults: {estimate.Faults} in {estimate.Hours:G6} {hours}",
        $"  expected rate        {estimate.Rate:0.00e0} per hour",
        $"  with one more fault  {estimate.RateWithMargin:0.00e0}",
        $"  commitment           {(estimate.CommittedRate > 0 ? $"{estimate.CommittedRate:0.00e0}" : "none given")}",
        $"  {probability,-21}{estimate.Probability:0.00e0}, for a mean duration of {estimate.DurationHours:G3} h",
    ];

    private static void Update(string path, Constellation constellation, RateEstimate? narrow, RateEstimate? wide)
    {
        IntegritySupportData old = File.Exists(path) ? IsdFile.Read(path) : IntegritySupportData.Standard;
        IsdValues values = old.ValuesOf($"{constellation.Letter()}");
        values = narrow is null
            ? values
            : values with { SatelliteFaultProbability = narrow.Probability, SatelliteFaultHours = narrow.DurationHours };
        values = wide is null
            ? values
            : values with { ConstellationFaultProbability = wide.Probability, ConstellationFaultHours = wide.DurationHours };
        IsdFile.Write(path, old.With($"{constellation.Letter()}", values), File.Exists(path) ? IsdFile.HeadingOf(path) : "");
    }

    private void Execute(ParseResult parsed)
    {
        Constellation? constellation = parsed.GetValue(_constellation) switch
        {
            null => null,
            [char letter] when Constellations.TryParse(letter, out Constellation named) => named,
            _ => throw new UsageException($"--constellation must be one letter out of {Constellations.Letters}"),
        };
        (RateEstimate? narrow, RateEstimate? wide) = parsed.GetValue(_list) is { } list
            ? FromList(parsed, list, constellation)
            : FromCount(parsed, constellation);
        if (Array.Find([narrow, wide], estimate => estimate?.Probability >= 1) is { } impossible)
        {
            throw new UsageException(
                $"{impossible.AdoptedRate:G3} faults an hour that last {impossible.DurationHours:G3} h leave no time without a fault, "
                + "so there is no probability to give; check the count, the hours and the duration");
        }

        if (parsed.GetValue(_update) is { } path)
        {
            Update(path, constellation ?? throw new UsageException("--update needs --constellation"), narrow, wide);
        }

        JsonObject json = narrow is not null && wide is not null
            ? new JsonObject { ["narrow"] = ToJson(narrow), ["wide"] = ToJson(wide) }
            : ToJson(narrow ?? wide!);
        (json["p_sat"], json["p_const"]) = (narrow?.Probability, wide?.Probability);
        _format.Print(parsed, json, [.. Lines(narrow, "narrow", "satellite-hours", "P_sat"), .. Lines(wide, "wide", "hours", "P_const")]);
    }

    private (RateEstimate? Narrow, RateEstimate? Wide) FromCount(ParseResult parsed, Constellation? constellation)
    {
        if (parsed.GetValue(_faults) is not (>= 0 and var faults) || Positive(parsed, _hours) is not { } hours
            || (parsed.GetValue(_from) ?? parsed.GetValue(_to)) is not null || parsed.GetValue(_window) is not null)
        {
            throw new UsageException(
                "give either --faults (0 or more) and --hours, or --list with --from, --to, --constellation and --satellites");
        }

        double? satellites = Positive(parsed, _satellites);
        FaultRate committed = constellation is { } named
            ? (satellites is null ? Commitments(named).Wide : Commitments(named).Narrow)
            : new FaultRate(0, 1);
        var estimate = new RateEstimate(
            faults, hours * (satellites ?? 1), Positive(parsed, _commitment) ?? (committed.Probability / committed.MeanDurationHours),
            Positive(parsed, _duration) ?? committed.MeanDurationHours);
        return satellites is null ? (null, estimate) : (estimate, null);
    }

    private (RateEstimate? Narrow, RateEstimate? Wide) FromList(ParseResult parsed, string path, Constellation? constellation)
    {
        (GpsTime from, GpsTime to) = (Date(parsed, _from), Date(parsed, _to));
        double hours = (to - from) / 3600;
        double windowHours = (Positive(parsed, _window) * 24) ?? (hours / MinWindows);
        if (constellation is not { } named || Positive(parsed, _satellites) is not { } satellites
            || !(windowHours > 0 && windowHours <= hours)
            || (parsed.GetValue(_faults) ?? parsed.GetValue(_hours) ?? parsed.GetValue(_commitment)
                ?? parsed.GetValue(_duration)) is not null)
        {
            throw new UsageException("--list needs --constellation, --satellites, and --from before --to by at least the window; it takes no --faults, --hours, --commitment or --mttn");
        }

        List<SatelliteFault> faults = FaultLog.Read(path).FindAll(fault => fault.Satellite.Constellation == named);
        if (faults.Find(fault => fault.Start < from || fault.Start > to) is { } stray)
        {
            throw new InputException($"{path} has a fault of {stray.Satellite} at {stray.Start}, outside the time from --from to --to");
        }

        return (RateEstimate.Narrow(faults, windowHours, satellites, Commitments(named).Narrow),
            RateEstimate.Wide(faults, hours, Commitments(named).Wide));
    }
}
