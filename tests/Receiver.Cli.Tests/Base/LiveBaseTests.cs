using System.Net;
using System.Net.Sockets;
using System.Text;
using Receiver.Monitor;
using Receiver.Reporting.Encoders;
using Receiver.Running;

namespace Receiver.Cli.Tests;

public sealed class LiveBaseTests : IDisposable
{
    private readonly ScratchFolder _folder = new();

    public void Dispose() => _folder.Dispose();

    [Fact]
    public void It_runs_through_a_cut_connection_to_RTKLIBs_caster_without_allocating_and_its_recording_replays()
    {
        (string araim, string str2str, int port) = (Needs.Published("araim"), Needs.Tool("str2str"), FreePort());
        (byte[][] rover, byte[][] station) = (Recordings.Rover(1200), Recordings.Base(1200));
        string[] options = ["--operation", "rnp0.1"];
        using var program = new RunningProgram(
            araim, ["run", "-", "--base", $"ntrip://user:secret@127.0.0.1:{port}/BASE", "--record", _folder.Root, "--timing", "--stale-after", "120", .. options]);
        int sent = 0;
        void PlayUntil(string mode, RunningProgram? caster)
        {
            do
            {
                caster?.Input.Write(station[sent]);
                caster?.Input.Flush();
                Thread.Sleep(50);
                program.Input.Write(rover[sent++]);
                program.Input.Flush();
                RunningProgram.Await(() => program.Lines.Length == sent);
            }
            while (!program.Lines[^1].Contains($"\"mode\":\"{mode}\"", StringComparison.Ordinal));
        }

        for (int connection = 0; connection < 2; connection++)
        {
            using (var caster = new RunningProgram(str2str, "-out", $"ntripc://user:secret@:{port}/BASE"))
            {
                PlayUntil("differential", caster);
            }

            PlayUntil("standalone", null);
        }

        Assert.Equal(0, program.Stop());
        Assert.Contains("the epoch thread allocated 0 bytes", program.Error);
        Assert.Contains("the base's corrections have stopped", program.Error);
        Assert.All(program.Lines, line => Assert.Contains("\"status\":\"ok\"", line));
        Assert.Equal(program.Lines, ChildProcess.Run(araim, ["run", _folder.PathOf("run0001-00001.raw"), "--base", _folder.PathOf("run0001-00001.base"), .. options]).Lines);
    }

    [Fact]
    public void A_base_without_a_position_is_named_and_base_position_mends_it()
    {
        // The position comes in a frame of 25 bytes, just ahead of the observations.
        byte[] log = Recordings.Base(3).Joined();
        int at = log.AsSpan().IndexOf((ReadOnlySpan<byte>)[0xD3, 0, 19, 0x3E, 0xD0]);
        string[] run = ["run", _folder.Write("rover", Recordings.Rover(3).Joined()), "--base", _folder.Write("base", [.. log[..at], .. log[(at + 25)..]]), .. Recordings.Arguments];
        Gnss.Geodetic place = Gnss.Geodetic.FromEcef(Recordings.BaseSettings.Track.PositionAt(0));
        ChildProcess without = ChildProcess.Run(RunningProgram.Araim, run);
        ChildProcess mended = ChildProcess.Run(RunningProgram.Araim, [.. run, "--base-position", $"{place.LatitudeDegrees},{place.LongitudeDegrees},{place.HeightMeters}"]);

        Assert.Contains("the base gives no position", without.Error);
        Assert.Equal((3, 0), (without.Lines.Length, without.ExitCode));
        Assert.All(mended.Lines, line => Assert.Contains("\"mode\":\"differential\"", line));
    }

