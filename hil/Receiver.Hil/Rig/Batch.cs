using System.Diagnostics;
using Receiver.Devices.Posix;
using Receiver.Files;
using Receiver.Hil.Judging;
using Receiver.Running.Programs;

namespace Receiver.Hil.Rig;

/// <summary>What scenarios are played to, and how.</summary>
/// <param name="Name">For the reports.</param>
/// <param name="Connect">Starts the program afresh, on a line of the given speed.</param>
internal sealed record Setup(string Name, Func<Trial, int?, Target> Connect)
{
    public bool RealTime { get; init; }

    /// <summary>Null for the speed in the scenario's options, or else a line that takes no time.</summary>
    public int? Baud { get; init; }

    /// <summary>The rig has one line to a board, and that carries the rover.</summary>
    public bool IsBoard { get; init; }
}

/// <summary>
/// Runs scenarios one after the other, whatever becomes of each. The JUnit file is written before the first and after each, so
/// a batch that is cut off never leaves the green file of an earlier one.
/// </summary>
internal sealed class Batch
{
    private readonly IReadOnlyList<string> _names;
    private readonly string? _junit;
    private readonly TestCase[] _tests;
    private string _targetName = "araim";

    /// <param name="names">Files, or built-in names.</param>
    /// <param name="junit">Null to write no file.</param>
    public Batch(IReadOnlyList<string> names, string? junit)
    {
        OutputPaths.RequireDistinct(names.Where(File.Exists), junit);
        (_names, _junit) = (names, junit);
        _tests = [.. names.Select(name => new TestCase(Path.GetFileNameWithoutExtension(name)))];
        Abandon("the batch ended before this scenario did");
    }

    public IReadOnlyList<TestCase> Tests => _tests;

    /// <summary>A scenario was asked for in a wrong way, such as by a name that there is not.</summary>
    public bool WasMisused { get; private set; }

    /// <summary>Gives every scenario this error, for a cause that lets none run.</summary>
    public void Abandon(string cause)
    {
        for (int i = 0; i < _tests.Length; i++)
        {
            _tests[i] = _tests[i] with { Error = cause };
        }

        Save(isFinal: false);
    }

    public void Run(Setup setup, Action<TestCase> show, Action<string> warn)
    {
        _targetName = setup.Name;
        for (int i = 0; i < _tests.Length; i++)
        {
            long start = Stopwatch.GetTimestamp();
            _tests[i] = RunOne(_names[i], _tests[i].Name, setup, warn) with { Duration = Stopwatch.GetElapsedTime(start) };
            Save(isFinal: false);
            show(_tests[i]);
        }
    }

    /// <summary>A file is replaced each time. A pipe or a device cannot be, so it gets only the final state.</summary>
    public void Save(bool isFinal)
    {
        if (_junit is not null && isFinal == (AtomicFile.IsDevice(_junit) || PathKinds.Of(_junit) == PathKind.Pipe))
        {
            AtomicFile.Write(_junit, stream => RigReport.WriteJUnit(stream, _tests, _targetName));
        }
    }

    private static ScenarioResult Play(Trial trial, Setup setup)
    {
        int? baud = setup.Baud ?? trial.Settings.Baud;
        using Target target = setup.Connect(trial, baud);
        Transcript transcript = ScenarioRunner.Run(trial, target, setup.RealTime, baud);
        return transcript.Answers.Count == 0 && target.Death is { } refusal
            ? throw new InputException(refusal)
            : new ScenarioResult(trial, transcript);
    }

    private TestCase RunOne(string nameOrPath, string name, Setup setup, Action<string> warn)
    {
        var test = new TestCase(name);
        try
        {
            var scenario = Scenario.Load(nameOrPath);
            test = test with { Description = scenario.Description };
            return setup.IsBoard && scenario.HasBase ? test with { LeftOut = "a base station cannot be sent to a board" }
                : setup.IsBoard && scenario.Restarts ? test with { LeftOut = "the rig cannot kill a board's program" }
                : test with { Result = Play(new Trial(scenario, warn), setup) };
        }
        catch (Exception error) when (error is UsageException or IOException or UnauthorizedAccessException or InvalidDataException)
        {
            WasMisused |= error is UsageException;
            return test with { Error = Passwords.Hide(error.Message) };
        }
    }
}
