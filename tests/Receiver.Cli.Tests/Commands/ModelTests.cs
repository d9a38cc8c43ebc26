using System.Security.Cryptography;
using System.Text.Json;
using System.Text.RegularExpressions;
using CsCheck;
using Receiver.Files;
using Receiver.Integrity;
using Receiver.Monitor;
using Receiver.Monitor.Models;

namespace Receiver.Cli.Tests;

/// <summary>Model files, and what a run says of them.</summary>
public sealed class ModelTests : IDisposable
{
    private static readonly byte[] Stream = Recordings.Rover(8).Joined();

    private readonly ScratchFolder _folder = new();

    public static TheoryData<string> BuiltIn => [.. BuiltInModels.Shelf.Names];

    public void Dispose() => _folder.Dispose();

    [Theory]
    [MemberData(nameof(BuiltIn))]
    public void A_printed_model_gives_the_records_of_its_name(string name)
    {
        string text = ChildProcess.Run(RunningProgram.Araim, "model", name).Output;
        bool isOperation = BuiltInModels.Operations.Any(known => known.Name == name);
        ChildProcess named = Run(isOperation ? "--operation" : "--environment", name), loaded =
            Run("--model", _folder.Write("m.toml", text));

        Assert.Equal(8, named.Lines.Length);
        Assert.Equal(named.Output, Regex.Replace(loaded.Output, @" --model m\.toml|; m\.toml sha256:\w{64}", ""));
        string[] tables = isOperation ? [ModelKeys.Limits, ModelKeys.Budgets] : [ModelKeys.Rover];
        Assert.All(tables.SelectMany(ModelKeys.Of), key => Assert.Contains($"\n{key.Name} = ", text));
    }

    [Fact]
    public void The_built_in_budgets_are_those_that_the_engine_publishes() => Assert.Equal(
        [RiskBudgets.Lpv200, RiskBudgets.Rnp, RiskBudgets.Rnp],
        new[] { Operation.Lpv200, Operation.Rnp01, Operation.Rnp03 }.Select(operation => BuiltInModels.LimitsOf(operation).Budgets));

    [Theory]
    [InlineData("[budgets]\nphmi_hor = 1e-5", "phmi_hor")]
    [InlineData("[budgets]\nn_es_int = 1", "n_es_int")]
    [InlineData("[receiver]\nthermal_m = 0.01\nfloor_m = 0", "floor_m, thermal_m")]
    [InlineData("[isd]\nbase = 'nominal'\nconstellation.G.sigma_ura_m = 0.1\nconstellation.E.sigma_ura_m = 0.1", "isd")]
    [InlineData("[budgets]\nphmi_hor = 1e-9\np_thres = 1e-9", null)]
    [InlineData("[receiver]\nnoise_m = 0.1\nfloor_m = 1", null)]
    public void A_model_moves_the_levels_alike_in_the_program_and_the_library_and_is_named_if_hopeful(string values, string? hopes)
    {
        string path = _folder.Write("mine.toml", $"version = 1\n{values}\n");
        ChildProcess run = Run([.. Recordings.Arguments, "--model", path]);
        double own = JsonElement.Parse(run.Lines[^1]).Number("hpl_m"), usual = LastHpl(Recordings.Options);

        Assert.Equal(own, LastHpl(Recordings.Options with { Model = MonitorModel.Load(path) }), 0.002);
        Assert.True(hopes is null ? own > usual + 0.01 : own < usual - 0.01, $"{own} against {usual}");
        Assert.Equal(hopes is not null, run.Error.Contains("more hopeful", StringComparison.Ordinal));
        Assert.Equal(hopes is not null, run.Output.Contains($"built-in rnp0.1 and ground in {hopes}\"", StringComparison.Ordinal));
    }

    [Theory]
    [InlineData("constellation.E.mfd_sat_h = 1000", true)]
    [InlineData("constellation.E.mfd_const_h = 1000", true)]
    [InlineData("constellation.R.sigma_ure_m = 0.1", true)]
    [InlineData("satellite.G05.sigma_ure_m = 0.1", true)]
    [InlineData("constellation.E.mfd_sat_h = 0.5", false)]
    [InlineData("constellation.G.sigma_ura_m = 30", false)]
    public void Faults_that_begin_less_often_and_a_better_accuracy_are_hopes_too(string value, bool isHopeful)
    {
        var model = MonitorModel.Load(_folder.Write("m.toml", $"version = 1\n[isd]\nbase = 'measured'\n{value}\n"));
        Assert.Equal(isHopeful, Hopes.Warning(Recordings.Options with { Model = model }) is not null);
    }

    [Fact]
    public void A_base_has_its_own_receiver()
    {
        string station = _folder.Write("base.raw", Recordings.Base(8).Joined());
        JsonElement Last(string values) => JsonElement.Parse(
            Run([.. Recordings.Arguments, "--base", station, "--model", _folder.Write("m.toml", $"version = 1\n{values}")]).Lines[^1]);
        (JsonElement usual, JsonElement noisy) = (Last(""), Last("base_receiver.floor_m = 0.5"));
        Assert.Equal(("differential", "differential"), (usual.Text("mode"), noisy.Text("mode")));
        Assert.True(noisy.Number("hpl_m") > 1.05 * usual.Number("hpl_m"));
    }

