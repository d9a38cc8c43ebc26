using Receiver.Gnss;
using Receiver.Protocols.Fixes;
using Receiver.Protocols.Framing;
using Receiver.Protocols.Navigation;
using Receiver.Protocols.Rtcm;
using Receiver.Protocols.Ubx;

namespace Receiver.Protocols;

/// <summary>
/// Receiver bytes in, observation epochs and ephemerides out. It allocates only when it is made, counts bad input
/// without throwing, reads no clock, and gives the same result however the bytes are cut into pieces.
/// </summary>
internal sealed class StreamDecoder
{
    /// <summary>A base that is further from the present is of another log, or has long been silent.</summary>
    private const double LendingSeconds = 4 * 3600;

    private readonly Framer _framer;
    private readonly StreamClock _clock;
    private readonly EphemerisFiler _filer;
    private readonly EpochOutlet _outlet;
    private readonly EpochAssembler _assembler;
    private readonly UbxDecoder _ubx;
    private readonly RtcmDecoder _rtcm;

    /// <param name="onEpoch">Called as soon as an epoch is complete. The epoch is refilled after it returns.</param>
    /// <param name="date">A day within three days of the stream's start, for streams that state no full week.</param>
    public StreamDecoder(Action<ObservationEpoch> onEpoch, DateOnly? date = null)
        : this(onEpoch, date, choosesStation: false)
    {
    }

    private StreamDecoder(Action<ObservationEpoch> onEpoch, DateOnly? date, bool choosesStation)
    {
        GnssTables.Load();
        _ = Crc24Q.Of([]);
        _framer = new Framer(Statistics);
        _clock = new StreamClock(Ephemerides, date);
        (Issues, Flags) = (new IssueWatch(_clock), new ReceiverFlags(_clock));
        _filer = new EphemerisFiler(Ephemerides, _clock, Issues, Statistics);
        _outlet = new EpochOutlet(_clock, _filer, Statistics, onEpoch);
        _assembler = new EpochAssembler(_clock, _outlet, Statistics);
        _ubx = new UbxDecoder(_clock, _outlet, new NavigationDecoder(_filer, Ephemerides, _clock, Statistics), Flags, Statistics);
        _rtcm = new RtcmDecoder(_clock, _assembler, _outlet, _filer, Statistics, choosesStation ? new StationChooser(Statistics) : null);
    }

    public EphemerisStore Ephemerides { get; } = new();

    public StreamStatistics Statistics { get; } = new();

    public IssueWatch Issues { get; }

    public ReceiverFlags Flags { get; }

    /// <summary>Where the receiver's own fixes go; null to leave them unread.</summary>
    public FixLog? Fixes { get; set; }

    /// <inheritdoc cref="StreamClock.WeekInPeriodKnown"/>
    public bool KnowsWeekInPeriod => _clock.WeekInPeriodKnown;

    /// <summary>For a stream of corrections, of which it hands on one fixed station's; see <see cref="StationChooser"/>.</summary>
    public static StreamDecoder OfBase(Action<ObservationEpoch> onEpoch, DateOnly? date = null) => new(onEpoch, date, choosesStation: true);

    /// <summary>Lets a base's ephemerides serve for the epoch in hand. A stream without any has no week, so that is lent too.</summary>
    public void BorrowEphemerides(StreamDecoder? lender, ObservationEpoch epoch)
    {
        if (lender is not { _clock: { HasTime: true } other } || !epoch.TimeKnown)
        {
            return;
        }

        GpsTime there = other.Now.NearestWithSecondsOfWeek(epoch.Time.SecondsOfWeek);
        bool isWeekOpen = !epoch.WeekKnown && !_clock.WeekInPeriodKnown;
        bool agrees = isWeekOpen || !other.WeekInPeriodKnown || (there.Week - epoch.Time.Week) % StreamClock.RolloverWeeks == 0;
        Ephemerides.Lender = agrees && Math.Abs(there - other.Now) < LendingSeconds ? lender.Ephemerides : null;
        if (Ephemerides.Lender is not null && !epoch.WeekKnown && (other.WeekKnown || (isWeekOpen && other.WeekInPeriodKnown)))
        {
            _clock.LearnWeek(there.Week, other.WeekKnown, isCertain: false);
            (epoch.Time, epoch.WeekKnown, epoch.LeapSeconds) = (_clock.Now, _clock.WeekKnown, _clock.LeapSeconds);
        }
    }

    /// <summary>Saves the work of decoding a constellation's observations. They then appear in no epoch.</summary>
    public void Ignore(Constellation constellation) => _outlet.WantedConstellations &= ~(1 << (int)constellation);

    /// <summary>Offers a time within three days of the stream's, to use while it has given no full week.</summary>
    public void SuggestTime(GpsTime time) => _clock.Suggest(time);

    public void Write(ReadOnlySpan<byte> bytes)
    {
        Statistics.Bytes += bytes.Length;
        while (!bytes.IsEmpty)
        {
            bytes = bytes[_framer.Append(bytes)..];
            DecodeFrames();
        }
    }

    /// <summary>For the end of the input or a silence: gives up on an unfinished frame and hands on an open epoch.</summary>
    public void Flush()
    {
        while (_framer.Abandon())
        {
            DecodeFrames();
        }

        _assembler.Close();
    }

    /// <summary>As <see cref="Flush"/>, and a log with no observations gives up its ephemerides under their own dates.</summary>
    public void Finish()
    {
        Flush();
        _filer.FileWithoutObservations();
    }

    private void DecodeFrames()
    {
        while (_framer.TryRead(out Frame frame))
        {
            int type = frame.Type;
            Statistics.ReadBytes += frame.Bytes.Length;
            Statistics.Count(frame.Protocol, type);
            Fixes?.Take(frame);
            switch (frame.Protocol)
            {
                case Protocol.Ubx:
                    if (type == Rawx.Type)
                    {
                        _assembler.YieldToRawx();
                    }

                    _ubx.Decode(type, frame.Payload);
                    break;
                case Protocol.Rtcm:
                    _rtcm.Decode(type, frame.Payload);
                    break;
                default:
                    NoteTextSentence(frame.Payload);
                    break;
            }
        }
    }

    /// <summary>A u-blox sentence "xxTXT,01,01,00,text" is an error, and one with 01 in the third field a warning.</summary>
    private void NoteTextSentence(ReadOnlySpan<byte> sentence)
    {
        const int SeverityOffset = 12;
        const int TextOffset = 15;
        if (sentence.Length > TextOffset && sentence[2..].StartsWith("TXT,"u8)
            && (sentence[SeverityOffset..].StartsWith("00,"u8) || sentence[SeverityOffset..].StartsWith("01,"u8)))
        {
            Statistics.NoteReceiverWarning(sentence[TextOffset..]);
        }
    }
}
