using Receiver.Gnss;
using Receiver.Monitor;
using Receiver.Monitor.Ranging;

namespace Receiver.Reporting;

/// <summary>The settings that decide the levels, as the options of "araim run". No text of the user's is repeated, so it is plain ASCII.</summary>
internal static class SettingWords
{
    public static string Name(this Operation operation) => operation switch
    {
        Operation.Lpv200 => "lpv200",
        Operation.Rnp01 => "rnp0.1",
        _ => "rnp0.3",
    };

    public static string Name(this IntegritySupportData data) =>
        IntegritySupportData.Named(Word(data.Base)) == data ? Word(data.Base) : "FILE";

    public static string InWords(this MonitorOptions options)
    {
        (string Name, object? Value)[] settings =
        [
            ("operation", options.Operation.Name()),
            ("hal", options.HorizontalAlertLimitMeters),
            ("val", options.VerticalAlertLimitMeters),
            ("isd", options.SupportData.Name()),
            ("overbound", Word(options.Overbound)),
            ("algorithm", Word(options.Algorithm)),
            ("environment", Word(options.Environment)),
            ("constellations", List(Enum.GetValues<Constellation>().Where(options.Uses).Select(constellation => $"{constellation.Letter()}"))),
            ("pair", List(options.Pairs.SelectMany(SignalPair.Named).Select(pair => pair.ToString()))),
            ("ban", List(options.BannedSatellites.Select(name => SatelliteId.Parse(name).Name))),
            ("mask", options.ElevationMaskDegrees),
            ("hold", options.GivenExclusionHold?.TotalSeconds),
            ("on-spoofing", Word(options.OnSpoofing)),
            ("spoofing-hold", options.SpoofingHold.TotalSeconds),
            ("optimal-estimator", options.OptimalEstimator ? "" : null),
            ("position", options.Position == PositionSource.Receiver ? Word(options.Position) : null),
            ("base", options.Base is null ? null : "SOURCE"),
            ("base-accuracy", options.Base?.GivenAccuracyMeters),
        ];
        return string.Join(' ', settings.Where(setting => setting.Value is not null)
            .Select(setting => FormattableString.Invariant($"--{setting.Name} {setting.Value}").TrimEnd()));
    }

    private static string Word<T>(T value)
        where T : struct, Enum => value.ToString().ToLowerInvariant();

    private static string? List(IEnumerable<string> items) => string.Join(',', items.Distinct()) is { Length: > 0 } list ? list : null;
}
