using Receiver.Gnss;
using Receiver.Monitor.Ranging;

namespace Receiver.Monitor.Differential;

/// <summary>
/// A base's ionosphere-free ranges, each constellation's from the last epoch that had it. The base stands still and each
/// constellation has a clock of its own, so together they give a position.
/// </summary>
internal sealed class NewestRanges(RangeBuilder builder)
{
    private readonly SatelliteRange[] _ranges = new SatelliteRange[SatelliteId.Count];
    private readonly double[] _secondsOfWeek = new double[Constellations.Count];
    private int _count;

    public ReadOnlySpan<SatelliteRange> Ranges => _ranges.AsSpan(0, _count);

    public void Forget() => _count = 0;

    public void Take(ObservationEpoch epoch)
    {
        builder.Build(epoch);
        int renewed = 0, kept = 0;
        foreach (SatelliteId satellite in epoch.Satellites)
        {
            renewed |= 1 << (int)satellite.Constellation;
            _secondsOfWeek[(int)satellite.Constellation] = epoch.Time.SecondsOfWeek;
        }

        foreach (ref readonly SatelliteRange range in Ranges)
        {
            int constellation = (int)range.Satellite.Constellation;
            double ageSeconds = GpsTime.SecondsBetween(epoch.Time.SecondsOfWeek, _secondsOfWeek[constellation]);
            if ((renewed >> constellation & 1) == 0 && Math.Abs(ageSeconds) <= BaseStation.MaxAgeSeconds)
            {
                _ranges[kept++] = range;
            }
        }

        builder.Ranges.CopyTo(_ranges.AsSpan(kept));
        _count = kept + builder.Ranges.Length;
    }
}
