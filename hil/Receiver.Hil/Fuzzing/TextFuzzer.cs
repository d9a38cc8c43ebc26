using System.Diagnostics;
using System.Text;
using Receiver.Devices.Sources;
using Receiver.Files;
using Receiver.Hil.Rig;
using Receiver.Integrity;
using Receiver.Monitor;
using Receiver.Protocols.Rinex;
using Receiver.Running;
using Receiver.Simulation;

namespace Receiver.Hil.Fuzzing;

/// <summary>Gives mutated files to a reader, which must read them, with or without warnings, or refuse them with a message.</summary>
internal sealed class TextFuzzer(int seed, FuzzTally tally)
{
    /// <summary>A monitor serves this many files in a row, since making one costs more than reading them.</summary>
    private const int FilesPerMonitor = 50;

    private readonly TextMutator _mutator = new(new SeededNoise(seed));
    private readonly RinexSeeds _rinex = new();
    private IntegrityMonitor? _monitor;
    private bool _wasWarned;

    public static string[] Targets { get; } = ["rinex", "rinex2", "hatanaka", "navigation", "packed", "chunked", "isd", "scenario"];

    public void Run(long files)
    {
        (byte[][] seeds, Action<byte[]> read) = Describe();
        Array.ForEach(seeds, read);
        while (tally.Inputs < files && !tally.IsFull)
        {
            if (tally.Inputs % FilesPerMonitor == 0)
            {
                _monitor = null;
            }

            byte[] intact = seeds[tally.Inputs % seeds.Length];
            byte[] bytes = tally.Target is "packed" or "chunked" ? _mutator.Mutate(intact) : _mutator.Mutate(Encoding.UTF8.GetString(intact));
            _wasWarned = false;
            tally.CountInput();
            long start = Stopwatch.GetTimestamp();
            try
            {
                read(bytes);
                tally.Accepted++;
                tally.Warned += _wasWarned ? 1 : 0;
            }
            catch (InputException)
            {
                tally.Refused++;
            }
            catch (Exception error) when (error is not OutOfMemoryException)
            {
                tally.Find(error.ToString());
            }

            tally.Time(Stopwatch.GetElapsedTime(start));
        }
    }

    private static string IsdSeed() => IsdFile.Format(new IntegritySupportData(
        IsdBase.Standard,
        new Dictionary<char, IsdValues> { ['G'] = new() { SigmaUraMeters = 2, SigmaUreMeters = 1, ConstellationFaultProbability = 1e-4, ConstellationFaultHours = 1 } },
        new Dictionary<string, IsdValues>
        {
            ["G06"] = new()
            {
                NominalBiasMeters = 0.75,
                SatelliteFaultProbability = 1e-5,
                Pgo = new PgoParameters(0.4, 1.1, 0.9, 1)
            }
        }));

    private static string ScenarioSeed(string name)
    {
        using var reader = new StreamReader(typeof(Scenario).Assembly.GetManifestResourceStream($"{name}.toml")!);
        return reader.ReadToEnd();
    }

    private static byte[][] BytesOf(params IEnumerable<string> texts) => [.. texts.Select(Encoding.UTF8.GetBytes)];

    private (byte[][] Seeds, Action<byte[]> Read) Describe()
    {
        using var intact = TextFile.FromBytes(Encoding.UTF8.GetBytes(_rinex.Navigation(isVersionFour: false)));
        var navigation = RinexNavigation.Read(intact);
        Action<byte[]> observe = AsText(file => Monitor(file, navigation));
        byte[] plain = Encoding.UTF8.GetBytes(_rinex.Observations);
        return tally.Target switch
        {
            "rinex" => (BytesOf(_rinex.Observations, _rinex.Observations + _rinex.OldObservations), observe),
            "rinex2" => (BytesOf(_rinex.OldObservations), observe),
            "hatanaka" => (BytesOf(_rinex.CompactObservations, _rinex.OldCompactObservations), observe),
            "navigation" => (BytesOf(_rinex.Navigation(isVersionFour: false), _rinex.Navigation(isVersionFour: true), _rinex.OldNavigation),
                AsText(file => MonitorIntact(RinexNavigation.Read(file)))),
            "packed" => ([Packers.Gzip(plain), Packers.Bzip2(plain), Packers.Compress(plain), Packers.Zip(("a.obs", plain))], observe),
            "chunked" => ([[.. "HTTP/1.1 200 OK\r\n\r\n"u8, .. Packers.Chunked(SimulatedReceiver.Record(new() { Format = StreamFormat.Msm7 }, 2), 100)]], FeedChunks),
            "isd" => (BytesOf(IsdSeed()), AsText(file => MonitorIntact(navigation, IsdFile.Read(file)))),
            _ => (BytesOf(Scenario.BuiltInNames.Select(ScenarioSeed)), AsText(file => Scenario.Read(file, ""))),
        };
    }

    private Action<byte[]> AsText(Action<TextFile> read) => bytes =>
    {
        using var file = TextFile.FromBytes(bytes);
        file.Warn = _ => _wasWarned = true;
        read(file);
    };

    private void FeedChunks(byte[] bytes)
    {
        _monitor ??= NewMonitor(IntegritySupportData.Measured);
        using var files = new JoinedFiles(new InputFile(new MemoryStream(bytes), "input"), ["input"]);
        var data = new MemoryStream();
        files.CopyTo(data);
        _monitor.Feed(data.ToArray());
    }

    private void MonitorIntact(RinexNavigation navigation, IntegritySupportData? supportData = null)
    {
        _monitor = supportData is null ? _monitor : NewMonitor(supportData);
        using var file = TextFile.FromBytes(Encoding.UTF8.GetBytes(_rinex.Observations));
        Monitor(file, navigation);
    }

    private void Monitor(TextFile observations, RinexNavigation navigation)
    {
        _monitor ??= NewMonitor(IntegritySupportData.Measured);
        var replay = new RinexNavigation(navigation.Records);
        var reader = new RinexObservationReader(observations, _monitor.Decoder.Ephemerides);
        while (reader.TryRead())
        {
            replay.Advance(reader.Epoch.Time, _monitor.Decoder.Ephemerides);
            _monitor.Process(reader.Epoch);
        }
    }

    private IntegrityMonitor NewMonitor(IntegritySupportData supportData) =>
        new(new MonitorOptions { Operation = Operation.Rnp01, SupportData = supportData }, report =>
    {
        if (FrameFuzzer.ProblemOf(report) is { } problem)
        {
            tally.Find(problem);
        }
    });
}
