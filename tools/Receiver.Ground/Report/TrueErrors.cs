using Receiver.Gnss;
using Receiver.Reporting.Truths;
using Receiver.Running.Programs;

namespace Receiver.Ground.Report;

/// <summary>The errors of a run against --truth.</summary>
internal static class TrueErrors
{
    /// <summary>No receiver is this far off throughout, short of a spoofer.</summary>
    private const double DoubtfulMeters = 1000;

    public static Truth ReadTruth(string text, Action<string> warn)
    {
        try
        {
            return Truth.Parse(text, warn);
        }
        catch (FormatException error)
        {
            throw new UsageException($"--truth {error.Message}", error);
        }
    }

    /// <summary>Call after <see cref="Judge"/>.</summary>
    /// <returns>Null unless the truth is kilometres from every position.</returns>
    public static string? Doubt(IEnumerable<RunLog> runs)
    {
        double nearest = runs.SelectMany(run => run.Epochs).Select(epoch => epoch.ErrorMeters.Length)
            .Where(double.IsFinite).DefaultIfEmpty().Min();
        return nearest < DoubtfulMeters ? null
            : $"the truth is {nearest / 1000:F1} km from the nearest position, so it is probably not this run's, "
                + "and the errors mean nothing. Check that latitude comes before longitude, their signs, and that the height is in metres";
    }

    /// <summary>Sets the errors of every epoch that has a position and a truth.</summary>
    /// <returns>How many have.</returns>
    public static int Judge(this Truth truth, RunLog log)
    {
        int judged = 0;
        for (int i = 0; i < log.Epochs.Count; i++)
        {
            if (log.Epochs[i] is { Position.IsFinite: true } epoch && truth.At(epoch.Seconds) is { } place)
            {
                log.Epochs[i] = epoch with { ErrorMeters = LocalFrame.At(place).ToEnu(epoch.Position - place) };
                judged++;
            }
        }

        return judged;
    }
}
