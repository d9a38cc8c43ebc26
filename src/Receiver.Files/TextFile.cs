using System.Text;

namespace Receiver.Files;

/// <summary>
/// Reads a user's text file line by line, whatever it was saved as: plain or compressed; UTF-8, UTF-16 or UTF-32, with or without
/// a byte-order mark; LF, CR LF or CR. Reading a line allocates nothing. Bytes that are not valid text become U+FFFD.
/// </summary>
internal sealed class TextFile : IDisposable
{
    public const int DefaultMaxLineLength = 64 << 10;

    public const char NoBreakSpace = '\u00A0';

    /// <summary>So many warnings are given in full, and the rest only counted.</summary>
    public const int MaxWarnings = 10;

    private const int ChunkLength = 16 << 10;

    /// <summary>A power cut leaves zeros where the data had not reached the disk. So many in a file are stepped over.</summary>
    private const int MaxSkippedZeros = 64 << 20;

    private const char DosEndOfFile = '\x1A';
    private const char ByteOrderMark = '\uFEFF';

    private readonly InputFile _file;
    private readonly StreamReader _reader;
    private readonly long _maxBytes;
    private readonly int _maxLineLength;
    private readonly char[] _buffer;
    private int _start;
    private int _end;
    private bool _afterCarriageReturn;
    private Range _last;
    private bool _isPutBack;
    private long _warnings;
    private int _skippedZeros;

    /// <summary>Takes ownership of <paramref name="file"/>, which may have been peeked at but not read.</summary>
    public TextFile(InputFile file, long maxBytes = long.MaxValue, int maxLineLength = DefaultMaxLineLength)
    {
        _file = file;
        _maxBytes = maxBytes;
        _maxLineLength = maxLineLength;
        _buffer = new char[maxLineLength + ChunkLength];
        _reader = new StreamReader(file, GuessEncoding(file.Peek(4)), detectEncodingFromByteOrderMarks: true, ChunkLength);
    }

    public string Name => _file.Name;

    /// <summary>Of the line last read; the first is 1.</summary>
    public long LineNumber { get; private set; }

    /// <summary>Whether the line last read had a line end. One without may have been cut short.</summary>
    public bool LineWasEnded { get; private set; }

    /// <summary>Told of damage that a reader stepped over. Without it, the first damage refuses the file.</summary>
    public Action<string>? Warn { get; set; }

    /// <summary>Reads no-break spaces as blanks, as a format of columns needs after a copy from a web page. Set it before the first line.</summary>
    public bool HasColumns { get; set; }

    public double? FractionRead => _file.FractionRead;

    public static TextFile Open(string path, long maxBytes = long.MaxValue, int maxLineLength = DefaultMaxLineLength) =>
        new(InputFile.Open(path), maxBytes, maxLineLength);

    public static TextFile FromBytes(byte[] bytes, string name = "input") => new(new InputFile(new MemoryStream(bytes), name));

    /// <summary>The encoding of a text that starts with these bytes, for formats whose first characters are ASCII.</summary>
    public static Encoding GuessEncoding(ReadOnlySpan<byte> head) => head switch
    {
        [0xFF, 0xFE, 0, 0, ..] => Encoding.UTF32,
        [0xFF, 0xFE, ..] or [not 0, 0, not 0, 0, ..] => Encoding.Unicode,
        [0xFE, 0xFF, ..] or [0, not 0, 0, not 0, ..] => Encoding.BigEndianUnicode,
        _ => Encoding.UTF8,
    };

    /// <summary>The next line without its line end, valid until the next call.</summary>
    /// <exception cref="InputException">A limit is passed, or the file is damaged.</exception>
    public bool TryReadLine(out ReadOnlySpan<char> line)
    {
        if (!_isPutBack)
        {
            int length = FindLineEnd();
            LineWasEnded = length >= 0;
            _last = _start..(LineWasEnded ? _start + length : _end);
            _afterCarriageReturn = LineWasEnded && _buffer[_start + length] == '\r';
            _start = LineWasEnded ? _start + length + 1 : _end;
        }

        // Files joined end to end keep their marks in the middle.
        _isPutBack = false;
        line = _buffer.AsSpan(_last).TrimStart(DosEndOfFile).TrimStart(ByteOrderMark).TrimEnd(DosEndOfFile);
        if (!LineWasEnded && line.IsEmpty)
        {
            return false;
        }

        LineNumber++;
        return line.Length <= _maxLineLength ? true : throw Error($"the line is longer than the limit of {_maxLineLength} characters");
    }

