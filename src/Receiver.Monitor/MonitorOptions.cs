using Receiver.Files;
using Receiver.Gnss;
using Receiver.Integrity;
using Receiver.Monitor.Models;
using Receiver.Monitor.Ranging;

namespace Receiver.Monitor;

/// <summary>The operation whose risk budgets and alert limits apply.</summary>
public enum Operation
{
    /// <summary>Approach with vertical guidance: 40 m horizontal, 35 m vertical.</summary>
    Lpv200,

    /// <summary>Horizontal guidance within 185 m.</summary>
    Rnp01,

    /// <summary>Horizontal guidance within 556 m.</summary>
    Rnp03,

    /// <summary>
    /// Centimetre work, at the risks of RNP: 0.4 m horizontal, 0.8 m vertical. It needs <see cref="MonitorOptions.Carrier"/>.
    /// </summary>
    Rtk,
}

/// <summary>The shape of the bound on orbit and clock errors.</summary>
public enum Overbound
{
    /// <summary>The Principal Gaussian Overbound, for satellites whose support data has one.</summary>
    Pgo,

    /// <summary>A Gaussian for every satellite.</summary>
    Gaussian,
}

/// <summary>Where the antenna is, which sets the bound on noise and multipath.</summary>
public enum AntennaEnvironment
{
    /// <summary>Near the ground, under an open sky.</summary>
    Ground,

    /// <summary>On an aircraft in flight.</summary>
    Airborne,
}

/// <summary>The settings of a monitor.</summary>
public sealed record MonitorOptions
{
    /// <summary>The operation whose budgets and limits apply.</summary>
    public Operation Operation
    {
        get => GivenOperation ?? Model?.Operation ?? Operation.Lpv200;
        init => GivenOperation = value;
    }

    /// <summary>Changes the operation's limits and budgets and the environment's errors. It may also say which those are.</summary>
    public MonitorModel? Model { get; init; }

    /// <summary>Replaces the operation's horizontal alert limit.</summary>
    public double? HorizontalAlertLimitMeters { get; init; }

    /// <summary>Replaces the operation's vertical alert limit.</summary>
    public double? VerticalAlertLimitMeters { get; init; }

    /// <summary>The error bounds and fault rates of the satellites.</summary>
    public IntegritySupportData SupportData
    {
        get => GivenSupportData ?? Model?.SupportData ?? IntegritySupportData.Measured;
        init => GivenSupportData = value;
    }

    /// <summary>The shape of the bound on orbit and clock errors.</summary>
    public Overbound Overbound { get; init; } = Overbound.Pgo;

    /// <summary>Where the antenna is.</summary>
    public AntennaEnvironment Environment
    {
        get => GivenEnvironment ?? Model?.Environment ?? AntennaEnvironment.Ground;
        init => GivenEnvironment = value;
    }

    /// <summary>The letters of the constellations to use, out of G, E, C and R.</summary>
    public string Constellations { get; init; } = "GECR";

    /// <summary>Signal pairs to use in place of the automatic choice, such as "G:L1/L5".</summary>
    public IReadOnlyList<string> Pairs { get; init; } = [];

    /// <summary>Satellites never to use, such as "E14".</summary>
    public IReadOnlyList<string> BannedSatellites { get; init; } = [];

    /// <summary>Satellites below this elevation are not used.</summary>
    public double ElevationMaskDegrees { get; init; } = 5;

    /// <summary>Whether to compute the levels that an exclusion would leave.</summary>
    public bool Forecast { get; init; } = true;

    /// <summary>
    /// How long an excluded satellite must pass the tests before it is used again. Unless this is set, it is ten minutes at most,
    /// and less after a failure that was brief and marginal.
    /// </summary>
    public TimeSpan ExclusionHold
    {
        get => GivenExclusionHold ?? Positioning.HoldTimes.Longest;
        init => GivenExclusionHold = value;
    }

    /// <summary>The day of a stream that carries no full week number.</summary>
    public DateOnly? Date { get; init; }

    /// <summary>
    /// How the levels are found. Unless this is set, they come from a region. The exceptions are <see cref="OptimalEstimator"/>, and our
    /// own code position on an approach, whose limits on the EMT and the accuracy suit the tuned estimator.
    /// </summary>
    public IntegrityAlgorithm Algorithm
    {
        get => GivenAlgorithm ?? (this is { OptimalEstimator: true } or { Operation: Operation.Lpv200, Position: PositionSource.Araim }
            ? IntegrityAlgorithm.Tuned
            : IntegrityAlgorithm.Region);
        init => GivenAlgorithm = value;
    }

    /// <summary>While the vertical level is over its limit, trade vertical accuracy for a lower level (Zhai 2018, 2.4.5).</summary>
    public bool OptimalEstimator { get; init; }

