using Receiver.Hil.Streams;
using Receiver.Simulation;

namespace Receiver.Hil.Faults;

/// <summary>A fault that does its harm to the bytes on the line, and not to the measurements.</summary>
internal sealed class LineFault(Func<Burst, Burst, SeededNoise, Burst> damage) : FaultEffect
{
    public static LineFault Outage() => new((burst, _, _) => burst with { Bytes = [] });

    public static LineFault Unplug() => new((burst, _, _) => burst with { Bytes = [], Unplugged = true });

    public static LineFault Freeze() => new((burst, last, _) => last with { Seconds = burst.Seconds, TrueTime = burst.TrueTime });

    public static LineFault Garbage() => new((burst, _, noise) => burst with { Bytes = [.. burst.Bytes.Select(_ => (byte)noise.NextBits())] });

    public static LineFault LostBytes(double share) =>
        new((burst, _, noise) => burst with { Bytes = [.. burst.Bytes.Where(_ => noise.Between(0, 1) >= share)] });

    public override Burst Damage(Stage stage, Burst burst, Burst last)
    {
        Burst damaged = damage(burst, last, stage.Noise);
        return damaged with { IsDamaged = burst.IsDamaged || !damaged.Bytes.AsSpan().SequenceEqual(burst.Bytes) };
    }
}
