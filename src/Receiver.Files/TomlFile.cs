using Tomlyn;
using Tomlyn.Parsing;
using Tomlyn.Syntax;

namespace Receiver.Files;

/// <summary>Reads TOML as a flat list of entries, so that a caller sees every key and can refuse the ones it does not know.</summary>
internal static class TomlFile
{
    public const int MaxBytes = 256 << 10;
    public const int MaxDepth = 8;

    /// <summary>Stands for bytes that are not UTF-8. They are harmless in a comment, but the parser refuses U+FFFD anywhere.</summary>
    private const char Undecodable = '\uF8FE';

    public static List<TomlEntry> Read(string path)
    {
        using TextFile file = TextFile.Open(path, MaxBytes);
        return Read(file);
    }

    /// <returns>The entries in file order. Keys are in lower case.</returns>
    public static List<TomlEntry> Read(TextFile file) => Read(file.ReadToEnd(), file.Name);

    /// <inheritdoc cref="Read(TextFile)"/>
    public static List<TomlEntry> Read(string text, string name)
    {
        DocumentSyntax document = Parse(text.Replace('\uFFFD', Undecodable), name);
        var entries = new List<TomlEntry>();
        AddAll(entries, name, [], document.KeyValues);
        foreach (TableSyntaxBase table in document.Tables)
        {
            var heading = new TomlEntry(name, LineOf(table.Name!), KeyOf(table.Name!), null);
            entries.Add(table is TableArraySyntax ? throw heading.Error("must be in single brackets") : heading);
            AddAll(entries, name, heading.Key, table.Items);
        }

        var seen = new HashSet<string>();
        return entries.Find(entry => !entry.IsHeading && !seen.Add(entry.Name)) is { } repeat ? throw repeat.Error("is given twice") : entries;
    }

    /// <param name="kind">What the file should be, with its article.</param>
    public static void RequireVersion(List<TomlEntry> entries, string name, string kind, int version)
    {
        TomlEntry entry = entries.Find(entry => entry.Name == "version")
            ?? throw new InputException($"{name}: {kind} must start with 'version = {version}'");
        if (entry.AsNumber() != version)
        {
            throw entry.Error($"is {entry.AsNumber()}, but this program reads version {version}");
        }
    }

    private static DocumentSyntax Parse(string text, string name)
    {
        DocumentSyntax document;
        try
        {
            document = SyntaxParser.Parse(text, new TomlSerializerOptions { MaxDepth = MaxDepth }, name, validate: true);
        }
        catch (TomlException error)
        {
            throw InputException.At(name, error.Line ?? 1, $"this is not valid TOML, or is nested over {MaxDepth} deep");
        }

        if (document.Diagnostics.FirstOrDefault(message => message.Kind == DiagnosticMessageKind.Error) is { } first)
        {
            string cause = string.Concat(first.Message.Take(120).Select(c => char.IsControl(c) ? ' ' : c));
            throw InputException.At(name, first.Span.Start.Line + 1, $"this is not valid TOML: {cause}");
        }

        return document;
    }

    private static void AddAll(List<TomlEntry> entries, string file, IReadOnlyList<string> table, IEnumerable<KeyValueSyntax> pairs)
    {
        foreach (KeyValueSyntax pair in pairs)
        {
            var entry = new TomlEntry(file, LineOf(pair.Key!), [.. table, .. KeyOf(pair.Key!)], null);
            if (pair.Value is InlineTableSyntax inline)
            {
                entries.Add(entry);
                AddAll(entries, file, entry.Key, inline.Items.Select(item => item.KeyValue!));
            }
            else
            {
                entries.Add(entry with { Value = ValueOf(pair.Value, entry) });
            }
        }
    }

    private static object ValueOf(ValueSyntax? value, TomlEntry entry) => value switch
    {
        StringValueSyntax { Value: { } text } when text.Contains(Undecodable) => throw entry.Error("is not UTF-8 text; save the file as UTF-8"),
        StringValueSyntax text => text.Value ?? "",
        IntegerValueSyntax whole => whole.Value,
        FloatValueSyntax real => real.Value,
        BooleanValueSyntax flag => flag.Value,
        DateTimeValueSyntax date => date.Token?.Text ?? "",
        ArraySyntax array => array.Items.Select(item => ValueOf(item.Value, entry)).ToList(),
        _ => throw entry.Error("has a value of a kind that no key takes"),
    };

    private static string[] KeyOf(KeySyntax key) => [TextOf(key.Key), .. key.DotKeys.Select(part => TextOf(part.Key))];

    private static string TextOf(BareKeyOrStringValueSyntax? part) =>
        ((part as BareKeySyntax)?.Key?.Text ?? (part as StringValueSyntax)?.Value ?? "").ToLowerInvariant();

    private static int LineOf(SyntaxNode node) => node.Span.Start.Line + 1;
}
