using Receiver.Gnss;
using Receiver.Integrity;

namespace Receiver.Monitor.Models;

/// <summary>Finds where a model promises more than the built-in one that it changes, which its user must hear.</summary>
internal static class Hopes
{
    /// <summary>Null if the model is nowhere more hopeful.</summary>
    public static string? Warning(MonitorOptions options) => options.Model is { } model && KeysOf(model, options) is [_, ..] keys
        ? $"the model {model.Source?.Name} is more hopeful than the built-in {options.Operation.Name()} and "
            + $"{options.Environment.Name()} in {string.Join(", ", keys)}"
        : null;

    private static string[] KeysOf(MonitorModel model, MonitorOptions options)
    {
        OperationLimits usual = BuiltInModels.LimitsOf(options.Operation), own = model.Change(usual);
        return
        [
            .. Compare(own.Budgets, usual.Budgets, ModelKeys.OfBudgets),
            .. Compare(options.Rover, BuiltInModels.ReceiverOf(options.Environment)),
            .. Compare(options.BaseReceiver, BuiltInModels.ReceiverOf(AntennaEnvironment.Ground)).Select(key => $"{ModelKeys.Base}.{key}"),
            .. options.SupportData == model.SupportData && IsBelowMeasured(options, own.Budgets.ExposureHours)
                ? [ModelFile.Isd] : (string[])[],
            .. Compare(own, usual, ModelKeys.OfLimits),
        ];
    }

    private static IEnumerable<string> Compare<T>(T own, T usual, ModelKey<T>[] keys) =>
        keys.Where(key => key.Get(own).CompareTo(key.Get(usual)) * (int)key.Hopeful > 0).Select(key => key.Name);

    /// <summary>One term may fall if the others make up for it.</summary>
    private static IEnumerable<string> Compare(ReceiverErrors own, ReceiverErrors usual) =>
        own != usual && own.IsSomewhereBelow(usual) ? Compare(own, usual, ModelKeys.OfReceiver) : [];

    private static bool IsBelowMeasured(MonitorOptions options, double exposureHours)
    {
        var own = new SupportDataView(options.SupportData, options.Operation, options.Overbound);
        var usual = new SupportDataView(IntegritySupportData.Measured, options.Operation, options.Overbound);
        var standard = new SupportDataView(IntegritySupportData.Standard, options.Operation, options.Overbound);

        // A fault that is as likely but lasts longer begins less often.
        bool IsRarer(FaultRate mine, FaultRate theirs) =>
            mine.Probability < theirs.Probability || mine.During(exposureHours) < theirs.During(exposureHours);

        // Measured accuracies lapse, and a model's do not. So a model's is set against the one to which they fall back.
        bool IsMoreAccurate(SatelliteId satellite) =>
            (options.SupportData.ValuesOf(satellite.Name).SigmaUreMeters
                ?? options.SupportData.ValuesOf($"{satellite.Constellation.Letter()}").SigmaUreMeters)
            < standard.BoundsOf(satellite, null, double.NaN).SigmaUreMeters;

        return Enumerable.Range(0, SatelliteId.Count).Select(SatelliteId.FromIndex).Any(satellite =>
        {
            (SatelliteBounds mine, SatelliteBounds theirs) =
                (own.BoundsOf(satellite, null, double.NaN), usual.BoundsOf(satellite, null, double.NaN));
            int constellation = (int)satellite.Constellation;
            return mine.WidestSigmaMeters < theirs.WidestSigmaMeters || mine.NominalBiasMeters < theirs.NominalBiasMeters
                || mine.Overbound is not null || IsMoreAccurate(satellite) || IsRarer(mine.Fault, theirs.Fault)
                || IsRarer(own.ConstellationFaults[constellation], usual.ConstellationFaults[constellation]);
        });
    }
}
