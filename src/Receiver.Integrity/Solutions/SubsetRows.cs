using System.Numerics;
using System.Runtime.CompilerServices;
using System.Runtime.InteropServices;
using Receiver.Integrity.Numerics;
using static Receiver.Integrity.Numerics.LaneMath;

namespace Receiver.Integrity.Solutions;

/// <summary>
/// Makes the rows S_k of subsets along one direction, and their separations S_0 - S_k from an estimator. A subset that follows
/// the estimator fully is S_0 with each removed range replaced by what the others predict for it. One that does not follow
/// is least squares. Any blend of the two is unbiased too, and zero on what it removes.
/// </summary>
internal sealed class SubsetRows(Sky sky)
{
    private readonly Satellite[] _satellites = new Satellite[Sky.MaxSatellites];
    private readonly Lanes[] _subset = new Lanes[Sky.MaxSatellites];
    private readonly Constellation[] _constellations = new Constellation[Sky.MaxConstellations];

    /// <summary>What each range of a constellation gets in S_k, for each unit of weight, whatever its direction.</summary>
    private readonly Lanes[] _clockGains = new Lanes[Sky.MaxConstellations];
    private AxisLanes _axis;
    private long _skyVersion = -1;

    /// <summary>S_k, as <see cref="Make"/> left it.</summary>
    public ReadOnlySpan<Lanes> Subset => _subset.AsSpan(0, sky.Count);

    /// <param name="direction">One of the <see cref="Directions"/>.</param>
    /// <param name="estimator">S_0, which must be unbiased.</param>
    public void Start(int direction, ReadOnlySpan<double> estimator)
    {
        if (_skyVersion != sky.Version)
        {
            LoadSky();
        }

        (double toEast, double toNorth, double toUp) = Directions.Unit(direction);
        (_axis[0], _axis[1], _axis[2]) = (All(toEast), All(toNorth), All(toUp));
        for (int constellation = 0; constellation < sky.ConstellationCount; constellation++)
        {
            ref Constellation whole = ref _constellations[constellation];
            Lanes east = default, north = default, up = default;
            foreach (int i in new SatelliteSet(whole.Members))
            {
                ref Satellite satellite = ref _satellites[i];
                Lanes own = satellite.Own = All(estimator[i]);
                (east, north, up) = (Fma(own, satellite.East, east), Fma(own, satellite.North, north), Fma(own, satellite.Up, up));
            }

            (whole.East, whole.North, whole.Up) = (east, north, up);
        }
    }

    /// <param name="subsets">Solved.</param>
    /// <param name="clocks">Theirs.</param>
    /// <param name="follow">From 0 to 1.</param>
    /// <param name="separation">Receives S_0 - S_k.</param>
    /// <returns>The largest error that the nominal biases can cause in the subsets.</returns>
    public Lanes Make(in SubsetGroup subsets, ReadOnlySpan<SubsetClock> clocks, Lanes follow, Span<Lanes> separation)
    {
        bool follows = !None(follow);
        AxisLanes gains = follows ? subsets.Times(Shortfall(subsets, clocks, follow)) : subsets.Times(_axis);
        (Lanes east, Lanes north, Lanes up) = (gains[0], gains[1], gains[2]);
        for (int constellation = 0; constellation < clocks.Length; constellation++)
        {
            ref readonly SubsetClock clock = ref clocks[constellation];
            Lanes shortfall = follows ? _clockGains[constellation] : default;
            _clockGains[constellation] = shortfall - Fma(east, clock.East, Fma(north, clock.North, up * clock.Up));
        }

        // The engine's hottest loop. The slices check its bounds once.
        ref Lanes subset = ref MemoryMarshal.GetReference(_subset.AsSpan(0, sky.Count));
        ref Lanes apart = ref MemoryMarshal.GetReference(separation[..sky.Count]);
        ref Lanes clockGains = ref MemoryMarshal.GetArrayDataReference(_clockGains);
        LaneMasks removed = subsets.Removed;
        Lanes bias = default;
        foreach (ref readonly Satellite satellite in _satellites.AsSpan(0, sky.Count))
        {
            Lanes own = satellite.Own, clockGain = Unsafe.AddByteOffset(ref clockGains, satellite.ClockOffset);
            Lanes gain = Fma(east, satellite.East, Fma(north, satellite.North, Fma(up, satellite.Up, clockGain)));
            Lanes coefficient = Fma(gain, satellite.Weight, follow * own) & Vector.AsVectorDouble(Vector.Equals(removed & satellite.Bit, LaneMasks.Zero));
            bias = Fma(Vector.Abs(coefficient), satellite.Bias, bias);
            (subset, apart) = (coefficient, own - coefficient);
            subset = ref Unsafe.Add(ref subset, 1);
            apart = ref Unsafe.Add(ref apart, 1);
        }

        return bias;
    }

