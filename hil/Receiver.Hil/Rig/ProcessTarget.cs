using System.ComponentModel;
using System.Diagnostics;
using Receiver.Hil.Lines;

namespace Receiver.Hil.Rig;

/// <summary>"araim run" as a child process that reads a pseudo-terminal, natively or under an emulator.</summary>
internal sealed class ProcessTarget : LiveTarget
{
    private static readonly TimeSpan SendPatience = TimeSpan.FromSeconds(2);
    private static readonly TimeSpan StartPatience = TimeSpan.FromSeconds(60);

    private readonly DirectoryInfo _folder = Directory.CreateTempSubdirectory("araim-hil-");
    private readonly Process _process;
    private readonly Task<string> _messages;
    private readonly Thread _listener;
    private PseudoTerminal? _terminal;

    /// <param name="command">The program, after the emulator and its arguments if there is one.</param>
    /// <param name="options">More arguments for "araim run".</param>
    /// <param name="baud">The speed that the program is told.</param>
    /// <param name="baseLog">The bytes of a base station, which the program gets as a file.</param>
    public ProcessTarget(IReadOnlyList<string> command, IEnumerable<string> options, int baud, byte[]? baseLog)
    {
        if (baseLog is not null)
        {
            string path = Path.Combine(_folder.FullName, "base");
            File.WriteAllBytes(path, baseLog);
            options = [.. options, "--base", path];
        }

        SetPlugged(true);
        var start = new ProcessStartInfo(
            command[0], [.. command.Skip(1), "run", _terminal!.Path, "--baud", $"{baud}", "--format", "jsonl", .. options])
        {
            RedirectStandardOutput = true,
            RedirectStandardError = true,
        };
        try
        {
            _process = Process.Start(start)!;
        }
        catch (Win32Exception error)
        {
            SetPlugged(false);
            _folder.Delete(recursive: true);
            throw new IOException($"cannot start {command[0]}: {new Win32Exception(error.NativeErrorCode).Message}", error);
        }

        _messages = _process.StandardError.ReadToEndAsync();
        _listener = Listen(_process.StandardOutput.ReadLine);
        _terminal.WaitForReader(() => !_process.HasExited && Now < StartPatience);
    }

    public override string? Death =>
        _process.HasExited ? $"the program ended with status {_process.ExitCode}: {_messages.Result.Trim()}" : null;

    public override void Send(ReadOnlySpan<byte> bytes) => _terminal?.Send(bytes, SendPatience);

    public override void SetPlugged(bool plugged)
    {
        if (!plugged)
        {
            _terminal?.Dispose();
        }

        _terminal = plugged ? _terminal ?? new PseudoTerminal(Path.Combine(_folder.FullName, "receiver")) : null;
    }

    public override void Dispose()
    {
        _process.Kill(entireProcessTree: true);
        _process.WaitForExit();
        _listener.Join();
        _process.Dispose();
        SetPlugged(false);
        _folder.Delete(recursive: true);
        base.Dispose();
    }
}
