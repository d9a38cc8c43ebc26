using System.Text;
using CsCheck;
using Receiver.Devices.Sources;

namespace Receiver.Cli.Tests;

public sealed class UnchunkedSourceTests : IDisposable
{
    private readonly Relay _relay = new();
    private readonly byte[] _buffer = new byte[4096];

    [Fact]
    public void Chunks_are_undone_however_the_reads_cut_them() =>
        Gen.Select(Gen.Byte.Array[1000, 5000], Gen.Int[1, 900], Gen.Int[1, 700]).Check(100, values =>
        {
            (byte[] data, int chunkBytes, int readBytes) = values;
            byte[] sent = [.. data.Chunk(chunkBytes).SelectMany(chunk => (byte[])[.. Encoding.ASCII.GetBytes($"{chunk.Length:x}\r\n"), .. chunk, .. "\r\n"u8])];
            (Relay relay, byte[] buffer) = (new Relay(), new byte[4096]);
            using var source = new UnchunkedSource(relay);
            byte[] read = [.. sent.Chunk(readBytes).SelectMany(piece => relay.Pass(piece, source, buffer).ToArray())];

            // The first mark lies before any frame.
            Assert.Equal(data, read[(Array.IndexOf(sent, (byte)'\n') + 1)..]);
        });

    [Theory]
    [InlineData("$GNTXT*00\r\n|\u00d3\r|\r\n|1f|\r|x\r\n12\r\n")]
    [InlineData("\r|\n|a|;b|\r\n")]
    public void Until_a_second_mark_each_read_is_passed_on_whole_and_at_once(string reads)
    {
        using var source = new UnchunkedSource(_relay);
        Assert.All(reads.Split('|'), piece => Assert.Equal(piece, Pass(source, piece)));
    }

    [Fact]
    public void A_stream_is_ordinary_again_on_a_new_connection_or_long_after_its_last_mark()
    {
        using var source = new UnchunkedSource(_relay);
        Assert.Equal("2\r\nxy", Pass(source, "2\r\nxy\r\n"));
        _relay.Connections++;
        Assert.Equal("z\r\n", Pass(source, "z\r\n"));
        Assert.Equal("2\r\nxy", Pass(source, "2\r\nxy\r\n"));
        Assert.Equal(70_002, Enumerable.Range(0, 70).Sum(_ => Pass(source, new string('x', 1000)).Length));
        Assert.Equal("z\r\n", Pass(source, "z\r\n"));
    }

    [Fact]
    public void Reading_allocates_nothing()
    {
        using var source = new UnchunkedSource(_relay);
        byte[] chunk = "2\r\nxy\r\n"u8.ToArray();
        _relay.Pass(chunk, source, _buffer);
        long before = Allocations.BytesSoFar;
        int length = _relay.Pass(chunk, source, _buffer).Length;
        Assert.Equal((0, 2), (Allocations.BytesSoFar - before, length));
    }

    public void Dispose() => _relay.Dispose();

    private string Pass(UnchunkedSource source, string text) => Encoding.Latin1.GetString(_relay.Pass(Encoding.Latin1.GetBytes(text), source, _buffer));

    private sealed class Relay : ILiveSource
    {
        private byte[] _next = [];

        public int Connections { get; set; }

        public ReadOnlySpan<byte> Pass(byte[] bytes, UnchunkedSource source, byte[] buffer)
        {
            _next = bytes;
            return buffer.AsSpan(0, source.Read(buffer, 0));
        }

        public int Read(Span<byte> buffer, int timeoutMilliseconds)
        {
            _next.CopyTo(buffer);
            return _next.Length;
        }

        public void Dispose()
        {
        }
    }
}
