using Receiver.Gnss;
using Receiver.Monitor.Caching;
using Receiver.Monitor.Carrier;
using Receiver.Monitor.Differential;
using Receiver.Monitor.Interference;
using Receiver.Monitor.Lanes;
using Receiver.Monitor.Models;
using Receiver.Monitor.OwnFix;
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
    private readonly SpoofingResponse _onSpoofing;
    private readonly Lane _standalone;
    private readonly Lane? _differential;
    private readonly CarrierState _withoutCarrier;

    /// <summary>A copy of the epoch whose report waits for the receiver's fix; null where reports do not wait.</summary>
    private readonly ObservationEpoch? _held;

    /// <summary>Takes all the memory that the monitor will need.</summary>
    /// <param name="options">The settings.</param>
    /// <param name="onReport">Called from <see cref="Feed"/> and <see cref="Flush"/> for each epoch, with the same instance every time.</param>
    /// <exception cref="ArgumentException">A setting is wrong; the message says which.</exception>
    public IntegrityMonitor(MonitorOptions options, Action<EpochReport> onReport)
    {
        ArgumentNullException.ThrowIfNull(options);
        ArgumentNullException.ThrowIfNull(onReport);
        if ((options.Problem() ?? options.ModelProblem()) is { } problem)
        {
            throw new ArgumentException(problem);
        }

        (_onReport, _onSpoofing) = (onReport, options.OnSpoofing);
        var limits = OperationLimits.Of(options);
        SupportData = new SupportDataView(options.SupportData, options.Operation, options.Overbound);
        Decoder = new StreamDecoder(Process, options.Date);
        Ranges = new RangeBuilder(options, Decoder.Ephemerides, SupportData);
        Warnings = new MonitorWarnings(SupportData, Hopes.Warning(options));
        _report.Warnings = Warnings.SoFar;
        _report.PositionSource = options.Position;
        _held = options.Position == PositionSource.Receiver ? new ObservationEpoch() : null;
        Witness = new FixWitness(limits, _report, Warnings, Deliver);
        Decoder.Fixes = Witness.Log;
        _guard = new InterferenceGuard(options, Decoder);
        _standalone = new Lane(PositionMode.Standalone, Ranges, options, limits, SupportData);
        if (options.Base is not null)
        {
            Base = new BaseStation(options, limits, Decoder.Ephemerides, SupportData, Ranges);
            _differential = new Lane(PositionMode.Differential, Base.Ranges, options, limits, SupportData);
            Carrier = options.Carrier ? new CarrierLane(options, limits, SupportData, Base) : null;
        }

        _withoutCarrier = options.Carrier ? CarrierState.NoBase : CarrierState.NotAsked;
    }

    /// <summary>Why the bytes so far have given no report, such as that they are RINEX; null once one has. Reading it allocates.</summary>
    public string? WhyNoReport => Epoch is not null ? null : Decoder.Statistics switch
    {
        { Foreign.Likeliest: { } foreign } => $"The input is {foreign.Found}. Either {foreign.FileRemedy}, or {foreign.LiveRemedy}.",
        { Bytes: 0 } => "No bytes have been fed.",
        { Frames: 0 } => "The input holds no UBX or RTCM 3 message. A compressed file must be unpacked first.",
        _ => "The input holds no raw observations, which come as UBX-RXM-RAWX or RTCM MSM4 to MSM7.",
    };

    internal SupportDataView SupportData { get; }

    internal StreamDecoder Decoder { get; }

    internal RangeBuilder Ranges { get; }

    /// <summary>The standalone lane's, for tests and instruments.</summary>
    internal PositionSolver Solver => _standalone.Solver;

    internal MonitorWarnings Warnings { get; }

    internal FixWitness Witness { get; }

    /// <summary>Null without a base.</summary>
    internal BaseStation? Base { get; }

    /// <summary>Null without a base, or unless it is asked for.</summary>
    internal CarrierLane? Carrier { get; }

    /// <summary>The observations in hand; null before the first.</summary>
    internal ObservationEpoch? Epoch { get; private set; }

    /// <summary>Called with each epoch before any work on it, which is the time to hand over what has arrived beside it.</summary>
    internal Action<ObservationEpoch>? BeforeEpoch { get; set; }

    /// <summary>Null unless what the monitor knows is to outlive it.</summary>
    internal CacheKeeper? Cache { get; set; }

    /// <summary>Given each epoch's region as soon as it is known, where the position is the receiver's.</summary>
    internal Action<EpochBound>? Bounded { get; set; }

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
        (Base ?? throw new InvalidOperationException("Set MonitorOptions.Base to use a base station.")).Stream.Decoder.Write(bytes);

    /// <summary>Call at the end of the input or after a silence: reports an epoch whose last message, or whose fix, never came.</summary>
    public void Flush()
    {
        Decoder.Flush();
        Witness.StopWaiting();
    }

    /// <summary>For tests and instruments.</summary>
    internal PositionSolver SolverOf(PositionMode mode) =>
        (mode switch { PositionMode.Carrier => Carrier!.Lane, PositionMode.Differential => _differential!, _ => _standalone }).Solver;

    /// <summary>Refills the list with every doubt that stands.</summary>
    internal void ListHolds(List<KeptHold> holds)
    {
        holds.Clear();
        _guard.ListHolds(holds);
        _standalone.Solver.ListHolds(holds, PositionMode.Standalone);
        _differential?.Solver.ListHolds(holds, PositionMode.Differential);
    }

    /// <summary>Takes up a doubt of an earlier run.</summary>
    internal void Resume(in KeptHold hold)
    {
        _guard.Resume(hold);
        (hold.Lane == PositionMode.Differential ? _differential : _standalone)?.Solver.Resume(hold);
    }

    internal void Process(ObservationEpoch epoch)
    {
        Witness.StopWaiting();
        Epoch = epoch;
        BeforeEpoch?.Invoke(epoch);
        Decoder.BorrowEphemerides(Base?.Stream.Decoder, epoch);
        Cache?.Restore(epoch);
        StageEnded?.Invoke(EpochStage.Decode);

        Ranges.Build(epoch);
        StageEnded?.Invoke(EpochStage.Ranges);

        Solution alone = _standalone.Solve(epoch);
        BaseState trust = Base?.Review(epoch, alone) ?? BaseState.NotAsked;
        Solution corrected = trust == BaseState.Trusted ? _differential!.Solve(epoch) : default;
        Evidence evidence = _guard.Review(epoch, Ranges, alone, corrected);
        Choice codes = Arbiter.Choose(alone, corrected, trust, evidence, _onSpoofing);
        Base?.Follow(corrected, codes);
        (Solution fine, CarrierState proof) = Carrier?.Solve(epoch, corrected) ?? (default, _withoutCarrier);
        Choice inForce = Arbiter.Refine(codes, corrected, fine, proof);
        EpochBound? bound = Bound(epoch, inForce);
        StageEnded?.Invoke(EpochStage.Integrity);

        Warnings.Review(evidence);
        Warnings.Review(Ranges, alone);
        ReportWriter.Write(_report, epoch, inForce, evidence, Base);
        Carrier?.Follow(epoch.Time, inForce);
        StageEnded?.Invoke(EpochStage.Forecast);

        Cache?.Review(epoch);
        Complete(epoch, bound);
    }

    private EpochBound? Bound(ObservationEpoch epoch, in Choice inForce)
    {
        if (_held is null)
        {
            return null;
        }

        var bound = EpochBound.Of(epoch, inForce, Decoder.Ephemerides);
        Bounded?.Invoke(bound);
        return bound;
    }

    /// <summary>Adds the receiver's fix to the report, now or when it has come.</summary>
    private void Complete(ObservationEpoch epoch, in EpochBound? bound)
    {
        if (bound is null)
        {
            Witness.Annotate(epoch);
            return;
        }

        _held!.CopyFrom(epoch);
        Epoch = _held;
        Witness.Await(bound.Value);
    }

    /// <summary>The epoch's last step. <see cref="Epoch"/> and the lanes are still as the report describes them.</summary>
    private void Deliver()
    {
        _onReport(_report);
        StageEnded?.Invoke(EpochStage.Output);
    }
}
