namespace Receiver.Gnss;

/// <summary>One signal of one satellite in one epoch. A value means something only while its flag is set, and is then finite.</summary>
internal struct Observation
{
    public double PseudorangeMeters;

    /// <summary>Grows with range, as in RINEX.</summary>
    public double CarrierCycles;

    /// <summary>Positive while the satellite approaches.</summary>
    public double DopplerHz;

    /// <summary>The least time for which the carrier has been tracked; zero if the format does not say.</summary>
    public float LockSeconds;

    /// <summary>Zero if unknown.</summary>
    public float CarrierToNoiseDbHz;

    public SatelliteId Satellite;
    public Signal Signal;

    /// <summary>From -7 to 6. A GLONASS observation has a carrier or Doppler only if its channel is known.</summary>
    public sbyte GlonassChannel;

    public bool HasPseudorange;
    public bool HasCarrier;
    public bool HasDoppler;

    /// <summary>The carrier may have slipped since this signal last had one.</summary>
    public bool Slipped;

    /// <summary>The carrier may be off by half a cycle. This is no slip; the moment of its resolution is flagged as one.</summary>
    public bool HalfCycleUnresolved;

    /// <summary>The receiver has taken half a cycle off the carrier. A change of this is a slip.</summary>
    public bool HalfCycleSubtracted;

    public readonly double FrequencyHz => Signal.FrequencyHz(GlonassChannel);

    public readonly double WavelengthMeters => Signal.WavelengthMeters(GlonassChannel);
}
