using System.Numerics;
using Receiver.Gnss;
using Receiver.Integrity;
using Receiver.Monitor.Positioning;
using Receiver.Monitor.Ranging;

namespace Receiver.Monitor.Interference;

internal enum VoteOutcome
{
    /// <summary>No constellation that agrees with itself disagrees with another.</summary>
    Agreement,

    /// <summary>One does, and two others agree against it, so it is to be excluded.</summary>
    Outvoted,

    /// <summary>Nothing says which side is right, so neither may be excluded.</summary>
    Unsettled,

    /// <summary>Besides that, each side fits a position of its own too well for chance: one is being spoofed.</summary>
    Deliberate,
}

/// <summary>
/// Looks for constellations that each agree with themselves and not with each other. The engine would settle that by the
/// fault rates, and so believe a spoofer of GPS alone.
/// </summary>
internal sealed class ConstellationVote(MonitorOptions options)
{
    /// <summary>A chi-square of three degrees passes this once in 65,000 times.</summary>
    private const double Disagrees = 25;

    /// <summary>Under the weights of the local noise, this is a change of about 5 m sideways.</summary>
    private const double HasDrifted = 25;

    /// <summary>The split into two sides has more unknowns than an exclusion, so it must fit this much better.</summary>
    private const double BetterFit = 6;

    /// <summary>Once two constellations have split, a third whose geometry is weaker may take a side on this share of the evidence.</summary>
    private const double SecondingShare = 0.1;

    private const int MostExcludedSatellites = 2;

    private readonly GroupFit _ranges = new(), _changes = new();
    private readonly RangeHistory _history = new(intervalSeconds: 30);
    private readonly DriftWatch _drift = new();
    private readonly Dispute _dispute = new(options);

    /// <summary>Each constellation's rows if it passes its own tests, without at most one outlier; otherwise none.</summary>
    private readonly ulong[] _sound = new ulong[Constellations.Count];

    /// <summary>For each constellation, one bit for each other one from which it splits.</summary>
    private readonly int[] _splits = new int[Constellations.Count];

    public Dispute Dispute => _dispute;

    public VoteOutcome Outcome { get; private set; }

    /// <summary>The rows of the constellation that was outvoted.</summary>
    public ulong Loser { get; private set; }

    /// <summary>Two constellations had a position of their own, so an agreement means something.</summary>
    public bool CouldCompare { get; private set; }

    public bool IsUnresolved => Outcome is VoteOutcome.Unsettled or VoteOutcome.Deliberate;

    public void Hold(IRangeSource source, SkyView view, in Verdict verdict)
    {
        double stepSeconds = source.Epochs.StepSeconds;
        _history.Advance(stepSeconds);
        _drift.Advance(stepSeconds);
        if (verdict.Status == VerdictStatus.NoSolution)
        {
            (Outcome, CouldCompare) = (VoteOutcome.Agreement, false);
            return;
        }

        Outcome = Judge(source.Ranges, view, verdict);
        CouldCompare = _changes.ConstellationsWithPosition() >= 2;
        if (Outcome == VoteOutcome.Agreement && _drift.Sees(source.Ranges, view))
        {
            Outcome = VoteOutcome.Unsettled;
        }

        if (Outcome == VoteOutcome.Agreement)
        {
            _history.Note(source.Ranges, view, verdict.Offset);
            _drift.Note(source.Ranges, view, verdict.Offset);
        }

        Remember(source.Ranges.Length, view, stepSeconds);
    }

    /// <summary>For a constellation that was outvoted, where the others alone give no levels.</summary>
    public void Reopen() => Outcome = VoteOutcome.Deliberate;

    /// <summary>Passed about once in 100,000 times without a fault.</summary>
    private static double MisfitLimit(int redundancy) => Math.Max(redundancy, 0) + (5 * Math.Sqrt(2 * Math.Max(redundancy, 0))) + 10;

