using System.Numerics;
using Receiver.Gnss;
using Receiver.Integrity;
using Receiver.Monitor.Positioning;

namespace Receiver.Monitor.Interference;

internal enum VoteOutcome
{
    /// <summary>No constellation that agrees with itself disagrees with another.</summary>
    Agreement,

    /// <summary>One does, and two others agree against it, so it may be excluded.</summary>
    Outvoted,

    /// <summary>Nothing says which side is right, so neither may be excluded.</summary>
    Unsettled,

    /// <summary>Besides that, each side fits a position of its own too well for chance: one is being spoofed.</summary>
    Deliberate,
}

/// <summary>
/// Looks behind a failed test for constellations that each agree with themselves and not with each other. The engine would
/// settle that by the fault rates, and so believe a spoofer of GPS alone.
/// </summary>
internal sealed class ConstellationVote
{
    /// <summary>A chi-square of three degrees passes this once in 65,000 times.</summary>
    private const double Disagrees = 25;

    private const double DisagreesGrossly = 100;

    /// <summary>The split into two sides has more unknowns than an exclusion, so it must fit this much better.</summary>
    private const double BetterFit = 6;

    /// <summary>The chance that errors at random, of whatever size, would fit a position so well.</summary>
    private const double DeliberateChance = 1e-5;

    private const int MostExcludedSatellites = 2;

    private readonly GroupFit _fit = new();
    private readonly RangeHistory _history = new();

    /// <summary>Each constellation's rows if it passes its own tests, without at most one outlier; otherwise none.</summary>
    private readonly ulong[] _sound = new ulong[Constellations.Count];

    public VoteOutcome Outcome { get; private set; }

    public bool ForbidsExclusion => Outcome is VoteOutcome.Unsettled or VoteOutcome.Deliberate;

    public void Hold(SkyView view, in Verdict verdict, double stepSeconds)
    {
        bool isContested = verdict.Status == VerdictStatus.Alert || verdict.Excluded != 0;
        Outcome = isContested ? Judge(view, verdict) : VoteOutcome.Agreement;
        if (!ForbidsExclusion && verdict.Status != VerdictStatus.NoSolution)
        {
            _history.Note(view, stepSeconds);
        }
    }

    /// <summary>Passed about once in 100,000 times without a fault.</summary>
    private static double MisfitLimit(int redundancy) => redundancy + (5 * Math.Sqrt(2 * Math.Max(redundancy, 0))) + 10;

    private VoteOutcome Judge(SkyView view, in Verdict verdict)
    {
        ReadOnlySpan<double> residuals = view.Residuals;
        _fit.Load(view.Rows);
        for (int index = 0; index < _sound.Length; index++)
        {
            _sound[index] = SoundPart(_fit.Members[index], residuals);
        }

        VoteOutcome outcome = verdict.Status == VerdictStatus.Alert ? JudgeAlert(residuals)
            : BitOperations.PopCount(verdict.Excluded) > MostExcludedSatellites ? JudgeConstellation(verdict.Excluded, residuals)
            : JudgeSatellites(verdict.Excluded, residuals);
        return outcome == VoteOutcome.Unsettled && IsDeliberate(view) ? VoteOutcome.Deliberate : outcome;
    }

    /// <summary>One outlier is forgiven where enough are left to tell, since heavy tails give one now and then.</summary>
    private ulong SoundPart(ulong group, ReadOnlySpan<double> residuals)
    {
        if (_fit.Misfit(group, residuals) <= MisfitLimit(_fit.Redundancy(group)))
        {
            return group;
        }

        ulong rest = _fit.WithoutWorst(group, residuals);
        return _fit.Redundancy(rest) >= 2 && _fit.Misfit(rest, residuals) <= MisfitLimit(_fit.Redundancy(rest)) ? rest : 0;
    }

    private VoteOutcome JudgeAlert(ReadOnlySpan<double> residuals)
    {
        foreach (ulong group in _sound)
        {
            if (_fit.Redundancy(group) > 0 && CountAgainst(group, residuals) > 0)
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
        if (accused == 0 || _fit.Disagreement(accused, _fit.All & ~excluded, residuals) < Disagrees)
        {
            return VoteOutcome.Agreement;
        }

        return CountAgainst(accused, residuals) >= 2 ? VoteOutcome.Outvoted : VoteOutcome.Unsettled;
    }

    /// <summary>Early in a drag-off, excluding one or two good satellites is enough to pass the tests.</summary>
    private VoteOutcome JudgeSatellites(ulong excluded, ReadOnlySpan<double> residuals)
    {
        double whole = _fit.Misfit(_fit.All, residuals), afterExclusion = _fit.Misfit(_fit.All & ~excluded, residuals);
        foreach (ulong members in _fit.Members)
        {
            ulong others = _fit.All & ~members;
            double own = _fit.Misfit(members, residuals), rest = _fit.Misfit(others, residuals);
            bool bothSound = own <= MisfitLimit(_fit.Redundancy(members)) && rest <= MisfitLimit(_fit.Redundancy(others));
            if (bothSound && own + rest + BetterFit < afterExclusion && whole - own - rest > Disagrees)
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
            count += other != group && _fit.Redundancy(other) >= 0 && _fit.Disagreement(group, other, residuals) > Disagrees ? 1 : 0;
        }

        return count;
    }

    /// <summary>The ranges' changes since before the disagreement hold no orbit errors, so they show it sooner than the ranges do.</summary>
    private bool IsDeliberate(SkyView view)
    {
        Span<double> changes = stackalloc double[view.Rows.Length];
        ulong known = _history.Changes(view, changes);
        for (int first = 0; first < _sound.Length; first++)
        {
            for (int second = first + 1; second < _sound.Length; second++)
            {
                if (SplitsCleanly(_sound[first], _sound[second], view.Residuals) || SplitsCleanly(_sound[first] & known, _sound[second] & known, changes))
                {
                    return true;
                }
            }
        }

        return false;
    }

    private bool SplitsCleanly(ulong first, ulong second, ReadOnlySpan<double> values)
    {
        if (_fit.Redundancy(first) < 1 || _fit.Redundancy(second) < 1)
        {
            return false;
        }

        double disagreement = _fit.Disagreement(first, second, values);
        if (disagreement < DisagreesGrossly || Math.Max(Chance(first, disagreement, values), Chance(second, disagreement, values)) > DeliberateChance)
        {
            return false;
        }

        // A satellite that its own constellation cannot check moves that one's position without any misfit.
        ulong rest = _fit.WithoutWorst(_fit.WithoutWorst(first | second, values), values);
        return _fit.Disagreement(rest & first, rest & second, values) > Disagrees;
    }

    /// <summary>The far tail of the F distribution with 3 and so many degrees. A constellation with an outlier forgiven had as many tries as satellites.</summary>
    private double Chance(ulong group, double disagreement, ReadOnlySpan<double> values)
    {
        int redundancy = _fit.Redundancy(group);
        double own = _fit.Misfit(group, values), tries = _fit.Members.Contains(group) ? 1 : BitOperations.PopCount(group);
        return tries * Math.Sqrt(1 + redundancy) * Math.Pow(own / (own + disagreement), redundancy / 2.0);
    }
}
