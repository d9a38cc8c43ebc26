using Receiver.Gnss;
using Receiver.Integrity;
using Receiver.Monitor.Positioning;
using Receiver.Monitor.Ranging;

namespace Receiver.Monitor.Interference;

/// <summary>
/// Whether the ranges of GPS have moved away from those of all other constellations. No level of the RNP operations covers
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
    private static readonly Least OfCarriers = new(Disagreement: 0.25, WithoutWorst: 0.25, TimesOwn: 10);

    /// <summary>A chi-square of three degrees passes 36 once in ten million times.</summary>
    private static readonly Least OfCodes = new(Disagreement: 36, WithoutWorst: 12, TimesOwn: 1);

    /// <summary>The codes serve where the carriers slip or jump. They reach back far enough for their filters to settle again.</summary>
    private readonly RangeHistory _carriers = new(intervalSeconds: 30), _codes = new(intervalSeconds: 90);
    private readonly GroupFit _fit = new();

    /// <summary>How far the carriers have split, and how much of that came before they last slipped.</summary>
    private Vector3D _apart, _apartBefore;

    public void Advance(double stepSeconds)
    {
        _carriers.Advance(stepSeconds);
        _codes.Advance(stepSeconds);
    }

    /// <inheritdoc cref="RangeHistory.Note"/>
    public void Note(ReadOnlySpan<SatelliteRange> ranges, SkyView view, in LocalOffset offset)
    {
        _carriers.Note(ranges, view, offset);
        _codes.Note(ranges, view, offset);
    }

    public bool Sees(ReadOnlySpan<SatelliteRange> ranges, SkyView view)
    {
        _fit.Load(view, ranges.Length, localNoiseOnly: true);
        if (!CanCompare(_fit.All))
        {
            return false;
        }

        Span<double> codes = stackalloc double[view.Rows.Length], carriers = stackalloc double[view.Rows.Length];
        KnownChanges known = _carriers.Changes(ranges, view, codes, carriers);
        ulong unbroken = known.Carriers & known.SameEphemeris;
        _apartBefore = CanCompare(unbroken) ? _apartBefore : _apart;
        _apart = (_apartBefore + Split(_carriers, unbroken, carriers, OfCarriers)) ?? default;
        if (_apart.Length > LeastApartMeters)
        {
            return true;
        }

        known = _codes.Changes(ranges, view, codes, carriers);
        for (int row = 0; row < codes.Length; row++)
        {
            double sigma = (known.SameEphemeris >> row & 1) == 0 ? view.Rows[row].AccuracySigmaMeters : 0;
            _fit.AddVariance(row, _codes.VarianceThen(view.Satellites[row]) + (2 * sigma * sigma));
        }

        return Split(_codes, known.Codes, codes, OfCodes)?.Length > LeastApartMeters;
    }

    private ulong GpsOf(ulong rows) => rows & _fit.Members[(int)Constellation.Gps];

    private bool CanCompare(ulong rows) =>
        (_fit.Redundancy(GpsOf(rows)), _fit.Redundancy(rows & ~GpsOf(rows))) is ( >= 0, > 0) or ( > 0, >= 0);

    /// <returns>How far GPS has moved from the others; null unless the changes show that beyond doubt.</returns>
    private Vector3D? Split(RangeHistory history, ulong rows, ReadOnlySpan<double> changes, in Least least)
    {
        if (!CanCompare(rows))
        {
            // After a slip or a new ephemeris, starting anew is quicker than waiting for the satellite to be known again.
            history.Forget();
            return null;
        }

        double together = _fit.Misfit(rows, changes);
        if (together < least.Disagreement)
        {
            return null;
        }

        ulong gps = GpsOf(rows), others = rows & ~gps;
        (double gpsMisfit, Vector3D gpsMove) = _fit.Fit(gps, changes);
        (double othersMisfit, Vector3D othersMove) = _fit.Fit(others, changes);
        double own = gpsMisfit + othersMisfit;

        // One faulty satellite among four also moves their position without any misfit.
        bool splits = together - own > least.Disagreement
            && SplitTest.ChanceOfFit(own, together - own, _fit.Redundancy(gps) + _fit.Redundancy(others)) < MostChance
            && _fit.Misfit(_fit.WithoutWorst(rows, changes), changes) > least.WithoutWorst + (least.TimesOwn * own);
        return splits ? gpsMove - othersMove : null;
    }

    /// <summary>The chi-square between the two sides, and that which must be left without the worst satellite beyond a multiple of their own.</summary>
    private readonly record struct Least(double Disagreement, double WithoutWorst, double TimesOwn);
}
