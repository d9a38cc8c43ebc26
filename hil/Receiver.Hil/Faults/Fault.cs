using Receiver.Gnss;
using Receiver.Protocols.Text;

namespace Receiver.Hil.Faults;

internal enum FaultKind
{
    Step,
    Ramp,
    Constellation,
    Ephemeris,
    ClockJump,
    Slips,
    Outage,
    LostBytes,
    Garbage,
    Freeze,
    Unplug,
}

/// <summary>One fault: what it does, to which satellites, how much, and when in the log.</summary>
/// <param name="Size">In the unit of the kind's own key: metres, metres a second, milliseconds, cycles or a share.</param>
internal sealed record Fault(FaultKind Kind, IReadOnlySet<SatelliteId> Satellites, double Size, double StartSeconds, double DurationSeconds)
{
    public const string Help =
        "step:sats=G05+E11,meters=M; ramp:sats=G05,rate=M_S; constellation:sats=E,meters=M; ephemeris:sats=G05,meters=M; "
        + "clock-jump:ms=N; slips:sats=G05,cycles=N; outage; lost-bytes:share=X; garbage; freeze; unplug. Each takes start=S and duration=S.";

    private const double MaxMeters = 1e7;

    /// <summary>Whether it does its harm to the bytes on the line, and not to the measurements.</summary>
    public bool StrikesLine => Kind >= FaultKind.Outage;

    /// <exception cref="CommandLine.UsageException">The text is no fault.</exception>
    public static Fault Parse(string text)
    {
        var spec = new NamedValues(text);
        (FaultKind kind, double size) = spec.Kind switch
        {
            "step" => (FaultKind.Step, spec.Number("meters", -MaxMeters, MaxMeters)),
            "ramp" => (FaultKind.Ramp, spec.Number("rate", -1e4, 1e4)),
            "constellation" => (FaultKind.Constellation, spec.Number("meters", -MaxMeters, MaxMeters)),
            "ephemeris" => (FaultKind.Ephemeris, spec.Number("meters", -1e5, 1e5)),
            "clock-jump" => (FaultKind.ClockJump, Math.Round(spec.Number("ms", -50, 50, 1))),
            "slips" => (FaultKind.Slips, Math.Round(spec.Number("cycles", -1e6, 1e6))),
            "outage" => (FaultKind.Outage, 0),
            "lost-bytes" => (FaultKind.LostBytes, spec.Number("share", 0, 1)),
            "garbage" => (FaultKind.Garbage, 0),
            "freeze" => (FaultKind.Freeze, 0),
            "unplug" => (FaultKind.Unplug, 0),
            _ => throw spec.Error($"unknown fault; the faults are {Help}"),
        };
        HashSet<SatelliteId> satellites = kind is <= FaultKind.Ephemeris or FaultKind.Slips
            ? [.. spec.Text("sats").Split('+').SelectMany(name => Named(name, spec))]
            : [];
        var fault = new Fault(
            kind, satellites, size, spec.Number("start", 0, 1e9, 0), spec.Number("duration", 0.001, 1e9, double.PositiveInfinity));
        spec.RefuseOthers();
        return fault;
    }

    public bool IsActiveAt(double seconds) => seconds >= StartSeconds && seconds < StartSeconds + DurationSeconds;

    /// <summary>The error in each code and carrier of a satellite while the fault is active.</summary>
    public double RangeErrorMeters(SatelliteId satellite, double seconds)
    {
        // An error common to a constellation would vanish in its clock, so each satellite gets its own share, from -1 to 1.
        const double GoldenRatio = 1.618033988749895;
        return !Satellites.Contains(satellite) ? 0 : Kind switch
        {
            FaultKind.Step => Size,
            FaultKind.Ramp => Size * (seconds - StartSeconds),
            FaultKind.Constellation => Size * ((2 * (satellite.Number * GoldenRatio % 1)) - 1),
            _ => 0,
        };
    }

    /// <summary>A letter stands for all of its constellation.</summary>
    private static IEnumerable<SatelliteId> Named(string name, NamedValues spec) =>
        name.Trim() is [char letter] && Constellations.TryParse(letter, out Constellation constellation)
            ? Enumerable.Range(1, constellation.MaxNumber()).Select(number => new SatelliteId(constellation, number))
            : SatelliteId.TryParse(name, out SatelliteId satellite)
                ? [satellite]
                : throw spec.Error($"{InputException.Quote(name)} is no satellite or constellation");
}
