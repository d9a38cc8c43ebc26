using System.Collections.Concurrent;
using System.Diagnostics;

namespace Receiver.Cli.Tests;

/// <summary>A program that goes on running while the test feeds and watches it.</summary>
internal sealed class RunningProgram : IDisposable
{
    private readonly Process _process;
    private readonly ConcurrentQueue<string> _output = [];
    private readonly ConcurrentQueue<string> _error = [];

    public RunningProgram(string program, params IEnumerable<string> arguments)
    {
        // A test run that a shell started in the background ignores Ctrl-C, and would hand that down.
        (program, arguments) = OperatingSystem.IsLinux() ? ("env", ["--default-signal=INT", program, .. arguments]) : (program, arguments);
        _process = Process.Start(
            new ProcessStartInfo(program, arguments) { RedirectStandardInput = true, RedirectStandardOutput = true, RedirectStandardError = true })!;
        _process.OutputDataReceived += (_, line) => Keep(_output, line.Data);
        _process.ErrorDataReceived += (_, line) => Keep(_error, line.Data);
        _process.BeginOutputReadLine();
        _process.BeginErrorReadLine();
    }

    /// <summary>The program as just built, running on the .NET runtime.</summary>
    public static string Araim { get; } = Path.Combine(AppContext.BaseDirectory, OperatingSystem.IsWindows() ? "araim.exe" : "araim");

    public Stream Input => _process.StandardInput.BaseStream;

    public string[] Lines => [.. _output];

    /// <summary>The records of epochs, without those that the watchdog adds while it waits.</summary>
    public string[] EpochLines => [.. _output.Where(line => !line.Contains("\"tow_s\":null,\"status\":\"stale\"", StringComparison.Ordinal))];

    public string Error => string.Join('\n', _error);

    /// <summary>Waits for something that must happen. The limit is far beyond what a loaded machine needs.</summary>
    public static void Await(Func<bool> condition, [System.Runtime.CompilerServices.CallerArgumentExpression(nameof(condition))] string what = "")
    {
        for (long start = Stopwatch.GetTimestamp(); !condition(); Thread.Sleep(10))
        {
            Assert.True(Stopwatch.GetElapsedTime(start) < TimeSpan.FromSeconds(60), $"never came true: {what}");
        }
    }

    /// <returns>The exit status.</returns>
    public int Stop(string signal = "TERM")
    {
        Signal(signal);
        return Finish();
    }

    public void Signal(string signal) => ChildProcess.Run("sh", "-c", $"kill -{signal} {_process.Id}");

    public int Finish()
    {
        Await(() => _process.HasExited);
        _process.WaitForExit();
        return _process.ExitCode;
    }

    public void Dispose()
    {
        _process.Kill();
        _process.Dispose();
    }

    private static void Keep(ConcurrentQueue<string> lines, string? line)
    {
        if (line is not null)
        {
            lines.Enqueue(line);
        }
    }
}
