using Receiver.Gnss;
using Receiver.Monitor.Interference;
using Receiver.Monitor.Positioning;
using Receiver.Monitor.Ranging;

namespace Receiver.Monitor.Differential;

/// <summary>Whether a base's carriers show that its antenna has moved. Its codes would not show a few metres.</summary>
internal sealed class BaseMotion
{
    /// <summary>Carriers drift by millimetres a second, so motion is summed over this time only.</summary>
    private const double MemorySeconds = 20;
    private const double LeastMeters = 1, DriftMetersPerSecond = 0.05, OutlierSigmas = 3;

    /// <summary>A weaker geometry would make metres of the carriers' noise.</summary>
    private const double MostDilution = 10;

    private readonly VelocitySolver _velocity = new(OutlierSigmas, spareCarriers: 1);
    private readonly GroupFit _fit = new();

    /// <summary>Each satellite's own part of the displacement, along its line of sight.</summary>
    private readonly double[] _sums = new double[SatelliteId.Count];
    private Vector3D _displacement;
    private bool _skipsStep;

    /// <param name="skipsStep">The next step does not count either, because the base has said that it has moved.</param>
    public void Forget(bool skipsStep)
    {
        (_displacement, _skipsStep) = (default, _skipsStep || skipsStep);
        Array.Clear(_sums);
    }

    public bool Sees(ReadOnlySpan<SatelliteRange> ranges, EpochCounter epochs, SkyView view)
    {
        double step = epochs.StepSeconds, kept = Math.Exp(-step / MemorySeconds), gate = LeastMeters + (DriftMetersPerSecond * step);
        _displacement *= kept;
        foreach (ref double sum in _sums.AsSpan())
        {
            sum *= kept;
        }

        if (_velocity.Solve(ranges, epochs, view, excluded: 0) is var (east, north, up) && _velocity.Dilution < MostDilution && !_skipsStep)
        {
            _displacement += new Vector3D(east, north, up) * step;
            AddToSums(view, step);
        }

        _skipsStep = false;
        return _displacement.Length > gate && !OneSatelliteExplains(view, ranges.Length, gate / 2);
    }

    private void AddToSums(SkyView view, double step)
    {
        ReadOnlySpan<double> rates = _velocity.CarrierRates;
        Span<double> known = stackalloc double[view.Rows.Length];
        int count = 0;
        foreach (double rate in rates[..view.Rows.Length])
        {
            if (!double.IsNaN(rate))
            {
                known[count++] = rate;
            }
        }

        double clockRate = Median.NearerZero(known[..count]);
        for (int row = 0; row < view.Rows.Length; row++)
        {
            _sums[view.Satellites[row].Index] += double.IsNaN(rates[row]) ? 0 : (rates[row] - clockRate) * step;
        }
    }

    /// <summary>A satellite's clock may run off too slowly to stand out in any one step.</summary>
    private bool OneSatelliteExplains(SkyView view, int rangeCount, double restMeters)
    {
        _fit.Load(view, rangeCount, localNoiseOnly: true);
        Span<double> sums = stackalloc double[view.Rows.Length];
        for (int row = 0; row < sums.Length; row++)
        {
            sums[row] = _sums[view.Satellites[row].Index];
        }

        for (int row = 0; row < sums.Length; row++)
        {
            ulong rest = _fit.All & ~(1UL << row);
            if (_fit.Redundancy(rest) >= 0 && _fit.Fit(rest, sums).Position.Length < restMeters)
            {
                return true;
            }
        }

        return false;
    }
}
