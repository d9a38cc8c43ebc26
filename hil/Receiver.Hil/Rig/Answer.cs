using System.Text.Json;
using Receiver.Gnss;
using Receiver.Hil.Streams;

namespace Receiver.Hil.Rig;

/// <summary>One JSON record of the program under test, and when it reached the rig.</summary>
internal sealed record Answer(TimeSpan Arrived, string Status, double? TimeOfWeekSeconds, Vector3D? Position, double? HplMeters,
    double? VplMeters, string[] Excluded, string[] Used)
{
    /// <summary>The status given to a line that is no record.</summary>
    public const string Unreadable = "unreadable";

    public const string Stale = "stale";

    /// <summary>Over half the millisecond to which MSM rounds a time tag.</summary>
    private const double SameTagSeconds = 6e-4;

    /// <summary>East, north and up.</summary>
    public Vector3D? Velocity { get; init; }

    /// <summary>Null in the records of a release that had no such field.</summary>
    public string? Mode { get; init; }

    /// <inheritdoc cref="Mode"/>
    public string? Interference { get; init; }

    public bool IsAvailable { get; init; }

    public bool IsProtected => Status is "ok" or "excluded";

    public static Answer Parse(string line, TimeSpan arrived)
    {
        try
        {
            using var document = JsonDocument.Parse(line);
            JsonElement record = document.RootElement;
            double? Number(string name) => record.GetProperty(name) is { ValueKind: JsonValueKind.Number } value ? value.GetDouble() : null;
            string? Word(string name) => record.TryGetProperty(name, out JsonElement value) ? value.ToString() : null;
            string[] Names(string name) => [.. record.GetProperty(name).EnumerateArray().Select(item => string.Intern(item.ToString()))];
            Vector3D? Vector(string x, string y, string z) => (Number(x), Number(y), Number(z)) is ({ } a, { } b, { } c) ? new Vector3D(a, b, c) : null;
            return new Answer(arrived, record.GetProperty("status").ToString(), Number("tow_s"), Vector("x_m", "y_m", "z_m"), Number("hpl_m"),
                Number("vpl_m"), Names("excluded"), Names("used"))
            {
                Velocity = Vector("unprotected_v_east_mps", "unprotected_v_north_mps", "unprotected_v_up_mps"),
                IsAvailable = Word("available") == bool.TrueString,
                Mode = Word("mode"),
                Interference = Word("interference"),
            };
        }
        catch (Exception error) when (error is JsonException or KeyNotFoundException or InvalidOperationException)
        {
            return new Answer(arrived, Unreadable, null, null, null, null, [], []);
        }
    }

    /// <summary>Until the receiver knows the time, its epochs get records without one.</summary>
    public bool Answers(Burst burst) => TimeOfWeekSeconds is { } seconds
        ? Math.Abs(GpsTime.SecondsBetween(seconds, burst.Tag.SecondsOfWeek)) < SameTagSeconds
        : !burst.HasTime && Status is not (Stale or Unreadable);
}
