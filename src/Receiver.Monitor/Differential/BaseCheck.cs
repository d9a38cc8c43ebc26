using Receiver.Gnss;
using Receiver.Integrity;
using Receiver.Monitor.Positioning;
using Receiver.Monitor.Ranging;

namespace Receiver.Monitor.Differential;

/// <summary>
/// Checks a base by its own ranges. A wrong position moves every correction consistently, so no test of the differential
/// ranges can see it. A base that is a little off widens the levels. One that is far off, or has moved, is not used.
/// </summary>
internal sealed class BaseCheck
{
    private const double GateSigmas = 6, OutlierSigmas = 5;

    /// <summary>For nominal biases, and a position in another datum.</summary>
    private const double DualAllowanceMeters = 4;

    /// <summary>The ionosphere lifts a single-frequency position by about twice its vertical delay, and moves it sideways by less.</summary>
    private const double SingleAllowanceMeters = 10, SingleVerticalAllowanceMeters = 40;

    /// <summary>Of a single-frequency range: the satellite's error, and the ionosphere's scatter about its mean.</summary>
    private const double SingleSigmaMeters = 3, SingleIonosphereSigmaMeters = 2;

    /// <summary>A position counts as confirmed only if an error this large could not have passed.</summary>
    private const double CertainlyFoundMeters = 170;

    /// <summary>A base that is quicker than the rover need not be checked in each of its epochs.</summary>
    private const double IntervalSeconds = 0.99;

    /// <summary>This only keeps a base near the gate from coming and going. Its offset is in the levels whenever it is used.</summary>
    private const double WrongHoldSeconds = 10;

    /// <summary>Twice what two frequencies are ordinarily off by, so that they cannot mistake such a step for none.</summary>
    private const double PlainStepMeters = 2 * StatedOffset.MostDualHeightMeters;

    private readonly double _accuracyMeters;
    private readonly NewestRanges _dual;
    private readonly SkyView _view;
    private readonly Locator _locator;
    private readonly CheckedFit _fit = new(OutlierSigmas);
    private readonly StepWatch _carriers = new(usesCarriers: true), _codes = new(usesCarriers: false);
    private double? _lastSecondsOfWeek;
    private Hold _wrong;
    private bool _isConfirmed;

    public BaseCheck(MonitorOptions options, EphemerisStore store)
    {
        options = options with { Pairs = [], IsAtBase = true };
        var supportData = new SupportDataView(options.SupportData, options.Operation, options.Overbound);
        _accuracyMeters = options.Base!.AccuracyMeters;
        _dual = new NewestRanges(new RangeBuilder(options, store, supportData, new EpochCounter(bridgesAbsence: true)));
        _view = new SkyView(options);
        _locator = new Locator(_view, options.ElevationMaskDegrees);
    }

    public BaseState State =>
        _carriers.IsAway || _codes.IsAway ? BaseState.Moved
        : _wrong.IsOn ? BaseState.WrongPosition
        : _isConfirmed ? BaseState.Trusted
        : BaseState.Unconfirmed;

    /// <summary>How far its own ranges put it from its stated position; null until they have given a position.</summary>
    public double? OffsetMeters { get; private set; }

    public StatedOffset Offset { get; } = new();

    /// <summary>For a base that has become another. It must confirm its position anew.</summary>
    /// <param name="announced">How far its stated position has moved; null if that is given in the settings, and so cannot.</param>
    public void Restart(Vector3D? announced)
    {
        (_isConfirmed, _wrong, OffsetMeters) = (false, default, null);
        _dual.Forget();
        Offset.Restate();
        if (announced is { } move)
        {
            _carriers.Restart(move);
            _codes.Restart(move);
        }
    }

    public bool IsDue(GpsTime time) => !_isConfirmed || SecondsTo(time) > IntervalSeconds;

