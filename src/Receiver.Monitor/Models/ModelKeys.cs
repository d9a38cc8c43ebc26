using Receiver.Files;
using Receiver.Integrity;

namespace Receiver.Monitor.Models;

/// <summary>Which way a value must move to make more positions available.</summary>
internal enum Hopeful
{
    Lower = -1,
    Neither,
    Higher,
}

/// <summary>One key of a model file. As a number, a flag is 0 or 1, and "none" is infinite.</summary>
internal sealed record ModelKey<T>(
    string Name, string Meaning, Func<TomlEntry, double> Read, Hopeful Hopeful, Func<T, double> Get, Func<T, double, T> Set);

/// <summary>Every key of a model's limits, budgets and receivers, once. The budgets are named as in a case of "araim evaluate".</summary>
internal static class ModelKeys
{
    public const string Limits = "limits", Budgets = "budgets", Rover = "receiver", Base = "base_receiver";

    private static readonly Func<TomlEntry, double> Risk = Range(1e-30, 0.1), Samples = Range(1, 1e9), Meters = Range(0, 100);

    public static ModelKey<OperationLimits>[] OfLimits { get; } =
    [
        new("hal_m", "the horizontal alert limit", Limit, Hopeful.Higher, v => v.HorizontalMeters, (v, x) =>
            v with { HorizontalMeters = x }),
        new("val_m", "the vertical alert limit", Limit, Hopeful.Higher, v => OrInfinite(v.VerticalMeters),
            (v, x) => v with { VerticalMeters = OrNull(x) }),
        new("emt_m", "the limit on the effective monitor threshold", Limit, Hopeful.Higher, v => OrInfinite(v.EmtMeters),
            (v, x) => v with { EmtMeters = OrNull(x) }),
        new("sigma_v_acc_m", "the limit on the vertical sigma", Limit, Hopeful.Higher, v => OrInfinite(v.AccuracySigmaMeters),
            (v, x) => v with { AccuracySigmaMeters = OrNull(x), Budgets = v.Budgets with { VerticalAccuracyLimitMeters = OrNull(x) } }),
        new("time_to_alert_s", "the time within which the user must be told", Range(3, 3600), Hopeful.Higher, v => v.TimeToAlertSeconds,
            (v, x) => v with { TimeToAlertSeconds = x }),
    ];

    public static ModelKey<RiskBudgets>[] OfBudgets { get; } =
    [
        new("phmi_vert", "the risk of a vertical error beyond its level, per exposure", Risk, Hopeful.Higher, v => v.VerticalIntegrity,
            (v, x) => v with { VerticalIntegrity = x }),
        new("phmi_hor", "the same for a horizontal error", Risk, Hopeful.Higher, v => v.HorizontalIntegrity,
            (v, x) => v with { HorizontalIntegrity = x }),
        new("pfa_vert", "the risk of a false alert in the vertical tests", Risk, Hopeful.Higher, v => v.VerticalFalseAlert,
            (v, x) => v with { VerticalFalseAlert = x }),
        new("pfa_hor", "the same in the horizontal tests", Risk, Hopeful.Higher, v => v.HorizontalFalseAlert,
            (v, x) => v with { HorizontalFalseAlert = x }),
        new("p_thres", "what the baseline leaves unmonitored; below phmi_vert + phmi_hor", Risk, Hopeful.Neither, v => v.NotMonitored,
            (v, x) => v with { NotMonitored = x }),
        new("p_emt", "faults this likely count in the effective monitor threshold", Risk, Hopeful.Higher, v => v.EmtPrior,
            (v, x) => v with { EmtPrior = x }),
        new("p_no_exclusion", "the risk that a detected fault cannot be excluded", Risk, Hopeful.Higher, v => v.NoExclusion,
            (v, x) => v with { NoExclusion = x }),
        new("n_es_int", "independent samples in an exposure, for integrity", Samples, Hopeful.Lower, v => v.IntegritySamples,
            (v, x) => v with { IntegritySamples = x }),
        new("n_es_cont", "the same for false alerts", Samples, Hopeful.Lower, v => v.ContinuitySamples,
            (v, x) => v with { ContinuitySamples = x }),
        new("exposure_h", "the exposure in hours; 0 for one instant", Range(0, 1e4), Hopeful.Lower, v => v.ExposureHours,
            (v, x) => v with { ExposureHours = x }),
        new("cap_by_exposure", "whether a fault costs at most its probability in the exposure", entry => entry.AsBoolean() ? 1 : 0,
            Hopeful.Higher, v => v.CapByExposure ? 1 : 0, (v, x) => v with { CapByExposure = x > 0 }),
    ];

    public static ModelKey<ReceiverErrors>[] OfReceiver { get; } =
    [
        new("noise_m", "the noise of one smoothed signal, overhead", Range(0.001, 100), Hopeful.Lower, v => v.NoiseMeters,
            (v, x) => v with { NoiseMeters = x }),
        new("noise_low_m", "added to it at the horizon", Meters, Hopeful.Lower, v => v.NoiseLowMeters, (v, x) =>
            v with { NoiseLowMeters = x }),
        new("noise_decay_deg", "the elevation at which that has fallen to 1/e", Range(0.1, 1000), Hopeful.Lower, v => v.NoiseDecayDegrees,
            (v, x) => v with { NoiseDecayDegrees = x }),
        new("multipath_m", "the multipath of one smoothed signal, overhead", Meters, Hopeful.Lower, v => v.MultipathMeters,
            (v, x) => v with { MultipathMeters = x }),
        new("multipath_low_m", "added to it at the horizon", Meters, Hopeful.Lower, v => v.MultipathLowMeters,
            (v, x) => v with { MultipathLowMeters = x }),
        new("multipath_decay_deg", "the elevation at which that has fallen to 1/e", Range(0.1, 1000), Hopeful.Lower,
            v => v.MultipathDecayDegrees, (v, x) => v with { MultipathDecayDegrees = x }),
        new("floor_m", "a further sigma at any elevation and strength", Meters, Hopeful.Lower, v => v.FloorMeters,
            (v, x) => v with { FloorMeters = x }),
        new("thermal_m", "a further sigma at 42 dB-Hz, which doubles for each 6 dB less", Meters, Hopeful.Lower, v => v.ThermalMeters,
            (v, x) => v with { ThermalMeters = x }),
        new("thermal_included", "how many times its variance the noise above holds already", Range(0, 1000), Hopeful.Higher,
            v => v.ThermalIncluded, (v, x) => v with { ThermalIncluded = x }),
    ];

    /// <summary>The keys of a table, and what they mean; none if it is not one of these.</summary>
    public static IEnumerable<(string Name, string Meaning, Func<TomlEntry, double> Read)> Of(string table) => table switch
    {
        Limits => OfLimits.Select(key => (key.Name, key.Meaning, key.Read)),
        Budgets => OfBudgets.Select(key => (key.Name, key.Meaning, key.Read)),
        Rover or Base => OfReceiver.Select(key => (key.Name, key.Meaning, key.Read)),
        _ => [],
    };

    private static Func<TomlEntry, double> Range(double least, double most) => entry => entry.AsNumber(least, most);

    private static double Limit(TomlEntry entry) => entry.Value is not string word ? entry.AsNumber(0.01, 1e5)
        : word.Trim().Equals("none", StringComparison.OrdinalIgnoreCase) ? double.PositiveInfinity
        : throw entry.Error("must be a number without quotes, or \"none\"");

    private static double OrInfinite(double? limit) => limit ?? double.PositiveInfinity;

    private static double? OrNull(double limit) => double.IsFinite(limit) ? limit : null;
}
