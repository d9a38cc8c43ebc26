using Receiver.Gnss;
using Receiver.Integrity;
using Receiver.Monitor.Positioning;
using Receiver.Monitor.Ranging;

namespace Receiver.Monitor.Differential;

/// <summary>
/// Checks a base by its own ranges. A wrong position moves every correction consistently, so no test of the differential
/// ranges can see it. This finds the gross cases: a base that is not where it says, and one that moves.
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

    private readonly RangeBuilder _dualRanges;
    private readonly SkyView _dualView;
    private readonly CheckedFit _fit = new(OutlierSigmas);
    private readonly BaseMotion _motion = new();
    private readonly MonitorOptions _options;
    private GpsTime _lastTime;

    public BaseCheck(MonitorOptions options, EphemerisStore store, SupportDataView supportData)
    {
        _options = options;
        _dualRanges = new RangeBuilder(options with { Pairs = [] }, store, supportData);
        _dualView = new SkyView(options);
    }

    /// <summary>Its own ranges have put it at its stated position, and were good enough to tell.</summary>
    public bool IsConfirmed { get; private set; }

    /// <summary>How far its own ranges put it from there; null until they have given a position.</summary>
    public double? OffsetMeters { get; private set; }

    /// <param name="isPlacedAnew">The base has stated another position, which accounts for a move in the same step.</param>
    public void Forget(bool isPlacedAnew)
    {
        IsConfirmed = false;
        _motion.Forget(isPlacedAnew);
    }

    public bool IsDue(GpsTime time) => Math.Abs(time - _lastTime) > IntervalSeconds;

    /// <param name="epoch">A new epoch of the base.</param>
    /// <param name="ranges">Its first-frequency ranges, without Doppler.</param>
    /// <param name="view">Those ranges, seen from the stated position.</param>
    /// <returns>Null, or what is wrong with the base.</returns>
    public BaseState? Check(ObservationEpoch epoch, ReadOnlySpan<SatelliteRange> ranges, SkyView view)
    {
        _lastTime = epoch.Time;
        _dualRanges.Build(epoch);
        _dualView.Look(_dualRanges.Ranges, view.Point, epoch.Time.DayOfYear, _options.ElevationMaskDegrees);
        bool? isThere = IsAtPoint(_dualView, isDual: true) ?? IsAtPoint(view, isDual: false);
        IsConfirmed = isThere ?? IsConfirmed;
        bool moved = _motion.Sees(ranges, _dualRanges.Epochs, view);
        return moved ? BaseState.Moved : isThere == false ? BaseState.WrongPosition : null;
    }

    private static double SingleSigma(double elevationDegrees) =>
        double.Hypot(SingleSigmaMeters, SingleIonosphereSigmaMeters * DifferentialErrors.Obliquity(elevationDegrees));

    /// <returns>Null if the ranges cannot tell.</returns>
    private bool? IsAtPoint(SkyView view, bool isDual)
    {
        _fit.Clear();
        for (int i = 0; i < view.Rows.Length; i++)
        {
            SatelliteGeometry row = view.Rows[i];
            _fit.Add(isDual ? row : row with { IntegritySigmaMeters = SingleSigma(row.ElevationDegrees) }, view.Residuals[i]);
        }

        if (_fit.Solve(spare: 1) is not { } offset)
        {
            return null;
        }

        OffsetMeters = offset.LengthMeters;
        (double horizontalSigma, double verticalSigma) = _fit.Sigmas;
        double horizontalGate = (GateSigmas * horizontalSigma) + (isDual ? DualAllowanceMeters : SingleAllowanceMeters);
        double verticalGate = (GateSigmas * verticalSigma) + (isDual ? DualAllowanceMeters : SingleVerticalAllowanceMeters);
        double stated = _options.Base!.AccuracyMeters;
        if (double.Hypot(offset.EastMeters, offset.NorthMeters) > horizontalGate + stated || Math.Abs(offset.UpMeters) > verticalGate + stated)
        {
            return false;
        }

        double couldHide = double.Hypot(horizontalGate + (OutlierSigmas * horizontalSigma), verticalGate + (OutlierSigmas * verticalSigma));
        return couldHide < CertainlyFoundMeters ? true : null;
    }
}
