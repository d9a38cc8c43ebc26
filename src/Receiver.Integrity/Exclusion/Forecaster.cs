using Receiver.Integrity.Modes;
using Receiver.Integrity.Numerics;
using Receiver.Integrity.Solutions;

namespace Receiver.Integrity.Exclusion;

/// <summary>
/// The worst levels over the exclusions of each single satellite. Only the worst matter, so each candidate is solved
/// with just the modes that could lift it above the worst so far.
/// </summary>
internal sealed class Forecaster(Sky sky, ModeList allInViewModes, SolutionBuilder builder, CandidateSolutions candidates, EngineOptions options)
{
    /// <summary>A candidate may pass the worst HPL with one axis lower than the worst one's, so the floors leave room.</summary>
    private const double FloorShare = 0.85;

    private readonly ModeList _modes = new(allInViewModes.MaxModes);
    private readonly ModeList _kept = new(allInViewModes.MaxModes);
    private readonly Solution _solution = new(sky, LaneMath.Groups(allInViewModes.MaxModes + 1));
    private readonly ModeScreen _screen = new(sky, builder);

    public ProtectionLevels? Forecast(in AxisLevels allInView)
    {
        (ProtectionLevels worst, AxisLevels reference) = (default, allInView);
        for (int satellite = 0; satellite < sky.Count; satellite++)
        {
            Allocation allocation = candidates.AllocationOf(1UL << satellite);
            _modes.Derive(allInViewModes, 1UL << satellite, sky);
            var floors = new AxisLevels(FloorShare * reference.East, FloorShare * reference.North, Math.Max(worst.VerticalMeters, FloorShare * allInView.Up));
            if (Levels(allocation, floors, worst) is not { } levels)
            {
                return null;
            }

            ProtectionLevels combined = levels.Combine();
            reference = combined.HorizontalMeters > worst.HorizontalMeters ? levels : reference;
            worst = new ProtectionLevels(Math.Max(worst.HorizontalMeters, combined.HorizontalMeters), Math.Max(worst.VerticalMeters, combined.VerticalMeters));
        }

        return worst;
    }

    /// <summary>The candidate's levels wherever they exceed the worst so far; elsewhere they may be too low.</summary>
    private AxisLevels? Levels(in Allocation allocation, in AxisLevels floors, in ProtectionLevels worst)
    {
        if (options.OptimalEstimator is { } estimator)
        {
            builder.Build(_solution, _modes, allocation);
            estimator.Improve(sky, builder, _solution, _modes, allocation);
            return _solution.AxisLevels;
        }

        if (Screened(allocation, floors) is not { } levels)
        {
            return null;
        }

        // On each axis the true level lies between the one just found and the larger of that and its floor.
        ProtectionLevels atLeast = levels.Combine();
        ProtectionLevels atMost = new AxisLevels(Math.Max(levels.East, floors.East), Math.Max(levels.North, floors.North), Math.Max(levels.Up, floors.Up)).Combine();
        bool horizontalSettled = atMost.HorizontalMeters <= Math.Max(worst.HorizontalMeters, atLeast.HorizontalMeters);
        bool verticalSettled = atMost.VerticalMeters <= Math.Max(worst.VerticalMeters, atLeast.VerticalMeters);
        return horizontalSettled && verticalSettled ? levels : Screened(allocation, levels with { Up = Math.Max(levels.Up, worst.VerticalMeters) });
    }

    private AxisLevels? Screened(in Allocation allocation, in AxisLevels floors)
    {
        _screen.Screen(_modes, allocation, floors, _kept);
        builder.Build(_solution, _kept, allocation);
        return _solution.AxisLevels;
    }
}
