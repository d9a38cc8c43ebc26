using Receiver.Gnss;
using Receiver.Integrity;
using Receiver.Monitor.Positioning;
using Receiver.Monitor.Ranging;

namespace Receiver.Monitor.Interference;

/// <summary>
/// Whether the carriers of GPS have moved away from those of all other constellations. No level of the RNP operations covers
/// that, and <see cref="SplitTest"/> needs six or seven satellites on each side. This needs four, and so cannot tell a spoofer
/// from several faults at once.
/// </summary>
internal sealed class DriftWatch
{
    /// <summary>Under any level, and beyond what carriers do by themselves in a minute.</summary>
    private const double LeastApartMeters = 10;

    /// <summary>The chance that errors at random, of whatever size, would fit the two positions so well.</summary>
    private const double MostChance = 1e-3;

    /// <summary>Under the weights of the codes' noise, this is about half a metre, which is far above that of a carrier.</summary>
    private const double LeastMisfitLeft = 0.25;

    private readonly RangeHistory _history = new();

    public void Advance(double stepSeconds) => _history.Advance(stepSeconds);

    /// <inheritdoc cref="RangeHistory.Note"/>
    public void Note(ReadOnlySpan<SatelliteRange> ranges, SkyView view, in LocalOffset offset) => _history.Note(ranges, view, offset);

    /// <param name="ranges">The epoch's ranges.</param>
    /// <param name="view">Those ranges at the point of linearisation.</param>
    /// <param name="fit">That sky, under the weights of the local noise.</param>
    public bool Sees(ReadOnlySpan<SatelliteRange> ranges, SkyView view, GroupFit fit)
    {
        Span<double> codes = stackalloc double[view.Rows.Length], changes = stackalloc double[view.Rows.Length];
        KnownChanges known = _history.Changes(ranges, view, codes, changes);
        ulong rows = known.Carriers & known.SameEphemeris, gps = rows & fit.Members[(int)Constellation.Gps], others = rows & ~gps;
        int redundancy = fit.Redundancy(gps) + fit.Redundancy(others);
        if (fit.Redundancy(gps) < 0 || fit.Redundancy(others) < 0 || redundancy < 1)
        {
            // After a slip or a new ephemeris, starting anew is quicker than waiting for the satellite to be known again.
            _history.Forget();
            return false;
        }

        double together = fit.Misfit(rows, changes);
        if (together < LeastMisfitLeft)
        {
            return false;
        }

        (double gpsMisfit, Vector3D gpsMove) = fit.Fit(gps, changes);
        (double othersMisfit, Vector3D othersMove) = fit.Fit(others, changes);
        double own = gpsMisfit + othersMisfit;

        // One faulty satellite among four also moves their position without any misfit.
        return (gpsMove - othersMove).Length > LeastApartMeters
            && SplitTest.ChanceOfFit(own, together - own, redundancy) < MostChance
            && fit.Misfit(fit.WithoutWorst(rows, changes), changes) > LeastMisfitLeft + (10 * own);
    }
}
