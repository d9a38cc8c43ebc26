using System.IO.Compression;
using System.Text;
using CsCheck;
using Receiver.Files;

namespace Receiver.Protocols.Tests.Files;

public sealed class TextFileTests
{
    private static readonly Encoding[] Encodings = [Encoding.UTF8, Encoding.Unicode, Encoding.BigEndianUnicode];
    private static readonly string[] LineEnds = ["\n", "\r\n", "\r"];

    [Fact]
    public void Every_encoding_line_end_and_compression_gives_the_same_lines()
    {
        Gen<string[]> lines = Gen.String[Gen.Char["ab é€,"], 0, 900].Array[0, 60];
        Gen.Select(lines, Gen.OneOf(Encodings), Gen.OneOf(LineEnds), Gen.Bool, Gen.Bool).Check(200, values =>
        {
            var (rest, encoding, lineEnd, marked, compressed) = values;
            string[] expected = ["first", .. rest];
            byte[] bytes = [.. marked ? encoding.Preamble : [], .. encoding.GetBytes(string.Join(lineEnd, expected) + lineEnd)];
            Assert.Equal(expected, Lines(compressed ? Gzip(bytes) : bytes));
        });
    }

    [Fact]
    public void A_last_line_without_an_end_is_read_and_marked()
    {
        using TextFile file = TextFile.FromBytes("a\nb"u8.ToArray());
        Assert.Equal(("a", true), (file.ReadLine(), file.LineWasEnded));
        Assert.Equal(("b", false), (file.ReadLine(), file.LineWasEnded));
        Assert.Null(file.ReadLine());
    }

    [Fact]
    public void A_line_past_the_limit_is_refused_by_number()
    {
        byte[] bytes = Encoding.ASCII.GetBytes("a\n" + new string('x', 5 * TextFile.DefaultMaxLineLength));
        Assert.StartsWith("input, line 2: the line is longer", Assert.Throws<InputException>(() => Lines(bytes)).Message);
    }

    [Fact]
    public void A_gzip_bomb_is_refused_early()
    {
        using var file = new InputFile(new MemoryStream(Gzip(new byte[64 << 20])), "bomb");
        Assert.Contains("expands", Assert.Throws<InputException>(() => file.CopyTo(Stream.Null)).Message);
        Assert.InRange(file.BytesRead, 0, 16 << 20);
    }

    [Fact]
    public void A_gzip_file_that_was_cut_short_is_not_taken_for_a_shorter_file()
    {
        byte[] whole = Gzip(Encoding.ASCII.GetBytes(string.Join('\n', Enumerable.Range(0, 5000))));
        Assert.Contains("cut short", Assert.Throws<InputException>(() => Lines(whole[..^100])).Message);
    }

    [Theory]
    [InlineData("a = 1\nb = = 2", "line 2: this is not valid TOML")]
    [InlineData("a = 1\nA = 2", "line 2: 'a' is given twice")]
    [InlineData("\n[[a]]", "line 2: 'a' must be in single brackets")]
    public void Bad_toml_is_refused_with_its_line(string text, string message)
    {
        using TextFile file = TextFile.FromBytes(Encoding.UTF8.GetBytes(text));
        Assert.Contains(message, Assert.Throws<InputException>(() => TomlFile.Read(file)).Message);
    }

    [Fact]
    public void A_legacy_code_page_is_harmless_in_a_comment_and_refused_in_a_value()
    {
        using TextFile comment = TextFile.FromBytes(Encoding.Latin1.GetBytes("# café\na = 1")), value = TextFile.FromBytes(
            Encoding.Latin1.GetBytes("a = 'café'"));
        Assert.Equal(1, Assert.Single(TomlFile.Read(comment)).AsNumber());
        Assert.Contains("save the file as UTF-8", Assert.Throws<InputException>(() => TomlFile.Read(value)).Message);
    }

    [Theory]
    [InlineData("[")]
    [InlineData("{a=")]
    public void Deeply_nested_toml_is_refused(string opening)
    {
        using TextFile file = TextFile.FromBytes(Encoding.UTF8.GetBytes("a = " + string.Concat(Enumerable.Repeat(opening, 20_000))));
        Assert.Contains("line 1", Assert.Throws<InputException>(() => TomlFile.Read(file)).Message);
    }

    [Fact]
    public void A_failed_write_keeps_the_previous_file_and_leaves_no_other()
    {
        using var folder = new ScratchFolder();
        string path = folder.Write("kept", "old");
        Assert.Throws<InputException>(() => AtomicFile.Write(path, _ => throw new IOException("disk full")));
        Assert.Equal("old", File.ReadAllText(Assert.Single(Directory.GetFiles(folder.Root))));
    }

    private static List<string> Lines(byte[] bytes)
    {
        using TextFile file = TextFile.FromBytes(bytes);
        var lines = new List<string>();
        while (file.ReadLine() is { } line)
        {
            lines.Add(line);
        }

        return lines;
    }

    private static byte[] Gzip(byte[] bytes)
    {
        var stored = new MemoryStream();
        using (var gzip = new GZipStream(stored, CompressionLevel.Optimal))
        {
            gzip.Write(bytes);
        }

        return stored.ToArray();
    }
}
