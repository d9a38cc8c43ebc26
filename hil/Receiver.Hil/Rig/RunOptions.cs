using System.CommandLine;
using Receiver.Files;
using Receiver.Running.Programs;
using Receiver.Running.Settings;

namespace Receiver.Hil.Rig;

/// <summary>A scenario's options for "araim run".</summary>
internal static class RunOptions
{
    private static readonly string[] OfInputFiles = ["--nav", "--base", "--isd", "--config"];

    /// <summary>The same options, with each input file that lies beside the scenario named so that it is found from anywhere.</summary>
    public static string[] Located(IReadOnlyList<string> options, string folder)
    {
        string Locate(string path) => File.Exists(Path.Combine(folder, path)) ? Path.GetFullPath(Path.Combine(folder, path)) : path;

        return [.. options.Select((word, index) =>
            index > 0 && OfInputFiles.Contains(options[index - 1]) ? Locate(word)
            : word.Split(['=', ':'], 2) is [string name, string path] && OfInputFiles.Contains(name) ? $"{name}={Locate(path)}"
            : word)];
    }

    /// <summary>The options as this release's araim understands them.</summary>
    /// <exception cref="UsageException">It would refuse them.</exception>
    /// <exception cref="InputException">A settings file is wrong.</exception>
    public static RunSettings Parse(IReadOnlyList<string> options)
    {
        var command = new Command("run");
        var settings = new SettingOptions(command, SettingTable.All);
        ParseResult parsed = command.Parse(options, new ParserConfiguration { ResponseFileTokenReplacer = null });
        return parsed.Errors is [var error, ..] ? throw new UsageException(error.Message) : settings.Read(parsed);
    }
}
