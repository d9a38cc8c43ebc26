namespace Receiver.Running.Settings;

/// <summary>One setting: an option of the command line and, under the same name, a key of the settings file.</summary>
/// <param name="Placeholder">What the help calls its value; null for a flag.</param>
/// <param name="Apply">Throws <see cref="FormatException"/> for a bad value.</param>
/// <param name="Repeats">Whether it takes a list. Each item is applied in turn.</param>
internal sealed record Setting(
    string Name, string? Placeholder, string Help, Func<RunSettings, SettingValue, RunSettings> Apply, bool Repeats = false)
{
    /// <summary>The same setting, for a command that has another default. The help ends with the default in brackets.</summary>
    public Setting ShowingDefault(string value) => this with { Help = $"{Help[..Help.LastIndexOf('[')]}[{value}]." };
}
