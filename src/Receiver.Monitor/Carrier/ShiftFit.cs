using Receiver.Gnss;
using Receiver.Integrity;
using Receiver.Integrity.Numerics;

namespace Receiver.Monitor.Carrier;

/// <summary>Least squares for a shift of the antenna, from rows in groups that each have an offset of their own.</summary>
internal sealed class ShiftFit
{
    /// <summary>One for each constellation and band.</summary>
    public const int Groups = Constellations.Count * CarrierTracks.Bands;

    private readonly Row[] _rows = new Row[IntegrityEngine.MaxSatellites * CarrierTracks.Bands];
    private readonly Row[] _means = new Row[Groups];
    private int _count;

    /// <summary>East, north and up.</summary>
    public Vector3D Shift { get; private set; }

    public Symmetric3 Covariance { get; private set; }

    public int Redundancy { get; private set; }

    /// <summary>The sum of the squared residuals, in sigmas.</summary>
    public double Misfit { get; private set; }

    /// <summary>The satellite whose residual stands out most against what the other rows say of it.</summary>
    public (SatelliteId Satellite, double Sigmas) Worst { get; private set; }

    public void Clear() => _count = 0;

    /// <param name="satellite">Its constellation and the band give the group.</param>
    /// <param name="band">Zero for the first.</param>
    /// <param name="toward">How much shorter the range gets for each metre east, north and up.</param>
    /// <param name="meters">Measured less computed.</param>
    /// <param name="variance">Of that.</param>
    public void Add(SatelliteId satellite, int band, Vector3D toward, double meters, double variance) =>
        _rows[_count++] = new Row(satellite, GroupOf(satellite, band), toward * -1, meters, 1 / variance);

    public static int GroupOf(SatelliteId satellite, int band) => ((int)satellite.Constellation * CarrierTracks.Bands) + band;

    public void Remove(SatelliteId satellite)
    {
        int kept = 0;
        foreach (Row row in _rows.AsSpan(0, _count))
        {
            _rows[kept] = row;
            kept += row.Satellite == satellite ? 0 : 1;
        }

        _count = kept;
    }

    /// <returns>False if the rows do not fix a shift.</returns>
    public bool Solve()
    {
        Redundancy = _count - 3 - FindMeans();
        Symmetric3 normal = default;
        Vector3D pull = default;
        foreach (ref readonly Row row in _rows.AsSpan(0, _count))
        {
            Vector3D slope = row.Slope - _means[row.Group].Slope;
            normal.AddOuter(slope.X, slope.Y, slope.Z, row.Weight);
            pull += slope * (row.Weight * (row.Meters - _means[row.Group].Meters));
        }

        if (Redundancy < 0 || Invert(normal) is not { } covariance)
        {
            return false;
        }

        (double east, double north, double up) = covariance.Times((pull.X, pull.Y, pull.Z));
        (Shift, Covariance, Misfit, Worst) = (new Vector3D(east, north, up), covariance, 0, default);
        foreach (ref readonly Row row in _rows.AsSpan(0, _count))
        {
            Row mean = _means[row.Group];
            Vector3D slope = row.Slope - mean.Slope;
            double left = row.Meters - mean.Meters - slope.Dot(Shift);
            double variance = (1 / row.Weight) - (1 / mean.Weight) - covariance.Quadratic(slope.X, slope.Y, slope.Z);
            double sigmas = variance * row.Weight > 1e-6 ? Math.Abs(left) / Math.Sqrt(variance) : 0;
            Misfit += row.Weight * left * left;
            Worst = sigmas > Worst.Sigmas ? (row.Satellite, sigmas) : Worst;
        }

        return true;
    }

    private static Symmetric3? Invert(in Symmetric3 m)
    {
        double ee = (m.NN * m.UU) - (m.NU * m.NU), en = (m.EU * m.NU) - (m.EN * m.UU), eu = (m.EN * m.NU) - (m.EU * m.NN);
        double determinant = (m.EE * ee) + (m.EN * en) + (m.EU * eu);
        return !(determinant > 1e-10 * m.Trace * m.Trace * m.Trace) ? null : new Symmetric3
        {
            EE = ee / determinant,
            EN = en / determinant,
            EU = eu / determinant,
            NN = ((m.EE * m.UU) - (m.EU * m.EU)) / determinant,
            NU = ((m.EN * m.EU) - (m.EE * m.NU)) / determinant,
            UU = ((m.EE * m.NN) - (m.EN * m.EN)) / determinant,
        };
    }

    /// <returns>How many groups have a row.</returns>
    private int FindMeans()
    {
        Array.Clear(_means);
        int groups = 0;
        foreach (ref readonly Row row in _rows.AsSpan(0, _count))
        {
            ref Row mean = ref _means[row.Group];
            groups += mean.Weight == 0 ? 1 : 0;
            double share = row.Weight / (mean.Weight + row.Weight);
            mean = mean with
            {
                Slope = mean.Slope + ((row.Slope - mean.Slope) * share),
                Meters = mean.Meters + ((row.Meters - mean.Meters) * share),
                Weight = mean.Weight + row.Weight,
            };
        }

        return groups;
    }

    private readonly record struct Row(SatelliteId Satellite, int Group, Vector3D Slope, double Meters, double Weight);
}
