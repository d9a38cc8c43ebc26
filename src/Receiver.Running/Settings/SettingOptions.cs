using System.CommandLine;
using Receiver.Files;
using Receiver.Running.Gate;
using Receiver.Running.Programs;

namespace Receiver.Running.Settings;

/// <summary>Adds settings to a command as its options, and reads them back over those of the settings file.</summary>
internal sealed class SettingOptions
{
    private readonly Option<string> _file = new("--config")
    {
        Description = "A TOML file with the same settings. Options win over it.",
        HelpName = "FILE",
    };
    private readonly Dictionary<Setting, Func<ParseResult, string[]>> _given = [];

    public SettingOptions(Command command, params Setting[] settings)
        : this(command, hasFile: true, settings)
    {
    }

    public SettingOptions(Command command, bool hasFile, Setting[] settings)
    {
        foreach (Setting setting in settings)
        {
            _given[setting] = Add(command, setting);
        }

        if (hasFile)
        {
            command.Add(_file);
        }
    }

    /// <exception cref="UsageException">A value is bad.</exception>
    public RunSettings Read(ParseResult parsed, RunSettings? defaults = null) => ReadOver(parsed, FileOf(parsed), defaults);

    /// <summary>Whether the command line gives the setting.</summary>
    public bool IsGiven(ParseResult parsed, string name) => _given.Any(entry => entry.Key.Name == name && entry.Value(parsed).Length > 0);

    public string? FileOf(ParseResult parsed) => parsed.GetValue(_file);

    /// <summary>Reads the options over this file, whichever one they name.</summary>
    /// <exception cref="UsageException">A value is bad.</exception>
    public RunSettings ReadOver(ParseResult parsed, string? file, RunSettings? defaults = null)
    {
        RunSettings settings = ReadUnchecked(parsed, file, defaults);
        return settings.Monitor.ModelProblem() is { } problem ? throw new UsageException(problem) : settings;
    }

    /// <summary>For a caller that has defaults to add before a model can be checked against its operation.</summary>
    public RunSettings ReadUnchecked(ParseResult parsed, string? file = null, RunSettings? defaults = null)
    {
        RunSettings settings = defaults ?? new RunSettings();
        if (file is not null)
        {
            settings = SettingsFile.Apply(settings, file, setting => IsGiven(parsed, setting.Name));
        }

        foreach ((Setting setting, Func<ParseResult, string[]> given) in _given)
        {
            foreach (string text in given(parsed))
            {
                settings = Apply(settings, setting, text);
            }
        }

        return GateSetup.WithImplied(settings);
    }

    private static RunSettings Apply(RunSettings settings, Setting setting, string text)
    {
        // An argument list takes whatever is no known option, a misspelt option included.
        if (setting.Name == SettingTable.Source.Name && text is ['-', _, ..])
        {
            throw new UsageException($"{InputException.Quote(text)} is not an option of this command; see --help");
        }

        try
        {
            return setting.Apply(settings, new SettingValue(text));
        }
        catch (FormatException error)
        {
            string name = setting.Name == SettingTable.Source.Name ? "the source" : $"--{setting.Name}";
            throw new UsageException($"{name} {InputException.Quote(text)} {error.Message}", error);
        }
    }

    private static Func<ParseResult, string[]> Add(Command command, Setting setting)
    {
        if (setting.Name == SettingTable.Source.Name)
        {
            var argument = new Argument<string[]>(setting.Placeholder!) { Description = setting.Help, Arity = ArgumentArity.ZeroOrMore };
            command.Add(argument);
            return parsed => parsed.GetValue(argument) ?? [];
        }

        if (setting.Placeholder is null)
        {
            var flag = new Option<bool>($"--{setting.Name}") { Description = setting.Help };
            command.Add(flag);
            return parsed => parsed.GetResult(flag) is { Implicit: false } ? [parsed.GetValue(flag).ToString()] : [];
        }

        // A single-valued option that is given twice takes its last value, so that a script's defaults can be overridden.
        var option = new Option<string[]>($"--{setting.Name}")
        {
            Description = setting.Help,
            HelpName = setting.Placeholder,
            Arity = ArgumentArity.OneOrMore,
        };
        command.Add(option);
        return parsed => parsed.GetValue(option) ?? [];
    }
}
