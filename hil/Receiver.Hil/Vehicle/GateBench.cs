using System.ComponentModel;
using System.Diagnostics;
using System.Runtime.InteropServices;
using Receiver.Devices.Posix;
using Receiver.Devices.Ublox;
using Receiver.Gnss;
using Receiver.Hil.Lines;
using Receiver.Hil.Rig;
using Receiver.Hil.Streams;
using Receiver.Protocols.Framing;
using Receiver.Protocols.Ubx;

namespace Receiver.Hil.Vehicle;

/// <summary>What became of one epoch's fix. Times are seconds on the bench's clock, at the last byte.</summary>
internal sealed class FixPassage(Vector3D truth)
{
    public Vector3D Truth => truth;

    /// <summary>Null if it was never sent.</summary>
    public double? RawSeconds { get; set; }

    /// <inheritdoc cref="RawSeconds"/>
    public double? FixSeconds { get; set; }

    /// <summary>When the autopilot had it, and what it made of it.</summary>
    public (double Seconds, Vector3D? Position)? Heard { get; set; }

    /// <summary>No fault was in force, and every cable was in.</summary>
    public bool IsSound { get; set; }
}

/// <summary>"araim run" as a gate between three pseudo-terminals, with a receiver and an autopilot around it in real time.</summary>
internal sealed partial class GateBench : IDisposable
{
    private const int Raw = 0, Relayed = 1, ToAutopilot = 2, Terminate = 15;

    /// <summary>The program takes this long to find a port again, and to have a region for the fix after that.</summary>
    private const double RecoverySeconds = 1;

    private static readonly TimeSpan Patience = TimeSpan.FromSeconds(1);

    private readonly DirectoryInfo _folder = Directory.CreateTempSubdirectory("araim-hil-");
    private readonly PseudoTerminal?[] _lines = new PseudoTerminal?[3];
    private readonly ReceiverStandIn _receiver = new();
    private readonly Stopwatch _clock = new();
    private readonly Lock _gate = new();
    private readonly Scenario _scenario;
    private readonly int _baud;
    private readonly Process _process;
    private readonly Task<string> _messages;
    private volatile bool _ending;

    public GateBench(string program, Scenario scenario, Autopilot kind, int baud)
    {
        (_scenario, _baud, Autopilot) = (scenario, baud, new AutopilotStandIn(kind, Note));
        SetPlugged(true);
        string[] arguments =
        [
            "run", _lines[Raw]!.Path, "--baud", $"{baud}", "--gate-receiver", $"{_lines[Relayed]!.Path}@{baud}", "--gate-autopilot",
            _lines[ToAutopilot]!.Path, "--timing", "--format", "none", .. scenario.Options,
        ];
        try
        {
            _process = Process.Start(new ProcessStartInfo(program, arguments) { RedirectStandardError = true })!;
        }
        catch (Win32Exception error)
        {
            SetPlugged(false);
            _folder.Delete(recursive: true);
            throw new IOException($"cannot start {program}: {new Win32Exception(error.NativeErrorCode).Message}", error);
        }

        _messages = _process.StandardError.ReadToEndAsync();
    }

    public AutopilotStandIn Autopilot { get; }

    /// <summary>By the epoch's number.</summary>
    public List<FixPassage> Fixes { get; } = [];

    /// <summary>How many epochs the receiver kept its raw observations to itself, because it had been told to.</summary>
    public int EpochsWithoutRaw { get; private set; }

    private double NowSeconds => _clock.Elapsed.TotalSeconds;

    private double IntervalSeconds => _scenario.Sky!.Settings.IntervalSeconds;

    /// <returns>What the program wrote to standard error.</returns>
    public string Play()
    {
        List<Burst> bursts = [.. _scenario.Bursts()];
        Fixes.AddRange(bursts.Select(burst => new FixPassage(_scenario.TruthAt(burst.Seconds))));
        if (!_lines[ToAutopilot]!.WaitForReader(() => !_process.HasExited))
        {
            throw new IOException($"the program ended with status {_process.ExitCode}: {_messages.Result.Trim()}");
        }

        // The first epoch brings every ephemeris at once, as no real receiver does, so it is sent before the clock starts.
        _lines[Raw]!.Send(bursts[0].Bytes, Patience);
        Thread.Sleep(Patience);
        _clock.Start();
        Autopilot.Configure(_baud, IntervalSeconds);
        var listener = new Thread(Listen) { IsBackground = true };
        listener.Start();
        double pluggedSeconds = -RecoverySeconds;
        foreach ((int number, Burst burst) in bursts.Index().Skip(1))
        {
            SleepUntil(burst.Seconds);
            pluggedSeconds = burst.Unplugged ? burst.Seconds : pluggedSeconds;
            Fixes[number].IsSound = burst.Seconds - pluggedSeconds > RecoverySeconds && _receiver.SendsRaw
                && !_scenario.Faults.Any(fault => fault.IsActiveAt(burst.Seconds));
            SetPlugged(!burst.Unplugged);
            Send(burst, Fixes[number], isRawFirst: number % 2 == 0);
        }

        Thread.Sleep(Patience / 2);
        _ending = true;
        listener.Join();
        _ = Signal(_process.Id, Terminate);
        return _process.WaitForExit(10 * Patience) ? _messages.Result : throw new IOException("the program did not stop when told to");
    }

