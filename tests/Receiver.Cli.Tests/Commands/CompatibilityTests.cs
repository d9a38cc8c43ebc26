using System.Text.Json;

namespace Receiver.Cli.Tests;

public class CompatibilityTests
{
    [Fact]
    public void Released_settings_ISD_and_recording_give_the_released_results_with_every_field()
    {
        ChildProcess run = ChildProcess.Run(Path.Combine(AppContext.BaseDirectory, "araim"), "run", "--config", Needs.Released("0.1.0", "settings.toml"));
        string[] released = File.ReadAllLines(Needs.Released("0.1.0", "results.jsonl"));

        Assert.Equal((0, released.Length), (run.ExitCode, run.Lines.Length));
        Assert.All(released.Zip(run.Lines, (then, now) => (Then: JsonElement.Parse(then), Now: JsonElement.Parse(now))), pair =>
        {
            Assert.All(pair.Then.EnumerateObject(), field => Assert.Equal(field.Value.ValueKind, pair.Now.GetProperty(field.Name).ValueKind));
            Assert.All(["version", "week", "tow_s", "status", "hal_m", "used", "excluded", "rejected"],
                name => Assert.Equal(pair.Then.GetProperty(name).GetRawText(), pair.Now.GetProperty(name).GetRawText()));
            Assert.All(["x_m", "y_m", "z_m"], name => Assert.Equal(pair.Then.Number(name), pair.Now.Number(name), 2.0));
        });
    }
}
