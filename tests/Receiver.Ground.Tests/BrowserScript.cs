namespace Receiver.Ground.Tests;

/// <summary>A script of tests/interop that drives Chromium, and makes its own assertions.</summary>
internal static class BrowserScript
{
    public static void Run(string name, params string[] arguments)
    {
        ChildProcess run = ChildProcess.Run(
            Needs.Tool("node"), [Path.Combine(Needs.Interop("playwright-core"), name), Needs.Tool("chromium"), .. arguments]);
        Assert.True(run.ExitCode == 0, run.Error);
    }
}
