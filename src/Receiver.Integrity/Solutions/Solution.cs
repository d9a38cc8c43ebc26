using System.Numerics;
using Receiver.Integrity.Modes;
using static Receiver.Integrity.Numerics.LaneMath;

namespace Receiver.Integrity.Solutions;

/// <summary>One vector of a solution's subsets. Each one's test fails if its separation exceeds its threshold on any axis.</summary>
internal struct TestGroup
{
    /// <summary>What each subset leaves out.</summary>
    public LaneMasks Removed;

    /// <summary>Zero where there is no test.</summary>
    public AxisLanes InverseThresholds;

    /// <summary>Each threshold over its separation's spread, from when it was found. Only a region has these and the radii.</summary>
    public AxisLanes ThresholdSigmas;
    public PerDirection<Lanes> Radii;
}

/// <summary>One subset along one direction, as a certificate states it.</summary>
/// <param name="Removed">What it leaves out.</param>
/// <param name="Row">How much of each range goes into its position.</param>
/// <param name="Meters">Its threshold, or its radius.</param>
internal readonly record struct StatedSubset(ulong Removed, double[] Row, double Meters);

/// <summary>What a solution makes of one set of residuals.</summary>
/// <param name="Ratio">The largest separation over its threshold.</param>
/// <param name="Slabs">Where the truth lies, if the solution has levels and passes its tests.</param>
internal readonly record struct Measured(double Ratio, Slabs Slabs);

/// <summary>
/// One position solution, all-in-view or after an exclusion, with everything that depends on geometry alone: its
/// estimator, its tests and its levels or radii. <see cref="IntegrityBound"/> fills it; it then tests any residuals.
/// </summary>
internal sealed class Solution(Sky sky, Shape shape, int maxModes, int maxSatellites = Sky.MaxSatellites)
{
    public const int Axes = 3;
    public const int UpAxis = Directions.Up;

    /// <summary>That of a subset which is no part of the region.</summary>
    public const double NoRadius = double.NegativeInfinity;

    private readonly TestGroup[] _tests = Buffer<TestGroup>(Numerics.LaneMath.Groups(maxModes + 1));
    private readonly Lanes[] _separations = Buffer<Lanes>(Numerics.LaneMath.Groups(maxModes + 1) * Axes * maxSatellites);
    private readonly double[] _estimator = new double[Directions.Count * Sky.MaxSatellites];

    public LeastSquares Fit { get; } = new(sky);

    public Shape Shape => shape;

    public ulong Excluded => Fit.Excluded;

    /// <summary>The vectors of tests in use; zero if there is no solution.</summary>
    public int Groups { get; set; }

    public bool Exists => Groups > 0;

    /// <summary>
    /// Those of <see cref="Unseparated"/>; null if there are none. A region's levels grow from these with the separations.
    /// </summary>
    public ProtectionLevels? Levels { get; set; }

    /// <summary>Where the truth lies if every subset agrees with the position.</summary>
    public Slabs Unseparated { get; set; }

    /// <summary>The level along each direction, where there are <see cref="Levels"/>.</summary>
    public double[] LevelsMeters { get; } = new double[Directions.Count];

    public Slabs Box => Slabs.Box(LevelsMeters[Directions.East], LevelsMeters[Directions.North], LevelsMeters[UpAxis]);

    /// <summary>The satellites that are excluded, or of a constellation whose fault as a whole the levels would follow.</summary>
    public ulong Followed { get; set; }

    public double EmtMeters { get; set; }

    public double VerticalAccuracySigmaMeters { get; private set; }

    /// <summary>The <see cref="IntegrityBound.SkyChanges"/> when its tests were made; null if it has none.</summary>
    public long? SkyChanges { get; private set; }

    public ref TestGroup Tests(int group) => ref _tests[group];

    /// <summary>S_0: how much of each range goes into the position along a direction.</summary>
    public Span<double> Estimator(int direction) => _estimator.AsSpan(direction * Sky.MaxSatellites, sky.Count);

    /// <summary>S_0 - S_k: how much of each range goes into each test along an axis.</summary>
    public Span<Lanes> Separations(int group, int axis) => _separations.AsSpan(((group * Axes) + axis) * sky.Count, sky.Count);

    public void Clear(long? skyChanges) => (Groups, Levels, EmtMeters, Followed, SkyChanges) = (0, null, 0, sky.All, skyChanges);

    public bool HasTestsOf(ModeList modes)
    {
        bool isSame = Groups == modes.Groups;
        for (int group = 0; isSame && group < Groups; group++)
        {
            isSame = _tests[group].Removed == modes.Removed(group);
        }

        return isSame;
    }

