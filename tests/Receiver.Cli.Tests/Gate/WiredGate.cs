using Receiver.Gnss;
using Receiver.Protocols.Fixes;
using Receiver.Simulation;
using static Receiver.Cli.Tests.RunningProgram;

namespace Receiver.Cli.Tests;

/// <summary>A pseudo-terminal under a fixed name, and all that the program has sent to it.</summary>
internal sealed class Cable : IDisposable
{
    private readonly List<byte> _heard = [];

    public Cable(string path)
    {
        Path = path;
        Plug();
    }

    public string Path { get; }

    public PseudoTerminal End { get; private set; } = null!;

    public byte[] Heard
    {
        get
        {
            byte[] buffer = new byte[4096];
            while (End.Read(buffer, 0) is > 0 and int count)
            {
                _heard.AddRange(buffer.AsSpan(0, count));
            }

            return [.. _heard];
        }
    }

    public void Plug() => End = new PseudoTerminal(Path, isRaw: false);

    public void Send(ReadOnlySpan<byte> bytes) => End.FarEnd.Write(bytes);

    public void Dispose() => End.Dispose();
}

/// <summary>The program between three pseudo-terminals, with a simulated RTK receiver that is played one epoch at a time.</summary>
internal sealed class WiredGate : IDisposable
{
    private readonly ScratchFolder _folder = new();
    private readonly SimulatedReceiver _receiver;

    /// <param name="program">The one to run.</param>
    /// <param name="command">"run" or "check".</param>
    /// <param name="more">More arguments.</param>
    public WiredGate(string program, string command, params string[] more)
    {
        _receiver = new SimulatedReceiver(Recordings.RoverSettings with
        {
            IntervalSeconds = 0.2,
            Fix = FixKind.Fixed,
            FixFaultMeters = _ => new Vector3D(0, FaultMeters, 0),
        });
        (Raw, Receiver, Autopilot) =
            (new Cable(_folder.PathOf("raw")), new Cable(_folder.PathOf("receiver")), new Cable(_folder.PathOf("autopilot")));
        Program = new RunningProgram(program,
        [
            command, Raw.Path, "--baud", "460800", "--gate-receiver", $"{Receiver.Path}@460800", "--gate-autopilot", Autopilot.Path,
            "--stale-after", "120", .. Recordings.Arguments, .. more,
        ]);
        Await(() => Raw.End.IsRaw && Receiver.End.IsRaw && Autopilot.End.IsRaw);
    }

    public Cable Raw { get; }

    public Cable Receiver { get; }

    public Cable Autopilot { get; }

    public RunningProgram Program { get; }

    public double FaultMeters { get; set; }

    public (byte[] Raw, byte[] Pvt) Next()
    {
        List<byte[]> frames = Wire.Frames(_receiver.NextEpoch());
        return (frames.Where(frame => frame.IsRaw()).Joined(), frames.Single(frame => !frame.IsRaw()));
    }

    /// <summary>Plays an epoch. The raw port always gets a sound copy of the fix, and the relayed line the raw observations too.</summary>
    /// <returns>Whether the fix passed. It has arrived either whole, or with just its two bytes cleared.</returns>
    public bool Play(bool isRawFirst = true, bool hasRaw = true)
    {
        (byte[] raw, byte[] pvt) = Next();
        byte[] withdrawn = Wire.Ubx(Wire.Pvt, [.. pvt[6..26], 0, 0, .. pvt[28..^2]]);
        int before = Autopilot.Heard.Length;
        Receiver.Send(isRawFirst ? [] : [.. pvt, .. raw]);
        Raw.Send(hasRaw ? [.. raw, .. pvt.Plus(28, (int)(-90 * FaultMeters))] : []);
        Receiver.Send(isRawFirst ? [.. raw, .. pvt] : []);
        Await(() => Autopilot.Heard.Length >= before + pvt.Length);
        byte[] heard = Autopilot.Heard[before..];
        Assert.Equal(heard[26] == 0 ? withdrawn : pvt, heard);
        return heard[26] != 0;
    }

    /// <summary>A loaded machine may miss the gate's deadline now and then, which rightly withdraws a sound fix.</summary>
    public void PlayUntilPassed(bool isRawFirst = true) => Await(() => Play(isRawFirst));

    public void Dispose()
    {
        Program.Dispose();
        Array.ForEach([Raw, Receiver, Autopilot], cable => cable.Dispose());
        _folder.Dispose();
    }
}
