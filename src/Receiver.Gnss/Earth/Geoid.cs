namespace Receiver.Gnss;

/// <summary>
/// The height of mean sea level above the WGS 84 ellipsoid, which NMEA and MAVLink need. It is EGM96 thinned to whole
/// degrees and metres by tools/make-geoid.py. No protection level covers its error.
/// </summary>
internal sealed class Geoid
{
    /// <summary>Receivers carry much coarser tables than this one. A separation that differs by more is an error of the height.</summary>
    public const double ReceiverSlackMeters = 20;

    private const int Rows = 181;
    private const int Columns = 360;

    private readonly byte[] _meters = new byte[Rows * Columns];

    public Geoid()
    {
        using Stream grid = typeof(Geoid).Assembly.GetManifestResourceStream("egm96.bin")!;
        grid.ReadExactly(_meters);
    }

    /// <summary>The receiver's own where it is believable, so that its fix keeps its altitude.</summary>
    public double SeparationMeters(double latitudeDegrees, double longitudeDegrees, double? stated)
    {
        double ours = SeparationMeters(latitudeDegrees, longitudeDegrees);
        return stated is { } theirs && Math.Abs(theirs - ours) <= ReceiverSlackMeters ? theirs : ours;
    }

    public double SeparationMeters(double latitudeDegrees, double longitudeDegrees)
    {
        double y = Math.Clamp(latitudeDegrees + 90, 0, Rows - 1);
        double x = Math.Clamp(longitudeDegrees + 180, 0, Columns);
        int row = Math.Min((int)y, Rows - 2);
        int column = (int)x;
        double south = double.Lerp(At(row, column), At(row, column + 1), x - column);
        double north = double.Lerp(At(row + 1, column), At(row + 1, column + 1), x - column);
        return double.Lerp(south, north, y - row);
    }

    private int At(int row, int column) => (sbyte)_meters[(row * Columns) + (column % Columns)];
}
