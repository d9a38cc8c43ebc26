using Receiver.Gnss;

namespace Receiver.Running;

/// <summary>
/// Finds a source file that covers the same time as an earlier one, and is another receiver's: a base's log, given as RTKLIB takes
/// it. Ranges are compared, and not positions, since a base may stand a metre away. One receiver's files hold the same ranges.
/// </summary>
internal sealed class OverlapCheck(IReadOnlyList<string> paths)
{
    /// <summary>Formats round ranges to 2 cm. Two receivers differ by their noise, which is more, even on one antenna.</summary>
    private const double SameRangeMeters = 0.03;

    /// <summary>Ranges that differ by more than any baseline are of another week, where a file does not state its own.</summary>
    private const double MaxBaselineMeters = 200e3;

    /// <summary>Tags may be milliseconds off, and converters may move them back. This is less than a step at 100 Hz.</summary>
    private const double SameEpochSeconds = 0.009;

    /// <summary>One epoch could be damaged in one of the files.</summary>
    private const int EpochsToDiffer = 5;

    /// <summary>A file that fills a gap in another takes two turns with it. More are two receivers with different tags.</summary>
    private const int TurnsToOverlap = 4;

    private readonly Dictionary<int, (EpochTime First, EpochTime Last)?> _spans = [];
    private EpochTime? _latest;

    /// <summary>To be told of each epoch that is read, so that a file which follows them all costs only a look at its first.</summary>
    public void Note(ObservationEpoch epoch)
    {
        var time = new EpochTime(epoch.Time, epoch.WeekKnown);
        _latest = epoch.TimeKnown && (_latest is not { } latest || time - latest > 0) ? time : _latest;
    }

    /// <returns>What keeps the file from being read after those before it; null if nothing does.</returns>
    public string? ProblemWith(int index)
    {
        if (_latest is not { } latest || LoggedRanges.Read(paths[index]).FirstOrDefault() is not { } first
            || first.Time - latest > SameEpochSeconds)
        {
            return null;
        }

        return Enumerable.Range(0, index).Where(earlier => MayOverlap(earlier, index) && AreTwoReceivers(paths[earlier], paths[index]))
            .Select(earlier => $"{paths[index]} overlaps {paths[earlier]} in time, but is from another place or receiver, so it was not "
                + "read; if one of them is a base station's log, give it with --base")
            .FirstOrDefault();
    }

    private static bool AreTwoReceivers(string firstPath, string secondPath)
    {
        using IEnumerator<LoggedRanges> first = LoggedRanges.Read(firstPath).GetEnumerator();
        using IEnumerator<LoggedRanges> second = LoggedRanges.Read(secondPath).GetEnumerator();
        (int differing, int turns, int lastOrder) = (0, 0, 0);
        for (bool goesOn = first.MoveNext() && second.MoveNext(); goesOn && differing < EpochsToDiffer;)
        {
            double ahead = second.Current.Time - first.Current.Time;
            int order = Math.Abs(ahead) < SameEpochSeconds ? 0 : Math.Sign(ahead);
            double? spread = order == 0 ? first.Current.SpreadFrom(second.Current) : null;
            if (spread is < SameRangeMeters or > MaxBaselineMeters)
            {
                return false;
            }

            (differing, turns, lastOrder) = (differing + (spread is null ? 0 : 1), turns + (order * lastOrder < 0 ? 1 : 0), order);
            goesOn = (order < 0 || first.MoveNext()) && (order > 0 || second.MoveNext());
        }

        return differing > 0 || turns >= TurnsToOverlap;
    }

    private bool MayOverlap(int earlier, int later) => SpanOf(earlier) is { } one && SpanOf(later) is { } other
        && one.First - other.Last < SameEpochSeconds && other.First - one.Last < SameEpochSeconds;

    private (EpochTime First, EpochTime Last)? SpanOf(int index)
    {
        if (!_spans.TryGetValue(index, out (EpochTime First, EpochTime Last)? span))
        {
            foreach (EpochTime time in LoggedRanges.Read(paths[index]).Select(epoch => epoch.Time))
            {
                (EpochTime first, EpochTime last) = span ?? (time, time);
                span = (time - first < 0 ? time : first, time - last > 0 ? time : last);
            }

            _spans[index] = span;
        }

        return span;
    }
}
