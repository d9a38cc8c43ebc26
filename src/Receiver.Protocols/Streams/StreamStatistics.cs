using System.Text;
using Receiver.Gnss;
using Receiver.Protocols.Framing;
using Receiver.Protocols.Rtcm;

namespace Receiver.Protocols;

/// <summary>Why part of a stream was left out.</summary>
internal enum StreamError
{
    BadChecksum,
    BadLength,
    Truncated,
    BadField,
    BadParity,
    ImplausibleEphemeris,
    UnknownSignal,
    TooManySignals,
    LateMessage,
    DuplicateMessage,
    OtherStation,
    CorrectionsBesideRawx,
    GlonassTimeDisagrees,
    GlonassWithoutDay,
}

/// <summary>Counts what a stream held and what was wrong with it. Counting allocates nothing; listing does.</summary>
internal sealed class StreamStatistics
{
    private const int MaxWarningBytes = 120;

    private readonly uint[] _ubxMessages = new uint[1 << 16];
    private readonly uint[] _rtcmMessages = new uint[1 << 12];
    private readonly long[] _frames = new long[(int)Protocol.Nmea + 1];
    private readonly long[] _errors = new long[(int)StreamError.GlonassWithoutDay + 1];
    private readonly byte[] _warning = new byte[MaxWarningBytes];
    private readonly long[] _refusals = new long[(int)NavigationMessage.Glonass + 1];
    private int _warningLength;

    public long Bytes { get; set; }

    /// <summary>Those of <see cref="Bytes"/> up to the end of the frame in hand.</summary>
    public long ReadBytes { get; set; }

    /// <summary>Bytes that belonged to no frame.</summary>
    public long SkippedBytes { get; set; }

    /// <summary>What those bytes look like.</summary>
    public ForeignFormats Foreign { get; } = new();

    public long Epochs { get; set; }

    /// <summary>Errors and warnings that the receiver itself sent, such as a full transmit buffer.</summary>
    public long ReceiverWarnings { get; private set; }

    /// <summary>Those by which a u-blox receiver says that its line cannot take all that it has to send.</summary>
    public long FullBufferWarnings { get; private set; }

    /// <summary>The line carries sound frames, and yet more damaged ones than whole epochs. A log's two ends may each be cut.</summary>
    public bool LosesMostEpochs => ErrorsOf(StreamError.BadChecksum) > Epochs + 2 && Frames > ErrorsOf(StreamError.BadChecksum) / 2;

    /// <summary>The text of the last warning, in printable ASCII; null if there was none.</summary>
    public string? LastReceiverWarning => ReceiverWarnings == 0 ? null : Encoding.ASCII.GetString(_warning, 0, _warningLength);

    /// <summary>What the station in use last said of itself. Only a base's stream has one.</summary>
    public StationStatement? Statement { get; set; }

    /// <summary>How often another sender has taken over a base's stream.</summary>
    public long StationChanges { get; set; }

    /// <summary>The station number of the last RTCM observations that were used.</summary>
    public int? Station { get; set; }

    /// <summary>The stream tags BeiDou observations in GPS time, against the standard, and is read accordingly.</summary>
    public bool BeiDouTaggedInGpsTime { get; set; }

    public long Frames => _frames[0] + _frames[1] + _frames[2];

    /// <summary>The errors, but for what is whole and merely of no use.</summary>
    public long DamagedMessages => _errors.Sum() - ErrorsOf(StreamError.UnknownSignal) - ErrorsOf(StreamError.DuplicateMessage);

    public static string Describe(StreamError error) => error switch
    {
        StreamError.BadChecksum => "bad checksum",
        StreamError.BadLength => "length that does not fit the message",
        StreamError.Truncated => "unfinished frame",
        StreamError.BadField => "impossible field value",
        StreamError.BadParity => "navigation message with bad parity",
        StreamError.ImplausibleEphemeris => "implausible ephemeris",
        StreamError.UnknownSignal => "unknown signal or satellite",
        StreamError.TooManySignals => "more signals than an epoch holds",
        StreamError.LateMessage => "observations of an epoch already closed",
        StreamError.DuplicateMessage => "legacy observations that MSM repeats",
        StreamError.OtherStation => "observations of a second station",
        StreamError.CorrectionsBesideRawx => "RTCM observations beside the receiver's own RAWX",
        StreamError.GlonassTimeDisagrees => "GLONASS time tag that disagrees with the others",
        _ => "GLONASS observations before the day is known",
    };

    public long FramesOf(Protocol protocol) => _frames[(int)protocol];

    public long MessagesOf(Protocol protocol, int type) => protocol == Protocol.Ubx ? _ubxMessages[type] : _rtcmMessages[type];

    public long ErrorsOf(StreamError error) => _errors[(int)error];

    /// <summary>The ephemerides of one kind that arrived whole, and that no satellite could have sent.</summary>
    public long RefusalsOf(NavigationMessage kind) => _refusals[(int)kind];

    public void CountRefusal(NavigationMessage kind, StreamError error)
    {
        _refusals[(int)kind]++;
        Count(error);
    }

    /// <summary>Each type of message seen, named like "UBX-RXM-RAWX", "UBX-01-35", "RTCM 1077" or "NMEA".</summary>
    public IEnumerable<(string Name, long Count)> Messages() =>
        _ubxMessages.Index().Where(entry => entry.Item > 0).Select(entry => (UbxName(entry.Index), (long)entry.Item))
            .Concat(_rtcmMessages.Index().Where(entry => entry.Item > 0).Select(entry => ($"RTCM {entry.Index}", (long)entry.Item)))
            .Concat(FramesOf(Protocol.Nmea) > 0 ? [("NMEA", FramesOf(Protocol.Nmea))] : []);

    public IEnumerable<(string Reason, long Count)> Errors() =>
        _errors.Index().Where(entry => entry.Item > 0).Select(entry => (Describe((StreamError)entry.Index), entry.Item));

    public void Count(StreamError error, int times = 1) => _errors[(int)error] += times;

    public void Count(Protocol protocol, int type)
    {
        _frames[(int)protocol]++;
        if (protocol != Protocol.Nmea)
        {
            (protocol == Protocol.Ubx ? _ubxMessages : _rtcmMessages)[type]++;
        }
    }

    public void NoteReceiverWarning(ReadOnlySpan<byte> text)
    {
        ReceiverWarnings++;
        FullBufferWarnings += text.IndexOf("txbuf alloc"u8) >= 0 ? 1 : 0;
        _warningLength = Math.Min(text.Length, MaxWarningBytes);
        for (int index = 0; index < _warningLength; index++)
        {
            _warning[index] = text[index] is >= (byte)' ' and <= (byte)'~' ? text[index] : (byte)'?';
        }
    }

    private static string UbxName(int type) => type switch
    {
        Ubx.Rawx.Type => "UBX-RXM-RAWX",
        Ubx.Sfrbx.Type => "UBX-RXM-SFRBX",
        Ubx.UbxDecoder.NavPvt => "UBX-NAV-PVT",
        _ => $"UBX-{type >> 8:X2}-{type & 0xFF:X2}",
    };
}
