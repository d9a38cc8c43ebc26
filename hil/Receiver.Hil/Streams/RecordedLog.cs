using System.Buffers;
using Receiver.Files;
using Receiver.Gnss;
using Receiver.Protocols.Rinex;
using Receiver.Running;
using Receiver.Simulation;

namespace Receiver.Hil.Streams;

/// <summary>A user's files as the bytes of a receiver. RINEX cannot go down a serial line, so it becomes MSM7.</summary>
internal static class RecordedLog
{
    private const int MsmLevel = 7;

    /// <summary>RINEX marks slips and has no lock times. This one is longer than any step between two epochs.</summary>
    private const float UnbrokenLockSeconds = 60_000;

    /// <param name="paths">Observation files of one kind, in order.</param>
    /// <param name="navigation">Gives the GLONASS channels that a RINEX header may lack.</param>
    /// <param name="warn">Told of damage in them.</param>
    public static IEnumerable<byte[]> Pieces(IReadOnlyList<string> paths, RinexNavigation? navigation, Action<string> warn)
    {
        using var files = new JoinedFiles(InputFile.Open(paths[0]), paths);
        foreach (byte[] piece in files.Kind == RinexKind.None ? LogSplitter.Pieces(files) : AsMsm(files, navigation, warn))
        {
            yield return piece;
        }
    }

    /// <summary>The day on which RINEX files begin, which their MSM no longer says; null for any other log.</summary>
    public static DateOnly? RinexDate(IReadOnlyList<string> paths)
    {
        using var files = new JoinedFiles(InputFile.Open(paths[0]), paths);
        using var series = new RinexSeries(store: null, _ => { });
        return files.Kind != RinexKind.None && series.Open(files.Current) is var reader && reader.TryRead()
            ? DateOnly.FromDateTime(reader.Epoch.Time.ToDateTime())
            : null;
    }

    private static IEnumerable<byte[]> AsMsm(JoinedFiles files, RinexNavigation? navigation, Action<string> warn)
    {
        var store = new EphemerisStore();
        using var series = new RinexSeries(store, warn);
        var writer = new MsmWriter(MsmLevel);
        var bytes = new ArrayBufferWriter<byte>();
        Vector3D? stated = null;
        do
        {
            RinexObservationReader reader = series.Open(files.Current);
            while (reader.TryRead())
            {
                navigation?.Advance(reader.Epoch.Time, store);
                if (reader.AntennaPosition is { } antenna && antenna != stated)
                {
                    MsmWriter.WriteStationPosition(bytes, new(0, antenna));
                    stated = antenna;
                }

                writer.Write(bytes, FitForMsm(reader.Epoch));
                yield return bytes.WrittenSpan.ToArray();
                bytes.ResetWrittenCount();
            }
        }
        while (files.MoveNext());
    }

    /// <summary>An MSM tag is a whole millisecond. Moving it is a step of the receiver's clock, which moves every range too.</summary>
    private static ObservationEpoch FitForMsm(ObservationEpoch epoch)
    {
        double stepSeconds = Math.Round(epoch.Time.SecondsOfWeek, 3) - epoch.Time.SecondsOfWeek;
        epoch.Time += stepSeconds;
        foreach (ref Observation observation in epoch.Observations)
        {
            observation.PseudorangeMeters += stepSeconds * 1000 * Physics.MetersPerMillisecond;
            observation.CarrierCycles += stepSeconds * observation.FrequencyHz;
            observation.LockSeconds = observation.Slipped || epoch.ClockReset ? 0 : UnbrokenLockSeconds;
        }

        return epoch;
    }
}
