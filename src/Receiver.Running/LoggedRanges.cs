using Receiver.Devices.Posix;
using Receiver.Files;
using Receiver.Gnss;
using Receiver.Protocols;
using Receiver.Protocols.Rinex;

namespace Receiver.Running;

/// <summary>A time tag whose week may be unknown, as in RTCM before its first ephemeris.</summary>
internal readonly record struct EpochTime(GpsTime Time, bool WeekKnown)
{
    public static double operator -(EpochTime later, EpochTime earlier) => later.WeekKnown && earlier.WeekKnown
        ? later.Time - earlier.Time
        : GpsTime.SecondsBetween(later.Time.SecondsOfWeek, earlier.Time.SecondsOfWeek);
}

/// <summary>The pseudoranges of one epoch of a file, to compare with those of another file.</summary>
internal sealed record LoggedRanges(EpochTime Time, Observation[] Ranges)
{
    private const int LeastSatellites = 3;

    /// <summary>The epochs of a file of any format. A pipe has none, since reading would take them away.</summary>
    public static IEnumerable<LoggedRanges> Read(string path)
    {
        if (path == InputFile.StandardInputPath || PathKinds.Of(path) != PathKind.Stored)
        {
            yield break;
        }

        using IEnumerator<LoggedRanges> epochs = Decode(path).GetEnumerator();
        while (TryMoveNext(epochs))
        {
            yield return epochs.Current;
        }
    }

    /// <summary>How far the two epochs' ranges to a satellite typically differ, beyond what all share, which is the clocks'.</summary>
    /// <returns>Null if they have too few satellites in common.</returns>
    public double? SpreadFrom(LoggedRanges other)
    {
        (Observation Mine, Observation Theirs)[] pairs =
            [.. Ranges.Join(other.Ranges, KeyOf, KeyOf, (mine, theirs) => (mine, theirs)).DistinctBy(pair => pair.mine.Satellite)];

        // A converter that moves a tag may correct the receiver's clock by as much, or carry the ranges to the new time.
        return pairs.Length < LeastSatellites ? null : Math.Min(Spread(pairs, seconds: 0), Spread(pairs, other.Time - Time));
    }

    private static double Spread((Observation Mine, Observation Theirs)[] pairs, double seconds)
    {
        double[] differences = Array.ConvertAll(pairs, pair =>
            pair.Theirs.PseudorangeMeters - pair.Mine.PseudorangeMeters - (seconds * (RateOf(pair.Mine) ?? RateOf(pair.Theirs) ?? 0)));
        double shared = Median(differences);
        return Median(Array.ConvertAll(differences, difference => Math.Abs(difference - shared)));
    }

    private static (SatelliteId, Signal) KeyOf(Observation range) => (range.Satellite, range.Signal);

    private static double? RateOf(Observation range) => range.HasDoppler ? -range.DopplerHz * range.WavelengthMeters : null;

    private static double Median(double[] values) => values.Order().ElementAt(values.Length / 2);

    private static LoggedRanges Of(ObservationEpoch epoch) =>
        new(new EpochTime(epoch.Time, epoch.WeekKnown), [.. epoch.Observations.ToArray().Where(range => range.HasPseudorange)]);

    /// <summary>Damage is reported by the run, when it gets that far.</summary>
    private static bool TryMoveNext(IEnumerator<LoggedRanges> epochs)
    {
        try
        {
            return epochs.MoveNext();
        }
        catch (IOException)
        {
            return false;
        }
    }

    private static IEnumerable<LoggedRanges> Decode(string path)
    {
        using var file = new JoinedFiles(InputFile.Open(path), [path]);
        foreach (LoggedRanges epoch in file.Kind == RinexKind.None ? DecodeFrames(file) : DecodeRinex(file.Current))
        {
            yield return epoch;
        }
    }

    private static IEnumerable<LoggedRanges> DecodeRinex(InputFile file)
    {
        using var series = new RinexSeries(store: null, warn: _ => { });
        for (RinexObservationReader reader = series.Open(file); reader.TryRead();)
        {
            yield return Of(reader.Epoch);
        }
    }

    private static IEnumerable<LoggedRanges> DecodeFrames(Stream file)
    {
        List<LoggedRanges> ready = [];
        var decoder = new StreamDecoder(epoch => ready.AddRange(epoch.TimeKnown ? [Of(epoch)] : []));
        byte[] buffer = new byte[4096];
        for (bool hasEnded = false; !hasEnded; ready.Clear())
        {
            int count = file.Read(buffer);
            decoder.Write(buffer.AsSpan(0, count));
            hasEnded = count == 0;
            if (hasEnded)
            {
                decoder.Flush();
            }

            foreach (LoggedRanges epoch in ready)
            {
                yield return epoch;
            }
        }
    }
}
