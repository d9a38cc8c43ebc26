using Receiver.Gnss;
using Receiver.Integrity;
using Receiver.Monitor.Models;
using Receiver.Monitor.Ranging;

namespace Receiver.Monitor.Positioning;

/// <summary>One satellite as seen from the point of linearisation.</summary>
internal struct Sighting
{
    /// <summary>Toward the satellite, Earth-fixed.</summary>
    public Vector3D Direction;

    /// <summary>Where it was when it sent, in the Earth-fixed frame of the time of reception.</summary>
    public Vector3D SatellitePosition;
    public LocalOffset LocalDirection;
    public double AzimuthDegrees, ElevationDegrees;
    public double DistanceMeters, TroposphereMeters;
    public double LocalVariance;

    /// <summary>Its row in the linear model; negative if it is left out for <see cref="Rejection"/>.</summary>
    public int Row;
    public string? Rejection;
}

/// <summary>The ranges linearised at one point: the rows and residuals that the engine takes.</summary>
internal sealed class SkyView(MonitorOptions options)
{
    private const int MaxRows = IntegrityEngine.MaxSatellites;

    private readonly ReceiverErrors _receiver = options.OwnReceiver;
    private readonly Sighting[] _sightings = new Sighting[SatelliteId.Count];
    private readonly SatelliteGeometry[] _rows = new SatelliteGeometry[MaxRows];
    private readonly SatelliteId[] _satellites = new SatelliteId[MaxRows];
    private readonly double[] _residuals = new double[MaxRows];
    private int _rowCount;

    public Vector3D Point { get; private set; }

    public LocalFrame Frame { get; private set; }

    /// <summary>In the order of the ranges; valid for those that were not rejected.</summary>
    public ReadOnlySpan<Sighting> Sightings => _sightings;

    public ReadOnlySpan<SatelliteGeometry> Rows => _rows.AsSpan(0, _rowCount);

    public ReadOnlySpan<SatelliteId> Satellites => _satellites.AsSpan(0, _rowCount);

    public ReadOnlySpan<double> Residuals => _residuals.AsSpan(0, _rowCount);

    public Vector3D PointAt(in LocalOffset offset) => Point + Frame.ToEcef(new Vector3D(offset.EastMeters, offset.NorthMeters, offset.UpMeters));

    public ulong RowsOf(Constellation constellation)
    {
        ulong rows = 0;
        for (int row = 0; row < _rowCount; row++)
        {
            rows |= _satellites[row].Constellation == constellation ? 1UL << row : 0;
        }

        return rows;
    }

    /// <summary>The mask must wait until the point is good enough for elevations to mean something.</summary>
    public void Look(ReadOnlySpan<SatelliteRange> ranges, Vector3D point, double dayOfYear, double maskDegrees)
    {
        var place = Geodetic.FromEcef(point);
        (Point, Frame) = (point, LocalFrame.At(place));
        double zenithDelay = Troposphere.ZenithDelayMeters(place, dayOfYear);
        int visible = 0;
        for (int i = 0; i < ranges.Length; i++)
        {
            ref Sighting sighting = ref _sightings[i];
            (sighting.Row, sighting.Rejection) = (-1, ranges[i].Rejection);
            if (sighting.Rejection is null)
            {
                Sight(ranges[i], zenithDelay, ref sighting);
                sighting.Rejection = sighting.ElevationDegrees >= maskDegrees ? null : Rejection.BelowMask;
                visible += sighting.Rejection is null ? 1 : 0;
            }
        }

        for (; visible > MaxRows; visible--)
        {
            DropWidestBound(ranges);
        }

        _rowCount = 0;
        for (int i = 0; i < ranges.Length; i++)
        {
            ref Sighting sighting = ref _sightings[i];
            if (sighting.Rejection is null)
            {
                sighting.Row = _rowCount++;
                _satellites[sighting.Row] = ranges[i].Satellite;
                _residuals[sighting.Row] = ranges[i].RangeMeters - sighting.DistanceMeters - sighting.TroposphereMeters;
                _rows[sighting.Row] = ToRow(ranges[i], sighting);
            }
        }
    }

    /// <summary>
    /// Weights each heavy-tailed range as if its wide component were at least this likely. Zero gives the weights of
    /// best accuracy; more guards against the tails. The bound itself does not change, and holds for any weights.
    /// </summary>
    public void Weigh(double wideWeight) => Weigh(_rows.AsSpan(0, _rowCount), wideWeight);

    /// <inheritdoc cref="Weigh(double)"/>
    public static void Weigh(Span<SatelliteGeometry> rows, double wideWeight)
    {
        foreach (ref SatelliteGeometry row in rows)
        {
            if (row.Overbound is { } bound)
            {
                double variance = bound.NarrowVariance + (Math.Max(wideWeight, bound.WideWeight) * bound.VarianceJump);
                row = row with { IntegritySigmaMeters = Math.Sqrt(variance + (row.LocalSigmaMeters * row.LocalSigmaMeters)) };
            }
        }
    }

    private static SatelliteGeometry ToRow(in SatelliteRange range, in Sighting sighting) => range.Bounds.ToGeometry(sighting.LocalVariance) with
    {
        Constellation = (int)range.Satellite.Constellation,
        Fault = range.Bounds.Fault with { Probability = range.Bounds.Fault.Probability + range.AddedFaultProbability },
        AzimuthDegrees = sighting.AzimuthDegrees,
        ElevationDegrees = sighting.ElevationDegrees,
        KnownDirection = (sighting.AzimuthDegrees, sighting.ElevationDegrees, sighting.LocalDirection),
    };

    private void Sight(in SatelliteRange range, double zenithDelayMeters, ref Sighting sighting)
    {
        Vector3D sent = range.State.PositionMeters;
        sighting.SatellitePosition = sent.AfterEarthRotation((sent - Point).Length / Physics.SpeedOfLight);
        sighting.DistanceMeters = (sighting.SatellitePosition - Point).Length;
        sighting.Direction = (sighting.SatellitePosition - Point) / sighting.DistanceMeters;
        Vector3D local = Frame.ToEnu(sighting.Direction);
        sighting.LocalDirection = new LocalOffset(local.X, local.Y, local.Z);
        double azimuth = double.RadiansToDegrees(Math.Atan2(local.X, local.Y));
        sighting.AzimuthDegrees = azimuth < 0 ? azimuth + 360 : azimuth;
        sighting.ElevationDegrees = double.RadiansToDegrees(Math.Asin(Math.Clamp(local.Z, -1, 1)));
        double mapping = Troposphere.Mapping(Math.Max(0, local.Z));
        sighting.TroposphereMeters = zenithDelayMeters * mapping;
        sighting.LocalVariance = LocalErrors.Variance(_receiver, range, Math.Max(0, sighting.ElevationDegrees), mapping);
    }

    private void DropWidestBound(ReadOnlySpan<SatelliteRange> ranges)
    {
        (double Sigma, int Index) widest = (-1, 0);
        for (int i = 0; i < ranges.Length; i++)
        {
            double sigma = _sightings[i].Rejection is null ? ToRow(ranges[i], _sightings[i]).IntegritySigmaMeters : -1;
            widest = sigma > widest.Sigma ? (sigma, i) : widest;
        }

        _sightings[widest.Index].Rejection = Rejection.OverLimit;
    }
}
