using System.Diagnostics;
using System.Text;
using Receiver.Files;
using Receiver.Hil.Rig;
using Receiver.Integrity;
using Receiver.Monitor;
using Receiver.Protocols.Rinex;
using Receiver.Simulation;

namespace Receiver.Hil.Fuzzing;

/// <summary>Gives mutated files to a reader, which must either read them or refuse them with a message.</summary>
internal sealed class TextFuzzer(int seed, FuzzTally tally)
{
    /// <summary>A monitor serves this many files in a row, since making one costs more than reading them.</summary>
    private const int FilesPerMonitor = 50;

    private readonly TextMutator _mutator = new(new SeededNoise(seed));
    private readonly RinexSeeds _rinex = new();
    private IntegrityMonitor? _monitor;

    public static string[] Targets { get; } = ["rinex", "hatanaka", "navigation", "isd", "scenario"];

    public void Run(long files)
    {
        (string[] seeds, Action<TextFile> read) = Describe();
        foreach (string intact in seeds)
        {
            using var file = TextFile.FromBytes(Encoding.UTF8.GetBytes(intact));
            read(file);
        }

        while (tally.Inputs < files && !tally.IsFull)
        {
            _monitor = tally.Inputs % FilesPerMonitor == 0 ? null : _monitor;
            byte[] bytes = _mutator.Mutate(seeds[tally.Inputs % seeds.Length]);
            tally.CountInput();
            long start = Stopwatch.GetTimestamp();
            try
            {
                using var file = TextFile.FromBytes(bytes);
                read(file);
                tally.Accepted++;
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
                Pgo = new PgoParameters(





            0.4, 1.1, 0.9, 1)
            }
        }));

    private static string ScenarioSeed(string name)
    {
        using var reader = new StreamReader(typeof(Scenario).Assembly.GetManifestResourceStream($"{name}.toml")!);
        return reader.ReadToEnd();
    }

    private (string[] Seeds, Action<TextFile> Read) Describe()
    {
        using var intact = TextFile.FromBytes(Encoding.UTF8.GetBytes(_rinex.Navigation(isVersionFour: false)));
        var navigation = RinexNavigation.Read(intact);
        return tally.Target switch
        {
            "rinex" => ([_rinex.Observations], file => Monitor(file, navigation)),
            "hatanaka" => ([_rinex.CompactObservations], file => Monitor(file, navigation)),
            "navigation" => ([_rinex.Navigation(isVersionFour: false), _rinex.Navigation(isVersionFour: true)],
                file => MonitorIntact(RinexNavigation.Read(file))),
            "isd" => ([IsdSeed()], file => MonitorIntact(navigation, IsdFile.Read(file))),
            _ => ([.. Scenario.BuiltInNames.Select(ScenarioSeed)], file => Scenario.Read(file, "")),
        };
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
