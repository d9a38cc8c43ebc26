using System.Text.Json;
using Receiver.Gnss;
using static Receiver.Cli.Tests.RealPair;

namespace Receiver.Cli.Tests;

/// <summary>Streams of corrections that change, stutter or cannot be read, through the program.</summary>
public sealed class BaseFileTests : IDisposable
{
    private readonly ScratchFolder _folder = new();

    public void Dispose() => _folder.Dispose();

    [Theory]
    [InlineData("good", 150, "relative to -3817681.121,")]
    [InlineData("jitter_1005", 150, "150 differential epochs")]
    [InlineData("switch_8km", 150, "relative to the last base's position, -3823139.397,3556990.737,3650159.159, 8000 m")]
    [InlineData("switch_15m", 141, "9 standalone because the base is dropped: its antenna has moved")]
    [InlineData("default_position", 0, "its own ranges put it 9003")]
    public void At_Nagoya_no_epoch_misleads_and_the_summary_says_what_happened(string name, int differential, string note)
    {
        (JsonElement[] records, string summary) = Nagoya(name, "--operation", "rnp0.1");
        Vector3D truth = new RealPair("nagoya").Truth()(0);

        Assert.Equal(differential, records.Count(record => record.Text("mode") == "differential"));
        Assert.All(records, record => Assert.InRange(Ratio(record, truth), 0, 0.5));
        Assert.Contains(note, summary);
        Assert.DoesNotMatch("too far|G05.*date unknown", summary);
    }

    [Theory]
    [InlineData("mixed_rates")]
    [InlineData("staggered")]
    [InlineData("lost_frames")]
    public void At_Nagoya_corrections_in_turns_serve_as_well_as_whole_epochs(string name)
    {
        JsonElement[] whole = Nagoya("good").Records, records = Nagoya(name).Records;

        Assert.InRange(Median(records, "hpl_m") / Median(whole, "hpl_m"), 0.99, 1.03);
        Assert.All(records[5..], record => Assert.True(record.GetProperty("available").GetBoolean()));
    }

    [Fact]
    public void A_recorded_base_that_was_first_heard_after_the_rover_still_replays()
    {
        using var folder = new ScratchFolder();
        byte[] log = [.. Wire.Nmea("PARAIB,1,129602.0000"), .. Recordings.Base(3).Joined()];
        ChildProcess run = ChildProcess.Run(
            Recordings.Rover(3).Joined(), RunningProgram.Araim, ["run", "-", "--base", folder.Write("base", log), .. Recordings.Arguments]);
        Assert.Equal([false, false, true], run.Lines.Select(line => line.Contains("\"mode\":\"differential\"", StringComparison.Ordinal)));
    }

    [Fact]
    public void Under_a_given_position_a_base_that_restates_its_own_gives_the_same_records()
    {
        const string Position = "--base-position=-3817681.121,3562839.431,3650159.159";
        Assert.Equal(
            Nagoya("good", Position).Records.Select(record => $"{record}"),
            Nagoya("jitter_1005", Position).Records.Select(record => $"{record}"));
    }

    [Theory]
    [InlineData("links_rover", "links_base_twice", 120, 3.4)]
    [InlineData("links_rover", "links_base_with_moving", 119, 3.4)]
    [InlineData("sim_rover_no_eph", "sim_base_with_eph", 60, 4.6)]
    public void The_fixed_base_is_found_in_its_stream_and_lends_its_ephemerides(string rover, string station, int differential, double hpl)
    {
        JsonElement[] records = Run(Fault(rover), "--base", Fault(station), "--operation", "rnp0.1").Records;

        Assert.Equal(differential, records.Count(record => record.Text("mode") == "differential"));
        Assert.InRange(Median(records, "hpl_m"), 2.5, hpl);
    }

    [Fact]
    public void A_receivers_own_stream_is_named_as_an_echo()
    {
        (JsonElement[] records, string summary) = Run(Fault("own_echo"), "--base", Fault("own_echo"), "--operation", "rnp0.1");

        Assert.All(records, record => Assert.Equal(("ok", "standalone"), (record.Text("status"), record.Text("mode"))));
        Assert.Contains("it is an echo of the rover's own observations", summary);
    }

    [Theory]
    [InlineData(null, "no such file")]
    [InlineData("", "base.rtcm3 holds no UBX")]
    [InlineData("Some notes on the survey.\n", "base.rtcm3 holds no UBX")]
    [InlineData("$GPGLL,4916.45,N,12311.12,W,225444,A*31\r\n", "base.rtcm3 holds no UBX")]
    [InlineData("<!DOCTYPE html><html><body>404</body></html>", "base.rtcm3")]
    [InlineData("     3.04           OBSERVATION DATA    M                   RINEX VERSION / TYPE\n", "base.rtcm3")]
    public void A_base_that_cannot_be_read_is_named_and_costs_no_record(string? content, string cause)
    {
        string rover = _folder.Write("rover.ubx", [.. Recordings.Rover(5).SelectMany(epoch => epoch)]);
        string station = content is null ? rover + ".absent" : _folder.Write("base.rtcm3", content);
        ChildProcess run = ChildProcess.Run(RunningProgram.Araim, ["run", rover, "--base", station, .. Recordings.Arguments]);

        Assert.Equal((1, 5), (run.ExitCode, run.Lines.Count(line => line.Contains("\"status\":\"ok\"", StringComparison.Ordinal))));
        Assert.Matches($"araim: the base cannot be used, so every epoch is standalone: .*{cause}", run.Error);
        Assert.Equal(1, ChildProcess.Run(RunningProgram.Araim, ["inspect", rover, "--base", station]).ExitCode);
    }

    private static string Fault(string name) => Needs.Shared($"data/faults/{name}.rtcm3");

    private static (JsonElement[] Records, string Summary) Nagoya(string name, params string[] options) =>
        Run([Fault("nagoya_rover"), "--nav", Needs.Shared("data/pairs/nagoya.nav.gz"), "--base", Fault($"nagoya_base_{name}"), .. options]);

    private static (JsonElement[] Records, string Summary) Run(params string[] arguments)
    {
        ChildProcess run = ChildProcess.Run(RunningProgram.Araim, ["run", "--no-forecast", .. arguments]);
        Assert.Equal(0, run.ExitCode);
        return ([.. run.Lines.Select(line => JsonElement.Parse(line))], run.Error);
    }
}
