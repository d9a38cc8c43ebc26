namespace Receiver.Gnss;

/// <summary>
/// A satellite's antenna in the Earth-fixed frame of the same instant, and its clock minus system time.
/// The clock includes the relativistic term and no group delay.
/// </summary>
internal readonly record struct SatelliteState(
    Vector3D PositionMeters, Vector3D VelocityMetersPerSecond, double ClockSeconds, double ClockRate);
