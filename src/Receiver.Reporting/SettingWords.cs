using Receiver.Files;
using Receiver.Gnss;
using Receiver.Monitor;
using Receiver.Monitor.Models;
using Receiver.Monitor.Ranging;

namespace Receiver.Reporting;

/// <summary>The settings that decide the levels, as the options of "araim run". They are plain ASCII that needs no quoting.</summary>
internal static class SettingWords
{
    /// <summary>Null for those of a model.</summary>
    public static string? Name(this IntegritySupportData data) =>
        IntegritySupportData.Named(Word(data.Base)) == data ? Word(data.Base) : data.Source?.Name;

    /// <summary>The program's version, and the name and hash of the model file and the ISD file.</summary>
    public static string Makers(this MonitorOptions options) => MadeBy.Words(options.Model?.Source, options.SupportData.Source);

    public static string InWords(this MonitorOptions options)
    {
        (string Name, object? Value)[] settings =
        [
            ("operation", options.Operation.Name()),
            ("model", options.Model?.Source?.Name),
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
            ("carrier", options.Carrier ? "" : null),
        ];
        return string.Join(' ', settings.Where(setting => setting.Value is not null)
            .Select(setting => FormattableString.Invariant($"--{setting.Name} {setting.Value}").TrimEnd()));
    }

    private static string Word<T>(T value)
        where T : struct, Enum => value.ToString().ToLowerInvariant();

    private static string? List(IEnumerable<string> items) => string.Join(',', items.Distinct()) is { Length: > 0 } list ? list : null;
}
