using System.Text.Json;
using Receiver.Files;

namespace Receiver.Cli.Evaluate;

/// <summary>The members of one JSON object of a case. Names are matched whatever their case, and errors give their whole path.</summary>
internal sealed class CaseFields
{
    private readonly Dictionary<string, JsonElement> _members = new(StringComparer.OrdinalIgnoreCase);
    private readonly HashSet<string> _read = new(StringComparer.OrdinalIgnoreCase);
    private readonly string _path;

    /// <exception cref="FormatException">From every method, with a message for the user.</exception>
    public CaseFields(JsonElement element, string path)
    {
        _path = path;
        if (element.ValueKind != JsonValueKind.Object)
        {
            throw new FormatException($"{(path.Length == 0 ? "a case" : path)} must be a JSON object");
        }

        foreach (JsonProperty member in element.EnumerateObject())
        {
            if (!_members.TryAdd(member.Name.Trim(), member.Value))
            {
                throw new FormatException($"{InputException.Quote(PathOf(member.Name))} is given twice");
            }
        }
    }

    public IEnumerable<string> Names => _members.Keys;

    /// <summary>The paths of the members that nothing asked for.</summary>
    public IEnumerable<string> Unread => _members.Keys.Where(name => !_read.Contains(name)).Select(PathOf);

    public string PathOf(string name) => _path.Length == 0 ? name : $"{_path}.{name}";

    public JsonElement? Optional(string name)
    {
        _read.Add(name);
        return _members.TryGetValue(name, out JsonElement value) && value.ValueKind != JsonValueKind.Null ? value : null;
    }

    public JsonElement Required(string name, JsonValueKind kind) => Optional(name) switch
    {
        null => throw new FormatException($"{PathOf(name)} is missing"),
        { } value when value.ValueKind != kind => throw new FormatException(
            $"{PathOf(name)} must be a JSON {kind.ToString().ToLowerInvariant()}, not {InputException.Quote(value.GetRawText())}"),
        { } value => value,
    };

    public CaseFields Object(string name) => new(Required(name, JsonValueKind.Object), PathOf(name));

    public double Number(string name, double least, double most, double? otherwise = null)
    {
        if (otherwise is { } fallback && Optional(name) is null)
        {
            return fallback;
        }

        JsonElement element = Required(name, JsonValueKind.Number);
        return element.TryGetDouble(out double value) && value >= least && value <= most
            ? value
            : throw new FormatException($"{PathOf(name)} must be from {least:G6} to {most:G6}, not {InputException.Quote(element.GetRawText())}");
    }

    public bool Flag(string name) => Optional(name)?.ValueKind switch
    {
        null or JsonValueKind.False => false,
        JsonValueKind.True => true,
        _ => throw new FormatException($"{PathOf(name)} must be true or false"),
    };
}
