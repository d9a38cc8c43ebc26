using System.Numerics;
using static Receiver.Integrity.Numerics.LaneMath;

namespace Receiver.Integrity.Solutions;

/// <summary>One vector of a solution's tests. Each fails if its separation exceeds its threshold on any axis.</summary>
internal struct TestGroup
{
    /// <summary>What each test's subset leaves out.</summary>
    public LaneMasks Removed;

    /// <summary>Zero where there is no test.</summary>
    public AxisLanes InverseThresholds;

    /// <summary>While the chi-square is below this, none of these tests can fail. Zero if that is not known.</summary>
    public double SafeChiSquare;
}

/// <summary>One test along one axis, as a certificate states it.</summary>
internal readonly record struct AxisTest(ulong Removed, double[] Subset, double ThresholdMeters);

/// <summary>
/// One position solution, all-in-view or after an exclusion, with everything that depends on geometry alone: its
/// estimator, its tests and its levels. <see cref="IntegrityBound"/> fills it; it then tests any residuals.
/// </summary>
internal sealed class Solution(Sky sky, int maxModes, int maxSatellites = Sky.MaxSatellites)
{
    public const int Axes = 3;
    public const int UpAxis = 2;

    private readonly TestGroup[] _tests = Buffer<TestGroup>(Numerics.LaneMath.Groups(maxModes + 1));
    private readonly Lanes[] _separations = Buffer<Lanes>(Numerics.LaneMath.Groups(maxModes + 1) * Axes * maxSatellites);
    private readonly double[] _estimator = new double[Axes * Sky.MaxSatellites];

    public LeastSquares Fit { get; } = new(sky);

    public ulong Excluded => Fit.Excluded;

    /// <summary>The vectors of tests in use; zero if there is no solution.</summary>
    public int Groups { get; set; }

    public bool Exists => Groups > 0;

    public ProtectionLevels? Levels { get; set; }

    /// <summary>The level along each axis, where there are <see cref="Levels"/>.</summary>
    public double[] AxisLevelsMeters { get; } = new double[Axes];

    public double EmtMeters { get; set; }

    public double VerticalAccuracySigmaMeters { get; set; }

    public ref TestGroup Tests(int group) => ref _tests[group];

    /// <summary>S_0: how much of each range goes into the position along an axis.</summary>
    public Span<double> Estimator(int axis) => _estimator.AsSpan(axis * Sky.MaxSatellites, sky.Count);

    /// <summary>S_0 - S_k: how much of each range goes into each test along an axis.</summary>
    public Span<Lanes> Separations(int group, int axis) => _separations.AsSpan(((group * Axes) + axis) * sky.Count, sky.Count);

    /// <summary>For certificates and studies: it allocates.</summary>
    public IEnumerable<AxisTest> TestsOn(int axis)
    {
        for (int entry = 0; entry < Groups * Lanes.Count; entry++)
        {
            (int group, int lane) = Math.DivRem(entry, Lanes.Count);
            if (_tests[group].InverseThresholds[axis][lane] is > 0 and double inverse)
            {
                double[] subset = [.. Enumerable.Range(0, sky.Count).Select(i => Estimator(axis)[i] - Separations(group, axis)[i][lane])];
                yield return new AxisTest(_tests[group].Removed[lane], subset, 1 / inverse);
            }
        }
    }

    /// <summary>The covariance of the errors along two axes, under the accuracy model.</summary>
    public double AccuracyCovariance(int firstAxis, int secondAxis) => sky.AccuracyCovariance(Estimator(firstAxis), Estimator(secondAxis));

    /// <summary>How far these changes of the ranges move the position.</summary>
    public LocalOffset Offset(ReadOnlySpan<double> meters)
    {
        ReadOnlySpan<double> toEast = Estimator(0), toNorth = Estimator(1), toUp = Estimator(UpAxis);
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
    public double TestRatio(Residuals residuals)
    {
        Lanes worst = default;
        for (int group = 0; group < Groups; group++)
        {
            worst = Vector.MaxNative(worst, Ratios(group, residuals));
        }

        return Largest(worst);
    }

    /// <summary>Whether <see cref="TestRatio"/> is at most 1, but sooner.</summary>
    public bool Passes(Residuals residuals)
    {
        // The chi-square is a difference from the all-in-view sum of squares, whose rounding error it inherits.
        double chiSquare = Math.Max(0, Fit.ChiSquare(residuals)) + (1e-9 * residuals.WeightedSquares);
        for (int group = 0; group < Groups; group++)
        {
            if (chiSquare >= _tests[group].SafeChiSquare && !None(Above(Ratios(group, residuals), Lanes.One)))
            {
                return false;
            }
        }

        return true;
    }

    /// <summary>
    /// Speeds up <see cref="Passes"/>. A separation is at most its own sigma, in the norm of the weights, times the root
    /// of the chi-square. So while the fit is good, most tests need not be computed.
    /// </summary>
    public void PrepareForManyVectors()
    {
        const double RoundingMargin = 1.01;
        for (int group = 0; group < Groups; group++)
        {
            Lanes most = default;
            for (int axis = 0; axis < Axes; axis++)
            {
                Lanes variance = default, inverse = _tests[group].InverseThresholds[axis];
                Span<Lanes> row = Separations(group, axis);
                for (int i = 0; i < row.Length; i++)
                {
                    variance += row[i] * row[i] / sky.Rows[i].Weight;
                }

                most = Vector.MaxNative(most, variance * inverse * inverse);
            }

            _tests[group].SafeChiSquare = 1 / (RoundingMargin * Largest(most));
        }
    }

    /// <summary>What the test with the largest ratio removes.</summary>
    public ulong WorstMode(Residuals residuals)
    {
        (double Ratio, ulong Removed) worst = (0, Excluded);
        for (int group = 0; group < Groups; group++)
        {
            Lanes ratios = Ratios(group, residuals);
            for (int lane = 0; lane < Lanes.Count; lane++)
            {
                if (ratios[lane] > worst.Ratio)
                {
                    worst = (ratios[lane], _tests[group].Removed[lane]);
                }
            }
        }

        return worst.Removed;
    }

    private Lanes Ratios(int group, Residuals residuals)
    {
        ReadOnlySpan<Lanes> toEast = Separations(group, 0), toNorth = Separations(group, 1), toUp = Separations(group, UpAxis);
        ReadOnlySpan<double> meters = residuals.Meters;
        Lanes east = default, north = default, up = default;
        for (int i = 0; i < toEast.Length; i++)
        {
            Lanes range = All(meters[i]);
            (east, north, up) = (Fma(toEast[i], range, east), Fma(toNorth[i], range, north), Fma(toUp[i], range, up));
        }

        ref AxisLanes inverse = ref _tests[group].InverseThresholds;
        return Vector.MaxNative(Vector.MaxNative(Vector.Abs(east) * inverse[0], Vector.Abs(north) * inverse[1]), Vector.Abs(up) * inverse[2]);
    }
}
