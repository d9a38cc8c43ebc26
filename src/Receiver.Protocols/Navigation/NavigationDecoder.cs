using System.Buffers.Binary;
using Receiver.Gnss;
using Receiver.Protocols.Framing;

namespace Receiver.Protocols.Navigation;

/// <summary>
/// Checks the raw words of the satellites' broadcasts, acts on health flags at once, and publishes an ephemeris when all
/// of its pages belong together.
/// </summary>
internal sealed class NavigationDecoder(EphemerisFiler filer, EphemerisStore store, StreamClock clock, StreamStatistics statistics)
{
    public const int FnavWordCount = 8;
    public const int FnavCheckedBits = 214;

    /// <summary>What a Galileo satellite sends when it has no valid navigation data. The other systems' page numbers stay below it.</summary>
    private const int GalileoDummyPage = 63;

    /// <summary>A little over a frame, so that an alarm in every frame is never lifted by the good pages between.</summary>
    private const double AlarmHoldSeconds = 35;

    private readonly GpsAlarms[] _gpsAlarms = new GpsAlarms[SatelliteId.PerConstellation];
    private readonly PageSet[] _sets = [.. Enumerable.Range(0, SatelliteId.Count).Select(_ => new PageSet())];
    private readonly PageSet[] _fnavSets = [.. Enumerable.Range(0, SatelliteId.PerConstellation).Select(_ => new PageSet())];
    private readonly CnavSet[] _cnavSets = [.. Enumerable.Range(0, SatelliteId.PerConstellation).Select(_ => new CnavSet())];
    private readonly Cnav2Set[] _cnav2Sets = [.. Enumerable.Range(0, SatelliteId.PerConstellation).Select(_ => new Cnav2Set())];
    private readonly byte[] _stream = new byte[PageFormats.PageBytes];
    private readonly byte[] _data = new byte[PageFormats.PageBytes];

    /// <summary>LNAV and CNAV both come as ten words; the place of the preamble tells them apart.</summary>
    public void DecodeGps(SatelliteId satellite, Band band, ReadOnlySpan<uint> words)
    {
        if (!HasWords(words, GpsLnavWords.Count))
        {
            return;
        }

        if (words[0] >> 24 == GpsLnavWords.Preamble)
        {
            DecodeCnav(satellite, onL5: band == Band.L5, Join(words));
        }
        else
        {
            DecodeLnav(satellite, words);
        }
    }

    public void DecodeGalileoInav(SatelliteId satellite, ReadOnlySpan<uint> words)
    {
        if (HasWords(words, GalileoInavPage.WordCount) && !GalileoInavPage.IsAlert(Join(words))
            && Passes(GalileoInavPage.TryUnpack(_stream, _data)))
        {
            AddKeplerPage(satellite, PageFormat.Inav, Bits.Int(_data, 0, 6), _data, frame: 0);
        }
    }

    public void DecodeGalileoFnav(SatelliteId satellite, ReadOnlySpan<uint> words)
    {
        if (HasWords(words, FnavWordCount) && Passes(Crc24Q.Follows(Join(words), FnavCheckedBits)))
        {
            AddKeplerPage(satellite, PageFormat.Fnav, Bits.Int(_stream, 0, 6), _stream, frame: 0);
        }
    }

    public void DecodeBeiDou(SatelliteId satellite, ReadOnlySpan<uint> words)
    {
        bool isD2 = satellite.IsBeiDouGeostationary;
        if (!HasWords(words, BeiDouWords.Count)
            || !Passes(BeiDouWords.TryUnpack(words[..(isD2 ? BeiDouWords.D2Count : BeiDouWords.Count)], _data)))
        {
            return;
        }

        int subframe = Bits.Int(_data, BeiDouWords.SubframeOffset, 3);
        int page = !isD2 ? subframe : subframe == 1 ? Bits.Int(_data, BeiDouWords.D2PageOffset, 4) : 0;
        int seconds = Bits.Int(_data, BeiDouWords.TimeOffset, BeiDouWords.TimeWidth);
        if (page == 1)
        {
            _sets[satellite.Index].TransmitSeconds = seconds;
        }

        PageFormat format = isD2 ? PageFormat.D2 : PageFormat.D1;
        AddKeplerPage(satellite, format, page, _data, frame: seconds - ((page - 1) * BeiDouWords.PageSeconds(format)));
    }

