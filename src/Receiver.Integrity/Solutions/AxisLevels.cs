namespace Receiver.Integrity.Solutions;

/// <summary>The protection level of each axis, in metres.</summary>
internal readonly record struct AxisLevels(double East, double North, double Up)
{
    public double this[int axis] => axis == 0 ? East : axis == 1 ? North : Up;

    /// <summary>The horizontal level is the norm of its two axes, rounded up to a millimetre as they are.</summary>
    public ProtectionLevels Combine() => new(Math.Ceiling(1000 * Math.Sqrt((East * East) + (North * North))) / 1000, Up);
}
