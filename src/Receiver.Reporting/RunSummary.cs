using Receiver.Gnss;
using Receiver.Monitor;
using Receiver.Monitor.Models;
using Receiver.Monitor.Ranging;

namespace Receiver.Reporting;

/// <summary>What happened over a whole run. Counting allocates nothing; the texts are for the end.</summary>
internal sealed class RunSummary(MonitorOptions options, IntegrityMonitor monitor)
{
    private const int FewestForFix = 4;

    private readonly long[] _statuses = new long[(int)EpochStatus.Ok + 1];
    private readonly long[] _exclusions = new long[SatelliteId.Count];
    private long _positions, _timedEpochs, _datedEpochs, _glonassDisagreements, _jammedEpochs;
    private long _epochsWithReceiverFix, _epochsWithoutReceiverFix;
    private string? _firstSpoofing;
    private int _mostTracked, _mostPaired, _mostWithEphemeris, _mostTooOld;

    /// <summary>Null without a base.</summary>
    public BaseSummary? Base { get; } = monitor.Base is { } station ? new(station, monitor.Warnings) : null;

    /// <summary>Null unless carriers were asked for.</summary>
    public CarrierSummary? Carrier { get; } = options.Carrier ? new(monitor.Warnings) : null;

    public long SpoofedEpochs { get; private set; }

    public Shortfall Shortfall { get; } = new(options, OperationLimits.Of(options));

    /// <summary>Those before the first with protection levels.</summary>
    public long StartingEpochs { get; private set; }

    public long Epochs { get; private set; }

    public long AvailableEpochs { get; private set; }

    public long CountOf(EpochStatus status) => _statuses[(int)status];

    /// <param name="report">The monitor's.</param>
    /// <param name="written">What the outputs got in its place, if that was a stale record.</param>
    public void Count(EpochReport report, EpochReport? written = null)
    {
        written ??= report;
        ObservationEpoch epoch = monitor.Epoch!;
        Epochs++;
        Base?.Count(report.Base, monitor.Ranges.StepSeconds);
        Carrier?.Count(report.Carrier, monitor.Ranges.StepSeconds);
        _statuses[(int)written.Status]++;
        _positions += report.Status == EpochStatus.NoFix ? 0 : 1;
        StartingEpochs += CountOf(EpochStatus.Ok) + CountOf(EpochStatus.Excluded) == 0 ? 1 : 0;
        Shortfall.Count(report.Position is not null, written.Available, written.Reason, LimitedValues.Of(written));
        AvailableEpochs += written.Available ? 1 : 0;
        _timedEpochs += epoch.TimeKnown ? 1 : 0;
        _datedEpochs += epoch.WeekKnown ? 1 : 0;
        _glonassDisagreements += epoch.GlonassTimeDisagrees ? 1 : 0;
        SpoofedEpochs += report.Interference == InterferenceState.Spoofing ? 1 : 0;
        _jammedEpochs += report.Interference == InterferenceState.Jamming ? 1 : 0;
        _epochsWithReceiverFix += report.Stated is null ? 0 : 1;
        _epochsWithoutReceiverFix += report.ReceiverFix == ReceiverFix.None ? 1 : 0;
        _firstSpoofing ??= Unavailable.Of(report.Spoofing);
        int tracked = 0, paired = 0, withEphemeris = 0, tooOld = 0;
        for (int i = 0; i < report.Satellites.Length; i++)
        {
            string? rejection = monitor.Ranges.Ranges[i].Rejection;
            SatelliteId satellite = monitor.Ranges.Ranges[i].Satellite;
            _exclusions[satellite.Index] += report.Satellites[i].Use == SatelliteUse.Excluded ? 1 : 0;
            if (report.Position is null && rejection is not (Rejection.ConstellationOff or Rejection.Banned))
            {
                tracked++;
                paired += monitor.Ranges.Pairs.PairOf(satellite.Constellation)?.TryFind(epoch, satellite, out _, out _) == true ? 1 : 0;
                EphemerisStatus ephemeris = monitor.Decoder.Ephemerides.Find(satellite, epoch.Time, out _);
                withEphemeris += ephemeris == EphemerisStatus.Ok || rejection is null ? 1 : 0;
                tooOld += rejection == Rejection.OldEphemeris ? 1 : 0;
            }
        }

        (_mostTracked, _mostPaired) = (Math.Max(_mostTracked, tracked), Math.Max(_mostPaired, paired));
        (_mostWithEphemeris, _mostTooOld) = (Math.Max(_mostWithEphemeris, withEphemeris), Math.Max(_mostTooOld, tooOld));
    }

    /// <summary>What is missing and how to get it; null if some epoch had a position.</summary>
    public string? WhyNoPosition() => _positions > 0 ? null : string.Join(" Also, ", Missing().DefaultIfEmpty(
        "too few satellites were usable at once. 'rejected' in the records gives each one's reason; check the antenna's view of the sky, --mask and --ban."));

