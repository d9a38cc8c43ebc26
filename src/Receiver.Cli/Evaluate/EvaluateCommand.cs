using System.CommandLine;
using System.Text.Json;
using Receiver.Files;
using Receiver.Integrity;
using Receiver.Running.Programs;

namespace Receiver.Cli.Evaluate;

/// <summary><c>araim evaluate</c>: the engine alone, on given geometries.</summary>
internal static class EvaluateCommand
{
    /// <summary>Room for a case that lists the most modes the engine can have.</summary>
    private const int MaxLineLength = 4 << 20;
    private const int MaxDepth = 16;

    /// <summary>A file with this many bad lines is most likely not a file of cases.</summary>
    private const int MaxMessages = 20;

    public static Command Create()
    {
        var cases = new Argument<string>("CASES") { Description = "JSON Lines, one geometry a line; - for standard input" };
        var detectionOnly = new Option<bool>("--detection-only")
        {
            Description = "Exclude nothing, and give the all-in-view solution the whole budget",
        };
        var modes = new Option<bool>("--modes") { Description = "Add the monitored fault modes to each result" };
        var certificate = new Option<bool>("--certificate") { Description = "Add the estimator, subsets and thresholds that prove the all-in-view levels" };
        var algorithm = new AlgorithmOption();
        var command = new Command("evaluate", "Run the integrity engine alone, on given geometries") { cases, algorithm, detectionOnly, modes, certificate };
        command.SetAction(parsed =>
        {
            using var input = TextFile.Open(parsed.GetRequiredValue(cases), maxLineLength: MaxLineLength);
            using Stream output = Console.OpenStandardOutput();
            return Run(input, output, Console.Error, new EvaluateSettings
            {
                Response = parsed.GetValue(detectionOnly) ? FaultResponse.Alert : FaultResponse.Exclude,
                Algorithm = algorithm.ValueIn(parsed),
                WithModes = parsed.GetValue(modes),
                WithCertificate = parsed.GetValue(certificate),
            });
        });
        return command;
    }

    /// <summary>A bad line is reported and the rest are still evaluated, but the run then counts as failed.</summary>
    public static int Run(TextFile input, Stream output, TextWriter messages, EvaluateSettings settings)
    {
        var evaluator = new CaseEvaluator(settings);
        int evaluated = 0, refused = 0, warned = 0;
        while (input.ReadLine() is { } line)
        {
            if (string.IsNullOrWhiteSpace(line))
            {
                continue;
            }

            try
            {
                using var document = JsonDocument.Parse(line.Trim(), new JsonDocumentOptions { MaxDepth = MaxDepth, AllowTrailingCommas = true });
                var engineCase = new EngineCase(document.RootElement);
                output.Write(Result(evaluator, engineCase, IdOf(document.RootElement)));
                evaluated++;
                foreach (string warning in engineCase.Warnings.TakeWhile(_ => warned++ < MaxMessages))
                {
                    messages.WriteLine($"araim: warning: {input.Error(warning).Message}");
                }
            }
            catch (Exception error) when (error is JsonException or FormatException or InvalidOperationException)
            {
                string problem = error is FormatException ? error.Message
                    : $"not valid JSON, or nested over {MaxDepth} deep, near character {((error as JsonException)?.BytePositionInLine ?? 0) + 1}; write each case on one line";
                messages.WriteLine($"araim: {input.Error(problem).Message}");
                if (++refused == MaxMessages)
                {
                    throw input.Error($"stopped after {MaxMessages} bad lines");
                }
            }
        }

        return evaluated + refused == 0 ? throw new InputException($"{input.Name} holds no cases") : refused == 0 ? ExitCode.Done : ExitCode.Failed;
    }

    private static JsonElement? IdOf(JsonElement json) => new CaseFields(json, "").Optional("id");

    private static byte[] Result(CaseEvaluator evaluator, EngineCase engineCase, JsonElement? id)
    {
        var line = new MemoryStream();
        using (var json = new Utf8JsonWriter(line))
        {
            json.WriteStartObject();
            json.WriteNumber("version", EngineCase.FormatVersion);
            json.WritePropertyName("id");
            (id ?? JsonElement.Parse("null")).WriteTo(json);
            evaluator.Write(json, engineCase);
            json.WriteEndObject();
        }

        line.WriteByte((byte)'\n');
        return line.ToArray();
    }
}
