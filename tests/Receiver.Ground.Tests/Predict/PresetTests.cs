using System.Text.Json;
using Receiver.Ground.Predict;
using Receiver.Monitor.Models;
using static Receiver.Ground.Tests.GroundProgram;

namespace Receiver.Ground.Tests;

/// <summary>Presets as data that a user can print, change and rebuild.</summary>
public sealed class PresetTests : IDisposable
{
    private const string Zhai = "zhai-5.1-dual";

    private static readonly string[] Coarse = ["--grid", "60", "--step", "21600"];
    private static readonly string[] OnePlace = ["--at", "42,-88"];

    private readonly ScratchFolder _folder = new();

    public void Dispose() => _folder.Dispose();

    [Fact]
    public void Every_printed_preset_reads_back_as_itself() => Assert.All(Presets.Shelf.Names, name =>
    {
        Monitor.MonitorModel preset = Presets.Named(name), loaded = ModelFile.Read(_folder.Write("p.toml", ModelFile.Format(preset)));
        Assert.Equal(preset.Entries.Select(Text).Order(), loaded.Entries.Select(Text).Order());
        Assert.Empty(new StudyModel(Monitor.MonitorModel.Empty, loaded, false, false).UseOfPreset([])!.Changes);
        Assert.Empty(StudyOptions.OfPreset(name).Preset!.Changes);

        static string Text(Files.TomlEntry entry) => $"{entry.Name} {entry.ValueText}";
    });

    [Fact]
    public void Zhais_table_is_rebuilt_from_files_and_flags_alone()
    {
        string model = _folder.Write("zhai.toml", """
            version = 1
            limits = { hal_m = "none", emt_m = "none", sigma_v_acc_m = "none" }
            budgets = { p_thres = 8e-8, n_es_int = 1, n_es_cont = 1, exposure_h = 0, cap_by_exposure = false }
            study.receiver.galileo_sigmas_m = [
                0.4529, 0.3553, 0.3063, 0.2638, 0.2593, 0.2555, 0.2504, 0.2438, 0.2396,
                0.2359, 0.2339, 0.2302, 0.2295, 0.2278, 0.2297, 0.2310, 0.2274, 0.2277]
            receiver.thermal_m = 0
            """);
        JsonElement preset = Json(["predict", "--preset", Zhai, .. Coarse]), own = Json(
        [
            "predict", "--model", model, "--isd", "nominal", "--environment", "airborne", "--method", "detection", "--algorithm",
                "baseline",
            "--optimal-estimator", "--optimal-always", "--start", "orbits", "--max-latitude", "70", .. Coarse,
        ]);
        Assert.Equal(preset.GetProperty("places").GetRawText(), own.GetProperty("places").GetRawText());
        Assert.Matches(@"^araim [\d.]+; zhai\.toml sha256:\w{64}$", own.GetProperty("made_by").GetString());
        Assert.Contains("--model zhai.toml --isd nominal", own.GetProperty("settings").GetString());
        Assert.Contains("more hopeful", own.GetProperty("warnings")[0].GetString());
    }

    [Theory]
    [InlineData("--isd", "standard")]
    [InlineData("--val", "20")]
    [InlineData("--mask", "15")]
    [InlineData("--operation", "lpv200")]
    [InlineData("--environment", "ground")]
    [InlineData("--constellations", "G,E,C")]
    public void Any_option_changes_a_preset_and_is_named(string option, string value)
    {
        JsonElement changed = Json(["predict", "--preset", Zhai, option, value, .. OnePlace]);
        Assert.Equal([$"{option} {value}"], Changes(changed));
        Assert.NotEqual(Json(["predict", "--preset", Zhai, .. OnePlace]).GetProperty("epochs").GetRawText(),
            changed.GetProperty("epochs").GetRawText());
    }

    [Fact]
    public void Only_the_published_setting_claims_the_published_figure()
    {
        string printed = Run("model", "yan-6.3-gaussian").Output;
        string[] same = ["predict", "--model", _folder.Write("same.toml", printed), "--mask", "5", "--val", "35"];
        Assert.Matches(@"^Yan 2025, Table 6.3: (.|\n)*\(published: 15.16 %\)", Run(same).Output);

        string edited = _folder.Write("edited.toml", printed.Replace("p_thres = 9e-8", "p_thres = 5e-8", StringComparison.Ordinal));
        string text = Run(["predict", "--model", edited, "--overbound", "pgo", .. Coarse]).Output;
        Assert.StartsWith(
            "Not the published setting, but yan-6.3-gaussian with --step 21600, --overbound pgo, --grid 60, budgets.p_thres = 5e-8: ",
            text);
        Assert.DoesNotMatch("Table|published: ", text);
    }

    [Fact]
    public void A_model_over_a_preset_changes_only_its_own_keys() => Assert.Equal(
        ["budgets.phmi_vert = 1e-6"],
        Changes(Json(["predict", "--preset", Zhai, "--model", _folder.Write("m.toml", "version = 1\nbudgets.phmi_vert = 1e-6"),
            .. OnePlace])));

    [Theory]
    [InlineData("masque = 5", "'study.masque' is not a known key")]
    [InlineData("mask = 95", "'study.mask' is refused")]
    [InlineData("method = 'best'", "'study.method' is refused")]
    [InlineData("start = 'soon'", "'study.start' is refused")]
    [InlineData("without = 'Q1'", "'study.without' is refused")]
    [InlineData("receiver.galileo_sigmas_m = [1]", "must have 18 numbers")]
    [InlineData("published.preset = 'mine'", "names no preset")]
    public void A_bad_study_is_refused_by_name_and_line(string line, string cause)
    {
        ChildProcess run = Run("predict", "--model", _folder.Write("m.toml", $"version = 1\n[study]\n{line}\n"));
        Assert.Equal(2, run.ExitCode);
        Assert.Matches($"line 3: .*{cause}", run.Error);
    }

    [Fact]
    public void A_report_names_a_hopeful_model_and_its_hash()
    {
        string model = _folder.Write("bold.toml", "version = 1\nbudgets.phmi_vert = 1e-5\n"), page = _folder.PathOf("page.html");
        Assert.Equal(0, Run("report", Needs.Released("0.1.0", "recording.rtcm3"), "--model", model, "--output", page).ExitCode);
        Assert.Contains("bold.toml is more hopeful than the built-in lpv200 and ground in phmi_vert", File.ReadAllText(page));
        Assert.Matches(@"Made by</b> araim [\d.]+; bold\.toml sha256:\w{64}", File.ReadAllText(page));
    }

    private static IEnumerable<string?> Changes(JsonElement result) =>
        result.GetProperty("changes").EnumerateArray().Select(one => one.GetString());
}
