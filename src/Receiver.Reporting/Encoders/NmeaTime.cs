using Receiver.Gnss;
using Receiver.Monitor;
using Receiver.Protocols.Text;

namespace Receiver.Reporting.Encoders;

/// <summary>A time of UTC that may lie in a leap second, which <see cref="DateTime"/> cannot hold.</summary>
/// <param name="Utc">In a leap second, the same moment of the second before it.</param>
internal readonly record struct NmeaTime(DateTime Utc, bool IsLeapSecond = false)
{
    /// <returns>Null while the time is unknown.</returns>
    public static NmeaTime? Of(EpochReport report)
    {
        if (report.Utc() is not { } utc)
        {
            return null;
        }

        // Receivers step their count at either end of the leap second, so it is found in GPS time.
        DateTime gpsCalendar = utc.AddSeconds(report.LeapSeconds);
        GpsTime time = GpsTime.FromDateTime(gpsCalendar);
        int next = LeapSeconds.At(time + 1);
        return next > LeapSeconds.At(time) ? new NmeaTime(gpsCalendar.AddSeconds(-next), IsLeapSecond: true) : new NmeaTime(utc);
    }

    /// <summary>Writes hhmmss.ss.</summary>
    public void Write(ref AsciiWriter writer)
    {
        writer.WriteNumber((Utc.Hour * 100) + Utc.Minute, wholeDigits: 4);
        writer.WriteNumber(Utc.Second + (IsLeapSecond ? 1 : 0) + (Utc.Millisecond / 1000.0), decimals: 2, wholeDigits: 2);
    }
}