    /// <summary>Set to use a base station. The standalone and the differential solution then have half of the risk each.</summary>
    public BaseOptions? Base { get; init; }

    /// <summary>
    /// With a base, also try for a solution from carriers whose integers are proved. Each of the three solutions then has a quarter
    /// of the risk, and the proof has the last.
    /// </summary>
    public bool Carrier { get; init; }

    /// <summary>What evidence of spoofing does to the status.</summary>
    public SpoofingResponse OnSpoofing { get; init; }

    /// <summary>How long evidence of spoofing counts after it was last seen.</summary>
    public TimeSpan SpoofingHold { get; init; } = TimeSpan.FromHours(1);

    /// <summary>
    /// Whose position the reports describe. For the receiver's, the stream must hold its fix too, as UBX-NAV-PVT, NAV-HPPOSECEF,
    /// NAV-HPPOSLLH or NMEA GGA, and each report comes when that fix has, or else with the next epoch.
    /// </summary>
    public PositionSource Position { get; init; }

    internal IntegrityAlgorithm? GivenAlgorithm { get; init; }

    internal TimeSpan? GivenExclusionHold { get; private init; }

    internal Operation? GivenOperation { get; init; }

    internal AntennaEnvironment? GivenEnvironment { get; init; }

    internal IntegritySupportData? GivenSupportData { get; init; }

    /// <summary>The ranges are a base station's, and have the errors of its receiver.</summary>
    internal bool IsAtBase { get; init; }

    // These three allocate, so they are for constructors.
    internal ReceiverErrors Rover => (Model ?? MonitorModel.Empty).Change(BuiltInModels.ReceiverOf(Environment), ModelKeys.Rover);

    internal ReceiverErrors BaseReceiver =>
        (Model ?? MonitorModel.Empty).Change(BuiltInModels.ReceiverOf(AntennaEnvironment.Ground), ModelKeys.Base);

    internal ReceiverErrors OwnReceiver => IsAtBase ? BaseReceiver : Rover;

    /// <summary>Unlike <see cref="Problem"/>, this can be told only once every setting is in place.</summary>
    internal string? ModelProblem() => Model?.Problem(Operation, Environment);

    internal bool Uses(Constellation constellation) => Constellations.Contains(constellation.Letter(), StringComparison.OrdinalIgnoreCase);

    /// <summary>Null if the settings can be used; otherwise a message that names the one at fault.</summary>
    internal string? Problem() => this switch
    {
        _ when !Enum.IsDefined(Operation) || !Enum.IsDefined(Overbound) || !Enum.IsDefined(Environment) =>
            "the operation, overbound or environment is unknown",
        _ when !Enum.IsDefined(Algorithm) => "the algorithm is unknown",
        _ when !Enum.IsDefined(Position) => "the source of the position is unknown",
        { Algorithm: IntegrityAlgorithm.Region, OptimalEstimator: true } => "the optimal estimator needs the algorithm tuned or baseline",
        { HorizontalAlertLimitMeters: not (null or (> 0 and <= 1e6)) } => "the horizontal alert limit must be above 0 and at most 1000000 m",
        { VerticalAlertLimitMeters: not (null or (> 0 and <= 1e6)) } => "the vertical alert limit must be above 0 and at most 1000000 m",
        { ElevationMaskDegrees: not (>= 0 and < 90) } => "the elevation mask must be from 0 to below 90 degrees",
        _ when ExclusionHold < TimeSpan.Zero => "the exclusion hold must not be negative",
        _ when SpoofingHold < TimeSpan.Zero || !Enum.IsDefined(OnSpoofing) => "the spoofing hold must not be negative, and the response must be known",
        { Date.Year: < 1980 or > 2200 } => "the date must be from 1980 to 2200",
        _ when !Constellations.Any(char.IsLetter) || Constellations.Any(letter => letter is not (',' or ' ') && !Gnss.Constellations.TryParse(letter, out _)) =>
            $"{InputException.Quote(Constellations)} is not a choice of constellations out of G, E, C and R (GPS, Galileo, BeiDou and GLONASS)",
        _ when BannedSatellites.FirstOrDefault(name => !SatelliteId.TryParse(name, out _)) is { } name =>
            $"{InputException.Quote(name)} is not a satellite such as G05, E11, C36 or R07",
        _ when Pairs.FirstOrDefault(name => SignalPair.Named(name).Length == 0) is { } name =>
            $"{InputException.Quote(name)} is not a signal pair; the pairs are G:L1/L2, R:G1/G2, {string.Join(", ", SignalPair.All.AsEnumerable())}",
        _ => Base?.Problem(),
    };
}
