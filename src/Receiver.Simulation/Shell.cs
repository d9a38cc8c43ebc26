using Receiver.Gnss;

namespace Receiver.Simulation;

/// <summary>The orbit of a simulated satellite at the reference time: a plain ellipse whose node drifts.</summary>
internal readonly record struct OrbitSlot(
    SatelliteId Satellite, double SemiMajorAxisMeters, double Inclination, double NodeLongitude, double Latitude);

/// <summary>A Walker constellation with the size and inclination of the real one.</summary>
internal static class Shell
{
    private const double GeostationaryMeters = 42_164e3;

    public static IEnumerable<OrbitSlot> Of(Constellation constellation, bool crowded) => constellation switch
    {
        Constellation.Gps => Walker(constellation, 1, crowded ? 32 : 30, planes: 6, 26_560e3, 55),
        Constellation.Galileo => Walker(constellation, 1, crowded ? 36 : 27, planes: 3, 29_600e3, 56),
        Constellation.Glonass => Walker(constellation, 1, crowded ? 27 : 24, planes: 3, 25_510e3, 64.8),
        _ => Geostationary()
            .Concat(Walker(constellation, 6, 3, planes: 3, GeostationaryMeters, 55))
            .Concat(
                crowded ? Walker(constellation, 9, 50, planes: 5, 27_906e3, 55) : Walker(constellation, 19, 24, planes: 3, 27_906e3, 55)),
    };

    private static IEnumerable<OrbitSlot> Walker(
        Constellation constellation, int firstNumber, int count, int planes, double axisMeters, double inclinationDegrees)
    {
        int perPlane = (count + planes - 1) / planes;
        return Enumerable.Range(0, count).Select(index => new OrbitSlot(
            new SatelliteId(constellation, firstNumber + index),
            axisMeters,
            double.DegreesToRadians(inclinationDegrees),
            (Math.Tau * (index % planes) / planes) + (0.7 * (int)constellation),
            Math.Tau * index / (perPlane * planes)));
    }

    /// <summary>Their elements are given in a frame tilted by 5 degrees, so this inclination and node lie in the equator.</summary>
    private static IEnumerable<OrbitSlot> Geostationary() => new[] { 140, 80, 110.5 }.Select((longitudeDegrees, index) => new OrbitSlot(
        new SatelliteId(Constellation.BeiDou, index + 1), GeostationaryMeters, double.DegreesToRadians(5), Math.PI,
        double.DegreesToRadians(longitudeDegrees - 180)));
}
