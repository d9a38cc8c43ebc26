using Receiver.Gnss;
using Receiver.Integrity;
using Receiver.Monitor.Differential;
using Receiver.Monitor.Positioning;
using Receiver.Monitor.Ranging;

namespace Receiver.Monitor.Carrier;

/// <summary>One satellite of a proof, at the instant that is proved.</summary>
internal struct ProofSatellite
{
    public SatelliteId Id;
    public GpsTime EphemerisTime;

    /// <inheritdoc cref="CarrierLinks.Toward"/>
    public Vector3D Toward;
    public double ElevationDegrees;

    /// <summary>The corrected, smoothed code less its computed range. Its variance includes the nominal bias.</summary>
    public double CodeMeters, CodeVariance;

    /// <summary>At L1; and of what is the same on each band.</summary>
    public double IonosphereVariance, SharedVariance;
    public FaultRate Fault;
    public Link First, Second;
    public int Bundle;

    public readonly Link LinkOn(int band) => band == 0 ? First : Second;

    /// <summary>A second carrier is worth more than any height.</summary>
    public readonly double Worth => (Second.Id != 0 ? 100 : 0) + ElevationDegrees + (First.DbHz / 2);
}

/// <summary>
/// The satellites of one proof. The rover's part is noted first, at an instant for which the base should send an epoch, and the
/// base's part when that has come. So a late base costs the proof nothing.
/// </summary>
internal sealed class ProofSky
{
    public const int MaxSatellites = 24, Bundles = 6;

    /// <summary>With fewer, the subsets without two bundles could prove nothing.</summary>
    private const int FewestSatellites = 7;

    private const double LowestDegrees = 12, WeakestDbHz = 30;

    /// <summary>The base's part may be of an instant this far off, at a cost. Its constellations may come in turns.</summary>
    private const double NearestSeconds = 2.5;

    private readonly ProofSatellite[] _satellites = new ProofSatellite[IntegrityEngine.MaxSatellites];
    private int _count;

    public Span<ProofSatellite> Satellites => _satellites.AsSpan(0, _count);

    public GpsTime Time { get; private set; }

    /// <param name="links">Of this epoch.</param>
    /// <param name="ranges">The corrected ranges that they were made from.</param>
    /// <param name="leftOut">For each satellite, whether it is under suspicion.</param>
    /// <param name="time">The epoch's.</param>
    public void NoteRover(CarrierLinks links, ReadOnlySpan<SatelliteRange> ranges, ReadOnlySpan<bool> leftOut, GpsTime time)
    {
        (_count, Time) = (0, time);
        foreach (int place in links.Places)
        {
            SatelliteId id = ranges[place].Satellite;
            ref readonly Sighting sighting = ref links.View.Sightings[place];
            ref readonly SatelliteGeometry row = ref links.View.Rows[sighting.Row];
            if (!leftOut[id.Index] && sighting.ElevationDegrees >= LowestDegrees && links[id, 0].DbHz >= WeakestDbHz)
            {
                _satellites[_count++] = new ProofSatellite
                {
                    Id = id,
                    EphemerisTime = ranges[place].EphemerisTime,
                    Toward = CarrierLinks.Toward(sighting),
                    ElevationDegrees = sighting.ElevationDegrees,
                    CodeMeters = links.View.Residuals[sighting.Row],
                    CodeVariance = CarrierErrors.Square(row.IntegritySigmaMeters) + CarrierErrors.Square(row.NominalBiasMeters),
                    Fault = row.Fault,
                    First = links[id, 0],
                    Second = links[id, 1].DbHz >= WeakestDbHz ? links[id, 1] : default,
                };
            }
        }
    }

    /// <summary>Takes the base's carriers as they are now, for the links that have lasted since the rover's were noted.</summary>
    public void NoteBase(CarrierLinks links, BaseStation station)
    {
        int kept = 0;
        foreach (ProofSatellite noted in Satellites)
        {
            ProofSatellite satellite = noted;
            double ageSeconds = GpsTime.SecondsBetween(Time.SecondsOfWeek, station.Stream.Ranges[noted.Id].SecondsOfWeek);
            if (links[noted.Id, 0].Id == noted.First.Id && Math.Abs(ageSeconds) <= NearestSeconds
                && station.Corrections.EphemerisTimeOf(noted.Id) == noted.EphemerisTime)
            {
                satellite.First.BaseMeters = links[noted.Id, 0].BaseMeters;
                satellite.Second = links[noted.Id, 1].Id == noted.Second.Id
                    ? noted.Second with { BaseMeters = links[noted.Id, 1].BaseMeters }
                    : default;
                satellite.IonosphereVariance = CarrierErrors.ProofIonosphereVariance(
                    station.Ranges.Apart.BaselineMeters, DifferentialErrors.Obliquity(noted.ElevationDegrees));
                satellite.SharedVariance = CarrierErrors.ProofSharedVariance(station.Ranges.Apart, noted.Toward.Z, ageSeconds);
                _satellites[kept++] = satellite;
            }
        }

        _count = kept;
    }

    /// <summary>Keeps the best satellites whose faults the budget can afford, and deals them into bundles by elevation.</summary>
    /// <returns>False if they are too few.</returns>
    public bool Choose(ProofBudget budget)
    {
        KeepLikeSignals(band: 0);
        KeepLikeSignals(band: 1);
        Sort(byWorth: true);
        _count = budget.Affordable(Satellites[..Math.Min(_count, MaxSatellites)]);
        Sort(byWorth: false);
        for (int i = 0; i < _count; i++)
        {
            _satellites[i].Bundle = i % Bundles;
        }

        return _count >= FewestSatellites;
    }

    /// <summary>
    /// Receivers offset the signals of a band by parts of a cycle, so only like ones are differenced. One alone is of no use.
    /// </summary>
    private void KeepLikeSignals(int band)
    {
        Span<(int Count, Signal Rover, Signal Base)> commonest = stackalloc (int, Signal, Signal)[Constellations.Count];
        foreach (ref readonly ProofSatellite satellite in Satellites)
        {
            Link link = satellite.LinkOn(band);
            int alike = 0;
            foreach (ref readonly ProofSatellite other in Satellites)
            {
                alike += IsOn(other.LinkOn(band), link.Signal, link.BaseSignal) ? 1 : 0;
            }

            ref (int Count, Signal, Signal) best = ref commonest[(int)satellite.Id.Constellation];
            best = link.Id != 0 && alike > best.Count ? (alike, link.Signal, link.BaseSignal) : best;
        }

        int kept = 0;
        foreach (ProofSatellite satellite in Satellites)
        {
            (int count, Signal rover, Signal station) = commonest[(int)satellite.Id.Constellation];
            bool isLike = count > 1 && IsOn(satellite.LinkOn(band), rover, station);
            _satellites[kept] = isLike ? satellite : satellite with { Second = default };
            kept += isLike || band > 0 ? 1 : 0;
        }

        _count = kept;

        static bool IsOn(in Link link, Signal rover, Signal station) => link.Id != 0 && link.Signal == rover && link.BaseSignal == station;
    }

    /// <summary>The largest first.</summary>
    private void Sort(bool byWorth)
    {
        for (int next = 1; next < _count; next++)
        {
            for (int place = next; place > 0 && Key(_satellites[place - 1]) < Key(_satellites[place]); place--)
            {
                (_satellites[place - 1], _satellites[place]) = (_satellites[place], _satellites[place - 1]);
            }
        }

        double Key(in ProofSatellite satellite) => byWorth ? satellite.Worth : satellite.ElevationDegrees;
    }
}
