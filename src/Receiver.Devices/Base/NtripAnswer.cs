using System.Globalization;
using System.Text;
using Receiver.Protocols.Framing;

namespace Receiver.Devices.Base;

internal enum NtripOutcome
{
    NotUnderstood,
    NoSuchMount,
    NotAuthorized,
    Forbidden,
    Banned,
    WebPage,
    Refused,
    Data,
}

/// <summary>A caster's answer in either version: what it says to the request, and then the data without its chunks.</summary>
internal sealed class NtripAnswer
{
    private const int MaxLineBytes = 4096, MaxHeaders = 100;

    private readonly Stream _stream, _body;
    private readonly byte[] _byte = new byte[1];
    private readonly string _firstLine;
    private bool _isChunked;

    /// <summary>Reads up to the data.</summary>
    public NtripAnswer(Stream stream)
    {
        _stream = stream;
        string[] words = (_firstLine = ReadFirstLine() ?? "").Split(' ', StringSplitOptions.RemoveEmptyEntries);
        Status = words.Length > 1 && int.TryParse(words[1], NumberStyles.None, CultureInfo.InvariantCulture, out int status) ? status : 0;
        Outcome = (words.FirstOrDefault()?.ToUpperInvariant(), Status) switch
        {
            ("ICY", 200) => NtripOutcome.Data,
            ("SOURCETABLE", _) or (_, 404) => NtripOutcome.NoSuchMount,
            ("ERROR", _) => words.Contains("Password") ? NtripOutcome.NotAuthorized : NtripOutcome.NoSuchMount,
            (_, 401) => NtripOutcome.NotAuthorized,
            (_, 403) => NtripOutcome.Forbidden,
            (_, 200) => ReadHeaders(),
            (_, 0 or 400 or 501 or 505) => NtripOutcome.NotUnderstood,
            _ => NtripOutcome.Refused,
        };
        _body = _isChunked ? new UnchunkedStream(stream, Chunking.Declared) : stream;
    }

    public NtripOutcome Outcome { get; }

    public int Status { get; }

    /// <summary>For the start of a body whose headers did not say so.</summary>
    public static bool IsSourceTable(ReadOnlySpan<byte> body) => body.TrimStart("\r\n"u8) is var text
        && (text.StartsWith("STR;"u8) || text.StartsWith("CAS;"u8) || text.StartsWith("NET;"u8) || text.StartsWith("ENDSOURCETABLE"u8));

    /// <summary>The outcome, after reading what a refusal goes on to say. No status means a ban, so casters tell of one in words.</summary>
    public NtripOutcome Explain()
    {
        if (Outcome == NtripOutcome.Data)
        {
            return Outcome;
        }

        var text = new StringBuilder(_firstLine);
        try
        {
            byte[] buffer = new byte[MaxLineBytes];
            while (text.Length < 2 * MaxLineBytes && _stream.Read(buffer) is > 0 and int count)
            {
                text.Append(Encoding.Latin1.GetString(buffer, 0, count));
            }
        }
        catch (IOException)
        {
            // It has said all that it will.
        }

        string said = text.ToString().ToUpperInvariant();
        bool hasTable = said.Contains("STR;", StringComparison.Ordinal);
        bool saysBanned = said.Contains("BANNED", StringComparison.Ordinal) || said.Contains("BLACKLIST", StringComparison.Ordinal)
            || said.Contains("BLOCKED", StringComparison.Ordinal);
        return saysBanned && !hasTable ? NtripOutcome.Banned : hasTable && Outcome == NtripOutcome.WebPage
            ? NtripOutcome.NoSuchMount : Outcome;
    }

    /// <returns>0 at the end.</returns>
    public int Read(Span<byte> buffer) => _body.Read(buffer);

    /// <summary>In version 2, a caster that lacks the mount point may answer with its table under the same status.</summary>
    private NtripOutcome ReadHeaders()
    {
        NtripOutcome outcome = NtripOutcome.Data;
        for (int count = 0; count < MaxHeaders && ReadLine()?.ToUpperInvariant() is { Length: > 0 } line; count++)
        {
            _isChunked |= line.StartsWith("TRANSFER-ENCODING:", StringComparison.Ordinal) && line.Contains("CHUNKED", StringComparison.Ordinal);
            if (line.StartsWith("CONTENT-TYPE:", StringComparison.Ordinal)
                && (line.Contains("SOURCETABLE", StringComparison.Ordinal) || line.Contains("TEXT/HTML", StringComparison.Ordinal)))
            {
                outcome = line.Contains("HTML", StringComparison.Ordinal) ? NtripOutcome.WebPage : NtripOutcome.NoSuchMount;
            }
        }

        return outcome;
    }

    /// <summary>A caster that hangs up on unread bytes resets the connection, which is an answer too.</summary>
    private string? ReadFirstLine()
    {
        try
        {
            return ReadLine();
        }
        catch (Exception error) when (error is InvalidDataException
            || error.InnerException is System.Net.Sockets.SocketException { SocketErrorCode: System.Net.Sockets.SocketError.ConnectionReset })
        {
            return null;
        }
    }

    /// <returns>Null at the end.</returns>
    private string? ReadLine()
    {
        var line = new StringBuilder();
        while (_stream.Read(_byte) > 0)
        {
            if (_byte[0] == '\n')
            {
                return line.ToString().Trim();
            }

            if (line.Append((char)_byte[0]).Length > MaxLineBytes)
            {
                throw new InvalidDataException("it sent a line without an end");
            }
        }

        return null;
    }
}
