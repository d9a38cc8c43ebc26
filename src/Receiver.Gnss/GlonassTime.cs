namespace Receiver.Gnss;

/// <summary>GLONASS counts days and seconds in UTC + 3 h.</summary>
internal static class GlonassTime
{
    public const int DaysInFourYears = 1461;

    /// <summary>From the start of GPS time to 1 January 1996, when the first four-year span began.</summary>
    private const int FirstDay = 5839;

    /// <summary>The reading of a Moscow clock, in the form of a week and seconds.</summary>
    public static GpsTime ToMoscow(GpsTime time, int leapSeconds) => time + (GpsTime.MoscowOffsetSeconds - leapSeconds);

    public static double SecondsOfDay(GpsTime time, int leapSeconds) => ToMoscow(time, leapSeconds).SecondsOfWeek % GpsTime.SecondsPerDay;

    /// <summary>N_T, which is 1 on the first of January of a leap year.</summary>
    public static int DayInFourYears(GpsTime time, int leapSeconds)
    {
        GpsTime moscow = ToMoscow(time, leapSeconds);
        int days = (moscow.Week * 7) + (int)(moscow.SecondsOfWeek / GpsTime.SecondsPerDay) - FirstDay;
        return (((days % DaysInFourYears) + DaysInFourYears) % DaysInFourYears) + 1;
    }

    /// <summary>The GPS time with that Moscow time of day which is nearest to <paramref name="near"/>.</summary>
    public static GpsTime Resolve(double secondsOfDay, GpsTime near, int leapSeconds) =>
        near.NearestWithSecondsOfDay(secondsOfDay - GpsTime.MoscowOffsetSeconds + leapSeconds);
}
