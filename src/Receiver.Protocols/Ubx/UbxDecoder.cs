using System.Buffers.Binary;
using System.Runtime.InteropServices;
using Receiver.Gnss;
using Receiver.Protocols.Navigation;

namespace Receiver.Protocols.Ubx;

/// <summary>Decodes the UBX messages that carry observations, navigation pages, the date and the receiver's warnings.</summary>
internal sealed class UbxDecoder(StreamClock clock, EpochOutlet outlet, NavigationDecoder navigation, ReceiverFlags flags, StreamStatistics statistics)
{
    public const int NavPvt = 0x0107;

    private const int InfError = 0x0400;
    private const int InfWarning = 0x0401;

    public void Decode(int type, ReadOnlySpan<byte> payload)
    {
        switch (type)
        {
            case Rawx.Type: DecodeRawx(payload); break;
            case Sfrbx.Type: DecodeSfrbx(payload); break;
            case NavPvt: DecodeDate(payload); break;
            case ReceiverFlags.MonRf or ReceiverFlags.SecSig or ReceiverFlags.NavStatus: flags.Decode(type, payload); break;
            case InfError or InfWarning: statistics.NoteReceiverWarning(payload); break;
        }
    }

    private void DecodeRawx(ReadOnlySpan<byte> payload)
    {
        if (!Rawx.IsWellFormed(payload))
        {
            statistics.Count(StreamError.BadLength);
            return;
        }

        // A receiver clock that runs ahead may pass the end of the week before the week number follows.
        Rawx.Header header = MemoryMarshal.Read<Rawx.Header>(payload);
        if (header.SecondsOfWeek is not (>= -1 and <= GpsTime.SecondsPerWeek + 1) || header.Week > StreamClock.MaxWeek)
        {
            statistics.Count(StreamError.BadField);
            return;
        }

        for (int offset = Rawx.HeaderBytes; offset < payload.Length; offset += Rawx.BlockBytes)
        {
            AddBlock(MemoryMarshal.Read<Rawx.Block>(payload[offset..]), header.Version);
        }

        outlet.Epoch.ClockReset |= (header.Status & Rawx.ReceiverStatus.ClockReset) != 0;
        if (header.Week == 0)
        {
            outlet.DeliverWithoutTime(Math.Max(header.SecondsOfWeek, 0));
            return;
        }

        clock.Set(new GpsTime(header.Week, header.SecondsOfWeek));
        if ((header.Status & Rawx.ReceiverStatus.LeapSecondsKnown) != 0)
        {
            clock.LearnLeapSeconds(header.LeapSeconds, isStated: true);
        }

        outlet.Deliver();
    }

    private void AddBlock(in Rawx.Block block, int version)
    {
        if (!UbxSignals.TryConstellation(block.GnssId, out Constellation constellation) || !outlet.Wants(constellation))
        {
            return;
        }

        if (block.TryRead(constellation, version, out Observation observation))
        {
            outlet.Add(ref observation);
        }
        else
        {
            statistics.Count(StreamError.UnknownSignal);
        }
    }

    private void DecodeSfrbx(ReadOnlySpan<byte> payload)
    {
        if (!MemoryMarshal.TryRead(payload, out Sfrbx header) || payload.Length != Sfrbx.HeaderBytes + (header.WordCount * sizeof(uint)))
        {
            statistics.Count(StreamError.BadLength);
            return;
        }

        if (header.WordCount > Sfrbx.MaxWords
            || !UbxSignals.TryConstellation(header.GnssId, out Constellation constellation)
            || !SatelliteId.TryCreate(constellation, header.Number, out SatelliteId satellite))
        {
            return;
        }

        Span<uint> words = stackalloc uint[Sfrbx.MaxWords];
        words = words[..header.WordCount];
        payload[Sfrbx.HeaderBytes..].CopyTo(MemoryMarshal.AsBytes(words));
        Band? band = UbxSignals.SignalOf(constellation, header.SignalId)?.Band();
        switch (band)
        {
            case Band.L1 or Band.L2 or Band.L5: navigation.DecodeGps(satellite, band.Value, words); break;
            case Band.E1 or Band.E5b: navigation.DecodeGalileoInav(satellite, words); break;
            case Band.E5a: navigation.DecodeGalileoFnav(satellite, words); break;
            case Band.B1I or Band.B2I or Band.B3I: navigation.DecodeBeiDou(satellite, words); break;
            case Band.B1C: navigation.DecodeBeiDouCnav1(satellite, words); break;
            case Band.B2a: navigation.DecodeBeiDouCnav2(satellite, words); break;
            case Band.G1 or Band.G2: navigation.DecodeGlonass(satellite, header.ChannelPlusSeven - GlonassMessage.ChannelOffset, words); break;
        }
    }

    /// <summary>NAV-PVT dates the RTCM observations of a receiver that sends no RAWX.</summary>
    private void DecodeDate(ReadOnlySpan<byte> payload)
    {
        const int ValidityOffset = 11;
        const int DateAndTimeResolved = 0b111;
        if (clock.WeekKnown || payload.Length <= ValidityOffset || (payload[ValidityOffset] & DateAndTimeResolved) != DateAndTimeResolved)
        {
            return;
        }

        (int year, int month, int day) = (BinaryPrimitives.ReadUInt16LittleEndian(payload[4..]), payload[6], payload[7]);
        if (year is >= 1980 and < 2100 && month is >= 1 and <= 12 && day >= 1 && day <= DateTime.DaysInMonth(year, month))
        {
            clock.Suggest(GpsTime.FromDate(new DateOnly(year, month, day)) + (GpsTime.SecondsPerDay / 2));
        }
    }
}
