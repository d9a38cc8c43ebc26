using Receiver.Devices;

namespace Receiver.Running.Settings;

internal enum OutputFormat
{
    Table,
    Jsonl,
    Csv,
    Nmea,
    NmeaPx4,
    Mavlink,
    Cases,
    View,
    None,
}

/// <summary>An output as the user writes it: FORMAT:DESTINATION.</summary>
/// <param name="Destination">A path, or the whole address.</param>
internal sealed record OutputSpec(
    OutputFormat Format, string Destination, NetworkAddress? Udp = null, NetworkAddress? Tcp = null, int Baud = OutputSpec.DefaultBaud)
{
    public const int DefaultBaud = 115200;

    public bool IsPath => Udp is null && Tcp is null;

    /// <exception cref="FormatException">The message says what the text must be.</exception>
    public static OutputSpec Parse(SettingValue value)
    {
        if (value.Text.Split(':', 2) is not [string name, { Length: > 0 } destination] || destination.StartsWith("//", StringComparison.Ordinal))
        {
            throw new FormatException("must be FORMAT:DESTINATION, such as nmea:udp://127.0.0.1:10110 or jsonl:run.jsonl");
        }

        OutputFormat format = (value with { Text = name }).OneOf(
            ("jsonl", OutputFormat.Jsonl), ("csv", OutputFormat.Csv), ("nmea", OutputFormat.Nmea), ("nmea-px4", OutputFormat.NmeaPx4),
            ("mavlink", OutputFormat.Mavlink), ("table", OutputFormat.Table));
        var spec = new OutputSpec(format, destination, NetworkAddress.Parse(destination, "udp"), NetworkAddress.Parse(destination, "tcp"));
        if (!spec.IsPath)
        {
            return spec;
        }

        if (destination == "-" || destination.Contains("://", StringComparison.Ordinal))
        {
            throw new FormatException("must go to a path, udp://HOST:PORT or tcp://HOST:PORT (standard output has --format)");
        }

        int at = destination.LastIndexOf('@');
        return at > 0 && int.TryParse(destination.AsSpan(at + 1), out _)
            ? spec with { Destination = (value with { Text = destination[..at] }).Path(), Baud = (value with { Text = destination[(at + 1)..] }).Baud() }
            : spec with { Destination = (value with { Text = destination }).Path() };
    }
}
