using System.Globalization;
using Receiver.Gnss;
using Receiver.Simulation;
using static Receiver.Hil.Tests.Rigs;

namespace Receiver.Hil.Tests;

public sealed class SimulateTests : IDisposable
{
    private readonly ScratchFolder _folder = new();

    public void Dispose() => _folder.Dispose();

    [Theory]
    [InlineData("ubx", "G,E,C,R", "2")]
    [InlineData("msm4", "E", "2")]
    [InlineData("ubx", "R", "1")]
    public void A_simulation_replaces_an_earlier_one(string format, string constellations, string secondSeed)
    {
        string[] files = ["-o", _folder.PathOf("log"), "--truth", _folder.PathOf("truth")];
        string[] arguments = ["simulate", "--format", format, "--constellations", constellations, .. files];
        Assert.Equal(0, RunHil([.. arguments, "--seconds", "2"]).ExitCode);
        long first = new FileInfo(_folder.PathOf("log")).Length;
        Assert.Equal(0, RunHil([.. arguments, "--seconds", "20", "--seed", secondSeed]).ExitCode);
        Assert.True(new FileInfo(_folder.PathOf("log")).Length > first);
    }

    [Theory]
    [InlineData("data/ubx/f9p_hiroshima.ubx", "--output")]
    [InlineData("data/rtcm/hiroshima_msm7.rtcm3", "--base")]
    [InlineData("data/pairs/nagoya.nav.gz", "--truth")]
    public void A_simulation_never_replaces_a_real_recording(string recording, string option)
    {
        byte[] real = File.ReadAllBytes(Needs.Shared(recording));
        string[] output = option == "--output" ? [] : ["--output", "/dev/null"];
        ChildProcess run = RunHil(["simulate", "--seconds", "2", option, _folder.Write("log", real), .. output]);
        Assert.Equal((2, true), (run.ExitCode, run.Error.Contains("looks like a real recording")));
        Assert.Equal(real, File.ReadAllBytes(Assert.Single(Directory.GetFiles(_folder.Root))));
    }

    [Theory]
    [InlineData("data/ubx/f9p_hiroshima.ubx", "G03")]
    [InlineData("data/rtcm/hiroshima_msm7.rtcm3", "G05")]
    public void Injecting_into_a_real_recording_again_replaces_the_first_result(string recording, string satellite) => Assert.All(
        [$"step:sats={satellite},meters=50", $"step:sats={satellite},meters=90"],
        fault => Assert.Equal("", RunHil("inject", Needs.Shared(recording), "--fault", fault, "-o", _folder.PathOf("log")).Error));

    [Fact]
    public void A_limit_on_the_size_of_files_gives_a_message_and_leaves_no_file()
    {
        ChildProcess run = ChildProcess.RunWithFileLimit(8192, [], HilProgram, "simulate", "--seconds", "20", "-o", _folder.PathOf("log"));
        Assert.Equal((1, true), (run.ExitCode, run.Error.Contains("limit on a file's size")));
        Assert.Empty(Directory.GetFiles(_folder.Root));
    }

    [Fact]
    public void A_signal_leaves_no_file()
    {
        const string Script = "\"$0\" simulate --seconds 80000 -o \"$1/log\" & "
            + "until [ -s \"$1/log.$!.tmp\" ] || ! kill -0 $!; do sleep 0.05; done; kill $!; wait $!";
        Assert.Equal(128 + 15, ChildProcess.Run(Needs.Tool("sh"), "-c", Script, HilProgram, _folder.Root).ExitCode);
        Assert.Empty(Directory.GetFiles(_folder.Root));
    }

