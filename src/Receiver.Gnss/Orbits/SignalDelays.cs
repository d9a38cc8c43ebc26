namespace Receiver.Gnss;

/// <summary>The group delays of GPS CNAV message 30, in seconds. Each is NaN until it is received, or if marked as absent.</summary>
internal readonly record struct GpsSignalDelays(double Tgd, double IscL1CA, double IscL2C, double IscL5I, double IscL5Q)
{
    public static GpsSignalDelays Unknown => new(double.NaN, double.NaN, double.NaN, double.NaN, double.NaN);
}

/// <summary>The group delays of BeiDou B-CNAV2 message 30, in seconds. Each is NaN until it is received.</summary>
internal readonly record struct BeiDouSignalDelays(double TgdB2aPilot, double IscB2aData, double TgdB1CPilot)
{
    public static BeiDouSignalDelays Unknown => new(double.NaN, double.NaN, double.NaN);
}
