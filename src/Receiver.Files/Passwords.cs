namespace Receiver.Files;

/// <summary>Keeps the password of an address out of messages, also where the address was mistyped or given in the wrong place.</summary>
internal static class Passwords
{
    /// <summary>How a message shows where the login goes. It is left as it is.</summary>
    public const string Placeholder = "USER:PASSWORD@";

    /// <summary>Replaces whatever stands between "USER:" and the last "@" of a message.</summary>
    public static string Hide(string message) => string.Join(Placeholder, message.Split(Placeholder).Select(text =>
    {
        int at = text.LastIndexOf('@'), scheme = text.IndexOf("://", StringComparison.Ordinal);

        // Without a scheme, the address is the word that holds the '@'.
        return at < 0 ? text : HideFrom(text, scheme >= 0 && scheme < at ? scheme + 3 : text.LastIndexOfAny([' ', '\''], at) + 1);
    }));

    /// <summary>The same for a text that is one value and nothing else, so that its password may hold any character.</summary>
    public static string HideInValue(string value)
    {
        int colon = value.IndexOf(':', StringComparison.Ordinal);
        return HideFrom(value, colon >= 0 && value.AsSpan(colon).StartsWith("://") ? colon + 3 : 0);
    }

    private static string HideFrom(string text, int start)
    {
        int at = text.LastIndexOf('@'), colon = at < start ? -1 : text.IndexOf(':', start, at - start);
        bool isPortAndBaud = colon >= 0 && text.AsSpan(colon + 1).StartsWith("/dev/");
        return colon < 0 || isPortAndBaud ? text : $"{text[..(colon + 1)]}***{text[at..]}";
    }
}
