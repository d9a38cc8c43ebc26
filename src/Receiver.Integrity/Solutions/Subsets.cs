using Receiver.Integrity.Modes;
using static Receiver.Integrity.Numerics.LaneMath;

namespace Receiver.Integrity.Solutions;

/// <summary>The solved subsets of a list of modes.</summary>
internal sealed class Subsets(Sky sky, int maxModes)
{
    private readonly SubsetGroup[] _groups = Buffer<SubsetGroup>(Groups(maxModes + 1));
    private readonly SubsetClock[] _clocks = Buffer<SubsetClock>(Groups(maxModes + 1) * Sky.MaxConstellations);

    public SubsetRows Rows { get; } = new(sky);

    public ref readonly SubsetGroup this[int group] => ref _groups[group];

    /// <summary>Solves the list's leading vectors.</summary>
    public void Solve(ModeList modes, int groups)
    {
        for (int group = 0; group < groups; group++)
        {
            _groups[group].Solve(sky, modes.Removed(group), Clocks(group));
        }
    }

    /// <summary>Makes one vector's rows, for the axis and estimator that <see cref="Rows"/> was started with.</summary>
    /// <returns>The largest error that the nominal biases can cause in those subsets.</returns>
    public Lanes MakeRows(int group, Lanes follow, Span<Lanes> separation) => Rows.Make(_groups[group], Clocks(group), follow, separation);

    public Span<SubsetClock> Clocks(int group) => _clocks.AsSpan(group * sky.ConstellationCount, sky.ConstellationCount);
}
