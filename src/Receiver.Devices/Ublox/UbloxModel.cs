using System.Text;

namespace Receiver.Devices.Ublox;

/// <summary>A change that the receiver accepts or refuses as a whole.</summary>
internal sealed record UbloxSetting(string Name, params (uint Key, uint Value)[] Values);

/// <summary>What UBX-MON-VER says a receiver is, and which signals it should therefore track.</summary>
internal sealed record UbloxModel(string Module, string Firmware, double? ProtocolVersion)
{
    /// <summary>Configuration by keys came with generation 9.</summary>
    private const double FirstProtocolWithKeys = 27;

    private const int ExtensionsOffset = 40;
    private const int ExtensionBytes = 30;
    private const uint SignalKeys = 0x10310000;

    public bool IsTooOld => ProtocolVersion < FirstProtocolWithKeys;

    /// <summary>One setting for each constellation, since one unsupported signal makes the receiver refuse the whole message.</summary>
    public UbloxSetting[] Signals =>
        Module.Contains("X20", StringComparison.Ordinal) ? [Gps("L2C and L5", 0x03, 0x04), Galileo("E5a", 0x09), BeiDou("B2a and B3I", 0x28, 0x10)]
        : IsL5Receiver ? [Gps("L5", 0x04), Galileo("E5a", 0x09), BeiDou("B2a", 0x28)]
        : Module.Contains("F9", StringComparison.Ordinal)
            ? [Gps("L2C", 0x03), Galileo("E5b", 0x0A), BeiDou("B2I", 0x0E), Enable("GLONASS L1 and L2", 0x25, 0x18, 0x1A)]
        : [];

    private bool IsL5Receiver =>
        Module.Contains("F10", StringComparison.Ordinal) || Module == "NEO-F9P" || Firmware.Contains("L1L5", StringComparison.Ordinal);

    public static UbloxModel Parse(byte[] version)
    {
        string[] extensions = [.. version.Skip(ExtensionsOffset).Chunk(ExtensionBytes)
            .Select(field => Encoding.ASCII.GetString([.. field.TakeWhile(c => c is >= 32 and < 127)]))];
        string? Find(string key) =>
            Array.Find(extensions, text => text.Length > key.Length && text.StartsWith(key, StringComparison.Ordinal))?[(key.Length + 1)..];
        return new UbloxModel(
            Find("MOD") ?? "u-blox receiver", Find("FWVER") ?? "unknown", double.TryParse(Find("PROTVER"), out double number) ? number : null);
    }

    private static UbloxSetting Gps(string second, params uint[] items) => Enable($"GPS L1 with {second}", [0x1F, 0x01, .. items]);

    private static UbloxSetting Galileo(string second, params uint[] items) => Enable($"Galileo E1 with {second}", [0x21, 0x07, .. items]);

    private static UbloxSetting BeiDou(string second, params uint[] items) => Enable($"BeiDou B1I with {second}", [0x22, 0x0D, .. items]);

    private static UbloxSetting Enable(string name, params uint[] items) => new(name, Array.ConvertAll(items, item => (SignalKeys | item, 1u)));
}
