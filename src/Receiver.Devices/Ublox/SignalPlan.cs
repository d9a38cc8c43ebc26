namespace Receiver.Devices.Ublox;

/// <summary>
/// Which signals a model should track. Each constellation has its choices, best first, and each choice is a message of its
/// own, since one unsupported signal makes the receiver refuse the whole message.
/// </summary>
internal static class SignalPlan
{
    // The low bytes of the CFG-SIGNAL keys.
    private const uint Gps = 0x1F, L1 = 0x01, L2C = 0x03, L5 = 0x04;
    private const uint Galileo = 0x21, E1 = 0x07, E5a = 0x09, E5b = 0x0A;
    private const uint BeiDou = 0x22, B1I = 0x0D, B2I = 0x0E, B1C = 0x0F, B3I = 0x10, B2a = 0x28;
    private const uint Glonass = 0x25, G1 = 0x18, G2 = 0x1A;
    private const uint SignalKeys = UbloxKeys.Signals;

    private static readonly UbloxSetting GpsL2 = Enable("GPS L1 with L2C", Gps, L1, L2C);
    private static readonly UbloxSetting GpsL5 = Enable("GPS L1 with L5", Gps, L1, L5);
    private static readonly UbloxSetting GalileoE5a = Enable("Galileo E1 with E5a", Galileo, E1, E5a);
    private static readonly UbloxSetting GalileoE5b = Enable("Galileo E1 with E5b", Galileo, E1, E5b);
    private static readonly UbloxSetting BeiDouB2I = Enable("BeiDou B1I with B2I", BeiDou, B1I, B2I);
    private static readonly UbloxSetting BeiDouB1I = Enable("BeiDou B1I with B2a", BeiDou, B1I, B2a);
    private static readonly UbloxSetting BeiDouB1C = Enable("BeiDou B1C with B2a", BeiDou, B1C, B2a);
    private static readonly UbloxSetting BeiDouBoth = Enable("BeiDou B1I and B1C with B2a", BeiDou, B1I, B1C, B2a);

    /// <summary>GPS marks L5 unhealthy until it is operational, and the receiver then leaves it alone unless told to go by L1.</summary>
    public static UbloxSetting L5HealthOverride { get; } = new("GPS L5 on the health of L1", (UbloxKeys.L5HealthOverride, 1));

    /// <summary>An F9's name and firmware do not always tell L1/L2 from L1/L5, so its choices end with those of the other kind.</summary>
    /// <returns>Nothing for a model that is not known.</returns>
    public static UbloxSetting[][] For(UbloxModel model)
    {
        if (model.Is("X20"))
        {
            return
            [
                [Enable("GPS L1 with L2C and L5", Gps, L1, L2C, L5), GpsL5, GpsL2],
                [GalileoE5a],
                [Enable("BeiDou B1I and B1C with B2a and B3I", BeiDou, B1I, B1C, B2a, B3I), Enable("BeiDou B1I with B2a and B3I", BeiDou, B1I, B2a, B3I)],
            ];
        }

        if (model.Is("F10"))
        {
            return [[GpsL5], [GalileoE5a], [BeiDouB1C, BeiDouB1I]];
        }

        if (model.Is("NEO-F9P") || model.Firmware.Contains("L1L5", StringComparison.Ordinal))
        {
            return [[GpsL5, GpsL2], [GalileoE5a, GalileoE5b], [BeiDouBoth, BeiDouB1I, BeiDouB1C, BeiDouB2I]];
        }

        return model.Is("F9")
            ? [[GpsL2, GpsL5], [GalileoE5b, GalileoE5a], [BeiDouB2I, BeiDouBoth, BeiDouB1I, BeiDouB1C], [Enable("GLONASS L1 and L2", Glonass, G1, G2)]]
            : [];
    }

    public static IEnumerable<uint> SecondBandKeys() =>
        new[] { L2C, L5, E5a, E5b, B2I, B3I, B2a, G2 }.Select(signal => SignalKeys | signal);

    public static bool EnablesGpsL5(UbloxSetting setting) => setting.Values.Contains((SignalKeys | L5, 1u));

    private static UbloxSetting Enable(string name, params uint[] items) => new(name, Array.ConvertAll(items, item => (SignalKeys | item, 1u)));
}
