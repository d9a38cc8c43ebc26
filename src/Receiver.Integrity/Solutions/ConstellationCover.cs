using System.Numerics;
using Receiver.Integrity.Bounds;
using Receiver.Integrity.Modes;
using static Receiver.Integrity.Numerics.LaneMath;

namespace Receiver.Integrity.Solutions;

/// <summary>
/// A defence beyond the stated risk, which takes nothing from the budget. The subset without each constellation joins a region
/// whatever its prior, so the region stretches when that constellation is dragged away, or has several faults at once.
/// </summary>
internal sealed class ConstellationCover<TBound>(Sky sky, Shape shape)
    where TBound : struct, IErrorBound<TBound>
{
    /// <summary>
    /// A constellation is followed if the subset without it errs beyond its radius no more often than this, on each side.
    /// </summary>
    private const double Miss = 1e-3 / 2;

    /// <summary>In all-in-view radii. A weak subset gets no more than the first, which promises nothing.</summary>
    private const double MostRadius = 2;

    /// <summary>One that needs more than this is left out, since its own noise would set the level.</summary>
    private const double HopelessRadius = 4;

    private readonly TestProbability _miss = new(All(Miss));
    private readonly Separation<TBound>[] _search = new Separation<TBound>[1];

    /// <summary>Whether a vector of modes holds the subset without a constellation.</summary>
    public bool Needs(ModeList modes, int group)
    {
        foreach (ulong members in sky.Members)
        {
            if (Vector.EqualsAny(modes.Removed(group), new LaneMasks(members | modes.Excluded)))
            {
                return true;
            }
        }

        return false;
    }

    /// <summary>Widens a region's radii along one direction where that is needed. A box stays as it is.</summary>
    /// <returns>The satellites of the constellations that are followed.</returns>
    public ulong Follow(
        int direction, double levelMeters, Solution solution, ModeList modes, Subsets subsets, Span<RiskTerms<TBound>> terms,
            Lanes[] biases)
    {
        ulong followed = modes.Excluded;
        foreach (ulong members in sky.Members)
        {
            (int group, int lane) = Math.DivRem(modes.EntryOf(members | modes.Excluded), Lanes.Count);
            if ((members & ~modes.Excluded) == 0 || lane < 0 || group >= terms.Length || subsets[group].Solvable[lane] == 0)
            {
                continue;
            }

            ref RiskTerms<TBound> term = ref terms[group];
            double margin = levelMeters - term.OffsetMeters[lane];
            bool isWideEnough = (term.Prior[lane] > 0 || !shape.IsRegion) && margin > 0
                && term.Error.Tail(All(margin), out _)[lane] <= Miss;
            if (isWideEnough
                || (shape.IsRegion && Widen(ref solution.Tests(group).Radii[direction], lane, term.Error, biases[group], levelMeters)))
            {
                followed |= members;
            }
        }

        return followed;
    }

    /// <returns>Whether the radius is whole.</returns>
    private bool Widen(ref Lanes radii, int lane, in TBound error, Lanes biases, double levelMeters)
    {
        (_search[0].Error, _search[0].Probability) = (error, _miss);
        TBound.FindThresholds(_search);
        double whole = _search[0].ThresholdMeters[lane] + biases[lane];
        if (whole <= HopelessRadius * levelMeters)
        {
            radii = radii.WithElement(lane, Math.Max(radii[lane], Math.Min(whole, MostRadius * levelMeters)));
        }

        return whole <= MostRadius * levelMeters;
    }
}
