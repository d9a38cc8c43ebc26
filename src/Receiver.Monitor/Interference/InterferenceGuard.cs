using Receiver.Gnss;
using Receiver.Monitor.Caching;
using Receiver.Monitor.Lanes;
using Receiver.Monitor.Ranging;
using Receiver.Protocols;

namespace Receiver.Monitor.Interference;

/// <summary>
/// Weighs the evidence that the threat model is broken, after the lanes have spoken. It can only take trust away. False
/// signals pass every test once they have taken over, so evidence of them is held long after it was seen.
/// </summary>
internal sealed class InterferenceGuard(MonitorOptions options, StreamDecoder decoder)
{
    /// <summary>One satellite may err, and an issue number does come round again.</summary>
    private const int LeastConflictingSatellites = 3;

    private readonly JammingWatch _jamming = new();
    private readonly ReflectionWatch _reflections = new();
    private readonly Dispute _unseenSplit = new(options);
    private Hold _spoofingHold;
    private Doubt _spoofing;

    /// <param name="epoch">The observations.</param>
    /// <param name="ranges">The standalone ones.</param>
    /// <param name="alone">The standalone solution.</param>
    /// <param name="corrected">The differential one, which has no fix if there is none.</param>
    public Evidence Review(ObservationEpoch epoch, IRangeSource ranges, in Solution alone, in Solution corrected)
    {
        // It is zero after a gap, so that a false time tag cannot end a hold.
        double stepSeconds = ranges.Epochs.StepSeconds;

        // A split that only the corrected ranges show may lie at the base. It then withholds the levels, but names no spoofer.
        VoteOutcome? vote = alone is { Vote: null or VoteOutcome.Agreement, CouldCompare: false } ? corrected.Vote : alone.Vote;
        Doubt sign = decoder.Issues.SatellitesInConflict() >= LeastConflictingSatellites ? Doubt.SpoofedData
            : alone.HasJumped || corrected.HasJumped ? Doubt.SpoofedJump
            : vote == VoteOutcome.Deliberate ? Doubt.SpoofedConstellation
            : Doubt.None;
        _jamming.Take(epoch, stepSeconds);
        return new Evidence
        {
            Spoofing = HoldSign(sign, stepSeconds),
            NewSpoofing = sign,
            HasUnseenSplit = FollowSplit(corrected, stepSeconds),
            HasReflections = _reflections.Sees(ranges.Ranges, alone.Position is null ? [] : alone.Details!.Sightings, stepSeconds),
            IsOutvoted = vote == VoteOutcome.Outvoted,
            IsJammed = _jamming.IsJammed || decoder.Flags.ShowJamming,
            Receiver = (decoder.Flags.Jamming, decoder.Flags.Spoofing),
        };
    }

    public void ListHolds(List<KeptHold> holds)
    {
        _unseenSplit.ListHold(holds, HoldKind.UnseenSplit, PositionMode.Differential);
        if (_spoofingHold.LeftSeconds > 0)
        {
            holds.Add(new KeptHold(HoldKind.SpoofedData + (byte)(_spoofing - Doubt.SpoofedData), _spoofingHold.LeftSeconds));
        }
    }

    public void Resume(in KeptHold hold)
    {
        if (hold.Kind == HoldKind.UnseenSplit)
        {
            _unseenSplit.Resume(hold);
        }
        else if (hold.IsOfSpoofing && options.SpoofingHold > TimeSpan.Zero)
        {
            _spoofing = Doubt.SpoofedData + (hold.Kind - HoldKind.SpoofedData);
            _spoofingHold.Start(Math.Min(hold.LeftSeconds, options.SpoofingHold.TotalSeconds));
        }
    }

    /// <summary>
    /// Only the lane that saw a split can clear it. That the blunter one agrees says nothing, and nor does a constellation that
    /// is left alone.
    /// </summary>
    private bool FollowSplit(in Solution corrected, double stepSeconds)
    {
        bool isUnopposed = corrected is { Vote: VoteOutcome.Agreement, CouldCompare: false };
        VoteOutcome? sharper = isUnopposed && _unseenSplit.IsOpen ? null : corrected.Vote;
        switch (sharper)
        {
            case null: _unseenSplit.Wait(stepSeconds); break;
            case VoteOutcome.Agreement: _unseenSplit.Agree(stepSeconds); break;
            default: _unseenSplit.Disagree(stepSeconds); break;
        }

        return _unseenSplit.IsOpen || sharper is not (null or VoteOutcome.Agreement);
    }

    /// <returns>The first sign of those that have kept the hold on.</returns>
    private Doubt HoldSign(Doubt sign, double stepSeconds)
    {
        if (sign == Doubt.None)
        {
            _spoofingHold.Serve(stepSeconds);
        }
        else
        {
            _spoofing = _spoofingHold.IsOn ? _spoofing : sign;
            _spoofingHold.Start(options.SpoofingHold.TotalSeconds);
        }

        return _spoofingHold.IsOn ? _spoofing : Doubt.None;
    }
}
