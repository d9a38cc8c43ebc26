using System.Diagnostics;

namespace Receiver.Tests.Support;

/// <summary>What another program printed and returned.</summary>
internal sealed record ChildProcess(int ExitCode, string Output, string Error)
{
    private static readonly TimeSpan Limit = TimeSpan.FromMinutes(5);

    public string[] Lines => Output.Split('\n', StringSplitOptions.RemoveEmptyEntries);

    public static ChildProcess Run(string program, params IEnumerable<string> arguments) => Run([], program, arguments);

    /// <summary>As under "ulimit -f". The runtime's double mapping of its code is a file too, so it is turned off.</summary>
    public static ChildProcess RunWithFileLimit(int maxFileBytes, byte[] input, string program, params IEnumerable<string> arguments) =>
        Run(input, "env", ["DOTNET_EnableWriteXorExecute=0", Needs.Tool("prlimit"), $"--fsize={maxFileBytes}", program, .. arguments]);

    public static ChildProcess Run(byte[] input, string program, params IEnumerable<string> arguments)
    {
        var start = new ProcessStartInfo(program, arguments)
        {
            RedirectStandardInput = true,
            RedirectStandardOutput = true,
            RedirectStandardError = true,
        };
        using Process process = Process.Start(start)!;
        Task<string> output = process.StandardOutput.ReadToEndAsync();
        Task<string> error = process.StandardError.ReadToEndAsync();
        using (Stream standardInput = process.StandardInput.BaseStream)
        {
            standardInput.Write(input);
        }

        if (!process.WaitForExit(Limit))
        {
            process.Kill(entireProcessTree: true);
            Assert.Fail($"{program} did not finish in {Limit}");
        }

        return new ChildProcess(process.ExitCode, output.Result, error.Result);
    }
}
