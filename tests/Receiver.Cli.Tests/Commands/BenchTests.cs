using System.Diagnostics;
using System.Text.Json;
using Receiver.Cli.Bench;
using Receiver.Monitor;
using Receiver.Simulation;

namespace Receiver.Cli.Tests;

public class BenchTests
{
    private static readonly string Rover = Needs.Released("0.2.0", "run0001-00001.raw");

    [Fact]
    public void Bench_times_every_stage_of_a_worst_case_that_reaches_alerts_and_allocates_nothing()
    {
        ChildProcess run =
            ChildProcess.Run(Needs.Published("araim"), "bench", "--scenario", "worst-rnp", "--epochs", "16", "--format", "json");
        JsonElement scenario = JsonElement.Parse(run.Output).GetProperty("scenarios")[0];
        Assert.Equal((48, 0), (scenario.Number("most_satellites"), scenario.Number("allocated_bytes")));
        Assert.InRange(scenario.Number("alerts"), 2, 10);
        Assert.Equal(["decode", "ranges", "integrity", "forecast", "output", "total"], scenario.GetProperty("stages").EnumerateArray()
            .Select(stage => stage.Text("stage")));
    }

    [Fact]
    public void A_long_log_is_timed_epoch_by_epoch_with_the_given_settings_and_allocates_nothing()
    {
        using var folder = new ScratchFolder();
        var sky = new SimulationSettings { Constellations = "GE", IntervalSeconds = 0.1 };
        string log = folder.Write("log.ubx", SimulatedReceiver.Record(sky, 4200));
        JsonElement run = Times(ChildProcess.Run(Needs.Published("araim"), "bench", log, "--constellations", "G", "--format", "json"));
        JsonElement slowest = run.GetProperty("slowest_epoch");

        Assert.Equal((4200, 0), (run.Number("epochs"), run.Number("allocated_bytes")));
        Assert.InRange(run.Number("most_satellites"), 8, 12);
        Assert.Equal(sky.Start.SecondsOfWeek + ((slowest.Number("number") - 1) / 10), slowest.Number("tow_s"), 1e-3);
    }

    [Fact]
    public void A_log_is_timed_with_its_base()
    {
        ChildProcess run = RunBench(Rover, "--base", Needs.Released("0.2.0", "run0001-00001.base"), "--operation", "rnp0.1");

        Assert.Matches(@"^run0001-00001.raw: 12 epochs.*\n  the slowest is epoch \d+, week 2369, tow_s 1296\d\d, ", run.Output);
        Assert.Contains("12 differential epochs", run.Error);
    }

    [Fact]
    public void The_slowest_epoch_is_the_one_that_was_held_up()
    {
        var clock = new Stopwatch();
        var options = new MonitorOptions();
        var timer = new StageTimer(options, clock, 4);
        var monitor = new IntegrityMonitor(options, report =>
        {
            timer.Encode(report);
            if (timer.Epochs == 6)
            {
                clock.Start();
                Thread.Sleep(2);
                clock.Stop();
            }
        });
        timer.Watch(monitor);
        monitor.Feed(File.ReadAllBytes(Rover));
        LatencyRun run = timer.Conclude("log", 0);

        Assert.Equal((12, 7, 129_606), (run.Epochs, run.SlowestEpoch.Number, run.SlowestEpoch.TowS));
        Assert.Equal(0, run.Total.MedianMilliseconds);
        Assert.Equal(clock.Elapsed.TotalMilliseconds, run.Total.MaxMilliseconds, 1e-3);
    }

    [Theory]
    [InlineData(1, "no such file", "absent.ubx")]
    [InlineData(2, "--mask needs a LOG", "--mask", "10")]
    [InlineData(2, "does not go with a LOG", "absent.ubx", "--epochs", "10")]
    [InlineData(2, "times recordings", "tcp://127.0.0.1:1")]
    public void What_cannot_be_timed_is_refused(int status, string cause, params string[] arguments)
    {
        ChildProcess run = RunBench(arguments);

        Assert.Equal((status, ""), (run.ExitCode, run.Output));
        Assert.Contains(cause, run.Error);
    }

    [Fact]
    public void A_log_that_gives_no_position_proves_nothing() => Assert.Equal(1, RunBench(Rover, "--mask", "89").ExitCode);

    private static ChildProcess RunBench(params string[] arguments) =>
        ChildProcess.Run(Path.Combine(AppContext.BaseDirectory, "araim"), ["bench", .. arguments]);

    private static JsonElement Times(ChildProcess run) => JsonElement.Parse(run.Output).GetProperty("scenarios")[0];
}
