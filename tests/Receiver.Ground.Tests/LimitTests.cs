using Receiver.Files;
using Receiver.Simulation;

namespace Receiver.Ground.Tests;

/// <summary>Under the system's limits, a command fails with a message and a status, and leaves no file.</summary>
public sealed class LimitTests : IDisposable
{
    private readonly ScratchFolder _folder = new();
    private readonly string[] _report;

    public LimitTests() => _report =
    [
        "report", _folder.Write("log.ubx", SimulatedReceiver.Record(new SimulationSettings { Constellations = "GE" }, 5)),
        "--output", _folder.PathOf("page.html"),
    ];

    [Fact]
    public void A_page_that_is_larger_than_files_may_be() =>
        RequireFailure(ChildProcess.RunWithFileLimit(8192, [], GroundProgram.Program, _report), Disk.TooLarge);

    [Fact]
    public void Too_little_memory() =>
        RequireFailure(ChildProcess.Run("env", ["DOTNET_GCHeapHardLimit=800000", GroundProgram.Program, .. _report]), "out of memory");

    /// <summary>The collector's range is half of what "ulimit -v" allows. Setting it directly leaves the runtime room to start.</summary>
    [Fact]
    public void Too_little_address_space() => RequireFailure(
        ChildProcess.Run("env", ["DOTNET_GCRegionRange=2000000", Needs.Published("araim-ground"), .. _report]), "out of memory");

    [Fact]
    public void A_folder_is_synced_if_it_exists()
    {
        Assert.SkipUnless(OperatingSystem.IsLinux(), "needs Linux");
        Assert.Equal((true, false), (Disk.SyncFolder(_folder.Root), Disk.SyncFolder(_folder.PathOf("none"))));
    }

    public void Dispose() => _folder.Dispose();

    private void RequireFailure(ChildProcess run, string cause)
    {
        Assert.Contains(cause, run.Error);
        Assert.Equal((1, "log.ubx"), (run.ExitCode, Path.GetFileName(Assert.Single(Directory.GetFiles(_folder.Root)))));
    }
}
