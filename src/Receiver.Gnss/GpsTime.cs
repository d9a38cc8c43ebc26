using System.Globalization;

namespace Receiver.Gnss;

/// <summary>An instant of GPS time. Week and seconds are kept apart, which keeps it exact to 0.1 ns.</summary>
internal readonly record struct GpsTime : IComparable<GpsTime>
{
    public const double SecondsPerDay = 86400;
    public const double SecondsPerWeek = 7 * SecondsPerDay;

    /// <summary>GPS time minus BeiDou time.</summary>
    public const double BeiDouOffsetSeconds = 14;

    /// <summary>The GPS week in which BeiDou week 0 began.</summary>
    public const int BeiDouFirstWeek = 1356;

    /// <summary>The GPS week in which Galileo week 0 began.</summary>
    public const int GalileoFirstWeek = 1024;

    /// <summary>GLONASS time minus UTC.</summary>
    public const double MoscowOffsetSeconds = 3 * 3600;

    private static readonly DateTime Origin = new(1980, 1, 6, 0, 0, 0, DateTimeKind.Unspecified);

    /// <summary>Seconds outside the week carry into the week number.</summary>
    public GpsTime(int week, double secondsOfWeek)
    {
        if (secondsOfWeek is < 0 or >= SecondsPerWeek)
        {
            double carry = Math.Floor(secondsOfWeek / SecondsPerWeek);
            week += (int)carry;
            secondsOfWeek -= carry * SecondsPerWeek;
            if (secondsOfWeek >= SecondsPerWeek)
            {
                // A tiny negative value rounds up to a whole week.
                week++;
                secondsOfWeek = 0;
            }
        }

        Week = week;
        SecondsOfWeek = secondsOfWeek;
    }

    public int Week { get; }

    public double SecondsOfWeek { get; }

    /// <summary>From 1 on the first of January, with the fraction of the day.</summary>
    public double DayOfYear => ToDateTime().DayOfYear + (SecondsOfWeek % SecondsPerDay / SecondsPerDay);

    public static GpsTime operator +(GpsTime time, double seconds) => new(time.Week, time.SecondsOfWeek + seconds);

    public static GpsTime operator -(GpsTime time, double seconds) => new(time.Week, time.SecondsOfWeek - seconds);

    public static double operator -(GpsTime later, GpsTime earlier) =>
        ((later.Week - earlier.Week) * SecondsPerWeek) + (later.SecondsOfWeek - earlier.SecondsOfWeek);

    public static bool operator <(GpsTime left, GpsTime right) => left - right < 0;

    public static bool operator >(GpsTime left, GpsTime right) => left - right > 0;

    public static bool operator <=(GpsTime left, GpsTime right) => left - right <= 0;

    public static bool operator >=(GpsTime left, GpsTime right) => left - right >= 0;

    /// <summary>From a calendar reading of the GPS time scale, with no leap seconds applied.</summary>
    public static GpsTime FromDateTime(DateTime gpsCalendar)
    {
        (long week, long ticks) = Math.DivRem((gpsCalendar - Origin).Ticks, 7 * TimeSpan.TicksPerDay);
        return new GpsTime((int)week, (double)ticks / TimeSpan.TicksPerSecond);
    }

    public static GpsTime FromDate(DateOnly date) => FromDateTime(date.ToDateTime(TimeOnly.MinValue));

    public static GpsTime FromUtc(DateTime utc) => FromDateTime(utc) + LeapSeconds.AtUtc(utc);

    /// <summary>The shortest signed distance between two times of week.</summary>
    public static double SecondsBetween(double laterSecondsOfWeek, double earlierSecondsOfWeek)
    {
        double difference = laterSecondsOfWeek - earlierSecondsOfWeek;
        return Math.Abs(difference) <= SecondsPerWeek / 2 ? difference : Math.IEEERemainder(difference, SecondsPerWeek);
    }

    /// <summary>The calendar reading of the GPS time scale. Subtract the leap seconds first to get UTC.</summary>
    public DateTime ToDateTime() =>
        Origin.AddTicks((Week * 7 * TimeSpan.TicksPerDay) + (long)Math.Round(SecondsOfWeek * TimeSpan.TicksPerSecond));

    public GpsTime AddWeeks(int weeks) => new(Week + weeks, SecondsOfWeek);

    /// <summary>The instant nearest to this one that has the given time of week.</summary>
    public GpsTime NearestWithSecondsOfWeek(double secondsOfWeek) =>
        new(Week + (int)Math.Round((SecondsOfWeek - secondsOfWeek) / SecondsPerWeek), secondsOfWeek);

    /// <summary>The instant nearest to this one that has the given time of day.</summary>
    public GpsTime NearestWithSecondsOfDay(double secondsOfDay) =>
        new(Week, secondsOfDay + (SecondsPerDay * Math.Round((SecondsOfWeek - secondsOfDay) / SecondsPerDay)));

    public int CompareTo(GpsTime other) => (this - other).CompareTo(0);

    public override string ToString() => ToDateTime().ToString("yyyy-MM-dd'T'HH:mm:ss.FFF", CultureInfo.InvariantCulture);
}
