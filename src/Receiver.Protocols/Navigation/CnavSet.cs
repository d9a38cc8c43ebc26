using Receiver.Gnss;
using Receiver.Protocols.Framing;
using static Receiver.Protocols.Navigation.CivilOrbit;

namespace Receiver.Protocols.Navigation;

/// <summary>
/// One GPS satellite's CNAV ephemeris as it arrives on L2C and L5 (IS-GPS-200, 30.3.3.1 and 30.3.3.2): the orbit in messages 10
/// and 11, and the clock in any of 30 to 37. It has no issue number. The parts belong together if their reference times agree.
/// </summary>
internal sealed class CnavSet
{
    private const int FirstOrbitType = 10, SecondOrbitType = 11;
    private const int SentOffset = 20, SentWidth = 17, SentStepSeconds = 6;
    private const int DataOffset = CivilMessages.CnavAlertOffset + 1;
    private const int ReferenceStepSeconds = 300;
    private const double ReferenceAxisMeters = 26_559_710, ReferenceNodeRate = -2.6e-9 * Math.PI;

    /// <summary>Each part comes round within 48 s, so an older one has missed many turns.</summary>
    private const double MaxPartAgeSeconds = 300;

    private KeplerMessage _message;
    private CnavAccuracy _accuracy;
    private double _secondToeSeconds, _orbitPredictedSeconds, _clockPredictedSeconds;
    private double? _firstArrivalSeconds, _secondArrivalSeconds, _clockArrivalSeconds;

    /// <summary>Takes a message whose CRC is good and that raises no warning.</summary>
    /// <returns>The ephemeris, if this message has made it whole.</returns>
    public KeplerMessage? Add(int type, ReadOnlySpan<byte> bits, double nowSeconds)
    {
        switch (type)
        {
            case FirstOrbitType:
                ReadFirstOrbitPart(bits);
                _firstArrivalSeconds = nowSeconds;
                break;
            case SecondOrbitType:
                ReadSecondOrbitPart(new BitReader(bits, DataOffset));
                _secondArrivalSeconds = nowSeconds;
                break;
            case >= 30 and <= 37:
                ReadClock(new BitReader(bits, DataOffset));
                _clockArrivalSeconds = nowSeconds;
                break;
            default:
                return null;
        }

        return Whole(nowSeconds);
    }

    /// <summary>Forgets the parts, since a warning may have been about them.</summary>
    public void Clear() => _firstArrivalSeconds = _secondArrivalSeconds = _clockArrivalSeconds = null;

    private KeplerMessage? Whole(double nowSeconds)
    {
        double oldest = nowSeconds - MaxPartAgeSeconds, toe = _message.ToeSeconds;
        bool areFresh = _firstArrivalSeconds >= oldest && _secondArrivalSeconds >= oldest && _clockArrivalSeconds >= oldest;
        if (!areFresh || _secondToeSeconds != toe || _message.TocSeconds != toe || _orbitPredictedSeconds != _clockPredictedSeconds)
        {
            return null;
        }

        Clear();
        _message.Set.Message = NavigationMessage.GpsCnav;
        _message.Set.AccuracyMeters = _accuracy.Meters(toe, _orbitPredictedSeconds);
        _message.Set.GroupDelay1Seconds = _message.Set.GroupDelay2Seconds = double.NaN;
        return _message;
    }

    private void ReadFirstOrbitPart(ReadOnlySpan<byte> bits)
    {
        // The count is that of the next message, which may lie in the next week.
        double nextSeconds = Bits.Int(bits, SentOffset, SentWidth) * SentStepSeconds;
        _message.TransmitSeconds = (nextSeconds == 0 ? GpsTime.SecondsPerWeek : nextSeconds) - SentStepSeconds;

        var reader = new BitReader(bits, DataOffset);
        ref KeplerEphemeris set = ref _message.Set;
        _message.Week = reader.Int(13);
        set.Health = reader.Int(3) & EphemerisStore.CnavL1HealthMask;
        _orbitPredictedSeconds = reader.Int(11) * ReferenceStepSeconds;
        _accuracy = _accuracy with { Orbit = reader.Signed(5) };
        _message.ToeSeconds = reader.Int(11) * ReferenceStepSeconds;
        set.RootSemiMajorAxis = Math.Sqrt(ReferenceAxisMeters + Scaled(reader.Signed(26), -9));
        ReadEllipse(ref reader, ref set);
    }

    private void ReadSecondOrbitPart(BitReader reader)
    {
        ref KeplerEphemeris set = ref _message.Set;
        _secondToeSeconds = reader.Int(11) * ReferenceStepSeconds;
        set.NodeLongitude = Semicircles(reader.Signed(33), -32);
        set.Inclination = Semicircles(reader.Signed(33), -32);
        set.NodeRate = ReferenceNodeRate + Semicircles(reader.Signed(17), -44);
        ReadCorrections(ref reader, ref set);
    }

    private void ReadClock(BitReader reader)
    {
        _clockPredictedSeconds = reader.Int(11) * ReferenceStepSeconds;
        _accuracy = _accuracy with { Clock = reader.Signed(5), ClockDrift = reader.Int(3), ClockDriftRate = reader.Int(3) };
        _message.TocSeconds = reader.Int(11) * ReferenceStepSeconds;
        _message.Set.ClockBiasSeconds = Scaled(reader.Signed(26), -35);
        _message.Set.ClockDrift = Scaled(reader.Signed(20), -48);
        _message.Set.ClockDriftRate = Scaled(reader.Signed(10), -60);
    }
}
