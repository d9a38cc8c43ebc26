using Receiver.Gnss;
using Receiver.Integrity;
using Receiver.Monitor.Positioning;
using Receiver.Monitor.Ranging;

namespace Receiver.Monitor.Interference;

/// <summary>The rows whose code has a change; those whose carrier has; and those whose change holds no step between two ephemerides.</summary>
internal readonly record struct KnownChanges(ulong Codes, ulong Carriers, ulong SameEphemeris);

/// <summary>
/// Keeps what each satellite's code and carrier had left over, one to two intervals before the last epoch noted. Changes
/// since then hold no orbit error, so they show a few metres that the ranges themselves cannot.
/// </summary>
internal sealed class RangeHistory(double intervalSeconds)
{
    private Snapshot _older = new(), _newer = new();
    private double _elapsedSeconds;

    /// <summary>Nothing has been noted since the start, or since it was told to forget.</summary>
    public bool IsEmpty => _newer.Seconds is null;

    /// <summary>The time over which the changes count.</summary>
    public double SpanSeconds => _elapsedSeconds - (_older.Seconds ?? 0);

    public void Advance(double stepSeconds) => _elapsedSeconds += stepSeconds;

    /// <summary>The next epoch that is noted starts the history anew.</summary>
    public void Forget() => _newer.Seconds = null;

    /// <param name="ranges">The epoch's ranges.</param>
    /// <param name="view">Those ranges at the point of linearisation.</param>
    /// <param name="offset">From there to the solution. Without it, the turning of the sky would show as a change.</param>
    public void Note(ReadOnlySpan<SatelliteRange> ranges, SkyView view, in LocalOffset offset)
    {
        bool isFirst = _newer.Seconds is null;
        if (_elapsedSeconds - _newer.Seconds < intervalSeconds)
        {
            return;
        }

        (_older, _newer) = (_newer, _older);
        _newer.Take(ranges, view, view.PointAt(offset) - view.Point, _elapsedSeconds);
        if (isFirst)
        {
            _older.Take(ranges, view, view.PointAt(offset) - view.Point, _elapsedSeconds);
        }
    }

    /// <summary>The vehicle's motion and the clocks are part of these changes, and are fitted away.</summary>
    public KnownChanges Changes(ReadOnlySpan<SatelliteRange> ranges, SkyView view, Span<double> codes, Span<double> carriers)
    {
        KnownChanges known = default;
        for (int i = 0; i < ranges.Length; i++)
        {
            if (view.Sightings[i].Row is >= 0 and int row && _older.Left[ranges[i].Satellite.Index] is var (code, carrier, _, ephemeris))
            {
                (codes[row], carriers[row]) = (view.Residuals[row] - code, CarrierResidual(ranges[i], view.Residuals[row]) - carrier);
                bool continues = ranges[i].SmoothedSeconds + 1e-3 >= _elapsedSeconds - _older.Seconds && !double.IsNaN(carriers[row]);
                ulong bit = 1UL << row;
                known = new(known.Codes | bit, known.Carriers | (continues ? bit : 0), known.SameEphemeris | (ephemeris == ranges[i].EphemerisTime ? bit : 0));
            }
        }

        return known;
    }

    /// <summary>Of the local noise in the code that a change counts from.</summary>
    public double VarianceThen(SatelliteId satellite) => _older.Left[satellite.Index]?.Variance ?? 0;

    private static double CarrierResidual(in SatelliteRange range, double codeResidual) => codeResidual + range.CarrierMeters - range.RangeMeters;

    private sealed class Snapshot
    {
        public (double Code, double Carrier, double Variance, GpsTime Ephemeris)?[] Left { get; } = new (double, double, double, GpsTime)?[SatelliteId.Count];

        public double? Seconds { get; set; }

        public void Take(ReadOnlySpan<SatelliteRange> ranges, SkyView view, Vector3D toSolution, double seconds)
        {
            Seconds = seconds;
            Array.Clear(Left);
            for (int i = 0; i < ranges.Length; i++)
            {
                if (view.Sightings[i].Row is >= 0 and int row)
                {
                    double code = view.Residuals[row] + view.Sightings[i].Direction.Dot(toSolution);
                    Left[ranges[i].Satellite.Index] = (code, CarrierResidual(ranges[i], code), view.Sightings[i].LocalVariance, ranges[i].EphemerisTime);
                }
            }
        }
    }
}
