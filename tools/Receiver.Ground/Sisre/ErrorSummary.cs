namespace Receiver.Ground.Sisre;

/// <summary>A mean and standard deviation in constant memory (Welford's method).</summary>
internal sealed class Moments
{
    private double _squares;

    public long Count { get; private set; }

    public double Mean { get; private set; }

    public double StandardDeviation => Math.Sqrt(_squares / Math.Max(Count - 1, 1));

    public void Add(double value)
    {
        double step = value - Mean;
        Mean += step / ++Count;
        _squares += step * (value - Mean);
    }
}

/// <summary>The nominal errors of one vehicle under one satellite name, as in Yan's Tables 3.3 and 3.4.</summary>
internal sealed class ErrorSummary(string id, string vehicle)
{
    public string Id => id;

    public string Vehicle => vehicle;

    public Moments Radial { get; } = new();

    public Moments Along { get; } = new();

    public Moments Cross { get; } = new();

    public Moments Clock { get; } = new();

    /// <summary>Over all users in view at all epochs.</summary>
    public Moments Users { get; } = new();

    public double WorstMeters { get; private set; }

    public void Add(SignalError error)
    {
        Radial.Add(error.OrbitFrameMeters.X);
        Along.Add(error.OrbitFrameMeters.Y);
        Cross.Add(error.OrbitFrameMeters.Z);
        Clock.Add(error.ClockMeters);
        WorstMeters = Math.Max(WorstMeters, error.WorstMeters);
        foreach (double meters in error.UserErrorsMeters())
        {
            Users.Add(meters);
        }
    }
}
