namespace Receiver.Gnss;

/// <summary>GPS time minus UTC, for streams that do not state it.</summary>
internal static class LeapSeconds
{
    /// <summary>The first UTC day after each leap second since GPS time began.</summary>
    private static readonly DateTime[] Steps =
    [
        new(1981, 7, 1), new(1982, 7, 1), new(1983, 7, 1), new(1985, 7, 1), new(1988, 1, 1), new(1990, 1, 1),
        new(1991, 1, 1), new(1992, 7, 1), new(1993, 7, 1), new(1994, 7, 1), new(1996, 1, 1), new(1997, 7, 1),
        new(1999, 1, 1), new(2006, 1, 1), new(2009, 1, 1), new(2012, 7, 1), new(2015, 7, 1), new(2017, 1, 1),
    ];

    private static readonly GpsTime[] StepTimes = [.. Steps.Select((day, index) => GpsTime.FromDateTime(day) + (index + 1))];

    /// <summary>After this the table may be out of date, and a stream that disagrees with it is believed.</summary>
    public static GpsTime CertainUntil { get; } = GpsTime.FromDate(new DateOnly(2026, 6, 30));

    public static int Latest => Steps.Length;

    public static int At(GpsTime time)
    {
        int count = StepTimes.Length;
        while (count > 0 && time < StepTimes[count - 1])
        {
            count--;
        }

        return count;
    }

    /// <summary>A count that is known at one time, carried over any leap second of the table to another.</summary>
    public static int Carry(int leapSeconds, GpsTime from, GpsTime to) => leapSeconds + At(to) - At(from);

    public static int AtUtc(DateTime utc)
    {
        int count = Steps.Length;
        while (count > 0 && utc < Steps[count - 1])
        {
            count--;
        }

        return count;
    }
}
