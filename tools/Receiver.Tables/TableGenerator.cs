using Receiver.Integrity.Bounds;

namespace Receiver.Tables;

/// <summary>Computes the rows of <see cref="QuantileTable"/>.</summary>
internal static class TableGenerator
{
    /// <summary>The points in each interval at which the interpolation is compared with the true curve.</summary>
    private const int ChecksPerInterval = 8;

    public static ushort[] Generate()
    {
        ushort[] table = new ushort[QuantileTable.Length];
        Parallel.For(0, QuantileTable.JumpNodes * QuantileTable.ShareNodes, row =>
        {
            var tail = new PoissonMixtureTail(
                QuantileTable.JumpAt(row / QuantileTable.ShareNodes), QuantileTable.ShareAt(row % QuantileTable.ShareNodes));
            FillRow(tail, table.AsSpan(row * QuantileTable.RowLength, QuantileTable.RowLength));
        });
        return table;
    }

    private static void FillRow(PoissonMixtureTail tail, Span<ushort> row)
    {
        row[0] = Spacing(tail);
        const int Intervals = QuantileTable.Quantiles - 1;
        Span<double> logs = stackalloc double[(Intervals * ChecksPerInterval) + 1];
        for (int point = 0; point < logs.Length; point++)
        {
            logs[point] = -Math.Log(tail.At(point * row[0] * QuantileTable.SpacingUnit / ChecksPerInterval));
        }

        Span<double> excess = stackalloc double[Intervals];
        for (int interval = 0; interval < Intervals; interval++)
        {
            excess[interval] = ChordExcess(logs.Slice(interval * ChecksPerInterval, ChecksPerInterval + 1));
        }

        double ceiling = double.MaxValue;
        for (int node = Intervals; node >= 0; node--)
        {
            // Lowering both ends of a chord by its excess puts it under the curve. The ceiling keeps the row rising.
            double lowered = logs[node * ChecksPerInterval] - Math.Max(excess[Math.Max(0, node - 1)], excess[Math.Min(node, Intervals - 1)]);
            ceiling = Math.Min(ceiling, lowered);
            row[node + 1] = checked((ushort)Math.Max(0, Math.Floor(ceiling / QuantileTable.LogUnit) - 1));
        }
    }

    /// <summary>How far the chord can lie above the curve: the most at any point, plus what the curvature allows between points.</summary>
    private static double ChordExcess(ReadOnlySpan<double> curve)
    {
        double excess = 0, curvature = 0;
        for (int point = 1; point < ChecksPerInterval; point++)
        {
            excess = Math.Max(excess, double.Lerp(curve[0], curve[^1], (double)point / ChecksPerInterval) - curve[point]);
            curvature = Math.Max(curvature, Math.Abs(curve[point - 1] - (2 * curve[point]) + curve[point + 1]));
        }

        return excess + (2 * curvature);
    }

    /// <summary>The smallest spacing whose last quantile is as rare as the table promises.</summary>
    private static ushort Spacing(PoissonMixtureTail tail)
    {
        int tooSmall = 0, enough = ushort.MaxValue;
        while (enough - tooSmall > 1)
        {
            int middle = (tooSmall + enough) / 2;
            bool rareEnough = tail.At(middle * QuantileTable.SpacingUnit * (QuantileTable.Quantiles - 1)) <= Math.Exp(-QuantileTable.LastLog);
            (tooSmall, enough) = rareEnough ? (tooSmall, middle) : (middle, enough);
        }

        return (ushort)enough;
    }
}
