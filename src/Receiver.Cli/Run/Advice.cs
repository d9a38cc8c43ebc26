using Receiver.Monitor;
using Receiver.Protocols;
using Receiver.Protocols.Framing;
using Receiver.Running.Live;

namespace Receiver.Cli.Run;

/// <summary>What a live run is waiting for, and what to do if it does not come. Each text fits a line of the live view.</summary>
/// <param name="PatienceSeconds">How long a healthy receiver may keep us waiting for it.</param>
internal readonly record struct Advice(string Waiting, string Remedy, int PatienceSeconds)
{
    private const string EnableRaw = "run 'araim configure PORT' to enable them on a u-blox receiver";

    /// <summary>The search for a line's speed goes round in 12 s.</summary>
    private const int BaudSearchSeconds = 15;

    /// <returns>Null if nothing is awaited.</returns>
    public static Advice? For(EpochReport report, StreamStatistics stream) => ForReason(report, stream) switch
    {
        not null when report.Reason != Watchdog.NoData && stream.LosesMostEpochs =>
            new("most messages arrive damaged, as on a line that is too slow", "use a faster line or USB, and check the cable", 10),
        not null when report.Reason == Unavailable.NoEphemerides && stream.ErrorsOf(StreamError.ImplausibleEphemeris) > 0 =>
            new("ephemerides arrive, and are refused as implausible", "'araim inspect' names them; update the firmware, or give --nav", 60),
        var advice => advice,
    };

    private static Advice? ForReason(EpochReport report, StreamStatistics stream) => report.Reason switch
    {
        Watchdog.NoData or Watchdog.NoEpochs when stream is { Epochs: 0, Bytes: > 0 } => BeforeFirstEpoch(stream),
        Watchdog.NoData => new("waiting for data from the receiver", "check its cable and its power, and that no other program has the port", 0),
        Unavailable.NoTime or Unavailable.NoSignals =>
            new("waiting for the receiver to find satellites", "check the antenna and its view of the sky", 60),
        Unavailable.OneFrequency =>
            new("waiting for satellites on a second frequency", "use a dual-frequency receiver and antenna, and run 'araim configure PORT'", 10),
        Unavailable.NoEphemerides =>
            new("waiting for ephemerides, which take up to a minute", "if none come, run 'araim configure PORT' or give --nav", 60),
        Unavailable.TooFewSatellites => new("waiting for more satellites", "check the antenna's view of the sky, --mask and --ban", 60),
        _ => null,
    };

    private static Advice BeforeFirstEpoch(StreamStatistics stream)
    {
        if (stream.Foreign.Likeliest is { } foreign)
        {
            return new(foreign.Found, foreign.LiveRemedy, 0);
        }

        if (stream.Frames == 0)
        {
            return new("waiting for UBX or RTCM 3: bytes arrive, but no message", "check the baud rate, and the receiver's protocol", BaudSearchSeconds);
        }

        bool onlyNmea = stream.Frames == stream.FramesOf(Protocol.Nmea);
        return new(onlyNmea ? "waiting for raw observations: only NMEA arrives" : "waiting for raw observations: RXM-RAWX or RTCM MSM", EnableRaw, 0);
    }
}
