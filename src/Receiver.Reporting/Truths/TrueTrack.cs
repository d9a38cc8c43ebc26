using Receiver.Gnss;
using Receiver.Reporting.Tables;

namespace Receiver.Reporting.Truths;

/// <summary>True positions against time, in fixed memory. Of several rows for one instant, the last holds.</summary>
internal sealed class TrueTrack
{
    /// <summary>A receiver's time tags are off by some milliseconds.</summary>
    private const double SameInstantSeconds = 0.02;

    /// <summary>A track is not interpolated across a longer gap.</summary>
    private const double MaxGapSeconds = 1.5;

    private readonly SpilledList<Row> _rows = new();

    /// <param name="rows">In any order. There is at least one.</param>
    public TrueTrack(IEnumerable<(double Seconds, Vector3D Position)> rows)
    {
        bool ascends = true;
        foreach ((double seconds, Vector3D position) in rows)
        {
            ascends &= _rows is not [.., var last] || last.Seconds <= seconds;
            _rows.Add(new Row(seconds, position));
        }

        _rows = ascends ? _rows : Sorted(_rows);
    }

    /// <returns>Null outside the track, and in its gaps.</returns>
    public Vector3D? At(double seconds)
    {
        int next = FirstAfter(seconds);
        Row before = _rows[Math.Max(0, next - 1)];
        Row after = next < _rows.Count ? _rows[FirstAfter(_rows[next].Seconds) - 1] : before;
        double span = after.Seconds - before.Seconds;
        return span is > 0 and <= MaxGapSeconds ? before.Position + ((after.Position - before.Position) * ((seconds - before.Seconds) / span))
            : Math.Abs(after.Seconds - seconds) <= SameInstantSeconds ? after.Position
            : Math.Abs(before.Seconds - seconds) <= SameInstantSeconds ? before.Position
            : null;
    }

    /// <summary>A merge sort, which reads and writes in order and keeps the order of equal times.</summary>
    private static SpilledList<Row> Sorted(SpilledList<Row> rows)
    {
        var merged = new SpilledList<Row>();
        foreach (Row row in rows)
        {
            merged.Add(row);
        }

        for (long width = 1; width < rows.Count; width *= 2)
        {
            for (long start = 0; start < rows.Count; start += 2 * width)
            {
                Merge(rows, merged, (int)start, (int)Math.Min(start + width, rows.Count), (int)Math.Min(start + (2 * width), rows.Count));
            }

            (rows, merged) = (merged, rows);
        }

        return rows;
    }

    private static void Merge(SpilledList<Row> rows, SpilledList<Row> merged, int start, int middle, int end)
    {
        for (int place = start, left = start, right = middle; place < end; place++)
        {
            bool takesLeft = right == end || (left < middle && rows[left].Seconds <= rows[right].Seconds);
            merged[place] = rows[takesLeft ? left++ : right++];
        }
    }

    private int FirstAfter(double seconds)
    {
        (int low, int high) = (0, _rows.Count);
        while (low < high)
        {
            int middle = low + ((high - low) / 2);
            (low, high) = _rows[middle].Seconds <= seconds ? (middle + 1, high) : (low, middle);
        }

        return low;
    }

    private readonly record struct Row(double Seconds, Vector3D Position);
}