    /// <summary>Only the flags are read. B-CNAV2 brings the same orbit.</summary>
    public void DecodeBeiDouCnav1(SatelliteId satellite, ReadOnlySpan<uint> words)
    {
        if (words.Length != CivilMessages.Cnav1WordCount || !Passes(Crc24Q.Follows(Join(words), CivilMessages.Cnav1CheckedBits)))
        {
            return;
        }

        if (Bits.Int(_stream, CivilMessages.Cnav1FlagsOffset, CivilMessages.Cnav1FlagsWidth) != 0)
        {
            store.SetWarning(satellite, SatelliteWarning.BeiDouCnav1, isRaised: true);
            DiscardCivilSet(satellite);
        }
        else if (Bits.Int(_stream, 0, 6) is >= 1 and <= 4)
        {
            // Only these pages are defined, and a subframe of zeros passes its CRC.
            store.SetWarning(satellite, SatelliteWarning.BeiDouCnav1, isRaised: false);
        }
    }

    public void DecodeBeiDouCnav2(SatelliteId satellite, ReadOnlySpan<uint> words)
    {
        if (!HasWords(words, CivilMessages.Cnav2WordCount)
            || !Passes(Crc24Q.Follows(Join(words), CivilMessages.Cnav2CheckedBits))
            || Bits.Int(_stream, 0, 6) != satellite.Number)
        {
            return;
        }

        int type = Bits.Int(_stream, CivilMessages.Cnav2TypeOffset, 6);
        if (!CivilMessages.IsCnav2Type(type))
        {
            return;
        }

        if (Cnav2Warns(satellite, type))
        {
            DiscardCivilSet(satellite);
            return;
        }

        filer.HearHealth(satellite, NavigationMessage.BeiDouCivil);
        if (type == CivilMessages.DelayType)
        {
            store.SetDelays(satellite, CivilMessages.Transfer(FieldCodec.Reading(_stream), default(BeiDouSignalDelays)));
        }

        if (_cnav2Sets[satellite.Number].Add(type, _stream, clock.ElapsedSeconds) is { } message)
        {
            message.Number = satellite.Number;
            filer.Submit(message);
        }
    }

    public void DecodeGlonass(SatelliteId satellite, int channel, ReadOnlySpan<uint> words)
    {
        if (!HasWords(words, GlonassString.WordCount) || !Passes(GlonassString.IsIntact(Join(words))))
        {
            return;
        }

        int number = Bits.Int(_stream, 1, 4);
        PageSet set = _sets[satellite.Index];
        if (GlonassString.HealthOffset(number) is { } offset)
        {
            filer.HearHealth(satellite, NavigationMessage.Glonass);
            if (Bits.IsSet(_stream, offset))
            {
                RaiseAlarm(satellite, NavigationMessage.Glonass, set);
            }
        }

        if (number < 1 || number > PageFormat.Glonass.PageCount()
            || !set.Add(PageFormat.Glonass, number, _stream, frame: words[3] & 0xFFFF00FF, clock.ElapsedSeconds))
        {
            return;
        }

        var message = new GlonassMessage { IsFromStrings = true };
        var codec = FieldCodec.Reading(set.Joined);
        message.TransferStrings(ref codec);
        message.Set.Channel = channel;
        if (message.Slot == satellite.Number)
        {
            filer.Submit(message);
            EndSet(satellite, NavigationMessage.Glonass, set);
        }
    }

