using Receiver.Gnss;

namespace Receiver.Monitor.Ranging;

/// <summary>A code as it was measured, and its rate by Doppler, which is NaN without one.</summary>
internal readonly record struct RawRange(double Meters, double MetersPerSecond)
{
    public static RawRange Of(ObservationEpoch epoch, ref Observation code)
    {
        ref Observation carrier = ref Combinations.CarrierFor(epoch, ref code);
        return new RawRange(code.PseudorangeMeters, carrier.HasDoppler ? -(carrier.DopplerHz * carrier.WavelengthMeters) : double.NaN);
    }
}

/// <summary>One tracked satellite on its way through an epoch.</summary>
internal struct SatelliteRange
{
    public SatelliteId Satellite;

    /// <summary>Null if it can be ranged. Nothing below is valid otherwise.</summary>
    public string? Rejection;
    public SignalPair Pair;

    /// <summary>At the time of transmission, in the Earth-fixed frame of that instant.</summary>
    public SatelliteState State;

    /// <summary>Names the ephemeris, so that a change of it is not taken for motion.</summary>
    public GpsTime EphemerisTime;

    /// <summary>What its fault probability gains while its ephemeris is from a cache; see <see cref="Caching.CachedPrior"/>.</summary>
    public double AddedFaultProbability;

    /// <summary>Smoothed, free of the ionosphere, and corrected for the satellite's clock and group delay.</summary>
    public double RangeMeters;

    /// <summary>Corrected for the satellite's clock; NaN without a carrier.</summary>
    public double CarrierMeters;

    /// <summary>From Doppler, corrected for the satellite's clock; NaN without one.</summary>
    public double RateMetersPerSecond;
    public double SmoothedSeconds;

    /// <summary>The carrier-to-noise density in this epoch, weighted as the signals are in the range.</summary>
    public double CarrierToNoiseDbHz;
    public CarriedNoise Noise;

    /// <summary>How much the range amplifies the noise of one signal.</summary>
    public double NoiseGain;

    /// <summary>Local errors besides noise and troposphere, such as a group delay that was not broadcast, in square metres.</summary>
    public double AddedVariance;

    /// <summary>At the zenith; null for that of the model alone.</summary>
    public double? TroposphereSigmaMeters;
    public SatelliteBounds Bounds;

    /// <summary>Finds the satellite at the time when it sent this code, and takes its clock off the smoothed measurements.</summary>
    public void Place(GpsTime time, Ephemeris ephemeris, in RawRange code, in SmoothedRange smoothed)
    {
        GpsTime satelliteTime = time - (code.Meters / Physics.SpeedOfLight);
        State = ephemeris.RememberedStateAt(satelliteTime - ephemeris.ClockPolynomialSeconds(satelliteTime));
        EphemerisTime = ephemeris.ReferenceTime;
        AddedFaultProbability = Caching.CachedPrior.Of(ephemeris, time);
        RangeMeters = smoothed.Meters + (Physics.SpeedOfLight * State.ClockSeconds);
        CarrierMeters = smoothed.CarrierMeters + (Physics.SpeedOfLight * State.ClockSeconds);
        RateMetersPerSecond = (Physics.SpeedOfLight * State.ClockRate) + code.MetersPerSecond;
        (SmoothedSeconds, Noise) = (smoothed.AgeSeconds, smoothed.Noise);
    }
}
