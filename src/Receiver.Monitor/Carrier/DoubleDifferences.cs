using Receiver.Gnss;
using Receiver.Integrity.Numerics;

namespace Receiver.Monitor.Carrier;

/// <summary>
/// The float solution of one subset: each carrier's cycles against a reference of its group, at the position that the subset's
/// codes give, less the integers that are on trial.
/// </summary>
internal sealed class DoubleDifferences(ProofSky sky)
{
    public const int MaxCarriers = ProofSky.MaxSatellites * Bands;

    private const int Bands = CarrierTracks.Bands;

    private readonly ShiftFit _fit = new();
    private readonly Difference[] _differences = new Difference[MaxCarriers];
    private readonly int[] _references = new int[ShiftFit.Groups];
    private readonly double[] _noises = new double[MaxCarriers], _stretches = new double[MaxCarriers], _integers = new double[MaxCarriers];

    public IntegerSearch Search { get; } = new(MaxCarriers);

    /// <summary>Those of the subset come first, and are searched. Those of the bundles that it omits follow.</summary>
    public (int Searched, int All) Count { get; private set; }

    /// <summary>The whole cycles on trial for one carrier, but for a constant that its group shares.</summary>
    public double IntegerOf(int satellite, int band) => _integers[(satellite * Bands) + band];

    /// <summary>Finds the best integers for all in view, and puts them on trial.</summary>
    /// <returns>Null if it has; otherwise why not.</returns>
    public CarrierState? FindBest(double noiseShare)
    {
        for (int carrier = 0; carrier < sky.Satellites.Length * Bands; carrier++)
        {
            ref readonly ProofSatellite satellite = ref sky.Satellites[carrier / Bands];
            if (LinkOf(carrier) is { Id: not 0 } link)
            {
                _stretches[carrier] = CarrierErrors.Stretch(link.Signal);
                _noises[carrier] = CarrierErrors.NoiseVariance(satellite.Toward.Z, link.DbHz) * CarrierErrors.Square(_stretches[carrier]);
                _integers[carrier] = Math.Round((link.Meters - satellite.CodeMeters) / link.Signal.WavelengthMeters(0));
            }
        }

        Span<double> steps = stackalloc double[MaxCarriers];
        if (!Load(omitted: 0, noiseShare))
        {
            return CarrierState.TooFewCarriers;
        }

        if (!Search.TryFindBest(steps))
        {
            return CarrierState.SearchLimit;
        }

        for (int i = 0; i < Count.All; i++)
        {
            _integers[_differences[i].Carrier] += steps[i];
        }

        return null;
    }

    /// <summary>Loads <see cref="Search"/> with the subset that omits these bundles.</summary>
    /// <param name="omitted">One bit for each bundle.</param>
    /// <param name="noiseShare">Of the table's sigmas for noise and multipath.</param>
    /// <returns>False if it has no solution.</returns>
    public bool Load(uint omitted, double noiseShare)
    {
        _fit.Clear();
        foreach (ref readonly ProofSatellite satellite in sky.Satellites)
        {
            if (!IsIn(omitted, satellite))
            {
                _fit.Add(satellite.Id, 0, satellite.Toward, satellite.CodeMeters, satellite.CodeVariance);
            }
        }

        if (!_fit.Solve())
        {
            return false;
        }

        ChooseReferences(omitted);
        int searched = List(0, omitted, isOmitted: false);
        Count = (searched, List(searched, omitted, isOmitted: true));
        Symmetric3 position = _fit.Covariance;
        for (int row = 0; row < Count.All; row++)
        {
            (int carrier, int reference, Vector3D toward, double wavelength) = _differences[row];
            double meters = LinkOf(carrier).Meters - LinkOf(reference).Meters + toward.Dot(_fit.Shift);
            Search.Float(row) = (meters / wavelength) - (_integers[carrier] - _integers[reference]);
            (double east, double north, double up) = position.Times((toward.X, toward.Y, toward.Z));
            for (int column = 0; column <= row; column++)
            {
                Difference other = _differences[column];
                double errors = Shared(carrier, other.Carrier, noiseShare) - Shared(carrier, other.Reference, noiseShare)
                    - Shared(reference, other.Carrier, noiseShare) + Shared(reference, other.Reference, noiseShare);
                Search.Covariance(row, column) = (other.Toward.Dot(new(east, north, up)) + errors) / (wavelength * other.WavelengthMeters);
            }
        }

        return searched > 3 && Search.Load(searched, Count.All);
    }

    /// <summary>The satellite whose carriers fit the integers on trial worst.</summary>
    public (SatelliteId Satellite, double Sigmas) Worst()
    {
        _fit.Clear();
        for (int carrier = 0; carrier < sky.Satellites.Length * Bands; carrier++)
        {
            ref readonly ProofSatellite satellite = ref sky.Satellites[carrier / Bands];
            if (LinkOf(carrier) is { Id: not 0 } link)
            {
                double meters = link.Meters - (_integers[carrier] * link.Signal.WavelengthMeters(0));
                _fit.Add(satellite.Id, carrier % Bands, satellite.Toward, meters, Shared(carrier, carrier, CarrierErrors.NarrowestShare));
            }
        }

        return _fit.Solve() ? _fit.Worst : default;
    }

    private static bool IsIn(uint bundles, in ProofSatellite satellite) => (bundles >> satellite.Bundle & 1) != 0;

    private ref readonly Link LinkOf(int carrier)
    {
        ref readonly ProofSatellite satellite = ref sky.Satellites[carrier / Bands];
        return ref carrier % Bands == 0 ? ref satellite.First : ref satellite.Second;
    }

    private int GroupOf(int carrier) => ShiftFit.GroupOf(sky.Satellites[carrier / Bands].Id, carrier % Bands);

    /// <summary>The covariance of two carriers' errors.</summary>
    private double Shared(int one, int other, double noiseShare)
    {
        if (one / Bands != other / Bands)
        {
            return 0;
        }

        ref readonly ProofSatellite satellite = ref sky.Satellites[one / Bands];
        return satellite.SharedVariance + (satellite.IonosphereVariance * CarrierErrors.Square(_stretches[one] * _stretches[other]))
            + (one == other ? _noises[one] * noiseShare * noiseShare : 0);
    }

    /// <summary>The highest of the subset. A group that is omitted whole is compared with the highest of its own.</summary>
    private void ChooseReferences(uint omitted)
    {
        Array.Fill(_references, -1);
        for (int carrier = 0; carrier < sky.Satellites.Length * Bands; carrier++)
        {
            ref int reference = ref _references[GroupOf(carrier)];
            bool isBetter = reference < 0
                || (IsIn(omitted, sky.Satellites[reference / Bands]) && !IsIn(omitted, sky.Satellites[carrier / Bands]));
            reference = LinkOf(carrier).Id != 0 && isBetter ? carrier : reference;
        }
    }

    private int List(int count, uint omitted, bool isOmitted)
    {
        for (int carrier = 0; carrier < sky.Satellites.Length * Bands; carrier++)
        {
            ref readonly ProofSatellite satellite = ref sky.Satellites[carrier / Bands];
            int reference = _references[GroupOf(carrier)];
            if (LinkOf(carrier).Id != 0 && carrier != reference && IsIn(omitted, satellite) == isOmitted)
            {
                _differences[count++] = new Difference(
                    carrier, reference, satellite.Toward - sky.Satellites[reference / Bands].Toward,
                    LinkOf(carrier).Signal.WavelengthMeters(0));
            }
        }

        return count;
    }

    private readonly record struct Difference(int Carrier, int Reference, Vector3D Toward, double WavelengthMeters);
}
