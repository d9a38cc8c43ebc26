using Receiver.Gnss;
using Receiver.Protocols;

namespace Receiver.Reporting;

/// <summary>Words for what goes wrong on the way from the receiver, which would otherwise be blamed on its settings or its sky.</summary>
internal static class StreamTrouble
{
    /// <summary>Null unless the line is overrun or loses most of its epochs.</summary>
    public static string? OfLine(StreamStatistics stream)
    {
        string damage = $"{stream.ErrorsOf(StreamError.BadChecksum)} messages had a bad checksum";
        const string Remedy = "Use a faster line ('araim configure PORT --set-baud RATE') or USB, or send fewer messages.";
        return stream.FullBufferWarnings > 0
            ? $"the line is too slow for what the receiver sends: {damage}, "
                + $"and it reported 'txbuf alloc' {stream.FullBufferWarnings} times. {Remedy}"
            : stream.LosesMostEpochs ? $"the line loses bytes: {damage}, against {stream.Epochs} whole epochs. Check its cable. {Remedy}"
            : null;
    }

    /// <summary>Null if none of these constellations' ephemerides was refused.</summary>
    public static string? OfEphemerides(StreamStatistics stream, Func<Constellation, bool> counts)
    {
        string[] kinds = [.. Enum.GetValues<NavigationMessage>().Where(kind => counts(kind.Sender()) && stream.RefusalsOf(kind) > 0)
            .Select(kind => $"{stream.RefusalsOf(kind)} of {NameOf(kind)}")];
        return kinds.Length == 0 ? null : $"ephemerides arrive, and are refused as implausible: {string.Join(", ", kinds)}. "
            + "Update the receiver's firmware, have it send another kind, or give a RINEX navigation file with --nav.";
    }

    private static string NameOf(NavigationMessage kind) => kind switch
    {
        NavigationMessage.GpsLnav => "GPS LNAV (1019 in RTCM)",
        NavigationMessage.GpsCnav => "GPS CNAV",
        NavigationMessage.GalileoInav => "Galileo I/NAV (1046 in RTCM)",
        NavigationMessage.GalileoFnav => "Galileo F/NAV (1045 in RTCM)",
        NavigationMessage.BeiDou => "BeiDou D1 or D2 (1042 in RTCM)",
        NavigationMessage.BeiDouCivil => "BeiDou B-CNAV2",
        _ => "GLONASS (1020 in RTCM)",
    };
}
