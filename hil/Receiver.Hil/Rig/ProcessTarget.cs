using System.ComponentModel;
using System.Diagnostics;
using System.Diagnostics.CodeAnalysis;
using Receiver.Hil.Lines;
using Receiver.Hil.Streams;
using Receiver.Running.Caching;

namespace Receiver.Hil.Rig;

/// <summary>"araim run" as a child process that reads a pseudo-terminal, natively or under an emulator.</summary>
internal sealed class ProcessTarget : LiveTarget
{
    private static readonly TimeSpan SendPatience = TimeSpan.FromSeconds(2);
    private static readonly TimeSpan StartPatience = TimeSpan.FromSeconds(60);

    /// <summary>The rig plays faster than time, so it grants the disk a part of the time that it has skipped.</summary>
    private static readonly TimeSpan DiskTime = TimeSpan.FromSeconds(0.5), DiskPatience = TimeSpan.FromSeconds(4);

    private readonly DirectoryInfo _folder = Directory.CreateTempSubdirectory("araim-hil-");
    private readonly ProcessStartInfo _start;
    private Process _process;
    private Task<string> _messages;
    private Thread _listener;
    private PseudoTerminal? _terminal;

    /// <param name="command">The program, after the emulator and its arguments if there is one.</param>
    /// <param name="options">More arguments for "araim run".</param>
    /// <param name="baud">The speed that the program is told.</param>
    /// <param name="baseLog">The bytes of a base station, which the program gets as a file.</param>
    /// <param name="restarts">The program gets a cache of the rig's, which starts empty.</param>
    public ProcessTarget(IReadOnlyList<string> command, IEnumerable<string> options, int baud, byte[]? baseLog, bool restarts)
    {
        if (baseLog is not null)
        {
            string path = Path.Combine(_folder.FullName, "base");
            File.WriteAllBytes(path, baseLog);
            options = [.. options, "--base", path];
        }

        options = restarts ? [.. options, "--cache", Cache] : options;
        SetPlugged(true);
        _start = new ProcessStartInfo(
            command[0], [.. command.Skip(1), "run", _terminal!.Path, "--baud", $"{baud}", "--format", "jsonl", .. options])
        {
            RedirectStandardOutput = true,
            RedirectStandardError = true,
        };
        try
        {
            Start();
        }
        catch (Win32Exception error)
        {
            SetPlugged(false);
            _folder.Delete(recursive: true);
            throw new IOException($"cannot start {command[0]}: {new Win32Exception(error.NativeErrorCode).Message}", error);
        }
    }

    public override string? Death =>
        _process.HasExited ? $"the program ended with status {_process.ExitCode}: {_messages.Result.Trim()}" : null;

    private string Cache => Path.Combine(_folder.FullName, "cache");

    public override void Send(ReadOnlySpan<byte> bytes) => _terminal?.Send(bytes, SendPatience);

    public override void SetPlugged(bool plugged)
    {
        if (!plugged)
        {
            _terminal?.Dispose();
        }

        _terminal = plugged ? _terminal ?? new PseudoTerminal(Path.Combine(_folder.FullName, "receiver")) : null;
    }

    public override void Restart(RestartKind kind)
    {
        SleepUntil(Now + DiskTime);
        SpinWait.SpinUntil(() => !File.Exists(Path.Combine(Cache, CacheFolder.UnfinishedName)), DiskPatience);
        if (_process.HasExited)
        {
            return;
        }

        Kill();
        if (kind == RestartKind.WithoutCache && Directory.Exists(Cache))
        {
            Directory.Delete(Cache, recursive: true);
        }

        SetPlugged(false);
        SetPlugged(true);
        Start();
    }

    public override void Dispose()
    {
        Kill();
        SetPlugged(false);
        _folder.Delete(recursive: true);
        base.Dispose();
    }

    [MemberNotNull(nameof(_process), nameof(_messages), nameof(_listener))]
    private void Start()
    {
        TimeSpan giveUp = Now + StartPatience;
        _process = Process.Start(_start)!;
        _messages = _process.StandardError.ReadToEndAsync();
        _listener = Listen(_process.StandardOutput.ReadLine);
        _terminal!.WaitForReader(() => !_process.HasExited && Now < giveUp);
    }

    private void Kill()
    {
        _process.Kill(entireProcessTree: true);
        _process.WaitForExit();
        _listener.Join();
        _process.Dispose();
    }
}
