using System.Text;
using Receiver.Files;

namespace Receiver.Devices.Base;

/// <summary>A mount point of an NTRIP caster. It is no record, so that nothing prints the password by accident.</summary>
internal sealed class NtripAddress
{
    public const string PasswordVariable = "ARAIM_BASE_PASSWORD";

    private const int DefaultPort = 2101, DefaultTlsPort = 443;
    private const string Form = $"must be ntrip://{Passwords.Placeholder}HOST:PORT/MOUNT or ntrips://..., in which only HOST and MOUNT are needed";

    private readonly string? _user, _password;

    private NtripAddress(bool usesTls, NetworkAddress caster, string mount, string? user, string? password) =>
        (UsesTls, Caster, Mount, _user, _password) = (usesTls, caster, mount, user, password);

    public bool UsesTls { get; }

    public NetworkAddress Caster { get; }

    public string Mount { get; }

    /// <returns>Null if the text has another scheme.</returns>
    /// <exception cref="FormatException">It has this one, but no host and mount point follow.</exception>
    public static NtripAddress? Parse(string text)
    {
        if (text.Trim().Split("://", 2) is not [string scheme, string rest] || scheme.ToLowerInvariant() is not ("ntrip" or "ntrips"))
        {
            return null;
        }

        // A password may hold any character, and a host or a mount point no '@'.
        int at = rest.LastIndexOf('@');
        string[] login = at < 0 ? [] : Array.ConvertAll(rest[..at].Split(':', 2), Uri.UnescapeDataString);
        bool usesTls = scheme.Length == "ntrips".Length;
        if (rest[(at + 1)..].Split('/', 2) is not [{ Length: > 0 } place, { Length: > 0 } mount]
            || place.Concat(mount).Any(character => character is <= ' ' or > '~'))
        {
            throw new FormatException(Form);
        }

        bool hasPort = place.LastIndexOf(':') > place.LastIndexOf(']');
        try
        {
            NetworkAddress caster = NetworkAddress.Parse($"tcp://{place}{(hasPort ? "" : $":{(usesTls ? DefaultTlsPort : DefaultPort)}")}", "tcp")!;
            return new NtripAddress(usesTls, caster, mount, login.ElementAtOrDefault(0), login.ElementAtOrDefault(1));
        }
        catch (FormatException error)
        {
            throw new FormatException(Form, error);
        }
    }

    /// <summary>The value of HTTP's basic authorisation; null without a user.</summary>
    /// <param name="otherwise">The password to use if the address has none.</param>
    public string? Authorization(string? otherwise) =>
        _user is null ? null : Convert.ToBase64String(Encoding.UTF8.GetBytes($"{_user}:{(string.IsNullOrEmpty(_password) ? otherwise : _password)}"));

    public override string ToString() => $"{Caster}/{Mount}";
}