    [Theory]
    [InlineData("version = 1\n[budgets]\nphmi = 1e-7", "line 3: 'budgets.phmi' is not a known key")]
    [InlineData("version = 1\n[budget]", "line 2: 'budget' is not a known key")]
    [InlineData("version = 1\nreceiver = 3", "line 2: 'receiver' is not a known key")]
    [InlineData("version = 1\n[receiver]\nnoise_m = -1", "line 3: 'receiver.noise_m' is -1")]
    [InlineData("version = 1\n[receiver]\nfloor_m = nan", "line 3: 'receiver.floor_m' must be a finite")]
    [InlineData("version = 1\n[limits]\nval_m = '35'", "line 3: 'limits.val_m' must be a number")]
    [InlineData("version = 1\n[budgets]\nphmi_hor = 1e-9\nn_es_int = 2", "line 3: 'budgets.phmi_hor' leaves no room")]
    [InlineData("version = 1\noperation = 'lpv200'", "line 2: 'operation' is \"lpv200\", but the settings ask for rnp0.1")]
    [InlineData("version = 1\nenvironment = 'sea'", "line 2: 'environment' must be one of")]
    [InlineData("version = 1\n[isd.satellite.G05]\np_sat = 2", "line 3: 'satellite.g05.p_sat' is 2")]
    [InlineData("version = 2", "line 1: 'version' is 2")]
    [InlineData("", "must start with 'version = 1'")]
    public void A_bad_model_is_refused_by_name_and_line(string text, string cause)
    {
        string path = _folder.Write("bad.toml", text);
        ChildProcess run =
            ChildProcess.Run(RunningProgram.Araim, "run", _folder.Write("log", Stream), "--operation", "rnp0.1", "--model", path);
        Assert.Equal((2, ""), (run.ExitCode, run.Output));
        Assert.Contains(cause, run.Error);
        Assert.Contains(cause, Assert.ThrowsAny<Exception>(() => LastHpl(Recordings.Options with { Model = MonitorModel.Load(path) }))
            .Message);
    }

    [Fact]
    public void Records_and_the_summary_name_the_version_and_each_file_with_its_hash()
    {
        string model = _folder.Write("my \"model\".toml", "version = 1\n");
        string isd = _folder.Write("own.toml", "version = 1\nbase = 'nominal'\n");
        ChildProcess run = Run("--model", model, "--isd", isd, "--output", $"csv:{_folder.PathOf("out.csv")}");
        string version = ChildProcess.Run(RunningProgram.Araim, "--version").Output.Trim();
        string makers =
            $"araim {version}; my__model_.toml sha256:{Hash(File.ReadAllBytes(model))}; own.toml sha256:{Hash(File.ReadAllBytes(isd))}";

        Assert.Equal([makers, null], run.Lines[..2].Select(line => JsonElement.Parse(line).Text("made_by")));
        Assert.Contains("--model my__model_.toml --isd own.toml", JsonElement.Parse(run.Lines[0]).Text("settings"));
        Assert.Contains($"made by {makers}", run.Error);

        // The settings hold commas, so the column is counted from the end.
        string[][] rows = [.. File.ReadLines(_folder.PathOf("out.csv")).Take(2).Select(line => line.Split(','))];
        Assert.Equal(makers, rows[1][^(rows[0].Length - Array.IndexOf(rows[0], "made_by"))]);
    }

    [Fact]
    public void The_hash_is_the_runtimes_at_any_length() =>
        Gen.Byte.Array[0, 300].Check(300, bytes => Assert.Equal(Hash(bytes), Sha256.Of(bytes)));

    [Fact]
    public void Satellites_whose_broadcast_accuracy_overrides_a_users_bound_are_named()
    {
        string isd = _folder.Write("own.toml", "version = 1\n[constellation.G]\nsigma_ura_m = 0.01\n");
        string[] lines = File.ReadAllLines(Needs.Shared("data/faults/gps.nav"));
        int first = Array.FindIndex(lines, line => line.Contains("END OF HEADER", StringComparison.Ordinal)) + 1;
        string Summary(string accuracy) => ChildProcess.Run(
            RunningProgram.Araim, "run", Needs.Shared("data/faults/good_gps.obs"), "--isd", isd, "--format", "none", "--nav", _folder.Write(
                "gps.nav",
                string.Concat(lines.Select((line, i) => (i - first) % 8 == 6 ? $"{line[..4]}{accuracy,19}{line[23..]}\n" : $"{line}\n"))))
                    .Error;

        Assert.Matches(@"wider error bounds than the ISD's for( G\d\d){4,} \(it broadcasts a wider accuracy",
            Summary("4.000000000000E+00"));
        Assert.DoesNotContain("wider error bounds", Summary("2.000000000000E+00"));
    }

    [Fact]
    public void The_library_says_why_it_has_given_no_report()
    {
        var monitor = new IntegrityMonitor(Recordings.Options, _ => { });
        monitor.Feed("     3.04           OBSERVATION DATA    M                   RINEX VERSION / TYPE\n"u8);
        monitor.Feed(new byte[100_000]);
        Assert.StartsWith("The input is RINEX", monitor.WhyNoReport);
        monitor.Feed(Stream);
        Assert.Null(monitor.WhyNoReport);
    }

    private static string Hash(byte[] bytes) => Convert.ToHexStringLower(SHA256.HashData(bytes));

    private static ChildProcess Run(params string[] options) => ChildProcess.Run(Stream, RunningProgram.Araim, ["run", "-", .. options]);

    private static double LastHpl(MonitorOptions options)
    {
        double? level = null;
        new IntegrityMonitor(options, report => level = report.HplMeters).Feed(Stream);
        return level!.Value;
    }
}