    /// <summary>RTKLIB takes no Galileo ephemeris from UBX.</summary>
    [Theory]
    [InlineData("ubx", "G", 0.05)]
    [InlineData("ubx", "R", 0.05)]
    [InlineData("msm7", "G", 0.05)]
    [InlineData("msm7", "E", 0.05)]
    [InlineData("msm5", "R", 0.2)]
    [InlineData("msm7", "C", 0.05)]
    public void RTKLIB_solves_a_simulated_flight_to_its_truth(string format, string constellation, double toleranceMeters)
    {
        (string log, string truth) = (_folder.PathOf("log"), _folder.PathOf("truth.csv"));
        RunHil("simulate", "--format", format, "--constellations", constellation, "--noise", "0", "--signals", "l1l2-b2i", "--seconds",
            "7500", "--rate", "0.02", "--start", "2025-06-02T12:01:00",
            "--place", "25,115,300", "--track", "line:heading=80,speed=60", "-o", log, "--truth", truth);
        ChildProcess.Run(Needs.Tool("convbin"), "-r", format == "ubx" ? "ubx" : "rtcm3", "-v", "3.04", "-f", "5", "-tr", "2025/06/02",
            "12:00:00", "-o", log + ".obs", "-n", log + ".nav", log);
        string settings = _folder.Write("rtklib.conf",
            "pos1-ionoopt=dual-freq\npos1-tropopt=sbas\npos1-elmask=7\npos1-navsys=45\nout-solformat=xyz\nout-timeform=tow\n");

        Vector3D[] solved = Positions(ChildProcess.Run(
            Needs.Tool("rnx2rtkp"), "-k", settings, "-p", "0", log + ".obs", log + ".nav").Lines.Where(line => line[0] != '%'));
        Vector3D[] expected = Positions(File.ReadLines(truth).Skip(1));

        Assert.Equal(150, solved.Length);
        Assert.InRange(solved.Zip(expected, (ours, theirs) => (ours - theirs).Length).Max(), 0, toleranceMeters);
    }

    [Theory]
    [InlineData("ubx", "l1l2")]
    [InlineData("ubx", "l1l5")]
    [InlineData("msm7", "l1l2")]
    public void The_monitor_solves_exact_ranges_to_the_truth(string format, string signals)
    {
        var settings = new SimulationSettings
        {
            Format = Enum.Parse<StreamFormat>(format, ignoreCase: true),
            Signals = Enum.Parse<SignalPlan>(signals, ignoreCase: true),
            Track = Track.Fixed(Geodetic.FromDegrees(20, 110, 50)),
            NoiseScale = 0,
        };
        List<double> errors = [];

        RunMonitor([SimulatedReceiver.Record(settings, 20)], report =>
            errors.Add((new Vector3D(
                report.Position!.Value.XMeters, report.Position.Value.YMeters, report.Position.Value.ZMeters) - settings.Track.PositionAt(
                0)).Length));

        Assert.Equal(20, errors.Count);
        Assert.InRange(errors.Max(), 0, 0.05);
    }

    [Fact]
    public void A_seed_fixes_the_bytes()
    {
        Assert.Equal(SimulatedReceiver.Record(new SimulationSettings(), 3), SimulatedReceiver.Record(new SimulationSettings(), 3));
        Assert.NotEqual(
            SimulatedReceiver.Record(new SimulationSettings(), 3), SimulatedReceiver.Record(new SimulationSettings { Seed = 2 }, 3));
    }

    [Fact]
    public void A_crowded_sky_shows_at_least_48_satellites()
    {
        var receiver = new SimulatedReceiver(new SimulationSettings { CrowdedSky = true });
        receiver.NextEpoch();

        Assert.InRange(receiver.Epoch.Satellites.Length, 48, 70);
    }

    [Fact]
    public void Waypoints_are_joined_by_straight_lines()
    {
        string waypoints = _folder.Write("track.csv", "time_s;lat;lon;height\r\n\r\n0;0;0;0\r\n4;0;0;100\r\n");
        RunHil("simulate", "--seconds", "6", "--track", $"waypoints:file={waypoints}", "-o", _folder.PathOf("log"), "--truth",
            _folder.PathOf("truth"));

        Assert.Equal([0, 25, 50, 75, 100, 100],
            Positions(File.ReadLines(_folder.PathOf("truth")).Skip(1)).Select(position => position.X - Geodetic.SemiMajorAxisMeters));
    }

    [Theory]
    [InlineData("--place", "91,0,0", "place must be")]
    [InlineData("--track", "line:speed=5,turn=3", "takes no 'turn'")]
    [InlineData("--fault", "step:sats=X9,meters=5", "no satellite")]
    [InlineData("--fault", "step:sats=G05", "meters= is needed")]
    public void A_wrong_setting_is_named_and_nothing_is_written(string option, string value, string message)
    {
        ChildProcess result = RunHil("simulate", option, value, "-o", _folder.PathOf("log"));

        Assert.Equal(2, result.ExitCode);
        Assert.Contains(message, result.Error);
        Assert.Empty(Directory.GetFiles(_folder.Root));
    }

    private static Vector3D[] Positions(IEnumerable<string> lines) =>
    [
        .. lines.Select(line => line.Split([' ', ','], StringSplitOptions.RemoveEmptyEntries)[2..5]
            .Select(text => double.Parse(text, CultureInfo.InvariantCulture))
            .ToArray())
            .Select(values => new Vector3D(values[0], values[1], values[2])),
    ];
}
