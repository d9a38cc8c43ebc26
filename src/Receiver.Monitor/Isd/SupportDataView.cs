using System.Collections.Concurrent;
using Receiver.Gnss;
using Receiver.Integrity;

namespace Receiver.Monitor;

/// <summary>What the levels assume about one satellite's orbit and clock.</summary>
internal readonly record struct SatelliteBounds(
    double SigmaUraMeters, double SigmaUreMeters, double NominalBiasMeters, FaultRate Fault, PrincipalGaussianOverbound? Overbound)
{
    /// <summary>A Gaussian this wide lies above these bounds everywhere.</summary>
    public double WidestSigmaMeters => Math.Max(SigmaUraMeters, Overbound?.Parameters.TailSigmaMeters ?? 0);

    /// <summary>These bounds with the errors at the user's end added, as the engine takes them, but with no place in the sky yet.</summary>
    public SatelliteGeometry ToGeometry(double localVariance) => new()
    {
        IntegritySigmaMeters = Math.Sqrt((Overbound?.Variance ?? (SigmaUraMeters * SigmaUraMeters)) + localVariance),
        AccuracySigmaMeters = Math.Sqrt((Overbound?.Variance ?? (SigmaUreMeters * SigmaUreMeters)) + localVariance),
        NominalBiasMeters = NominalBiasMeters,
        Fault = Fault,
        Overbound = Overbound,
        LocalSigmaMeters = Math.Sqrt(localVariance),
    };
}

/// <summary>Why a satellite has a wider bound than was asked for.</summary>
internal enum Fallback
{
    None,
    NotMeasured,
    WorseAccuracy,
    DateUnknown,
    Expired,
    OldEphemeris,

    /// <summary>The bound is not a measured one, and a worse broadcast accuracy has replaced it.</summary>
    Overridden,
}

/// <summary>The integrity support data in force for an operation: the base data, a file's values over it, and the broadcast accuracy.</summary>
internal sealed class SupportDataView
{
    private const double MeasuredBiasMeters = 0.75;
    private const int NoticeDays = 31;

    /// <summary>A study of 2020 to 2021 counts ten satellite faults and proposes this (doi:10.33012/navi.553).</summary>
    private const double MeasuredBeiDouFault = 8e-5;

    /// <summary>Galileo's orbits are as good as measured up to this age, and metres off an hour later.</summary>
    private const double GalileoMeasuredSeconds = 3 * 3600;

    /// <summary>A constellation-wide fault cannot be ruled out for vertical guidance, even for GPS (Walter 2019, VII).</summary>
    private const double VerticalGuidanceConstellationFault = 1e-4;

    /// <summary>The search for each bound takes a moment, and a study may make thousands of monitors.</summary>
    private static readonly ConcurrentDictionary<MeasuredVehicle, PrincipalGaussianOverbound> VehicleBounds = [];

    private readonly FaultRate[] _constellationFaults = new FaultRate[Constellations.Count];
    private readonly Entry[] _entries = new Entry[SatelliteId.Count];
    private readonly Fallback[] _fallbacks = new Fallback[SatelliteId.Count];

