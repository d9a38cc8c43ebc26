using Receiver.Devices.Outputs;
using Receiver.Files;
using Receiver.Gnss;
using Receiver.Hil.Streams;
using Receiver.Monitor;
using Receiver.Reporting.Truths;
using Receiver.Running;
using Receiver.Running.Programs;
using Receiver.Running.Settings;
using Receiver.Simulation;

namespace Receiver.Hil.Judging;

/// <summary>What positions are judged against.</summary>
/// <param name="Kind">Its name in the results.</param>
/// <param name="PositionAt">Where the antenna was so many seconds after an epoch; null where that is not known.</param>
internal sealed record Yardstick(string Kind, Func<Burst, double, Vector3D?> PositionAt)
{
    public const string FaultFree = "fault-free run";

    /// <summary>A velocity is taken over one step of a track of 1 Hz to either side.</summary>
    private const double HalfSpanSeconds = 0.5;

    /// <summary>Satellites that are excluded even without the scenario's faults.</summary>
    public IReadOnlyCollection<string> ExcludedAnyway { get; private init; } = [];

    private Track? Simulated { get; init; }

    public static Yardstick Of(Track track) =>
        new("simulation", (burst, later) => track.PositionAt(burst.Seconds + later)) { Simulated = track };

    /// <exception cref="InputException">The text is no position, or the file no track.</exception>
    public static Yardstick Given(string text, Action<string> warn)
    {
        try
        {
            var truth = Truth.Parse(text, warn);
            return new Yardstick("given", (burst, later) => truth.At(burst.TrueTime - default(GpsTime) + later));
        }
        catch (FormatException error)
        {
            throw new InputException($"the truth {error.Message}", error);
        }
    }

    /// <summary>
    /// The protected positions of the log as it was recorded. They come from the rig's own monitor, since a broken program must not
    /// be its own measure.
    /// </summary>
    public static Yardstick FaultFreeRun(RunSettings settings)
    {
        List<(double, Vector3D)> rows = [];
        HashSet<string> excluded = [];
        void Keep(EpochReport report)
        {
            excluded.UnionWith(report.Satellites.ToArray().Where(each => each.Use == SatelliteUse.Excluded).Select(each => each.Id));
            if (report is { HplMeters: not null, Position: { } at, TimeOfWeekSeconds: { } seconds })
            {
                rows.Add((((report.Week ?? 0) * GpsTime.SecondsPerWeek) + seconds, new Vector3D(at.XMeters, at.YMeters, at.ZMeters)));
            }
        }

        using var publisher = new Publisher { Observer = Keep };
        RunSettings quiet = settings with { Live = false, RecordFolder = null, Monitor = settings.Monitor with { Forecast = false } };
        new Replay(quiet, publisher, new Surroundings(TextWriter.Null, CancellationToken.None)).Run();
        TrueTrack? track = rows.Count > 0 ? new TrueTrack(rows) : null;
        Vector3D? At(Burst burst, double later) =>
            track?.At(burst.TrueTime - default(GpsTime) + later) ?? track?.At(burst.TrueTime.SecondsOfWeek + later);
        return new Yardstick(FaultFree, At) { ExcludedAnyway = excluded };
    }

    /// <summary>Earth-fixed; null where it is not known.</summary>
    public Vector3D? VelocityAt(Burst burst) => Simulated?.VelocityAt(burst.Seconds)
        ?? ((PositionAt(burst, HalfSpanSeconds) - PositionAt(burst, -HalfSpanSeconds)) * (0.5 / HalfSpanSeconds));
}
