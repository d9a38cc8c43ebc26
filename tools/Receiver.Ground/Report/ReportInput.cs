using System.CommandLine;
using Receiver.Files;
using Receiver.Running;
using Receiver.Running.Base;
using Receiver.Running.Programs;
using Receiver.Running.Settings;

namespace Receiver.Ground.Report;

/// <summary>What a report is made from: a log of records, or a receiver's own log with the options of "araim run".</summary>
internal sealed class ReportInput(Command command)
{
    private static readonly Setting[] OfTheMonitor =
        [.. SettingTable.Integrity, .. SettingTable.Input.Where(setting => setting.Name != "baud"), .. SettingTable.Base.Select(ForFiles)];

    private readonly SettingOptions _options = new(command,
    [
        SettingTable.Source with
        {
            Placeholder = "LOG",
            Help = "A receiver's log (UBX, RTCM 3 or RINEX), or the JSON Lines or CSV of 'araim run'; also compressed, or - for standard input.",
        },
        .. OfTheMonitor,
    ]);

    /// <exception cref="UsageException">A value is bad, or a source is live.</exception>
    public RunSettings Settings(ParseResult parsed, Action<string> warn)
    {
        RunSettings settings = _options.Read(parsed) with { Format = OutputFormat.None, Live = false, RecordFolder = null };
        if (settings.Sources.Count == 0)
        {
            throw new UsageException("give a receiver's log, or the records of 'araim run'");
        }

        // No plot shows the forecast, and it takes the most time.
        return SourceSetup.IsLive(settings) || BaseSetup.IsLive(settings)
            ? throw new UsageException("a report is made from files; record a live receiver or base with 'araim run --record'")
            : FileSorter.Sort(settings with { Monitor = settings.Monitor with { Forecast = false } }, warn);
    }

    /// <exception cref="InputException">There is not one record or epoch.</exception>
    public (List<RunLog> Runs, long SkippedLines) Read(ParseResult parsed, RunSettings settings, int? chosenRun, Action<string> warn)
    {
        var series = new RunSeries(chosenRun);
        using InputFile first = InputFile.Open(settings.Sources[0]);
        if (FormatOf(first) == LogFormat.Raw)
        {
            return (RawRun.Read(settings, first, series, warn), 0);
        }

        if (Array.Find(OfTheMonitor, setting => setting.Name is not ("hal" or "val") && _options.IsGiven(parsed, setting.Name)) is { } late)
        {
            throw new UsageException($"--{late.Name} cannot change records that are made already; give the receiver's own log to use it");
        }

        foreach ((int index, string path) in settings.Sources.Index())
        {
            ReadRecords(index == 0 ? first : InputFile.Open(path), series, warn);
        }

        List<RunLog> runs = series.Finish();
        runs.ForEach(run => run.DrawnLimitsMeters = (settings.Monitor.HorizontalAlertLimitMeters, settings.Monitor.VerticalAlertLimitMeters));
        return runs.Count > 0 ? (runs, series.SkippedLines) : throw new InputException(
            $"{first.Name} holds no records of 'araim run'{(series.SkippedLines > 0 ? " that can be read; the warnings above say why" : "")}");
    }

    private static Setting ForFiles(Setting setting) =>
        setting.Name == "base" ? setting with { Placeholder = "FILE", Help = "A base station's log. May be repeated." } : setting;

    private static LogFormat FormatOf(InputFile file) => RunLogReader.Detect(file.Peek(PeekableStream.MaxPeekBytes));

    private static void ReadRecords(InputFile input, RunSeries series, Action<string> warn)
    {
        LogFormat format = FormatOf(input);
        using var file = new TextFile(input) { Warn = warn };
        using Progress? progress = Progress.Show("reading", () => file.FractionRead);
        var reader = new RunLogReader(file, series);
        Action read = format switch
        {
            LogFormat.JsonLines => reader.ReadJsonLines,
            LogFormat.Csv => reader.ReadCsv,
            _ => throw new InputException($"{file.Name} holds no records of 'araim run', and the files before it do; report them apart"),
        };
        read();
    }
}
