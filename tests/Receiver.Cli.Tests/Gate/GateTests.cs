using System.Net;
using System.Net.Sockets;
using System.Text.Json;
using Receiver.Devices.Ublox;
using static Receiver.Cli.Tests.RunningProgram;

namespace Receiver.Cli.Tests;

/// <summary>The program as a gate, between pseudo-terminals.</summary>
public sealed class GateTests
{
    [Theory]
    [InlineData(true)]
    [InlineData(false)]
    public void The_relayed_fix_passes_only_while_it_is_sound_and_all_else_passes_both_ways(bool isRawFirst)
    {
        using var gate = new WiredGate(Araim, "run");
        Assert.Equal(460800, gate.Autopilot.End.Baud);
        Assert.False(gate.Play(hasRaw: false));
        gate.PlayUntilPassed(isRawFirst);
        gate.FaultMeters = 400;
        Assert.Equal([false, false, false], Enumerable.Range(0, 3).Select(_ => gate.Play(isRawFirst)));
        Await(() => !gate.Play(isRawFirst)
            && gate.Program.Lines.Any(line => line.Contains("HPL over the alert limit") && line.Contains("\"fixed\"")));
        gate.FaultMeters = 0;
        gate.PlayUntilPassed(isRawFirst);
        Assert.False(gate.Play(hasRaw: false));

        byte[] noise = new byte[3000], bytes;
        new Random(1).NextBytes(noise);
        bytes = [.. Wire.Ubx(0x0A04), .. Recordings.Base(1)[0], .. noise, .. Wire.Nmea("GNTXT,01,01,02,hello"),
            .. Wire.Ubx(0x0501, 6, 0x8A)];
        int before = gate.Autopilot.Heard.Length;
        gate.Autopilot.Send(bytes);
        gate.Receiver.Send(bytes);
        Await(() => gate.Receiver.Heard.Length >= bytes.Length && gate.Autopilot.Heard.Length >= before + bytes.Length);
        Assert.Equal(bytes, gate.Receiver.Heard);
        Assert.Equal(bytes, gate.Autopilot.Heard[before..]);
        Assert.Equal(0, gate.Program.Stop());
        Assert.Contains("withdrawn: its HPL is over the alert limit", gate.Program.Error);
        Assert.Empty(gate.Raw.Heard);
    }

    [Fact]
    public void Each_line_may_be_unplugged_noisy_or_without_a_fix_which_is_named_and_the_gate_recovers()
    {
        using var gate = new WiredGate(Araim, "run");
        (Cable, string)[] lines = [(gate.Receiver, "gate-receiver: "), (gate.Autopilot, "gate-autopilot: "), (gate.Raw, "")];
        foreach ((Cable cable, string name) in lines)
        {
            gate.PlayUntilPassed();
            cable.Dispose();
            Await(() => gate.Program.Error.Contains($"{name}{cable.Path} was unplugged"));
            Await(() => gate.Program.Error.Contains($"{name}cannot open {cable.Path}: No such file"));
            cable.Plug();
            Await(() => gate.Program.Error.Contains($"{name}{cable.Path} is open"));
        }

        gate.PlayUntilPassed();
        SendUntilTold(gate.Receiver, Wire.Ubx(0x0A04),
            $"gate-receiver: the receiver sends no fix on {gate.Receiver.Path}; turn on UBX-NAV-PVT");
        SendUntilTold(gate.Receiver, new byte[8],
            $"gate-receiver: {gate.Receiver.Path} carries noise, or runs at another baud rate than 460800");
        SendUntilTold(gate.Autopilot, new byte[8], $"gate-autopilot: {gate.Autopilot.Path} carries noise");
        Await(() => gate.Program.Error.Contains($"gate-receiver: {gate.Receiver.Path} is silent"));
        gate.PlayUntilPassed();

        void SendUntilTold(Cable cable, byte[] bytes, string message) => Await(() =>
        {
            cable.Send(bytes);
            return gate.Autopilot.Heard.Length + gate.Receiver.Heard.Length > 0 && gate.Program.Error.Contains(message);
        });
    }

    [Fact]
    public void The_records_say_what_the_gate_does_even_while_the_position_is_available()
    {
        using var gate = new WiredGate(Araim, "run");
        gate.PlayUntilPassed();
        Await(() => gate.Play() && HasRecord(available: true, "passing"));
        gate.FaultMeters = 400;
        Await(() => !gate.Play() && HasRecord(available: false, "over_hal"));
        gate.FaultMeters = 0;

        // Every second fix has no raw observations, and so no record of its own.
        Await(() => !gate.Play(hasRaw: false) && gate.Play() && HasRecord(available: true, "no_observations"));

        // Nobody reads the autopilot's end, so its line fills up although its baud rate would suffice.
        byte[] ballast = Wire.Ubx(0x0A04, new byte[200]);
        Await(() => SendEpoch(ballast) && HasRecord(available: true, "slow_line") && gate.Program.Error.Contains("some are dropped"));
        gate.Autopilot.Dispose();
        Await(() => SendEpoch([]) && HasRecord(available: true, "no_line"));
        gate.Autopilot.Plug();

        bool SendEpoch(byte[] after)
        {
            (byte[] raw, byte[] pvt) = gate.Next();
            gate.Raw.Send(raw);
            gate.Receiver.Send([.. pvt, .. after]);
            return true;
        }

        bool HasRecord(bool available, string word) => gate.Program.Lines.Select(line => JsonElement.Parse(line))
            .Any(record => record.GetProperty("available").GetBoolean() == available && record.Text("gate") == word);
    }

