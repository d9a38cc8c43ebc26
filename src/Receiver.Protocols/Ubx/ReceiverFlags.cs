namespace Receiver.Protocols.Ubx;

/// <summary>As u-blox numbers them, in all three messages.</summary>
internal enum ReceiverFlag : byte
{
    Unknown,
    None,
    Warning,
    Critical,
}

/// <summary>What a u-blox receiver itself says of jamming and spoofing, in MON-RF, SEC-SIG and NAV-STATUS.</summary>
internal sealed class ReceiverFlags(StreamClock clock)
{
    public const int MonRf = 0x0A38, SecSig = 0x2709, NavStatus = 0x0103;

    /// <summary>A flag is forgotten when its message has not come for this long.</summary>
    private const double MemorySeconds = 30;

    private Heard _rfJamming, _signalJamming, _signalSpoofing, _statusSpoofing;

    public ReceiverFlag Jamming => Worse(_rfJamming, _signalJamming);

    public ReceiverFlag Spoofing => Worse(_signalSpoofing, _statusSpoofing);

    /// <summary>SEC-SIG has been seen to warn for minutes with no known jammer, so only its critical state counts.</summary>
    public bool ShowJamming => Current(_rfJamming) >= ReceiverFlag.Warning || Current(_signalJamming) == ReceiverFlag.Critical;

    public void Decode(int type, ReadOnlySpan<byte> payload)
    {
        switch (type, payload.Length)
        {
            case (MonRf, _): _rfJamming = Hear(WorstRfBlock(payload)); break;
            case (NavStatus, >= 8): _statusSpoofing = Hear(payload[7] >> 3); break;
            case (SecSig, >= 12) when payload[0] == 1: (_signalJamming, _signalSpoofing) = (Hear(payload[4] >> 1), Hear(payload[8] >> 1)); break;
            case (SecSig, >= 4) when payload[0] > 1: (_signalJamming, _signalSpoofing) = (Hear(payload[1] >> 1), Hear(payload[1] >> 4)); break;
        }
    }

    /// <summary>There is a block of 24 bytes for each of the receiver's bands, after a header of 4.</summary>
    private static int WorstRfBlock(ReadOnlySpan<byte> payload)
    {
        int worst = 0;
        for (int flags = 5; flags < payload.Length; flags += 24)
        {
            worst = Math.Max(worst, payload[flags] & 3);
        }

        return worst;
    }

    private Heard Hear(int bits) => new((ReceiverFlag)(bits & 3), clock.ElapsedSeconds);

    private ReceiverFlag Current(Heard heard) => clock.ElapsedSeconds - heard.Seconds <= MemorySeconds ? heard.Flag : ReceiverFlag.Unknown;

    private ReceiverFlag Worse(Heard first, Heard second) => (ReceiverFlag)Math.Max((int)Current(first), (int)Current(second));

    private readonly record struct Heard(ReceiverFlag Flag, double Seconds);
}
