using Receiver.Monitor;

namespace Receiver.Ground.Report;

/// <summary>A satellite over a stretch of epochs: each use it had, its largest residual, and its last place in the sky.</summary>
internal readonly record struct SatelliteSample(
    int FirstEpoch, int LastEpoch, int Uses, int PeakEpoch, double ResidualMeters, double AzimuthDegrees, double ElevationDegrees)
{
    public bool Had(SatelliteUse use) => (Uses & (1 << (int)use)) != 0;

    public SatelliteSample Join(in SatelliteSample later)
    {
        SatelliteSample peak = double.IsNaN(ResidualMeters) || Math.Abs(later.ResidualMeters) > Math.Abs(ResidualMeters) ? later : this;
        SatelliteSample place = double.IsNaN(later.ElevationDegrees) ? this : later;
        return new SatelliteSample(
            FirstEpoch, later.LastEpoch, Uses | later.Uses, peak.PeakEpoch, peak.ResidualMeters, place.AzimuthDegrees, place.ElevationDegrees);
    }
}

/// <summary>
/// One satellite's part in a run, in bounded memory. As the run grows, neighbouring samples are joined in a way that keeps
/// every exclusion and the largest residuals, so that nothing that matters is thinned away.
/// </summary>
internal sealed class SatelliteHistory
{
    /// <summary>About one for each pixel across a plot.</summary>
    private const int MaxSamplesPerRun = 1200;

    private readonly int[] _epochsByUse = new int[(int)SatelliteUse.Used + 1];
    private int _stride = 1;
    private double _sumOfSquares;
    private int _residualCount;

    public List<SatelliteSample> Samples { get; private set; } = [];

    public Dictionary<string, int> Rejections { get; } = [];

    /// <summary>Over the epochs in which it was used.</summary>
    public double RmsResidualMeters => Math.Sqrt(_sumOfSquares / _residualCount);

    public int EpochsAs(SatelliteUse use) => _epochsByUse[(int)use];

    public void Add(int epoch, SatelliteUse use, double residualMeters, double azimuthDegrees, double elevationDegrees)
    {
        _epochsByUse[(int)use]++;
        if (use == SatelliteUse.Used && double.IsFinite(residualMeters))
        {
            _sumOfSquares += residualMeters * residualMeters;
            _residualCount++;
        }

        ThinFor(epoch);
        Append(new SatelliteSample(epoch, epoch, 1 << (int)use, epoch, residualMeters, azimuthDegrees, elevationDegrees));
    }

    /// <summary>Joins samples until they suit a run of this many epochs.</summary>
    public void ThinFor(int epochs)
    {
        while (epochs / _stride > MaxSamplesPerRun)
        {
            _stride *= 2;
            List<SatelliteSample> finer = Samples;
            Samples = [];
            finer.ForEach(sample => Append(sample));
        }
    }

    private void Append(in SatelliteSample sample)
    {
        if (Samples.Count > 0 && Samples[^1].FirstEpoch / _stride == sample.FirstEpoch / _stride)
        {
            Samples[^1] = Samples[^1].Join(sample);
        }
        else
        {
            Samples.Add(sample);
        }
    }
}
