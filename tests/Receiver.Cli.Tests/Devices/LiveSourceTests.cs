using System.Collections.Concurrent;
using System.Net;
using System.Net.Sockets;
using Receiver.Devices.Sources;
using Receiver.Protocols;
using static Receiver.Cli.Tests.RunningProgram;

namespace Receiver.Cli.Tests;

[System.Runtime.Versioning.SupportedOSPlatform("linux")]
public sealed class LiveSourceTests
{
    /// <summary>These tests send faster than real time, and a loaded machine must not make that look late.</summary>
    private static readonly string[] Patient = [.. Recordings.Arguments, "--stale-after", "120"];

    [Fact]
    public void A_simulated_stream_through_a_port_in_pieces_gives_the_records_of_the_file_and_so_does_its_recording()
    {
        using var folder = new ScratchFolder();
        string[] expected = ThroughPort(
            [Araim], folder.Write("stream.ubx", Recordings.Eventful.Joined()), "--record", folder.PathOf("raw"), "--record-size", "0.01");
        string[] parts = [.. Directory.GetFiles(folder.PathOf("raw")).Order(StringComparer.Ordinal)];
        Assert.InRange(parts.Length, 3, 100);
        Assert.Equal(expected, ChildProcess.Run(Araim, ["run", .. parts, .. Patient]).Lines);
    }

    [Theory]
    [InlineData("data/ubx/f9p_hiroshima.ubx")]
    [InlineData("data/rtcm/hiroshima_msm7.rtcm3")]
    public void A_real_recording_through_a_port_gives_the_records_of_the_file_for_a_user_who_is_not_root(string recording)
    {
        using var folder = new ScratchFolder();
        File.SetUnixFileMode(folder.Root, (UnixFileMode)0b111_101_101);
        ChildProcess.Run("install", Needs.Published("araim"), folder.Root);

        string[] user = Environment.IsPrivilegedProcess ? [Needs.Tool("setpriv"), "--reuid=65534", "--regid=65534", "--clear-groups"] : [];
        Assert.Contains(ThroughPort([.. user, folder.PathOf("araim")], folder.Write("copy", File.ReadAllBytes(Needs.Shared(recording)))),
            line => line.Contains("\"available\":true"));
    }

    [Fact]
    public void An_unplugged_port_is_stale_and_is_reopened_by_its_name()
    {
        using var folder = new ScratchFolder();
        byte[][] epochs = Recordings.Healthy(60);
        using var first = new PseudoTerminal();
        File.CreateSymbolicLink(folder.PathOf("gnss"), first.Path);
        using var program = new RunningProgram(Araim, ["run", folder.PathOf("gnss"), "--baud", "115200", .. Recordings.Arguments]);
        Await(() => first.IsRaw);
        first.FarEnd.Write(epochs[..5].Joined());
        Await(() => program.EpochLines.Length == 5);
        using var second = new PseudoTerminal();

        // The name goes first: the next terminal that any test makes gets the same number, and the program would open that.
        File.Delete(folder.PathOf("gnss"));
        first.Dispose();
        Await(() => program.Lines[^1].Contains("\"stale\"") && program.Error.Contains("unplugged"));

        File.CreateSymbolicLink(folder.PathOf("gnss"), second.Path);
        Await(() => second.IsRaw);
        second.FarEnd.Write(epochs[55..].Joined());
        Await(() => program.EpochLines.Length == 10);
        Assert.Contains("\"status\":\"ok\"", program.EpochLines[^1]);
        Assert.Equal(0, program.Stop("INT"));
    }

