using System.CommandLine;
using System.Globalization;
using System.Text.Json.Nodes;
using Receiver.Files;
using Receiver.Gnss;
using Receiver.Ground.Pages;
using Receiver.Reporting;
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
        Array.ForEach<Option>([_at, .. _study.All, _output, _format.Option], Add);
        SetAction(Execute);
    }

    private static Geodetic ParsePlace(string text) =>
        Array.ConvertAll(
            text.Split(','), part => double.TryParse(part, NumberStyles.Float, CultureInfo.InvariantCulture, out double number) ? number : double.NaN)
            is [>= -90 and <= 90 and var latitude, >= -180 and <= 360 and var longitude, .. ([] or [> -1000 and < 100_000]) and var height]
            ? Geodetic.FromDegrees(latitude, longitude, height.FirstOrDefault())
            : throw new UsageException($"--at {InputException.Quote(text)} must be latitude,longitude in degrees, and may add a height in metres");

    private void Execute(ParseResult parsed)
    {
        Geodetic? place = parsed.GetValue(_at) is { } text ? ParsePlace(text) : null;
        var warnings = new Warnings(parsed);
        Study study = _study.Read(parsed, place is null ? WorldStepSeconds : PlaceStepSeconds, warnings.Add);
        string? output = parsed.GetValue(_output);
        OutputPaths.RequireDistinct(_study.InputFiles(parsed), output);
        Page.RequireReplaceable(output);
        IPrediction prediction = Run(study, place);
        string satellites = string.Join(
            ", ", study.Orbits.CountBy(orbit => orbit.Satellite.Constellation).Select(pair => $"{pair.Value} {pair.Key.Name()}"));
        string setting = $"{study.Preset?.Heading}{satellites}; {study.Steps} steps of {study.StepSeconds} s";
        (string options, string makers) = ($"{Given.Words(parsed, [_at])} {_study.Describe(parsed, study)}".Trim(), study.Options.Makers());
        if (output is not null)
        {
            var page = new Page(
                place is { } at ? $"Prediction at {at.LatitudeDegrees:0.###}, {at.LongitudeDegrees:0.###}" : "Prediction for the world");
            page.Paragraph(setting);
            page.Settings(options, makers);
            page.Warnings(warnings.All);
            if (prediction.Explain().Any())
            {
                page.Notes("Why little is available", prediction.Explain());
            }

            prediction.AddTo(page);
            page.Write(output);
        }

        JsonObject json = prediction.ToJson();
        json.Insert(0, "preset", study.Preset?.Name);
        json.Insert(1, "satellites", study.Orbits.Count);
        json["shortfall"] = ResultFormat.List(prediction.Explain().Select(line => (JsonNode)line));
        json["changes"] = study.Preset is { } preset ? ResultFormat.List(preset.Changes.Select(change => (JsonNode)change)) : null;
        json["warnings"] = ResultFormat.List(warnings.All.Select(line => (JsonNode)line));
        (json["settings"], json["made_by"]) = (options, makers);
        _format.Print(parsed, json,
            [setting, .. prediction.ToText(), .. prediction.Explain(), $"settings: {options}", $"made by {makers}"]);
    }

    private static IPrediction Run(Study study, Geodetic? place)
    {
        var predictor = new Predictor(study);
        using Progress? progress = Progress.Show("predicting", () => predictor.FractionDone);
        return place is { } at ? new PlacePrediction(study, predictor.At(at)) : new WorldPrediction(predictor, study.Grid, study.Criteria);
    }
}
