using Receiver.Gnss;

namespace Receiver.Monitor.Differential;

/// <summary>
/// How far a base may stand from its stated position, by what its own ranges show. An offset that their ordinary errors
/// explain counts as none. A larger one counts whole, and one that is nearly that large sideways counts in part.
/// </summary>
internal sealed class StatedOffset
{
    /// <summary>What a position from two frequencies is ordinarily off by, at most, under an open sky.</summary>
    public const double DualMeters = 3;

    /// <summary>The part grows from here. A horizontal level can be as low as <see cref="DualMeters"/>, and has no room for that.</summary>
    private const double PartlyMeters = 2;

    /// <summary>Its height is worse in a weak geometry. A real station with a dilution of 2 was 4.7 m off.</summary>
    public const double DualHeightMetersByDilution = 3, MostDualHeightMeters = 5;

    /// <summary>With one frequency it is further off, and the ionosphere lifts it by about twice its vertical delay.</summary>
    public const double SingleMeters = 5, MostLiftMeters = 25;

    /// <summary>An offset counts for this many times as long as it was seen, so that noise costs little and a true one stays.</summary>
    private const double HoldFactor = 10, LongestHoldSeconds = 3600;

    /// <summary>Unsmoothed codes pass the limit now and then, but not for this long, nor by this much.</summary>
    private const double CertainSeconds = 100, CertainFactor = 1.5;

    /// <summary>The codes of a new base have settled by then.</summary>
    private const double SettlingSeconds = 60;

    /// <summary>The ionosphere changes little in this time.</summary>
    private const double LiftSeconds = 10;

    private Hold _shown, _settling, _liftIsFresh;

    /// <summary>An offset that two frequencies or a restatement have shown. One frequency sees less, so it cannot take that back.</summary>
    private Vector3D _known;

    /// <summary>The offset that one frequency would show if the base were stated rightly.</summary>
    private Vector3D? _lift;

    /// <summary>What to add to the levels.</summary>
    public double MarginMeters { get; private set; }

    /// <summary>The margin is no passing noise.</summary>
    public bool IsCertain { get; private set; }

    /// <summary>The second frequency may go at any time, so <see cref="NoteSingle"/> is due now and then while it lasts.</summary>
    public bool WantsSingle => !_liftIsFresh.IsOn;

    /// <summary>
    /// For a new position. One frequency cannot tell which of two statements is right, but the ionosphere lifts both alike. So
    /// a change of the offset is held against the new one, unless the old one was seen to be wrong by an unknown amount.
    /// </summary>
    public void Restate()
    {
        if (_shown.IsOn && _known.Length <= DualMeters)
        {
            (_settling, _known, _lift) = (default, default, null);
        }
        else if (_lift is not null)
        {
            _settling.Start(SettlingSeconds);
        }

        (_shown, _liftIsFresh, MarginMeters, IsCertain) = (default, default, 0, false);
    }

    /// <param name="offset">East, north and up, from the stated position to that of the base's own ranges.</param>
    /// <param name="dilution">Of that position's precision.</param>
    /// <param name="isDual">Those ranges were free of the ionosphere.</param>
    /// <param name="stepSeconds">The time since the last call.</param>
    public void Take(Vector3D offset, double dilution, bool isDual, double stepSeconds)
    {
        double horizontal = double.Hypot(offset.X, offset.Y);
        double heightMeters = Math.Clamp(DualHeightMetersByDilution * dilution, DualMeters, MostDualHeightMeters);
        double timesOrdinary = isDual
            ? double.Hypot(horizontal / DualMeters, offset.Z / heightMeters)
            : Math.Max(Math.Max(horizontal, -offset.Z) / SingleMeters, offset.Z / MostLiftMeters);
        if (timesOrdinary > 1)
        {
            _shown.Start(Math.Min(_shown.LeftSeconds + (HoldFactor * Math.Clamp(stepSeconds, 0.1, CertainSeconds)), LongestHoldSeconds));
        }
        else
        {
            _shown.Serve(stepSeconds);
        }

        _settling.Serve(stepSeconds);
        _liftIsFresh.Serve(stepSeconds);
        IsCertain = _shown.LeftSeconds > CertainSeconds || timesOrdinary > CertainFactor;
        if (isDual)
        {
            double partMeters = horizontal * Math.Max(0, horizontal - PartlyMeters) / (DualMeters - PartlyMeters);
            (_known, _settling, MarginMeters) = (IsCertain ? offset : default, default, _shown.IsOn ? offset.Length : partMeters);
            return;
        }

        _known = _settling.IsOn && _lift is { } lift ? offset - lift : _known;
        NoteSingle(offset);
        double whole = double.Hypot(horizontal, Math.Max(offset.Z, MostLiftMeters - offset.Z));
        MarginMeters = Math.Max(_shown.IsOn ? whole : 0, _known.Length > DualMeters ? _known.Length : 0);
        IsCertain |= _known.Length > CertainFactor * DualMeters;
    }

    /// <param name="offset">As the first frequency alone shows it, in the epoch that was last taken.</param>
    public void NoteSingle(Vector3D offset)
    {
        _lift = offset - _known;
        _liftIsFresh.Start(LiftSeconds);
    }
}
