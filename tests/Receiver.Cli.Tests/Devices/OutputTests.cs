using System.Collections.Concurrent;
using System.Net;
using System.Net.Sockets;
using Receiver.Devices;
using Receiver.Devices.Outputs;
using static Receiver.Cli.Tests.RunningProgram;

namespace Receiver.Cli.Tests;

public sealed class OutputTests
{
    private readonly ManualClock _clock = new();
    private readonly ConcurrentQueue<string> _warnings = [];

    [Fact]
    public void A_consumer_that_stalls_holds_up_nothing_and_then_gets_only_current_records()
    {
        using var sink = new GatedSink();
        using var output = new LiveOutput(sink, _clock, _warnings.Enqueue);
        output.Send([0]);
        Await(() => sink.Waiting);
        byte[] old = new byte[4000];
        for (int i = 0; i < 10_000; i++)
        {
            output.Send(old);
        }

        _clock.Advance(10);
        output.Send([1]);
        sink.Gate.Set();
        Await(() => sink.Written.Count >= 2);
        Assert.Equal([[0], [1]], sink.Written);
        Assert.Equal(10_000, output.DroppedRecords);
    }

    [Fact]
    public void A_full_disk_is_reported_once_live_and_ends_a_replay()
    {
        Assert.SkipUnless(File.Exists("/dev/full"), "needs /dev/full");
        using (var live = new LiveOutput(new PipeSink("/dev/full", []), _clock, _warnings.Enqueue))
        {
            live.Send([1]);
            live.Send([2]);
            Await(() => live.DroppedRecords == 2);
            Assert.Contains("monitoring goes on", Assert.Single(_warnings));
        }

        using var replay = new ReplayOutput(new PipeSink("/dev/full", []));
        replay.Send([1]);
        Assert.StartsWith("cannot write /dev/full", Assert.Throws<IOException>(replay.Flush).Message);
    }

    [Fact]
    public void A_file_is_added_to_and_gets_its_header_once()
    {
        using var folder = new ScratchFolder();
        foreach (string record in new[] { "1", "2" })
        {
            using var sink = new FileSink(folder.PathOf("out"), "h"u8.ToArray());
            sink.Write([(byte)record[0]]);
        }

        Assert.Equal("h12", File.ReadAllText(folder.PathOf("out")));
    }

    [Fact]
    public void Recordings_are_capped_and_a_second_run_overwrites_nothing()
    {
        using var folder = new ScratchFolder();
        byte[] bytes = [.. Enumerable.Range(0, 250).Select(i => (byte)i)];
        Record(folder, bytes, maxFiles: null);
        Record(folder, bytes, maxFiles: null);
        string[] files = [.. Directory.GetFiles(folder.Root).Order(StringComparer.Ordinal)];
        Assert.Equal([100, 100, 50, 100, 100, 50], files.Select(file => new FileInfo(file).Length));
        Assert.Equal([.. bytes, .. bytes], files.Select(File.ReadAllBytes).Joined());
    }

    [Fact]
    public void A_limit_on_files_deletes_the_oldest_recordings_and_nothing_else()
    {
        using var folder = new ScratchFolder();
        folder.Write("run-notes.raw", "mine");
        Record(folder, new byte[450], maxFiles: 2);
        Assert.Equal(["run-notes.raw", "run0001-00004.raw", "run0001-00005.raw"], Directory.GetFiles(folder.Root).Select(Path.GetFileName)
            .Order(StringComparer.Ordinal));
    }

    [Fact]
    public void Udp_carries_one_record_a_datagram()
    {
        using var listener = new UdpClient(new IPEndPoint(IPAddress.Loopback, 0));
        listener.Client.ReceiveTimeout = 60_000;
        using var output = new ReplayOutput(new UdpSink(NetworkAddress.Parse($"udp://:{((IPEndPoint)listener.Client.LocalEndPoint!).Port}", "udp")!));
        output.Send([1, 2]);
        output.Send([3]);
        IPEndPoint? from = null;
        Assert.Equal([1, 2], listener.Receive(ref from));
        Assert.Equal([3], listener.Receive(ref from));
    }

