using Receiver.Integrity.Exclusion;
using Receiver.Integrity.Numerics;
using Receiver.Integrity.Solutions;

namespace Receiver.Integrity;

/// <summary>Weighted least squares with no tests and no levels: to find a point to linearise at, a velocity, or the dilution of precision.</summary>
internal sealed class PlainFit
{
    private readonly Sky _sky = new(hasBounds: false);
    private readonly Residuals _residuals = new();
    private readonly SubsetClock[] _clocks = new SubsetClock[Sky.MaxConstellations];
    private readonly FaultRate[] _neverFaulty = [.. Enumerable.Repeat(new FaultRate(0, 1), Sky.MaxConstellations)];
    private readonly Candidates _candidates;
    private SubsetGroup _subset;

    public PlainFit() => _candidates = new Candidates(_sky);

    /// <summary>The inverse normal matrix of the last fit.</summary>
    public Symmetric3 Covariance => _subset.FirstCovariance();

    private Span<SubsetClock> Clocks => _clocks.AsSpan(0, _sky.ConstellationCount);

    /// <summary>
    /// If the residuals misfit by more than so many sigmas, the fit leaves out the exclusion candidate that best explains
    /// them. A fault of many kilometres would otherwise drag the point so far that no subset fits its linearisation.
    /// </summary>
    public LocalOffset? Solve(ReadOnlySpan<SatelliteGeometry> satellites, ReadOnlySpan<double> residuals, double grossSigmas)
    {
        _sky.Load(satellites, _neverFaulty);
        if (_sky.Redundancy(0) < 0 || !_residuals.TryLoad(_sky, residuals) || Fit(0) is not { } allInView)
        {
            return null;
        }

        if (_subset.ChiSquare(_sky, Clocks, _residuals)[0] <= grossSigmas * grossSigmas)
        {
            return allInView;
        }

        (double Misfit, ulong Mask) best = (double.PositiveInfinity, 0);
        FindBest(_candidates.RankSmallEvents(_residuals), ref best);
        FindBest(_candidates.RankTheRest(_residuals), ref best);
        return Fit(best.Mask) ?? Fit(0);
    }

    /// <summary>What a position leaves of one residual of the last fit, with the clocks that suit all rows best.</summary>
    public double LeftOver(int row, in LocalOffset offset)
    {
        ref readonly SkyRow model = ref _sky.Rows[row];
        return _residuals.Meters[row] - (model.East * offset.EastMeters) - (model.North * offset.NorthMeters) - (model.Up * offset.UpMeters);
    }

    private LocalOffset? Fit(ulong removed)
    {
        _subset.Solve(_sky, new LaneMasks(removed), Clocks);
        _subset.Estimate(_sky, Clocks, _residuals, out AxisLanes position, out _);
        return _subset.Solvable[0] == 0 ? null : new LocalOffset(position[0][0], position[1][0], position[2][0]);
    }

    /// <summary>Dividing by the redundancy squared keeps a subset from winning just because it has little left to misfit.</summary>
    private void FindBest(ReadOnlySpan<ulong> ranking, ref (double Misfit, ulong Mask) best)
    {
        foreach (ulong rank in ranking)
        {
            int redundancy = _sky.Redundancy(_candidates.MaskOf(rank));
            double misfit = (1 + Candidates.ChiSquareOf(rank)) / (redundancy * redundancy);
            best = misfit < best.Misfit ? (misfit, _candidates.MaskOf(rank)) : best;
        }
    }
}
