using Receiver.Files;
using Receiver.Monitor;
using Receiver.Monitor.Models;

namespace Receiver.Ground.Predict;

/// <summary>A model file over a preset, either of which may be empty, and the tables of their study that are not options.</summary>
internal sealed class StudyModel
{
    private const string GalileoSigmas = "study.receiver.galileo_sigmas_m", GlonassLikeGps = "study.receiver.glonass_like_gps";
    private const string AlsoLimits = "study.also.val_m", AlsoAvailability = "study.also.availability";
    private const string Preset = "study.published.preset", Source = "study.published.source", Figures = "study.published.coverage_percent";
    private const int GalileoRows = 18, MaxCriteria = 20;

    private static readonly string[] Keys = [GalileoSigmas, GlonassLikeGps, AlsoLimits, AlsoAvailability, Preset, Source, Figures];

    private readonly MonitorModel _asWritten;
    private readonly double[] _alsoLimitsMeters, _alsoPercents;

    /// <param name="hasOperation">An option names one, which replaces all of the preset's limits and budgets.</param>
    /// <param name="hasEnvironment">Likewise for its receiver.</param>
    /// <exception cref="InputException">A key is unknown, or a value impossible.</exception>
    public StudyModel(MonitorModel preset, MonitorModel file, bool hasOperation, bool hasEnvironment)
    {
        hasOperation |= file.Operation is not null;
        hasEnvironment |= file.Environment is not null;
        bool Stays(TomlEntry entry) => entry.Key switch
        {
            [ModelFile.Operation or ModelKeys.Limits or ModelKeys.Budgets, ..] => !hasOperation,
            [ModelFile.Environment or ModelKeys.Rover, ..] => !hasEnvironment,
            [ModelFile.Study, ModelKeys.Rover, ..] => !hasEnvironment && !file.Table(ModelKeys.Rover).Any(),
            [ModelFile.Isd, ..] => file.SupportData is null || file.Find("isd.base") is null,
            _ => true,
        };
        Monitor = new MonitorModel(ModelFile.Overlay(preset.Entries.Where(Stays), file.Entries), file.Source);
        _asWritten = file.Source is null ? preset : Monitor;
        if (Monitor.Table(ModelFile.Study).FirstOrDefault(entry => entry.Key.Count > 2 && !Keys.Contains(entry.Name)) is { } unknown)
        {
            throw unknown.Unknown(Keys);
        }

        GalileoSigmasMeters = Numbers(GalileoSigmas, 0.001, 100, count => count is 0 or GalileoRows, $"{GalileoRows} numbers, or none");
        IsGlonassLikeGps = Monitor.Find(GlonassLikeGps)?.AsBoolean() ?? false;
        _alsoLimitsMeters = Numbers(AlsoLimits, 0.01, 1e5, count => count <= MaxCriteria, $"at most {MaxCriteria} numbers");
        _alsoPercents = Numbers(AlsoAvailability, 1, 100, count => count <= MaxCriteria, $"at most {MaxCriteria} numbers");
        if (Monitor.Find(Preset) is { } name && Presets.Shelf.Find(name.AsText()) is null)
        {
            throw name.Error("names no preset; leave out [study.published] for a study of your own");
        }
    }

    public MonitorModel Monitor { get; }

    /// <summary>The keys of the study that stand for options.</summary>
    public IEnumerable<TomlEntry> Options => Monitor.Table(ModelFile.Study).Where(entry => entry.Key.Count == 2);

    /// <summary>Of Galileo's ionosphere-free ranges, from 5 to 90 degrees; empty if they have the receiver's noise.</summary>
    public double[] GalileoSigmasMeters { get; }

    /// <summary>The publications give GLONASS the noise of GPS L1 and L5.</summary>
    public bool IsGlonassLikeGps { get; }

    /// <summary>A file is compared with the built-in preset that it names, so no edit can keep the published figure.</summary>
    public PresetUse? UseOfPreset(IEnumerable<string> changedOptions)
    {
        if (Monitor.Find(Preset)?.AsText() is not { } name)
        {
            return null;
        }

        MonitorModel origin = Presets.Named(name);
        IEnumerable<string> changedKeys = _asWritten.Entries.Where(entry => entry.ValueText != origin.Find(entry.Name)?.ValueText)
            .Select(entry => $"{InputException.Printable(entry.Name)} = {entry.ValueText}")
            .Concat(origin.Entries.Where(entry => _asWritten.Find(entry.Name) is null).Select(entry => $"no {entry.Name}"));
        return new PresetUse(origin.Find(Preset)!.AsText(), origin.Find(Source)!.AsText(), [.. changedOptions, .. changedKeys]);
    }

    /// <param name="isAlone">The user has asked for one criterion.</param>
    public Criterion[] Criteria(Criterion headline, PresetUse? preset, bool isAlone)
    {
        double[] published = preset is { Changes: [] } ? Monitor.Find(Figures)!.AsNumbers(0, 100) : [];
        IEnumerable<Criterion> all = isAlone ? [headline] :
        [
            headline,
            .. _alsoLimitsMeters.Select(meters => headline with { Limits = headline.Limits with { VerticalMeters = meters } }),
            .. _alsoPercents.Select(percent => headline with { AvailabilityPercent = percent }),
        ];
        return [.. all.Select((criterion, i) => criterion with { PublishedPercent = i < published.Length ? published[i] : null })];
    }

    private double[] Numbers(string key, double least, double most, Func<int, bool> fits, string wanted) =>
        Monitor.Find(key) is not { } entry ? []
        : entry.AsNumbers(least, most) is var numbers && fits(numbers.Length) ? numbers
        : throw entry.Error($"must have {wanted}");
}
