using System.Text.Json;

namespace Receiver.Ground.Tests;

/// <summary>The program as just built.</summary>
internal static class GroundProgram
{
    public static string Program { get; } =
        Path.Combine(AppContext.BaseDirectory, OperatingSystem.IsWindows() ? "araim-ground.exe" : "araim-ground");

    public static ChildProcess Run(params string[] arguments) => ChildProcess.Run(Program, arguments);

    public static JsonElement Json(params string[] arguments)
    {
        ChildProcess run = Run([.. arguments, "--format", "json"]);
        Assert.True(run.ExitCode == 0, run.Error);
        return JsonElement.Parse(run.Output);
    }

    public static double Number(this JsonElement json, string name) => json.GetProperty(name).GetDouble();
}
