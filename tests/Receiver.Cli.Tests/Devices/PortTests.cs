using System.Net;
using System.Net.Sockets;
using Receiver.Devices.Serial;
using Receiver.Devices.Sources;
using static Receiver.Cli.Tests.RunningProgram;

namespace Receiver.Cli.Tests;

public sealed class PortTests : IDisposable
{
    private readonly ScratchFolder _folder = new();

    public void Dispose() => _folder.Dispose();

    [Fact]
    public void A_second_run_on_a_port_says_that_it_is_in_use_takes_no_byte_and_has_it_once_the_first_ends()
    {
        using var port = new PseudoTerminal();
        string[] arguments = ["run", port.Path, "--baud", "115200", "--stale-after", "120", .. Recordings.Arguments];
        using var first = new RunningProgram(Araim, arguments);
        Await(() => port.IsRaw);
        using var second = new RunningProgram(Araim, arguments);
        Await(() => second.Error.Contains($"{port.Path} is in use"));
        Assert.Contains("is in use", ChildProcess.Run(Araim, "configure", port.Path).Error);
        port.FarEnd.Write(Recordings.Healthy(5).Joined());
        Await(() => first.Lines.Length == 5);
        first.Stop();
        Await(() => second.Error.Contains("is open"));
        port.FarEnd.Write(Recordings.Healthy(2).Joined());
        Await(() => second.Lines.Length == 2);
    }

    [Fact]
    public void Losing_and_reopening_a_port_allocates_nothing_on_the_thread_that_reads_it()
    {
        using var cable = new Cable(_folder.PathOf("gnss"));
        int warnings = 0;
        using var source = new SerialSource(cable.Path, null, () => 0, TimeProvider.System, _ => warnings++);
        byte[] buffer = new byte[16];
        long allocated = 0;
        bool HasBeenTold(int count)
        {
            long before = Allocations.BytesSoFar;
            source.Read(buffer, 1);
            allocated += Allocations.BytesSoFar - before;
            return warnings >= count;
        }

        // The runtime itself allocates when each call is first made.
        foreach (int round in new[] { 0, 3 })
        {
            allocated = 0;
            cable.Dispose();
            Await(() => HasBeenTold(round + 2));
            cable.Plug();
            Await(() => HasBeenTold(round + 3));
        }

        Assert.Equal((0, 3), (allocated, source.Connections));
    }

    [Fact]
    public void What_several_threads_send_arrives_in_whole_pieces_and_a_line_that_takes_nothing_ends_a_write()
    {
        using var cable = new Cable(_folder.PathOf("port"));
        using var port = new DuplexPort(cable.Path, 250_000);
        Assert.Equal(250_000, cable.End.Baud);
        Parallel.For(0, 100, number => Assert.True(port.Send(Wire.Ubx(number, new byte[992]))));
        Await(() => cable.Heard.Length == 100_000);
        Assert.Equal(Enumerable.Range(0, 100), Wire.Frames(cable.Heard).Select(frame => frame.Type()).Order());
        Assert.Contains("takes no more", Assert.Throws<IOException>(() => port.SendAndWait(new byte[1 << 20], TimeSpan.FromSeconds(0.1)))
            .Message);
    }

    [Fact]
    public void A_live_run_outlives_a_busy_TCP_port_and_takes_it_when_it_is_free()
    {
        using var taken = new TcpListener(IPAddress.Loopback, 0);
        taken.Start();
        var address = (IPEndPoint)taken.LocalEndpoint;
        using var program = new RunningProgram(Araim, "run", "-", "--live", "--stale-after", "0.2", "--output", $"jsonl:tcp://{address}");
        Await(() => program.Error.Contains($"tcp://{address}: the port is in use") && program.Lines.Length > 0);
        taken.Stop();
        Await(() => program.Error.Contains("works again"));
        using var client = new TcpClient("127.0.0.1", address.Port) { ReceiveTimeout = 60_000 };
        Assert.Equal('{', client.GetStream().ReadByte());
    }
}
