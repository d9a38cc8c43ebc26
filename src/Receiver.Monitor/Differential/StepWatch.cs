using System.Numerics;
using Receiver.Gnss;
using Receiver.Integrity;
using Receiver.Monitor.Interference;
using Receiver.Monitor.Positioning;
using Receiver.Monitor.Ranging;

namespace Receiver.Monitor.Differential;

/// <summary>
/// Whether a base's ranges have stepped as if its antenna had moved. The satellites' errors cancel in such a step, so it shows
/// far less than the ranges themselves. The ranges from before are then kept, to see whether the antenna is put back.
/// </summary>
/// <param name="usesCarriers">Carriers show a metre. Codes show a few, and serve where the carriers break.</param>
internal sealed class StepWatch(bool usesCarriers)
{
    private const double LeastMeters = 1, GateSigmas = 4, OutlierSigmas = 4;

    /// <summary>A carrier's noise, and how fast the ionosphere moves a range at the zenith.</summary>
    private const double CarrierSigmaMeters = 0.02, DriftMetersPerSecond = 0.002;

    /// <summary>An antenna is back when half of its step has gone, and at most this is left. Later, drift could pass for that.</summary>
    private const double BackMeters = 3, LongestAwaySeconds = 600;

    /// <summary>A position may be stated this long before the observations follow it.</summary>
    private const double AnnouncedSeconds = 60;

    private readonly RangeHistory _history = new(intervalSeconds: usesCarriers ? 10 : 30);
    private readonly CheckedFit _fit = new(OutlierSigmas);
    private readonly SatelliteGeometry[] _rows = new SatelliteGeometry[IntegrityEngine.MaxSatellites];
    private readonly double[] _changes = new double[IntegrityEngine.MaxSatellites];
    private double _awayMeters;
    private Vector3D _announced;
    private Hold _awaitsAnnounced;

    public bool IsAway => _awayMeters > 0;

    /// <summary>The length of a step that is too old for this watch to see it undone; otherwise zero.</summary>
    public double OldStepMeters => _history.SpanSeconds < LongestAwaySeconds ? 0 : _awayMeters;

    /// <summary>The last epoch could not be compared with an earlier one.</summary>
    public bool IsBlind { get; private set; }

    /// <param name="announced">How far the base has just said that it moves.</param>
    public void Restart(Vector3D announced = default)
    {
        _history.Forget();
        _awayMeters = 0;
        if (announced != default)
        {
            _announced = announced;
            _awaitsAnnounced.Start(AnnouncedSeconds);
        }
    }

    /// <param name="ranges">The base's.</param>
    /// <param name="view">Those ranges, seen from its stated position.</param>
    /// <param name="anchor">Where it has stated itself to be since the last restart, to within a metre.</param>
    /// <param name="stepSeconds">The time since the last call.</param>
    public void Take(ReadOnlySpan<SatelliteRange> ranges, SkyView view, Vector3D anchor, double stepSeconds)
    {
        _history.Advance(stepSeconds);
        _awaitsAnnounced.Serve(stepSeconds);
        Step? found = _history.IsEmpty ? null : FindStep(Load(ranges, view, anchor));
        IsBlind = found is null;
        if (found is { IsSignificant: true } step && !IsAnnounced(view.Frame.ToEcef(step.Meters)))
        {
            _awayMeters = Math.Max(_awayMeters, step.Meters.Length);
        }
        else if (found is { IsSignificant: true } || (found is null && !IsAway))
        {
            Restart();
        }
        else if (found?.Meters.Length < Math.Min(_awayMeters / 2, BackMeters) && _history.SpanSeconds < LongestAwaySeconds)
        {
            _awayMeters = 0;
        }

        if (!IsAway && view.Frame.ToEnu(anchor - view.Point) is var toAnchor)
        {
            _history.Note(ranges, view, new LocalOffset(toAnchor.X, toAnchor.Y, toAnchor.Z));
        }
    }

    private bool IsAnnounced(Vector3D step) => _awaitsAnnounced.IsOn && (step - _announced).Length < _announced.Length / 2;

    /// <returns>The rows that have a change.</returns>
    private ulong Load(ReadOnlySpan<SatelliteRange> ranges, SkyView view, Vector3D anchor)
    {
        Span<double> unused = stackalloc double[view.Rows.Length];
        KnownChanges known = _history.Changes(ranges, view, usesCarriers ? unused : _changes, usesCarriers ? _changes : unused);
        foreach (ref readonly Sighting sighting in view.Sightings[..ranges.Length])
        {
            if (sighting.Row is >= 0 and int row)
            {
                double drift = DriftMetersPerSecond * _history.SpanSeconds * DifferentialErrors.Obliquity(sighting.ElevationDegrees);
                double codeVariance = sighting.LocalVariance + _history.VarianceThen(view.Satellites[row]);
                _rows[row] =
                    view.Rows[row] with { IntegritySigmaMeters = drift + (usesCarriers ? CarrierSigmaMeters : Math.Sqrt(codeVariance)) };
                _changes[row] += sighting.Direction.Dot(anchor - view.Point);
            }
        }

        return (usesCarriers ? known.Carriers : known.Codes) & known.SameEphemeris;
    }

    /// <summary>
    /// Where the constellations do not agree, one that has stepped alone counts: it came first, or its signals are false.
    /// </summary>
    private Step? FindStep(ulong known)
    {
        if (Fit(known, spare: 1) is { } whole)
        {
            return whole with { IsSignificant = whole.IsSignificant && !OneSatelliteExplains(known) };
        }

        Step? largest = null;
        for (int constellation = 0; constellation < Constellations.Count; constellation++)
        {
            ulong members = 0;
            for (int row = 0; row < _rows.Length; row++)
            {
                members |= _rows[row].Constellation == constellation ? known & (1UL << row) : 0;
            }

            Step? own = Fit(members, spare: 2);
            if (own is { IsSignificant: true } && !OneSatelliteExplains(members))
            {
                return own;
            }

            largest = own is { IsSignificant: false } && !(own?.Meters.Length < largest?.Meters.Length) ? own : largest;
        }

        return largest;
    }

    /// <summary>Among few satellites, one whose clock runs off moves the fit without misfitting.</summary>
    private bool OneSatelliteExplains(ulong rows)
    {
        for (ulong rest = rows; rest != 0; rest &= rest - 1)
        {
            if (Fit(rows & ~(rest & ~(rest - 1)), spare: 0) is { } without
                && without.Meters.Length < (usesCarriers ? LeastMeters / 2 : BackMeters))
            {
                return true;
            }
        }

        return false;
    }

    private Step? Fit(ulong rows, int spare)
    {
        _fit.Clear();
        for (ulong rest = rows; rest != 0; rest &= rest - 1)
        {
            int row = BitOperations.TrailingZeroCount(rest);
            _fit.Add(_rows[row], _changes[row]);
        }

        if (_fit.Solve(spare) is not var (east, north, up))
        {
            return null;
        }

        var meters = new Vector3D(east, north, up);
        (double horizontal, double vertical) = _fit.Sigmas;
        bool standsOut = double.Hypot(east, north) > GateSigmas * horizontal || Math.Abs(up) > GateSigmas * vertical;
        return new Step(meters, standsOut && meters.Length > LeastMeters);
    }

    /// <summary>East, north and up.</summary>
    private readonly record struct Step(Vector3D Meters, bool IsSignificant);
}