    private void Remember(int rangeCount, SkyView view, double stepSeconds)
    {
        if (IsUnresolved)
        {
            _dispute.Disagree(stepSeconds);
        }
        else if (Outcome == VoteOutcome.Outvoted)
        {
            _dispute.Close();
        }
        else if (!_dispute.IsOpen || IsCleared(rangeCount, view))
        {
            _dispute.Agree(stepSeconds);
        }
        else
        {
            _dispute.Wait(stepSeconds);
        }

        Outcome = Outcome == VoteOutcome.Agreement && _dispute.IsOpen ? VoteOutcome.Unsettled : Outcome;
    }

    /// <summary>Two or more constellations are there to be compared, and either they agree or one of them fails its own tests.</summary>
    private bool IsCleared(int rangeCount, SkyView view)
    {
        _ranges.Load(view, rangeCount, localNoiseOnly: false);
        (int present, ulong all, double own) = (0, 0, 0);
        bool oneFails = false;
        foreach (ulong members in _ranges.Members)
        {
            ulong sound = SoundPart(members, view.Residuals);
            present += BitOperations.PopCount(members) > MostExcludedSatellites ? 1 : 0;
            (all, own, oneFails) = (all | sound, own + _ranges.Misfit(sound, view.Residuals), oneFails || (members != 0 && sound == 0));
        }

        return present >= 2 && (oneFails || _ranges.Misfit(all, view.Residuals) - own < Disagrees);
    }

    private VoteOutcome Judge(ReadOnlySpan<SatelliteRange> ranges, SkyView view, in Verdict verdict)
    {
        Array.Clear(_splits);
        Span<double> codes = stackalloc double[view.Rows.Length], carriers = stackalloc double[view.Rows.Length];
        (ulong withCode, ulong withCarrier, _) = _history.Changes(ranges, view, codes, carriers);
        _changes.Load(view, ranges.Length, localNoiseOnly: true);
        FindSplits(_changes, withCarrier, carriers, HasDrifted);
        FindSplits(_changes, withCode, codes, HasDrifted);
        if (verdict.Status != VerdictStatus.Alert && verdict.Excluded == 0)
        {
            return CountSplits() ?? VoteOutcome.Agreement;
        }

        _ranges.Load(view, ranges.Length, localNoiseOnly: false);
        VoteOutcome outcome = JudgeFailedTest(verdict, view.Residuals);
        if (outcome == VoteOutcome.Outvoted)
        {
            return outcome;
        }

        FindSplits(_ranges, _ranges.All, view.Residuals, Disagrees);
        return CountSplits() ?? outcome;
    }

    private void FindSplits(GroupFit fit, ulong known, ReadOnlySpan<double> values, double least)
    {
        // No part of the sky disagrees by more than the whole of it misfits.
        if (fit.Misfit(known, values) >= least && MarkSplits(fit, known, values, least))
        {
            MarkSplits(fit, known, values, least * SecondingShare);
        }
    }

    private bool MarkSplits(GroupFit fit, ulong known, ReadOnlySpan<double> values, double least)
    {
        bool found = false;
        for (int first = 0; first < _splits.Length; first++)
        {
            for (int second = first + 1; second < _splits.Length; second++)
            {
                if (SplitTest.Splits(fit, fit.Members[first] & known, fit.Members[second] & known, values, least))
                {
                    (_splits[first], _splits[second]) = (_splits[first] | (1 << second), _splits[second] | (1 << first));
                    found = true;
                }
            }
        }

        return found;
    }

    /// <returns>Null if no two constellations split.</returns>
    private VoteOutcome? CountSplits()
    {
        int ends = 0, most = 0;
        for (int index = 0; index < _splits.Length; index++)
        {
            ends += int.PopCount(_splits[index]);
            if (int.PopCount(_splits[index]) > most)
            {
                (most, Loser) = (int.PopCount(_splits[index]), _changes.Members[index]);
            }
        }

        bool isOneAgainstTheRest = most >= 2 && ends == 2 * most;
        return ends == 0 ? null : isOneAgainstTheRest ? VoteOutcome.Outvoted : VoteOutcome.Deliberate;
    }