    /// <summary>Has the next read give the last line again.</summary>
    public void PutBack()
    {
        _isPutBack = true;
        LineNumber--;
    }

    /// <summary>The next line; null at the end.</summary>
    public string? ReadLine() => TryReadLine(out ReadOnlySpan<char> line) ? line.ToString() : null;

    /// <summary>The rest of the file, each line ended by LF.</summary>
    public string ReadToEnd()
    {
        var text = new StringBuilder();
        while (TryReadLine(out ReadOnlySpan<char> line))
        {
            text.Append(line).Append('\n');
        }

        return text.ToString();
    }

    /// <summary>An exception that names this file and the line last read.</summary>
    public InputException Error(string problem) => InputException.At(Name, LineNumber, problem);

    /// <summary>The same, for a problem that a reader may step over.</summary>
    public DamageException Damage(string problem, long? line = null) => new(InputException.At(Name, line ?? LineNumber, problem).Message);

    /// <summary>Passes on the line last read.</summary>
    /// <exception cref="DamageException">Zeros in it may have overwritten any number of lines, and so joined two records.</exception>
    public ReadOnlySpan<char> WithoutZeros(ReadOnlySpan<char> line) =>
        line.Contains('\0') ? throw Damage("zeros stand in place of the text, as after a power cut") : line;

    /// <summary>Warns of damage and of what it cost.</summary>
    /// <exception cref="InputException">Nobody listens, so the damage would go unnoticed.</exception>
    public void Report(DamageException damage, string cost) =>
        Tell(Warn is null ? throw new InputException(damage.Message) : $"{damage.Message}; {cost}");

    /// <summary>Tells of something odd in the last line, which never refuses the file.</summary>
    public void Remark(string remark) => Tell(Error(remark).Message);

    public void Dispose()
    {
        if (_warnings > MaxWarnings)
        {
            Warn?.Invoke($"{Name}: {_warnings - MaxWarnings} more warnings are not shown");
            _warnings = 0;
        }

        _reader.Dispose();
    }

    private void Tell(string warning)
    {
        if (++_warnings <= MaxWarnings)
        {
            Warn?.Invoke(warning);
        }
    }

    /// <returns>The length of the next line; -1 if the file or the buffer ends first.</returns>
    private int FindLineEnd()
    {
        int searched = 0;
        do
        {
            if (_afterCarriageReturn && _start < _end)
            {
                _start += _buffer[_start] == '\n' ? 1 : 0;
                _afterCarriageReturn = false;
            }

            int found = _buffer.AsSpan((_start + searched).._end).IndexOfAny('\r', '\n');
            if (found >= 0)
            {
                return searched + found;
            }

            searched = _end - _start;
        }
        while (searched <= _maxLineLength && Refill());

        return -1;
    }

    /// <summary>A long run of zeros is shortened to fit a line. Its ends stay, so the line is still seen to be damaged.</summary>
    private int ReadChunk(Span<char> chunk, bool followsZero)
    {
        int count = _reader.Read(chunk);
        while (followsZero && count == chunk.Length && _skippedZeros < MaxSkippedZeros && !chunk.ContainsAnyExcept('\0'))
        {
            _skippedZeros += count;
            count = _reader.Read(chunk);
        }

        return count;
    }

    private bool Refill()
    {
        _buffer.AsSpan(_start.._end).CopyTo(_buffer);
        _end -= _start;
        _start = 0;
        int count = ReadChunk(_buffer.AsSpan(_end, ChunkLength), followsZero: _end > 0 && _buffer[_end - 1] == '\0');
        if (HasColumns)
        {
            _buffer.AsSpan(_end, count).Replace(NoBreakSpace, ' ');
        }

        _end += count;
        return _file.BytesRead <= _maxBytes ? count > 0 : throw new InputException($"{Name} is larger than the limit of {_maxBytes} bytes");
    }
}
