using System.Text.Json;
using Receiver.Hil.Rig;
using static Receiver.Hil.Tests.Rigs;

namespace Receiver.Hil.Tests;

public class CompatibilityTests
{
    [Fact]
    public void A_released_scenario_still_says_the_same()
    {
        var scenario = Scenario.Load(Needs.Released("0.1.0", "scenario.toml"));
        string[] excluded = [];
        RunMonitor(scenario.Bursts().Select(burst => burst.Bytes), report =>
            excluded = [.. report.Satellites.ToArray().Where(each => each.Use == Monitor.SatelliteUse.Excluded).Select(each => each.Id)]);

        Assert.Equal(("excluded", "excluded", 95), (scenario.Expected.Status, scenario.Expected.FinalStatus, scenario.Expected.ProtectedPercent));
        Assert.Equal(scenario.Expected.Excluded, excluded);
    }

    [Fact]
    public void A_released_scenario_with_a_base_still_passes()
    {
        ChildProcess result = RunHil("test", Needs.Released("0.2.0", "scenario.toml"), "--program", Needs.Published("araim"));

        Assert.True(result.ExitCode == 0, result.Output + result.Error);
    }

    [Fact]
    public void The_released_options_of_simulate_give_the_same_bytes()
    {
        using var folder = new ScratchFolder();
        RunHil("simulate", "--seconds", "12", "--constellations", "G,E", "--format", "msm7", "--fault", "step:sats=G06,meters=300,start=8", "-o", folder.PathOf("log"));

        Assert.Equal(File.ReadAllBytes(Needs.Released("0.1.0", "recording.rtcm3")), File.ReadAllBytes(folder.PathOf("log")));
    }

    [Fact]
    public void Released_conformance_shards_still_add_up()
    {
        ChildProcess merged = RunHil(
            "mops", "--merge", Needs.Released("0.1.0", "shard-1.json"), "--merge", Needs.Released("0.1.0", "shard-2.json"), "--format", "json");

        Assert.Equal(20, JsonElement.Parse(merged.Output).GetProperty("trials").GetInt32());
    }
}
