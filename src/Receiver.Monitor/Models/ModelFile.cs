using Receiver.Files;

namespace Receiver.Monitor.Models;

/// <summary>The TOML form of a model, described in docs/model-file.md.</summary>
internal static class ModelFile
{
    public const int Version = 1;
    public const string Operation = "operation", Environment = "environment", Isd = "isd", Study = "study";

    private static readonly string[] Tables = [ModelKeys.Limits, ModelKeys.Budgets, ModelKeys.Rover, ModelKeys.Base, Isd, Study];

    /// <exception cref="InputException">The file cannot be read, or holds an unknown key or an impossible value.</exception>
    public static MonitorModel Read(string path)
    {
        (string text, SourceFile source) = SourceFile.Read(path, TomlFile.MaxBytes);
        List<TomlEntry> entries = TomlFile.Read(text, path);
        TomlFile.RequireVersion(entries, path, "a model file", Version);
        entries.RemoveAll(entry => entry.Name == "version");
        entries.ForEach(Check);
        return new MonitorModel(entries.FindAll(entry => !entry.IsHeading), source);
    }

    /// <summary>The entries of both. Where both have a key, the upper's value takes its place.</summary>
    public static List<TomlEntry> Overlay(IEnumerable<TomlEntry> lower, IEnumerable<TomlEntry> upper) =>
        [.. lower.Concat(upper).GroupBy(entry => entry.Name).Select(same => same.Last())];

    /// <summary>A file that reads back as the same model. The third part of a table's name is a constellation or a satellite.</summary>
    public static string Format(MonitorModel model)
    {
        List<string> lines = [$"version = {Version}"];
        foreach (IGrouping<string, TomlEntry> table in model.Entries.OrderBy(entry => Array.IndexOf(Tables, entry.Key[0]))
            .GroupBy(entry => string.Join('.', entry.Key.SkipLast(1).Select((part, i) => i == 2 ? part.ToUpperInvariant() : part))))
        {
            lines.AddRange(table.Key.Length == 0 ? [] : ["", $"[{table.Key}]"]);
            lines.AddRange(
                table.Select(entry => ModelKeys.Of(table.Key).FirstOrDefault(key => key.Name == entry.Key[^1]).Meaning is { } meaning
                ? $"{$"{entry.Key[^1]} = {entry.ValueText}",-27} # {meaning}"
                : $"{entry.Key[^1]} = {entry.ValueText}"));
        }

        return string.Join('\n', lines) + '\n';
    }

    /// <summary>The support data are checked as they are read, and a study by the command that runs it.</summary>
    private static void Check(TomlEntry entry)
    {
        if (entry.Key is [Operation or Environment] ? entry.IsHeading : !Tables.Contains(entry.Key[0])
            || entry is { Key: [_], IsHeading: false })
        {
            throw entry.Unknown(["version", Operation, Environment, .. Tables.Select(table => $"[{table}]")]);
        }

        if (entry.Key is [not (Isd or Study) and string table, string name, ..])
        {
            Func<TomlEntry, double>? read = entry.Key.Count > 2 ? null : ModelKeys.Of(table).FirstOrDefault(key => key.Name == name).Read;
            _ = read?.Invoke(entry) ?? throw entry.Unknown(ModelKeys.Of(table).Select(key => key.Name));
        }
    }
}
