using Receiver.Cli.Run;
using Receiver.Reporting.Encoders;
using Receiver.Running;
using Receiver.Running.Live;
using Receiver.Running.Programs;
using Receiver.Running.Settings;
using Receiver.Simulation;

namespace Receiver.Cli.Tests;

/// <summary>What reaches standard error before the closing summary, which a service never prints.</summary>
public sealed class LiveWarningTests
{
    private static readonly RunSettings Quiet = new() { Monitor = Recordings.Options, Format = OutputFormat.None };
    private static readonly RunSettings ToAutopilot = Quiet with { Outputs = [new(OutputFormat.Mavlink, "/dev/null")] };

    [Fact]
    public void A_healthy_run_that_has_chosen_its_fix_rule_says_nothing() =>
        Assert.Empty(Warnings(ToAutopilot with { FixWhen = FixRule.Protected }, Recordings.Healthy(30, 0.2), 0.2));

    [Fact]
    public void No_choice_of_fix_rule_and_a_slow_receiver_are_each_told_once() => Assert.Equal(
        [$"araim: {LiveWarnings.NoFixChoice}", $"araim: {LiveWarnings.TooSlow}"], Warnings(ToAutopilot, Recordings.Healthy(30, 0.25), 0.25));

    [Fact]
    public void An_exclusion_an_alert_and_a_silence_are_each_told_once() => Assert.Equal(
        ["G11", "fault detected and not excluded", "waiting for data from the receiver"],
        Warnings(Quiet, [.. Recordings.Eventful, .. Enumerable.Repeat<byte[]>([], 10)]).Select(line => line.Split(": ")[1]));

    [Fact]
    public void One_frequency_is_told_with_its_remedy() => Assert.Contains(
        "second frequency: use a dual-frequency receiver",
        Assert.Single(Warnings(Quiet, Recordings.Epochs(20, new SimulationSettings { Signals = SignalPlan.L1 }))));

    [Fact]
    public void A_limit_that_is_never_met_is_told_after_a_minute()
    {
        RunSettings tight = Quiet with { Monitor = Recordings.Options with { HorizontalAlertLimitMeters = 1 } };
        Assert.Empty(Warnings(tight, Recordings.Healthy(50)));
        Assert.StartsWith("araim: HPL over the alert limit", Assert.Single(Warnings(tight, Recordings.Healthy(70))));
    }

    private static string[] Warnings(RunSettings settings, byte[][] epochs, double intervalSeconds = 1)
    {
        var error = new StringWriter();
        var clock = new ManualClock();
        RunCommand.WithOutputs(settings, live: true, new Surroundings(error, CancellationToken.None), outlets =>
        {
            LiveLoop loop = RunCommand.CreateLoop(settings, outlets, clock);
            foreach ((int i, byte[] epoch) in epochs.Index())
            {
                loop.Monitor.Feed(epoch);
                loop.Watchdog.Tick(i * intervalSeconds);
                clock.Advance(intervalSeconds);
            }

            return new RunOutcome(loop.Core, loop.Work, 0, false);
        });
        return error.ToString().Split('\n', StringSplitOptions.RemoveEmptyEntries);
    }
}
