using System.Net;
using System.Net.Sockets;
using Receiver.Cli.Run;
using Receiver.Devices;
using Receiver.Devices.Sources;
using Receiver.Monitor;
using Receiver.Reporting.Encoders;
using Receiver.Running;
using Receiver.Running.Live;
using Receiver.Running.Programs;
using Receiver.Running.Settings;
using Receiver.Simulation;

namespace Receiver.Cli.Tests;

public sealed class AllocationTests
{
    [Fact]
    public void The_epoch_thread_allocates_nothing_with_serial_input_and_the_cache_and_every_output_on_even_if_nobody_reads()
    {
        using var folder = new ScratchFolder();
        using PseudoTerminal input = new(), unreadPort = new();
        using var unreadDatagrams = new UdpClient(new IPEndPoint(IPAddress.Loopback, 0));
        using var pins = new FakePins();
        var around = new Surroundings(TextWriter.Null, CancellationToken.None) { OpenPanel = _ => pins.Panel(new FakeLcd()) };
        var settings = new RunSettings
        {
            Monitor = new MonitorOptions { Operation = Operation.Rnp01 },
            Format = OutputFormat.None,
            RecordFolder = folder.PathOf("raw"),
            CacheFolder = folder.PathOf("cache"),
            CasesFile = folder.PathOf("cases.jsonl"),
            Panel = FakePins.Wiring,
            Outputs =
            [
                new(OutputFormat.Jsonl, folder.PathOf("out.jsonl")), new(OutputFormat.Csv, folder.PathOf("out.csv")), new(
                    OutputFormat.Table, folder.PathOf("out.txt")),
                new(OutputFormat.View, folder.PathOf("view")), new(OutputFormat.Jsonl, unreadPort.Path), new(
                    OutputFormat.Nmea, "tcp", Tcp: new NetworkAddress("127.0.0.1", 0)),
                new(OutputFormat.Mavlink, "udp", Udp: new NetworkAddress("127.0.0.1", ((IPEndPoint)unreadDatagrams.Client.LocalEndPoint!).Port)),
            ],
        };
        ChildProcess.Run(Recordings.Healthy(2).Joined(), RunningProgram.Araim, "run", "-", "--cache", settings.CacheFolder);
        var clock = new ManualClock();
        long allocated = -1;
        RunOutcome outcome = RunCommand.WithOutputs(settings, live: true, around, outlets =>
        {
            LiveLoop loop = RunCommand.CreateLoop(settings, outlets, clock);
            using MonitorRun run = loop.Core;
            using var source = new SerialSource(input.Path, 115200, () => 0, clock, outlets.Notices.Post);
            source.Port.Require();
            byte[][] pieces = WithDamage(Recordings.Eventful);
            Send(pieces[0], input, loop, source, clock);

            long before = Allocations.BytesSoFar;
            foreach (byte[] piece in pieces.AsSpan(1))
            {
                Send(piece, input, loop, source, clock);
            }

            clock.Advance(3);
            loop.Step(source);
            allocated = Allocations.BytesSoFar - before;
            return new RunOutcome(loop.Core, loop.Work, loop.Watchdog.StaleRecords, false);
        });

        Assert.Equal(0, allocated);
        string[] records = File.ReadAllLines(folder.PathOf("out.jsonl"));
        Assert.Equal(outcome.Run.Summary.Epochs + 1, records.Length);
        Assert.Equal(records.Count(record => !record.Contains("\"hpl_m\":null")), File.ReadAllLines(settings.CasesFile).Length);
        Assert.Equal(
            ["ok", "excluded", "alert", "stale"], records.Select(record => System.Text.Json.JsonElement.Parse(record).Text("status")).Distinct());
    }

    [Theory]
    [InlineData(false)]
    [InlineData(true)]
    public void Nothing_is_allocated_from_bytes_in_to_json_out_through_exclusion_alert_and_damage(bool rtcm)
    {
        byte[][] pieces = WithDamage(
            rtcm ? Recordings.Epochs(30, Recordings.EventfulSettings with { Format = StreamFormat.Msm7 }) : Recordings.Eventful);
        var encoder = new JsonEncoder(OperationLimits.Of(new MonitorOptions()));
        long written = 0;
        var options = new MonitorOptions { Operation = Operation.Rnp01 };
        using var run = new MonitorRun(options, report => written += encoder.Encode(report).Length);
        IntegrityMonitor monitor = run.Monitor;
        monitor.Feed(pieces[0]);

        long before = Allocations.BytesSoFar;
        foreach (byte[] piece in pieces.AsSpan(1))
        {
            monitor.Feed(piece);
        }

        monitor.Flush();
        Assert.Equal(0, Allocations.BytesSoFar - before);
        Assert.All([written, run.Summary.CountOf(EpochStatus.Excluded), run.Summary.CountOf(EpochStatus.Alert),
            monitor.Decoder.Statistics.SkippedBytes], count => Assert.True(count > 0));
    }

    [Fact]
    public void The_native_program_allocates_nothing_on_a_real_recording()
    {
        ChildProcess run = ChildProcess.Run(Needs.Published("araim"), "run", Needs.Shared("data/ubx/f9p_hiroshima.ubx"), "--timing");
        Assert.Contains("the epoch thread allocated 0 bytes", run.Error);
    }

    /// <summary>In a process of its own nothing has been used before, so this also finds what is set up on first use.</summary>
    [Fact]
    public void The_native_program_allocates_nothing_live_from_before_its_first_epoch()
    {
        using var folder = new ScratchFolder();
        using var port = new PseudoTerminal();
        string[] outputs = [.. "csv nmea nmea-px4 mavlink table".Split(' ').SelectMany(format => new[] { "--output", $"{format}:{folder.PathOf(format)}" })];
        using var program = new RunningProgram(
            Needs.Published("araim"), ["run", port.Path, "--baud", "115200", "--stale-after", "120", "--timing", "--record", folder.PathOf("raw"),
                "--heartbeat-pin", "1023", "--gpio-chip", "255", .. outputs]);
        RunningProgram.Await(() => port.IsRaw);
        port.FarEnd.Write([.. new byte[5000], .. Recordings.Eventful.Joined()]);
        RunningProgram.Await(() => program.Lines.Length == Recordings.Eventful.Length);
        program.Stop();
        Assert.Contains("the epoch thread allocated 0 bytes", program.Error);
    }

    /// <summary>Every seventh epoch loses a byte and gains noise.</summary>
    private static byte[][] WithDamage(byte[][] epochs) =>
        [.. epochs.Select((epoch, i) => i % 7 == 6 ? [.. epoch[..^40], .. epoch[^39..], 1, 2, 3] : epoch)];

    private static void Send(byte[] bytes, PseudoTerminal input, LiveLoop loop, SerialSource source, ManualClock clock)
    {
        for (int start = 0; start < bytes.Length; start += 1000)
        {
            ReadOnlySpan<byte> piece = bytes.AsSpan(start, Math.Min(1000, bytes.Length - start));
            long expected = loop.Monitor.Decoder.Statistics.Bytes + piece.Length;
            input.FarEnd.Write(piece);
            while (loop.Monitor.Decoder.Statistics.Bytes < expected)
            {
                loop.Step(source);
            }
        }

        clock.Advance(1);
    }
}
