using System.Globalization;
using Receiver.Files;
using Receiver.Running.Programs;

namespace Receiver.Running.Settings;

/// <summary>The TOML settings file, described in docs/settings.md.</summary>
internal static class SettingsFile
{
    public const int Version = 1;

    /// <param name="overridden">Whether the command line gives a setting, in which case the file's value is not used.</param>
    /// <exception cref="UsageException">The message names the file and the line.</exception>
    public static RunSettings Apply(RunSettings settings, string path, Func<Setting, bool> overridden)
    {
        try
        {
            var seen = new HashSet<Setting>();
            List<TomlEntry> entries = TomlFile.Read(path);
            foreach (TomlEntry entry in entries.Count > 0 ? entries : throw new InputException($"{path} holds no settings"))
            {
                if (entry.Name == "version")
                {
                    _ = entry.AsNumber() == Version ? Version : throw entry.Error($"is {entry.AsNumber()}, but this program reads version {Version}");
                    continue;
                }

                Setting setting = seen.Add(Find(entry)) ? Find(entry) : throw entry.Error("is given twice");
                settings = overridden(setting) ? settings : Apply(settings, setting, entry, Path.GetDirectoryName(path) ?? "");
            }

            return settings;
        }
        catch (InputException error)
        {
            throw new UsageException(error.Message, error);
        }
    }

    private static Setting Find(TomlEntry entry) =>
        entry.IsHeading ? throw entry.Error("is a table, but the settings file has none; put each key at the top level")
        : Array.Find(SettingTable.All, setting => setting.Name == entry.Name.Replace('_', '-'))
            ?? throw entry.Unknown(Array.ConvertAll(SettingTable.All, setting => setting.Name));

    private static RunSettings Apply(RunSettings settings, Setting setting, TomlEntry entry, string folder)
    {
        string[] texts = entry.Value switch
        {
            List<object> items when setting.Repeats => [.. items.Select(item => TextOf(item, entry))],
            List<object> items when setting.Name is "constellations" or "base-position" => [string.Join(',', items.Select(item => TextOf(item, entry)))],
            _ => [TextOf(entry.Value, entry)],
        };
        foreach (string text in texts)
        {
            try
            {
                settings = setting.Apply(settings, new SettingValue(text, folder));
            }
            catch (FormatException error)
            {
                throw entry.Error($"= {InputException.Quote(text)} {error.Message}");
            }
        }

        return settings;
    }

    private static string TextOf(object? value, TomlEntry entry) =>
        value is List<object> ? throw entry.Error("must not be a list") : Convert.ToString(value, CultureInfo.InvariantCulture) ?? "";
}
