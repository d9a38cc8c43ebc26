namespace Receiver.Files;

/// <summary>Keeps the password of an address out of messages, also where the address was mistyped or given in the wrong place.</summary>
internal static class Passwords
{
    /// <summary>Replaces whatever stands between "USER:" and the last "@" of a text.</summary>
    public static string Hide(string text)
    {
        int at = text.LastIndexOf('@'), scheme = text.IndexOf("://", StringComparison.Ordinal);

        // Without a scheme, the address is the word that holds the '@'.
        int start = at < 0 ? 0 : scheme >= 0 && scheme < at ? scheme + 3 : text.LastIndexOfAny([' ', '\''], at) + 1;
        int colon = at < 0 ? -1 : text.IndexOf(':', start, at - start);
        bool isPortAndBaud = colon >= 0 && text.AsSpan(colon + 1).StartsWith("/dev/");
        return colon < 0 || isPortAndBaud ? text : $"{text[..(colon + 1)]}***{text[at..]}";
    }
}
