using System.Diagnostics;
using System.Numerics;

namespace Receiver.Gnss;

/// <summary>Everything a receiver measured at one instant. Its producer refills the same instance for every epoch.</summary>
internal sealed class ObservationEpoch
{
    /// <summary>Several times what a receiver of all signals sees.</summary>
    public const int MaxObservations = 768;

    private readonly Observation[] _observations = new Observation[MaxObservations];
    private readonly short[] _places = new short[SatelliteId.Count * Signals.Count];
    private readonly ulong[] _signals = new ulong[SatelliteId.Count];
    private readonly ulong[] _tracked = new ulong[Constellations.Count];
    private readonly SatelliteId[] _satellites = new SatelliteId[SatelliteId.Count];
    private readonly int[] _firstOf = new int[Constellations.Count];
    private int _satelliteCount;
    private int _count;

    /// <summary>
    /// The receiver's time tag. While <see cref="WeekKnown"/> is false its week is a stand-in that agrees with the
    /// ephemerides in the store, so orbits and differences work but the date must not be shown.
    /// </summary>
    public GpsTime Time { get; set; }

    /// <summary>False after a cold start, when the tag only counts from power-on and no position can be made.</summary>
    public bool TimeKnown { get; set; }

    public bool WeekKnown { get; set; }

    /// <summary>The receiver's clock was stepped or the source changed, so nothing continues from the last epoch.</summary>
    public bool ClockReset { get; set; }

    /// <summary>GPS minus UTC, from the stream where it says and otherwise from the table.</summary>
    public int LeapSeconds { get; set; }

    /// <summary>GLONASS messages were left out because their time tag disagreed with the other constellations'.</summary>
    public bool GlonassTimeDisagrees { get; set; }

    /// <summary>In the order of arrival.</summary>
    public Span<Observation> Observations => _observations.AsSpan(0, _count);

    /// <summary>The satellites that have an observation, ordered by name.</summary>
    public ReadOnlySpan<SatelliteId> Satellites
    {
        get
        {
            if (_satelliteCount == 0)
            {
                ListSatellites(Constellation.BeiDou);
                ListSatellites(Constellation.Galileo);
                ListSatellites(Constellation.Gps);
                ListSatellites(Constellation.Glonass);
            }

            return _satellites.AsSpan(0, _satelliteCount);
        }
    }

    /// <summary>An observation that <see cref="Has"/> reports.</summary>
    public ref Observation this[SatelliteId satellite, Signal signal]
    {
        get
        {
            Debug.Assert(Has(satellite, signal));
            return ref _observations[_places[(satellite.Index * Signals.Count) + (int)signal]];
        }
    }

    /// <summary>That constellation's part of <see cref="Satellites"/>.</summary>
    public ReadOnlySpan<SatelliteId> SatellitesOf(Constellation constellation) =>
        Satellites.Slice(_firstOf[(int)constellation], BitOperations.PopCount(_tracked[(int)constellation]));

    public bool Has(SatelliteId satellite, Signal signal) => (_signals[satellite.Index] & signal.Bit()) != 0;

    /// <summary>The set of <see cref="Signals.Bit"/> of the satellite's observations.</summary>
    public ulong SignalsOf(SatelliteId satellite) => _signals[satellite.Index];

    /// <summary>Adds the observation, or replaces an earlier one of the same signal. False if the epoch is full.</summary>
    public bool Add(in Observation observation)
    {
        SatelliteId satellite = observation.Satellite;
        if (!Has(satellite, observation.Signal))
        {
            if (_count == MaxObservations)
            {
                return false;
            }

            _places[(satellite.Index * Signals.Count) + (int)observation.Signal] = (short)_count++;
            _signals[satellite.Index] |= observation.Signal.Bit();
            _tracked[(int)satellite.Constellation] |= 1UL << (satellite.Number - 1);
            _satelliteCount = 0;
        }

        this[satellite, observation.Signal] = observation;
        return true;
    }

    /// <summary>Takes over another epoch's observations, time and flags.</summary>
    public void CopyFrom(ObservationEpoch other)
    {
        Clear();
        foreach (ref Observation observation in other.Observations)
        {
            Add(observation);
        }

        (Time, TimeKnown, WeekKnown, LeapSeconds) = (other.Time, other.TimeKnown, other.WeekKnown, other.LeapSeconds);
        (ClockReset, GlonassTimeDisagrees) = (other.ClockReset, other.GlonassTimeDisagrees);
    }

    /// <summary>Empties the epoch and lowers its event flags. The time stays.</summary>
    public void Clear()
    {
        Array.Clear(_signals);
        Array.Clear(_tracked);
        _count = _satelliteCount = 0;
        ClockReset = GlonassTimeDisagrees = false;
    }

    private void ListSatellites(Constellation constellation)
    {
        _firstOf[(int)constellation] = _satelliteCount;
        for (ulong rest = _tracked[(int)constellation]; rest != 0; rest &= rest - 1)
        {
            int index = ((int)constellation * SatelliteId.PerConstellation) + BitOperations.TrailingZeroCount(rest);
            _satellites[_satelliteCount++] = SatelliteId.FromIndex(index);
        }
    }
}