    [Fact]
    public void A_glob_over_a_recordings_parts_never_makes_the_base_a_rover()
    {
        byte[] log = Recordings.Base(6).Joined();
        string rover = _folder.Write("run0001-00001.raw", Recordings.Rover(6).Joined());
        string first = _folder.Write("run0001-00001.base", log[..(log.Length / 2)]), second = _folder.Write("run0001-00002.base", log[(log.Length / 2)..]);
        string[] Records(params string[] files) => ChildProcess.Run(RunningProgram.Araim, ["run", .. files, .. Recordings.Arguments]).Lines;

        string[] whole = Records(rover, "--base", _folder.Write("whole", log));
        Assert.Equal(6, whole.Count(line => line.Contains("\"mode\":\"differential\"", StringComparison.Ordinal)));
        Assert.Equal(whole, Records(rover, "--base", first, second));
        Assert.Equal(whole, Records(first, rover, second));
    }

    [Fact]
    public void The_demo_shows_a_base_with_no_file()
    {
        ChildProcess run = ChildProcess.Run(RunningProgram.Araim, "demo", "--base", "--format", "none", "--no-forecast");
        Assert.All(["the position is differential", "is excluded", "the standalone monitor takes over", " 0 above their protection level"], text => Assert.Contains(text, run.Error));
    }

    [Fact]
    public void NMEA_MAVLink_and_the_view_say_differential_and_show_interference()
    {
        (ReportEncoder Encoder, string[] Texts)[] outputs =
        [
            (new NmeaEncoder(TimeSpan.FromSeconds(2), FixRule.Protected, NmeaDialect.Full), [",E,2,", ",M,0.0,*", ",,,D,S*"]),
            (new View.LiveView(OperationLimits.Of(Recordings.Options), "test"), ["differential: the base is 10", " JAMMING "]),
            (new CsvEncoder(OperationLimits.Of(Recordings.Options)), [",1,differential,0.000,10", ",jamming,,"]),
            (new TableEncoder(), ["yes, differential, jamming"]),
            (new MavlinkEncoder(1), ["araim ok: jamming, available"]),
        ];
        var monitor = new IntegrityMonitor(Recordings.Options with { Base = new() }, report =>
        {
            report.Interference = InterferenceState.Jamming;
            Assert.All(outputs, output =>
            {
                string written = Encoding.Latin1.GetString(output.Encoder.Encode(report));
                Assert.All(output.Texts, text => Assert.Contains(text, written, StringComparison.Ordinal));
            });
            Assert.True(Devices.Panel.PanelState.Of(report) is { Green: true, Amber: true, Red: false });
        });
        monitor.FeedBase(Recordings.Base(1)[0]);
        monitor.Feed(Recordings.Rover(1)[0]);
        Assert.Equal(1, monitor.Decoder.Statistics.Epochs);
    }

    [Fact]
    public void A_base_a_jammer_and_a_spoofer_allocate_nothing()
    {
        Simulation.SimulationSettings spoofed = Recordings.RoverSettings with
        {
            RangeFaultMeters = (satellite, seconds) => seconds >= 10 && satellite.Name == "G06" ? 50 : 0,
        };
        byte[][] rover = Recordings.Epochs(40, spoofed), station = Recordings.Base(25);
        byte[][] elsewhere = Recordings.Epochs(50, spoofed with { Track = Simulation.Track.Fixed(Gnss.Geodetic.FromDegrees(47.01, 8, 500)), StrengthOffsetDb = -12 })[40..];
        using var run = new MonitorRun(Recordings.Options with { Base = new(), Forecast = true }, _ => { });
        IntegrityMonitor monitor = run.Monitor;
        monitor.FeedBase(station[0]);
        monitor.Feed(rover[0]);
        long before = Allocations.BytesSoFar;
        for (int epoch = 1; epoch < 50; epoch++)
        {
            monitor.FeedBase(epoch < station.Length ? station[epoch] : default(ReadOnlySpan<byte>));
            monitor.Feed(epoch < rover.Length ? rover[epoch] : elsewhere[epoch - rover.Length]);
        }

        Assert.Equal(0, Allocations.BytesSoFar - before);
        Assert.Equal((34, 10), (run.Summary.Base!.DifferentialEpochs, run.Summary.SpoofedEpochs));
    }

    private static int FreePort()
    {
        using var listener = new TcpListener(IPAddress.Loopback, 0);
        listener.Start();
        return ((IPEndPoint)listener.LocalEndpoint).Port;
    }
}