    [Fact]
    public void The_baud_rate_is_found_and_kept_and_a_full_line_is_reported()
    {
        using var port = new PseudoTerminal();
        (var clock, var decoder, var warnings) = (new ManualClock(), new StreamDecoder(_ => { }), new ConcurrentQueue<string>());
        using var source = new SerialSource(port.Path, null, () => decoder.Statistics.Frames, clock, warnings.Enqueue);
        source.Port.Require();
        byte[] buffer = new byte[4096];
        foreach (byte[] epoch in Recordings.Healthy(400))
        {
            // At a wrong speed a receiver's bytes are noise. At the right one these fill 90 % of the line.
            port.FarEnd.Write(port.Baud == 230400 ? epoch : new byte[epoch.Length]);
            for (int read = 0, count; read < epoch.Length; read += count)
            {
                count = source.Read(buffer, 1000);
                decoder.Write(buffer.AsSpan(0, count));
            }

            clock.Advance(epoch.Length * 10 / (0.9 * 230400));
        }

        Assert.Equal(230400, source.Baud);
        Assert.InRange(decoder.Statistics.Epochs, 300, 399);
        Assert.Contains("too slow", Assert.Single(warnings));
    }

    [Fact]
    public void Tcp_gives_the_records_of_the_file_across_a_lost_connection()
    {
        using var listener = new TcpListener(IPAddress.Loopback, 0);
        listener.Start();
        using var program = new RunningProgram(Araim, ["run", $"tcp://{listener.LocalEndpoint}", .. Patient]);
        foreach (byte[][] half in Recordings.Eventful.Chunk(15))
        {
            Await(listener.Pending);
            using Socket connection = listener.AcceptSocket();
            connection.Send(half.Joined());
        }

        Await(() => program.Lines.Length == Recordings.Eventful.Length);
        Assert.Equal(Recordings.Json(Recordings.Eventful).Select(record => record.GetRawText()), program.Lines);
    }

    [Fact]
    public void Tcp_in_HTTP_chunks_gives_the_records_of_the_plain_file()
    {
        string[] expected = ChildProcess.Run(Araim, ["run", Needs.Shared("data/faults/dechunked.rtcm3"), .. Patient]).Lines;
        using var listener = new TcpListener(IPAddress.Loopback, 0);
        listener.Start();
        using var program = new RunningProgram(Araim, ["run", $"tcp://{listener.LocalEndpoint}", .. Patient]);
        Await(listener.Pending);
        using Socket connection = listener.AcceptSocket();
        connection.Send(File.ReadAllBytes(Needs.Shared("data/faults/http_chunked.bin")));

        Await(() => program.Lines.Length >= expected.Length);
        Assert.Equal(30, expected.Count(line => line.Contains("\"status\":\"ok\"")));
        Assert.Equal(expected, program.Lines);
    }

    [Fact]
    public void A_pipe_that_falls_silent_is_stale_and_a_kill_loses_no_recorded_byte()
    {
        using var folder = new ScratchFolder();
        using var program = new RunningProgram(Araim, ["run", "-", "--record", folder.Root, "--stale-after", "0.3", .. Recordings.Arguments]);
        program.Input.Write(Recordings.Eventful.Joined());
        program.Input.Flush();
        Await(() => program.EpochLines.Length == Recordings.Eventful.Length && program.Lines[^1].Contains("\"stale\""));
        program.Stop("KILL");
        Assert.Equal(Recordings.Eventful.Joined(), File.ReadAllBytes(Assert.Single(Directory.GetFiles(folder.Root))));
    }

    /// <returns>The records, which are those of the file.</returns>
    private static string[] ThroughPort(string[] command, string file, params string[] more)
    {
        string[] expected = ChildProcess.Run(command[0], [.. command[1..], "run", file, .. Patient]).Lines;
        using var port = new PseudoTerminal();
        File.SetUnixFileMode(port.Path, (UnixFileMode)0b110_110_110);
        using var program = new RunningProgram(command[0], [.. command[1..], "run", port.Path, .. Patient, .. more]);
        Await(() => port.IsRaw);
        var random = new Random(1);
        for (ReadOnlySpan<byte> rest = File.ReadAllBytes(file); !rest.IsEmpty; Thread.Sleep(random.Next(20) / 19))
        {
            int length = Math.Min(rest.Length, 1 + random.Next(1 << random.Next(11)));
            port.FarEnd.Write(rest[..length]);
            rest = rest[length..];
        }

        Await(() => program.Lines.Length >= expected.Length);
        Assert.Equal(0, program.Stop());
        Assert.Equal(expected, program.Lines);
        return expected;
    }
}
