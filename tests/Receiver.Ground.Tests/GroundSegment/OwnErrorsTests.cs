using System.Text.Json;
using MathNet.Numerics.Distributions;
using Receiver.Gnss;
using Receiver.Ground.Overbounds;
using Receiver.Monitor;
using static Receiver.Ground.Tests.GroundProgram;

namespace Receiver.Ground.Tests;

/// <summary>A user's own table of errors, on its way to an ISD file.</summary>
public sealed class OwnErrorsTests : IDisposable
{
    private readonly ScratchFolder _folder = new();

    public void Dispose() => _folder.Dispose();

    [Theory]
    [InlineData("Satellite", "G05", "G07", "", "G05 G07")]
    [InlineData("satellite", "G05", "G07", "G05", "G05")]
    [InlineData("PRN", "5", "7", "G05", "G05")]
    [InlineData("sv", "G05", "E07", "G", "G")]
    public void Each_satellite_is_fitted_to_its_own_rows(string column, string narrow, string wide, string wanted, string ids)
    {
        string[] choice = wanted.Length == 0 ? [] : ["--for", wanted];
        JsonElement bounds = Json(["overbound", Table(column, narrow, wide), "--column", "err", .. choice]).GetProperty("bounds");
        Assert.Equal(ids.Split(' '), bounds.EnumerateArray().Select(bound => bound.GetProperty("id").GetString()));
        Assert.Equal(0.26, bounds[0].Number("std_m"), 0.02);
    }

    [Fact]
    public void A_second_fit_is_added_to_the_file_and_another_kind_of_file_is_kept()
    {
        string table = Table("satellite", "G05", "G07"), isd = _folder.Write("isd.toml", "version = 1\nsatellite.G07.p_sat = 0.001\n");
        ChildProcess Fit(string name, string output) => Run("overbound", table, "--column", "err", "--for", name, "--output", output);
        Assert.Equal((0, 0), (Fit("G05", isd).ExitCode, Fit("G07", isd).ExitCode));
        IntegritySupportData data = IsdFile.Read(isd);
        Assert.InRange(data.ValuesOf("G05").SigmaUraMeters!.Value, 0.24, 0.35);
        Assert.InRange(data.ValuesOf("G07").SigmaUraMeters!.Value, 2.7, 4);
        Assert.Equal(0.001, data.ValuesOf("G07").SatelliteFaultProbability);

        string notes = _folder.Write("notes.txt", "my notes");
        Assert.Equal((1, "my notes"), (Fit("G05", notes).ExitCode, File.ReadAllText(notes)));
    }

    [Fact]
    public void A_fault_rate_that_is_no_probability_is_refused()
    {
        ChildProcess run = Run("fault-rate", "--faults", "1000", "--hours", "10");
        Assert.Equal((2, ""), (run.ExitCode, run.Output));
        Assert.Contains("no time without a fault", run.Error);
    }

    /// <summary>A day is six independent errors of each satellite, here drawn from its bound, or from one far wider.</summary>
    [Theory]
    [InlineData(1, 0, 0)]
    [InlineData(8, 20, 53)]
    public void One_day_often_leaves_a_true_bound_and_only_a_far_wider_one_is_beyond_chance(double scale, int fewest, int most)
    {
        var view = new SupportDataView(IntegritySupportData.Standard, Operation.Lpv200, Overbound.Gaussian);
        var noise = new Normal(0, 2.4 * scale, new Random(3));
        IsdCheck[] checks = [.. Enumerable.Range(0, 53).Select(_ =>
        {
            var day = new SampleSet("G01") { IndependentCount = 6 };
            foreach (double meters in noise.Samples().Take(6)
                .SelectMany(held => Enumerable.Range(90, 21).Select(user => held * user / 100)))
            {
                day.Add(meters);
            }

            return IsdCheck.Of(day, SatelliteId.Parse("G01"), null, view);
        })];
        Assert.InRange(checks.Count(check => !check.IsInside), 4, 53);
        Assert.InRange(checks.Count(check => check.IsBeyondChance(checks.Length)), fewest, most);
    }

    [Fact]
    public void The_manuals_day_does_not_show_the_measured_bounds_to_be_wrong()
    {
        string errors = _folder.PathOf("errors.csv");
        Json(
            "sisre", "--nav", Needs.Shared("data/rinex/esbc_2020177_nav.rnx.gz"), "--sp3",
                Needs.Shared("data/products/cod_2020177_05m.sp3"),
            "--antex", Needs.Shared("data/products/igs20_gps_satellites.atx"), "--output", errors);
        string text = Run("overbound", errors, "--isd", "measured").Output;
        Assert.Matches(@"G01 leaves the ISD: .* a chance of 0\.\d", text);
        Assert.Contains("does not show the ISD to be wrong", text);
    }

    private string Table(string column, string narrow, string wide)
    {
        var noise = new Normal(0, 1, new Random(7));
        IEnumerable<string> rows =
            Enumerable.Range(0, 1500).Select(_ => $"{narrow},{0.26 * noise.Sample():F4}\n{wide},{3 * noise.Sample():F4}\n");
        return _folder.Write("errors.csv", $"{column},err\n{string.Concat(rows)}");
    }
}
