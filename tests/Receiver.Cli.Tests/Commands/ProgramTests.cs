using System.IO.Compression;
using System.Text.Json;
using static Receiver.Cli.Tests.RunningProgram;

namespace Receiver.Cli.Tests;

/// <summary>The program as a user runs it.</summary>
public sealed class ProgramTests : IDisposable
{
    private readonly ScratchFolder _folder = new();

    [Fact]
    public void The_demo_excludes_the_faulty_satellite_takes_it_back_and_never_misleads()
    {
        ChildProcess demo = ChildProcess.Run(Araim, "demo");
        JsonElement[] records = Records(demo);
        Assert.Equal(["ok", "excluded", "ok"], records.Select(record => record.Text("status"))
            .Where((status, i) => i == 0 || status != records[i - 1].Text("status")));
        Assert.All(records, record => Assert.InRange(Math.Abs(record.Number("height_m") - 500), 0, record.Number("vpl_m")));
        Assert.Contains("is used again", demo.Error);
    }

    [Fact]
    public void A_file_gzip_and_standard_input_give_the_same_records()
    {
        byte[] bytes = Recordings.Eventful.Joined();
        var packed = new MemoryStream();
        using (var gzip = new GZipStream(packed, CompressionLevel.Fastest))
        {
            gzip.Write(bytes);
        }

        string[] expected = [.. Recordings.Json(Recordings.Eventful).Select(record => record.GetRawText())];
        Assert.Equal(expected, Run([], _folder.Write("a.ubx", bytes)).Lines);
        Assert.Equal(expected, Run([], _folder.Write("b", packed.ToArray())).Lines);
        Assert.Equal(expected, Run(packed.ToArray(), "-", "--stale-after", "120").Lines);
    }

    [Theory]
    [InlineData(2, "give a source", "run")]
    [InlineData(2, "is not an option", "run", "--operaton", "a.ubx")]
    [InlineData(2, "--format 'xml' must be one of", "run", "a.ubx", "--format", "xml")]
    [InlineData(2, "only kind of address", "run", "http://localhost/")]
    [InlineData(2, "Unrecognized command", "walk")]
    [InlineData(1, "absent.ubx: no such file", "run", "absent.ubx")]
    [InlineData(1, "is a folder", "inspect", ".")]
    [InlineData(1, "holds no UBX", "run", "-")]
    public void A_mistake_gets_its_exit_status_and_cause_and_no_stack_trace(int status, string cause, params string[] arguments)
    {
        ChildProcess run = ChildProcess.Run(Araim, arguments);
        Assert.Equal((status, ""), (run.ExitCode, run.Output));
        Assert.Contains(cause, run.Error);
        Assert.DoesNotContain("Exception", run.Error);
    }

    [Fact]
    public void Neither_the_input_nor_an_earlier_result_is_overwritten()
    {
        string input = _folder.Write("a.ubx", Recordings.Eventful.Joined()), earlier = _folder.Write("earlier", "kept");
        File.CreateSymbolicLink(_folder.PathOf("link"), input);
        Assert.Equal(2, Run([], input, "--live", "--output", $"csv:{_folder.PathOf("link")}").ExitCode);
        Assert.Equal(2, Run([], input, "--output", $"csv:{earlier}").ExitCode);
        Assert.Equal(("kept", Recordings.Eventful.Joined().Length), (File.ReadAllText(earlier), new FileInfo(input).Length));
    }

    [Theory]
    [InlineData("true")]
    [InlineData("false")]
    public void A_recording_that_reaches_the_limit_on_a_files_size_loses_nothing_and_does_not_stop_the_monitoring(string live)
    {
        const int RoomBytes = 10_000;
        byte[] bytes = Recordings.Eventful.Joined();
        ChildProcess run = ChildProcess.RunWithFileLimit(
            RoomBytes, bytes, Araim,
            ["run", "-", "--live", live, "--stale-after", "120", "--record", _folder.Root, .. Recordings.Arguments]);
        Assert.Equal(Recordings.Eventful.Length, Records(run).Length);
        Assert.Equal(bytes.Chunk(RoomBytes), Directory.GetFiles(_folder.Root).Order(StringComparer.Ordinal).Select(File.ReadAllBytes));
    }

