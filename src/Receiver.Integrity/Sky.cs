using Receiver.Integrity.Numerics;

namespace Receiver.Integrity;

/// <summary>One satellite's row of the linear model, and its error bounds as variances.</summary>
internal struct SkyRow
{
    /// <summary>
    /// The range's change per metre of position, less its constellation's weighted mean. The clock absorbs the mean,
    /// and the rest of the engine solves three unknowns however many clocks there are.
    /// </summary>
    public double East, North, Up;

    /// <summary>The same with the mean left in, which moves only as the satellite does.</summary>
    public (double East, double North, double Up) Direction;
    public double Weight;
    public double Bias;
    public double AccuracyVariance;

    /// <summary>The variance for the levels and for the thresholds; of the narrow component, with an overbound.</summary>
    public double LevelVariance, ThresholdVariance;

    /// <summary>What the wide component adds to the variance, and by how much that exceeds what it adds on average.</summary>
    public double VarianceJump, Step;
    public int Constellation;
}

/// <summary>One of a <see cref="SkyRow"/>'s two bounds, in every lane.</summary>
internal struct ErrorRow
{
    public Lanes Variance, VarianceJump, Step;

    /// <summary>With the jump counted by its probability.</summary>
    public Lanes MeanVariance;
    public bool IsHeavy;

    public void Set(in SkyRow row, double variance)
    {
        Variance = new(variance);
        VarianceJump = new(row.VarianceJump);
        Step = new(row.Step);
        MeanVariance = new(variance + row.VarianceJump - row.Step);
        IsHeavy = row.VarianceJump > 0;
    }
}

/// <summary>The satellites of one epoch, laid out for the engine.</summary>
/// <param name="hasBounds">False for a plain fit, which needs only the rows and their weights.</param>
internal sealed class Sky(bool hasBounds = true)
{
    public const int MaxSatellites = 64;
    public const int MaxConstellations = 8;

    private readonly SkyRow[] _rows = new SkyRow[MaxSatellites];
    private readonly ulong[] _members = new ulong[MaxConstellations];
    private readonly double[] _weightSums = new double[MaxConstellations];
    private readonly FaultRate[] _satelliteFaults = new FaultRate[MaxSatellites];
    private readonly FaultRate[] _constellationFaults = new FaultRate[MaxConstellations];
    private readonly ErrorRow[] _levelErrors = new ErrorRow[MaxSatellites], _thresholdErrors = new ErrorRow[MaxSatellites];

    public int Count { get; private set; }

    /// <summary>Only those with a satellite in view, numbered in order of appearance.</summary>
    public int ConstellationCount { get; private set; }

    public ulong All => Count == 0 ? 0 : ulong.MaxValue >> (MaxSatellites - Count);

    public bool HasOverbound { get; private set; }

    /// <summary>Counts the loads.</summary>
    public long Version { get; private set; }

    /// <summary>Counts the changes of anything that the fault modes depend on.</summary>
    public long ThreatVersion { get; private set; }

    public ReadOnlySpan<SkyRow> Rows => _rows.AsSpan(0, Count);

    /// <summary>The bounds that the levels rest on.</summary>
    public ReadOnlySpan<ErrorRow> LevelErrors => _levelErrors.AsSpan(0, Count);

    /// <summary>The bounds that the thresholds rest on.</summary>
    public ReadOnlySpan<ErrorRow> ThresholdErrors => _thresholdErrors.AsSpan(0, Count);

    public ReadOnlySpan<ulong> Members => _members.AsSpan(0, ConstellationCount);

    public ReadOnlySpan<double> WeightSums => _weightSums;

    /// <summary>The all-in-view normal matrix, with the clocks eliminated.</summary>
    public Symmetric3 Normal { get; private set; }

    /// <summary>Events are numbered with the satellites first and the constellations after them.</summary>
    public int EventCount => Count + ConstellationCount;

    public ulong EventMask(int index) => index < Count ? 1UL << index : _members[index - Count];

    public FaultRate EventRate(int index) => index < Count ? _satelliteFaults[index] : _constellationFaults[index - Count];

    /// <summary>Satellites beyond the unknowns when some are removed; negative if there is no solution.</summary>
    public int Redundancy(ulong removed)
    {
        int redundancy = Count - SatelliteSet.Count(removed) - 3;
        foreach (ulong members in Members)
        {
            redundancy -= (members & ~removed) != 0 ? 1 : 0;
        }

        return redundancy;
    }

    /// <summary>Whether enough satellites are left when some are removed. Their geometry may still be singular.</summary>
    public bool IsSolvable(ulong removed) => Count - SatelliteSet.Count(removed) >= 3 + ConstellationCount || Redundancy(removed) >= 0;

