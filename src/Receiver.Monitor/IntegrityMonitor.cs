using Receiver.Gnss;
using Receiver.Integrity;
using Receiver.Monitor.Differential;
using Receiver.Monitor.Interference;
using Receiver.Monitor.Positioning;
using Receiver.Monitor.Ranging;
using Receiver.Protocols;

namespace Receiver.Monitor;

/// <summary>
/// Turns a receiver's raw UBX or RTCM 3 bytes into one report for each epoch: a position and bounds on its error.
/// It allocates nothing after construction, never throws on bad input, and reads no clock. So it cannot notice silence:
/// the caller must stop trusting a report that is not followed by another in time. An instance serves one thread.
/// </summary>
public sealed class IntegrityMonitor
{
    private readonly Action<EpochReport> _onReport;
    private readonly EpochReport _report = new();
    private readonly InterferenceGuard _guard;
    private readonly ReportWriter _writer;
    private readonly ReportWriter? _differentialWriter;

    /// <summary>Takes all the memory that the monitor will need.</summary>
    /// <param name="options">The settings.</param>
    /// <param name="onReport">Called from <see cref="Feed"/> and <see cref="Flush"/> for each epoch, with the same instance every time.</param>
    /// <exception cref="ArgumentException">A setting is wrong; the message says which.</exception>
    public IntegrityMonitor(MonitorOptions options, Action<EpochReport> onReport)
    {
        ArgumentNullException.ThrowIfNull(options);
        ArgumentNullException.ThrowIfNull(onReport);
        if (options.Problem() is { } problem)
        {
            throw new ArgumentException(problem);
        }

        _onReport = onReport;
        var limits = OperationLimits.Of(options);
        SupportData = new SupportDataView(options.SupportData, options.Operation, options.Overbound);
        Decoder = new StreamDecoder(Process, options.Date);
        Ranges = new RangeBuilder(options, Decoder.Ephemerides, SupportData);
        Solver = new PositionSolver(options, limits, SupportData);
        Summary = new RunSummary(options, Decoder, Ranges, SupportData);
        Warnings = new MonitorWarnings(SupportData);
        Summary.Guard = _guard = new InterferenceGuard(options, Decoder, Warnings);
        _report.Warnings = Warnings.SoFar;
        _writer = new ReportWriter(_report, options, limits, Ranges, Solver);
        if (options.Base is not null)
        {
            Differential = new DifferentialMonitor(options, limits, Decoder.Ephemerides, SupportData, Ranges);
            Summary.Base = new BaseSummary(Differential, Warnings);
            _differentialWriter = new ReportWriter(_report, options, limits, Differential.Ranges, Differential.Solver);
        }
    }

    internal SupportDataView SupportData { get; }

    internal StreamDecoder Decoder { get; }

    internal RangeBuilder Ranges { get; }

    internal PositionSolver Solver { get; }

    internal RunSummary Summary { get; }

    internal MonitorWarnings Warnings { get; }

    /// <summary>Null without a base.</summary>
    internal DifferentialMonitor? Differential { get; }

    /// <summary>The observations in hand; null before the first.</summary>
    internal ObservationEpoch? Epoch { get; private set; }

    /// <summary>Told as each stage of an epoch ends, for those who time them.</summary>
    internal Action<EpochStage>? StageEnded { get; set; }

    /// <summary>Takes the next bytes of the stream. How they are cut into pieces makes no difference.</summary>
    public void Feed(ReadOnlySpan<byte> bytes) => Decoder.Write(bytes);

    /// <summary>
    /// Takes the next UBX or RTCM 3 bytes of the base station, on the same thread as <see cref="Feed"/>. Each of the rover's
    /// epochs uses the base's latest, so feed the two streams in the order of their time.
    /// </summary>
    /// <exception cref="InvalidOperationException"><see cref="MonitorOptions.Base"/> was not set.</exception>
    public void FeedBase(ReadOnlySpan<byte> bytes) =>
        (Differential ?? throw new InvalidOperationException("Set MonitorOptions.Base to use a base station.")).Base.Decoder.Write(bytes);

    /// <summary>Call at the end of the input or after a silence: reports an epoch whose last message never came.</summary>
    public void Flush() => Decoder.Flush();

    internal void Process(ObservationEpoch epoch)
    {
        Epoch = epoch;
        StageEnded?.Invoke(EpochStage.Decode);
        Ranges.Build(epoch);
        StageEnded?.Invoke(EpochStage.Ranges);
        Verdict verdict = Solver.Solve(Ranges, epoch.Time);
        string? obstacle = Differential?.Solve(epoch, new Standalone(verdict, Solver.View.PointAt(verdict.Offset)));
        StageEnded?.Invoke(EpochStage.Integrity);
        WriteReport(epoch, verdict, obstacle);
        SkyView inForce = (_report.Mode == PositionMode.Differential ? Differential!.Solver : Solver).View;
        _guard.Review(epoch, Ranges.StepSeconds, inForce, Solver.Vote, Differential?.Vote, _report);
        Summary.Count(epoch, _report);
        if (verdict.Status != VerdictStatus.NoSolution)
        {
            Warnings.Review(Ranges, Solver.View);
        }

        StageEnded?.Invoke(EpochStage.Forecast);
        _onReport(_report);
        StageEnded?.Invoke(EpochStage.Output);
    }

    private void WriteReport(ObservationEpoch epoch, in Verdict standalone, string? obstacle)
    {
        if (Differential is null || obstacle is not null)
        {
            _writer.Write(epoch, standalone);
        }
        else
        {
            _differentialWriter!.Write(epoch, Differential.Verdict, Differential.Margin);
            _report.Mode = PositionMode.Differential;
        }

        Differential?.Describe(_report, obstacle);
    }
}
