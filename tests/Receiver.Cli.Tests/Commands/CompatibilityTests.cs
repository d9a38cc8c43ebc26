using System.Text.Json;

namespace Receiver.Cli.Tests;

public class CompatibilityTests
{
    private static readonly string[] ExactFields = ["version", "week", "tow_s", "status", "hal_m", "used", "excluded", "rejected"];
    private static readonly string[] BaseFields = ["mode", "base_age_s", "interference", "utc"];

    [Theory]
    [InlineData("0.1.0")]
    [InlineData("0.2.0")]
    public void Released_settings_and_recordings_give_the_released_results_with_every_field(string version)
    {
        ChildProcess run = Run("run", "--config", Needs.Released(version, "settings.toml"));
        string[] released = File.ReadAllLines(Needs.Released(version, "results.jsonl"));

        Assert.Equal((0, released.Length), (run.ExitCode, run.Lines.Length));
        Assert.All(released.Zip(run.Lines, (then, now) => (Then: JsonElement.Parse(then), Now: JsonElement.Parse(now))), pair =>
        {
            Assert.All(pair.Then.EnumerateObject(),
                field => Assert.Equal(field.Value.ValueKind, pair.Now.GetProperty(field.Name).ValueKind));
            Assert.All(pair.Then.EnumerateObject().Where(field => ExactFields.Concat(BaseFields).Contains(field.Name)),
                field => Assert.Equal(field.Value.GetRawText(), pair.Now.GetProperty(field.Name).GetRawText()));
            Assert.All(["x_m", "y_m", "z_m"], name => Assert.Equal(pair.Then.Number(name), pair.Now.Number(name), 2.0));
        });
    }

    [Fact]
    public void The_released_CSV_columns_keep_their_places_and_their_values()
    {
        string[][] then = [.. File.ReadLines(Needs.Released("0.2.0", "results.csv")).Select(line => line.Split(','))];
        string[][] now = [.. Run("run", "--config", Needs.Released("0.2.0", "settings.toml"), "--format", "csv").Lines
            .Select(line => line.TrimEnd('\r').Split(','))];

        Assert.Equal(then[0], now[0].Take(then[0].Length));
        Assert.All(ExactFields.Concat(BaseFields).Select(name => Array.IndexOf(then[0], name)),
            column => Assert.Equal(then.Select(row => row[column]), now.Select(row => row[column])));
    }

    [Fact]
    public void A_released_case_gives_the_whole_released_certificate()
    {
        ChildProcess run = Run("evaluate", Needs.Released("0.2.0", "case.jsonl"), "--algorithm", "baseline", "--certificate", "--modes");

        AssertHolds(JsonElement.Parse(File.ReadAllText(Needs.Released("0.2.0", "certificate.jsonl"))), JsonElement.Parse(run.Output));
    }

    private static ChildProcess Run(params string[] arguments) =>
        ChildProcess.Run(Path.Combine(AppContext.BaseDirectory, "araim"), arguments);

    /// <summary>Every released member is still there, and numbers differ by no more than another processor's rounding.</summary>
    private static void AssertHolds(JsonElement then, JsonElement now)
    {
        switch (then.ValueKind)
        {
            case JsonValueKind.Object:
                Assert.All(then.EnumerateObject(), member => AssertHolds(member.Value, now.GetProperty(member.Name)));
                break;
            case JsonValueKind.Array:
                Assert.Equal(then.GetArrayLength(), now.GetArrayLength());
                Assert.All(then.EnumerateArray().Zip(now.EnumerateArray()), pair => AssertHolds(pair.First, pair.Second));
                break;
            case JsonValueKind.Number:
                Assert.Equal(then.GetDouble(), now.GetDouble(), (1e-3 * Math.Abs(then.GetDouble())) + 1e-12);
                break;
            default:
                Assert.Equal(then.GetRawText(), now.GetRawText());
                break;
        }
    }
}