    private VoteOutcome JudgeFailedTest(in Verdict verdict, ReadOnlySpan<double> residuals)
    {
        for (int index = 0; index < _sound.Length; index++)
        {
            _sound[index] = SoundPart(_ranges.Members[index], residuals);
        }

        return verdict.Status == VerdictStatus.Alert ? JudgeAlert(residuals)
            : BitOperations.PopCount(verdict.Excluded) > MostExcludedSatellites ? JudgeConstellation(verdict.Excluded, residuals)
            : JudgeSatellites(verdict.Excluded, residuals);
    }

    /// <summary>One outlier is forgiven where enough are left to tell, since heavy tails give one now and then.</summary>
    private ulong SoundPart(ulong group, ReadOnlySpan<double> residuals)
    {
        if (IsSound(group, residuals))
        {
            return group;
        }

        ulong rest = _ranges.WithoutWorst(group, residuals);
        return _ranges.Redundancy(rest) >= 2 && IsSound(rest, residuals) ? rest : 0;
    }

    private bool IsSound(ulong group, ReadOnlySpan<double> residuals) => _ranges.Misfit(group, residuals) <= MisfitLimit(_ranges.Redundancy(group));

    private VoteOutcome JudgeAlert(ReadOnlySpan<double> residuals)
    {
        foreach (ulong group in _sound)
        {
            if (_ranges.Redundancy(group) > 0 && CountAgainst(group, residuals) > 0)
            {
                return VoteOutcome.Unsettled;
            }
        }

        return VoteOutcome.Agreement;
    }

    private VoteOutcome JudgeConstellation(ulong excluded, ReadOnlySpan<double> residuals)
    {
        ulong accused = 0;
        foreach (ulong group in _sound)
        {
            accused |= group & excluded;
        }

        // It is faulty by its own tests, or it is only being held after a fault that has ended.
        if (accused == 0 || _ranges.Disagreement(accused, _ranges.All & ~excluded, residuals) < Disagrees)
        {
            return VoteOutcome.Agreement;
        }

        Loser = excluded;
        return CountAgainst(accused, residuals) >= 2 ? VoteOutcome.Outvoted : VoteOutcome.Unsettled;
    }

    /// <summary>Early in a drag-off, excluding one or two good satellites is enough to pass the tests.</summary>
    private VoteOutcome JudgeSatellites(ulong excluded, ReadOnlySpan<double> residuals)
    {
        double whole = _ranges.Misfit(_ranges.All, residuals), afterExclusion = _ranges.Misfit(_ranges.All & ~excluded, residuals);
        foreach (ulong members in _ranges.Members)
        {
            ulong others = _ranges.All & ~members;
            double split = _ranges.Misfit(members, residuals) + _ranges.Misfit(others, residuals);

            // Two or three satellites that are left may fit a false position by chance, and two faults in so few are the less likely cause.
            bool isSilenced = BitOperations.PopCount(excluded & members) == MostExcludedSatellites && _ranges.Redundancy(members & ~excluded) < 0;
            if ((isSilenced || split + BetterFit < afterExclusion) && whole - split > Disagrees && IsSound(members, residuals) && IsSound(others, residuals))
            {
                return VoteOutcome.Unsettled;
            }
        }

        return VoteOutcome.Agreement;
    }

    /// <summary>The sound constellations that have a position of their own, and disagree with the group.</summary>
    private int CountAgainst(ulong group, ReadOnlySpan<double> residuals)
    {
        int count = 0;
        foreach (ulong other in _sound)
        {
            count += other != group && _ranges.Redundancy(other) >= 0 && _ranges.Disagreement(group, other, residuals) > Disagrees ? 1 : 0;
        }

        return count;
    }
}
