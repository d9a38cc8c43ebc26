using Receiver.Files;
using Receiver.Integrity;
using Receiver.Monitor.Models;

namespace Receiver.Monitor;

/// <summary>Values that replace those of the built-in operation and environment: limits, risk budgets, noise and multipath.</summary>
public sealed class MonitorModel
{
    internal MonitorModel(List<TomlEntry> entries, SourceFile? source = null)
    {
        (Entries, Source) = (entries, source);
        Operation = Choose(ModelFile.Operation, BuiltInModels.Operations);
        Environment = Choose(ModelFile.Environment, BuiltInModels.Environments);
        List<TomlEntry> isd = [.. Table(ModelFile.Isd).Select(entry => entry with { Key = [.. entry.Key.Skip(1)] })];
        SupportData = isd.Count > 0 ? IsdFile.Read(isd) : null;
    }

    /// <summary>It changes nothing.</summary>
    internal static MonitorModel Empty { get; } = new([]);

    internal List<TomlEntry> Entries { get; }

    /// <summary>Null for a built-in model.</summary>
    internal SourceFile? Source { get; }

    /// <summary>What it starts from; null if it leaves that to the settings.</summary>
    internal Operation? Operation { get; }

    /// <inheritdoc cref="Operation"/>
    internal AntennaEnvironment? Environment { get; }

    /// <summary>Null if it has none of its own.</summary>
    internal IntegritySupportData? SupportData { get; }

    /// <summary>Reads a model file (TOML).</summary>
    /// <exception cref="IOException">
    /// It cannot be read, or holds an unknown key or an impossible value. The message names the line.
    /// </exception>
    public static MonitorModel Load(string path) => ModelFile.Read(path);

    internal TomlEntry? Find(string name) => Entries.Find(entry => entry.Name == name);

    internal IEnumerable<TomlEntry> Table(string name) => Entries.Where(entry => entry.Key[0] == name);

    internal OperationLimits Change(OperationLimits limits) => Change(
        limits with { Budgets = Change(limits.Budgets, ModelKeys.Budgets, ModelKeys.OfBudgets) }, ModelKeys.Limits, ModelKeys.OfLimits);

    internal ReceiverErrors Change(ReceiverErrors receiver, string table) => Change(receiver, table, ModelKeys.OfReceiver);

    /// <summary>Why it cannot be used with this operation and environment, by name and line; null if it can.</summary>
    internal string? Problem(Operation operation, AntennaEnvironment environment)
    {
        RiskBudgets budgets = Change(BuiltInModels.LimitsOf(operation)).Budgets;
        InputException Contradicts(string key, string name) =>
            Find(key)!.Error($"is {Find(key)!.ValueText}, but the settings ask for {name}");
        return (Operation is { } ownOperation && ownOperation != operation ? Contradicts(ModelFile.Operation, operation.Name())
            : Environment is { } own && own != environment ? Contradicts(ModelFile.Environment, environment.Name())
            : budgets.NotMonitored < (1 - 1e-9) * budgets.Integrity ? null
            : Table(ModelKeys.Budgets).Last(entry => entry.Key[1] is "p_thres" or "phmi_vert" or "phmi_hor").Error(
                $"leaves no room for a level: p_thres ({budgets.NotMonitored:0.##e0}) must be below "
                + $"phmi_vert + phmi_hor ({budgets.Integrity:0.##e0})"))?.Message;
    }

    private T Change<T>(T values, string table, ModelKey<T>[] keys)
    {
        foreach (TomlEntry entry in Table(table))
        {
            ModelKey<T> key = keys.First(key => key.Name == entry.Key[1]);
            values = key.Set(values, key.Read(entry));
        }

        return values;
    }

    private T? Choose<T>(string key, (string Name, T Value)[] choices)
        where T : struct => Find(key) is not { } entry ? null
        : Array.Find(choices, one => one.Name.Equals(entry.AsText().Trim(), StringComparison.OrdinalIgnoreCase)) is (not null, var value)
            ? value
        : throw entry.Error($"must be one of {string.Join(", ", choices.Select(one => one.Name))}");
}
