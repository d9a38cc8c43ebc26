using Receiver.Gnss;
using Receiver.Monitor.Positioning;
using Receiver.Protocols;
using Receiver.Protocols.Ubx;

namespace Receiver.Monitor.Interference;

/// <summary>
/// Weighs the evidence that the threat model is broken, after the engine has spoken. It can only take trust away. False
/// signals pass every test once they have taken over, so evidence of them is held long after it was seen.
/// </summary>
internal sealed class InterferenceGuard(MonitorOptions options, StreamDecoder decoder, MonitorWarnings warnings)
{
    public const string Jamming = "jamming: the signals have weakened together, or the receiver reports it; the levels follow that";
    public const string ReceiverSpoofing = "the receiver itself reports spoofing; that alone changes no status";
    public const string Outvoted = "a constellation agrees on a false position, as under spoofing; two others agree against it, so it is excluded";

    /// <summary>One satellite may err, and an issue number does come round again.</summary>
    private const int LeastConflictingSatellites = 3;

    private readonly JumpWatch _jumps = new();
    private readonly JammingWatch _jamming = new();
    private readonly Dispute _unseenSplit = new(options);
    private string? _heldEvidence;
    private double _heldSeconds;

    public long JammedEpochs { get; private set; }

    public long SpoofedEpochs { get; private set; }

    /// <summary>The first evidence of spoofing in the run; null if there was none.</summary>
    public string? FirstEvidence { get; private set; }

    /// <param name="epoch">The observations.</param>
    /// <param name="stepSeconds">The time since the last epoch; zero after a gap, so that a false time tag cannot end the hold.</param>
    /// <param name="view">Of the solution in force.</param>
    /// <param name="alone">How the constellations stand to each other in the standalone ranges.</param>
    /// <param name="corrected">The same in those corrected by a base; null if there were none.</param>
    /// <param name="report">The finished report, which is changed.</param>
    public void Review(ObservationEpoch epoch, double stepSeconds, SkyView view, ConstellationVote alone, VoteOutcome? corrected, EpochReport report)
    {
        // A split in the corrected ranges speaks against the base only if the standalone ones would have shown it too.
        VoteOutcome? unseen = alone.CouldCompare ? VoteOutcome.Agreement : corrected;
        VoteOutcome vote = alone.Outcome == VoteOutcome.Agreement ? unseen ?? alone.Outcome : alone.Outcome;
        DoubtStandalone(unseen, stepSeconds, report);
        _jamming.Take(epoch, stepSeconds);
        Hold(FindEvidence(epoch, view, vote, report), stepSeconds);
        ReceiverFlags flags = decoder.Flags;
        (report.ReceiverJamming, report.ReceiverSpoofing) = (flags.Jamming, flags.Spoofing);
        Warn(flags.Spoofing >= ReceiverFlag.Warning, ReceiverSpoofing);
        Warn(vote == VoteOutcome.Outvoted, Outvoted);
        if (_heldEvidence is { } evidence)
        {
            SpoofedEpochs++;
            report.Interference = InterferenceState.Spoofing;
            if (options.OnSpoofing == SpoofingResponse.Alert)
            {
                report.Distrust(evidence);
            }
        }
        else if (_jamming.IsJammed || flags.ShowJamming)
        {
            JammedEpochs++;
            report.Interference = InterferenceState.Jamming;
            warnings.Raise(Jamming);
        }
    }

    public IEnumerable<string> Notes()
    {
        if (SpoofedEpochs > 0)
        {
            yield return $"{FirstEvidence}; that held for {SpoofedEpochs} epochs";
        }

        if (JammedEpochs > 0)
        {
            yield return $"jamming, or something that weakens all signals alike, in {JammedEpochs} epochs";
        }
    }

    /// <summary>A rover may have its second frequency on the spoofed constellation only. Its standalone solution must then not take over.</summary>
    private void DoubtStandalone(VoteOutcome? unseen, double stepSeconds, EpochReport report)
    {
        switch (unseen)
        {
            case null: _unseenSplit.Wait(stepSeconds); break;
            case VoteOutcome.Agreement: _unseenSplit.Agree(stepSeconds); break;
            default: _unseenSplit.Disagree(stepSeconds); break;
        }

        bool isSplit = _unseenSplit.IsOpen || unseen is not (null or VoteOutcome.Agreement);
        if (isSplit && report is { Mode: PositionMode.Standalone, HplMeters: not null } && options.OnSpoofing == SpoofingResponse.Alert)
        {
            report.Distrust(Unavailable.ConstellationsDisagree);
        }
    }

    private string? FindEvidence(ObservationEpoch epoch, SkyView view, VoteOutcome vote, EpochReport report)
    {
        bool jumped = _jumps.Sees(epoch, report, view);
        return decoder.Issues.SatellitesInConflict() >= LeastConflictingSatellites ? Unavailable.SpoofedData
            : jumped ? Unavailable.SpoofedJump
            : vote == VoteOutcome.Deliberate ? Unavailable.SpoofedConstellation
            : null;
    }

    private void Hold(string? evidence, double stepSeconds)
    {
        _heldSeconds += stepSeconds;
        if (evidence is not null)
        {
            (_heldEvidence, _heldSeconds) = (_heldEvidence ?? evidence, 0);
            FirstEvidence ??= evidence;
            warnings.Raise(evidence);
        }
        else if (_heldSeconds >= options.SpoofingHold.TotalSeconds)
        {
            _heldEvidence = null;
        }
    }

    private void Warn(bool condition, string warning)
    {
        if (condition)
        {
            warnings.Raise(warning);
        }
    }
}
