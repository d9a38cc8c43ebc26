using System.Globalization;
using Receiver.Files;
using Receiver.Gnss;
using Receiver.Reporting.Tables;

namespace Receiver.Ground.Sisre;

/// <summary>The CSV file that "sisre" writes and "overbound" reads: one row for each satellite and epoch.</summary>
internal static class ErrorFile
{
    public const string Signature = "# araim signal-in-space errors, version 1";

    private const string Header = "time,satellite,vehicle,x_m,y_m,z_m,dx_m,dy_m,dz_m,radial_m,along_m,cross_m,clock_m,worst_m,accuracy_m";
    private const double MaxMeters = 1e9;

    public static void WriteHeader(TextWriter writer) => writer.Write($"{Signature}\n{Header}\n");

    public static void Write(TextWriter writer, SignalError error)
    {
        static string Parts(Vector3D vector, string format) =>
            string.Join(',', new[] { vector.X, vector.Y, vector.Z }.Select(part => part.ToString(format, CultureInfo.InvariantCulture)));
        writer.Write(FormattableString.Invariant(
            $"{error.Time},{error.Satellite},{error.Vehicle},{Parts(error.Position, "F0")},{Parts(error.OrbitMeters, "F4")},{Parts(error.OrbitFrameMeters, "F4")},{error.ClockMeters:F4},{error.WorstMeters:F4},{error.AccuracyMeters:F2}\n"));
    }

    public static IEnumerable<SignalError> Read(TextFile file)
    {
        var table = CsvTable.Open(file, Header.Split(','));
        double Meters(string column) => table.Number(column, -MaxMeters, MaxMeters);
        Vector3D Vector(string x, string y, string z) => new(Meters(x), Meters(y), Meters(z));
        while (table.NextRow())
        {
            Vector3D position = Vector("x_m", "y_m", "z_m");
            yield return position.Length > 2 * Geodetic.SemiMajorAxisMeters
                ? new SignalError(
                    table.Time("time"), table.Satellite("satellite"), table["vehicle"], position, Vector("dx_m", "dy_m", "dz_m"),
                    Vector("radial_m", "along_m", "cross_m"), Meters("clock_m"), table.Number("accuracy_m", 0.01, MaxMeters))
                : throw table.Error("the position is not that of a navigation satellite, in metres");
        }
    }
}
