namespace Receiver.Running.Settings;

/// <summary>A serial port as the user writes it: PORT[@BAUD].</summary>
internal sealed record PortSpec(string Path, int? Baud)
{
    /// <exception cref="FormatException">The message says what the text must be.</exception>
    public static PortSpec Parse(SettingValue value)
    {
        if (value.Text is "" or "-" or ['@', ..] || value.Text.Contains("://", StringComparison.Ordinal))
        {
            throw new FormatException("must name a serial port, such as /dev/ttyAMA0 or /dev/ttyAMA0@230400");
        }

        int at = value.Text.LastIndexOf('@');
        return at > value.Text.LastIndexOf('/')
            ? new PortSpec((value with { Text = value.Text[..at] }).Path(), (value with { Text = value.Text[(at + 1)..] }).Baud())
            : new PortSpec(value.Path(), null);
    }

    public override string ToString() => Baud is null ? Path : $"{Path}@{Baud}";
}
