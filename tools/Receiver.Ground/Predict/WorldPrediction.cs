using System.Text.Json.Nodes;
using Receiver.Gnss;
using Receiver.Ground.Pages;
using static Receiver.Ground.ResultFormat;

namespace Receiver.Ground.Predict;

/// <summary>A prediction, in each of the forms that it can be given in.</summary>
internal interface IPrediction
{
    JsonObject ToJson();

    IEnumerable<string> ToText();

    /// <summary>Why little is available, and what would help; nothing if most is.</summary>
    IEnumerable<string> Explain();

    void AddTo(Page page);
}

/// <summary>Availability and coverage over the Earth. Places count by the area that they stand for.</summary>
internal sealed class WorldPrediction : IPrediction
{
    private readonly WorldGrid _grid;
    private readonly Criterion[] _criteria;
    private readonly Place[] _places;
    private readonly PredictedShortfall _shortfall;

    public WorldPrediction(Predictor predictor, WorldGrid grid, params Criterion[] criteria)
    {
        (_grid, _criteria) = (grid, criteria);
        _shortfall = new PredictedShortfall(predictor.Study, criteria[0].Limits);
        _places = predictor.Over(grid.Places(), (where, levels) =>
        {
            _shortfall.Add(levels);
            return new Place(
                where,
                Array.ConvertAll(criteria, criterion => 100.0 * levels.Count(one => criterion.Limits.Violation(one) is null) / levels.Length),
                Percentile(levels.Select(one => one.HplMeters), criteria[0].AvailabilityPercent),
                Percentile(levels.Select(one => one.VplMeters), criteria[0].AvailabilityPercent));
        });
    }

    public IEnumerable<string> Explain() => _shortfall.Explain();

    public double CoveragePercent(int criterion = 0) =>
        Mean(place => place.AvailabilityPercent[criterion] >= _criteria[criterion].AvailabilityPercent ? 100 : 0);

    public double AvailabilityPercent(int criterion = 0) => Mean(place => place.AvailabilityPercent[criterion]);

    public JsonObject ToJson() => new()
    {
        ["coverage_percent"] = Finite(CoveragePercent(), 2),
        ["availability_percent"] = Finite(AvailabilityPercent()),
        ["published_percent"] = _criteria[0].PublishedPercent,
        ["criteria"] = List(_criteria.Select((criterion, i) => new JsonObject
        {
            ["hal_m"] = criterion.Limits.HorizontalMeters,
            ["val_m"] = criterion.Limits.VerticalMeters,
            ["required_availability_percent"] = criterion.AvailabilityPercent,
            ["availability_percent"] = Finite(AvailabilityPercent(i)),
            ["coverage_percent"] = Finite(CoveragePercent(i), 2),
            ["published_percent"] = criterion.PublishedPercent,
        })),
        ["places"] = List(_places.Select(place => new JsonObject
        {
            ["lat_deg"] = Finite(place.Where.LatitudeDegrees),
            ["lon_deg"] = Finite(place.Where.LongitudeDegrees),
            ["availability_percent"] = Finite(place.AvailabilityPercent[0]),
            ["hpl_m"] = Finite(place.HplMeters),
            ["vpl_m"] = Finite(place.VplMeters),
        })),
    };

    public IEnumerable<string> ToText() =>
    [
        .. _criteria.Select((criterion, i) =>
            $"{Describe(criterion.Limits)}: availability {AvailabilityPercent(i):F2} %, coverage at {criterion.AvailabilityPercent} % is {CoveragePercent(i):F2} %"
            + (criterion.PublishedPercent is { } published ? $" (published: {published} %)" : "")),
        "",
        .. _places.GroupBy(place => place.Where.LatitudeDegrees).Select(row => $"{row.Key,6:0.#} {string.Concat(row.Select(Symbol))}"),
        "       from 180 W eastward. '#' covered, '+' available 95 % of the time, '-' 75 %, '.' less",
    ];

    public void AddTo(Page page)
    {
        Criterion first = _criteria[0];
        page.Facts(
            new("Limits", Describe(first.Limits), "The horizontal and vertical alert limits, which the levels must meet."),
            new("Availability", $"{AvailabilityPercent():F2} %", "The share of the time in which they do, averaged over the area."),
            new($"Coverage at {first.AvailabilityPercent} %", $"{CoveragePercent():F2} %", "The share of the area that has at least that availability."));
        page.Add(WorldMap.Of("Availability", "%", _grid, _places.Select(place => (place.Where, place.AvailabilityPercent[0])), higherIsBetter: true));
        string name = first.Limits.VerticalMeters is null ? "HPL" : "VPL";
        page.Add(WorldMap.Of(
            $"The {name} that is met {first.AvailabilityPercent} % of the time", "m", _grid,
            _places.Select(place => (place.Where, name == "HPL" ? place.HplMeters : place.VplMeters)), higherIsBetter: false));
    }

    private static string Describe(Limits limits) =>
        string.Join(", ", new[] { (Name: "HAL", Meters: limits.HorizontalMeters), (Name: "VAL", Meters: limits.VerticalMeters) }
            .Where(limit => limit.Meters is not null).Select(limit => $"{limit.Name} {limit.Meters} m"));

    private static double Percentile(IEnumerable<double> values, double percent)
    {
        double[] sorted = [.. values.Order()];
        return sorted[Math.Clamp((int)Math.Ceiling((percent / 100 * sorted.Length) - 1e-9) - 1, 0, sorted.Length - 1)];
    }

    private static double Area(Place place) => Math.Max(1e-9, Math.Cos(place.Where.LatitudeRadians));

    private string Symbol(Place place) => new(
        place.AvailabilityPercent[0] switch { var percent when percent >= _criteria[0].AvailabilityPercent => '#', >= 95 => '+', >= 75 => '-', _ => '.' },
        _grid.StepDegrees >= 10 ? 2 : 1);

    private double Mean(Func<Place, double> value) => _places.Sum(place => Area(place) * value(place)) / _places.Sum(Area);

    /// <param name="AvailabilityPercent">For each criterion.</param>
    /// <param name="HplMeters">The level that is met for the first criterion's share of the time.</param>
    private sealed record Place(Geodetic Where, double[] AvailabilityPercent, double HplMeters, double VplMeters);
}
