using Receiver.Integrity;

namespace Receiver.Monitor.Positioning;

/// <summary>Weighted least squares that answers only if its rows agree. It may drop a few to get there, while enough are left to tell.</summary>
/// <param name="outlierSigmas">A row that misfits by more does not agree.</param>
internal sealed class CheckedFit(double outlierSigmas)
{
    /// <summary>After a row has been dropped, the rest must show that it was the right one.</summary>
    private const int SpareAfterDrop = 2;

    private const int MaxDropped = 3, Axes = 3;

    private readonly PlainFit _fit = new();
    private readonly SatelliteGeometry[] _rows = new SatelliteGeometry[IntegrityEngine.MaxSatellites];
    private readonly double[] _values = new double[IntegrityEngine.MaxSatellites];
    private int _count;

    /// <summary>Of the last answer, if the rows' sigmas are true.</summary>
    public (double Horizontal, double Vertical) Sigmas => (Math.Sqrt(_fit.Covariance.EE + _fit.Covariance.NN), Math.Sqrt(_fit.Covariance.UU));

    /// <summary>How many times noisier the last answer is than a typical row.</summary>
    public double Dilution
    {
        get
        {
            double weights = 0;
            foreach (ref readonly SatelliteGeometry row in _rows.AsSpan(0, _count))
            {
                weights += 1 / (row.IntegritySigmaMeters * row.IntegritySigmaMeters);
            }

            return Math.Sqrt((_fit.Covariance.EE + _fit.Covariance.NN + _fit.Covariance.UU) * weights / _count);
        }
    }

    public void Clear() => _count = 0;

    public void Add(in SatelliteGeometry row, double value)
    {
        (_rows[_count], _values[_count]) = (row, value);
        _count++;
    }

    /// <param name="spare">How many rows there must be beyond the unknowns.</param>
    public LocalOffset? Solve(int spare)
    {
        for (int dropped = 0; dropped <= MaxDropped; dropped++)
        {
            if (Redundancy() < (dropped == 0 ? spare : Math.Max(spare, SpareAfterDrop))
                || _fit.Solve(_rows.AsSpan(0, _count), _values.AsSpan(0, _count), double.PositiveInfinity) is not { } offset)
            {
                return null;
            }

            (int worst, double sigmas) = WorstRow(offset);
            if (sigmas <= outlierSigmas)
            {
                return offset;
            }

            _count--;
            (_rows[worst], _values[worst]) = (_rows[_count], _values[_count]);
        }

        return null;
    }

    private int Redundancy()
    {
        int clocks = 0;
        foreach (ref readonly SatelliteGeometry row in _rows.AsSpan(0, _count))
        {
            clocks |= 1 << row.Constellation;
        }

        return _count - Axes - int.PopCount(clocks);
    }

    private (int Row, double Sigmas) WorstRow(in LocalOffset offset)
    {
        (int Row, double Sigmas) worst = (0, 0);
        for (int i = 0; i < _count; i++)
        {
            double sigmas = Math.Abs(_fit.LeftOver(i, offset)) / _rows[i].IntegritySigmaMeters;
            if (sigmas > worst.Sigmas)
            {
                worst = (i, sigmas);
            }
        }

        return worst;
    }
}
