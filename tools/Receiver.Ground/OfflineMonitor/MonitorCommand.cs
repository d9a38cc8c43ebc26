using System.Collections.Concurrent;
using System.CommandLine;
using System.Text.Json.Nodes;
using Receiver.Files;
using Receiver.Gnss;
using Receiver.Running.Programs;
using static Receiver.Ground.ResultFormat;

namespace Receiver.Ground.OfflineMonitor;

/// <summary>"araim-ground monitor": how well a sparse station network could determine orbits and clocks by itself.</summary>
internal sealed class MonitorCommand : Command
{
    private const int MaxIntervals = 24;

    private readonly Option<int[]> _cases = new("--case")
    {
        Description = "Zhai's cases: 1 and 2 legacy orbits, 3 and 4 CNAV; 2 and 4 free station clocks [all].",
        HelpName = "N...",
        AllowMultipleArgumentsPerToken = true,
    };
    private readonly Option<int> _intervals = new("--intervals")
    {
        Description = $"Four-hour fit intervals, spread over a day; {MaxIntervals} is one an hour.",
        DefaultValueFactory = _ => 3,
    };
    private readonly Option<string> _stations = new("--stations")
    {
        Description = "A CSV file with lat_deg and lon_deg [20 built-in sites].",
        HelpName = "FILE",
    };
    private readonly Option<int> _seed = new("--seed")
    {
        Description = "Of the simulated orbits, clocks and noise.",
        DefaultValueFactory = _ => 1,
    };
    private readonly Option<string[]> _orbits = new("--sp3")
    {
        Description = "Also fit both orbit models to the GPS orbits in these files.",
        HelpName = "FILE...",
        AllowMultipleArgumentsPerToken = true,
    };
    private readonly ResultFormat _format = new();

    public MonitorCommand()
        : base("monitor", "Study an offline ground monitor: its covariance, a simulated estimate, and the fit of the orbit models.")
    {
        Array.ForEach<Option>([_cases, _intervals, _stations, _seed, _orbits, _format.Option], Add);
        SetAction(Execute);
    }

    private static string NameOf(OrbitKind kind) => kind == OrbitKind.Cnav ? "cnav" : "legacy";

    private static CaseResult[] Study(MonitorCase[] cases, Geodetic[] stations, int intervals, int seed)
    {
        (MonitorCase Case, int Interval)[] jobs =
            [.. cases.SelectMany(_ => Enumerable.Range(0, intervals), (monitorCase, interval) => (monitorCase, interval))];
        var done = new ConcurrentDictionary<int, List<EstimateQuality>>();
        using Progress? progress = Progress.Show("estimating", () => (double)done.Count / jobs.Length);
        Parallel.For(0, jobs.Length, new ParallelOptions { MaxDegreeOfParallelism = Environment.ProcessorCount }, job =>
            done[job] = new NetworkStudy(jobs[job].Case, stations, jobs[job].Interval * GpsTime.SecondsPerDay / intervals,
                unchecked((seed * MaxIntervals) + jobs[job].Interval))
                .Run());
        return [.. jobs.Index()
            .GroupBy(job => job.Item.Case, job => done[job.Index])
            .Select(group => new CaseResult(group.Key, [.. group.SelectMany(part => part)]))];
    }

    private static JsonObject ToJson(CaseResult result) => new()
    {
        ["case"] = result.Case.Number,
        ["orbit_model"] = NameOf(result.Case.Orbit),
        ["station_clocks"] = result.StationClocks,
        ["max_sigma_m"] = Finite(result.MaxSigmaMeters),
        ["median_sigma_m"] = Finite(result.MedianSigmaMeters),
        ["rms_error_m"] = Finite(result.RmsErrorMeters),
        ["normalised_rms"] = Finite(result.NormalisedRms),
    };

    private void Execute(ParseResult parsed)
    {
        int[] numbers = parsed.GetValue(_cases) ?? [];
        if (numbers.Any(number => number is < 1 or > 4) || parsed.GetValue(_intervals) is < 1 or > MaxIntervals)
        {
            throw new UsageException($"--case must be from 1 to 4, and --intervals from 1 to {MaxIntervals}");
        }

        ModelFidelity[] fits = parsed.GetValue(_orbits) is { Length: > 0 } paths
            ? [.. Enum.GetValues<OrbitKind>().Select(kind => ModelFidelity.Measure(kind, paths))]
            : [];
        if (fits.Any(fit => fit.Arcs == 0))
        {
            throw new InputException("the orbit files hold no four hours of any GPS satellite");
        }

        CaseResult[] results = Study(
            [.. MonitorCase.All.Where(monitorCase => numbers.Length == 0 || numbers.Contains(monitorCase.Number))],
            parsed.GetValue(_stations) is { } stations ? Stations.Read(stations) : Stations.Default,
            parsed.GetValue(_intervals),
            parsed.GetValue(_seed));
        var json = new JsonObject
        {
            ["cases"] = List(results.Select(ToJson)),
            ["fits"] = List(fits.Select(fit => new JsonObject
            {
                ["orbit_model"] = NameOf(
                fit.Kind),
                ["arcs"] = fit.Arcs,
                ["rms_m"] = Finite(fit.RmsMeters),
                ["max_m"] = Finite(fit.WorstMeters)
            })),
        };
        _format.Print(parsed, json,
        [
            $"{"",31}{"worst-user sigma",18}{"simulated error",26}",
            $"case  orbits  station clocks {"max",10}{"median",10}{"RMS",12}{"over sigma",14}",
            .. results.Select(result => $"{result.Case.Number,-6}{NameOf(result.Case.Orbit),-8}{result.StationClocks,-15}"
                + $"{result.MaxSigmaMeters,8:F3} m{result.MedianSigmaMeters,8:F3} m{result.RmsErrorMeters,10:F3} m{result.NormalisedRms,14:F2}"),
            .. fits.Select(
                fit => $"{NameOf(fit.Kind)} model on {fit.Arcs} precise arcs: range error {fit.RmsMeters:F3} m RMS, {fit.WorstMeters:F3} m at worst"),
        ]);
    }

    private sealed record CaseResult(MonitorCase Case, EstimateQuality[] Estimates)
    {
        public string StationClocks => Case.QuadraticStationClocks ? "quadratic" : "free";

        public double MaxSigmaMeters => Estimates.Max(estimate => estimate.SigmaMeters);

        public double MedianSigmaMeters => Estimates.Select(estimate => estimate.SigmaMeters).Order().ElementAt(Estimates.Length / 2);

        public double RmsErrorMeters => Math.Sqrt(Estimates.Average(estimate => estimate.ErrorMeters * estimate.ErrorMeters));

        public double NormalisedRms => Math.Sqrt(Estimates.Average(estimate => estimate.NormalisedSquare));
    }
}
