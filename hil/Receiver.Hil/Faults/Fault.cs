using Receiver.Gnss;
using Receiver.Running.Programs;

namespace Receiver.Hil.Faults;

/// <summary>One fault as the user describes it: what it does, to which satellites, and when in the log.</summary>
/// <param name="Satellites">Empty for a fault of the receiver or the line.</param>
/// <param name="NewEffect">Makes the effect afresh for each log, since some keep state.</param>
internal sealed record Fault(IReadOnlySet<SatelliteId> Satellites, double StartSeconds, double DurationSeconds, Func<FaultEffect> NewEffect)
{
    /// <summary>As the user wrote it.</summary>
    public string Text { get; private init; } = "";

    /// <summary>It delays the epochs, which only a live run can show.</summary>
    public bool IsOfLink => NewEffect() is LinkFault;

    /// <summary>It is done to the program, so no log can hold it.</summary>
    public bool IsRestart => NewEffect() is Restart;

    public bool StrikesRover { get; private init; }

    public bool StrikesBase { get; private init; }

    /// <exception cref="UsageException">The text is no fault.</exception>
    public static Fault Parse(string text)
    {
        var spec = new NamedValues(text);
        FaultKind kind = FaultKinds.All.FirstOrDefault(known => known.Name == spec.Kind)
            ?? throw spec.Error($"unknown fault; the faults are {FaultKinds.Help}");
        Func<FaultEffect> newEffect = kind.Read(spec);
        string end = spec.Choice("at", ["rover", "base", "both"], kind.IsOfBase ? "base" : "rover");
        var fault = new Fault(
            kind.TakesSatellites ? spec.Satellites("sats") : new HashSet<SatelliteId>(),
            spec.Number("start", 0, 1e9, 0),
            spec.Number("duration", 0.001, 1e9, double.PositiveInfinity),
            newEffect)
        {
            Text = text,
            StrikesRover = end != "base",
            StrikesBase = end != "rover",
        };
        spec.RefuseOthers();
        return fault.IsOfLink && fault.StrikesBase ? throw spec.Error("only the rover's link can be delayed; for the base there is late")
            : fault.IsRestart && fault.StrikesBase ? throw spec.Error("only the program can be restarted; for the base there is outage")
            : newEffect() is Backlog && double.IsInfinity(fault.DurationSeconds) ? throw spec.Error("duration= is needed")
            : fault;
    }

    public bool IsActiveAt(double seconds) => seconds >= StartSeconds && seconds < StartSeconds + DurationSeconds;
}
