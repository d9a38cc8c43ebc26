using System.Text;
using Receiver.Files;
using Receiver.Ground.Report;

namespace Receiver.Ground.Watch;

/// <summary>Cuts a source's bytes into lines, and gives the board those that are records. The others are counted and skipped.</summary>
internal sealed class RecordFeed(LiveBoard board, Action<string> tell)
{
    public const int MaxLineBytes = TextFile.DefaultMaxLineLength;

    private readonly byte[] _chunk = new byte[16 << 10], _line = new byte[MaxLineBytes];
    private int _length;
    private bool _isSkipping;
    private long _records, _badLines;
    private string? _lastLoss, _otherContent;

    /// <summary>What the source seems to hold, if it has given lines and not one record.</summary>
    public string? WhatElse => _records == 0 ? _otherContent : null;

    public string Summary => $"{_records} records were read, and {_badLines} bad lines skipped";

    /// <summary>The bytes that follow do not continue the earlier ones.</summary>
    public void Begin(bool inMidLine = false)
    {
        (_length, _isSkipping) = (0, inMidLine);
        board.Reconnect();
    }

    /// <summary>Reads until the stream has no more.</summary>
    public void Drain(Stream stream, bool isLive)
    {
        while (stream.Read(_chunk) is > 0 and int count)
        {
            Take(_chunk.AsSpan(0, count), isLive);
        }
    }

    public void Take(ReadOnlySpan<byte> bytes, bool isLive)
    {
        while (bytes.IndexOfAny((byte)'\n', (byte)'\r') is >= 0 and int end)
        {
            Append(bytes[..end]);
            EndLine(isLive);
            bytes = bytes[(end + 1)..];
        }

        Append(bytes);
    }

    public void EndLine(bool isLive)
    {
        string line = Encoding.UTF8.GetString(_line, 0, _length).Trim('\0', ' ', '\t', '\uFEFF');
        (_length, _isSkipping) = (0, false);
        foreach (string text in line.Length == 0 ? [] : RunLogReader.RecordsIn(line))
        {
            Read(text, isLive);
        }
    }

    /// <summary>A file's last line may lack its end. If it looks like the start of a record, the rest may yet be written.</summary>
    public void EndWholeRecord()
    {
        if (_line.AsSpan(0, _length) is not [(byte)'{', ..] rest || rest.Count((byte)'{') == rest.Count((byte)'}'))
        {
            EndLine(isLive: false);
        }
    }

    /// <summary>The source is gone. The message may name it, so it goes to the terminal and never to the page.</summary>
    public void Lose(Trouble trouble, string message)
    {
        EndLine(isLive: false);
        board.Lose(trouble);
        if (message != _lastLoss)
        {
            tell(_lastLoss = message);
        }
    }

    /// <summary>To be called several times a second, from any thread.</summary>
    public void NoteSilence()
    {
        if (board.Expire() is { } trouble)
        {
            tell($"{trouble.Meaning} {trouble.NextStep}");
        }
    }

    private static string Describe(string line) =>
        line.Contains("tow_s", StringComparison.Ordinal) && !line.Contains('{') ? "it is CSV, which lacks the sky; use --format jsonl"
        : line.StartsWith("$G", StringComparison.Ordinal) ? "it is NMEA; give the monitor's jsonl output"
        : line.Any(c => c == '\uFFFD' || char.IsControl(c)) || line.Contains("RINEX", StringComparison.Ordinal)
            ? "it looks like a receiver's own data; pass that through 'araim run' first"
        : $"it has {InputException.Quote(line)}";

    private void Append(ReadOnlySpan<byte> bytes)
    {
        if (!_isSkipping && bytes.TryCopyTo(_line.AsSpan(_length)))
        {
            _length += bytes.Length;
        }
        else if (!_isSkipping)
        {
            (_length, _isSkipping) = (0, true);
            string problem = $"a line is longer than the limit of {MaxLineBytes} bytes";
            Skip(problem, problem);
        }
    }

    private void Read(string text, bool isLive)
    {
        try
        {
            board.Add(JsonRecord.Parse(problem => new InputException(problem), text), isLive);
            (_records, _lastLoss) = (_records + 1, null);
        }
        catch (InputException error)
        {
            bool isOurs = text.StartsWith(RunLogReader.RecordStart, StringComparison.Ordinal);
            string cause = !isOurs ? Describe(text) : text.EndsWith('}') ? error.Message : "it is cut short";
            Skip($"a line is no record: {cause}", cause);
        }
    }

    private void Skip(string problem, string content)
    {
        _otherContent ??= content;
        board.SkipLine();
        if (++_badLines <= TextFile.MaxWarnings)
        {
            tell($"{problem}; it is skipped{(_badLines == TextFile.MaxWarnings ? ", and further bad lines are only counted" : "")}");
        }
    }
}
