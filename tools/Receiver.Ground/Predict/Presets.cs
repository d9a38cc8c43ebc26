using Receiver.Files;
using Receiver.Monitor;
using Receiver.Monitor.Models;
using Receiver.Running.Programs;

namespace Receiver.Ground.Predict;

/// <summary>How a study stands to the published setting that it starts from.</summary>
/// <param name="Changes">Each option and key that differs. With any, the published figures are no longer its own.</param>
internal sealed record PresetUse(string Name, string Source, string[] Changes)
{
    private const int MostShown = 12;

    public string Heading => Changes.Length == 0 ? $"{Source}: "
        : $"Not the published setting, but {Name} with {string.Join(", ", Changes.Take(MostShown))}"
            + $"{(Changes.Length > MostShown ? $" and {Changes.Length - MostShown} more" : "")}: ";
}

/// <summary>The settings of the publications, as models.</summary>
internal static class Presets
{
    public static ModelShelf Shelf { get; } = new(typeof(Presets), "presets.toml") { NameKey = ["study", "published", "preset"] };

    public static MonitorModel Named(string name) => Shelf.Find(name)
        ?? throw new UsageException($"there is no preset {InputException.Quote(name)}; there are {string.Join(", ", Shelf.Names)}");
}
