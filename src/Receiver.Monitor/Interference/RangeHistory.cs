using Receiver.Gnss;
using Receiver.Monitor.Positioning;

namespace Receiver.Monitor.Interference;

/// <summary>Keeps each satellite's residual from half a minute to a minute before the last epoch noted.</summary>
internal sealed class RangeHistory
{
    private const double IntervalSeconds = 30;

    private double[] _older = Unknown(), _newer = Unknown();
    private double _sinceSeconds = IntervalSeconds;
    private bool _hasBegun;

    public void Note(SkyView view, double stepSeconds)
    {
        _sinceSeconds += stepSeconds;
        if (_sinceSeconds < IntervalSeconds)
        {
            return;
        }

        (_older, _newer, _sinceSeconds) = (_newer, _older, 0);
        Array.Fill(_newer, double.NaN);
        for (int row = 0; row < view.Satellites.Length; row++)
        {
            _newer[view.Satellites[row].Index] = view.Residuals[row];
        }

        if (!_hasBegun)
        {
            _newer.CopyTo(_older, 0);
            _hasBegun = true;
        }
    }

    /// <summary>A change of the point of linearisation, or of a clock, is part of these changes and is fitted away with them.</summary>
    /// <returns>The rows that have one.</returns>
    public ulong Changes(SkyView view, Span<double> changes)
    {
        ulong known = 0;
        for (int row = 0; row < changes.Length; row++)
        {
            changes[row] = view.Residuals[row] - _older[view.Satellites[row].Index];
            known |= double.IsNaN(changes[row]) ? 0 : 1UL << row;
        }

        return known;
    }

    private static double[] Unknown() => [.. Enumerable.Repeat(double.NaN, SatelliteId.Count)];
}