    public SupportDataView(IntegritySupportData data, Operation operation, Overbound overbound)
    {
        Warning = data.Warning;
        ILookup<string, (Assignment Days, MeasuredVehicle Vehicle, DateOnly TrustedUntil)> vehicles =
            VehicleNames.AllOf(data.Vehicles).ToLookup(name => name.Days.Satellite);
        Dictionary<PgoParameters, PrincipalGaussianOverbound> made = [];
        PrincipalGaussianOverbound? Make(PgoParameters? pgo) => pgo is not { } parameters || overbound != Overbound.Pgo ? null
            : made.TryGetValue(parameters, out PrincipalGaussianOverbound? known) ? known : made[parameters] = new(parameters);

        // A file's sigma replaces the whole bound beneath it, so that no overbound of other data outlives it.
        SatelliteBounds Apply(SatelliteBounds bounds, IsdValues? values) => values is null ? bounds : new(
            values.SigmaUraMeters ?? bounds.SigmaUraMeters,
            values.SigmaUreMeters ?? bounds.SigmaUreMeters,
            values.NominalBiasMeters ?? bounds.NominalBiasMeters,
            new FaultRate(values.SatelliteFaultProbability ?? bounds.Fault.Probability, values.SatelliteFaultHours ?? bounds.Fault.MeanDurationHours),
            values is { Pgo: null, SigmaUraMeters: null } ? bounds.Overbound : Make(values.Pgo));

        foreach (Constellation constellation in Enum.GetValues<Constellation>())
        {
            (SatelliteBounds basis, FaultRate wide) = BaseValues(data.Base, constellation, operation);
            IsdValues? shared = data.Constellations.GetValueOrDefault(constellation.Letter());
            _constellationFaults[(int)constellation] = new FaultRate(
                shared?.ConstellationFaultProbability ?? wide.Probability, shared?.ConstellationFaultHours ?? wide.MeanDurationHours);
            for (int number = 1; number <= constellation.MaxNumber(); number++)
            {
                var satellite = new SatelliteId(constellation, number);
                IsdValues? own = data.Satellites.GetValueOrDefault(satellite.Name);
                bool measured = data.Base == IsdBase.Measured && constellation is Constellation.Gps or Constellation.Galileo
                    && (own?.SigmaUraMeters ?? shared?.SigmaUraMeters) is null && (own?.Pgo ?? shared?.Pgo) is null;
                _entries[satellite.Index] = new Entry(
                    Apply(Apply(basis, shared), own),
                    basis.SigmaUraMeters,
                    measured
                        ? [.. vehicles[satellite.Name].Select(
                            name => new Tenure(name.Days, Apply(Apply(Measured(name.Vehicle), shared), own), name.TrustedUntil))]
                        : null);
            }

            SatelliteBounds Measured(MeasuredVehicle vehicle) => basis with
            {
                SigmaUraMeters = Math.Max(vehicle.GaussianSigmaMeters, basis.SigmaUraMeters),
                SigmaUreMeters = vehicle.GaussianSigmaMeters,
                Overbound = overbound == Overbound.Pgo
                    ? VehicleBounds.GetOrAdd(vehicle, _ => new PrincipalGaussianOverbound(CommittedTail.Add(vehicle.Pgo, basis.SigmaUraMeters)))
                    : null,
            };
        }
    }

    /// <summary>A measured bound was wanted after its last day.</summary>
    public bool HasExpired { get; private set; }

    /// <summary>One was used within a month of it.</summary>
    public bool ExpiresSoon { get; private set; }

    /// <summary>Indexed by <see cref="Constellation"/>.</summary>
    public ReadOnlySpan<FaultRate> ConstellationFaults => _constellationFaults;

    /// <inheritdoc cref="IntegritySupportData.Warning"/>
    public string? Warning { get; }

    /// <summary>The last reason for which each satellite fell back, if it ever did.</summary>
    public IEnumerable<IGrouping<Fallback, SatelliteId>> Fallbacks => Enumerable.Range(0, SatelliteId.Count)
        .Where(index => _fallbacks[index] != Fallback.None).GroupBy(index => _fallbacks[index], SatelliteId.FromIndex);

    public FaultRate FaultRateOf(SatelliteId satellite) => _entries[satellite.Index].Bounds.Fault;

