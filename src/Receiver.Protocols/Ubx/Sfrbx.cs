using System.Runtime.InteropServices;

namespace Receiver.Protocols.Ubx;

/// <summary>The header of UBX-RXM-SFRBX, which is followed by the little-endian words of one navigation page.</summary>
[StructLayout(LayoutKind.Sequential, Pack = 1, Size = HeaderBytes)]
internal struct Sfrbx
{
    public const int Type = 0x0213;
    public const int HeaderBytes = 8;

    /// <summary>Longer pages belong to messages that are not used.</summary>
    public const int MaxWords = 10;

    public byte GnssId;
    public byte Number;

    /// <summary>The data component that carried the page; zero on older firmware.</summary>
    public byte SignalId;
    public byte ChannelPlusSeven;
    public byte WordCount;
    public byte TrackingChannel;
    public byte Version;
}