    [Fact]
    public void The_native_program_makes_no_collection_and_its_epoch_thread_no_allocation_through_unplugs()
    {
        using var gate = new WiredGate(Needs.Published("araim"), "run", "--timing", "--output", "mavlink:/dev/ttyAbsent");
        foreach (Cable cable in new[] { gate.Raw, gate.Receiver, gate.Autopilot })
        {
            gate.PlayUntilPassed();
            cable.Dispose();
            Await(() => gate.Program.Error.Contains($"cannot open {cable.Path}"));
            cable.Plug();
            Await(() => gate.Program.Error.Contains($"{cable.Path} is open"));
        }

        gate.PlayUntilPassed();
        gate.Program.Stop();
        Assert.Contains("the epoch thread allocated 0 bytes and there were 0 garbage collections", gate.Program.Error);
    }

    [Theory]
    [InlineData("STOP")]
    [InlineData("KILL")]
    public void A_monitor_that_is_stopped_or_killed_passes_no_further_fix(string signal)
    {
        using var gate = new WiredGate(Araim, "run");
        gate.PlayUntilPassed();
        int before = gate.Autopilot.Heard.Length;
        gate.Program.Signal(signal);
        (byte[] raw, byte[] pvt) = gate.Next();
        Thread.Sleep(200);
        gate.Raw.Send(raw);
        gate.Receiver.Send(pvt);
        Thread.Sleep(1100);
        Assert.Equal(before, gate.Autopilot.Heard.Length);
        if (signal == "STOP")
        {
            // What waited meanwhile is old by now.
            gate.Program.Signal("CONT");
            Await(() => gate.Autopilot.Heard.Length == before + pvt.Length);
            Assert.Equal([0, 0], gate.Autopilot.Heard[(before + 26)..(before + 28)]);
            gate.PlayUntilPassed();
        }
    }

    [Fact]
    public void Gpsd_on_the_autopilots_side_reports_the_RTK_fix_and_then_no_fix()
    {
        string program = File.Exists("/usr/sbin/gpsd") ? "/usr/sbin/gpsd" : Needs.Tool("gpsd");
        using var gate = new WiredGate(Araim, "run");
        using var source = new TcpListener(IPAddress.Loopback, 0);
        source.Start();
        int port = GpsdTests.FreePort();
        using var gpsd = new RunningProgram(program, "-N", "-n", "-b", "-S", $"{port}", $"tcp://{source.LocalEndpoint}");
        Await(source.Pending);
        using Socket feed = source.AcceptSocket();
        using var client = new TcpClient("127.0.0.1", port) { ReceiveTimeout = 60_000 };
        client.GetStream().Write("?WATCH={\"enable\":true,\"json\":true}\n"u8);
        using var reader = new StreamReader(client.GetStream());
        JsonElement NextOf(string kind) =>
            Enumerable.Range(0, 100).Select(_ => JsonElement.Parse(reader.ReadLine()!)).First(line => line.Text("class") == kind);
        JsonElement Report(bool passes)
        {
            // gpsd learns where an epoch ends from the first ones.
            for (int epoch = 0; epoch < 4; epoch++)
            {
                Await(() => gate.Play() == passes);
                feed.Send(gate.Autopilot.Heard[^100..]);
            }

            int milliseconds = gate.Autopilot.Heard[^100..].Int(0) % 60_000;
            return Enumerable.Range(0, 20).Select(_ => NextOf("TPV")).First(report =>
                report.TryGetProperty("time", out JsonElement time) && time.GetDateTimeOffset().AddSeconds(18) is var gps
                && (gps.Second * 1000) + gps.Millisecond == milliseconds);
        }

        NextOf("WATCH");
        JsonElement sound = Report(passes: true);
        Assert.Equal(3, sound.Number("mode"));
        Assert.Equal(47, sound.Number("lat"), 1e-6);
        Assert.InRange(sound.Number("eph"), 0.01, 0.02);
        gate.FaultMeters = 400;
        JsonElement wrong = Report(passes: false);
        Assert.Equal((1, false), ((int)wrong.Number("mode"), wrong.TryGetProperty("lat", out _)));
    }

    [Fact]
    public void Corrections_that_pass_the_gate_reach_the_receiver_and_serve_as_the_base()
    {
        using var gate = new WiredGate(Araim, "run", "--base", "gate");
        byte[] corrections = Recordings.Base(1)[0];
        gate.Autopilot.Send(corrections);
        Await(() => gate.Receiver.Heard.SequenceEqual(corrections));
        Await(() => gate.Play() && gate.Program.Lines.Any(line => line.Contains("\"mode\":\"differential\"")));
    }

