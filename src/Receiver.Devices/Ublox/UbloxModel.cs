using System.Text;

namespace Receiver.Devices.Ublox;

/// <summary>A change that the receiver accepts or refuses as a whole.</summary>
internal sealed record UbloxSetting(string Name, params (uint Key, uint Value)[] Values);

/// <summary>What UBX-MON-VER says a receiver is.</summary>
internal sealed record UbloxModel(string Module, string Firmware, double? ProtocolVersion)
{
    /// <summary>Configuration by keys came with generation 9.</summary>
    private const double FirstProtocolWithKeys = 27;

    private const int ExtensionsOffset = 40;
    private const int ExtensionBytes = 30;

    public bool IsTooOld => ProtocolVersion < FirstProtocolWithKeys;

    public bool Is(string name) => Module.Contains(name, StringComparison.Ordinal);

    public static UbloxModel Parse(byte[] version)
    {
        string[] extensions = [.. version.Skip(ExtensionsOffset).Chunk(ExtensionBytes)
            .Select(field => Encoding.ASCII.GetString([.. field.TakeWhile(c => c is >= 32 and < 127)]))];
        string? Find(string key) =>
            Array.Find(extensions, text => text.Length > key.Length && text.StartsWith(key, StringComparison.Ordinal))?[(key.Length + 1)..];
        return new UbloxModel(
            Find("MOD") ?? "u-blox receiver", Find("FWVER") ?? "unknown", double.TryParse(Find("PROTVER"), out double number) ? number : null);
    }
}
