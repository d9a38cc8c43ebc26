using Receiver.Simulation;
using static Receiver.Cli.Tests.RunningProgram;

namespace Receiver.Cli.Tests;

/// <summary>Several source files are one receiver's. A base's log among them, in RTKLIB's order of arguments, is refused.</summary>
public sealed class OverlapTests : IDisposable
{
    private const int Epochs = 20;

    private static readonly SimulationSettings Rover = Recordings.RoverSettings;

    private readonly ScratchFolder _folder = new();

    /// <summary>The base starts before, with or after the rover, on its tags or between them, far from it or on its antenna.</summary>
    [Theory]
    [InlineData("Ubx", "Ubx", 1050, 0)]
    [InlineData("Msm7", "Msm4", 1050, 10)]
    [InlineData("Ubx", "Msm7", 0, -10)]
    [InlineData("Ubx", "Msm7", 1050, 0.004)]
    [InlineData("Msm7", "Ubx", 1050, 0.5)]
    public void A_base_that_is_given_as_a_source_is_refused_in_either_order(string format, string baseFormat, double meters, double seconds)
    {
        // The sky depends on the start, so both logs are cut from runs that start together.
        SimulationSettings station = Rover.BaseAt(meters) with { Format = Enum.Parse<StreamFormat>(baseFormat) };
        int whole = (int)seconds;
        string rover = Write("rover", Rover with { Format = Enum.Parse<StreamFormat>(format) }, skipped: Math.Max(0, -whole));
        string other = Write("base", station with { Start = station.Start + (seconds - whole) }, skipped: Math.Max(0, whole));
        RequireRefused(rover, other);
        RequireRefused(other, rover);
    }

    [Theory]
    [InlineData("faults/sim_rover.rtcm3", "faults/sim_base_with_eph.rtcm3", "pairs/nagoya.nav.gz")]
    [InlineData("pairs/nagoya_rover.obs.gz", "pairs/nagoya_base.obs.gz", "pairs/nagoya.nav.gz")]
    [InlineData("pairs/geonet_base.obs.gz", "pairs/geonet_rover.obs.gz", "pairs/geonet.nav.gz")]
    [InlineData("faults/nagoya_base_good.rtcm3", "pairs/nagoya_rover.obs.gz", "pairs/nagoya.nav.gz")]
    public void So_is_one_of_a_recorded_pair(string first, string second, string navigation) =>
        RequireRefused(Needs.Shared($"data/{first}"), Needs.Shared($"data/{second}"), "--nav", Needs.Shared($"data/{navigation}"));

    [Theory]
    [InlineData("Ubx", 0)]
    [InlineData("Ubx", 10)]
    [InlineData("Msm4", 10)]
    [InlineData("Msm7", Epochs - 1)]
    public void Parts_of_one_receivers_log_may_overlap_or_repeat_also_in_another_format(string format, int skipped)
    {
        string first = Write("first", Rover, 0);
        string second = Write("second", Rover with { Format = Enum.Parse<StreamFormat>(format) }, skipped);
        Assert.Equal(0, Run(first, second).ExitCode);
        Assert.Equal(0, Run(second, first).ExitCode);
        Assert.Equal(2 * Epochs, Run(first, first).Lines.Length);
    }

    [Fact]
    public void A_real_log_may_be_repeated_with_its_tags_moved_to_whole_seconds()
    {
        string log = Needs.Shared("data/ubx/f9p_hiroshima.ubx");
        (string plain, string moved, string navigation) = (_folder.PathOf("plain"), _folder.PathOf("moved"), _folder.PathOf("nav"));
        ChildProcess.Run(Needs.Tool("convbin"), "-r", "ubx", "-v", "3.04", "-od", "-os", "-o", plain, "-n", navigation, log);
        ChildProcess.Run(Needs.Tool("convbin"), "-r", "ubx", "-v", "3.04", "-od", "-os", "-ro", "-TADJ=1.0", "-o", moved, log);
        ChildProcess run = Run(plain, moved, navigation);
        Assert.Equal((0, 2 * Run(plain, navigation).Lines.Length), (run.ExitCode, run.Lines.Length));
    }

    [Theory]
    [InlineData(100)]
    [InlineData(-100)]
    [InlineData(-604_800)]
    public void Another_receivers_log_of_another_time_is_read(double seconds)
    {
        SimulationSettings station = Rover.BaseAt(1050) with { Start = Rover.Start + seconds, Format = StreamFormat.Ubx };
        ChildProcess run = Run(Write("rover", Rover, 0), Write("base", station, 0));
        Assert.Equal((0, 2 * Epochs), (run.ExitCode, run.Lines.Length));
    }

    public void Dispose() => _folder.Dispose();

    private static ChildProcess Run(params string[] arguments) => ChildProcess.Run(Araim, ["run", .. arguments, .. Recordings.Arguments]);

    private static void RequireRefused(string first, string second, params string[] options)
    {
        ChildProcess run = Run([first, second, .. options]);
        Assert.Matches("overlaps .* in time, but is from another place.*--base", run.Error);
        Assert.Equal(1, run.ExitCode);
        Assert.NotEmpty(run.Lines);
        Assert.Equal(Run([first, .. options]).Lines, run.Lines);
    }

    private string Write(string name, SimulationSettings settings, int skipped) =>
        _folder.Write(name, Recordings.Epochs(skipped + Epochs, settings)[skipped..].Joined());
}
