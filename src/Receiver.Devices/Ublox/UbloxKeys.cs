namespace Receiver.Devices.Ublox;

/// <summary>The keys of UBX-CFG-VALSET that a monitor depends on, and the form of that message.</summary>
internal static class UbloxKeys
{
    public const byte Ram = 1;

    /// <summary>Before the pairs of a key and its value.</summary>
    public const int HeaderBytes = 4;

    public const uint L5HealthOverride = 0x10320001, TimeMode = 0x20030001, Signals = 0x10310000;

    public static uint RawxRate(UbloxPort port) => 0x209102A5 + (uint)port;

    public static uint SfrbxRate(UbloxPort port) => 0x20910232 + (uint)port;

    public static uint PvtRate(UbloxPort port) => 0x20910007 + (uint)port;

    public static uint UbxOutput(UbloxPort port) => 0x10740001 + (0x20000 * (uint)port);

    public static uint Baud(UbloxPort port) => 0x40520001 + (0x10000 * (uint)port);

    /// <summary>The key's top digit gives its value's size.</summary>
    public static int SizeOf(uint key) => ((key >> 28) & 7) switch { 3 => 2, 4 => 4, 5 => 8, _ => 1 };

    public static byte[] SetValuesPayload(byte layers, IEnumerable<(uint Key, uint Value)> values) =>
    [
        0, layers, 0, 0,
        .. values.SelectMany(pair =>
            BitConverter.GetBytes(pair.Key).Concat(BitConverter.GetBytes((ulong)pair.Value).Take(SizeOf(pair.Key)))),
    ];

    /// <summary>Takes the next pair off what follows the header. Of a value of eight bytes it gives the low four.</summary>
    public static bool TryTakePair(ref ReadOnlySpan<byte> pairs, out uint key, out uint value)
    {
        (key, value) = (pairs.Length > sizeof(uint) ? BitConverter.ToUInt32(pairs) : 0, 0);
        int end = sizeof(uint) + SizeOf(key);
        if (pairs.Length < end)
        {
            return false;
        }

        for (int index = end - 1; index >= sizeof(uint); index--)
        {
            value = (value << 8) | pairs[index];
        }

        pairs = pairs[end..];
        return true;
    }
}
