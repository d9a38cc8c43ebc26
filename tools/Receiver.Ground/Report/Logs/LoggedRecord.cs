using Receiver.Files;
using Receiver.Gnss;
using Receiver.Monitor;
using Receiver.Monitor.OwnFix;
using Receiver.Reporting;
using Receiver.Reporting.Encoders;
using Receiver.Reporting.Tables;

namespace Receiver.Ground.Report;

/// <summary>One satellite in one record. A number that the record lacks is NaN.</summary>
internal readonly record struct LoggedSatellite(string Id, SatelliteUse Use, string Rejection = "")
{
    public double ResidualMeters { get; init; } = double.NaN;

    public double AzimuthDegrees { get; init; } = double.NaN;

    public double ElevationDegrees { get; init; } = double.NaN;

    public double CarrierToNoiseDbHz { get; init; } = double.NaN;
}

/// <summary>One record of "araim run", in either of its formats and of any release.</summary>
/// <param name="error">Adds to a problem the place where it was found.</param>
internal abstract class LoggedRecord(Func<string, InputException> error)
{
    private const int MaxWeek = 100_000;
    private const double MaxNumber = 1e18, MaxCoordinateMeters = 1e9;

    private static readonly Dictionary<string, EpochStatus> Statuses = Enum.GetValues<EpochStatus>().ToDictionary(status => status.Name());

    private static readonly Dictionary<string, Ruling> Rulings = Enum.GetValues<Ruling>().ToDictionary(ruling => ruling.Name());

    public LoggedEpoch Epoch { get; private set; }

    public List<LoggedSatellite> Satellites { get; private set; } = [];

    public LimitedValues Values { get; private set; }

    /// <summary>NaN where there is none.</summary>
    public (double Horizontal, double Vertical) LimitsMeters { get; private set; }

    public string? Reason { get; private set; }

    /// <summary>Why there is no carrier level although one was asked for.</summary>
    public string? CarrierReason { get; private set; }

    /// <summary>What the gate does with the fixes; null without a gate.</summary>
    public string? Gate { get; private set; }

    /// <summary>Why the gate keeps the fix from the autopilot. A later release's word is given as it is.</summary>
    public string? GateCause => Gate is null || Gate == Ruling.Pass.Name() ? null
        : Rulings.TryGetValue(Gate, out Ruling ruling) ? ruling.Cause()
        : Gate;

    /// <summary>Only the first epoch of a run has them.</summary>
    public string? Settings { get; private set; }

    /// <inheritdoc cref="Settings"/>
    public string? MadeBy { get; private set; }

    public string[] Warnings { get; private set; } = [];

    /// <summary>GPS time minus UTC; null if the record does not show it.</summary>
    public int? LeapSeconds { get; private set; }

    /// <summary>Null in release 0.1.0, which had only standalone positions.</summary>
    public string? Mode { get; private set; }

    public string? ReceiverFix { get; private set; }

    public double ReceiverOffsetMeters { get; private set; }

    /// <summary>Release 0.1.0 did not look for it.</summary>
    public bool TellsOfInterference { get; private set; }

    /// <summary>Takes back a claim to be available that the record's own levels do not bear out, as in a damaged or edited line.</summary>
    public void Doubt()
    {
        EpochStatus status = Epoch.IsProtected && double.IsNaN(Epoch.HplMeters) ? EpochStatus.Unmonitored : Epoch.Status;
        string? over = Epoch.HplMeters > LimitsMeters.Horizontal ? Unavailable.Hpl : Epoch.VplMeters > LimitsMeters.Vertical
            ? Unavailable.Vpl : null;
        Epoch = Epoch with { Status = status };
        if (Epoch.Available && (!Epoch.IsProtected || over is not null))
        {
            (Epoch, Reason) = (Epoch with { Available = false }, Reason ?? over);
        }
    }

    protected DamageException Damage(string problem) => new(error(problem).Message);

    /// <returns>Null for a field that is null or absent.</returns>
    protected abstract string? Text(string name);

    protected abstract bool IsAvailable();

    /// <returns>NaN for a field that is null or absent.</returns>
    protected abstract double Number(string name, double least = -MaxNumber, double most = MaxNumber);

