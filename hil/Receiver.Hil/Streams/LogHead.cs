using System.Text;
using Receiver.Gnss;
using Receiver.Protocols;
using Receiver.Running.Programs;

namespace Receiver.Hil.Streams;

/// <summary>What the first bytes of a log show of where it came from, so that a command overwrites no log but its own.</summary>
internal sealed class LogHead
{
    private readonly StreamDecoder _decoder;
    private readonly List<(SatelliteId Satellite, double SecondsOfWeek, double Meters)> _firstRanges = [];

    private LogHead(ReadOnlySpan<byte> head)
    {
        _decoder = new StreamDecoder(Keep);
        _decoder.Write(head);
        _decoder.Finish();
    }

    /// <summary>The simulator's orbits have no change of inclination and no correction of their mean motion. Real ones have.</summary>
    private bool IsSimulated =>
        _firstRanges.Select(range => range.Satellite)
            .Select(satellite => _decoder.Ephemerides.Latest(satellite, EphemerisStore.MainMessage(satellite.Constellation)))
            .Where(set => set is { Message: not NavigationMessage.Glonass }).ToList() is [_, ..] sets
        && sets.TrueForAll(set => set!.Kepler is { InclinationRate: 0, MeanMotionDifference: 0 });

    /// <summary>Refuses to replace a recording, unless it is a simulation or begins with the same ranges as its replacement.</summary>
    /// <param name="replacement">The first bytes of the new log; none if the new file is no log.</param>
    /// <exception cref="UsageException">The file must be kept.</exception>
    public static void RequireReplaceable(string? path, byte[] replacement) => OutputPaths.RequireReplaceable(
        path,
        head => !OutputPaths.IsRecording(head) || head.StartsWith(LogCommands.TruthHeader, StringComparison.Ordinal)
            || new LogHead(Encoding.Latin1.GetBytes(head)).MayGiveWayTo(new LogHead(replacement)),
        "looks like a real recording");

    private bool MayGiveWayTo(LogHead other) => IsSimulated || other._firstRanges.Intersect(_firstRanges).Any();

    private void Keep(ObservationEpoch epoch)
    {
        if (_firstRanges.Count == 0)
        {
            _firstRanges.AddRange(epoch.Observations.ToArray().Where(observation => observation.HasPseudorange)
                .Select(observation => (observation.Satellite, epoch.Time.SecondsOfWeek, observation.PseudorangeMeters)));
        }
    }
}
