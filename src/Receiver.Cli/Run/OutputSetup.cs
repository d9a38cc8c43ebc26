using System.Net.Sockets;
using System.Text;
using Receiver.Cli.View;
using Receiver.Devices;
using Receiver.Devices.Outputs;
using Receiver.Devices.Panel;
using Receiver.Devices.Posix;
using Receiver.Files;
using Receiver.Monitor;
using Receiver.Reporting;
using Receiver.Reporting.Encoders;
using Receiver.Running.Programs;
using Receiver.Running.Settings;

namespace Receiver.Cli.Run;

/// <summary>Builds the outputs that the settings ask for.</summary>
/// <param name="live">Whether outputs must never delay an epoch. Otherwise they must never lose one.</param>
internal sealed class OutputSetup(RunSettings settings, bool live, Surroundings around, Notices notices)
{
    /// <summary>On a slower line, the list of satellites would crowd out the epochs.</summary>
    private const int LeastBaudForSky = 38400;

    /// <summary>Leads to the file that the shell has opened for standard output.</summary>
    private const string StandardOutputPath = "/proc/self/fd/1";

    /// <summary>The panel outlasts a report by this much, so that normally the watchdog speaks first and gives the reason.</summary>
    private static readonly TimeSpan PanelGrace = TimeSpan.FromMilliseconds(300);

    /// <summary>The age at which the manual tells a consumer to distrust a record.</summary>
    private static readonly TimeSpan MaxClientLag = TimeSpan.FromSeconds(3);

    private readonly OperationLimits _limits = OperationLimits.Of(settings.Monitor);

    /// <summary>The live view, if standard output shows it.</summary>
    public LiveView? View { get; private set; }

    private FixRule FixWhen => settings.FixWhen ?? FixRule.Protected;

    public static OutputFormat StandardFormat(RunSettings settings, bool live, Surroundings around) =>
        settings.Format ?? (!around.OutputIsTerminal ? OutputFormat.Jsonl : live ? OutputFormat.View : OutputFormat.Table);

    public void AddAll(Publisher publisher)
    {
        RefuseOverwriting(settings, live);
        OutputFormat standardFormat = StandardFormat(settings, live, around);
        ReportEncoder? standard = standardFormat == OutputFormat.None ? null : EncoderFor(standardFormat);
        View = standard as LiveView;
        notices.Screen = around is { OutputIsTerminal: true, ErrorIsTerminal: true } ? View : null;
        if (!settings.Panel.IsEmpty)
        {
            publisher.Annunciator = new Annunciator(around.OpenPanel(settings.Panel), settings.StaleAfter + PanelGrace, around.Clock, notices.Post);
            publisher.Annunciator.Start();
        }

        foreach (OutputSpec spec in settings.Destinations)
        {
            ExistingLog existing = spec.IsPath && spec.Format != OutputFormat.Mavlink ? ExistingLog.At(spec.Destination) : default;
            ReportEncoder encoder = EncoderFor(spec.Format, spec.Baud, existing.FirstLine);
            IOutput output = Open(spec.Destination, () => SinkFor(spec, encoder.Header.ToArray(), Joint(existing, encoder)));
            publisher.Add(encoder, output, isLast: spec.Format == OutputFormat.Cases);
            if (encoder is CsvEncoder { ColumnsLeftOut: [_, ..] columns })
            {
                notices.Post($"{spec.Destination} keeps the columns that it has; a new file would also get {string.Join(", ", columns)}");
            }
        }

        if (settings.RecordFolder is { } folder)
        {
            var recordings = new RecordingFolder(folder, settings.RecordFiles);
            publisher.Recording = Record(recordings, RecordingSink.Rover);
            publisher.BaseRecording = settings.Monitor.Base is null ? null : Record(recordings, RecordingSink.Base);
        }

        if (standard is not null)
        {
            bool followsCutLine = standardFormat != OutputFormat.Mavlink && ExistingLog.At(StandardOutputPath).EndsInMidLine;
            IOutput output = Open("standard output", () => new StandardOutputSink([.. followsCutLine ? "\n"u8 : [], .. standard.Header]));
            publisher.Add(standard, output);
            if (live && View is not null)
            {
                output.Send(View.Opening());
            }
        }
    }

    /// <summary>A line end after a line that was cut, and our header where the file's is another.</summary>
    private static byte[] Joint(ExistingLog existing, ReportEncoder encoder)
    {
        bool hasHeader = existing.FirstLine is null || encoder.Header.SequenceEqual(Encoding.UTF8.GetBytes($"{existing.FirstLine}\n"));
        return [.. existing.EndsInMidLine ? "\n"u8 : [], .. hasHeader ? [] : encoder.Header];
    }

