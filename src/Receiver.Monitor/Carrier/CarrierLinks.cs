using Receiver.Gnss;
using Receiver.Integrity;
using Receiver.Monitor.Differential;
using Receiver.Monitor.Positioning;
using Receiver.Monitor.Ranging;

namespace Receiver.Monitor.Carrier;

/// <summary>One carrier that both ends track, for as long as it is unbroken at both.</summary>
internal struct Link
{
    /// <summary>No other link has had it. Zero if there is no link.</summary>
    public long Id;
    public long RoverArc, BaseArc;

    /// <summary>The rover's signal, and the base's.</summary>
    public Signal Signal, BaseSignal;

    /// <summary>Each end's carrier less its computed range.</summary>
    public double RoverMeters, BaseMeters;

    /// <summary>The weaker end's.</summary>
    public double DbHz;

    /// <summary>The rover's time less the base's.</summary>
    public double AgeSeconds;

    /// <summary>Its proved whole cycles, in metres, but for a constant that its group shares. Null until it has been in a proof.</summary>
    public double? CyclesMeters;

    public readonly double Meters => RoverMeters - BaseMeters;
}

/// <summary>
/// Pairs the carriers of the two ends in each epoch, and tests them for slips. An integer belongs to its link, so it goes
/// when the link breaks, and a carrier that returns has none.
/// </summary>
internal sealed class CarrierLinks(MonitorOptions options)
{
    /// <summary>An older carrier of the base would hide a slip in what its age costs.</summary>
    public const double MaxAgeSeconds = 10;

    private const int Bands = CarrierTracks.Bands;
    private const double LowestDegrees = 10, WeakestDbHz = 25, SlipSigmas = 5;

    /// <summary>The troposphere's delay falls by its own size over this height.</summary>
    private const double ScaleHeightMeters = 8000;

    private readonly ShiftFit _steps = new();
    private readonly int[] _places = new int[IntegrityEngine.MaxSatellites];
    private Link[] _links = new Link[SatelliteId.Count * Bands], _before = new Link[SatelliteId.Count * Bands];
    private int _count;
    private long _lastId, _epochNumber;

    /// <summary>The rover's ranges, seen from its differential position.</summary>
    public SkyView View { get; } = new(options);

    /// <summary>Where the satellites with a link on the first band stand among the ranges.</summary>
    public ReadOnlySpan<int> Places => _places.AsSpan(0, _count);

    /// <summary>Null if there are links; otherwise what the two ends lack.</summary>
    public CarrierState? Lack { get; private set; }

    public ref Link this[SatelliteId satellite, int band] => ref _links[(satellite.Index * Bands) + band];

    /// <summary>How much shorter a range gets for each metre east, north and up, with the thinning of the troposphere.</summary>
    public static Vector3D Toward(in Sighting sighting) => new(
        sighting.LocalDirection.EastMeters, sighting.LocalDirection.NorthMeters,
        sighting.LocalDirection.UpMeters + (sighting.TroposphereMeters / ScaleHeightMeters));

    public void Break()
    {
        Array.Clear(_links);
        _count = 0;
    }

    public void ForgetIntegers()
    {
        foreach (ref Link link in _links.AsSpan())
        {
            link.CyclesMeters = null;
        }
    }

    /// <returns>False if several carriers have slipped without a flag.</returns>
    public bool Take(BaseStation station, Vector3D position, GpsTime time)
    {
        if (station.Ranges.Epochs.Number != _epochNumber + 1)
        {
            Break();
        }

        (_links, _before, _epochNumber) = (_before, _links, station.Ranges.Epochs.Number);
        Break();
        _steps.Clear();
        ReadOnlySpan<SatelliteRange> ranges = station.Ranges.Ranges;
        View.Look(ranges, position, time.DayOfYear, Math.Max(options.ElevationMaskDegrees, LowestDegrees));
        (bool Rover, bool Base, bool InTime) has = default;
        for (int place = 0; place < ranges.Length; place++)
        {
            SatelliteId satellite = ranges[place].Satellite;
            if (View.Sightings[place].Row < 0 || satellite.IsBeiDouGeostationary || !station.Stream.Ranges.IsNewest(satellite))
            {
                continue;
            }

            double age =
                GpsTime.SecondsBetween(station.Ranges.Rover[satellite].SecondsOfWeek, station.Stream.Ranges[satellite].SecondsOfWeek);
            has = (
                has.Rover || station.Ranges.Rover.Carriers![satellite, 0].Arc != 0,
                has.Base || station.Stream.Ranges.Carriers![satellite, 0].Arc != 0,
                has.InTime || age <= MaxAgeSeconds);
            if (age <= MaxAgeSeconds && Pair(station, place, band: 0, age))
            {
                _places[_count++] = place;
                Pair(station, place, band: 1, age);
            }
        }

        Lack = _count > 0 ? null : has switch
        {
            (true, false, _) => CarrierState.NoBaseCarriers,
            (false, true, _) => CarrierState.NoRoverCarriers,
            (true, true, false) => CarrierState.BaseTooLate,
            _ => CarrierState.TooFewCarriers,
        };
        return TestForSlips();
    }

    private bool Pair(BaseStation station, int place, int band, double ageSeconds)
    {
        ref readonly SatelliteRange range = ref station.Ranges.Ranges[place];
        ref readonly Track here = ref station.Ranges.Rover.Carriers![range.Satellite, band];
        ref readonly Track there = ref station.Stream.Ranges.Carriers![range.Satellite, band];
        double dbHz = Math.Min(here.DbHz, there.DbHz);
        if (here.Arc == 0 || there.Arc == 0 || here.Signal.Band() != there.Signal.Band() || dbHz < WeakestDbHz)
        {
            return false;
        }

        ref readonly Link before = ref _before[(range.Satellite.Index * Bands) + band];
        bool continues = before.Id != 0 && before.RoverArc == here.Arc && before.BaseArc == there.Arc;
        ref Link link = ref this[range.Satellite, band];
        link = continues ? before : new Link { Id = ++_lastId, RoverArc = here.Arc, BaseArc = there.Arc };
        (link.Signal, link.BaseSignal, link.DbHz, link.AgeSeconds) = (here.Signal, there.Signal, dbHz, ageSeconds);
        link.RoverMeters = here.Residual(range, View.Sightings[place]);
        link.BaseMeters = station.Corrections.ResidualOf(range.Satellite, there);
        if (continues)
        {
            double variance = (CarrierErrors.StepVariance(dbHz) * CarrierErrors.Square(CarrierErrors.Stretch(here.Signal)))
                + CarrierErrors.Square(CarrierErrors.AgeingRate * (ageSeconds - before.AgeSeconds));
            _steps.Add(range.Satellite, band, Toward(View.Sightings[place]), link.Meters - before.Meters, variance);
        }

        return true;
    }

    /// <summary>The changes of all carriers must fit one move of the antenna. One satellite may be blamed, but not two.</summary>
    private bool TestForSlips()
    {
        if (!_steps.Solve() || _steps.Worst.Sigmas <= SlipSigmas)
        {
            return true;
        }

        SatelliteId slipped = _steps.Worst.Satellite;
        _steps.Remove(slipped);
        for (int band = 0; band < Bands; band++)
        {
            ref Link link = ref this[slipped, band];
            (link.Id, link.CyclesMeters) = (link.Id == 0 ? 0 : ++_lastId, null);
        }

        return _steps.Solve() && _steps.Redundancy > 1 && _steps.Worst.Sigmas <= SlipSigmas;
    }
}
