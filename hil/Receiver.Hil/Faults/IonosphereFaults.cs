using Receiver.Gnss;

namespace Receiver.Hil.Faults;

/// <summary>More ionosphere on some lines of sight: it delays the codes, and advances the carriers.</summary>
internal class IonosphereDelay(double meters, double metersPerSecond) : ObservationEffect
{
    protected override bool Change(Stage stage, ref Observation observation, double seconds)
    {
        double scale = ShareOf(stage, observation.Satellite) * Math.Pow(Band.L1.FrequencyHz() / observation.FrequencyHz, 2);
        double delay = scale * (meters + (metersPerSecond * seconds));
        Lengthen(ref observation, -delay, -scale * metersPerSecond);
        observation.PseudorangeMeters += 2 * delay;
        return scale != 0;
    }

    protected virtual double ShareOf(Stage stage, SatelliteId satellite) => 1;
}

/// <summary>A vertical delay over a sector of the sky, which each line of sight through it meets at a slant.</summary>
internal sealed class IonosphereFront(double meters, double metersPerSecond, double headingDegrees, double widthDegrees)
    : IonosphereDelay(meters, metersPerSecond)
{
    /// <summary>The Earth's radius over that of a thin shell 350 km up.</summary>
    private const double RadiusRatio = 0.948;

    public override bool NeedsSky => true;

    public override bool Strike(Stage stage, IReadOnlySet<SatelliteId> targets, double seconds) =>
        base.Strike(stage, stage.Epoch.Satellites.ToArray().ToHashSet(), seconds);

    protected override double ShareOf(Stage stage, SatelliteId satellite) =>
        stage.DirectionOf(satellite) is { } direction
            && Math.Abs(Math.IEEERemainder(double.RadiansToDegrees(Math.Atan2(direction.X, direction.Y)) - headingDegrees, 360))
                <= widthDegrees / 2
            ? 1 / Math.Sqrt(1 - (RadiusRatio * RadiusRatio * (1 - (direction.Z * direction.Z))))
            : 0;
}
