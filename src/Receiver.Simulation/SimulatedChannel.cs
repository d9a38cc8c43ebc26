using Receiver.Gnss;

namespace Receiver.Simulation;

/// <summary>The receiver at one instant of true GPS time.</summary>
internal readonly record struct Antenna(
    GpsTime Time, Vector3D Position, Vector3D Velocity, Vector3D Up, double ClockSeconds, double ClockRate, double ZenithDelayMeters);

/// <summary>
/// Tracks one satellite: light time, Earth rotation, both clocks, group delays, troposphere and a first-order
/// ionosphere, then a slowly wandering range error, multipath and white noise.
/// </summary>
internal sealed class SimulatedChannel(SimulatedSatellite satellite, SimulationSettings settings, SeededNoise noise)
{
    private const double RangeErrorSigmaMeters = 0.35;
    private const double RangeErrorSeconds = 3600;
    private const double MultipathSigmaMeters = 0.08;
    private const double MultipathSeconds = 25;
    private const double CodeSigmaMeters = 0.15;
    private const double CarrierSigmaMeters = 0.002;
    private const double RateSigmaMetersPerSecond = 0.01;
    private const double ZenithIonosphereAtL1Meters = 3;

    /// <summary>Each round gains five digits of the light time.</summary>
    private const int LightTimeRounds = 3;

    private readonly Signal[] _signals = SignalsOf(satellite.Id.Constellation, settings.Signals);
    private readonly double[] _multipath = [noise.Gaussian(), noise.Gaussian()];
    private readonly int[] _ambiguityCycles = [noise.Below(200) - 100, noise.Below(200) - 100];
    private double _rangeError = noise.Gaussian();
    private GpsTime? _lockedSince;

    public SimulatedSatellite Satellite => satellite;

    public bool IsTracking => _lockedSince is not null;

    /// <summary>Adds the satellite's observations to the epoch if it is above the mask.</summary>
    public void Observe(in Antenna antenna, ObservationEpoch epoch)
    {
        (SatelliteState state, Vector3D line, double travelSeconds) = Sight(antenna);
        double sinElevation = line.Unit.Dot(antenna.Up);
        if (sinElevation < Math.Sin(double.DegreesToRadians(settings.MaskDegrees)))
        {
            _lockedSince = null;
            return;
        }

        _lockedSince ??= epoch.Time;
        Wander(ref _rangeError, RangeErrorSeconds);
        double range = line.Length
            + (Physics.SpeedOfLight * (antenna.ClockSeconds - state.ClockSeconds))
            + (antenna.ZenithDelayMeters * Troposphere.Mapping(sinElevation))
            + (settings.NoiseScale * RangeErrorSigmaMeters * _rangeError)
            + (settings.RangeFaultMeters?.Invoke(satellite.Id, epoch.Time - settings.Start) ?? 0);
        double rate = line.Unit.Dot(state.VelocityMetersPerSecond.AfterEarthRotation(travelSeconds) - antenna.Velocity)
            + (Physics.SpeedOfLight * (antenna.ClockRate - state.ClockRate));
        for (int index = 0; index < _signals.Length; index++)
        {
            epoch.Add(Measure(index, range, rate, sinElevation) with { LockSeconds = (float)(epoch.Time - _lockedSince.Value) });
        }
    }

    private static Signal[] SignalsOf(Constellation constellation, SignalPlan plan)
    {
        Signal[] all = constellation switch
        {
            Constellation.Gps => [Signal.Gps1C, Signal.Gps2L, Signal.Gps5Q],
            Constellation.Galileo => [Signal.Galileo1C, Signal.Galileo7Q, Signal.Galileo5Q],
            Constellation.BeiDou => [Signal.BeiDou2I, plan == SignalPlan.L1L2B2I ? Signal.BeiDou7I : Signal.BeiDou6I, Signal.BeiDou5P],
            _ => [Signal.Glonass1C, Signal.Glonass2C],
        };
        return plan switch
        {
            SignalPlan.L1 => all[..1],
            SignalPlan.L1L5 => [all[0], .. all[2..]],
            _ => all[..2],
        };
    }

    private (SatelliteState State, Vector3D Line, double TravelSeconds) Sight(in Antenna antenna)
    {
        double travelSeconds = 0.075;
        SatelliteState state = default;
        Vector3D line = default;
        for (int round = 0; round < LightTimeRounds; round++)
        {
            state = satellite.Current.StateAt(antenna.Time - travelSeconds);
            line = state.PositionMeters.AfterEarthRotation(travelSeconds) - antenna.Position;
            travelSeconds = line.Length / Physics.SpeedOfLight;
        }

        return (state, line, travelSeconds);
    }

    private Observation Measure(int index, double range, double rate, double sinElevation)
    {
        // The slant of a thin shell 350 km up.
        const double ShellRatioSquared = 0.899;
        Signal signal = _signals[index];
        double wavelength = signal.WavelengthMeters(satellite.GlonassChannel);
        double ionosphere = ZenithIonosphereAtL1Meters * Math.Pow(wavelength / Signal.Gps1C.WavelengthMeters(), 2)
            / Math.Sqrt(1 - (ShellRatioSquared * (1 - (sinElevation * sinElevation))));
        double roughness = settings.NoiseScale * (1 + (2 * Math.Exp(-5 * Math.Max(sinElevation, 0))));
        Wander(ref _multipath[index], MultipathSeconds);
        double codeError = roughness * ((MultipathSigmaMeters * _multipath[index]) + (CodeSigmaMeters * noise.Gaussian()));
        return new Observation
        {
            Satellite = satellite.Id,
            Signal = signal,
            GlonassChannel = satellite.GlonassChannel,
            PseudorangeMeters = range + ionosphere + (Physics.SpeedOfLight * satellite.DelaySeconds(signal)) + codeError,
            CarrierCycles = ((range - ionosphere + (roughness * CarrierSigmaMeters * noise.Gaussian())) / wavelength)
                + _ambiguityCycles[index],
            DopplerHz = -(rate + (roughness * RateSigmaMetersPerSecond * noise.Gaussian())) / wavelength,
            CarrierToNoiseDbHz = (float)(38 + (12 * Math.Sqrt(Math.Max(sinElevation, 0))) - (2 * index)),
            HasPseudorange = true,
            HasCarrier = true,
            HasDoppler = true,
        };
    }

    /// <summary>One step of a first-order Gauss-Markov process of unit variance.</summary>
    private void Wander(ref double value, double timeConstantSeconds)
    {
        double kept = Math.Exp(-settings.IntervalSeconds / timeConstantSeconds);
        value = (kept * value) + (Math.Sqrt(1 - (kept * kept)) * noise.Gaussian());
    }
}
