using Receiver.Gnss;

namespace Receiver.Simulation;

/// <summary>The receiver at one instant of true GPS time.</summary>
internal readonly record struct Antenna(
    GpsTime Time, Vector3D Position, Vector3D Velocity, Vector3D Up, double ClockSeconds, double ClockRate, double ZenithDelayMeters,
    double AddedIonosphereMeters);

/// <summary>
/// Tracks one satellite: light time, Earth rotation, both clocks, group delays, troposphere and a first-order
/// ionosphere, then a slowly wandering range error, multipath and white noise.
/// </summary>
/// <remarks>What a rover and its base share is drawn from <c>skyNoise</c>, and the rest from <c>noise</c>.</remarks>
internal sealed class SimulatedChannel(SimulatedSatellite satellite, SimulationSettings settings, SeededNoise skyNoise, SeededNoise noise)
{
    private const double RangeErrorSigmaMeters = 0.35;
    private const double RangeErrorSeconds = 3600;
    private const double MultipathSigmaMeters = 0.08;
    private const double MultipathSeconds = 25;
    private const double CodeSigmaMeters = 0.15;
    private const double CarrierSigmaMeters = 0.002;
    private const double CarrierMultipathSeconds = 60;
    private const double RateSigmaMetersPerSecond = 0.01;
    private const double ZenithIonosphereAtL1Meters = 3;

    /// <summary>Each round gains five digits of the light time.</summary>
    private const int LightTimeRounds = 3;

    /// <summary>In radians a second: faster than any satellite crosses the sky.</summary>
    private const double MaxClimbRate = 3e-4;

    private readonly Signal[] _signals = SignalsOf(satellite.Id.Constellation, settings.Signals);
    private readonly double[] _multipath = [noise.Gaussian(), noise.Gaussian()];
    private readonly int[] _ambiguityCycles = [noise.Below(200) - 100, noise.Below(200) - 100];
    private double _rangeError = skyNoise.Gaussian();
    private readonly CodeNoise[] _wideNoise = new CodeNoise[2];
    private readonly SharedErrors _shared = settings.WideErrors?.DrawShared(satellite.Id, skyNoise) ?? default;
    private readonly double _wideBias = settings is { Site: not Site.Alone, WideErrors: { } bounds } ? bounds.ReceiverBiasMeters * ((2 * noise.Below(2)) - 1) : 0;
    private readonly double _ownZenithError = settings.WideErrors is { } wide ? wide.OwnTroposphereSigmaMeters * noise.Gaussian() : 0;
    private readonly double[] _carrierMultipath = new double[2];
    private GpsTime? _lockedSince;
    private (GpsTime Time, Vector3D Up, double Margin) _hidden;

    public SimulatedSatellite Satellite => satellite;

    public bool IsTracking => _lockedSince is not null;