    [Fact]
    public void Inspect_finds_the_pairs_the_gap_and_the_slow_line()
    {
        byte[][] epochs = Recordings.Healthy(40, intervalSeconds: 0.2);
        JsonElement found = Records(ChildProcess.Run(Araim, "inspect", _folder.Write("a.ubx", epochs[..10].Concat(epochs[13..]).Joined()), "--baud", "38400", "--format", "json"))[0];
        Assert.Equal((37, 3, 0.2), (found.Number("epochs"), found.Number("missed_epochs"), found.Number("interval_s")));
        Assert.InRange(found.GetProperty("constellations").GetProperty("E").GetProperty("pairs").Number("E1/E5b"), 5, 14);
        Assert.Contains("use 115200 baud", Assert.Single(found.GetProperty("missing").EnumerateArray()).GetString());
    }

    [Theory]
    [InlineData("data/ubx/l1only_coldstart.ubx", "one frequency")]
    [InlineData("data/ubx/f9t_no_sfrbx.ubx", "--nav")]
    [InlineData("data/rinex/esbc_2020177_nav.rnx.gz", "expected RINEX observation data")]
    public void A_log_that_gives_no_position_fails_and_says_what_is_missing(string recording, string cause)
    {
        ChildProcess run = Run([], Needs.Shared(recording), "--format", "none");
        Assert.Equal(1, run.ExitCode);
        Assert.Contains(cause, run.Error);
    }

    [Fact]
    public void The_native_program_protects_a_real_rtcm_recording_by_default()
    {
        JsonElement[] records = Records(ChildProcess.Run(Needs.Published("araim"), "run", Needs.Shared("data/rtcm/str24_msm4.rtcm3")));
        Assert.Equal(1312, records.Length);
        Assert.All(records[100..], record => Assert.InRange(Math.Abs(record.Number("x_m") - -4467075.278), 0, record.Number("hpl_m")));
    }

    [Fact]
    public void The_native_program_protects_a_day_of_rinex_as_the_archive_serves_it()
    {
        JsonElement[] records = Records(ChildProcess.Run(
            Needs.Published("araim"), ["run", Needs.Shared("data/rinex/esbc_2020177_obs.crx.gz"), "--nav",
                Needs.Shared("data/rinex/esbc_2020177_nav.rnx.gz"), .. Recordings.Arguments]));
        Assert.Equal(2880, records.Length);
        Assert.InRange(records.Count(record => record.GetProperty("available").GetBoolean()), 2852, 2880);
    }

    /// <summary>The forecast for four constellations would take minutes under emulation.</summary>
    [Theory]
    [InlineData("data/ubx/f9p_hiroshima.ubx", "--operation rnp0.1 --no-forecast")]
    [InlineData("data/rtcm/hiroshima_msm7.rtcm3", "--constellations G,E")]
    [InlineData("data/rtcm/hiroshima_msm7.rtcm3", "--overbound gaussian --no-forecast")]
    public void The_arm64_program_under_qemu_gives_the_verdicts_of_x64_and_levels_within_a_millimetre(string recording, string options)
    {
        string[] arguments = ["run", Needs.Shared(recording), .. options.Split(' ')];
        JsonElement[] native = Records(ChildProcess.Run(Needs.Published("araim"), arguments));
        JsonElement[] emulated = Records(ChildProcess.Run(Needs.Tool("qemu-aarch64"), ["-L", "/usr/aarch64-linux-gnu", "-cpu", "cortex-a53", Needs.Published("araim", "linux-arm64"), .. arguments]));
        Assert.Equal(native.Length, emulated.Length);
        Assert.Contains(native, record => record.Text("status") is "ok" or "excluded");
        foreach ((JsonElement expected, JsonElement actual) in native.Zip(emulated))
        {
            foreach (string name in new[] { "tow_s", "status", "available", "reason", "used", "excluded", "rejected" })
            {
                Assert.Equal(expected.GetProperty(name).GetRawText(), actual.GetProperty(name).GetRawText());
            }

            foreach (string name in new[] { "hpl_m", "vpl_m", "hpl_after_exclusion_m", "vpl_after_exclusion_m", "x_m", "y_m", "z_m" })
            {
                Assert.InRange(Millimeters(expected, name) - Millimeters(actual, name), -1, 1);
            }
        }

        static double Millimeters(JsonElement record, string name) =>
            record.GetProperty(name).ValueKind == JsonValueKind.Null ? -1e15 : Math.Round(1000 * record.Number(name));
    }

    public void Dispose() => _folder.Dispose();

    private static ChildProcess Run(byte[] input, params string[] arguments) =>
        ChildProcess.Run(input, Araim, ["run", .. arguments, .. Recordings.Arguments]);

    private static JsonElement[] Records(ChildProcess run)
    {
        Assert.True(run.ExitCode == 0, run.Error);
        return Array.ConvertAll(run.Lines, line => JsonElement.Parse(line));
    }
}
