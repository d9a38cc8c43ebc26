using System.CommandLine;
using System.Globalization;
using System.Text.Json.Nodes;
using Receiver.Files;
using Receiver.Gnss;
using Receiver.Ground.Pages;
using Receiver.Running.Programs;

namespace Receiver.Ground.Predict;

/// <summary>"araim-ground predict": the levels and outages at a place, or availability over the world.</summary>
internal sealed class PredictCommand : Command
{
    private const double PlaceStepSeconds = 60, WorldStepSeconds = 600;

    private readonly Option<string> _at = new("--at")
    {
        Description = "The place, in degrees and metres [the whole world].",
        HelpName = "LAT,LON[,HEIGHT]",
    };
    private readonly Option<string> _preset = new("--preset") { Description = $"Rerun a published setting: {PresetNames}.", HelpName = "NAME" };
    private readonly Bounded _grid = new("--grid", "Degrees between the world's places [10].", 1, 90);
    private readonly Bounded _latitude = new("--max-latitude", "The world reaches this far north and south [90].", 0, 90);
    private readonly Bounded _required = new("--availability", "The percentage of the time that makes a place covered [99.5].", 1, 100);
    private readonly Option<string> _output = new("--output", "-o")
    {
        Description = "Also write an HTML page, with plots or maps.",
        HelpName = "FILE",
    };
    private readonly StudyOptions _study = new();
    private readonly ResultFormat _format = new();

    public PredictCommand()
        : base("predict", "Predict levels and outages at a place, or availability and coverage over the world.")
    {
        Array.ForEach<Option>([_at, _preset, .. _study.All, _grid, _latitude, _required, _output, _format.Option], Add);
        SetAction(Execute);
    }

    private static string PresetNames => string.Join(", ", Presets.All.Select(preset => preset.Name));

    private static Geodetic ParsePlace(string text) =>
        Array.ConvertAll(
            text.Split(','), part => double.TryParse(part, NumberStyles.Float, CultureInfo.InvariantCulture, out double number) ? number : double.NaN)
            is [>= -90 and <= 90 and var latitude, >= -180 and <= 360 and var longitude, .. ([] or [> -1000 and < 100_000]) and var height]
            ? Geodetic.FromDegrees(latitude, longitude, height.FirstOrDefault())
            : throw new UsageException($"--at {InputException.Quote(text)} must be latitude,longitude in degrees, and may add a height in metres");

    private void Execute(ParseResult parsed)
    {
        Geodetic? place = parsed.GetValue(_at) is { } text ? ParsePlace(text) : null;
        Preset? preset = parsed.GetValue(_preset) is not { } name ? null
            : Presets.All.FirstOrDefault(one => one.Name == name)
                ?? throw new UsageException($"there is no preset {InputException.Quote(name)}; there are {PresetNames}");
        var warnings = new Warnings(parsed);
        Study study = _study.Read(parsed, preset, place is null ? WorldStepSeconds : PlaceStepSeconds, warnings.Add);
        string? output = parsed.GetValue(_output);
        OutputPaths.RequireDistinct(_study.InputFiles(parsed), output);
        Page.RequireReplaceable(output);
        IPrediction prediction = Run(parsed, study, preset, place);
        string satellites = string.Join(
            ", ", study.Orbits.CountBy(orbit => orbit.Satellite.Constellation).Select(pair => $"{pair.Value} {pair.Key.Name()}"));
        string setting = $"{(preset is null ? "" : $"{preset.Source}: ")}{satellites}; {study.Steps} steps of {study.StepSeconds} s";
        if (output is not null)
        {
            var page = new Page(
                place is { } at ? $"Prediction at {at.LatitudeDegrees:0.###}, {at.LongitudeDegrees:0.###}" : "Prediction for the world");
            page.Paragraph(setting);
            page.Settings($"{Given.Words(parsed, [_preset, _at, _grid, _latitude, _required])} {_study.Describe(parsed, study)}");
            page.Warnings(warnings.All);
            if (prediction.Explain().Any())
            {
                page.Notes("Why little is available", prediction.Explain());
            }

            prediction.AddTo(page);
            page.Write(output);
        }

        JsonObject json = prediction.ToJson();
        json.Insert(0, "preset", preset?.Name);
        json.Insert(1, "satellites", study.Orbits.Count);
        json["shortfall"] = ResultFormat.List(prediction.Explain().Select(line => (JsonNode)line));
        _format.Print(parsed, json, [setting, .. prediction.ToText(), .. prediction.Explain()]);
    }

    private IPrediction Run(ParseResult parsed, Study study, Preset? preset, Geodetic? place)
    {
        var predictor = new Predictor(study);
        using Progress? progress = Progress.Show("predicting", () => predictor.FractionDone);
        if (place is { } at)
        {
            return new PlacePrediction(study, predictor.At(at));
        }

        WorldGrid grid = preset?.Grid ?? new WorldGrid();
        double? required = _required.In(parsed);
        return new WorldPrediction(
            predictor,
            new WorldGrid(_grid.In(parsed) ?? grid.StepDegrees, _latitude.In(parsed) ?? grid.MaxLatitudeDegrees),
            preset is null || required is not null ? [new Criterion(study.Limits, required ?? 99.5)] : preset.Criteria);
    }
}