    /// <summary>Adds the satellite's observations to the epoch if it is above the mask.</summary>
    public void Observe(in Antenna antenna, ObservationEpoch epoch)
    {
        // Most satellites are far below the horizon, and need not be looked at for minutes.
        if ((MaxClimbRate * (antenna.Time - _hidden.Time)) + (2 * (antenna.Up - _hidden.Up).Length) < _hidden.Margin)
        {
            return;
        }

        (SatelliteState state, Vector3D line, double travelSeconds) = Sight(antenna);
        double sinElevation = line.Unit.Dot(antenna.Up);
        double belowMask = Math.Sin(double.DegreesToRadians(settings.MaskDegrees)) - sinElevation;
        if (belowMask > 0)
        {
            (_lockedSince, _hidden) = (null, (antenna.Time, antenna.Up, belowMask));
            return;
        }

        double stepSeconds = _lockedSince is null ? double.PositiveInfinity : settings.IntervalSeconds;
        _lockedSince ??= epoch.Time;
        if (settings.Site == Site.Alone)
        {
            _rangeError = noise.Wander(_rangeError, settings.IntervalSeconds / RangeErrorSeconds);
        }

        double seconds = epoch.Time - settings.Start;
        double range = line.Length
            + (Physics.SpeedOfLight * (antenna.ClockSeconds - state.ClockSeconds))
            + ((antenna.ZenithDelayMeters + _shared.TroposphereZenithMeters + _ownZenithError) * Troposphere.Mapping(sinElevation))
            + (settings.WideErrors is null
                ? settings.NoiseScale * RangeErrorSigmaMeters * _rangeError
                : _shared.RangeMetersAt(seconds))
            + (settings.RangeFaultMeters?.Invoke(satellite.Id, seconds) ?? 0);
        double rate = line.Unit.Dot(state.VelocityMetersPerSecond.AfterEarthRotation(travelSeconds) - antenna.Velocity)
            + (Physics.SpeedOfLight * (antenna.ClockRate - state.ClockRate));
        double zenithIonosphere = ZenithIonosphereAtL1Meters + antenna.AddedIonosphereMeters + _shared.Ionosphere.At(seconds);
        for (int index = 0; index < _signals.Length; index++)
        {
            Observation observation = Measure(index, (range, rate, zenithIonosphere), sinElevation, stepSeconds);
            epoch.Add(observation with { LockSeconds = (float)(epoch.Time - _lockedSince.Value) });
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

    private Observation Measure(int index, (double Range, double Rate, double ZenithIonosphere) path, double sinElevation, double stepSeconds)
    {
        (double range, double rate, double zenithIonosphere) = path;

        // The slant of a thin shell 350 km up.
        const double ShellRatioSquared = 0.899;
        Signal signal = _signals[index];
        double wavelength = signal.WavelengthMeters(satellite.GlonassChannel);
        double ionosphere = zenithIonosphere * Math.Pow(wavelength / Signal.Gps1C.WavelengthMeters(), 2)
            / Math.Sqrt(1 - (ShellRatioSquared * (1 - (sinElevation * sinElevation))));
        double roughness = settings.NoiseScale * (1 + (2 * Math.Exp(-5 * Math.Max(sinElevation, 0))));
        double dbHz = 38 + (12 * Math.Sqrt(Math.Max(sinElevation, 0))) - (2 * index) + settings.StrengthOffsetDb;
        double codeError = settings.WideErrors is { } wide
            ? wide.SettledSigmaMeters(double.RadiansToDegrees(Math.Asin(Math.Max(sinElevation, 0))), dbHz)
                * settings.NoiseScale * _wideNoise[index].Next(noise, stepSeconds)
            : roughness * OrdinaryCodeError(index);
        return new Observation
        {
            Satellite = satellite.Id,
            Signal = signal,
            GlonassChannel = satellite.GlonassChannel,
            PseudorangeMeters = range + ionosphere + (Physics.SpeedOfLight * satellite.DelaySeconds(signal)) + codeError + _wideBias,
            CarrierCycles = ((range - ionosphere + (roughness * CarrierSigmaMeters * noise.Gaussian())) / wavelength)
                + _ambiguityCycles[index] + CarrierOffsetCycles(index, sinElevation, stepSeconds),
            DopplerHz = -(rate + (roughness * RateSigmaMetersPerSecond * noise.Gaussian())) / wavelength,
            CarrierToNoiseDbHz = (float)dbHz,
            HasPseudorange = true,
            HasCarrier = true,
            HasDoppler = true,
        };
    }

    /// <summary>A receiver's own phase, which is the same for all its satellites, and the multipath.</summary>
    private double CarrierOffsetCycles(int index, double sinElevation, double stepSeconds)
    {
        double phase = (int)settings.Site * (1 + (int)_signals[index]) * 0.137 % 1;
        if (settings.CarrierMultipathMeters == 0)
        {
            return phase;
        }

        _carrierMultipath[index] = noise.Wander(_carrierMultipath[index], stepSeconds / CarrierMultipathSeconds);
        return phase + (_carrierMultipath[index] * settings.CarrierMultipathMeters / Math.Max(sinElevation, 0.1)
            / Signal.Gps1C.WavelengthMeters());
    }

    private double OrdinaryCodeError(int index)
    {
        _multipath[index] = noise.Wander(_multipath[index], settings.IntervalSeconds / MultipathSeconds);
        return (MultipathSigmaMeters * _multipath[index]) + (CodeSigmaMeters * double.Exp10(-settings.StrengthOffsetDb / 20) * noise.Gaussian());
    }
}
