using Receiver.Monitor.Positioning;
using Receiver.Monitor.Ranging;

namespace Receiver.Monitor;

/// <summary>What the user should hear while the monitor runs, once each. The texts are constants, so raising one allocates nothing.</summary>
internal sealed class MonitorWarnings(SupportDataView supportData)
{
    public const string BoundsExpired =
        "the built-in table of vehicles has expired, so wider bounds apply and the levels are higher; update araim, or give an ISD file with --isd";

    public const string FastAndUnsmoothed =
        "many ranges have no carrier to smooth them, at over one epoch a second; the levels hold, but false alerts may exceed their budget";

    public const int MaxWarnings = 32;

    /// <summary>The false-alert budget counts one sample a second. Only smoothing makes the epochs within a second alike.</summary>
    private const double FastStepSeconds = 0.9, UnsmoothedShare = 0.25, UnsmoothedPatienceSeconds = 30;

    private readonly List<string> _raised = new(MaxWarnings);
    private double _unsmoothedSeconds;

    /// <summary>Called on the epoch thread.</summary>
    public Action<string>? Raised { get; set; }

    public IReadOnlyList<string> SoFar => _raised;

    public void Raise(string warning)
    {
        if (_raised.Count < MaxWarnings && !_raised.Contains(warning))
        {
            _raised.Add(warning);
            Raised?.Invoke(warning);
        }
    }

    /// <summary>Checks the assumptions behind an epoch that has a solution.</summary>
    public void Review(RangeBuilder builder, SkyView view)
    {
        if (supportData.HasExpired)
        {
            Raise(BoundsExpired);
        }

        if (supportData.Warning is { } warning)
        {
            Raise(warning);
        }

        int unsmoothed = 0;
        for (int i = 0; i < builder.Ranges.Length; i++)
        {
            unsmoothed += view.Sightings[i].Row >= 0 && builder.Ranges[i].SmoothedSeconds == 0 ? 1 : 0;
        }

        bool breaksCount = builder.StepSeconds < FastStepSeconds && unsmoothed > UnsmoothedShare * view.Rows.Length;
        _unsmoothedSeconds = breaksCount ? _unsmoothedSeconds + builder.StepSeconds : 0;
        if (_unsmoothedSeconds > UnsmoothedPatienceSeconds)
        {
            Raise(FastAndUnsmoothed);
        }
    }
}
