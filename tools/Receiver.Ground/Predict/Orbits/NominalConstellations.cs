using Receiver.Gnss;

namespace Receiver.Ground.Predict;

/// <summary>The design constellations. They show what a system can do; they do not say where its satellites are on a given day.</summary>
internal static class NominalConstellations
{
    /// <summary>The reference time of the GPS slots, 1 July 1993.</summary>
    public static readonly GpsTime Reference = new(703, 344_063);

    private const double GpsFirstNodeDegrees = 272.847;

    /// <summary>The argument of latitude of each of the 24 baseline slots, plane by plane, as the aviation standards use them.</summary>
    private static readonly double[][] GpsSlotsDegrees =
    [
        [268.126, 161.786, 11.676, 41.806], [80.956, 173.336, 309.976, 204.376], [111.876, 11.796, 339.666, 241.556],
        [135.226, 265.446, 35.156, 167.356], [197.046, 302.596, 333.686, 66.066], [238.886, 345.226, 105.206, 135.346],
    ];

    public static IEnumerable<PlannedOrbit> Of(Constellation constellation) => constellation switch
    {
        Constellation.Gps => Planes(constellation, 26_559.8, 55, GpsFirstNodeDegrees, GpsSlotsDegrees),
        Constellation.Galileo => Planes(constellation, 29_599.8, 56, -4.329, Walker(8, 221.454)),
        Constellation.BeiDou => Planes(constellation, 27_906, 55, 79, Walker(9, 51), firstNumber: 19),
        _ => Planes(constellation, 25_508, 64.8, 6.5, Walker(8, 309)),
    };

    /// <summary>Three planes of evenly spaced satellites, each plane a third of a slot ahead of the one before.</summary>
    private static double[][] Walker(int perPlane, double firstDegrees) =>
        [.. Enumerable.Range(0, 3).Select(plane => Enumerable.Range(0, perPlane).Select(slot => firstDegrees + (360.0 / perPlane * (slot + (plane / 3.0)))).ToArray())];

    private static IEnumerable<PlannedOrbit> Planes(
        Constellation constellation, double radiusKilometers, double inclinationDegrees, double firstNodeDegrees, double[][] slotsDegrees, int firstNumber = 1) =>
        slotsDegrees.SelectMany((slots, plane) => slots.Select((slotDegrees, slot) => new PlannedOrbit(
            new SatelliteId(constellation, firstNumber + (plane * slots.Length) + slot), Reference, Math.Sqrt(radiusKilometers * 1000), 0,
            double.DegreesToRadians(inclinationDegrees), double.DegreesToRadians(firstNodeDegrees + (360.0 * plane / slotsDegrees.Length)), 0, 0,
            double.DegreesToRadians(slotDegrees))));
}
