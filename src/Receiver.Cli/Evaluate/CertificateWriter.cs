using System.Text.Json;
using Receiver.Integrity;
using Receiver.Integrity.Solutions;

namespace Receiver.Cli.Evaluate;

/// <summary>Writes what a solution's levels rest on, so that another program can prove them: the very rows that the engine tests with.</summary>
internal static class CertificateWriter
{
    private static readonly string[] AxisNames = ["east", "north", "up"];

    public static void Write(Utf8JsonWriter json, EngineCase input, Solution solution)
    {
        if (solution.Levels is null)
        {
            json.WriteNull("certificate");
            return;
        }

        json.WriteStartObject("certificate");
        if (solution.Shape.IsRegion)
        {
            WriteRegion(json, input, solution);
        }
        else
        {
            WriteBox(json, input, solution);
        }

        json.WriteEndObject();
    }

    private static void WriteBox(Utf8JsonWriter json, EngineCase input, Solution solution)
    {
        for (int axis = 0; axis < Solution.Axes; axis++)
        {
            json.WriteStartObject(AxisNames[axis]);
            json.WriteNumber("level_m", solution.LevelsMeters[axis]);
            WriteRow(json, "estimator", input, solution.Estimator(axis));
            WriteSubsets(json, input, solution.TestsOn(axis), names: ("tests", "subset", "threshold_m"));
            json.WriteEndObject();
        }
    }

    private static void WriteRegion(Utf8JsonWriter json, EngineCase input, Solution solution)
    {
        json.WriteStartArray("region");
        foreach (int direction in (int[])[Directions.East, Directions.NorthEast, Directions.North, Directions.NorthWest, Directions.Up])
        {
            (double east, double north, double up) = Directions.Unit(direction);
            json.WriteStartObject();
            WriteNumbers(json, "direction", [east, north, up]);
            WriteSubsets(json, input, solution.RadiiAlong(direction), names: ("subsets", "row", "radius_m"));
            json.WriteEndObject();
        }

        json.WriteEndArray();
    }

    private static void WriteSubsets(
        Utf8JsonWriter json, EngineCase input, IEnumerable<StatedSubset> subsets, (string List, string Row, string Meters) names)
    {
        json.WriteStartArray(names.List);
        foreach (StatedSubset subset in subsets)
        {
            json.WriteStartObject();
            input.WriteIds(json, "removed", subset.Removed);
            WriteRow(json, names.Row, input, subset.Row);
            json.WriteNumber(names.Meters, subset.Meters);
            json.WriteEndObject();
        }

        json.WriteEndArray();
    }

    private static void WriteRow(Utf8JsonWriter json, string name, EngineCase input, ReadOnlySpan<double> row)
    {
        double[] asListed = new double[input.Satellites.Length + input.Dropped.Length];
        for (int i = 0; i < row.Length; i++)
        {
            asListed[input.Satellites[i].Place] = row[i] + 0.0;
        }

        WriteNumbers(json, name, asListed);
    }

    private static void WriteNumbers(Utf8JsonWriter json, string name, double[] numbers)
    {
        json.WriteStartArray(name);
        foreach (double number in numbers)
        {
            json.WriteNumberValue(number);
        }

        json.WriteEndArray();
    }
}
