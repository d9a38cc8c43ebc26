using Receiver.Gnss;
using Receiver.Monitor.Positioning;
using Receiver.Monitor.Ranging;

namespace Receiver.Monitor.Differential;

/// <summary>Where the rover is and how fast it goes, as far as the bounds of its corrections need that before there is a solution.</summary>
internal sealed class RoughTrack
{
    private readonly SkyView _view;
    private readonly Locator _locator;
    private readonly VelocitySolver _velocity = new();

    public RoughTrack(MonitorOptions options)
    {
        _view = new SkyView(options);
        _locator = new Locator(_view, options.ElevationMaskDegrees);
    }

    /// <summary>Within some tens of metres, also for a rover with one frequency and no corrections yet.</summary>
    public Vector3D? Position { get; set; }

    /// <summary>Over the ground. It falls no faster than a smoothed range forgets the way that the rover has come.</summary>
    public double SpeedMetersPerSecond { get; private set; }

    /// <param name="uncorrected">The rover's first-frequency ranges.</param>
    /// <param name="time">Of their epoch.</param>
    /// <param name="standalone">The protected standalone position, if there is one.</param>
    public void Follow(IRangeSource uncorrected, GpsTime time, Vector3D? standalone)
    {
        SpeedMetersPerSecond *= Math.Exp(-uncorrected.Epochs.StepSeconds / CarrierSmoother.TimeConstantSeconds);
        bool isLocated = standalone is null && _locator.TryLocate(uncorrected.Ranges, Position, time.DayOfYear);
        Position = isLocated ? _view.Point : standalone;
        Note(isLocated ? _velocity.Solve(uncorrected.Ranges, uncorrected.Epochs, _view, excluded: 0) : null);
    }

    public void Note(Velocity? velocity)
    {
        if (velocity is var (east, north, _))
        {
            SpeedMetersPerSecond = Math.Max(SpeedMetersPerSecond, double.Hypot(east, north));
        }
    }
}
