using System.Net;
using System.Net.Sockets;
using Receiver.Cli.Check;
using Receiver.Running.Programs;
using Receiver.Running.Settings;
using static Receiver.Cli.Tests.RunningProgram;

namespace Receiver.Cli.Tests;

public sealed class CheckTests : IDisposable
{
    private readonly ScratchFolder _folder = new();

    private string Recording => _folder.Write("healthy.ubx", Recordings.Healthy(5).Joined());

    [Fact]
    public void A_good_box_passes_and_nothing_is_sent_changed_or_left_behind()
    {
        using PseudoTerminal receiver = new(), autopilot = new();
        string log = _folder.Write("old.jsonl", "kept");
        string settings = _folder.Write("box.toml", $"""
            source = "{receiver.Path}"
            baud = 230400
            operation = "rnp0.1"
            fix-when = "available"
            output = ["mavlink:{autopilot.Path}@57600", "jsonl:old.jsonl", "csv:new.csv"]
            record = "raw/flights"
            """);
        using var program = new RunningProgram(Araim, "check", "--config", settings);
        Await(() => receiver.IsRaw);
        receiver.FarEnd.Write(Recordings.Healthy(5, 0.2).Joined());
        Assert.Equal(0, program.Finish());
        Assert.Contains("ok    rate: 5 Hz", program.Lines);
        Assert.DoesNotContain(program.Lines, line => line.StartsWith("warn", StringComparison.Ordinal));
        Assert.Equal("11 passed, 0 to consider, 0 failed", program.Lines[^1]);
        Assert.Equal((0, "kept"), (autopilot.FarEnd.Read(new byte[1], 0), File.ReadAllText(log)));
        Assert.Equal(2, Directory.GetFileSystemEntries(_folder.Root).Length);
    }

    [Fact]
    public void Every_failure_is_listed_with_what_to_change_and_the_status_is_1()
    {
        using var taken = new TcpListener(IPAddress.Loopback, 0);
        taken.Start();
        string nmea = _folder.Write("only.nmea", Recordings.Encode(Recordings.Nmea(), Recordings.Healthy(2)).Joined());
        ChildProcess run = ChildProcess.Run(
            Araim, "check", nmea, "--output", $"nmea:tcp://{taken.LocalEndpoint}", "--output", $"csv:{_folder.PathOf("no/such.csv")}",
            "--output", "mavlink:/dev/ttyAbsent", "--record", $"{nmea}/raw");
        Assert.Equal(1, run.ExitCode);
        Assert.Collection(
            run.Lines.Where(line => line.StartsWith("FAIL", StringComparison.Ordinal)),
            line => Assert.Contains("the port is in use", line),
            line => Assert.Contains("such.csv", line),
            line => Assert.Contains("cannot open /dev/ttyAbsent", line),
            line => Assert.Contains("is not a folder", line),
            line => Assert.Contains("araim configure", line));
        Assert.Contains("warn  fix-when", run.Output);
    }

    [Theory]
    [InlineData("protected", 0, "warn  levels")]
    [InlineData("available", 1, "FAIL  levels")]
    public void A_limit_that_is_never_met_fails_if_it_withholds_every_fix(string rule, int status, string line)
    {
        ChildProcess run = ChildProcess.Run(Araim, "check", Recording, "--operation", "rnp0.1", "--hal", "1", "--fix-when", rule);
        Assert.Equal(status, run.ExitCode);
        Assert.Contains($"{line}: no epoch was available (HPL over the alert limit)", run.Output);
    }

    [Fact]
    public void A_bad_settings_file_is_a_failure_that_names_the_line_and_a_bad_option_is_wrong_usage()
    {
        ChildProcess run = ChildProcess.Run(Araim, "check", "--config", _folder.Write("box.toml", "mask = 5\nfix-when = \"always\""));
        Assert.Equal(1, run.ExitCode);
        Assert.Matches("^FAIL  settings: .*box.toml.*2.*must be one of protected, available", run.Output);
        Assert.Equal(2, ChildProcess.Run(Araim, "check", "--fix-when", "always").ExitCode);
    }

    [Fact]
    public void Each_pin_is_switched_on_alone_and_one_that_is_broken_fails()
    {
        using var pins = new FakePins { BrokenPin = FakePins.Wiring.AmberPin };
        using var lcd = new FakeLcd();
        var output = new StringWriter();
        var list = new Checklist(output);
        var settings = new RunSettings { Sources = [Recording], Monitor = Recordings.Options, Panel = FakePins.Wiring };
        CheckCommand.Execute(settings, TimeSpan.Zero, new Surroundings(output, CancellationToken.None) { OpenPanel = _ => pins.Panel(lcd) }, list);
        Assert.Equal([1, 3, 4, 5], pins.Raised);
        Assert.Equal(("", 1), (pins.Lit, list.Failures));
        Assert.Contains("FAIL  amber-pin 2: ", output.ToString());
        Assert.Contains("araim check", lcd.Text);
    }

    [Fact]
    public async Task A_silent_receiver_fails_without_the_whole_wait()
    {
        using var receiver = new PseudoTerminal();
        var (output, clock) = (new StringWriter(), new ManualClock());
        var settings = new RunSettings { Sources = [receiver.Path], Baud = 115200 };
        Task<double?> check = Task.Run(() => SourceCheck.Run(
            settings, TimeSpan.FromHours(1), new Surroundings(TextWriter.Null, CancellationToken.None) { Clock = clock }, new Checklist(output)));
        Await(() => receiver.IsRaw);
        clock.Advance(16);
        Await(() => check.IsCompleted);
        Assert.Null(await check);
        Assert.Contains("FAIL  source: nothing arrives", output.ToString());
    }

    public void Dispose() => _folder.Dispose();
}
