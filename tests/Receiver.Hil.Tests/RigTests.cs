using System.Diagnostics;
using Receiver.Simulation;
using static Receiver.Hil.Tests.Rigs;

namespace Receiver.Hil.Tests;

/// <summary>The rig against the published program. CI runs all scenarios through "araim-hil test" itself.</summary>
[Collection(nameof(RealTime))]
public sealed class RigTests : IDisposable
{
    private readonly ScratchFolder _folder = new();
    private readonly List<Process> _started = [];

    public void Dispose()
    {
        foreach (Process process in _started)
        {
            process.Kill();
            process.WaitForExit();
            process.Dispose();
        }

        _folder.Dispose();
    }

    [Fact]
    public void Scenarios_pass_over_a_pseudo_terminal()
    {
        ChildProcess result =
            RunHil("test", "millisecond-step", "unplug", "--program", Needs.Published("araim"), "--junit", _folder.PathOf("junit.xml"));

        Assert.True(result.ExitCode == 0, result.Output + result.Error);
        Assert.Contains("tests=\"2\" failures=\"0\"", File.ReadAllText(_folder.PathOf("junit.xml")));
    }

    [Fact]
    public void A_scenario_passes_on_arm64_under_emulation()
    {
        Needs.Tool("qemu-aarch64");
        ChildProcess result =
            RunHil("test", "bad-ephemeris", "--qemu", "--program", Needs.Published("araim", "linux-arm64"), "--format", "json");

        Assert.Contains("\"passed\":true,\"epochs\":60", result.Output);
    }

    [Fact]
    public void A_recorded_scenario_with_a_false_truth_fails()
    {
        _folder.Write("log.ubx", SimulatedReceiver.Record(new SimulationSettings(), 5));
        string scenario =
            _folder.Write("moved.toml", "version = 1\n[recording]\nfile = \"log.ubx\"\ntruth_ecef_m = [4315000, 607000, 4642000]\n");

        ChildProcess result = RunHil("test", scenario, "--program", Needs.Published("araim"));

        Assert.Equal(1, result.ExitCode);
        Assert.Contains("5 protected records were misleading", result.Output);
    }

    [Fact]
    public void A_program_that_refuses_its_options_is_an_error_with_its_message()
    {
        ChildProcess result = RunHil("test", _folder.Write("bad.toml", "version = 1\noptions = [\"--operation\", \"none\"]\n"),
            "--program", Needs.Published("araim"));

        Assert.Equal(1, result.ExitCode);
        Assert.Matches("ERROR\n.*ended with status 2", result.Output);
    }

    [Fact]
    public void A_line_that_is_too_slow_for_the_log_fails_wherever_its_speed_is_given()
    {
        const string Sky = "[simulate]\nseconds = 5\nconstellations = \"G,E\"\n";
        string plain = _folder.Write("plain.toml", $"version = 1\n{Sky}");
        string slow = _folder.Write("slow.toml", $"version = 1\noptions = [\"--baud\", \"9600\"]\n{Sky}");
        ChildProcess Run(params string[] arguments) => RunHil(["test", .. arguments, "--program", Needs.Published("araim")]);

        Assert.Contains("the line has 9600", Run(plain, "--baud", "9600").Output);
        Assert.Contains("the line has 9600", Run(slow).Output);
        Assert.Equal(0, Run(plain, "--baud", "115200").ExitCode);
    }

    /// <summary>No board is at hand, so socat stands in for the two cables and a local process for the board.</summary>
    [Fact]
    public void A_scenario_passes_over_two_serial_ports()
    {
        string[] ends = [.. "abcd".Select(name => _folder.PathOf($"{name}"))];
        Start(Needs.Tool("socat"), $"pty,raw,echo=0,link={ends[0]}", $"pty,raw,echo=0,link={ends[1]}");
        Start(Needs.Tool("socat"), $"pty,raw,echo=0,link={ends[2]}", $"pty,raw,echo=0,link={ends[3]}");
        Assert.True(SpinWait.SpinUntil(() => ends.All(File.Exists), TimeSpan.FromSeconds(30)));
        Start(Needs.Published("araim"), "run", ends[1], "--baud", "460800", "--output", $"jsonl:{ends[2]}");

        ChildProcess result = RunHil("test", "two-satellites", "--to-board", ends[0], "--from-board", ends[3]);

        Assert.True(result.ExitCode == 0, result.Output + result.Error);
    }

    [Fact]
    public void A_replayed_log_gives_the_records_of_the_file()
    {
        string log = _folder.Write("log.ubx", SimulatedReceiver.Record(new SimulationSettings { Constellations = "GE" }, 30));
        string[] expected = ChildProcess.Run(Needs.Published("araim"), "run", log).Lines;
        Process replay = Start(HilProgram, "replay", log, "--speed", "20", "--link", _folder.PathOf("port"));
        Process monitor =
            Start(Needs.Published("araim"), "run", replay.StandardOutput.ReadLine()!, "--baud", "460800", "--stale-after", "5");

        Assert.Equal(30, expected.Length);
        Assert.Equal(expected, expected.Select(_ => monitor.StandardOutput.ReadLine()).ToArray());
        Assert.True(replay.WaitForExit(TimeSpan.FromSeconds(60)));
        Assert.Equal((0, false), (replay.ExitCode, Path.Exists(_folder.PathOf("port"))));
    }

    private Process Start(string program, params string[] arguments)
    {
        _started.Add(
            Process.Start(new ProcessStartInfo(program, arguments) { RedirectStandardOutput = true, RedirectStandardError = true })!);
        return _started[^1];
    }
}