    /// <summary>Assumptions and events that the user should know of, one line each.</summary>
    public IEnumerable<string> Notes()
    {
        SignalPair[] pairs = [.. Enum.GetValues<Constellation>().Select(monitor.Ranges.Pairs.PairOf).OfType<SignalPair>()];
        if (pairs.Length > 0)
        {
            yield return $"signal pairs: {string.Join(", ", pairs.AsEnumerable())}";
        }

        if (Hopes.Warning(options) is { } hopes)
        {
            yield return hopes;
        }

        if (options.Model?.Table(ModelFile.Study).Any() == true)
        {
            yield return $"the [study] of {options.Model.Source?.Name} is for predictions, and was not used";
        }

        if (SpoofedEpochs > 0)
        {
            yield return $"{_firstSpoofing}; that held for {SpoofedEpochs} epochs";
        }

        if (_jammedEpochs > 0)
        {
            yield return $"jamming, or something that weakens all signals alike, in {_jammedEpochs} epochs";
        }

        foreach (string note in (Base?.Notes() ?? []).Concat(Carrier?.Notes() ?? []))
        {
            yield return note;
        }

        foreach (SignalPair pair in pairs.Where(pair => monitor.Ranges.HasAssumedHealth(pair.Constellation)))
        {
            yield return pair.Constellation == Constellation.Gps
                ? "GPS L5 is not broadcast as healthy; it was used on the health of L1, because it was chosen or is the only pair"
                : $"{pair} took its health from one signal until the other's message (I/NAV or F/NAV) came";
        }

        foreach (IGrouping<Fallback, SatelliteId> fallback in monitor.SupportData.Fallbacks)
        {
            string what = fallback.Key == Fallback.Overridden
                ? "wider error bounds than the ISD's" : "standard error bounds, not measured ones,";
            yield return $"{what} for {string.Join(' ', fallback)} ({Describe(fallback.Key)})";
        }

        string[] excluded = [.. _exclusions.Index().Where(entry => entry.Item > 0)
            .Select(entry => $"{SatelliteId.FromIndex(entry.Index)} in {entry.Item}")];
        if (excluded.Length > 0)
        {
            yield return $"epochs with an exclusion: {string.Join(", ", excluded)}";
        }

        if (_positions > 0 && RefusedEphemerides() is { } refused)
        {
            yield return refused;
        }

        if (_glonassDisagreements > 0)
        {
            yield return $"GLONASS was left out of {_glonassDisagreements} epochs because its time disagreed with the other constellations'";
        }

        if (_timedEpochs > 0 && _datedEpochs == 0)
        {
            yield return "the stream never gave its full week; give the day with --date";
        }
    }

    /// <summary>Null unless some constellation has no ephemeris because all that came were refused.</summary>
    public string? RefusedEphemerides() => StreamTrouble.OfEphemerides(
        monitor.Decoder.Statistics, constellation => options.Uses(constellation) && !monitor.Decoder.Ephemerides.HasAny(constellation));

    private static string Describe(Fallback fallback) => fallback switch
    {
        Fallback.NotMeasured => "none is built in for that vehicle and date",
        Fallback.WorseAccuracy or Fallback.Overridden => "it broadcasts a wider accuracy than usual",
        Fallback.DateUnknown => "date unknown",
        Fallback.OldEphemeris => "ephemeris over 3 hours old",
        _ => "the table of vehicles has expired",
    };

    private IEnumerable<string> Missing()
    {
        const string Configure = "'araim configure PORT' enables it on a u-blox receiver";
        if (StreamTrouble.OfLine(monitor.Decoder.Statistics) is { } line)
        {
            yield return line;
            if (monitor.Decoder.Statistics.LosesMostEpochs)
            {
                // What the few whole epochs lack says nothing of the receiver.
                yield break;
            }
        }

        if (Epochs == 0 && monitor.Decoder.Statistics.Foreign.Likeliest is { } foreign)
        {
            yield return $"the input is {foreign.Found}. Either {foreign.FileRemedy}, or {foreign.LiveRemedy}.";
            yield break;
        }

        if (Epochs == 0 && monitor.Decoder.Statistics.Bytes == 0)
        {
            yield return "the input holds no UBX, RTCM 3 or RINEX epoch: it is empty, or ends before the first.";
            yield break;
        }

        if (Epochs == 0)
        {
            yield return monitor.Decoder.Statistics.Frames == 0
                ? "the input holds no UBX, RTCM 3 or RINEX data. Check the file, or the port and its baud rate."
                : $"the input holds no raw observations. They come as UBX-RXM-RAWX ({Configure}) or RTCM MSM4 to MSM7.";
            yield break;
        }

        if (_timedEpochs == 0)
        {
            yield return "the receiver never knew the time. Record for longer, with a view of the sky.";
            yield break;
        }

        if (options.Position == PositionSource.Receiver && _epochsWithReceiverFix == 0)
        {
            string advice = monitor.Witness.Log.Count > 0 ? MonitorWarnings.FixOfOtherEpochs : MonitorWarnings.NoFixSent;
            yield return _epochsWithoutReceiverFix > 0
                ? "the receiver itself never had a fix. Check the antenna's view of the sky."
                : $"{advice}.";
            yield break;
        }

        if (_mostTracked < FewestForFix)
        {
            yield return $"at most {_mostTracked} satellites of the constellations {options.Constellations} were tracked at once; a position needs {FewestForFix}.";
            yield break;
        }

        if (_mostPaired < FewestForFix)
        {
            yield return $"the satellites were tracked on one frequency only (at most {_mostPaired} on a usable pair). "
                + (options.Pairs.Count > 0
                    ? "Check --pair against 'araim inspect'."
                    : "Use a dual-frequency receiver and antenna, with L2 or L5 switched on.");
        }

        if (_mostWithEphemeris < FewestForFix)
        {
            yield return _mostTooOld > 0
                ? "the ephemerides are of another time than the observations. Check --nav and --date."
                : RefusedEphemerides()
                ?? $"there are {(_mostWithEphemeris == 0 ? "no" : "too few")} ephemerides. "
                    + $"Record a minute or more with UBX-RXM-SFRBX ({Configure}) "
                    + "or RTCM 1019, 1020, 1042, 1045 and 1046, or give a RINEX navigation file with --nav.";
        }
    }
}
