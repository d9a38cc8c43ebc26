using Receiver.Integrity.Numerics;

namespace Receiver.Integrity.Solutions;

/// <summary>One vector of measured minus predicted ranges, with the sums that every subset starts from.</summary>
internal sealed class Residuals
{
    /// <summary>Past any true range; it keeps squares finite.</summary>
    private const double LargestMeters = 1e12;

    private readonly double[] _meters = new double[Sky.MaxSatellites];

    /// <summary>Each less its constellation's weighted mean, which only moves the clock.</summary>
    public ReadOnlySpan<double> Meters => _meters;

    /// <summary>The right side of the all-in-view normal equations.</summary>
    public double East { get; private set; }

    public double North { get; private set; }

    public double Up { get; private set; }

    public double WeightedSquares { get; private set; }

    /// <summary>What an estimator's row makes of them.</summary>
    public double Through(ReadOnlySpan<double> row)
    {
        double sum = 0;
        for (int i = 0; i < row.Length; i++)
        {
            sum += row[i] * _meters[i];
        }

        return sum;
    }

    /// <summary>False if one of them is not a number or absurdly large.</summary>
    public bool TryLoad(Sky sky, ReadOnlySpan<double> meters)
    {
        ReadOnlySpan<SkyRow> rows = sky.Rows;
        double east = 0, north = 0, up = 0, squares = 0;
        bool valid = true;
        for (int constellation = 0; constellation < sky.ConstellationCount; constellation++)
        {
            double mean = 0;
            foreach (int i in new SatelliteSet(sky.Members[constellation]))
            {
                valid &= Math.Abs(meters[i]) <= LargestMeters;
                mean += rows[i].Weight * meters[i];
            }

            mean /= sky.WeightSums[constellation];
            foreach (int i in new SatelliteSet(sky.Members[constellation]))
            {
                ref readonly SkyRow row = ref rows[i];
                double residual = _meters[i] = meters[i] - mean;
                double weighted = row.Weight * residual;
                east += weighted * row.East;
                north += weighted * row.North;
                up += weighted * row.Up;
                squares += weighted * residual;
            }
        }

        (East, North, Up, WeightedSquares) = (east, north, up, squares);
        return valid;
    }
}
