namespace Receiver.Gnss;

/// <summary>Converts the broadcast accuracy indices to metres and back. "No prediction" is infinity.</summary>
internal static class BroadcastAccuracy
{
    private const int NoSisa = 255;
    private const int LastSisa = 125;

    /// <summary>Text files round the table's values.</summary>
    private const double RoundingMeters = 1e-3;

    private static ReadOnlySpan<double> UraBounds =>
        [2.4, 3.4, 4.85, 6.85, 9.65, 13.65, 24, 48, 96, 192, 384, 768, 1536, 3072, 6144, double.PositiveInfinity];

    private static ReadOnlySpan<double> GlonassBounds =>
        [1, 2, 2.5, 4, 5, 7, 10, 12, 14, 16, 32, 64, 128, 256, 512, double.PositiveInfinity];

    /// <summary>The upper bound of a GPS or BeiDou URA index.</summary>
    public static double UraMeters(int index) => UraBounds[index];

    /// <summary>
    /// BeiDou's ICD gives no metres for the signed indices of orbit and clock, which are 0 or less in normal service. They are
    /// read like those of GPS CNAV, where the two extremes mean no prediction. That can only widen a bound.
    /// </summary>
    public static double BeiDouCivilMeters(double orbitIndex, double clockIndex) =>
        orbitIndex is > -16 and < 15 && clockIndex is > -16 and < 15
            ? UraMeters((int)Math.Max(0, Math.Max(orbitIndex, clockIndex)))
            : double.PositiveInfinity;

    /// <summary>From index 8 a GPS signal is marginal, and the lowest index means no prediction.</summary>
    public static bool IsUsableInCnav(double index) => index is > -16 and < 8;

    public static double GlonassMeters(int index) => GlonassBounds[index];

    public static double SisaMeters(int index) => index switch
    {
        < 50 => index / 100.0,
        < 75 => (50 + (2 * (index - 50))) / 100.0,
        < 100 => (100 + (4 * (index - 75))) / 100.0,
        <= LastSisa => (200 + (16 * (index - 100))) / 100.0,
        _ => double.PositiveInfinity,
    };

    public static int UraIndex(double meters) => FirstCovering(UraBounds, meters);

    public static int GlonassIndex(double meters) => FirstCovering(GlonassBounds, meters);

    public static int SisaIndex(double meters)
    {
        for (int index = 0; index <= LastSisa; index++)
        {
            if (meters <= SisaMeters(index) + RoundingMeters)
            {
                return index;
            }
        }

        return NoSisa;
    }

    private static int FirstCovering(ReadOnlySpan<double> bounds, double meters)
    {
        int index = 0;
        while (index < bounds.Length - 1 && !(meters <= bounds[index] + RoundingMeters))
        {
            index++;
        }

        return index;
    }
}