    [Fact]
    public void A_tcp_client_that_stops_reading_is_dropped_and_the_other_misses_nothing()
    {
        using var sink = new TcpServerSink(new NetworkAddress("127.0.0.1", 0), [9], _clock);
        using var stalled = new TcpClient("127.0.0.1", sink.Port) { ReceiveTimeout = 60_000 };
        using var reading = new TcpClient("127.0.0.1", sink.Port) { ReceiveTimeout = 60_000 };
        sink.Write([]);
        Assert.Equal(9, reading.GetStream().ReadByte());
        byte[] record = new byte[2000], received = new byte[2000];
        for (int i = 0; i < 10_000; i++)
        {
            record[^1] = (byte)i;
            sink.Write(record);
            reading.GetStream().ReadExactly(received);
            Assert.Equal((byte)i, received[^1]);
        }

        Assert.Throws<IOException>(() => stalled.GetStream().ReadExactly(new byte[10_000 * record.Length]));
    }

    [Fact]
    public void A_tcp_client_that_reads_too_slowly_is_dropped_long_before_its_buffer_is_full()
    {
        Assert.SkipUnless(OperatingSystem.IsLinux(), "needs Linux");
        using var sink = new TcpServerSink(new NetworkAddress("127.0.0.1", 0), [], _clock) { MaxLag = TimeSpan.FromSeconds(3) };
        using var slow = new TcpClient("127.0.0.1", sink.Port) { ReceiveTimeout = 60_000 };
        using var prompt = new TcpClient("127.0.0.1", sink.Port) { ReceiveTimeout = 60_000 };
        byte[] record = new byte[100];
        for (int second = 0; second < 30; second++)
        {
            sink.Write(record);
            prompt.GetStream().ReadExactly(record);

            // The acknowledgement may be delayed, and this clock would make seconds of that.
            Thread.Sleep(50);
            _clock.Advance(1);
        }

        // Five records hold the most that it may have been sent: the first, and those of the next three or four seconds.
        Assert.ThrowsAny<IOException>(() => slow.GetStream().ReadExactly(new byte[6 * record.Length]));
    }

    [Fact]
    public void Systemd_hears_ready_alive_and_stopping()
    {
        Assert.SkipUnless(OperatingSystem.IsLinux(), "needs Linux");
        using var folder = new ScratchFolder();
        using var systemd = new Socket(AddressFamily.Unix, SocketType.Dgram, ProtocolType.Unspecified) { ReceiveTimeout = 60_000 };
        systemd.Bind(new UnixDomainSocketEndPoint(folder.PathOf("notify")));
        using var program = new RunningProgram("env", $"NOTIFY_SOCKET={folder.PathOf("notify")}", Araim, "run", "-", "--live");
        byte[] buffer = new byte[64];
        string Next() => System.Text.Encoding.ASCII.GetString(buffer, 0, systemd.Receive(buffer));

        Assert.Equal(["READY=1", "WATCHDOG=1"], [Next(), Next()]);
        Assert.Equal(0, program.Stop());
        Assert.Equal("STOPPING=1", Enumerable.Range(0, 100).Select(_ => Next()).First(message => message != "WATCHDOG=1"));
    }

    private void Record(ScratchFolder folder, byte[] bytes, int? maxFiles)
    {
        using var sink = new RecordingSink(new RecordingFolder(folder.Root, maxFiles), RecordingSink.Rover, 100, _clock, Assert.Fail);
        Array.ForEach([.. bytes.Chunk(70)], piece => sink.Write(piece));
    }

    private sealed class GatedSink() : Sink("gated")
    {
        public ManualResetEventSlim Gate { get; } = new();

        public ConcurrentQueue<byte[]> Written { get; } = [];

        public bool Waiting { get; private set; }

        public override void Write(ReadOnlySpan<byte> bytes)
        {
            Waiting = true;
            Gate.Wait();
            Written.Enqueue(bytes.ToArray());
        }

        public override void Dispose() => Gate.Set();
    }
}
