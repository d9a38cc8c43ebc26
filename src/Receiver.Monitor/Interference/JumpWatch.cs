using Receiver.Gnss;
using Receiver.Monitor.Lanes;
using Receiver.Monitor.Positioning;

namespace Receiver.Monitor.Interference;

/// <summary>
/// Carries the last protected position forward by the measured velocity, and finds the next one further from it than the two
/// levels and any vehicle's agility explain. It knows nothing of the vehicle, so the allowance grows quickly over an outage.
/// </summary>
internal sealed class JumpWatch
{
    /// <summary>Reflections move a position by tens of metres beyond any level, so nothing smaller counts by itself.</summary>
    private const double LeastJumpMeters = 75;

    /// <summary>In metres per square second. A vehicle may pull 4 g for a moment, but speeds up and slows down again more gently.</summary>
    private const double BriefAcceleration = 40, LastingAcceleration = 3;

    /// <summary>How far such a moment may carry it.</summary>
    private const double BriefMeters = 30;

    /// <summary>In this time a vehicle may have turned right round.</summary>
    private const double TurnSeconds = 5;

    /// <summary>No level covers the velocity, least of all while the position has none.</summary>
    private const double VelocityErrorMetersPerSecond = 1;

    /// <summary>One microsecond: more than a clock wanders in a few seconds.</summary>
    private const double ClockJumpMeters = 300, ClockMemorySeconds = 10;

    private Reckoning? _reckoning;
    private Arrival? _awaitingVelocity;
    private (GpsTime Time, double Meters, double? MetersPerSecond)? _clock;

    /// <summary>Whether the position of this epoch has jumped. Without Doppler that is known one epoch later.</summary>
    /// <param name="epoch">The observations.</param>
    /// <param name="view">The lane's sky.</param>
    /// <param name="region">Null if its position has no levels.</param>
    /// <param name="local">Its velocity, if it has one.</param>
    /// <param name="isFromDoppler">That velocity is of this instant, and not the mean over the last step.</param>
    public bool Sees(ObservationEpoch epoch, SkyView view, Region? region, Velocity? local, bool isFromDoppler)
    {
        Vector3D? velocity = local is var (east, north, up) ? view.Frame.ToEcef(new Vector3D(east, north, up)) : null;

        // Doppler says nothing of the step before it, so the epoch that waited is then passed over.
        bool jumped = _awaitingVelocity is { } earlier && velocity is { } after && !isFromDoppler && Arrive(earlier, after, view.Frame);
        _awaitingVelocity = null;
        bool clockJumped = HasClockJumped(epoch, view);
        if (region is { Centre: var position, Levels: var (hpl, vpl) })
        {
            // A velocity from the carriers is the mean over the last step, and so would hold the jump itself.
            var arrival = new Arrival(epoch.Time, position, hpl, vpl, clockJumped);
            if (velocity is { } now && isFromDoppler)
            {
                return Arrive(arrival, now, view.Frame) || jumped;
            }

            _awaitingVelocity = arrival;
        }
        else if (velocity is { } passing && isFromDoppler)
        {
            _reckoning = _reckoning?.Advance(epoch.Time, passing);
        }

        return jumped;
    }

    private bool Arrive(in Arrival arrival, Vector3D velocity, LocalFrame frame)
    {
        Reckoning? expected = _reckoning?.Advance(arrival.Time, velocity);
        _reckoning = new Reckoning(arrival.Time, arrival.Position, velocity, arrival.HplMeters, arrival.VplMeters, 0, 0);
        if (expected is not { } before)
        {
            return false;
        }

        // A clock that jumps proves nothing alone, since restarts look the same. With it, a smaller jump of the position counts.
        double least = arrival.ClockJumped ? 0 : LeastJumpMeters, motion = Math.Sqrt(before.MotionVariance) + before.DriftMeters;
        Vector3D apart = frame.ToEnu(arrival.Position - before.Position);
        double Gate(double levelBefore, double level) => Math.Max(double.Hypot(least, motion), double.Hypot(levelBefore, level) + motion);
        return double.Hypot(apart.X, apart.Y) > Gate(before.HplMeters, arrival.HplMeters) || Math.Abs(apart.Z) > Gate(before.VplMeters, arrival.VplMeters);
    }

    /// <summary>Receivers step their clocks by whole milliseconds.</summary>
    private bool HasClockJumped(ObservationEpoch epoch, SkyView view)
    {
        Span<double> residuals = stackalloc double[view.Residuals.Length];
        view.Residuals.CopyTo(residuals);
        double meters = Median.NearerZero(residuals), seconds = (epoch.Time - _clock?.Time) ?? 0;
        double change = Math.IEEERemainder(meters - _clock?.Meters ?? 0, Physics.MetersPerMillisecond);
        bool follows = seconds is > 0 and <= ClockMemorySeconds && !epoch.ClockReset;
        bool jumped = follows && Math.Abs((change - (_clock?.MetersPerSecond * seconds)) ?? 0) > ClockJumpMeters;
        _clock = (epoch.Time, meters, follows && !jumped ? change / seconds : null);
        return jumped;
    }

    private readonly record struct Arrival(GpsTime Time, Vector3D Position, double HplMeters, double VplMeters, bool ClockJumped);

    /// <summary>Where the vehicle should be, from the last protected position and the levels that it had.</summary>
    private readonly record struct Reckoning(
        GpsTime Time, Vector3D Position, Vector3D Velocity, double HplMeters, double VplMeters, double MotionVariance, double DriftMeters)
    {
        /// <returns>Null if time has gone back, as where logs are joined.</returns>
        public Reckoning? Advance(GpsTime time, Vector3D velocity)
        {
            double seconds = time - Time;
            if (seconds < 0)
            {
                return null;
            }

            // Given the velocities at both ends, an acceleration a can hide a distance of a t^2 / 4.
            double accelerated = Math.Min(BriefAcceleration * seconds * seconds / 4, (LastingAcceleration * seconds * seconds / 4) + BriefMeters);
            double turned = Math.Max(Velocity.Length, velocity.Length) * seconds * Math.Min(1, Math.Pow(seconds / TurnSeconds, 2));
            double hidden = Math.Max(accelerated, turned) + ((velocity - Velocity).Length * seconds / 2);
            return this with
            {
                Time = time,
                Position = Position + ((Velocity + velocity) * (seconds / 2)),
                Velocity = velocity,
                MotionVariance = MotionVariance + (hidden * hidden),
                DriftMeters = DriftMeters + (VelocityErrorMetersPerSecond * seconds),
            };
        }
    }
}
