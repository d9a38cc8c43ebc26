using Receiver.Files;

namespace Receiver.Monitor.Models;

/// <summary>
/// Built-in models: a TOML resource in which each table holds the keys of one model file, or takes them from the one it is like.
/// </summary>
internal sealed class ModelShelf
{
    private const string Like = "like";

    private readonly ILookup<string, TomlEntry> _entries;

    /// <param name="owner">A type of the assembly that holds the resource.</param>
    public ModelShelf(Type owner, string resource)
    {
        using var reader = new StreamReader(owner.Assembly.GetManifestResourceStream(resource)!);
        _entries = TomlFile.Read(reader.ReadToEnd(), resource).Where(entry => !entry.IsHeading)
            .ToLookup(entry => entry.Key[0], entry => entry with { Key = [.. entry.Key.Skip(1)] });
    }

    /// <summary>A name that starts with an underscore is only a part of others.</summary>
    public IEnumerable<string> Names => _entries.Select(model => model.Key).Where(name => name[0] != '_');

    /// <summary>The key under which each model is given its own name, if any.</summary>
    public string[]? NameKey { get; init; }

    /// <returns>Null if there is no such model.</returns>
    public MonitorModel? Find(string name) => name.Trim().ToLowerInvariant() is var key && Names.Contains(key)
        ? new MonitorModel(NameKey is null ? EntriesOf(key) : [.. EntriesOf(key), new TomlEntry(key, 1, NameKey, key)])
        : null;

    private List<TomlEntry> EntriesOf(string name) => ModelFile.Overlay(
        _entries[name].Where(entry => entry.Name == Like).SelectMany(entry => EntriesOf(entry.AsText())),
        _entries[name].Where(entry => entry.Name != Like));
}
