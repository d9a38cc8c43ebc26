using Receiver.Gnss;

namespace Receiver.Monitor.Ranging;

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

    /// <summary>Smoothed, ionosphere-free, and corrected for the satellite's clock and group delay.</summary>
    public double RangeMeters;

    /// <summary>Corrected for the satellite's clock; NaN without a carrier.</summary>
    public double CarrierMeters;

    /// <summary>From Doppler, corrected for the satellite's clock; NaN without one.</summary>
    public double RateMetersPerSecond;
    public double SmoothedSeconds;

    /// <summary>The pair's carrier-to-noise density, weighted as its signals are in the combination.</summary>
    public double CarrierToNoiseDbHz;
    public double GroupDelaySigmaMeters;
    public SatelliteBounds Bounds;
}
