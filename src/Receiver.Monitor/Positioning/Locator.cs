using Receiver.Gnss;
using Receiver.Integrity;
using Receiver.Monitor.Ranging;

namespace Receiver.Monitor.Positioning;

/// <summary>Finds a point near the antenna to linearise at, from nothing or from the last position, even through a gross fault.</summary>
internal sealed class Locator(SkyView view, double maskDegrees, double nearEnoughMeters = Locator.NearEnoughForCodesMeters)
{
    /// <summary>This far off, the troposphere of a satellite at 5 degrees is wrong by 6 cm, a twentieth of its sigma.</summary>
    public const double NearEnoughForCodesMeters = 20;

    /// <summary>A noisy or weak solution may never settle. Within this the geometry is still linear to 2 cm.</summary>
    public const double LinearMeters = 1000;

    private const double ElevationsHoldMeters = 10e3;
    private const double GrossSigmas = 50;
    private const int MaxSteps = 10;

    private readonly PlainFit _fit = new();

    public double NearEnoughMeters => nearEnoughMeters;

    /// <summary>Leaves the view at the point that was found. False if the ranges give none.</summary>
    public bool TryLocate(ReadOnlySpan<SatelliteRange> ranges, Vector3D? start, double dayOfYear) =>
        (start is { } point && Converge(ranges, point, dayOfYear, masked: true))
            || Converge(ranges, BelowSatellites(ranges), dayOfYear, masked: false);

    /// <summary>The point on the ground under the mean of the satellites: a few thousand kilometres from the antenna at most.</summary>
    private static Vector3D BelowSatellites(ReadOnlySpan<SatelliteRange> ranges)
    {
        Vector3D sum = default;
        foreach (ref readonly SatelliteRange range in ranges)
        {
            sum += range.Rejection is null ? range.State.PositionMeters.Unit : default;
        }

        return sum * (Geodetic.SemiMajorAxisMeters / Math.Max(sum.Length, 1e-9));
    }

    private bool Converge(ReadOnlySpan<SatelliteRange> ranges, Vector3D point, double dayOfYear, bool masked)
    {
        for (int step = 1; step <= MaxSteps; step++)
        {
            view.Look(ranges, point, dayOfYear, masked ? maskDegrees : -90);
            if (_fit.Solve(view.Rows, view.Residuals, GrossSigmas) is not { } offset)
            {
                return false;
            }

            if (masked && offset.LengthMeters <= (step < MaxSteps ? NearEnoughMeters : LinearMeters))
            {
                return true;
            }

            point = view.PointAt(offset);
            masked |= offset.LengthMeters < ElevationsHoldMeters;
        }

        return false;
    }
}