    [Theory]
    [InlineData(0x209102A7, 0, 1, "turns off the raw observations")]
    [InlineData(0x20910234, 0, 1, "turns off the raw observations")]
    [InlineData(0x10320001, 0, 1, "GPS_DRV_OPTIONS has bit 5")]
    [InlineData(0x40520001, 115200, 460800, "baud rate from the gate's 460800")]
    public void A_setting_that_the_autopilot_spoils_is_named_and_restored_through_the_raw_port(uint key, uint spoilt, uint needed,
        string message)
    {
        using var gate = new WiredGate(Araim, "run");
        byte[] command = Wire.Ubx(0x068A, UbloxKeys.SetValuesPayload(1, [(0x30210001, 200), (key, spoilt)]));
        gate.Autopilot.Send(command);
        byte[] pair = [.. BitConverter.GetBytes(key), .. BitConverter.GetBytes(needed)[..(key >> 28 == 4 ? 4 : 1)]];
        Await(() => Wire.Frames(gate.Raw.Heard)
            .Exists(frame => frame.Type() == 0x068A && frame[7] == 1 && frame.AsSpan().IndexOf(pair) > 0));
        Await(() => gate.Program.Error.Contains(message));
        Assert.Equal(command, gate.Receiver.Heard);
    }

    [Fact]
    public void Check_tries_the_wiring_the_time_mode_and_both_autopilots_gates_and_relays_nothing()
    {
        using var gate = new WiredGate(Araim, "check");
        gate.Autopilot.Send(Wire.Ubx(0x0A04));
        Await(() =>
        {
            (byte[] raw, byte[] pvt) = gate.Next();
            gate.Raw.Send(raw);
            gate.Receiver.Send(pvt);
            Thread.Sleep(190);
            return gate.Program.Lines.Any(line => line.Contains("gate-autopilot"));
        });
        Await(() => gate.Raw.Heard.Length > 0);
        gate.Raw.Send(Wire.Ubx(0x068B, 1, 0, 0, 0, 1, 0, 3, 0x20, 1));
        Assert.Equal(1, gate.Program.Finish());
        Assert.All(
            ["ok    gate-receiver:", "ok    gate-autopilot:", "FAIL  receiver: it is in survey-in mode", "ok    PX4 pre-flight",
                "ok    ArduPilot pre-flight"],
            start => Assert.Contains(gate.Program.Lines, line => line.StartsWith(start, StringComparison.Ordinal)));
        Assert.Empty(gate.Autopilot.Heard.Concat(gate.Receiver.Heard));
    }

    [Theory]
    [InlineData("araim", "warn  PX4 pre-flight: only 0 of")]
    [InlineData("receiver", "ok    PX4 pre-flight: ")]
    public void On_a_real_walk_only_the_receivers_own_fix_would_arm_PX4(string position, string finding) =>
        Assert.Contains(finding, ChildProcess.Run(
        Araim, ["check", Needs.Shared("data/ubx/x20p_walk.ubx"), "--format", "nmea-px4", "--position", position, .. Recordings.Arguments])
            .Output);

    [Theory]
    [InlineData("needs both of its lines", "--gate-receiver", "/dev/ttyAbsent1")]
    [InlineData("has another use too", "--gate-receiver", "/dev/ttyAbsent0", "--gate-autopilot", "/dev/ttyAbsent1")]
    [InlineData("has another use too", "--gate-receiver", "/dev/ttyAbsent1", "--gate-autopilot", "/dev/ttyAbsent1@9600")]
    [InlineData("does not go with --position araim", "--gate-receiver", "/dev/ttyAbsent1", "--position", "araim")]
    [InlineData("must be a whole number", "--gate-receiver", "/dev/ttyAbsent1@fast")]
    [InlineData("--base gate needs", "--base", "gate")]
    [InlineData("needs a live --base", "--correct-receiver")]
    public void Settings_that_cannot_work_are_refused(string message, params string[] arguments)
    {
        ChildProcess run = ChildProcess.Run(Araim, ["run", "/dev/ttyAbsent0", .. arguments]);
        Assert.Equal(2, run.ExitCode);
        Assert.Contains(message, run.Error);
    }

    [Theory]
    [InlineData("araim")]
    [InlineData("receiver")]
    public void The_demo_shows_a_wrong_RTK_fix_being_caught(string position)
    {
        ChildProcess demo = ChildProcess.Run(Araim, "demo", "--position", position, "--no-forecast");
        Assert.Contains("the gate withdraws it in that same epoch", demo.Error);
        Assert.Contains("30 of 30 wrong fixes were withdrawn, and 0 of 90 sound ones", demo.Error);
        Assert.Equal(position == "receiver"
            ? 30 : 0, demo.Lines.Count(line => line.Contains("\"available\":false") && line.Contains("\"fixed\"")));
    }
}
