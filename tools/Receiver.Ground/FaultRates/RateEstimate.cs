using Receiver.Gnss;
using Receiver.Ground.Sisre;
using Receiver.Integrity;

namespace Receiver.Ground.FaultRates;

/// <summary>A fault rate from a count, and the probability to put in an ISD (Walter 2019, VI to VIII).</summary>
/// <param name="Hours">Satellite-hours for narrow faults, and constellation-hours for wide ones.</param>
/// <param name="CommittedRate">What the provider promises, per hour. No history earns a lower rate.</param>
/// <param name="DurationHours">The mean time to notify.</param>
internal sealed record RateEstimate(int Faults, double Hours, double CommittedRate, double DurationHours)
{
    /// <summary>The posterior mean under the reference prior.</summary>
    public double Rate => (Faults + 0.5) / Hours;

    /// <summary>With one more fault than was seen, so that the next one does not overturn the ISD.</summary>
    public double RateWithMargin => (Faults + 1.5) / Hours;

    public double AdoptedRate => Math.Max(RateWithMargin, CommittedRate);

    public double Probability => AdoptedRate * DurationHours;

    /// <summary>The most narrow faults in any window of that length, for all satellites together.</summary>
    public static RateEstimate Narrow(IEnumerable<SatelliteFault> faults, double windowHours, double satellites, FaultRate committed)
    {
        SatelliteFault[] narrow = [.. faults.Where(fault => !fault.IsWide).OrderBy(fault => fault.Start)];
        int most = 0;
        for (int last = 0, first = 0; last < narrow.Length; last++)
        {
            while (narrow[last].Start - narrow[first].Start > windowHours * 3600)
            {
                first++;
            }

            most = Math.Max(most, last - first + 1);
        }

        return Of(most, windowHours * satellites, committed, narrow.Select(fault => fault.DurationSeconds));
    }

    /// <summary>Wide faults that overlap in time are one event, which lasts from the first start to the last end.</summary>
    public static RateEstimate Wide(IEnumerable<SatelliteFault> faults, double hours, FaultRate committed)
    {
        List<(GpsTime Start, GpsTime End)> events = [];
        foreach (SatelliteFault fault in faults.Where(fault => fault.IsWide).OrderBy(fault => fault.Start))
        {
            if (events.Count > 0 && fault.Start <= events[^1].End)
            {
                events[^1] = (events[^1].Start, fault.End > events[^1].End ? fault.End : events[^1].End);
            }
            else
            {
                events.Add((fault.Start, fault.End));
            }
        }

        return Of(events.Count, hours, committed, events.Select(span => span.End - span.Start));
    }

    private static RateEstimate Of(int faults, double hours, FaultRate committed, IEnumerable<double> durationsSeconds) => new(
        faults, hours, committed.Probability / committed.MeanDurationHours,
        Math.Max(committed.MeanDurationHours, durationsSeconds.DefaultIfEmpty().Average() / 3600));
}
