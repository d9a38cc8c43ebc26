using Receiver.Integrity;

namespace Receiver.Monitor.Models;

/// <summary>The operations and environments, by the names under which built-in.toml has their values.</summary>
internal static class BuiltInModels
{
    public static (string Name, Operation Value)[] Operations { get; } =
        [("lpv200", Operation.Lpv200), ("rnp0.1", Operation.Rnp01), ("rnp0.3", Operation.Rnp03), ("rtk", Operation.Rtk)];

    public static (string Name, AntennaEnvironment Value)[] Environments { get; } =
        [("ground", AntennaEnvironment.Ground), ("airborne", AntennaEnvironment.Airborne)];

    public static ModelShelf Shelf => Values.Shelf;

    public static string Name(this Operation operation) => Array.Find(Operations, known => known.Value == operation).Name;

    public static string Name(this AntennaEnvironment environment) => Array.Find(Environments, known => known.Value == environment).Name;

    public static OperationLimits LimitsOf(Operation operation) => Values.Limits[operation];

    public static ReceiverErrors ReceiverOf(AntennaEnvironment environment) => Values.Receivers[environment];

    /// <summary>Read when they are first needed, which is after the names are.</summary>
    private static class Values
    {
        public static readonly ModelShelf Shelf = new(typeof(BuiltInModels), "built-in.toml");

        // Each built-in model gives every key, so nothing is left of the values that these start from.
        public static readonly Dictionary<Operation, OperationLimits> Limits =
            Operations.ToDictionary(known => known.Value, known => Shelf.Find(known.Name)!.Change(new OperationLimits(RiskBudgets.Rnp, 0)));

        public static readonly Dictionary<AntennaEnvironment, ReceiverErrors> Receivers =
            Environments.ToDictionary(known => known.Value, known => Shelf.Find(known.Name)!.Change(new ReceiverErrors(), ModelKeys.Rover));
    }
}
