using System.Text;
using CsCheck;
using Receiver.Files;
using Receiver.Hil.Fuzzing;
using Receiver.Protocols.Framing;

namespace Receiver.Protocols.Tests.Files;

public sealed class PackedFileTests
{
    private static readonly byte[] Text = Encoding.ASCII.GetBytes(string.Join('\n', Enumerable.Range(0, 120_000).Select(line => line * 7919L % 1_000_003)));

    [Theory]
    [InlineData("compress", "-c")]
    [InlineData("compress", "-c -b 12")]
    [InlineData("bzip2", "-c -1")]
    [InlineData("zip", "-q - -")]
    public void What_the_usual_tool_packs_comes_back_whole(string tool, string options)
    {
        using var folder = new ScratchFolder();
        ChildProcess.Run("sh", "-c", $"\"$0\" {options} <\"$1\" | cat >\"$2\"", Needs.Tool(tool), folder.Write("text", Text), folder.PathOf("packed"));
        byte[] packed = File.ReadAllBytes(folder.PathOf("packed"));

        Assert.InRange(packed.Length, 1, Text.Length / 1.5);
        Assert.Equal(Text, Unpack(packed));
    }

    [Fact]
    public void Streams_in_a_row_and_layers_over_one_another_are_all_read()
    {
        Assert.Equal(Text[..9000], Unpack([.. Packers.Bzip2(Text[..5000]), .. Packers.Bzip2(Text[5000..9000])]));
        Assert.Equal(Text, Unpack(Packers.Zip(("day/", []), ("day/a.Z", Packers.Compress(Text)), ("__MACOSX/day/._a.Z", [1]))));
    }

    [Theory]
    [InlineData("bzip2")]
    [InlineData("zip")]
    public void A_changed_byte_or_a_cut_is_noticed(string format)
    {
        byte[] packed = Pack(format, Text[..50_000]);
        Assert.Contains("damaged or cut short", Assert.Throws<InputException>(() => Unpack(packed[..(packed.Length / 2)])).Message);
        packed[packed.Length / 2] ^= 4;
        Assert.Contains("damaged or cut short", Assert.Throws<InputException>(() => Unpack(packed)).Message);
    }

    [Theory]
    [InlineData("bzip2")]
    [InlineData("zip")]
    [InlineData("compress")]
    public void A_bomb_is_refused_early(string format)
    {
        using var file = new InputFile(new MemoryStream(Pack(format, new byte[24 << 20])), "bomb");
        Assert.Contains("expands", Assert.Throws<InputException>(() => file.CopyTo(Stream.Null)).Message);
        Assert.InRange(file.BytesRead, 0, 16 << 20);
    }

    [Fact]
    public void An_archive_of_several_files_is_never_taken_for_its_first()
    {
        using var folder = new ScratchFolder();
        string path = folder.Write("day.zip", Packers.Zip(("b", [2]), ("a", [1])));
        Assert.Contains("holds several files", Assert.Throws<InputException>(() => Unpack(File.ReadAllBytes(path))).Message);
        Assert.Equal([1, 2], ZipMembers.Expand(path).Select(member =>
        {
            using InputFile file = InputFile.Open(member);
            return file.ReadByte();
        }));
    }

    [Fact]
    public void Chunks_of_any_size_are_undone_wherever_the_capture_begins() =>
        Gen.Select(Gen.Byte.Array[2000, 40_000], Gen.Int[1, 900], Gen.Bool).Check(60, values =>
        {
            var (data, chunkBytes, beginsInChunk) = values;
            byte[] sent = Packers.Chunked(data, chunkBytes);
            byte[] capture = beginsInChunk ? sent[(Array.IndexOf(sent, (byte)'\n') + 1)..] : [.. "HTTP/1.1 200 OK\r\nA: b\r\n\r\n"u8, .. sent];
            var read = new MemoryStream();
            UnchunkedStream.Over(new MemoryStream(capture), capture).CopyTo(read);
            Assert.Equal(data, read.ToArray());
        });

    private static byte[] Pack(string format, byte[] bytes) => format switch
    {
        "bzip2" => Packers.Bzip2(bytes),
        "zip" => Packers.Zip(("a", bytes)),
        _ => Packers.Compress(bytes),
    };

    private static byte[] Unpack(byte[] packed)
    {
        using var file = new InputFile(new MemoryStream(packed), "input");
        var bytes = new MemoryStream();
        file.CopyTo(bytes);
        return bytes.ToArray();
    }
}
