using System.CommandLine;
using System.Diagnostics;
using System.Runtime.InteropServices;
using Receiver.Files;
using Receiver.Hil.Streams;
using Receiver.Running.Programs;

namespace Receiver.Hil.Lines;

/// <summary>"replay": plays a log into a serial port or a pseudo-terminal, as its receiver sent it.</summary>
internal static class ReplayCommand
{
    public const int DefaultBaud = 460800;

    /// <summary>Closing a pseudo-terminal throws away what its reader has not taken yet.</summary>
    private static readonly TimeSpan Linger = TimeSpan.FromSeconds(1);

    public static Option<int> BaudOption()
    {
        var baud = new Option<int>("--baud") { Description = "The speed of the line.", DefaultValueFactory = _ => DefaultBaud };
        baud.Validators.Add(result =>
        {
            if (result.Tokens is [var token] && int.TryParse(token.Value, out int value) && value is < 1200 or > 4_000_000)
            {
                result.AddError("--baud must be from 1200 to 4000000");
            }
        });
        return baud;
    }

    public static Command Create()
    {
        var log = new Argument<string>("LOG") { Description = "A UBX or RTCM 3 log, also gzip, or - for standard input." };
        var port = new Option<string>("--port")
        {
            Description = "A real serial port. Without it a pseudo-terminal is made, and its name is printed.",
        };
        var link = new Option<string>("--link") { Description = "A new name to give the pseudo-terminal." };
        var speed = new Option<double>("--speed")
        {
            Description = "How many times faster than real time; 0 is as fast as the reader takes it.",
            DefaultValueFactory = _ => 1,
        };
        Option<int> baud = BaudOption();
        var command = new Command("replay",
            "Play a log into a pseudo-terminal or a serial port, paced by its epochs and the baud rate.") { log, port, link, baud, speed };
        command.SetAction(parsed =>
        {
            if (!(parsed.GetValue(speed) >= 0) || (parsed.GetValue(port) is not null && parsed.GetValue(link) is not null))
            {
                throw new UsageException("--speed must not be negative, and --link names a pseudo-terminal, so it does not go with --port");
            }

            using var input = InputFile.Open(parsed.GetRequiredValue(log));
            using ILine line = parsed.GetValue(port) is { } path
                ? new SerialCable(path, parsed.GetValue(baud))
                : new PseudoTerminal(parsed.GetValue(link));

            // A link left behind would stop the next replay.
            using var interrupt = PosixSignalRegistration.Create(PosixSignal.SIGINT, _ => line.Dispose());
            using var terminate = PosixSignalRegistration.Create(PosixSignal.SIGTERM, _ => line.Dispose());
            if (line is PseudoTerminal terminal)
            {
                Console.WriteLine(terminal.Path);
                Console.Error.WriteLine($"waiting for a reader, such as: araim run {terminal.Path}");
                terminal.WaitForReader(() => true);
            }

            Play(Pacer.Schedule(LogSplitter.Split(LogSplitter.Pieces(input), input.Name), parsed.GetValue(baud)), line,
                parsed.GetValue(speed));
            Thread.Sleep(Linger);
        });
        return command;
    }

    private static void Play(IEnumerable<(double DueSeconds, byte[] Bytes)> pieces, ILine line, double speed)
    {
        var clock = Stopwatch.StartNew();
        foreach ((double dueSeconds, byte[] bytes) in pieces)
        {
            double waitSeconds = speed == 0 ? 0 : (dueSeconds / speed) - clock.Elapsed.TotalSeconds;
            if (waitSeconds > 0)
            {
                Thread.Sleep(TimeSpan.FromSeconds(Math.Min(waitSeconds, int.MaxValue / 1000)));
            }

            line.Send(bytes, TimeSpan.MaxValue);
        }
    }
}
