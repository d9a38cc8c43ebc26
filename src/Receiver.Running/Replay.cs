using System.Diagnostics;
using Receiver.Devices.Outputs;
using Receiver.Devices.Sources;
using Receiver.Files;
using Receiver.Monitor;
using Receiver.Protocols.Rinex;
using Receiver.Running.Live;
using Receiver.Running.Programs;
using Receiver.Running.Settings;

namespace Receiver.Running;

/// <summary>
/// Runs files or a pipe through the monitor as fast as they come. No clock affects the records, with one exception: a pipe
/// may have a receiver behind it, so time spent waiting on it counts towards "stale".
/// </summary>
internal sealed class Replay
{
    /// <summary>After this long without a byte from a pipe, the fix that a record waits for is not coming.</summary>
    private const double FixPatienceSeconds = 0.9;

    private readonly byte[] _buffer = new byte[32 << 10];
    private readonly RunSettings _settings;
    private readonly Publisher _publisher;
    private readonly Surroundings _around;
    private readonly Watchdog _watchdog;
    private readonly WorkMeter _work = new();
    private double _waitedSeconds, _silentSeconds;

    public Replay(RunSettings settings, Publisher publisher, Surroundings around)
    {
        (_settings, _publisher, _around) = (settings, publisher, around);
        Warn = around.Warn;
        _watchdog = new Watchdog(settings.StaleAfter, publisher.Publish) { Source = settings.Monitor.Position };
        Core = new MonitorRun(settings.Monitor, report => _watchdog.Pass(report, _waitedSeconds));
    }

    public MonitorRun Core { get; }

    public IntegrityMonitor Monitor => Core.Monitor;

    /// <summary>Told of damage in the files, and of trouble with the base's source. Standard error unless set.</summary>
    public Action<string> Warn { get; init; }

    /// <summary>Is made to run only while the monitor works, and not while the source is read.</summary>
    public Stopwatch? Working { get; init; }

    private bool Interrupted => _around.Stop.IsCancellationRequested || _publisher.Abandoned;

    /// <param name="first">The first source, if it is open already.</param>
    public RunOutcome Run(InputFile? first = null)
    {
        using JoinedFiles input = first is null ? SourceSetup.OpenRecording(_settings, _around.Clock, KeepWaiting) : new(first, _settings.Sources);
        using MonitorRun run = Core;
        run.Connect(_settings, _publisher.BaseRecording, _around, Warn);
        RefuseOtherReceivers(input);
        bool recordsOnScreen = _around.OutputIsTerminal && _settings.Format != OutputFormat.None;
        using (_around.ErrorIsTerminal && !recordsOnScreen ? Progress.Show("replay", () => input.FractionRead) : null)
        {
            if (input.Kind == RinexKind.None)
            {
                ReadFrames(input);
            }
            else
            {
                ReadRinex(input);
            }
        }

        _publisher.Flush();
        return new RunOutcome(run, _work, _watchdog.StaleRecords, Interrupted);
    }

    private void RefuseOtherReceivers(JoinedFiles input)
    {
        var overlaps = new OverlapCheck(_settings.Sources);
        Core.Survey += overlaps.Note;
        input.BeforeFile = index =>
        {
            if (overlaps.ProblemWith(index) is { } problem)
            {
                Monitor.Flush();
                throw new InputException(problem);
            }
        };
    }

    private void ReadRinex(JoinedFiles input)
    {
        if (_settings.RecordFolder is not null)
        {
            throw new UsageException("--record keeps UBX and RTCM streams, and this source is RINEX");
        }

        using var series = new RinexSeries(Monitor.Decoder.Ephemerides, Warn);
        do
        {
            RinexObservationReader reader = series.Open(input.Current);
            while (!Interrupted && reader.TryRead())
            {
                long start = StartWork();
                Monitor.Process(reader.Epoch);
                EndWork(start);
            }
        }
        while (!Interrupted && input.MoveNext());
        Monitor.Witness.StopWaiting();
    }

    private void ReadFrames(Stream input)
    {
        while (!Interrupted && input.Read(_buffer) is > 0 and int count)
        {
            _watchdog.BytesArrived(_waitedSeconds);
            _silentSeconds = 0;
            _publisher.Recording?.Send(_buffer.AsSpan(0, count));
            long start = StartWork();
            Monitor.Feed(_buffer.AsSpan(0, count));
            EndWork(start);
        }

        if (!Interrupted)
        {
            Working?.Start();
            Monitor.Flush();
        }
    }

    private long StartWork()
    {
        Working?.Start();
        return _around.Clock.GetTimestamp();
    }

    private void EndWork(long start)
    {
        _work.Add(_around.Clock.GetElapsedTime(start));
        Working?.Stop();
    }

    private bool KeepWaiting(TimeSpan waited)
    {
        _waitedSeconds += waited.TotalSeconds;
        _silentSeconds += waited.TotalSeconds;
        if (_silentSeconds > FixPatienceSeconds)
        {
            Monitor.Witness.StopWaiting();
        }

        _watchdog.Tick(_waitedSeconds);
        _publisher.Flush();
        return !Interrupted;
    }
}