    /// <param name="epoch">A new epoch of the base.</param>
    /// <param name="firstBand">Its first-frequency ranges, seen from the stated position.</param>
    /// <param name="anchor">See <see cref="BaseStream.Anchor"/>.</param>
    public void Take(ObservationEpoch epoch, BaseRanges firstBand, Vector3D anchor)
    {
        double stepSeconds = SecondsTo(epoch.Time);
        _lastSecondsOfWeek = epoch.Time.SecondsOfWeek;
        _dual.Take(epoch);
        _carriers.Take(firstBand.Ranges, firstBand.View, anchor, stepSeconds);
        _codes.Take(firstBand.Ranges, firstBand.View, anchor, stepSeconds);
        _wrong.Serve(stepSeconds);
        Vector3D stated = firstBand.View.Point;
        if (State == BaseState.Moved && IsBackAt(stated, epoch.Time))
        {
            RestartStepWatches();
        }

        if (State == BaseState.Moved)
        {
            return;
        }

        Finding? finding = Find(_dual.Ranges, stated, epoch.Time, isDual: true)
            ?? Find(firstBand.Ranges, stated, epoch.Time, isDual: false);
        _isConfirmed = finding is { IsWrong: false } || (finding is null && _isConfirmed && !_codes.IsBlind);
        if (finding is { } found)
        {
            Offset.Take(found.Offset, found.Dilution, found.IsDual, stepSeconds);
            if (Offset.WantsSingle && Find(firstBand.Ranges, stated, epoch.Time, isDual: false) is { } single)
            {
                Offset.NoteSingle(single.Offset);
            }

            OffsetMeters = found.Offset.Length;
        }

        if (finding is { IsWrong: true })
        {
            // Seen from the wrong place, the turning of the sky would pass for a step.
            _wrong.Start(WrongHoldSeconds);
            RestartStepWatches();
        }
    }

    private static double SingleSigma(double elevationDegrees) =>
        double.Hypot(SingleSigmaMeters, SingleIonosphereSigmaMeters * DifferentialErrors.Obliquity(elevationDegrees));

    private double SecondsTo(GpsTime time) =>
        Math.Abs(GpsTime.SecondsBetween(time.SecondsOfWeek, _lastSecondsOfWeek ?? time.SecondsOfWeek));

    private void RestartStepWatches()
    {
        _carriers.Restart();
        _codes.Restart();
    }

    /// <summary>After a long time away, as when a caster has served another station, only the ranges themselves show a return.</summary>
    private bool IsBackAt(Vector3D stated, GpsTime time) =>
        Math.Max(_carriers.OldStepMeters, _codes.OldStepMeters) > PlainStepMeters
        && Find(_dual.Ranges, stated, time, isDual: true) is { Offset.Length: < StatedOffset.DualMeters };

    /// <returns>Null if the ranges cannot tell whether the base is at its stated position.</returns>
    private Finding? Find(ReadOnlySpan<SatelliteRange> ranges, Vector3D stated, GpsTime time, bool isDual)
    {
        if (!_locator.TryLocate(ranges, stated, time.DayOfYear))
        {
            return null;
        }

        _fit.Clear();
        for (int i = 0; i < _view.Rows.Length; i++)
        {
            SatelliteGeometry row = _view.Rows[i];
            _fit.Add(isDual ? row : row with { IntegritySigmaMeters = SingleSigma(row.ElevationDegrees) }, _view.Residuals[i]);
        }

        if (_fit.Solve(spare: 1) is not { } fitted)
        {
            return null;
        }

        Vector3D offset = _view.Frame.ToEnu(_view.PointAt(fitted) - stated);
        OffsetMeters = offset.Length;
        (double horizontalSigma, double verticalSigma) = _fit.Sigmas;
        double horizontalGate = (GateSigmas * horizontalSigma) + (isDual ? DualAllowanceMeters : SingleAllowanceMeters);
        double verticalGate = (GateSigmas * verticalSigma) + (isDual ? DualAllowanceMeters : SingleVerticalAllowanceMeters);
        bool isWrong = double.Hypot(offset.X, offset.Y) > horizontalGate + _accuracyMeters
            || Math.Abs(offset.Z) > verticalGate + _accuracyMeters;
        double couldHide = double.Hypot(horizontalGate + (OutlierSigmas * horizontalSigma), verticalGate + (OutlierSigmas * verticalSigma));
        return isWrong || couldHide < CertainlyFoundMeters ? new Finding(offset, _fit.Dilution, isDual, isWrong) : null;
    }

    private readonly record struct Finding(Vector3D Offset, double Dilution, bool IsDual, bool IsWrong);
}
