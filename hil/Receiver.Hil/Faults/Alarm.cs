using Receiver.Gnss;
using Receiver.Simulation;

namespace Receiver.Hil.Faults;

/// <summary>A satellite says in its pages that it must not be used. Only UBX can carry that.</summary>
internal sealed class Alarm(PageAlarm alarm) : FaultEffect
{
    /// <summary>Index 8, the first at which a GPS satellite is marginal.</summary>
    private const double MarginalUraMeters = 96;

    private static readonly (string Name, PageAlarm Alarm)[] PageKinds =
    [
        ("default-data", PageAlarm.DefaultData),
        ("zeros", PageAlarm.Zeros),
        ("ones", PageAlarm.Ones),
        ("issue", PageAlarm.IssueMismatch),
        ("preamble", PageAlarm.Preamble),
        ("parity", PageAlarm.Parity),
        ("alert", PageAlarm.Alert),
        ("cnav-alert", PageAlarm.CnavAlert),
        ("cnav-crc", PageAlarm.CnavCrc),
        ("dummy", PageAlarm.GalileoDummy),
        ("hs", PageAlarm.BeiDouHealth),
        ("dif", PageAlarm.BeiDouData),
        ("sif", PageAlarm.BeiDouSignal),
        ("ln", PageAlarm.GlonassFlag),
    ];

    /// <summary>The first three are fields of the ephemeris, which RTCM carries too.</summary>
    public static string[] Kinds { get; } = ["health", "no-accuracy", "ura", .. PageKinds.Select(kind => kind.Name)];

    public static FaultEffect Of(string kind) => kind switch
    {
        "health" => new FalseEphemeris(set => set with { Health = UnhealthyBits(set.Message) }, set => set with { Unhealthy = true }),
        "no-accuracy" => WithAccuracy(double.PositiveInfinity),
        "ura" => WithAccuracy(MarginalUraMeters),
        _ => new Alarm(PageKinds.Single(known => known.Name == kind).Alarm),
    };

    public override bool Strike(Stage stage, IReadOnlySet<SatelliteId> targets, double seconds)
    {
        SatelliteId[] senders = [.. Senders(stage, targets)];
        foreach (SatelliteId satellite in senders)
        {
            AlarmPages.Write(stage.Output, satellite, alarm, stage.Epoch.Time);
        }

        return senders.Length > 0;
    }

    public override void End(Stage stage, IReadOnlySet<SatelliteId> targets)
    {
        foreach (SatelliteId satellite in Senders(stage, targets))
        {
            AlarmPages.Withdraw(stage.Output, satellite, alarm);
        }
    }

    private static FalseEphemeris WithAccuracy(double meters) =>
        new(set => set with { AccuracyMeters = meters }, set => set with { AccuracyMeters = meters });

    private static int UnhealthyBits(NavigationMessage message) => message switch
    {
        NavigationMessage.GpsLnav => 0b111111,
        NavigationMessage.GalileoInav => 0b010_000_010,
        NavigationMessage.GalileoFnav => 0b010_000,
        _ => 1,
    };

    private IEnumerable<SatelliteId> Senders(Stage stage, IReadOnlySet<SatelliteId> targets) =>
        stage.Tracked(targets).Where(satellite => stage.IsUbx && satellite.Constellation == AlarmPages.SenderOf(alarm));
}
