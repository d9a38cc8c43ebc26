using System.Text.Json;
using static Receiver.Ground.Tests.GroundProgram;

namespace Receiver.Ground.Tests;

public sealed class PredictCommandTests
{
    [Fact]
    public void Zhais_dual_constellation_coverage_is_within_two_points_of_the_published_one() =>
        Assert.Equal(98.37, Json("predict", "--preset", "zhai-5.1-dual").Number("coverage_percent"), 2.0);

    [Theory]
    [InlineData("joerger-9", "joerger-10")]
    [InlineData("yan-6.3-gaussian", "yan-6.3-pgo")]
    [InlineData("yan-6.4-gaussian", "yan-6.4-pgo")]
    public void The_published_orderings_hold(string worse, string better)
    {
        JsonElement[] results = Array.ConvertAll([worse, better], preset => Json("predict", "--preset", preset, "--grid", "45", "--step", "7200"));
        double[] medians = Array.ConvertAll(results, result => result.GetProperty("places").EnumerateArray()
            .Select(place => place.GetProperty("vpl_m").ValueKind == JsonValueKind.Null ? double.MaxValue : place.Number("vpl_m")).Order()
            .ElementAt(16));
        Assert.True(medians[1] < medians[0], $"{medians[1]} against {medians[0]}");
        Assert.True(results[1].Number("availability_percent") >= results[0].Number("availability_percent"));
        Assert.True(results[1].Number("coverage_percent") >= results[0].Number("coverage_percent"));
    }

    [Fact]
    public void Taking_satellites_out_makes_outages_that_match_the_epochs()
    {
        string[] place = ["predict", "--at", "-35.3,149", "--operation", "rnp0.1", "--constellations", "G", "--start", "2026-01-05T06:00", "--step",
            "300"];
        (JsonElement all, JsonElement fewer) = (Json(place), Json([.. place, "--without", "G01,G06,G12,G20"]));
        Assert.True(fewer.Number("availability_percent") < all.Number("availability_percent"));
        Assert.Equal("2026-01-05T06:00:00Z", fewer.GetProperty("epochs")[0].GetProperty("utc").GetString());
        Assert.All(fewer.GetProperty("epochs").EnumerateArray(), epoch => Assert.NotEqual(
            epoch.GetProperty("available").GetBoolean(),
            fewer.GetProperty("outages").EnumerateArray()
                .Any(outage => Time(epoch, "utc") >= Time(outage, "start_utc") && Time(epoch, "utc") < Time(outage, "end_utc"))));

        static DateTime Time(JsonElement json, string name) => json.GetProperty(name).GetDateTime();
    }

    [Fact]
    public void The_result_does_not_depend_on_the_number_of_cores()
    {
        string[] arguments = ["predict", "--grid", "60", "--step", "7200", "--format", "json"];
        ChildProcess one = ChildProcess.Run(
            Needs.Tool("env"), ["DOTNET_PROCESSOR_COUNT=1", Path.Combine(AppContext.BaseDirectory, "araim-ground"), .. arguments]);
        Assert.Equal((0, Run(arguments).Output), (one.ExitCode, one.Output));
    }

    [Theory]
    [InlineData("there are zhai-5.1-dual", "--preset", "zhai")]
    [InlineData("must be latitude,longitude", "--at", "95,0")]
    [InlineData("is not one of the satellites", "--without", "G30")]
    [InlineData("needs --method joint", "--outages", "equal")]
    [InlineData("needs --overbound gaussian", "--method", "chi-squared", "--overbound", "pgo")]
    [InlineData("raise --step", "--hours", "1000", "--step", "1")]
    public void Wrong_usage_is_refused_with_its_cause(string cause, params string[] arguments)
    {
        ChildProcess run = Run(["predict", .. arguments]);
        Assert.Equal(2, run.ExitCode);
        Assert.Contains(cause, run.Error);
    }
}
