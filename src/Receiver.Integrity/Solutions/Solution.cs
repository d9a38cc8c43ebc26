using System.Numerics;
using static Receiver.Integrity.Numerics.LaneMath;

namespace Receiver.Integrity.Solutions;

/// <summary>
/// One position solution, all-in-view or after an exclusion, with everything that depends on geometry alone: its
/// subsets, their thresholds and its levels. <see cref="SolutionBuilder"/> fills it; it then tests any residuals.
/// </summary>
internal sealed class Solution(Sky sky, int maxGroups, int maxConstellations = Sky.MaxConstellations)
{
    public const int Axes = 3;
    public const int UpAxis = 2;

    private readonly SubsetGroup[] _subsets = Buffer<SubsetGroup>(maxGroups);
    private readonly SubsetClock[] _clocks = Buffer<SubsetClock>(maxGroups * maxConstellations);
    private readonly AxisLanes[] _inverseThresholds = Buffer<AxisLanes>(maxGroups);
    private readonly double[] _ratioSquaredPerChiSquare = Buffer<double>(maxGroups);
    private readonly double[] _coefficients = new double[Axes * Sky.MaxSatellites];

    public ulong Excluded { get; set; }

    /// <summary>The vectors of modes in use; zero if there is no solution.</summary>
    public int Groups { get; set; }

    public bool Exists => Groups > 0;

    public ProtectionLevels? Levels { get; set; }

    public double EmtMeters { get; set; }

    public double VerticalAccuracySigmaMeters { get; set; }

    /// <summary>Whether the vertical row was moved away from least squares, by <see cref="OptimalEstimator"/>.</summary>
    public bool IsBlended { get; set; }

    public ref SubsetGroup Subsets(int group) => ref _subsets[group];

    public Span<SubsetClock> Clocks(int group) => _clocks.AsSpan(group * sky.ConstellationCount, sky.ConstellationCount);

    /// <summary>Zero where there is no test.</summary>
    public ref AxisLanes InverseThresholds(int group) => ref _inverseThresholds[group];

    /// <summary>S_0: how much of each range goes into the position along an axis.</summary>
    public Span<double> Coefficients(int axis) => _coefficients.AsSpan(axis * Sky.MaxSatellites, sky.Count);

    /// <summary>The covariance of the errors along two axes, under the accuracy model.</summary>
    public double AccuracyCovariance(int firstAxis, int secondAxis)
    {
        ReadOnlySpan<double> first = Coefficients(firstAxis), second = Coefficients(secondAxis);
        double sum = 0;
        for (int i = 0; i < first.Length; i++)
        {
            sum += first[i] * second[i] * sky.Rows[i].AccuracyVariance;
        }

        return sum;
    }

    public LocalOffset Offset(Residuals residuals)
    {
        ReadOnlySpan<double> meters = residuals.Meters, toEast = Coefficients(0), toNorth = Coefficients(1), toUp = Coefficients(UpAxis);
        double east = 0, north = 0, up = 0;
        for (int i = 0; i < toEast.Length; i++)
        {
            east += toEast[i] * meters[i];
            north += toNorth[i] * meters[i];
            up += toUp[i] * meters[i];
        }

        return new LocalOffset(east, north, up);
    }

    /// <summary>The largest solution separation over its threshold.</summary>
    public double TestRatio(Residuals residuals, in LocalOffset offset)
    {
        Lanes worst = default;
        for (int group = 0; group < Groups; group++)
        {
            worst = Vector.MaxNative(worst, Ratios(group, residuals, offset));
        }

        return Largest(worst);
    }

    /// <summary>
    /// Whether <see cref="TestRatio"/> is at most 1, but sooner. A separation is at most its own sigma, in the norm of the
    /// weights, times the root of the chi-square. So while the fit is good, most tests need not be computed.
    /// </summary>
    public bool Passes(Residuals residuals, in LocalOffset offset)
    {
        // The chi-square is a difference from the all-in-view sum of squares, whose rounding error it inherits.
        double chiSquare = IsBlended ? double.MaxValue : _subsets[0].ChiSquare(sky, Clocks(0), residuals)[0] + (1e-9 * residuals.WeightedSquares);
        for (int group = 0; group < Groups; group++)
        {
            if (chiSquare * _ratioSquaredPerChiSquare[group] >= 1 && !None(Above(Ratios(group, residuals, offset), Lanes.One)))
            {
                return false;
            }
        }

        return true;
    }

    /// <summary>Call once the thresholds are set.</summary>
    public void PrepareToPass()
    {
        // The margins cover rounding.
        for (int group = 0; group < Groups; group++)
        {
            Lanes most = default;
            for (int axis = 0; axis < Axes; axis++)
            {
                Lanes variance = (_subsets[group].Variance(axis) * All(1 + 1e-9)) - All(_subsets[0].Variance(axis)[0]);
                Lanes inverse = _inverseThresholds[group][axis];
                most = Vector.MaxNative(most, variance * inverse * inverse);
            }

            _ratioSquaredPerChiSquare[group] = 1.01 * Largest(most);
        }
    }

    /// <summary>What the mode with the largest ratio removes.</summary>
    public ulong WorstMode(Residuals residuals, in LocalOffset offset)
    {
        (double Ratio, ulong Removed) worst = (0, Excluded);
        for (int group = 0; group < Groups; group++)
        {
            Lanes ratios = Ratios(group, residuals, offset);
            for (int lane = 0; lane < Lanes.Count; lane++)
            {
                worst = ratios[lane] > worst.Ratio ? (ratios[lane], _subsets[group].Removed[lane]) : worst;
            }
        }

        return worst.Removed;
    }

    private Lanes Ratios(int group, Residuals residuals, in LocalOffset offset)
    {
        _subsets[group].Estimate(sky, Clocks(group), residuals, out AxisLanes position, out _);
        ref AxisLanes inverse = ref _inverseThresholds[group];
        Lanes east = Vector.Abs(position[0] - All(offset.EastMeters)) * inverse[0];
        Lanes north = Vector.Abs(position[1] - All(offset.NorthMeters)) * inverse[1];
        Lanes up = Vector.Abs(position[2] - All(offset.UpMeters)) * inverse[2];
        return Vector.MaxNative(Vector.MaxNative(east, north), up);
    }
}
