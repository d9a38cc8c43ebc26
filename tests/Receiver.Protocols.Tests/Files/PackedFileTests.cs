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
    [InlineData("gzip", "-c")]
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

    [Fact]
    public void Gzip_members_of_any_size_are_all_read_whatever_padding_lies_between_them() =>
        Gen.Select(Gen.OneOf(Gen.Int[0, 3], Gen.Int[0, 60_000]), Gen.OneOf(Gen.Int[0, 1], Gen.Int[0, 40_000]), Gen.Bool)
            .Array[1, 5].Check(100, members =>
            {
                IEnumerable<byte> packed = members.SelectMany(member =>
                    Gzip(Text[..member.Item1]).Concat(Enumerable.Repeat(member.Item3 ? byte.MinValue : byte.MaxValue, member.Item2)));
                Assert.Equal(members.SelectMany(member => Text[..member.Item1]).ToArray(), Unpack([.. packed]));
            });

    [Fact]
    public void What_follows_a_gzip_member_and_is_none_is_named_after_the_member_has_been_read()
    {
        byte[] member = Gzip(Text[..5000]);
        using var file = new InputFile(new MemoryStream([.. member, 0xB5, 0x62, .. Text]), "log");
        var read = new MemoryStream();
        Assert.Contains($"follows the first {member.Length} bytes", Assert.Throws<InputException>(() => file.CopyTo(read)).Message);
        Assert.Equal(Text[..5000], read.ToArray());
    }

    [Fact]
    public void A_gzip_header_may_have_every_optional_field()
    {
        byte[] member = Gzip(Text[..500]);
        byte[] header = [.. member[..3], 0b11110, .. member[4..10], 2, 0, 0, 7, .. "name\0note\0"u8, 1, 2];
        Assert.Equal(Text[..500], Unpack([.. header, .. member[10..]]));
    }

    [Fact]
    public void A_gzip_file_that_is_cut_anywhere_or_has_a_wrong_trailer_is_damaged()
    {
        byte[] member = Gzip(Text[..200]);
        IEnumerable<byte[]> cut = Enumerable.Range(1, member.Length - 1).Select(length => (byte[])[.. member, .. member[..length]]);
        IEnumerable<byte[]> changed = Enumerable.Range(1, 8)
            .Select(back => (byte[])[.. member[..^back], (byte)~member[^back], .. member[^(back - 1)..]]);
        Assert.All(cut.Concat(changed), packed => Assert.Contains("damaged", Assert.Throws<InputException>(() => Unpack(packed)).Message));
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

    [Fact]
    public void Declared_chunks_keep_data_that_has_the_shape_of_a_mark_and_end_at_the_last()
    {
        var read = new MemoryStream();
        new UnchunkedStream(new MemoryStream("7 \r\na\r\n1\r\nb\r\n1;x\r\nc\r\n0\r\n\r\nrest"u8.ToArray()), Chunking.Declared).CopyTo(read);
        Assert.Equal("a\r\n1\r\nbc"u8, read.ToArray());
    }

    /// <summary>GZipStream writes nothing at all for no data.</summary>
    private static byte[] Gzip(byte[] bytes)
    {
        var packed = new MemoryStream();
        using (var gzip = new ICSharpCode.SharpZipLib.GZip.GZipOutputStream(packed))
        {
            gzip.Write(bytes);
        }

        return packed.ToArray();
    }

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
