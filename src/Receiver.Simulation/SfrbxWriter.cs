using System.Buffers;
using System.Buffers.Binary;
using System.Runtime.InteropServices;
using Receiver.Gnss;
using Receiver.Protocols.Framing;
using Receiver.Protocols.Navigation;
using Receiver.Protocols.Ubx;

namespace Receiver.Simulation;

/// <summary>Writes navigation data as the UBX-RXM-SFRBX frames that a receiver would pass on, parity included.</summary>
internal static class SfrbxWriter
{
    /// <summary>Every broadcast repeats its ephemeris in frames of this length, or a multiple of it.</summary>
    private const int FrameSeconds = 30;

    /// <summary>Writes all pages, dated as in the broadcast frame that holds <paramref name="sent"/>.</summary>
    public static void Write(IBufferWriter<byte> output, in KeplerEphemeris ephemeris, GpsTime sent)
    {
        PageFormat format = ephemeris.Message switch
        {
            NavigationMessage.GpsLnav => PageFormat.Lnav,
            NavigationMessage.GalileoInav => PageFormat.Inav,
            NavigationMessage.GalileoFnav => PageFormat.Fnav,
            _ => ephemeris.Satellite.IsBeiDouGeostationary ? PageFormat.D2 : PageFormat.D1,
        };
        GpsTime systemTime = sent - ephemeris.SystemTimeOffsetSeconds;
        int frameSeconds = (int)(systemTime.SecondsOfWeek / FrameSeconds) * FrameSeconds;
        GpsTime frameStart = new GpsTime(systemTime.Week, frameSeconds) + ephemeris.SystemTimeOffsetSeconds;
        Span<byte> joined = stackalloc byte[PageFormats.JoinedBytes];
        KeplerMessage.Write(ephemeris, frameStart, format.Layout(), FieldCodec.Writing(joined));
        for (int page = 1; page <= format.PageCount(); page++)
        {
            WritePage(output, ephemeris.Satellite, format, page, joined, frameSeconds);
        }
    }

    /// <inheritdoc cref="Write(IBufferWriter{byte}, in KeplerEphemeris, GpsTime)"/>
    public static void Write(IBufferWriter<byte> output, in GlonassEphemeris ephemeris, GpsTime sent, int leapSeconds)
    {
        const int FramesPerSuperframe = 5;
        const int FrameWordOffset = 12;
        Span<byte> joined = stackalloc byte[PageFormats.JoinedBytes];
        var codec = FieldCodec.Writing(joined);
        GlonassMessage.Of(ephemeris, sent, leapSeconds).TransferStrings(ref codec);
        int frame = (int)(GlonassTime.SecondsOfDay(sent, leapSeconds) / FrameSeconds);
        Span<byte> data = stackalloc byte[PageFormats.PageBytes];
        for (int number = 1; number <= PageFormat.Glonass.PageCount(); number++)
        {
            Cut(joined, PageFormat.Glonass, number, data);
            Bits.Write(data, 1, 4, number);
            GlonassString.Seal(data);
            BinaryPrimitives.WriteInt32BigEndian(
                data[FrameWordOffset..], ((frame / FramesPerSuperframe) << 16) | ((frame % FramesPerSuperframe) + 1));
            WriteStream(output, ephemeris.Satellite, Signal.Glonass1C, data, GlonassString.WordCount,
                ephemeris.Channel + GlonassMessage.ChannelOffset);
        }
    }

    /// <summary>Writes CNAV messages 10 and 30 with only their health bits and group delays filled.</summary>
    public static void Write(IBufferWriter<byte> output, SatelliteId satellite, int healthBits, GpsSignalDelays delays)
    {
        Span<byte> data = stackalloc byte[PageFormats.PageBytes];
        Bits.Write(data, CivilMessages.CnavHealthOffset, 3, healthBits);
        WriteCnav(output, satellite, CivilMessages.CnavHealthType, data);
        data.Clear();
        CivilMessages.Transfer(FieldCodec.Writing(data), delays);
        WriteCnav(output, satellite, CivilMessages.DelayType, data);
    }

    /// <summary>Writes B-CNAV2 message 30 with only its group delays filled.</summary>
    public static void Write(IBufferWriter<byte> output, SatelliteId satellite, BeiDouSignalDelays delays)
    {
        Span<byte> data = stackalloc byte[PageFormats.PageBytes];
        Bits.Write(data, 0, 6, satellite.Number);
        Bits.Write(data, CivilMessages.Cnav2TypeOffset, 6, CivilMessages.DelayType);
        CivilMessages.Transfer(FieldCodec.Writing(data), delays);
        Crc24Q.Append(data, CivilMessages.Cnav2CheckedBits);
        WriteStream(output, satellite, Signal.BeiDou5D, data, CivilMessages.Cnav2WordCount);
    }

