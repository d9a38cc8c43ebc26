using System.Buffers;
using Receiver.Gnss;
using Receiver.Protocols.Framing;
using Receiver.Protocols.Navigation;
using Receiver.Protocols.Ubx;

namespace Receiver.Simulation;

/// <summary>The ways in which a satellite's pages can say that it must not be used, besides the fields of its ephemeris.</summary>
internal enum PageAlarm
{
    DefaultData,
    Zeros,
    Ones,
    IssueMismatch,
    Preamble,
    Parity,
    Alert,
    CnavAlert,
    CnavCrc,
    GalileoDummy,
    BeiDouHealth,
    BeiDouData,
    BeiDouSignal,
    GlonassFlag,
}

/// <summary>
/// Writes such pages as UBX-RXM-SFRBX. The bit numbers are written out here as the interface documents count them, from 1,
/// so that a mistake in the decoder's offsets is not shared.
/// </summary>
internal static class AlarmPages
{
    private const int LnavBytes = 30, LnavHeaderBytes = 6;

    public static Constellation SenderOf(PageAlarm alarm) => alarm switch
    {
        PageAlarm.GalileoDummy => Constellation.Galileo,
        PageAlarm.BeiDouHealth or PageAlarm.BeiDouData or PageAlarm.BeiDouSignal => Constellation.BeiDou,
        PageAlarm.GlonassFlag => Constellation.Glonass,
        _ => Constellation.Gps,
    };

    public static void Write(IBufferWriter<byte> output, SatelliteId satellite, PageAlarm alarm, GpsTime time)
    {
        switch (alarm)
        {
            case PageAlarm.CnavAlert: WriteCnav(output, satellite, alert: true); break;
            case PageAlarm.CnavCrc: WriteBrokenCnav(output, satellite); break;
            case PageAlarm.GalileoDummy: WriteDummy(output, satellite); break;
            case PageAlarm.BeiDouHealth: WriteCnav2(output, satellite, raisedBit: 32); break;
            case PageAlarm.BeiDouData: WriteCnav2(output, satellite, raisedBit: 33); break;
            case PageAlarm.BeiDouSignal: WriteCnav2(output, satellite, raisedBit: 34); break;
            case PageAlarm.GlonassFlag: WriteFifthString(output, satellite); break;
            case PageAlarm.IssueMismatch:
                WriteLnav(output, satellite, alarm, time, subframe: 1);
                WriteLnav(output, satellite, alarm, time, subframe: 2);
                break;
            default: WriteLnav(output, satellite, alarm, time, subframe: alarm == PageAlarm.Alert ? 4 : 2); break;
        }
    }

    /// <summary>Writes the message that lowers a flag, for the alarms that no ephemeris ends.</summary>
    public static void Withdraw(IBufferWriter<byte> output, SatelliteId satellite, PageAlarm alarm)
    {
        if (alarm is PageAlarm.CnavAlert or PageAlarm.CnavCrc)
        {
            WriteCnav(output, satellite, alert: false);
        }
        else if (SenderOf(alarm) == Constellation.BeiDou)
        {
            WriteCnav2(output, satellite, raisedBit: null);
        }
    }

    private static void WriteLnav(IBufferWriter<byte> output, SatelliteId satellite, PageAlarm alarm, GpsTime time, int subframe)
    {
        Span<byte> data = stackalloc byte[LnavBytes];
        data[LnavHeaderBytes..].Fill(alarm switch
        {
            PageAlarm.DefaultData => 0xAA,
            PageAlarm.Zeros => 0,
            PageAlarm.Ones => 0xFF,

            // Subframe 1 then says healthy, and has another issue than subframe 2.
            _ => (byte)(0x40 * (subframe - 1)),
        });
        data[^2] |= (byte)(alarm == PageAlarm.IssueMismatch ? 1 : 0);
        data[0] = (byte)(alarm == PageAlarm.Preamble ? 0x8F : 0x8B);
        Bits.Write(data, 24, 17, ((int)(time.SecondsOfWeek / 30) * 5) + subframe);
        Bits.Write(data, 41, 1, alarm == PageAlarm.Alert ? 1 : 0);
        Bits.Write(data, 43, 3, subframe);
        Span<uint> words = stackalloc uint[GpsLnavWords.Count];
        GpsLnavWords.Pack(data, words);
        for (int index = 3; index < 8 && alarm == PageAlarm.Parity; index++)
        {
            words[index] ^= 1 << 20;
        }

        SfrbxWriter.WriteWords(output, satellite, Signal.Gps1C, words);
    }

    /// <summary>Message 15 holds only text, so it changes nothing but the flag.</summary>
    private static void WriteCnav(IBufferWriter<byte> output, SatelliteId satellite, bool alert)
    {
        Span<byte> data = stackalloc byte[PageFormats.PageBytes];
        Set(data, 38, 1, alert ? 1 : 0);
        SfrbxWriter.WriteCnav(output, satellite, type: 15, data);
    }

    private static void WriteBrokenCnav(IBufferWriter<byte> output, SatelliteId satellite)
    {
        Span<byte> data = stackalloc byte[PageFormats.PageBytes];
        data[0] = 0x8B;
        for (int count = 0; count < 5; count++)
        {
            SfrbxWriter.WriteStream(output, satellite, Signal.Gps2S, data, CivilMessages.CnavWordCount);
        }
    }

    private static void WriteDummy(IBufferWriter<byte> output, SatelliteId satellite)
    {
        Span<byte> word = stackalloc byte[PageFormats.PageBytes], page = stackalloc byte[PageFormats.PageBytes];
        Set(word, 1, 6, 63);
        GalileoInavPage.Pack(word, page);
        SfrbxWriter.WriteStream(output, satellite, Signal.Galileo1B, page, GalileoInavPage.WordCount);
    }

    /// <summary>Message 40 holds an almanac, which nothing reads.</summary>
    private static void WriteCnav2(IBufferWriter<byte> output, SatelliteId satellite, int? raisedBit)
    {
        Span<byte> data = stackalloc byte[PageFormats.PageBytes];
        Set(data, 1, 6, satellite.Number);
        Set(data, 7, 6, 40);
        if (raisedBit is { } bit)
        {
            Set(data, bit, 1, 1);
        }

        Crc24Q.Append(data, 264);
        SfrbxWriter.WriteStream(output, satellite, Signal.BeiDou5D, data, wordCount: 9);
    }

    /// <summary>GLONASS numbers its bits from the end: l_n is bit 9 of 85.</summary>
    private static void WriteFifthString(IBufferWriter<byte> output, SatelliteId satellite)
    {
        Span<byte> data = stackalloc byte[PageFormats.PageBytes];
        Set(data, 2, 4, 5);
        Set(data, 86 - 9, 1, 1);
        GlonassString.Seal(data);
        SfrbxWriter.WriteStream(output, satellite, Signal.Glonass1C, data, GlonassString.WordCount, GlonassMessage.ChannelOffset);
    }

    private static void Set(Span<byte> data, int firstBit, int width, int value) => Bits.Write(data, firstBit - 1, width, value);
}
