using Receiver.Integrity.Numerics;

namespace Receiver.Integrity.Solutions;

/// <summary>The weighted least-squares fit of the satellites that a solution keeps, and the unbiased estimators around it.</summary>
internal sealed class LeastSquares(Sky sky)
{
    private readonly SubsetClock[] _clocks = new SubsetClock[Sky.MaxConstellations];
    private readonly double[] _rows = new double[Solution.Axes * Sky.MaxSatellites];
    private readonly Kept[] _kept = new Kept[Sky.MaxSatellites];
    private SubsetGroup _fit;

    public ulong Excluded { get; private set; }

    /// <summary>The inverse normal matrix.</summary>
    public Symmetric3 Covariance { get; private set; }

    private Span<SubsetClock> Clocks => _clocks.AsSpan(0, sky.ConstellationCount);

    /// <summary>False if these satellites give no position.</summary>
    public bool Solve(ulong excluded)
    {
        Excluded = excluded;
        if (sky.Redundancy(excluded) < 0)
        {
            return false;
        }

        _fit.Solve(sky, new LaneMasks(excluded), Clocks);
        Symmetric3 covariance = Covariance = _fit.FirstCovariance();
        ReadOnlySpan<SkyRow> rows = sky.Rows;
        for (int i = 0; i < rows.Length; i++)
        {
            ref readonly SkyRow row = ref rows[i];
            ref SubsetClock clock = ref _clocks[row.Constellation];
            ref Kept kept = ref _kept[i];
            double weight = (excluded >> i & 1) == 0 ? row.Weight : 0;
            kept.Direction = (row.East - clock.East[0], row.North - clock.North[0], row.Up - clock.Up[0]);
            (kept.Constellation, kept.WeightShare) = (row.Constellation, weight * clock.InverseWeight[0]);
            (double east, double north, double up) = covariance.Times(kept.Direction);
            _rows[i] = weight * east;
            _rows[Sky.MaxSatellites + i] = weight * north;
            _rows[(2 * Sky.MaxSatellites) + i] = weight * up;
        }

        return _fit.Solvable[0] != 0;
    }

    /// <summary>How much of each range goes into the position along an axis.</summary>
    public ReadOnlySpan<double> Row(int axis) => _rows.AsSpan(axis * Sky.MaxSatellites, sky.Count);

    /// <summary>A satellite's row of the linear model, less the weighted mean of what is kept of its constellation.</summary>
    public (double East, double North, double Up) Direction(int satellite) => _kept[satellite].Direction;

    /// <summary>One over the weight that is kept of a constellation; zero if none is.</summary>
    public double InverseWeight(int constellation) => _clocks[constellation].InverseWeight[0];

    /// <summary>Changes a row as little as possible so that no position, no clock and no excluded range shows in it.</summary>
    public void Blind(Span<double> row)
    {
        foreach (int i in new SatelliteSet(Excluded))
        {
            row[i] = 0;
        }

        ReadOnlySpan<Kept> kept = _kept.AsSpan(0, sky.Count);
        row = row[..kept.Length];
        Span<double> sums = stackalloc double[Sky.MaxConstellations];
        double east = 0, north = 0, up = 0;
        for (int i = 0; i < kept.Length; i++)
        {
            (double e, double n, double u) = kept[i].Direction;
            (east, north, up) = (east + (row[i] * e), north + (row[i] * n), up + (row[i] * u));
            sums[kept[i].Constellation] += row[i];
        }

        ReadOnlySpan<double> toEast = Row(0), toNorth = Row(1), toUp = Row(Solution.UpAxis);
        for (int i = 0; i < kept.Length; i++)
        {
            row[i] -= (east * toEast[i]) + (north * toNorth[i]) + (up * toUp[i]) + (sums[kept[i].Constellation] * kept[i].WeightShare);
        }
    }

    /// <summary>An axis's row plus as much of a shift as keeps it unbiased and accurate enough.</summary>
    /// <returns>Whether it is the accuracy that stopped it.</returns>
    public bool Shift(int axis, ReadOnlySpan<double> shift, in AccuracyAllowance allowance, Span<double> estimator)
    {
        ReadOnlySpan<double> own = Row(axis);
        shift[..own.Length].CopyTo(estimator);
        Blind(estimator);

        // With a part t of the shift, the variance is variance + 2 t cross + t^2 added.
        ReadOnlySpan<SkyRow> rows = sky.Rows;
        double variance = 0, cross = 0, added = 0;
        for (int i = 0; i < rows.Length; i++)
        {
            variance += own[i] * own[i] * rows[i].AccuracyVariance;
            cross += own[i] * estimator[i] * rows[i].AccuracyVariance;
            added += estimator[i] * estimator[i] * rows[i].AccuracyVariance;
        }

        double most = allowance.MostMeters(axis, Math.Sqrt(variance));
        double spare = Math.Max(0, (most * most) - variance);
        double part = (2 * cross) + added <= spare ? 1 : (Math.Sqrt((cross * cross) + (added * spare)) - cross) / added;
        for (int i = 0; i < own.Length; i++)
        {
            estimator[i] = own[i] + (part * estimator[i]);
        }

        return part < 1;
    }

    private struct Kept
    {
        public (double East, double North, double Up) Direction;

        /// <summary>Of what is kept of its constellation; zero for an excluded satellite.</summary>
        public double WeightShare;
        public int Constellation;
    }
}
