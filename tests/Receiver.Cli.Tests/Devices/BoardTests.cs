using static Receiver.Cli.Tests.RunningProgram;

namespace Receiver.Cli.Tests;

/// <summary>The published program drives pins through the real drivers of System.Device.Gpio, on a <see cref="StandInBoard"/>.</summary>
public sealed class BoardTests
{
    private const int Green = 17, Red = 22, Heartbeat = 23, Buzzer = 24;
    private const string Rp1 = "pinctrl-rp1";

    /// <summary>The BCM2711's registers for the functions of pins 20 to 29, and for setting and clearing pins.</summary>
    private const int FunctionSelect2 = 0x08, OutputSet = 0x1C, OutputClear = 0x28;

    private static readonly string[] Run =
    [
        "run", "-", "--live", "--stale-after", "120", "--timing", .. Recordings.Arguments,
        "--green-pin", $"{Green}", "--red-pin", $"{Red}", "--heartbeat-pin", $"{Heartbeat}", "--buzzer-pin", $"{Buzzer}",
    ];

    private readonly string _araim = Needs.Published("araim");

    [Theory]
    [InlineData(1)]
    [InlineData(2)]
    public void On_a_pi_4_the_heartbeat_and_the_buzzer_reach_the_registers(int libgpiod)
    {
        using var board = new StandInBoard(StandInBoard.Pi4, libgpiod);
        board.AddRegisters();
        board.AddChip(0, "pinctrl-bcm2711", 58);
        using RunningProgram program = board.Start(_araim, Run);
        Send(program, ..3);
        Await(() => board.Register(OutputSet) == 1 << Heartbeat && board.Register(OutputClear) == 1 << Heartbeat);
        Assert.Equal(1u, (board.Register(FunctionSelect2) >> (3 * (Heartbeat - 20))) & 7);
        Send(program, 3..);
        Await(() => board.Register(OutputSet) == 1 << Buzzer);
        Assert.Equal(0, program.Stop());
        Assert.DoesNotContain("does not work", program.Error);
    }

    /// <summary>The header is chip 4 before kernel 6.6.45, and chip 0 since.</summary>
    [Theory]
    [InlineData(StandInBoard.Pi5, 1, Rp1, 4)]
    [InlineData(StandInBoard.Pi5, 2, Rp1, 0)]
    [InlineData(StandInBoard.Pi5Revision11, 1, Rp1, 0)]
    [InlineData(StandInBoard.Pi5Revision11, 2, Rp1, 4)]
    [InlineData(StandInBoard.Pi4, 1, "pinctrl-bcm2711", 0)]
    [InlineData(StandInBoard.Pi4, 2, "pinctrl-bcm2711", 0)]
    public void Through_libgpiod_the_chip_of_the_header_beats_while_available_and_is_red_after(string revision, int libgpiod, string label, int chip)
    {
        using var board = new StandInBoard(revision, libgpiod);
        board.AddChip(chip, label, 54);
        board.AddChip(chip == 0 ? 10 : 0, "other", 32);
        using RunningProgram program = board.Start(_araim, Run);
        Send(program, ..3);
        Await(() => board.Levels(label, Heartbeat).Contains("10101", StringComparison.Ordinal));
        Assert.EndsWith("1", board.Levels(label, Green));
        Send(program, 3..);
        Await(() => board.Levels(label, Buzzer).EndsWith('1'));
        Assert.Equal("010", string.Concat(new[] { Green, Red, Heartbeat }.Select(pin => board.Levels(label, pin)[^1])));
        Assert.Equal(0, program.Stop());
        Assert.Equal("", board.Levels("other", Green));
        Assert.DoesNotContain("does not work", program.Error);
        Assert.Contains("the epoch thread allocated 0 bytes", program.Error);
    }

    [Theory]
    [InlineData(1)]
    [InlineData(2)]
    public void A_busy_pin_a_pin_that_is_not_there_and_a_missing_display_and_pwm_are_each_told_once_and_stop_nothing(int libgpiod)
    {
        using var board = new StandInBoard(StandInBoard.Pi5, libgpiod);
        board.AddChip(0, Rp1, 54, busyLine: Green);
        using RunningProgram program = board.Start(_araim, [.. Run, "--amber-pin", "60", "--lcd-address", "0x27", "--buzzer-pwm", "0"]);
        Send(program, ..3);
        Await(() => board.Levels(Rp1, Heartbeat).Contains("10101", StringComparison.Ordinal) && program.EpochLines.Length == 3);
        Assert.Equal(0, program.Stop());
        Assert.Equal(["amber-pin 60", "buzzer-pwm 0", "green-pin 17", "lcd-address 0x27"], Failed(program));
    }

    [Theory]
    [InlineData(0, "libgpiod is not installed")]
    [InlineData(1, "cannot open /dev/gpiochip0")]
    [InlineData(2, "cannot open /dev/gpiochip0")]
    public void With_no_library_or_no_access_the_monitor_runs_without_pins(int libgpiod, string problem)
    {
        using var board = new StandInBoard(StandInBoard.Pi5, libgpiod);

        // Root may open any file, but not a folder.
        Directory.CreateDirectory(board.PathOf("dev/gpiochip0"));
        using RunningProgram program = board.Start(_araim, Run);
        Send(program, ..3);
        Await(() => program.EpochLines.Length == 3 && Failed(program).Length == 4);
        Assert.Equal(0, program.Stop());
        Assert.Contains(problem, program.Error);
    }

    [Fact]
    public void On_a_pi_5_the_tone_goes_to_the_pwm_chip_of_the_header_and_not_to_the_fan()
    {
        using var board = new StandInBoard(StandInBoard.Pi5, libgpiod: 0);
        string fan = board.AddPwmChip(0, "1f0009c000.pwm"), header = board.AddPwmChip(2, "1f00098000.pwm");
        using RunningProgram program = board.Start(_araim, ["run", "-", "--live", "--stale-after", "120", "--buzzer-pwm", "0", .. Recordings.Arguments]);
        Send(program, ..);
        Await(() => ChildProcess.Run("cat", $"{header}/enable").Output == "1");
        Assert.Equal(0, program.Stop());
        Assert.Equal(["416666", "0", "2"], [File.ReadAllText($"{header}/period"), File.ReadAllText($"{header}/enable"), File.ReadAllText($"{fan}/period")]);
    }

    private static void Send(RunningProgram program, Range epochs)
    {
        program.Input.Write(Recordings.Eventful[epochs].Joined());
        program.Input.Flush();
    }

    private static string[] Failed(RunningProgram program) => [.. program.Error.Split('\n').Select(line => line.Split(" does not work"))
        .Where(parts => parts.Length > 1).Select(parts => parts[0]["araim: ".Length..]).Order(StringComparer.Ordinal)];
}
