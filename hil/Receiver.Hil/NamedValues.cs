using System.Globalization;
using Receiver.Files;
using Receiver.Gnss;
using Receiver.Running.Programs;

namespace Receiver.Hil;

/// <summary>A word with settings, written "kind:key=value,key=value", as faults and tracks are.</summary>
internal sealed class NamedValues
{
    private readonly Dictionary<string, string> _values = [];
    private readonly List<string> _asked = [];
    private readonly string _text;

    public NamedValues(string text)
    {
        _text = text;
        string[] halves = text.Split(':', 2, StringSplitOptions.TrimEntries);
        Kind = halves[0].ToLowerInvariant();
        foreach (string pair in halves.Skip(1)
            .SelectMany(rest => rest.Split(',', StringSplitOptions.TrimEntries | StringSplitOptions.RemoveEmptyEntries)))
        {
            if (pair.Split('=', 2, StringSplitOptions.TrimEntries) is not [string key, string value]
                || !_values.TryAdd(key.ToLowerInvariant(), value))
            {
                throw Error($"{InputException.Quote(pair)} is not key=value, or repeats a key");
            }
        }
    }

    public string Kind { get; }

    public UsageException Error(string problem) => new($"{InputException.Quote(_text)}: {problem}");

    public string Text(string key) => Find(key) ?? throw Error($"{key}= is needed");

    public double Number(string key, double least, double most, double? otherwise = null)
    {
        if (Find(key) is not { } text)
        {
            return otherwise ?? throw Error($"{key}= is needed");
        }

        return double.TryParse(text, CultureInfo.InvariantCulture, out double number) && number >= least && number <= most
            ? number
            : throw Error($"{key} must be a number from {least} to {most}");
    }

    public string Choice(string key, IReadOnlyList<string> choices, string? otherwise = null)
    {
        string text = Find(key)?.ToLowerInvariant() ?? otherwise ?? throw Error($"{key}= is needed");
        return choices.Contains(text) ? text : throw Error($"{key} must be one of {string.Join(", ", choices)}");
    }

    /// <summary>A list such as "G05+E11". A letter stands for its whole constellation, and "all" for every satellite.</summary>
    public HashSet<SatelliteId> Satellites(string key) => [.. Text(key).Split('+').SelectMany(Named)];

    /// <summary>Call after reading every key that the kind takes.</summary>
    public void RefuseOthers()
    {
        if (_values.Keys.Except(_asked).FirstOrDefault() is { } key)
        {
            throw Error($"{Kind} takes no {InputException.Quote(key)}{(_asked.Count > 0 ? $", only {string.Join(", ", _asked)}" : "")}");
        }
    }

    private IEnumerable<SatelliteId> Named(string name)
    {
        if (name.Trim().Equals("all", StringComparison.OrdinalIgnoreCase))
        {
            return Constellations.Letters.SelectMany(letter => Named($"{letter}"));
        }

        if (name.Trim() is [char letter] && Constellations.TryParse(letter, out Constellation constellation))
        {
            return Enumerable.Range(1, constellation.MaxNumber()).Select(number => new SatelliteId(constellation, number));
        }

        return SatelliteId.TryParse(name, out SatelliteId satellite)
            ? [satellite]
            : throw Error($"{InputException.Quote(name)} is no satellite or constellation");
    }

    private string? Find(string key)
    {
        _asked.Add(key);
        return _values.GetValueOrDefault(key);
    }
}