    /// <summary>A region's is least squares, and a box takes the plan's shifts. The fit must be solved.</summary>
    public void SetEstimator(Plan plan)
    {
        for (int axis = 0; axis < Axes; axis++)
        {
            if (shape.IsRegion)
            {
                Fit.Row(axis).CopyTo(Estimator(axis));
            }
            else
            {
                Fit.Shift(axis, plan.Shift(axis), plan.Accuracy, Estimator(axis));
            }
        }

        ReadOnlySpan<double> east = Estimator(Directions.East), north = Estimator(Directions.North);
        Span<double> northEast = Estimator(Directions.NorthEast), northWest = Estimator(Directions.NorthWest);
        for (int i = 0; i < east.Length; i++)
        {
            (northEast[i], northWest[i]) = (Directions.Diagonal * (north[i] + east[i]), Directions.Diagonal * (north[i] - east[i]));
        }

        VerticalAccuracySigmaMeters = Math.Sqrt(AccuracyCovariance(UpAxis, UpAxis));
    }

    /// <summary>For certificates and studies: it allocates.</summary>
    public IEnumerable<StatedSubset> TestsOn(int axis) =>
        Stated(axis, tests => Lanes.One / tests.InverseThresholds[axis]);

    /// <summary>The subsets of a region, with their radii. It allocates.</summary>
    public IEnumerable<StatedSubset> RadiiAlong(int direction) => Stated(direction, tests => tests.Radii[direction]);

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

    public Measured Measure(Residuals residuals)
    {
        Lanes worst = default;
        var hull = new Hull();
        for (int group = 0; group < Groups; group++)
        {
            AxisLanes separations = Separate(group, residuals);
            worst = Vector.MaxNative(worst, Ratios(group, separations));
            if (shape.IsRegion)
            {
                hull.Add(separations, _tests[group].Radii);
            }
        }

        return new Measured(Largest(worst), shape.IsRegion && Levels is not null ? hull.Slabs : Unseparated);
    }

    public Slabs SlabsWithoutSeparations()
    {
        var hull = new Hull();
        for (int group = 0; group < Groups; group++)
        {
            hull.Add(default, _tests[group].Radii);
        }

        return hull.Slabs;
    }

    public bool Passes(Residuals residuals)
    {
        for (int group = 0; group < Groups; group++)
        {
            if (!None(Above(Ratios(group, Separate(group, residuals)), Lanes.One)))
            {
                return false;
            }
        }

        return true;
    }

    /// <summary>What the test with the largest ratio removes.</summary>
    public ulong WorstMode(Residuals residuals)
    {
        (double Ratio, ulong Removed) worst = (0, Excluded);
        for (int group = 0; group < Groups; group++)
        {
            Lanes ratios = Ratios(group, Separate(group, residuals));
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

    /// <summary>The position less each subset's.</summary>
    public AxisLanes Separate(int group, Residuals residuals)
    {
        ReadOnlySpan<Lanes> toEast = Separations(group, 0), toNorth = Separations(group, 1), toUp = Separations(group, UpAxis);
        ReadOnlySpan<double> meters = residuals.Meters;
        Lanes east = default, north = default, up = default;
        for (int i = 0; i < toEast.Length; i++)
        {
            Lanes range = All(meters[i]);
            (east, north, up) = (Fma(toEast[i], range, east), Fma(toNorth[i], range, north), Fma(toUp[i], range, up));
        }

        AxisLanes separations = default;
        (separations[0], separations[1], separations[UpAxis]) = (east, north, up);
        return separations;
    }

    private IEnumerable<StatedSubset> Stated(int direction, Func<TestGroup, Lanes> meters)
    {
        for (int entry = 0; entry < Groups * Lanes.Count; entry++)
        {
            (int group, int lane) = Math.DivRem(entry, Lanes.Count);
            double Separation(int axis, int i) => Separations(group, axis)[i][lane];
            if (double.IsFinite(meters(_tests[group])[lane]))
            {
                double[] row = [.. Enumerable.Range(0, sky.Count).Select(i =>
                    Estimator(direction)[i] - new LocalOffset(Separation(0, i), Separation(1, i), Separation(UpAxis, i)).Along(direction))];
                yield return new StatedSubset(_tests[group].Removed[lane], row, meters(_tests[group])[lane]);
            }
        }
    }

    private Lanes Ratios(int group, in AxisLanes separations)
    {
        ref AxisLanes inverse = ref _tests[group].InverseThresholds;
        Lanes horizontal = Vector.MaxNative(Vector.Abs(separations[0]) * inverse[0], Vector.Abs(separations[1]) * inverse[1]);
        return Vector.MaxNative(horizontal, Vector.Abs(separations[UpAxis]) * inverse[UpAxis]);
    }
}
