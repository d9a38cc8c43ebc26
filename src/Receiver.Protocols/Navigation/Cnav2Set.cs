using Receiver.Gnss;
using Receiver.Protocols.Framing;
using static Receiver.Protocols.Navigation.CivilOrbit;

namespace Receiver.Protocols.Navigation;

/// <summary>
/// One BeiDou satellite's B-CNAV2 ephemeris as it arrives (BDS-SIS-ICD-B2a-1.0, 6.2 and 7.4 to 7.7): the orbit in messages 10
/// and 11, the clock in any of 30 to 34, and the accuracy in 40.
/// </summary>
internal sealed class Cnav2Set
{
    private const int FirstOrbitType = 10, SecondOrbitType = 11, AccuracyType = 40;
    private const int FrameSeconds = 3, ReferenceStepSeconds = 300;
    private const int MediumOrbit = 3, InclinedGeosynchronous = 2;
    private const double MediumAxisMeters = 27_906_100, GeosynchronousAxisMeters = 42_162_200;

    /// <summary>The whole set comes round every 12 s, so an older part has missed many turns.</summary>
    private const double MaxPartAgeSeconds = 120;

    private KeplerMessage _message;
    private double? _firstSentSeconds;
    private double? _orbitArrivalSeconds;
    private double? _clockArrivalSeconds;
    private double _accuracyMeters = double.NaN;

    /// <summary>Takes a message whose CRC is good and that raises no warning.</summary>
    /// <returns>The ephemeris, if this message has made it whole.</returns>
    public KeplerMessage? Add(int type, ReadOnlySpan<byte> bits, double nowSeconds)
    {
        double sentSeconds = Bits.Unsigned(bits, 12, 18) * FrameSeconds;
        switch (type)
        {
            case FirstOrbitType:
                ReadFirstOrbitPart(new BitReader(bits, 30));
                _message.TransmitSeconds = sentSeconds;
                (_firstSentSeconds, _orbitArrivalSeconds) = (sentSeconds, null);
                return null;

            // Message 11 has no issue number. It belongs to the message 10 of the frame before.
            case SecondOrbitType when sentSeconds - _firstSentSeconds == FrameSeconds:
                ReadSecondOrbitPart(new BitReader(bits, 42));
                (_firstSentSeconds, _orbitArrivalSeconds) = (null, nowSeconds);
                break;
            case >= 30 and <= 34:
                ReadClock(type, bits);
                _clockArrivalSeconds = nowSeconds;
                break;
            case AccuracyType:
                _accuracyMeters = BroadcastAccuracy.BeiDouCivilMeters(Bits.Signed(bits, 42, 5), Bits.Signed(bits, 58, 5));
                break;
            default:
                return null;
        }

        return Whole(nowSeconds);
    }

    /// <summary>Forgets the parts, since a warning may have been about them.</summary>
    public void Clear() => _firstSentSeconds = _orbitArrivalSeconds = _clockArrivalSeconds = null;

    private KeplerMessage? Whole(double nowSeconds)
    {
        bool areFresh = nowSeconds - _orbitArrivalSeconds <= MaxPartAgeSeconds && nowSeconds - _clockArrivalSeconds <= MaxPartAgeSeconds;
        if (!areFresh || (_message.Set.IssueOfClock & 0xFF) != _message.Set.IssueOfData)
        {
            return null;
        }

        _message.Set.Message = NavigationMessage.BeiDouCivil;
        _message.Set.AccuracyMeters = _accuracyMeters;
        _message.Set.GroupDelay1Seconds = _message.Set.GroupDelay2Seconds = double.NaN;
        return _message;
    }

    private void ReadFirstOrbitPart(BitReader reader)
    {
        ref KeplerEphemeris set = ref _message.Set;
        _message.Week = reader.Int(13);
        reader.Skip(10);
        set.IssueOfData = reader.Int(8);
        _message.ToeSeconds = reader.Int(11) * ReferenceStepSeconds;

        // No geostationary satellite sends this message, so any other kind makes the set implausible.
        double referenceMeters = reader.Int(2) switch
        {
            MediumOrbit => MediumAxisMeters,
            InclinedGeosynchronous => GeosynchronousAxisMeters,
            _ => double.NaN,
        };
        set.RootSemiMajorAxis = Math.Sqrt(referenceMeters + Scaled(reader.Signed(26), -9));
        ReadEllipse(ref reader, ref set);
    }

    private void ReadSecondOrbitPart(BitReader reader)
    {
        ref KeplerEphemeris set = ref _message.Set;
        set.NodeLongitude = Semicircles(reader.Signed(33), -32);
        set.Inclination = Semicircles(reader.Signed(33), -32);
        set.NodeRate = Semicircles(reader.Signed(19), -44);
        ReadCorrections(ref reader, ref set);
    }

    private void ReadClock(int type, ReadOnlySpan<byte> bits)
    {
        (int clockOffset, int issueOffset) = type switch { 33 => (42, 217), 34 => (64, 133), _ => (42, 111) };
        var reader = new BitReader(bits, clockOffset);
        _message.TocSeconds = reader.Int(11) * ReferenceStepSeconds;
        _message.Set.ClockBiasSeconds = Scaled(reader.Signed(25), -34);
        _message.Set.ClockDrift = Scaled(reader.Signed(22), -50);
        _message.Set.ClockDriftRate = Scaled(reader.Signed(11), -66);
        _message.Set.IssueOfClock = Bits.Int(bits, issueOffset, 10);
    }
}
