using System.Text.Json;
using Receiver.Monitor;

namespace Receiver.Ground.Tests.GroundSegment;

public sealed class FaultRateTests : IDisposable
{
    private const string Faults = """
        satellite,start,duration_s,kind
        G01,2011-02-01,7200,narrow
        G02,2013-12-01,7200,narrow
        G03,2014-03-01,7200,narrow
        G04,2016-06-01T06:00:00,7200,narrow
        G05,2018-01-01T00:00:00,18000,wide
        G06,2018-01-01T04:00:00,21600,wide
        E01,2018-01-01,60,narrow
        """;

    private readonly ScratchFolder _folder = new();

    public void Dispose() => _folder.Dispose();

    [Theory]
    [InlineData(2, 9, 3.2e-5)]
    [InlineData(2, 8, 3.6e-5)]
    public void Walters_GLONASS_rates_come_out(int faults, int years, double rate) =>
        Assert.Equal(
            rate, GroundProgram.Json("fault-rate", "--faults", $"{faults}", "--hours", $"{years * 8766}").Number("rate_per_h"), 0.05e-5);

    [Fact]
    public void A_clean_record_earns_no_less_than_the_commitment()
    {
        JsonElement result =
            GroundProgram.Json("fault-rate", "--faults", "0", "--hours", "96000", "--satellites", "31", "--constellation", "G");

        Assert.Equal(1.5 / (96000 * 31), result.Number("rate_with_margin_per_h"), 1e-15);
        Assert.Equal(1e-5, result.Number("p_sat"));
    }

    [Fact]
    public void A_list_gives_the_worst_window_and_counts_overlapping_wide_faults_once()
    {
        string isd = _folder.Write("isd.toml", "# Mine\nversion = 1\nbase = \"standard\"\n[satellite.G05]\nsigma_ura_m = 3\n");

        JsonElement result = GroundProgram.Json(
            "fault-rate", "--list", _folder.Write("faults.csv", Faults), "--from", "2011-01-01", "--to", "2020-01-01", "--constellation",
            "G", "--satellites", "10", "--update", isd);

        // Fixed thirds of the record would hold two narrow faults each. A sliding one holds three.
        double windowHours = 3287 * 24 / 3.0;
        Assert.Equal(4.5 / (10 * windowHours) * 2, result.Number("p_sat"), 1e-12);
        Assert.Equal((1, 10), (result.GetProperty("wide").Number("faults"), result.GetProperty("wide").Number("mttn_h")));
        IntegritySupportData data = IsdFile.Read(isd);
        Assert.Equal((1e-3, 3), (data.Constellations['G'].ConstellationFaultProbability, data.Satellites["G05"].SigmaUraMeters));
        Assert.StartsWith("# Mine", File.ReadAllText(isd));
    }

    [Theory]
    [InlineData("2011-02-01", "01/02/2011", "line 2: start must be a time")]
    [InlineData("2011-02-01", "2001-02-01", "outside the time")]
    [InlineData("60,narrow", "60", "line 8")]
    public void A_wrong_list_is_refused(string original, string wrong, string message)
    {
        string list = _folder.Write("faults.csv", Faults.Replace(original, wrong, StringComparison.Ordinal));

        ChildProcess result = GroundProgram.Run(
            "fault-rate", "--list", list, "--from", "2011-01-01", "--to", "2020-01-01", "--constellation", "G", "--satellites", "30");

        Assert.Equal(1, result.ExitCode);
        Assert.Contains(message, result.Error);
    }

    [Theory]
    [InlineData("-1", "10")]
    [InlineData("1", "0")]
    [InlineData("1", "NaN")]
    public void An_impossible_count_is_wrong_usage(string faults, string hours) =>
        Assert.Equal(2, GroundProgram.Run("fault-rate", "--faults", faults, "--hours", hours).ExitCode);
}