    private void LoadSky()
    {
        _skyVersion = sky.Version;
        for (int i = 0; i < sky.Count; i++)
        {
            ref readonly SkyRow row = ref sky.Rows[i];
            ref Satellite satellite = ref _satellites[i];
            (satellite.East, satellite.North, satellite.Up) = (All(row.East), All(row.North), All(row.Up));
            (satellite.Weight, satellite.Bias, satellite.Bit) = (All(row.Weight), All(row.Bias), new LaneMasks(1UL << i));
            satellite.ClockOffset = Unsafe.ByteOffset(ref _clockGains[0], ref _clockGains[row.Constellation]);
            _constellations[row.Constellation].Members = sky.Members[row.Constellation];
        }
    }

    /// <summary>How far the part of S_0 that a subset keeps falls short of the axis, and of each clock. Least squares has to make that up.</summary>
    [MethodImpl(MethodImplOptions.AggressiveInlining)]
    private AxisLanes Shortfall(in SubsetGroup subsets, ReadOnlySpan<SubsetClock> clocks, Lanes follow)
    {
        Lanes east = default, north = default, up = default;
        for (int constellation = 0; constellation < clocks.Length; constellation++)
        {
            ref Constellation whole = ref _constellations[constellation];
            _clockGains[constellation] = default;
            if (subsets.AllRemove(whole.Members))
            {
                (east, north, up) = (east + whole.East, north + whole.North, up + whole.Up);
            }
            else if ((whole.Members & subsets.RemovedInAnyLane) != 0)
            {
                Lanes lostSum = default;
                foreach (int i in new SatelliteSet(whole.Members & subsets.RemovedInAnyLane))
                {
                    ref Satellite satellite = ref _satellites[i];
                    Lanes lost = Vector.AndNot(satellite.Own, Vector.AsVectorDouble(Vector.Equals(subsets.Removed & satellite.Bit, LaneMasks.Zero)));
                    lostSum += lost;
                    (east, north, up) = (Fma(lost, satellite.East, east), Fma(lost, satellite.North, north), Fma(lost, satellite.Up, up));
                }

                ref readonly SubsetClock clock = ref clocks[constellation];
                (east, north, up) = (east - (lostSum * clock.East), north - (lostSum * clock.North), up - (lostSum * clock.Up));
                _clockGains[constellation] = follow * lostSum * clock.InverseWeight;
            }
        }

        Unsafe.SkipInit(out AxisLanes shortfall);
        shortfall[0] = Fma(follow, east - _axis[0], _axis[0]);
        shortfall[1] = Fma(follow, north - _axis[1], _axis[1]);
        shortfall[2] = Fma(follow, up - _axis[2], _axis[2]);
        return shortfall;
    }

    /// <summary>A <see cref="SkyRow"/> and its entry in S_0, in every lane. NEON would otherwise spend an instruction on spreading each.</summary>
    private struct Satellite
    {
        public Lanes East, North, Up, Weight, Own, Bias;
        public LaneMasks Bit;

        /// <summary>Where its constellation stands among the clock gains, in bytes.</summary>
        public nint ClockOffset;
    }

    private struct Constellation
    {
        /// <summary>What its entries in S_0 together make of a metre along each axis.</summary>
        public Lanes East, North, Up;
        public ulong Members;
    }
}