    protected abstract IEnumerable<LoggedSatellite> ReadSatellites();

    protected virtual IEnumerable<string> ReadWarnings() => [];

    /// <summary>Takes every field at once, so that a damaged record is found before any of it is counted.</summary>
    protected void Read()
    {
        if (Number("version") is var version && !double.IsNaN(version) && version != RecordFields.Version)
        {
            throw error($"the record has version {version}, but this program reads version {RecordFields.Version}");
        }

        Satellites = [.. ReadSatellites()];
        if (Satellites.Find(one => one.Id is not [>= 'A' and <= 'Z', >= '0' and <= '9', >= '0' and <= '9']).Id is { } wrong)
        {
            throw Damage($"{InputException.Quote(wrong)} is not a satellite such as G05");
        }

        (Epoch, CarrierReason, Gate) = (ReadEpoch(), Text("carrier_reason"), Text("gate"));
        Values = new LimitedValues(Epoch.HplMeters, Epoch.VplMeters, Number("emt_m"), Number("sigma_v_acc_m"));
        LimitsMeters = (Number("hal_m", 0), Number("val_m", 0));
        (Reason, Settings, MadeBy, Warnings) = (Text("reason"), Text("settings"), Text("made_by"), [.. ReadWarnings()]);
        (Mode, ReceiverFix, ReceiverOffsetMeters) = (Text("mode"), Text("receiver_fix"), Number("receiver_offset_m", 0));
        TellsOfInterference = Text("interference") is not null;
        double aheadSeconds = Text("utc") is { } text && SheetTimes.TryParse(text) is { } utc ? Epoch.DatedSeconds - (utc - default(GpsTime)) : double.NaN;
        LeapSeconds = aheadSeconds is > -1 and < 100 ? (int)Math.Round(aheadSeconds) : null;
    }

    private double ReadWeek() =>
        Number("week", 0, MaxWeek) is var week && !(week % 1 > 0) ? week : throw Damage($"'week' must be a whole number, not {week}");

    private double Coordinate(string name) => Number(name, -MaxCoordinateMeters, MaxCoordinateMeters);

    private LoggedEpoch ReadEpoch()
    {
        EpochStatus status = Statuses.TryGetValue(Text("status")?.ToLowerInvariant() ?? "", out EpochStatus known)
            ? known
            : throw Damage($"'status' must be one of {string.Join(", ", Statuses.Keys)}");
        double[] strengths = [.. Satellites.Select(one => one.CarrierToNoiseDbHz).Where(double.IsFinite)];
        return new LoggedEpoch(
            ReadWeek(), Number("tow_s", -1, GpsTime.SecondsPerWeek + 1), status, IsAvailable(),
            new Vector3D(Coordinate("x_m"), Coordinate("y_m"), Coordinate("z_m")), Number("hpl_m", 0), Number("vpl_m", 0), Number("test_ratio"))
        {
            Used = (short)Satellites.Count(one => one.Use == SatelliteUse.Used),
            Tracked = (short)Satellites.Count,
            WeakestDbHz = strengths.Length > 0 ? (float)strengths.Min() : float.NaN,
            MedianDbHz = (float)Median.NearerZero(strengths),
            BaseAgeSeconds = (float)Number("base_age_s"),
            BaselineMeters = (float)Number("baseline_m"),
            ReceiverOffsetMeters = ((float)Number("receiver_offset_east_m"), (float)Number("receiver_offset_north_m")),
            Conditions = ReadConditions(),
        };
    }

    private Conditions ReadConditions() =>
        Text("mode") switch { "differential" => Conditions.Differential, "carrier" => Conditions.Carrier, _ => 0 }
        | (Text("position_source") == "receiver" ? Conditions.ReceiversPosition : 0)
        | Text("interference") switch { "jamming" => Conditions.Jamming, "spoofing" => Conditions.Spoofing, _ => 0 }
        | (Text("receiver_jamming") is "warning" or "critical" ? Conditions.ReceiverFlagsJamming : 0)
        | (Text("receiver_spoofing") is "warning" or "critical" ? Conditions.ReceiverFlagsSpoofing : 0);
}