    private Sink SinkFor(OutputSpec spec, byte[] header, byte[] joint) => spec switch
    {
        { Udp: { } peer } => new UdpSink(peer),
        { Tcp: { } local } => Listen(local, header),
        _ => PathKinds.Of(spec.Destination) switch
        {
            PathKind.Serial => new PortSink(around.Ports.Open(spec.Destination, spec.Baud), header, live),
            PathKind.Pipe => new PipeSink(spec.Destination, header),
            _ => new FileSink(spec.Destination, header, joint),
        },
    };

    /// <summary>A port that another program has must not cost the autopilot its fix.</summary>
    private Sink Listen(NetworkAddress local, byte[] header)
    {
        Sink Bind() => new TcpServerSink(local, header, around.Clock) { MaxLag = live ? MaxClientLag : null };
        try
        {
            return Bind();
        }
        catch (SocketException error) when (live)
        {
            return new AwaitedSink($"tcp://{local}", error, Bind, around.Clock);
        }
    }

    private ReportEncoder EncoderFor(OutputFormat format, int baud = OutputSpec.DefaultBaud, string? existingHeader = null) => format switch
    {
        OutputFormat.Table => new TableEncoder(),
        OutputFormat.Cases => new CaseEncoder(settings.Monitor),
        OutputFormat.Csv => new CsvEncoder(_limits, existingHeader, settings.Monitor),
        OutputFormat.Nmea => new NmeaEncoder(settings.StaleAfter, FixWhen, baud < LeastBaudForSky ? NmeaDialect.SlowLine : NmeaDialect.Full),
        OutputFormat.NmeaPx4 => new NmeaEncoder(settings.StaleAfter, FixWhen, NmeaDialect.Px4),
        OutputFormat.Mavlink => new MavlinkEncoder(settings.MavlinkSystem, FixWhen, settings.MavlinkGpsId),
        OutputFormat.View => new LiveView(_limits, settings.Sources is [string source, ..] ? source : "demo")
        {
            Size = Terminal.Size,
            Operation = settings.Monitor.Operation,
        },
        _ => new JsonEncoder(_limits, settings.Monitor),
    };

    private IOutput Record(RecordingFolder folder, string ending)
    {
        var sink = new RecordingSink(folder, ending, settings.RecordFileBytes, around.Clock, notices.Post);
        return live ? new LiveOutput(sink, around.Clock, notices.Post) : new ReplayOutput(sink, notices.Post);
    }

    private IOutput Open(string name, Func<Sink> open)
    {
        try
        {
            Sink sink = open();
            if (live)
            {
                return new LiveOutput(sink, around.Clock, notices.Post);
            }

            sink.Prepare();
            return new ReplayOutput(sink);
        }
        catch (Exception error) when (error is IOException or UnauthorizedAccessException or SocketException)
        {
            throw new IOException($"cannot open the output {name}: {error.Message}", error);
        }
    }

    /// <exception cref="UsageException">An output would destroy something.</exception>
    public static void RefuseOverwriting(RunSettings settings, bool live)
    {
        List<string> taken = [.. settings.Sources, .. settings.NavigationFiles, .. settings.BaseSources];
        taken = taken.ConvertAll(path => ZipMembers.Split(path).Stored);
        if (settings.RecordFolder is { } folder && !live
            && taken.Exists(path => AtomicFile.IsSameFile(Path.GetDirectoryName(Path.GetFullPath(path)) ?? "", folder))
            && settings.RecordFiles is not null)
        {
            throw new UsageException($"--record-files could delete the input, which is in {folder}; record to another folder");
        }

        foreach (string path in settings.Destinations.Where(spec => spec.IsPath && spec.Destination != "/dev/null")
            .Select(spec => spec.Destination))
        {
            if (taken.Exists(other => AtomicFile.IsSameFile(path, other)))
            {
                throw new UsageException($"{path} is an input or another output already");
            }

            // A live run adds to its files, so that a restarted service loses nothing. A second replay would only repeat the first.
            if (!live && PathKinds.Of(path) == PathKind.Stored && new FileInfo(path) is { Exists: true, Length: > 0 })
            {
                throw new UsageException($"{path} exists, and is never overwritten; remove it or choose another name");
            }

            taken.Add(path);
        }
    }
}