    private static bool IsConsistent(in KeplerMessage message, PageFormat format, SatelliteId satellite) => !message.MixesIssues
        && format switch
        {
            PageFormat.Lnav => (message.Set.IssueOfClock & 0xFF) == message.Set.IssueOfData,
            PageFormat.Inav or PageFormat.Fnav => message.Number == satellite.Number,
            _ => message.ToeSeconds == message.TocSeconds,
        };

    /// <summary>Passes the flags of a B-CNAV2 message on to the store, and says whether any is raised.</summary>
    private bool Cnav2Warns(SatelliteId satellite, int type)
    {
        int offset = CivilMessages.Cnav2IntegrityOffset(type);
        bool lacksIntegrity = (Bits.Int(_stream, offset, 2) | Bits.Int(_stream, offset + CivilMessages.Cnav2IntegritySpacing, 2)) != 0;
        store.SetWarning(satellite, SatelliteWarning.BeiDouIntegrity, lacksIntegrity);
        if (type == CivilMessages.Cnav2WeekType)
        {
            return lacksIntegrity;
        }

        bool isUnhealthy = Bits.Int(_stream, CivilMessages.Cnav2HealthOffset, 2) != 0;
        store.SetWarning(satellite, SatelliteWarning.BeiDouHealth, isUnhealthy);
        return lacksIntegrity || isUnhealthy;
    }

    /// <summary>What was sent under a warning must not come into use when the warning ends.</summary>
    private void DiscardCivilSet(SatelliteId satellite)
    {
        filer.MarkUnhealthy(satellite, NavigationMessage.BeiDouCivil);
        _cnav2Sets[satellite.Number].Clear();
    }

    private void DecodeLnav(SatelliteId satellite, ReadOnlySpan<uint> words)
    {
        int failedWords = GpsLnavWords.Unpack(words, _data);
        bool isIntact = Passes(failedWords == 0 && _data[0] == GpsLnavWords.Preamble);
        PageSet set = _sets[satellite.Index];
        if (_gpsAlarms[satellite.Number].IsRaisedByLnav(_data, failedWords))
        {
            RaiseAlarm(satellite, NavigationMessage.GpsLnav, set);
            set.Clear();
        }
        else if (isIntact)
        {
            int subframe = Bits.Int(_data, GpsLnavWords.SubframeOffset, 3);
            if (subframe == 1)
            {
                set.TransmitSeconds = Bits.Int(_data, GpsLnavWords.TimeOffset, GpsLnavWords.TimeWidth) * GpsLnavWords.TimeStepSeconds;
            }

            AddKeplerPage(satellite, PageFormat.Lnav, subframe, _data, frame: 0);
        }
    }

    private void DecodeCnav(SatelliteId satellite, bool onL5, ReadOnlySpan<byte> bits)
    {
        bool isIntact = Passes(Crc24Q.Follows(bits, CivilMessages.CnavCheckedBits));
        if (isIntact && Bits.Int(bits, CivilMessages.CnavNumberOffset, 6) != satellite.Number)
        {
            return;
        }

        bool? warns = _gpsAlarms[satellite.Number].IsRaisedByCnav(bits, isIntact, onL5);
        if (warns is { } raised)
        {
            store.SetWarning(satellite, onL5 ? SatelliteWarning.CnavOnL5 : SatelliteWarning.CnavOnL2, raised);
        }

        int type = Bits.Int(bits, CivilMessages.CnavTypeOffset, 6);
        switch (type)
        {
            // Also under a warning, which another message may end before this one comes again.
            case CivilMessages.CnavHealthType when isIntact:
                store.SetCivilHealth(satellite, Bits.Int(bits, CivilMessages.CnavHealthOffset, 3));
                break;
            case CivilMessages.DelayType when warns == false:
                store.SetDelays(satellite, CivilMessages.Transfer(FieldCodec.Reading(bits), default(GpsSignalDelays)));
                break;
        }

        bool condemnsL1 = isIntact && type == CivilMessages.CnavHealthType && Bits.IsSet(bits, CivilMessages.CnavHealthOffset);
        if (warns == true || condemnsL1)
        {
            filer.MarkUnhealthy(satellite, NavigationMessage.GpsCnav);
            _cnavSets[satellite.Number].Clear();
        }
        else if (warns == false && (onL5 || store.HealthOf(satellite, Signal.Gps2L) != SignalHealth.Unhealthy))
        {
            // L5's own health bit is set on every satellite until its service is declared, so it says nothing of the data.
            AddCnavMessage(satellite, type, bits);
        }
    }