    /// <summary>The covariance of two weighted sums of the ranges, under the accuracy model.</summary>
    public double AccuracyCovariance(ReadOnlySpan<double> first, ReadOnlySpan<double> second)
    {
        ReadOnlySpan<SkyRow> rows = Rows;
        double sum = 0;
        for (int i = 0; i < rows.Length; i++)
        {
            sum += first[i] * second[i] * rows[i].AccuracyVariance;
        }

        return sum;
    }

    /// <summary>Leaves the sky empty if any value is out of range, since no result could then be trusted.</summary>
    public void Load(ReadOnlySpan<SatelliteGeometry> satellites, ReadOnlySpan<FaultRate> constellations)
    {
        satellites = AreValid(satellites, constellations) ? satellites : [];
        bool sameThreats = satellites.Length == Count;
        Span<int> numbers = stackalloc int[MaxConstellations];
        numbers.Fill(-1);
        Count = satellites.Length;
        ConstellationCount = 0;
        HasOverbound = false;
        for (int i = 0; i < satellites.Length; i++)
        {
            ref readonly SatelliteGeometry satellite = ref satellites[i];
            ref int number = ref numbers[satellite.Constellation];
            if (number < 0)
            {
                number = ConstellationCount++;
                sameThreats &= _constellationFaults[number] == constellations[satellite.Constellation];
                _constellationFaults[number] = constellations[satellite.Constellation];
                _members[number] = 0;
            }

            sameThreats &= _rows[i].Constellation == number && _satelliteFaults[i] == satellite.Fault;
            _satelliteFaults[i] = satellite.Fault;
            _members[number] |= 1UL << i;
            _rows[i] = ToRow(satellite, number);
            if (hasBounds)
            {
                _levelErrors[i].Set(_rows[i], _rows[i].LevelVariance);
                _thresholdErrors[i].Set(_rows[i], _rows[i].ThresholdVariance);
            }

            HasOverbound |= _rows[i].VarianceJump > 0;
        }

        Version++;
        ThreatVersion += sameThreats ? 0 : 1;
        EliminateClocks();
    }

    private static bool AreValid(ReadOnlySpan<SatelliteGeometry> satellites, ReadOnlySpan<FaultRate> constellations)
    {
        foreach (ref readonly SatelliteGeometry satellite in satellites)
        {
            bool valid = satellite.Constellation >= 0 && satellite.Constellation < constellations.Length
                && constellations[satellite.Constellation].IsValid
                && satellite.Fault.IsValid
                && double.IsFinite(satellite.AzimuthDegrees + satellite.ElevationDegrees)
                && satellite.IntegritySigmaMeters is >= 1e-4 and <= 1e6
                && satellite.AccuracySigmaMeters is >= 0 and <= 1e6
                && satellite.LocalSigmaMeters is >= 0 and <= 1e6
                && satellite.NominalBiasMeters is >= 0 and <= 1e6;
            if (!valid)
            {
                return false;
            }
        }

        return true;
    }

    private static SkyRow ToRow(in SatelliteGeometry satellite, int constellation)
    {
        (double east, double north, double up) = satellite.Direction;
        double integrityVariance = satellite.IntegritySigmaMeters * satellite.IntegritySigmaMeters;
        double accuracyVariance = satellite.AccuracySigmaMeters * satellite.AccuracySigmaMeters;
        PrincipalGaussianOverbound? overbound = satellite.Overbound;
        double? narrowVariance = overbound?.NarrowVariance + (satellite.LocalSigmaMeters * satellite.LocalSigmaMeters);
        return new SkyRow
        {
            East = -east,
            North = -north,
            Up = -up,
            Weight = 1 / integrityVariance,
            Bias = satellite.NominalBiasMeters,
            AccuracyVariance = accuracyVariance,
            LevelVariance = narrowVariance ?? integrityVariance,
            ThresholdVariance = narrowVariance ?? accuracyVariance,
            VarianceJump = overbound?.VarianceJump ?? 0,
            Step = overbound?.VarianceJump * (1 - overbound?.WideWeight) ?? 0,
            Constellation = constellation,
        };
    }

    private void EliminateClocks()
    {
        Symmetric3 normal = default;
        for (int constellation = 0; constellation < ConstellationCount; constellation++)
        {
            double weight = 0, east = 0, north = 0, up = 0;
            foreach (int i in new SatelliteSet(_members[constellation]))
            {
                ref SkyRow row = ref _rows[i];
                weight += row.Weight;
                east += row.Weight * row.East;
                north += row.Weight * row.North;
                up += row.Weight * row.Up;
            }

            _weightSums[constellation] = weight;
            (east, north, up) = (east / weight, north / weight, up / weight);
            foreach (int i in new SatelliteSet(_members[constellation]))
            {
                ref SkyRow row = ref _rows[i];
                row.Direction = (row.East, row.North, row.Up);
                (row.East, row.North, row.Up) = (row.East - east, row.North - north, row.Up - up);
                normal.AddOuter(row.East, row.North, row.Up, row.Weight);
            }
        }

        Normal = normal;
    }
}
