using Receiver.Gnss;
using Receiver.Protocols.Framing;

namespace Receiver.Protocols.Navigation;

/// <summary>
/// Judges the ephemeris and clock in one signal's CNAV, whose defects warn like a flag (SPS Performance Standard, 2020,
/// 2.3.2.2 and 2.3.4). The set has three parts: message 10, message 11, and a clock in any of 30 to 37.
/// </summary>
internal struct CnavSetWatch
{
    private const int TimeWidth = 11, TimeStepSeconds = 300;
    private const int SentOffset = 20, SentWidth = 17, SentStepSeconds = 6;
    private const int AccuracyWidth = 5;

    private Part? _firstOrbit, _secondOrbit, _clock;
    private long _messages;
    private bool _isMixed;

    /// <summary>It stands until the part that raised it comes right.</summary>
    public readonly bool Warns => _isMixed || _firstOrbit?.IsBad == true || _secondOrbit?.IsBad == true || _clock?.IsBad == true;

    /// <summary>Takes a message whose CRC is good.</summary>
    public void Take(int type, ReadOnlySpan<byte> message)
    {
        switch (type)
        {
            case 10: Replace(ref _firstOrbit, Read(message, referenceOffset: 70, predictionOffset: 54, accuracyOffset: 65)); break;
            case 11: Replace(ref _secondOrbit, Read(message, referenceOffset: 38)); break;
            case >= 30 and <= 37: Replace(ref _clock, Read(message, referenceOffset: 60, predictionOffset: 38, accuracyOffset: 49)); break;
        }
    }

    private static bool IsBlank(ReadOnlySpan<byte> message)
    {
        const int First = CivilMessages.CnavAlertOffset + 1;
        for (int offset = First + 1; offset < CivilMessages.CnavCheckedBits; offset++)
        {
            if (Bits.IsSet(message, offset) != Bits.IsSet(message, First))
            {
                return false;
            }
        }

        return true;
    }

    private Part Read(ReadOnlySpan<byte> message, int referenceOffset, int? predictionOffset = null, int? accuracyOffset = null)
    {
        int reference = Bits.Int(message, referenceOffset, TimeWidth);
        double ageSeconds = GpsTime.SecondsBetween(Bits.Int(message, SentOffset, SentWidth) * SentStepSeconds, reference * TimeStepSeconds);

        // CNAV is fitted over a shorter time than LNAV, so a set that LNAV's limits would refuse is not current.
        (double before, double after) = Ephemeris.Validity(NavigationMessage.GpsLnav);
        bool isCurrent = ageSeconds >= -before && ageSeconds <= after;
        bool isMarginal = accuracyOffset is { } accuracy && !BroadcastAccuracy.IsUsableInCnav(Bits.Signed(message, accuracy, AccuracyWidth));
        int? prediction = predictionOffset is { } offset ? Bits.Int(message, offset, TimeWidth) : null;
        return new Part(++_messages, reference, prediction, IsBad: !isCurrent || isMarginal || IsBlank(message));
    }

    /// <summary>The parts differ at a cutover too. But then no part comes again unchanged after one that contradicts it.</summary>
    private void Replace(ref Part? place, Part part)
    {
        long unchangedSince = place is { } last && last.Agrees(part) ? last.Serial : long.MaxValue;
        place = part;
        foreach (Part? other in (ReadOnlySpan<Part?>)[_firstOrbit, _secondOrbit, _clock])
        {
            _isMixed |= !part.Agrees(other) && other?.Serial > unchangedSince;
        }

        if (Agree(_firstOrbit, _secondOrbit) && Agree(_firstOrbit, _clock) && Agree(_secondOrbit, _clock))
        {
            _isMixed = false;
        }

        static bool Agree(Part? first, Part? second) => first?.Agrees(second) != false;
    }

    /// <param name="Reference">Toe, or in a clock toc.</param>
    /// <param name="Prediction">Top, which message 11 lacks.</param>
    private readonly record struct Part(long Serial, int Reference, int? Prediction, bool IsBad)
    {
        public bool Agrees(Part? other) =>
            other is not { } known || (Reference == known.Reference && (Prediction ?? known.Prediction) == (known.Prediction ?? Prediction));
    }
}