    private void AddCnavMessage(SatelliteId satellite, int type, ReadOnlySpan<byte> bits)
    {
        if (type == CivilMessages.CnavHealthType)
        {
            filer.HearHealth(satellite, NavigationMessage.GpsCnav);
        }

        if (_cnavSets[satellite.Number].Add(type, bits, clock.ElapsedSeconds) is { } message)
        {
            message.Number = satellite.Number;
            filer.Submit(message);
        }
    }

    private void AddKeplerPage(SatelliteId satellite, PageFormat format, int page, ReadOnlySpan<byte> data, long frame)
    {
        PageSet set = format == PageFormat.Fnav ? _fnavSets[satellite.Number] : _sets[satellite.Index];
        if (page == GalileoDummyPage)
        {
            RaiseAlarm(satellite, format.Message(), set);
            set.Clear();
        }

        if (page < 1 || page > format.PageCount())
        {
            return;
        }

        bool whole = set.Add(format, page, data, frame, clock.ElapsedSeconds);
        bool holdsHealth = page == (format == PageFormat.Inav ? 5 : 1);
        bool holdsAccuracy = page == (format == PageFormat.Inav ? 3 : 1);
        if (!whole && !holdsHealth && !holdsAccuracy)
        {
            return;
        }

        var message = KeplerMessage.Read(format.Message(), format.Layout(), FieldCodec.Reading(set.Joined));
        message.TransmitSeconds = double.IsNaN(message.TransmitSeconds) ? set.TransmitSeconds : message.TransmitSeconds;
        if (whole && IsConsistent(message, format, satellite))
        {
            message.Number = satellite.Number;
            filer.Submit(message);
            EndSet(satellite, format.Message(), set);
        }
        else if ((holdsHealth && message.Set.IsUnhealthy) || (holdsAccuracy && double.IsInfinity(message.Set.AccuracyMeters)))
        {
            filer.MarkUnhealthy(satellite, format.Message());
        }
        else if (holdsHealth)
        {
            filer.HearHealth(satellite, format.Message());
        }
    }

    private void RaiseAlarm(SatelliteId satellite, NavigationMessage kind, PageSet set)
    {
        filer.MarkUnhealthy(satellite, kind);
        set.AlarmUntilSeconds = clock.ElapsedSeconds + AlarmHoldSeconds;
    }

    private void EndSet(SatelliteId satellite, NavigationMessage kind, PageSet set)
    {
        set.Clear();
        if (clock.ElapsedSeconds < set.AlarmUntilSeconds)
        {
            filer.MarkUnhealthy(satellite, kind);
        }
    }

    private byte[] Join(ReadOnlySpan<uint> words)
    {
        for (int index = 0; index < Math.Min(words.Length, _stream.Length / sizeof(uint)); index++)
        {
            BinaryPrimitives.WriteUInt32BigEndian(_stream.AsSpan(index * sizeof(uint)), words[index]);
        }

        return _stream;
    }

    /// <summary>Some firmware appends a word, so only too few are refused.</summary>
    private bool HasWords(ReadOnlySpan<uint> words, int count) => Require(words.Length >= count, StreamError.BadLength);

    private bool Passes(bool parityIsGood) => Require(parityIsGood, StreamError.BadParity);

    private bool Require(bool condition, StreamError otherwise)
    {
        if (!condition)
        {
            statistics.Count(otherwise);
        }

        return condition;
    }
}
