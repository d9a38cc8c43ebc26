namespace Receiver.Ground.Tests;

public class CompatibilityTests
{
    [Theory]
    [InlineData("0.1.0", "results.jsonl")]
    [InlineData("0.2.0", "results.jsonl")]
    [InlineData("0.2.0", "results.csv")]
    public void A_released_result_log_opens_whole(string version, string name)
    {
        using var folder = new ScratchFolder();
        var figures = GroundProgram.Json("report", Needs.Released(version, name), "--output", folder.PathOf("page.html"));

        Assert.Equal(12, figures.Number("epochs"));
        Assert.Contains("G06", File.ReadAllText(folder.PathOf("page.html")));
    }
}
