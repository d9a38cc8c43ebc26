using System.Numerics;
using Receiver.Integrity.Modes;
using static Receiver.Integrity.Numerics.LaneMath;

namespace Receiver.Integrity.Solutions;

/// <summary>One solution's part of the budgets.</summary>
/// <param name="IntegrityShare">Its share of the integrity risk.</param>
/// <param name="FalseAlert">The allowed probability that one of its tests fails without a further fault.</param>
internal readonly record struct Allocation(double IntegrityShare, double FalseAlert)
{
    /// <summary>The integrity risk that is left for the level equations, as a share of the whole budget.</summary>
    /// <param name="budgets">The operation's.</param>
    /// <param name="notMonitored">What every solution leaves unmonitored. It is charged once, so each bears its share.</param>
    /// <param name="leftByThisOne">What this solution leaves beyond that, and bears in full.</param>
    public double ShareLeft(RiskBudgets budgets, double notMonitored, double leftByThisOne) =>
        ((IntegrityShare * (budgets.Integrity - notMonitored)) - leftByThisOne) / budgets.Integrity;

    /// <summary>What all the tests of an axis share: the probability of a false alert on one side, in one sample.</summary>
    public double FalseAlertOn(int axis, RiskBudgets budgets) =>
        FalseAlert * (axis == Solution.UpAxis ? budgets.VerticalFalseAlert / 2 : budgets.HorizontalFalseAlert / 4)
        / (budgets.FalseAlert * budgets.ContinuitySamples);
}

/// <summary>
/// All that is free to choose about one solution: which subsets to test, each test's share of the false alerts, and the
/// estimator. <see cref="IntegrityBound"/> makes any shares and any shifts safe; a poor choice only raises the levels.
/// </summary>
internal sealed class Plan(int maxModes)
{
    /// <summary>Following all the way gives the smallest separation, and not at all the smallest error. This is near the best sum.</summary>
    private const double GroupFollows = 0.5;

    private readonly double[] _shares = Buffer<double>(Solution.Axes * Groups(maxModes + 1) * Lanes.Count);
    private readonly double[] _shifts = new double[Solution.Axes * Sky.MaxSatellites];

    public ModeList Modes { get; } = new(maxModes);

    /// <summary>How far the shifts may take the estimator from least squares.</summary>
    public AccuracyAllowance Accuracy { get; set; }

    /// <summary>Whether the subsets take up the estimator's shift, or stay with least squares.</summary>
    public bool SubsetsFollow { get; set; }

    /// <summary>Each mode's share of an axis's false alerts, by entry. The fault-free entry and the padding have none.</summary>
    public Span<double> Shares(int axis) => _shares.AsSpan(axis * (_shares.Length / Solution.Axes), Modes.Groups * Lanes.Count);

    /// <summary>What to add to an axis's least-squares row, for each satellite. Any part that would bias it is dropped.</summary>
    public Span<double> Shift(int axis) => _shifts.AsSpan(axis * Sky.MaxSatellites, Sky.MaxSatellites);

    /// <summary>Least squares, and the same share for each mode.</summary>
    public void Reset()
    {
        Array.Clear(_shifts);
        GiveEach(1.0 / Math.Max(1, Modes.Count));
    }

    public void GiveEach(double share)
    {
        for (int axis = 0; axis < Solution.Axes; axis++)
        {
            Shares(axis).Clear();
            Shares(axis).Slice(1, Modes.Count).Fill(share);
        }
    }

    public void TakeEstimatorOf(Plan other)
    {
        other._shifts.CopyTo(_shifts, 0);
        (Accuracy, SubsetsFollow) = (other.Accuracy, other.SubsetsFollow);
    }

    /// <summary>
    /// How much of the estimator's shift each subset of a vector takes up. One that lacks a single satellite takes all,
    /// which keeps its test the jackknife test, the best there is for that fault.
    /// </summary>
    public Lanes Follow(int group)
    {
        LaneMasks suspects = Vector.AndNot(Modes.Removed(group), new LaneMasks(Modes.Excluded));
        LaneMasks beyondFirst = suspects & (suspects - LaneMasks.One);
        Lanes fully = Vector.AsVectorDouble(Vector.Equals(SubsetsFollow ? beyondFirst : suspects, LaneMasks.Zero));
        return Vector.ConditionalSelect(fully, Lanes.One, All(SubsetsFollow ? GroupFollows : 0));
    }
}