    /// <param name="satellite">The satellite.</param>
    /// <param name="day">Null while the week is unknown.</param>
    /// <param name="broadcastAccuracyMeters">NaN if the source gives none.</param>
    /// <param name="ephemerisAgeSeconds">The time since the reference time of the ephemeris in use.</param>
    public SatelliteBounds BoundsOf(SatelliteId satellite, DateOnly? day, double broadcastAccuracyMeters, double ephemerisAgeSeconds = 0)
    {
        ref Entry entry = ref _entries[satellite.Index];
        bool warns = broadcastAccuracyMeters > UsualAccuracyMeters(satellite.Constellation);
        double leastSigma = warns ? Math.Max(entry.BaseSigmaMeters, broadcastAccuracyMeters) : 0;
        if (entry.Vehicles is null)
        {
            SatelliteBounds inForce = warns ? Widened(entry.Bounds, leastSigma) : entry.Bounds;
            bool isWider = warns && (inForce.SigmaUraMeters > entry.Bounds.SigmaUraMeters || entry.Bounds.Overbound is not null);
            Note(satellite, isWider ? Fallback.Overridden : Fallback.None);
            return inForce;
        }

        // A fallback never narrows a bound, so the tail of every vehicle that this may be still counts.
        SatelliteBounds? own = null;
        DateOnly trustedUntil = DateOnly.MaxValue;
        foreach ((Assignment days, SatelliteBounds bounds, DateOnly until) in entry.Vehicles)
        {
            if (!(day < days.From) && !(day > days.Until))
            {
                (own, trustedUntil) = (bounds, until);
                leastSigma = Math.Max(leastSigma, bounds.WidestSigmaMeters);
            }
        }

        Fallback reason = warns ? Fallback.WorseAccuracy
            : day is null ? Fallback.DateUnknown
            : own is null ? Fallback.NotMeasured
            : day > trustedUntil ? Fallback.Expired
            : satellite.Constellation == Constellation.Galileo && ephemerisAgeSeconds > GalileoMeasuredSeconds ? Fallback.OldEphemeris
            : Fallback.None;
        Note(satellite, reason);
        ExpiresSoon |= reason == Fallback.None && trustedUntil.DayNumber - day?.DayNumber <= NoticeDays;
        return reason == Fallback.None ? own.GetValueOrDefault() : Widened(entry.Bounds, leastSigma);
    }

    private static SatelliteBounds Widened(in SatelliteBounds bounds, double leastSigmaMeters)
    {
        double sigma = Math.Max(bounds.WidestSigmaMeters, leastSigmaMeters);
        return bounds with { SigmaUraMeters = sigma, SigmaUreMeters = bounds.SigmaUreMeters * sigma / bounds.SigmaUraMeters, Overbound = null };
    }

    /// <summary>The date is unknown at the start of most runs, which is not worth a note once it is known.</summary>
    private void Note(SatelliteId satellite, Fallback reason)
    {
        HasExpired |= reason == Fallback.Expired;
        if (reason != Fallback.None || _fallbacks[satellite.Index] == Fallback.DateUnknown)
        {
            _fallbacks[satellite.Index] = reason;
        }
    }

    /// <summary>What a satellite in good order broadcasts, with room for rounding in text files. Anything larger is a warning.</summary>
    private static double UsualAccuracyMeters(Constellation constellation) => constellation switch
    {
        Constellation.Galileo => 3.13,
        Constellation.Glonass => 4.01,
        _ => 2.41,
    };

    private static (SatelliteBounds Satellite, FaultRate Constellation) BaseValues(IsdBase basis, Constellation constellation, Operation operation)
    {
        bool vertical = operation == Operation.Lpv200;
        var gpsFault = new FaultRate(vertical ? VerticalGuidanceConstellationFault : 1e-8, 1);
        if (basis == IsdBase.Nominal)
        {
            double sigma = vertical ? 1 : 2.4;
            return (new(sigma, sigma * 2 / 3, 0.75, new(1e-5, 1), null), constellation == Constellation.Gps ? gpsFault : new(1e-4, 1));
        }

        double bias = basis == IsdBase.Measured ? MeasuredBiasMeters : 0;
        return constellation switch
        {
            Constellation.Gps => (new(2.4, 2.4, bias, new(1e-5, 1), null), gpsFault),
            Constellation.Galileo => (new(6, 4, bias, new(3e-5, 1.5), null), new(2e-4, 2)),
            Constellation.Glonass => (new(9, 8, bias, new(1.02e-4, 3), null), new(1e-4, 10)),
            _ => (new(7, 7, bias, new(basis == IsdBase.Measured ? MeasuredBeiDouFault : 1e-5, 1), null), new(1e-4, 1)),
        };
    }

    /// <summary>Vehicles is null unless a measured bound is wanted for this satellite.</summary>
    private readonly record struct Entry(SatelliteBounds Bounds, double BaseSigmaMeters, Tenure[]? Vehicles);

    /// <summary>One vehicle's time under a name.</summary>
    private readonly record struct Tenure(Assignment Days, SatelliteBounds Bounds, DateOnly TrustedUntil);
}
