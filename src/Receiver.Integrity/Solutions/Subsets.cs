using Receiver.Integrity.Modes;
using static Receiver.Integrity.Numerics.LaneMath;

namespace Receiver.Integrity.Solutions;

/// <summary>The solved subsets of a list of modes.</summary>
internal sealed class Subsets(Sky sky, int maxModes)
{
    private readonly SubsetGroup[] _groups = Buffer<SubsetGroup>(Groups(maxModes + 1));
    private readonly SubsetClock[] _clocks = Buffer<SubsetClock>(Groups(maxModes + 1) * Sky.MaxConstellations);

    public ref readonly SubsetGroup this[int group] => ref _groups[group];

    public void Solve(ModeList modes)
    {
        for (int group = 0; group < modes.Groups; group++)
        {
            _groups[group].Solve(sky, modes.Removed(group), Clocks(group));
        }
    }

    /// <inheritdoc cref="SubsetGroup.Rows"/>
    public Lanes Rows(int group, int axis, ReadOnlySpan<double> estimator, Lanes follow, Span<Lanes> subset, Span<Lanes> separation) =>
        _groups[group].Rows(sky, Clocks(group), axis, estimator, follow, subset, separation);

    private Span<SubsetClock> Clocks(int group) => _clocks.AsSpan(group * sky.ConstellationCount, sky.ConstellationCount);
}
