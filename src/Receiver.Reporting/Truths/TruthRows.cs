using Receiver.Files;
using Receiver.Gnss;

namespace Receiver.Reporting.Truths;

/// <summary>A file of true positions. A damaged row is reported to the file and left out.</summary>
internal abstract class TruthRows(TextFile file)
{
    protected TextFile File => file;

    /// <returns>Seconds since the start of GPS time, or NaN in a file without times.</returns>
    public IEnumerable<(double Seconds, Vector3D Position)> All()
    {
        while (Next() is var (seconds, position))
        {
            yield return (seconds, position);
        }

        Conclude();
    }

    protected static double SecondsOf(GpsTime time) => time - default(GpsTime);

    /// <returns>Null at the end.</returns>
    /// <exception cref="DamageException">The row is unusable. The next call goes on after it.</exception>
    protected abstract (double Seconds, Vector3D Position)? ReadRow();

    protected virtual void Conclude()
    {
    }

    private (double Seconds, Vector3D Position)? Next()
    {
        while (true)
        {
            try
            {
                (double, Vector3D Position)? row = ReadRow();
                return row is null || Truth.IsNearEarth(row.Value.Position) ? row : throw file.Damage("the position is not near the Earth; it must be in metres");
            }
            catch (DamageException damage)
            {
                file.Report(damage, "the row is left out");
            }
        }
    }
}
