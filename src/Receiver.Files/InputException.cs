namespace Receiver.Files;

/// <summary>Input that cannot be used. The message names the cause and is fit to show to the user as it is.</summary>
internal class InputException(string message, Exception? cause = null) : IOException(message, cause)
{
    private const int MaxQuotedLength = 60;

    public static InputException At(string file, long line, string problem) => new($"{file}, line {line}: {problem}");

    /// <summary>A piece of the input for a message: short, without a password, and without the control characters that a terminal would obey.</summary>
    public static string Quote(ReadOnlySpan<char> text)
    {
        text = Passwords.HideInValue(text.ToString());
        string shown = text.Length > MaxQuotedLength ? $"{text[..MaxQuotedLength]}..." : text.ToString();
        return $"'{Printable(shown)}'";
    }

    public static string Printable(string text) => string.Concat(text.Select(c => char.IsControl(c) ? '?' : c));
}

/// <summary>Damage to one record of a file, which need not cost the others. See <see cref="TextFile.Report"/>.</summary>
internal sealed class DamageException(string message) : InputException(message);
