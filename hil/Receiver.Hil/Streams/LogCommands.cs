using System.CommandLine;
using System.Globalization;
using Receiver.Files;
using Receiver.Gnss;
using Receiver.Hil.Faults;
using Receiver.Running.Programs;

namespace Receiver.Hil.Streams;

/// <summary>"simulate" and "inject": the commands that write a log.</summary>
internal static class LogCommands
{
    public const string TruthHeader = "week,tow_s,x_m,y_m,z_m\n";

    private const string DefaultBaseline = "1000";

    public static Command Simulate()
    {
        var command = new Command("simulate", "Write the UBX or RTCM 3 bytes of a simulated receiver.");
        Dictionary<string, Option<string>> sky = SkyDescription.Keys.ToDictionary(
            entry => entry.Key, entry => new Option<string>($"--{entry.Key}")
            {
                Description = entry.Help,
                DefaultValueFactory = _ => entry.Default,
            });
        var truth = new Option<string>("--truth") { Description = "Also write the true track to this CSV file." };
        var station = new Option<string>("--base") { Description = $"Also write a base station's log to this file; the baseline is then {DefaultBaseline} m unless given." };
        sky.Values.ToList().ForEach(command.Add);
        (Option<string[]> faults, Option<string> output) = AddShared(command);
        command.Add(truth);
        command.Add(station);
        command.SetAction(parsed =>
        {
            Dictionary<string, string> values = sky.ToDictionary(pair => pair.Key, pair => parsed.GetRequiredValue(pair.Value));
            Fault[] injected = [.. parsed.GetValue(faults)!.Select(StorableFault)];
            string? basePath = parsed.GetValue(station);
            if (basePath is null && injected.Any(fault => fault.StrikesBase))
            {
                throw new UsageException("a fault at the base needs --base FILE");
            }

            if (basePath is not null && values["baseline"] == SkyDescription.NoBase)
            {
                values["baseline"] = DefaultBaseline;
            }

            var description = new SkyDescription(values);
            LogHead.RequireReplaceable(parsed.GetValue(truth), []);
            Write(parsed.GetValue(output), WithFaults(description.Bursts(), [.. injected.Where(fault => fault.StrikesRover)]));
            if (basePath is not null)
            {
                Write(basePath, WithFaults(description.BaseBursts(), [.. injected.Where(fault => fault.StrikesBase)]));
            }

            if (parsed.GetValue(truth) is { } path)
            {
                AtomicFile.Write(path, stream => WriteTruth(stream, description));
            }
        });
        return command;
    }

    public static Command Inject()
    {
        var log = new Argument<string>("LOG") { Description = "A UBX or RTCM 3 log, also gzip, or - for standard input." };
        var command = new Command("inject", "Encode a log again with faults in it.") { log };
        (Option<string[]> faults, Option<string> output) = AddShared(command);
        faults.Required = true;
        command.SetAction(parsed =>
        {
            Fault[] injected = [.. parsed.GetValue(faults)!.Select(StorableFault)];
            if (AtomicFile.IsSameFile(parsed.GetRequiredValue(log), parsed.GetValue(output) ?? ""))
            {
                throw new UsageException("--output names the log itself, which would be lost");
            }

            using var input = InputFile.Open(parsed.GetRequiredValue(log));
            Write(parsed.GetValue(output), FaultInjector.Apply(LogSplitter.Pieces(input), injected, input.Name));
        });
        return command;
    }

    private static (Option<string[]> Faults, Option<string> Output) AddShared(Command command)
    {
        var faults = new Option<string[]>("--fault")
        {
            Description = $"A fault to add; repeatable. {FaultKinds.Help}",
            HelpName = "KIND:KEY=VALUE,...",
        };
        var output = new Option<string>("--output", "-o") { Description = "The file to write; standard output if not given." };
        command.Add(faults);
        command.Add(output);
        return (faults, output);
    }

    private static Fault StorableFault(string text) => Fault.Parse(text) is { IsOfLink: false, IsRestart: false } fault
        ? fault
        : throw new UsageException(
            $"{InputException.Quote(text)}: a log holds no times of arrival and no restarts; put this fault in a scenario for test");

    private static IEnumerable<Burst> WithFaults(IEnumerable<Burst> bursts, Fault[] faults) =>
        faults.Length == 0 ? bursts : FaultInjector.Apply(bursts.Select(burst => burst.Bytes), faults, "the simulation");

    private static void Write(string? path, IEnumerable<Burst> bursts)
    {
        List<byte> head = [];
        void Copy(Stream stream)
        {
            foreach (Burst burst in bursts)
            {
                stream.Write(burst.Bytes);
                head.AddRange(head.Count < OutputPaths.HeadBytes ? burst.Bytes : []);
            }
        }

        if (path is not (null or "-"))
        {
            AtomicFile.Write(path, stream =>
            {
                Copy(stream);
                LogHead.RequireReplaceable(path, [.. head]);
            });
            return;
        }

        if (!Console.IsOutputRedirected)
        {
            throw new UsageException("a log is binary; give --output FILE, or pipe it into another program");
        }

        // Unlike the console's stream, this one reports a closed pipe, which ends a long simulation.
        using var output = new FileStream(new Microsoft.Win32.SafeHandles.SafeFileHandle(1, ownsHandle: false), FileAccess.Write);
        Copy(output);
    }

    private static void WriteTruth(Stream stream, SkyDescription description)
    {
        using var writer = new StreamWriter(stream, leaveOpen: true);
        writer.Write(TruthHeader);
        for (long index = 0; index < description.EpochCount; index++)
        {
            double seconds = index * description.Settings.IntervalSeconds;
            GpsTime time = description.Settings.Start + seconds;
            Vector3D position = description.Settings.Track.PositionAt(seconds);
            writer.Write(string.Create(
                CultureInfo.InvariantCulture, $"{time.Week},{time.SecondsOfWeek:F3},{position.X:F4},{position.Y:F4},{position.Z:F4}\n"));
        }
    }
}
