using Receiver.Monitor.Interference;
using Receiver.Monitor.Lanes;
using Receiver.Monitor.Ranging;
using Receiver.Protocols.Ubx;

namespace Receiver.Monitor;

/// <summary>What the user should hear while the monitor runs, once each. The texts are constants, so raising one allocates nothing.</summary>
/// <param name="hopes">Where the model promises more than the built-in one.</param>
internal sealed class MonitorWarnings(SupportDataView supportData, string? hopes = null)
{
    public const string BoundsExpired =
        "the table of vehicles has expired, so wider bounds apply and the levels are higher; update araim, or run 'araim-ground renew'";

    public const string BoundsExpireSoon =
        "the table of vehicles expires within a month, and the levels will then be higher; update araim, or run 'araim-ground renew'";

    public const string FastAndUnsmoothed =
        "many ranges have no carrier to smooth them, at over one epoch a second; the levels hold, but false alerts may exceed their budget";

    public const string Jamming = "jamming: the signals have weakened together, or the receiver reports it; the levels follow that";
    public const string ReceiverSpoofing = "the receiver itself reports spoofing; that alone changes no status";
    public const string Outvoted =
        "a constellation agrees on a false position, as under spoofing; two others agree against it, so it is excluded";

    public const string NoFixSent =
        "the receiver sends no fix to bound; turn on UBX-NAV-PVT, or else NAV-HPPOSECEF, NAV-HPPOSLLH or NMEA GGA, in every epoch";

    public const string FixOfOtherEpochs =
        "the receiver's fixes have stopped, or are of other epochs than its raw observations; turn on UBX-NAV-PVT in every epoch";

    public const string SurveyedFix =
        "the receiver repeats a surveyed position, as a base does, so its fix will not follow the vehicle; set CFG-TMODE-MODE to 0";

    public const string OldCorrections =
        "the receiver claims RTK on corrections that are 30 s old or more; the levels do not rely on that claim";

    public const double OldCorrectionSeconds = 30;

    public const int MaxWarnings = 32;

    /// <summary>The false-alert budget counts one sample a second. Only smoothing makes the epochs within a second alike.</summary>
    private const double FastStepSeconds = 0.9, UnsmoothedShare = 0.25, UnsmoothedPatienceSeconds = 30;

    private readonly List<string> _raised = new(MaxWarnings);
    private double _unsmoothedSeconds;

    /// <summary>Called on the epoch thread.</summary>
    public Action<string>? Raised { get; set; }

    public IReadOnlyList<string> SoFar => _raised;

    public void Raise(string? warning)
    {
        if (warning is not null && _raised.Count < MaxWarnings && !_raised.Contains(warning))
        {
            _raised.Add(warning);
            Raised?.Invoke(warning);
        }
    }

    public void Review(in Evidence evidence)
    {
        Raise(Unavailable.Of(evidence.NewSpoofing));
        Raise(evidence.Receiver.Spoofing >= ReceiverFlag.Warning ? ReceiverSpoofing : null);
        Raise(evidence.IsOutvoted ? Outvoted : null);
        Raise(evidence is { IsJammed: true, Spoofing: Doubt.None } ? Jamming : null);
    }

    /// <summary>Checks the assumptions behind a standalone solution.</summary>
    public void Review(RangeBuilder builder, in Solution alone)
    {
        if (alone is not { Position: not null, Details: { } details })
        {
            return;
        }

        int used = 0, unsmoothed = 0;
        for (int i = 0; i < builder.Ranges.Length; i++)
        {
            used += details.Sightings[i].Row >= 0 ? 1 : 0;
            unsmoothed += details.Sightings[i].Row >= 0 && builder.Ranges[i].SmoothedSeconds == 0 ? 1 : 0;
        }

        bool breaksCount = builder.StepSeconds < FastStepSeconds && unsmoothed > UnsmoothedShare * used;
        _unsmoothedSeconds = breaksCount ? _unsmoothedSeconds + builder.StepSeconds : 0;
        Raise(supportData.HasExpired ? BoundsExpired : supportData.ExpiresSoon ? BoundsExpireSoon : null);
        Raise(supportData.Warning);
        Raise(hopes);
        Raise(_unsmoothedSeconds > UnsmoothedPatienceSeconds ? FastAndUnsmoothed : null);
    }
}
