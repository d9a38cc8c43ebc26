using System.CommandLine;
using Receiver.CommandLine;
using Receiver.Files;
using Receiver.Ground.Pages;

namespace Receiver.Ground.Report;

/// <summary>"araim-ground report": one HTML page about a run.</summary>
internal sealed class ReportCommand : Command
{
    private readonly Argument<string> _run = new("RUN.jsonl") { Description = "The records of 'araim run', also gzip, or - for standard input." };
    private readonly Option<string> _truth = new("--truth")
    {
        Description = "The true position as X,Y,Z or LAT,LON,HEIGHT, or a CSV track.",
        HelpName = "POINT|FILE",
    };
    private readonly Option<string> _output = new("--output", "-o")
    {
        Description = "The page [standard output, or RUN.html if that is a terminal].",
        HelpName = "FILE",
    };
    private readonly Bounded _hal = new("--hal", "The horizontal alert limit to draw [the run's].", 0.01, 1e5);
    private readonly Bounded _val = new("--val", "The vertical alert limit to draw [the run's].", 0.01, 1e5);
    private readonly ResultFormat _format = new();

    public ReportCommand()
        : base("report", "Make one self-contained HTML page about a run.")
    {
        Add(_run);
        Array.ForEach<Option>([_truth, _output, _hal, _val, _format.Option], Add);
        SetAction(Execute);
    }

    private static RunLog Read(string path)
    {
        using TextFile file = TextFile.Open(path);
        using Progress? progress = Progress.Show("reading", () => file.FractionRead);
        return RunLogReader.Read(file);
    }

    private void Execute(ParseResult parsed)
    {
        string path = parsed.GetRequiredValue(_run);
        string? output = PagePath(parsed, path);
        Truth? truth = parsed.GetValue(_truth) is { } given ? Truth.Parse(given) : null;
        RunLog log = Read(path);
        log.HorizontalLimitMeters = _hal.In(parsed) ?? log.HorizontalLimitMeters;
        log.VerticalLimitMeters = _val.In(parsed) ?? log.VerticalLimitMeters;
        if (truth?.Judge(log) == 0 && log.Epochs.Exists(epoch => epoch.Position.IsFinite))
        {
            throw new InputException(
                $"the truth has no position at any time of the run, which goes from {log.TimeOf(0)} to {log.TimeOf(log.Epochs.Count - 1)}");
        }

        if (log.LastLineWasCut)
        {
            parsed.InvocationConfiguration.Error.WriteLine("The last line was cut short, and is left out.");
        }

        var summary = new RunFigures(log);
        Page Page() => ReportPage.Of(path == InputFile.StandardInputPath ? "standard input" : Path.GetFileName(path), log, summary);
        if (output is null && !_format.IsJson(parsed))
        {
            parsed.InvocationConfiguration.Output.Write(Page().ToHtml());
            return;
        }

        if (output is not null)
        {
            Page().Write(output);
        }

        _format.Print(parsed, summary.ToJson(), summary.Facts().Append(("Page", output!)).Select(fact => $"{fact.Item1,-17}{fact.Item2}"));
    }

    /// <returns>Null if no file is to be written.</returns>
    private string? PagePath(ParseResult parsed, string run)
    {
        string? output = parsed.GetValue(_output)
            ?? (Console.IsOutputRedirected || _format.IsJson(parsed)
                ? null
                : run == InputFile.StandardInputPath ? "report.html" : Path.ChangeExtension(run, ".html"));
        return output is not null && (AtomicFile.IsSameFile(output, run) || AtomicFile.IsSameFile(output, parsed.GetValue(_truth) ?? ""))
            ? throw new UsageException($"{output} is an input; choose another --output")
            : output;
    }
}
