using Receiver.Gnss;

namespace Receiver.Protocols.Ubx;

/// <summary>The numbers by which u-blox names constellations (gnssId) and signals (sigId).</summary>
internal static class UbxSignals
{
    private const int MaxSignalId = 10;

    /// <summary>False for SBAS, QZSS and NavIC, which are not used.</summary>
    public static bool TryConstellation(int gnssId, out Constellation constellation)
    {
        constellation = gnssId switch
        {
            2 => Constellation.Galileo,
            3 => Constellation.BeiDou,
            6 => Constellation.Glonass,
            _ => Constellation.Gps,
        };
        return gnssId == GnssIdOf(constellation);
    }

    public static byte GnssIdOf(Constellation constellation) => constellation switch
    {
        Constellation.Gps => 0,
        Constellation.Galileo => 2,
        Constellation.BeiDou => 3,
        _ => 6,
    };

    public static Signal? SignalOf(Constellation constellation, int signalId) => (constellation, signalId) switch
    {
        (Constellation.Gps, 0) => Signal.Gps1C,
        (Constellation.Gps, 3) => Signal.Gps2L,
        (Constellation.Gps, 4) => Signal.Gps2S,
        (Constellation.Gps, 6) => Signal.Gps5I,
        (Constellation.Gps, 7) => Signal.Gps5Q,
        (Constellation.Galileo, 0) => Signal.Galileo1C,
        (Constellation.Galileo, 1) => Signal.Galileo1B,
        (Constellation.Galileo, 3) => Signal.Galileo5I,
        (Constellation.Galileo, 4) => Signal.Galileo5Q,
        (Constellation.Galileo, 5) => Signal.Galileo7I,
        (Constellation.Galileo, 6) => Signal.Galileo7Q,
        (Constellation.Galileo, 8) => Signal.Galileo6B,
        (Constellation.Galileo, 9) => Signal.Galileo6C,
        (Constellation.Galileo, 10) => Signal.Galileo6A,
        (Constellation.BeiDou, 0 or 1) => Signal.BeiDou2I,
        (Constellation.BeiDou, 2 or 3) => Signal.BeiDou7I,
        (Constellation.BeiDou, 4 or 10) => Signal.BeiDou6I,
        (Constellation.BeiDou, 5) => Signal.BeiDou1P,
        (Constellation.BeiDou, 6) => Signal.BeiDou1D,
        (Constellation.BeiDou, 7) => Signal.BeiDou5P,
        (Constellation.BeiDou, 8) => Signal.BeiDou5D,
        (Constellation.Glonass, 0) => Signal.Glonass1C,
        (Constellation.Glonass, 2) => Signal.Glonass2C,
        _ => null,
    };

    /// <summary>Null if u-blox has no number for the signal. Geostationary BeiDou satellites take the higher of two.</summary>
    public static int? SignalIdOf(SatelliteId satellite, Signal signal)
    {
        int? found = null;
        for (int id = 0; id <= MaxSignalId; id++)
        {
            if (SignalOf(satellite.Constellation, id) == signal && (found is null || satellite.IsBeiDouGeostationary))
            {
                found = id;
            }
        }

        return found;
    }
}
