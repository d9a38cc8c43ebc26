namespace Receiver.Ground.Tests;

public class CompatibilityTests
{
    [Fact]
    public void A_released_result_log_opens_whole()
    {
        using var folder = new ScratchFolder();
        var figures = GroundProgram.Json("report", Needs.Released("0.1.0", "results.jsonl"), "--output", folder.PathOf("page.html"));

        Assert.Equal(12, figures.Number("epochs"));
        Assert.Contains("G06", File.ReadAllText(folder.PathOf("page.html")));
    }
}
