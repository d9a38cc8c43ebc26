using Receiver.Gnss;
using Receiver.Hil.Streams;

namespace Receiver.Hil.Faults;

/// <summary>A kind of fault: its name, its keys as the help shows them, and how to read them.</summary>
internal sealed record FaultKind(string Name, string Keys, Func<NamedValues, Func<FaultEffect>> Read)
{
    /// <summary>It strikes the base unless told otherwise.</summary>
    public bool IsOfBase { get; init; }

    public bool TakesSatellites => Keys.StartsWith("sats=", StringComparison.Ordinal);
}

/// <summary>The faults that can be put into a log.</summary>
internal static class FaultKinds
{
    private const double MaxMeters = 1e7, MaxRate = 1e4;

    public static IReadOnlyList<FaultKind> All { get; } =
    [
        Kind("step", "sats=G05+E11,meters=M", Meters, meters => new RangeError(meters, 0)),
        Kind("ramp", "sats=G05,rate=M_S", Rate, rate => new RangeError(0, rate)),
        Kind("code-step", "sats=all,meters=M,band=both|first|second", spec => (Meters: Meters(spec), Bands: Band(spec)),
            read => new RangeError(read.Meters, 0) { MovesCarrier = false, Bands = read.Bands }),
        Kind("code-drift", "sats=all,rate=M_S", Rate, rate => new RangeError(0, rate) { MovesCarrier = false }),
        Kind("one-frequency", "sats=G05,band=first|second,meters=M,rate=M_S",
            spec => (Bands: Band(spec), Size: StepAndRamp(spec)), read => new RangeError(read.Size.Meters, read.Size.Rate) { Bands = read.Bands }),
        Kind("false-lock", "sats=G05+E11,meters=M,db=DB",
            spec => (Meters: Meters(spec), Db: spec.Number("db", 0, 60, 20)), read => new FalseLock(read.Meters, read.Db)),
        Kind("ionosphere", "sats=G05,meters=M,rate=M_S", StepAndRamp, size => new IonosphereDelay(size.Meters, size.Rate)),
        Kind("front", "meters=M,rate=M_S,heading=DEG,width=DEG",
            spec => (Size: StepAndRamp(spec), Heading: spec.Number("heading", -360, 360, 90), Width: spec.Number("width", 0, 360, 180)),
            read => new IonosphereFront(read.Size.Meters, read.Size.Rate, read.Heading, read.Width)),
        Kind("constellation", "sats=E,meters=M", Meters, meters => new RangeError(meters, 0) { Scattered = true }),
        Kind("false-position", "sats=E,heading=DEG,climb=DEG,meters=M,rate=M_S", Displacement.Read, path => new FalsePosition(path)),
        Kind("ephemeris", "sats=G05,meters=M", spec => spec.Number("meters", -1e5, 1e5), FalseEphemeris.Displaced),
        Kind("alarm", $"sats=G05,kind={string.Join('|', Alarm.Kinds)}", spec => spec.Choice("kind", Alarm.Kinds), Alarm.Of),
        Kind("no-pages", "sats=G05", _ => 0, _ => new NoPages()),
        Kind("fade", "sats=all,db=DB", spec => spec.Number("db", 0, 60), decibels => new Fade(decibels)),
        Kind("jammer", "db=DB,band=both|first|second", spec => (Db: spec.Number("db", 0, 60), Bands: Band(spec)), read => new Jammer(read.Db, read.Bands)),
        Kind("spoofer", "sats=all,heading=DEG,climb=DEG,meters=M,rate=M_S,jam=S,nav=true|altered,clock=M", SpoofingPlan.Read, plan => new Spoofer(plan)),
        Kind("absent", "sats=G05,band=both|first|second", Band, bands => new Absence(bands)),
        Kind("slips", "sats=G05,cycles=N", spec => Math.Round(spec.Number("cycles", -1e6, 1e6)), cycles => new Slips(cycles)),
        Kind("carrier-step", "sats=G05,cycles=X,band=both|first|second", spec =>
            (Cycles: spec.Number("cycles", -1e6, 1e6), Bands: Band(spec)),
            read => new CarrierStep(read.Cycles, read.Bands)),
        Kind("half-cycle", "sats=G05", _ => 0, _ => new CarrierStep(0.5, BandChoice.First) { IsUnresolved = true }),
        Kind("lost-lock", "sats=all,every=S", spec => spec.Number("every", 0.01, 1e6), seconds => new LostLock(seconds)),
        Kind("doppler", "sats=all,scale=X", spec => spec.Number("scale", -100, 100), scale => new WrongDoppler(scale)),
        Kind("clock-jump", "ms=N", spec => Math.Round(spec.Number("ms", -50, 50, 1)), milliseconds => new ClockJump(milliseconds)),
        Kind("early-tags", "seconds=S", spec => spec.Number("seconds", -1e5, 1e5), seconds => new EarlyTags(seconds)),
        Kind("wrong-fix", "meters=M,heading=DEG,climb=DEG,rate=M_S", Displacement.Read, path => new WrongFix(path)),
        Kind("frozen-fix", "", _ => 0, _ => new LaggingFix(double.PositiveInfinity)),
        Kind("late-fix", "seconds=S,tag=own|fresh",
            spec => (Seconds: spec.Number("seconds", 0.001, 3600), IsFresh: spec.Choice("tag", ["own", "fresh"], "own") == "fresh"),
            read => read.IsFresh ? new LaggingFix(read.Seconds) : new LateFix(read.Seconds)),
        Kind("datum", $"name={string.Join('|', OtherDatum.Names)}", spec => spec.Choice("name", OtherDatum.Names), name =>
            new OtherDatum(name)),
        OfBase("base-position", "meters=M,heading=DEG,climb=DEG", Displacement.Read, path => new WrongStationPosition(path)),
        OfBase("restless", "meters=M", spec => spec.Number("meters", 0, 1e4), meters => new RestlessStation(meters)),
        OfBase("other-antenna", "meters=M,heading=DEG,climb=DEG,stated=S",
            spec => (Path: Displacement.Read(spec), Stated: spec.Number("stated", 0, 1e9, double.PositiveInfinity)),
            read => new OtherAntenna(read.Path, read.Stated)),
        OfBase("virtual", "", _ => 0, _ => new VirtualStation()),
        OfBase("station", "number=N", spec => (int)spec.Number("number", 1, 4095), number => new OtherStation(number)),
        OfBase("late", "seconds=S", spec => spec.Number("seconds", 0, 3600), seconds => new LateEpochs(seconds)),
        OfBase("turns", "sats=E,every=N,turn=N",
            spec => (Every: (int)spec.Number("every", 2, 1000), Turn: (int)spec.Number("turn", 0, 1000, 0)),
            read => new Turns(read.Every, read.Turn)),
        OfBase("lost-frames", "share=X", spec => spec.Number("share", 0, 1), share => new LostFrames(share)),
        OfBase("second-link", "epochs=N", spec => (int)spec.Number("epochs", 0, 1000, 1), epochs => new SecondLink(epochs)),
        OfBase("moving-base", "meters=M,heading=DEG,climb=DEG,rate=M_S", Displacement.Read, path => new MovingBase(path)),
        OfBase("echo", "", _ => 0, _ => new Echo()),
        Kind("outage", "", _ => 0, _ => LineFault.Outage()),
        Kind("lost-bytes", "share=X", spec => spec.Number("share", 0, 1), LineFault.LostBytes),
        Kind("garbage", "", _ => 0, _ => LineFault.Garbage()),
        Kind("freeze", "", _ => 0, _ => LineFault.Freeze()),
        Kind("unplug", "", _ => 0, _ => LineFault.Unplug()),
        Kind("restart", "cache=kept|lost", spec => spec.Choice("cache", ["kept", "lost"], "kept") == "kept",
            isKept => new Restart(isKept ? RestartKind.WithCache : RestartKind.WithoutCache)),
        Kind("delay", "seconds=S,rate=S_S", Delay, delay => new LinkDelay(delay.Seconds, delay.Rate)),
        Kind("stall", "port=stays|drops", DropsPort, drops => new Backlog(double.PositiveInfinity, drops)),
        Kind("backlog", "pace=X,port=stays|drops",
            spec => (Pace: spec.Number("pace", 1, 1000), Drops: DropsPort(spec)), read => new Backlog(read.Pace, read.Drops)),
    ];

