using System.Text;
using System.Text.Json;
using System.Text.RegularExpressions;
using Receiver.Cli.View;
using Receiver.Monitor;

namespace Receiver.Cli.Tests;

/// <summary>What a new user is told, and what becomes of the files that they already have.</summary>
public sealed class ExplanationTests : IDisposable
{
    private static readonly byte[] Log = Recordings.Healthy(9).Joined();

    private readonly ScratchFolder _folder = new();

    [Fact]
    public void The_summary_says_which_limit_was_missed_and_by_how_much()
    {
        ChildProcess run = Run("--val", "5");
        double[] levels = [.. run.Lines.Select(line => JsonElement.Parse(line).GetProperty("vpl_m")).Where(level => level.ValueKind == JsonValueKind.Number)
            .Select(level => level.GetDouble()).Order()];
        Match said = Regex.Match(run.Error, $"VPL was over its limit of 5 m in {levels.Length} of {levels.Length} epochs with levels, typically by ([0-9.]+) m");

        Assert.True(said.Success, run.Error);
        Assert.Equal(levels[(levels.Length - 1) / 2] - 5, double.Parse(said.Groups[1].Value, null), tolerance: 0.4);
        Assert.Contains("what would help: --operation rnp0.1", run.Error);
        Assert.Contains(said.Value, ChildProcess.Run(Log, RunningProgram.Araim, "inspect", "-", "--val", "5").Output);
    }

    [Fact]
    public void A_healthy_run_gives_its_levels_and_no_complaint()
    {
        string summary = Run("--operation", "rnp0.1").Error;

        Assert.Matches(@"typical levels: HPL [0-9.]+ m \(limit 185 m\)", summary);
        Assert.DoesNotMatch("araim:|not available|fell back", summary);
    }

    [Fact]
    public void The_live_view_gives_the_excess_and_a_remedy()
    {
        var report = new EpochReport { Status = EpochStatus.Ok, Reason = Unavailable.Vpl, HplMeters = 30, VplMeters = 48.25 };

        Assert.Contains(
            "VPL over the alert limit by 13.3 m; try --operation rnp0.1",
            Encoding.ASCII.GetString(new LiveView(OperationLimits.Of(new MonitorOptions()), "port").Encode(report)));
    }

    [Fact]
    public void Constellations_go_by_name_and_the_first_record_names_the_settings()
    {
        ChildProcess run = Run("--constellations", "galileo,GPS", "--ban", "e5");

        Assert.Equal(Run("--constellations", "G,E", "--ban", "E05").Output, run.Output);
        Assert.Contains("--constellations G,E --ban E05", Assert.Single(run.Lines.Select(line => JsonElement.Parse(line).Text("settings")).OfType<string>()));
    }

    [Theory]
    [InlineData("2440AB12BB0F4000", "Septentrio SBF", "sbf2rin")]
    [InlineData("AA44121C2B000000", "NovAtel", "RINEX")]
    [InlineData("AA44B5000C000000", "Unicore", "RINEX")]
    [InlineData("0A5261772C313233", "Android GnssLogger", "RINEX")]
    [InlineData("7E7E303035010203", "Javad", "convbin -r javad")]
    [InlineData("6641427861774E7D7B635F417F537C", "RTCM 2", "convbin -r rtcm2")]
    public void Another_makers_format_is_named(string header, string format, string remedy)
    {
        byte[] message = [.. Convert.FromHexString(header), .. new byte[200]];
        ChildProcess run = ChildProcess.Run(Enumerable.Repeat(message, 20).Joined(), RunningProgram.Araim, "run", "-");

        Assert.Equal(1, run.ExitCode);
        Assert.Matches($"{format}.*{remedy}", run.Error);
    }

    [Fact]
    public void Noise_is_no_makers_format()
    {
        byte[] noise = new byte[2_000_000];
        new Random(1).NextBytes(noise);
        var decoder = new Protocols.StreamDecoder(_ => { });
        decoder.Write(noise);

        Assert.Null(decoder.Statistics.Foreign.Likeliest);
    }

    [Theory]
    [InlineData("1.7e-1", true)]
    [InlineData("2.0e-4", false)]
    public void An_ISD_file_from_too_few_samples_warns_on_the_screen_and_in_the_log(string reach, bool warns)
    {
        ChildProcess run = Run("--isd", _folder.Write("isd.toml", $"# The samples vouch for tail probabilities down to about {reach}, counting\nversion = 1\n"));

        Assert.Equal(warns, run.Error.Contains("too few samples", StringComparison.Ordinal));
        Assert.Equal(warns ? 1 : 0, run.Lines.Count(line => line.Contains("too few samples", StringComparison.Ordinal)));
    }

    [Fact]
    public void Records_added_to_a_released_CSV_with_a_cut_line_keep_to_its_columns()
    {
        string header = Run("--format", "csv").Lines[0].Split(",mode,")[0], path = _folder.Write("log.csv", $"{header}\n2300,1");
        Run("--live", "--output", $"csv:{path}");
        string[] lines = File.ReadAllLines(path);

        Assert.Equal([header, "2300,1"], lines[..2]);
        Assert.NotEmpty(lines[2..]);
        Assert.All(lines[2..], line => Assert.Equal(header.Count(c => c == ','), Regex.Replace(line, "\"[^\"]*\"", "").Count(c => c == ',')));
    }

    [Fact]
    public void A_shell_that_appends_gets_a_new_line_and_a_full_standard_error_costs_nothing()
    {
        Needs.Tool("sh");
        string path = _folder.Write("log.jsonl", "{\"cut");
        ChildProcess run = ChildProcess.Run("sh", "-c", "\"$0\" run \"$1\" >>\"$2\" 2>/dev/full", RunningProgram.Araim, _folder.Write("log.ubx", Log), path);

        Assert.Equal(0, run.ExitCode);
        Assert.Equal(["{\"cut", .. Run().Lines], File.ReadAllLines(path));
    }

    [Fact]
    public void The_demos_help_shows_its_own_defaults() =>
        Assert.Matches(@"(?s)limits apply \[rnp0\.1\].*to return \[60\]", ChildProcess.Run(RunningProgram.Araim, "demo", "--help").Output);

    public void Dispose() => _folder.Dispose();

    private static ChildProcess Run(params string[] options) => ChildProcess.Run(Log, RunningProgram.Araim, ["run", "-", .. options]);
}
