using Receiver.Gnss;
using Receiver.Integrity;

namespace Receiver.Monitor.Lanes;

/// <summary>Where the antenna is, unless the integrity risk has come true.</summary>
internal readonly record struct Region
{
    private readonly Slabs _slabs;
    private readonly ProtectionLevels _margin;

    /// <param name="centre">The solution's position.</param>
    /// <param name="slabs">What the engine has found, about that.</param>
    /// <param name="margin">How far the antenna may lie outside them, for errors that no test sees.</param>
    public Region(Vector3D centre, in Slabs slabs, ProtectionLevels margin)
    {
        (Centre, _slabs, _margin) = (centre, slabs, margin);
        Levels = slabs.LevelsFrom(default).Widened(margin);
    }

    public Vector3D Centre { get; }

    /// <summary>Those of the centre.</summary>
    public ProtectionLevels Levels { get; }

    /// <summary>The protection levels of any point, however it was found: its distance to the farthest corner.</summary>
    public ProtectionLevels LevelsFrom(Vector3D point) => _slabs.LevelsFrom(OffsetOf(point)).Widened(_margin);

    /// <summary>Two regions that do not meet cannot both be right.</summary>
    public bool Meets(in Region other)
    {
        LocalOffset apart = OffsetOf(other.Centre);
        ProtectionLevels margins = _margin.Widened(other._margin);
        for (int direction = 0; direction < Directions.Count; direction++)
        {
            (Slab own, Slab theirs, double shift) = (_slabs[direction], other._slabs[direction], apart.Along(direction));
            double gap = Math.Max(shift + theirs.Low - own.High, own.Low - shift - theirs.High);
            if (!(gap <= (direction == Directions.Up ? margins.VerticalMeters : margins.HorizontalMeters)))
            {
                return false;
            }
        }

        return true;
    }

    public bool IsNarrowerSomewhere(in Region other) =>
        Levels.HorizontalMeters < other.Levels.HorizontalMeters || Levels.VerticalMeters < other.Levels.VerticalMeters;

    private LocalOffset OffsetOf(Vector3D point) =>
        LocalFrame.At(Centre).ToEnu(point - Centre) is var apart ? new(apart.X, apart.Y, apart.Z) : default;
}
