using System.Text.Json;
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
        for (int axis = 0; axis < Solution.Axes; axis++)
        {
            json.WriteStartObject(AxisNames[axis]);
            json.WriteNumber("level_m", solution.AxisLevelsMeters[axis]);
            WriteRow(json, "estimator", input, solution.Estimator(axis));
            json.WriteStartArray("tests");
            foreach (AxisTest test in solution.TestsOn(axis))
            {
                json.WriteStartObject();
                input.WriteIds(json, "removed", test.Removed);
                WriteRow(json, "subset", input, test.Subset);
                json.WriteNumber("threshold_m", test.ThresholdMeters);
                json.WriteEndObject();
            }

            json.WriteEndArray();
            json.WriteEndObject();
        }

        json.WriteEndObject();
    }

    private static void WriteRow(Utf8JsonWriter json, string name, EngineCase input, ReadOnlySpan<double> row)
    {
        double[] asListed = new double[input.Satellites.Length + input.Dropped.Length];
        for (int i = 0; i < row.Length; i++)
        {
            asListed[input.Satellites[i].Place] = row[i] + 0.0;
        }

        json.WriteStartArray(name);
        foreach (double coefficient in asListed)
        {
            json.WriteNumberValue(coefficient);
        }

        json.WriteEndArray();
    }
}