    public static void WriteWords(
        IBufferWriter<byte> output, SatelliteId satellite, Signal signal, ReadOnlySpan<uint> words, int channelPlusSeven = 0)
    {
        Span<byte> payload = stackalloc byte[Sfrbx.HeaderBytes + (words.Length * sizeof(uint))];
        ref Sfrbx header = ref MemoryMarshal.AsRef<Sfrbx>(payload);
        header.GnssId = UbxSignals.GnssIdOf(satellite.Constellation);
        header.Number = (byte)satellite.Number;
        header.SignalId = (byte)UbxSignals.SignalIdOf(satellite, signal).GetValueOrDefault();
        header.ChannelPlusSeven = (byte)channelPlusSeven;
        header.WordCount = (byte)words.Length;
        header.Version = 2;
        MemoryMarshal.AsBytes(words).CopyTo(payload[Sfrbx.HeaderBytes..]);
        Frame.WriteUbx(output, Sfrbx.Type, payload);
    }

    private static void Cut(ReadOnlySpan<byte> joined, PageFormat format, int page, Span<byte> data)
    {
        (int offset, int width) = format.PieceOf(page);
        data.Clear();
        Bits.Copy(joined, format.JoinedOffsetOf(page), data, offset, width);
    }

    private static void WritePage(
        IBufferWriter<byte> output, SatelliteId satellite, PageFormat format, int page, ReadOnlySpan<byte> joined, int frameSeconds)
    {
        Span<byte> data = stackalloc byte[PageFormats.PageBytes];
        Span<byte> stream = stackalloc byte[PageFormats.PageBytes];
        Span<uint> words = stackalloc uint[Sfrbx.MaxWords];
        Cut(joined, format, page, data);
        switch (format)
        {
            case PageFormat.Lnav:
                data[0] = GpsLnavWords.Preamble;
                Bits.Write(data, GpsLnavWords.TimeOffset, GpsLnavWords.TimeWidth, (frameSeconds / GpsLnavWords.TimeStepSeconds) + page);
                Bits.Write(data, GpsLnavWords.SubframeOffset, 3, page);
                GpsLnavWords.Pack(data, words);
                WriteWords(output, satellite, Signal.Gps1C, words);
                break;
            case PageFormat.Inav:
                Bits.Write(data, 0, 6, page);
                GalileoInavPage.Pack(data, stream);
                WriteStream(output, satellite, Signal.Galileo1B, stream, GalileoInavPage.WordCount);
                break;
            case PageFormat.Fnav:
                Bits.Write(data, 0, 6, page);
                Crc24Q.Append(data, NavigationDecoder.FnavCheckedBits);
                WriteStream(output, satellite, Signal.Galileo5I, data, NavigationDecoder.FnavWordCount);
                break;
            default:
                WriteBeiDouHeader(data, format, page, frameSeconds);
                BeiDouWords.Pack(data, words);
                WriteWords(output, satellite, Signal.BeiDou2I, words);
                break;
        }
    }

    private static void WriteBeiDouHeader(Span<byte> data, PageFormat format, int page, int frameSeconds)
    {
        Bits.Write(data, 0, BeiDouWords.PreambleWidth, BeiDouWords.Preamble);
        Bits.Write(data, BeiDouWords.SubframeOffset, 3, format == PageFormat.D2 ? 1 : page);
        Bits.Write(data, BeiDouWords.TimeOffset, BeiDouWords.TimeWidth, frameSeconds + ((page - 1) * BeiDouWords.PageSeconds(format)));
        if (format == PageFormat.D2)
        {
            Bits.Write(data, BeiDouWords.D2PageOffset, 4, page);
        }
    }

    public static void WriteCnav(IBufferWriter<byte> output, SatelliteId satellite, int type, Span<byte> data)
    {
        data[0] = GpsLnavWords.Preamble;
        Bits.Write(data, CivilMessages.CnavNumberOffset, 6, satellite.Number);
        Bits.Write(data, CivilMessages.CnavTypeOffset, 6, type);
        Crc24Q.Append(data, CivilMessages.CnavCheckedBits);
        WriteStream(output, satellite, Signal.Gps2S, data, CivilMessages.CnavWordCount);
    }

    public static void WriteStream(
        IBufferWriter<byte> output, SatelliteId satellite, Signal signal, ReadOnlySpan<byte> stream, int wordCount,
        int channelPlusSeven = 0)
    {
        Span<uint> words = stackalloc uint[wordCount];
        for (int index = 0; index < wordCount; index++)
        {
            words[index] = BinaryPrimitives.ReadUInt32BigEndian(stream[(index * sizeof(uint))..]);
        }

        WriteWords(output, satellite, signal, words, channelPlusSeven);
    }
}
