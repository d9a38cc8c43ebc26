using Receiver.Gnss;
using Receiver.Protocols.Fixes;

namespace Receiver.Monitor.OwnFix;

/// <summary>
/// Puts the receiver's own fix into each report. Where the report describes that fix, it waits for it, since most receivers send
/// the fix after the observations. Otherwise it never waits, and tells of the latest one.
/// </summary>
internal sealed class FixWitness
{
    /// <summary>A receiver may state its fix only once a second.</summary>
    private const double RecentSeconds = 1.5;

    /// <summary>At the start, a fix may be lost to a frame that was cut.</summary>
    private const int EpochsBeforeWarning = 3;

    private readonly OperationLimits _limits;
    private readonly EpochReport _report;
    private readonly MonitorWarnings _warnings;
    private readonly Action _deliver;
    private EpochBound _bound;
    private uint _awaited;
    private int _epochsWithoutFix;

    /// <param name="deliver">Called once for each report, when it is complete.</param>
    public FixWitness(OperationLimits limits, EpochReport report, MonitorWarnings warnings, Action deliver)
    {
        (_limits, _report, _warnings, _deliver) = (limits, report, warnings, deliver);
        Log.Added = DeliverIfComplete;
    }

    public FixLog Log { get; } = new();

    /// <summary>A report waits for its fix.</summary>
    public bool IsWaiting { get; private set; }

    /// <summary>Delivers a report of our own position, with what the receiver last said beside it.</summary>
    public void Annotate(ObservationEpoch epoch)
    {
        var now = FixTime.OfWeek(epoch.Time.SecondsOfWeek);
        if (epoch.TimeKnown && Log.NewestNear(now, epoch.LeapSeconds, RecentSeconds) is { } then
            && Log.At(then, epoch.LeapSeconds) is { } fix)
        {
            FixReport.Annotate(_report, fix, ageSeconds: now.SecondsAfter(then, epoch.LeapSeconds));
        }

        _deliver();
    }

    /// <summary>Holds the report until the messages that the last epoch's fix had have all come.</summary>
    public void Await(in EpochBound bound)
    {
        uint last = Log.MessagesAt(_bound.Instant, _bound.LeapSeconds), pvt = FixLog.BitOf(FixMessage.Pvt);
        uint precise = FixLog.BitOf(FixMessage.PreciseLlh) | FixLog.BitOf(FixMessage.PreciseEcef);
        _awaited = last == 0 ? pvt : (last & pvt) != 0 ? last & (pvt | precise) : last & ~FixLog.BitOf(FixMessage.Gll);
        (_bound, IsWaiting) = (bound, true);
        DeliverIfComplete();
    }

    /// <summary>Delivers the report that waits, with whatever has come.</summary>
    public void StopWaiting()
    {
        if (!IsWaiting)
        {
            return;
        }

        IsWaiting = false;
        FixStatement? fix = Log.At(_bound.Instant, _bound.LeapSeconds);
        FixReport.Describe(_report, fix, _bound, _limits);
        _epochsWithoutFix = _report.Reason == Unavailable.FixNotSent ? _epochsWithoutFix + 1 : 0;
        if (_epochsWithoutFix >= EpochsBeforeWarning)
        {
            bool isLate = Log.Count > 0 && fix is null;
            _warnings.Raise(isLate ? MonitorWarnings.FixOfOtherEpochs : MonitorWarnings.NoFixSent);
        }

        _warnings.Raise(fix is { IsSurveyed: true } ? MonitorWarnings.SurveyedFix : null);
        _warnings.Raise(fix is { Kind: >= FixKind.Float, CorrectionAgeSeconds: >= MonitorWarnings.OldCorrectionSeconds }
            ? MonitorWarnings.OldCorrections
            : null);
        _deliver();
    }

    private void DeliverIfComplete()
    {
        if (IsWaiting && (!_bound.HasTime
            || (Log.MessagesAt(_bound.Instant, _bound.LeapSeconds) is not 0 and uint seen && (seen & _awaited) == _awaited)))
        {
            StopWaiting();
        }
    }
}
