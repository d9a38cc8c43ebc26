using System.Text;
using Receiver.Devices.Outputs;
using Receiver.Files;
using Receiver.Monitor;
using Receiver.Reporting;
using Receiver.Reporting.Encoders;
using Receiver.Running;
using Receiver.Running.Programs;
using Receiver.Running.Settings;

namespace Receiver.Ground.Report;

/// <summary>Runs a receiver's log through the monitor. It goes by way of the records, so the report is the one that "araim run" would give.</summary>
internal static class RawRun
{
    /// <param name="first">The first source, already open.</param>
    /// <exception cref="InputException">It holds no epoch.</exception>
    public static List<RunLog> Read(RunSettings settings, InputFile first, RunSeries runs, Action<string> warn)
    {
        var encoder = new JsonEncoder(OperationLimits.Of(settings.Monitor), settings.Monitor);
        InputException Place(string problem) => new($"the records of {first.Name}: {problem}");
        using var publisher =
            new Publisher { Observer = report => runs.Add(JsonRecord.Parse(Place, Encoding.ASCII.GetString(encoder.Encode(report)))) };
        var around = new Surroundings(Console.Error, CancellationToken.None) { ErrorIsTerminal = !Console.IsErrorRedirected };
        var replay = new Replay(settings, publisher, around) { Warn = warn };
        try
        {
            replay.Run(first);
        }
        catch (InputException error) when (replay.Core.Summary.Epochs > 0)
        {
            warn($"{error.Message}; the report ends there");
        }

        RunSummary summary = replay.Core.Summary;
        List<RunLog> logs = summary.Epochs > 0 ? runs.Finish() : throw new InputException($"{first.Name} holds no records of 'araim run', and {summary.WhyNoPosition()}");
        logs.ForEach(log => (log.Settings, log.MadeBy) = (settings.Monitor.InWords(), settings.Monitor.Makers()));
        logs[0].Notes.AddRange(summary.Notes().Concat(RunOutcome.StreamProblems(replay.Monitor)));
        logs[0].WhyNoPosition = summary.WhyNoPosition();
        return logs;
    }
}
