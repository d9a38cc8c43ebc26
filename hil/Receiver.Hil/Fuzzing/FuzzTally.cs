namespace Receiver.Hil.Fuzzing;

/// <summary>What a fuzzing run did and found. One thread counts; another may watch <see cref="Inputs"/>.</summary>
internal sealed class FuzzTally(string target)
{
    /// <summary>One fault usually shows many times over.</summary>
    private const int MaxFindings = 20;

    private long _inputs;

    public string Target => target;

    /// <summary>Mutated frames or files that have been tried.</summary>
    public long Inputs => Interlocked.Read(ref _inputs);

    /// <summary>Shows how deep the inputs reached: protected epochs from frames, or files that were read to their end.</summary>
    public long Accepted { get; set; }

    /// <summary>Of the files that were read, those in which damage was stepped over.</summary>
    public long Warned { get; set; }

    /// <summary>Epochs without protection, or files refused with a message.</summary>
    public long Refused { get; set; }

    public TimeSpan Slowest { get; private set; }

    public List<string> Findings { get; } = [];

    public bool IsFull => Findings.Count >= MaxFindings;

    public void CountInput() => Interlocked.Increment(ref _inputs);

    public void Time(TimeSpan duration) => Slowest = duration > Slowest ? duration : Slowest;

    public void Find(string problem)
    {
        if (!IsFull)
        {
            Findings.Add($"input {Inputs}: {problem}");
        }
    }
}
