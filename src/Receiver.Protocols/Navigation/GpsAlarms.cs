using Receiver.Protocols.Framing;

namespace Receiver.Protocols.Navigation;

/// <summary>
/// Reads one GPS satellite's messages for the signs by which it says that it must not be used (SPS Performance Standard,
/// 2020, 2.3.2 and 2.3.4). The promised fault rate counts only the failures that come without such a sign.
/// </summary>
internal struct GpsAlarms
{
    /// <summary>This many bad words or messages in a row come from the satellite, and not from noise.</summary>
    private const int FailuresForAlarm = 5;

    private const int SubframesPerFrame = 5, LastEphemerisSubframe = 3;
    private const int WordBits = 24, FirstDataWord = 2;
    private const int AlternatingWord = 0xAAAAAA, FullWord = 0xFFFFFF;

    private int _failedWords;
    private int _uselessL2, _uselessL5;
    private CnavSetWatch _setOnL2, _setOnL5;
    private (int Frame, int Subframe, int Issue) _lastIssue;

    /// <summary>Where subframes 1 to 3 hold the low byte of IODC, and the two copies of IODE.</summary>
    private static ReadOnlySpan<int> IssueOffsets => [168, 48, 216];

    /// <param name="data">The subframe without its parity.</param>
    /// <param name="failedWords">One bit for each word that failed its parity, the first word's lowest.</param>
    public bool IsRaisedByLnav(ReadOnlySpan<byte> data, int failedWords)
    {
        if (FailsParityOnEnd(failedWords) || data[0] != GpsLnavWords.Preamble)
        {
            return true;
        }

        if (failedWords != 0)
        {
            return false;
        }

        int subframe = Bits.Int(data, GpsLnavWords.SubframeOffset, 3);
        return Bits.IsSet(data, GpsLnavWords.AlertOffset)
            || IsFilledWith(data, AlternatingWord)
            || (subframe is >= 1 and <= LastEphemerisSubframe && (IsFilledWith(data, 0) || MixesIssues(data, subframe)));
    }

    /// <returns>Whether the signal's CNAV warns; null if this message says nothing either way.</returns>
    public bool? IsRaisedByCnav(ReadOnlySpan<byte> message, bool isIntact, bool onL5)
    {
        ref int useless = ref onL5 ? ref _uselessL5 : ref _uselessL2;
        int type = Bits.Int(message, CivilMessages.CnavTypeOffset, 6);
        if (isIntact && type != CivilMessages.CnavDefaultType)
        {
            useless = 0;
            ref CnavSetWatch set = ref onL5 ? ref _setOnL5 : ref _setOnL2;
            set.Take(type, message);
            return Bits.IsSet(message, CivilMessages.CnavAlertOffset) || set.Warns;
        }

        // Five default messages in a row have taken the place of an ephemeris, which is due in every four.
        useless = Math.Min(useless + 1, FailuresForAlarm);
        return useless == FailuresForAlarm || (isIntact && Bits.IsSet(message, CivilMessages.CnavAlertOffset)) ? true : null;
    }

    /// <summary>A receiver may have inverted any word. The last two bits of the last word serve the parity.</summary>
    private static bool IsFilledWith(ReadOnlySpan<byte> data, int pattern)
    {
        for (int index = FirstDataWord; index < GpsLnavWords.Count; index++)
        {
            int spare = index == GpsLnavWords.Count - 1 ? 2 : 0;
            int difference = (Bits.Int(data, index * WordBits, WordBits) ^ pattern) >> spare;
            if (difference != 0 && difference != FullWord >> spare)
            {
                return false;
            }
        }

        return true;
    }

    private bool FailsParityOnEnd(int failedWords)
    {
        bool reached = false;
        for (int index = 0; index < GpsLnavWords.Count; index++)
        {
            _failedWords = (failedWords >> index & 1) != 0 ? Math.Min(_failedWords + 1, FailuresForAlarm) : 0;
            reached |= _failedWords == FailuresForAlarm;
        }

        return reached;
    }

    /// <summary>A new set begins only with a frame, so the subframes of one frame must agree.</summary>
    private bool MixesIssues(ReadOnlySpan<byte> data, int subframe)
    {
        int frame = (Bits.Int(data, GpsLnavWords.TimeOffset, GpsLnavWords.TimeWidth) - subframe) / SubframesPerFrame;
        int issue = Bits.Int(data, IssueOffsets[subframe - 1], 8);
        bool follows = _lastIssue.Frame == frame && _lastIssue.Subframe > 0 && _lastIssue.Subframe < subframe;
        bool mixes = follows && _lastIssue.Issue != issue;
        _lastIssue = (frame, subframe, issue);
        return mixes;
    }
}