    public void Dispose()
    {
        _ending = true;
        _process.Kill();
        _process.WaitForExit();
        _process.Dispose();
        SetPlugged(false);
        _folder.Delete(recursive: true);
    }

    [LibraryImport("libc", EntryPoint = "kill")]
    private static partial int Signal(int process, int signal);

    private static (byte[] Raw, byte[] Others) Split(ReadOnlySpan<byte> bytes)
    {
        (List<byte> raw, List<byte> others) = ([], []);
        while (!bytes.IsEmpty)
        {
            Detection next = FrameDetector.Detect(bytes);
            int length = next.Found == Found.Frame ? next.Length : 1;
            bool isRaw = next.Found == Found.Frame && new Frame(next.Protocol, bytes[..length]).Type is Rawx.Type or Sfrbx.Type;
            (isRaw ? raw : others).AddRange(bytes[..length]);
            bytes = bytes[length..];
        }

        return ([.. raw], [.. others]);
    }

    private void SetPlugged(bool isPlugged)
    {
        lock (_gate)
        {
            for (int line = 0; line < _lines.Length; line++)
            {
                (isPlugged ? null : _lines[line])?.Dispose();
                _lines[line] = isPlugged ? _lines[line] ?? new PseudoTerminal(Path.Combine(_folder.FullName, $"line{line}")) : null;
            }
        }
    }

    private void SleepUntil(double seconds) => Thread.Sleep(TimeSpan.FromSeconds(Math.Max(0, seconds - NowSeconds)));

    private void Send(Burst burst, FixPassage passage, bool isRawFirst)
    {
        (byte[] raw, byte[] others) = Split(burst.Bytes);
        Converse();
        EpochsWithoutRaw += _receiver.SendsRaw ? 0 : 1;
        passage.FixSeconds = isRawFirst ? null : SendPaced(Relayed, others);
        passage.RawSeconds = SendPaced(Raw, _receiver.SendsRaw ? raw : []);
        passage.FixSeconds ??= isRawFirst ? SendPaced(Relayed, others) : null;
    }

    /// <returns>The time just before the last piece was written.</returns>
    private double? SendPaced(int line, byte[] bytes)
    {
        double? lastSeconds = null;
        foreach ((double dueSeconds, byte[] piece) in Pacer.Schedule([new Burst(NowSeconds, default, bytes)], _baud))
        {
            SleepUntil(dueSeconds);
            lastSeconds = _lines[line] is null ? null : NowSeconds;
            _lines[line]?.Send(piece, Patience);
        }

        return lastSeconds;
    }

    /// <summary>Between epochs, so that an answer never lands inside another message.</summary>
    private void Converse()
    {
        Span<byte> buffer = stackalloc byte[4096];
        foreach ((int line, UbloxPort port) in new[] { (Raw, UbloxPort.Usb), (Relayed, UbloxPort.Uart1) })
        {
            if (_lines[line]?.Read(buffer, 0) is > 0 and int count)
            {
                _lines[line]!.Send(_receiver.Hear(port, buffer[..count]), Patience);
            }
        }
    }

    private void Listen()
    {
        byte[] buffer = new byte[4096];
        while (!_ending)
        {
            int count;
            lock (_gate)
            {
                _lines[ToAutopilot]?.Send(Autopilot.TakeCommands(), Patience);
                count = _lines[ToAutopilot]?.Read(buffer, 0) ?? -1;
            }

            Autopilot.Hear(buffer.AsSpan(0, Math.Max(count, 0)), NowSeconds);
            if (count <= 0)
            {
                AwaitBytes(count < 0 ? null : _lines[ToAutopilot]);
            }
        }
    }

    /// <summary>Outside the lock, which the sender needs. A terminal that is closed meanwhile only ends the wait.</summary>
    private static void AwaitBytes(PseudoTerminal? line)
    {
        var request = new Libc.PollRequest { Descriptor = line?.FarEnd.Number ?? -1, Events = Libc.PollIn };
        _ = Libc.Poll(ref request, 1, line is null ? 5 : 50);
    }

    private void Note(HeardFix fix)
    {
        double seconds = Math.IEEERemainder(fix.TimeOfWeekSeconds - _scenario.Sky!.Settings.Start.SecondsOfWeek, GpsTime.SecondsPerDay);
        if (Fixes.ElementAtOrDefault((int)Math.Round(seconds / IntervalSeconds)) is { } passage)
        {
            passage.Heard = (NowSeconds, fix.Position);
        }
    }
}
