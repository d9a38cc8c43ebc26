using System.CommandLine;
using Receiver.Cli.Inspect;
using Receiver.Devices.Posix;
using Receiver.Devices.Serial;
using Receiver.Devices.Sources;
using Receiver.Devices.Ublox;
using Receiver.Gnss;
using Receiver.Protocols;
using Receiver.Running.Programs;

namespace Receiver.Cli.Configure;

/// <summary>"araim configure": sets a u-blox receiver up, then reports what it really sends.</summary>
internal static class ConfigureCommand
{
    private const int EpochsToSee = 3;
    private const double MaxRateHertz = 25;

    public static Command Create()
    {
        var path = new Argument<string>("PORT") { Description = "The serial device of the receiver." };
        var baud = new Option<int?>("--baud") { Description = "The speed of the line now [found by trying].", HelpName = "RATE" };
        var newBaud = new Option<int?>("--set-baud") { Description = "Change the receiver's speed to this.", HelpName = "RATE" };
        var rate = new Option<double?>("--rate") { Description = "Epochs a second [unchanged].", HelpName = "HZ" };
        var port = new Option<UbloxPort?>("--port")
        {
            Description = "The receiver's port that is wired to us [usb for ttyACM devices, else uart1].",
            HelpName = "uart1|uart2|usb",
        };
        var save = new Option<bool>("--save") { Description = "Also write the settings to flash. Without it they last until the power goes." };
        var gateBaud = new Option<int?>("--gate-baud")
        {
            Description = "Also ready the receiver's UART1 for a gate at this speed, with NAV-PVT on.",
            HelpName = "RATE",
        };
        var command = new Command("configure", "Set a u-blox F9, F10 or X20 to send what integrity needs.")
        {
            path, baud, newBaud, rate, port, gateBaud, save,
        };
        command.SetAction(parsed => Execute(
            new Request(parsed.GetRequiredValue(path), parsed.GetValue(baud), parsed.GetValue(newBaud), parsed.GetValue(rate), parsed.GetValue(port),
                parsed.GetValue(save), parsed.GetValue(gateBaud)),
            Console.Out));
        return command;
    }

    public static int Execute(Request request, TextWriter output)
    {
        UbloxPort port = request.Port ?? (SerialLine.IsNativeUsb(request.Path) ? UbloxPort.Usb : UbloxPort.Uart1);
        if (ProblemWith(request, port) is { } problem)
        {
            throw new UsageException(problem);
        }

        using var link = new UbxLink(request.Path, request.Baud ?? BaudSearch.Rates[0], TimeProvider.System);
        var setup = new UbloxSetup(link, port, request.Save, output.WriteLine);
        UbloxModel model = setup.Identify(searchBaud: request.Baud is null && port != UbloxPort.Usb);

        // The speed goes up first, so that the added messages never crowd out the answers.
        if (request.NewBaud is { } baud)
        {
            setup.ChangeBaud(baud);
        }

        setup.Apply(model, request.RateHertz);
        if (request.GateBaud is { } gateBaud)
        {
            setup.PrepareGate(gateBaud);
        }

        ReportStream(link, port, request.ListenTime, output);
        output.WriteLine(request.Save ? "Done." : "Done, in RAM only; --save keeps the settings through a loss of power.");
        return ExitCode.Done;
    }

    private static string? ProblemWith(Request request, UbloxPort port) => request switch
    {
        _ when PathKinds.Of(request.Path) != PathKind.Serial => $"{request.Path} is not a serial port",
        _ when !Enum.IsDefined(port) => "--port must be uart1, uart2 or usb",
        { Baud: <= 0 } => "--baud must be above 0",
        { NewBaud: not null } when port == UbloxPort.Usb => "--set-baud means nothing on the receiver's USB port",
        { NewBaud: { } baud } when !BaudSearch.Rates.Contains(baud) =>
            $"--set-baud must be one of {string.Join(", ", BaudSearch.Rates.ToArray().Order())}",
        { GateBaud: not null } when port == UbloxPort.Uart1 =>
            "--gate-baud gives UART1 to the gate, so use the receiver's USB port or UART2 here",
        { GateBaud: { } baud } when !BaudSearch.Rates.Contains(baud) =>
            $"--gate-baud must be one of {string.Join(", ", BaudSearch.Rates.ToArray().Order())}",
        { RateHertz: not (null or (>= 1 and <= MaxRateHertz)) } => $"--rate must be from 1 to {MaxRateHertz}",
        _ => null,
    };

    private static void ReportStream(UbxLink link, UbloxPort port, TimeSpan listenTime, TextWriter output)
    {
        var survey = new StreamSurvey();
        var decoder = new StreamDecoder(survey.Add);
        link.Listen(listenTime, bytes =>
        {
            decoder.Write(bytes);
            return survey.Epochs >= EpochsToSee && HasPair(survey);
        });
        if (survey.Epochs == 0)
        {
            throw new IOException(
                $"the receiver accepted the settings for {port.ToString().ToLowerInvariant()}, but no observations arrive; name the right port with --port");
        }

        ReportPairs(survey, output);
        double? bytesPerSecond = decoder.Statistics.Bytes / (survey.Epochs * survey.IntervalSeconds);
        if (port != UbloxPort.Usb && bytesPerSecond * LineLoad.BitsPerByte > LineLoad.MaxShare * link.Baud)
        {
            output.WriteLine(
                $"The line is too slow for this at {link.Baud} baud; run again with --set-baud {LineLoad.BaudFor(bytesPerSecond ?? 0) ?? 921600}.");
        }
    }

    private static bool HasPair(StreamSurvey survey) => Enum.GetValues<Constellation>().Any(one => survey.PairsOf(one).Count > 0);

    private static void ReportPairs(StreamSurvey survey, TextWriter output)
    {
        Constellation[] heard = Array.FindAll(Enum.GetValues<Constellation>(), one => survey.Tracked(one).Count > 0);
        if (!HasPair(survey))
        {
            throw new IOException("the settings were sent, but no signal pair arrives: " + (heard.Length == 0
                ? "no satellite is tracked. Check the antenna and its view of the sky, then try 'araim inspect'"
                : "every satellite is tracked on one frequency only. The receiver and its antenna must both have the same second band, L2 or L5"));
        }

        output.WriteLine("Pairs being received:");
        foreach (Constellation constellation in heard)
        {
            output.WriteLine($"  {constellation.Name()}: {InspectionPrinter.DescribePairs(survey.PairsOf(constellation))}");
        }

        if (heard.Contains(Constellation.BeiDou) && survey.PairsOf(Constellation.BeiDou).TrueForAll(pair => pair.Name == "B1I/B2I"))
        {
            output.WriteLine("Expect little from BeiDou: B2I is sent only by BeiDou-2, which is largely retired, and BeiDou-3 needs B2a or B3I.");
        }
    }

    internal sealed record Request(
        string Path, int? Baud = null, int? NewBaud = null, double? RateHertz = null, UbloxPort? Port = null, bool Save = false,
        int? GateBaud = null)
    {
        /// <summary>Long enough to find the satellites again after a change of signals.</summary>
        public TimeSpan ListenTime { get; init; } = TimeSpan.FromSeconds(20);
    }
}