    public static string Help =>
        $"{string.Join("; ", All.Select(kind => $"{kind.Name}:{kind.Keys}".TrimEnd(':')))}. Each takes start=S, duration=S and at=rover|base|both.";

    private static FaultKind Kind<T>(string name, string keys, Func<NamedValues, T> read, Func<T, FaultEffect> make) => new(name, keys, spec =>
    {
        T value = read(spec);
        return () => make(value);
    });

    private static FaultKind OfBase<T>(string name, string keys, Func<NamedValues, T> read, Func<T, FaultEffect> make) =>
        Kind(name, keys, read, make) with { IsOfBase = true };

    private static double Meters(NamedValues spec) => spec.Number("meters", -MaxMeters, MaxMeters);

    private static double Rate(NamedValues spec) => spec.Number("rate", -MaxRate, MaxRate);

    private static (double Meters, double Rate) StepAndRamp(NamedValues spec) =>
        (spec.Number("meters", -MaxMeters, MaxMeters, 0), spec.Number("rate", -MaxRate, MaxRate, 0));

    private static (double Seconds, double Rate) Delay(NamedValues spec) =>
        (spec.Number("seconds", 0, 3600, 0), spec.Number("rate", 0, 10, 0)) is not (0, 0) and var delay
            ? delay
            : throw spec.Error("seconds= or rate= is needed");

    private static bool DropsPort(NamedValues spec) => spec.Choice("port", ["stays", "drops"], "stays") == "drops";

    private static BandChoice Band(NamedValues spec) =>
        Enum.Parse<BandChoice>(spec.Choice("band", ["both", "first", "second"], spec.Kind == "one-frequency" ? null : "both"), ignoreCase: true);
}

/// <summary>Which of a satellite's signals a fault strikes. The first band is the one near 1575 MHz.</summary>
internal enum BandChoice
{
    Both,
    First,
    Second,
}

internal static class BandChoices
{
    public static bool Holds(this BandChoice choice, Signal signal) =>
        choice == BandChoice.Both || signal.Band().IsUpper() == (choice == BandChoice.First);
}
