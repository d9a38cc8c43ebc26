using System.Collections;
using Receiver.Reporting.Tables;

namespace Receiver.Ground.Report;

/// <summary>One run's part of the epochs of a whole log. It begins at the log's present end, and only the last run may grow.</summary>
internal sealed class RunEpochs(SpilledList<LoggedEpoch> log) : IReadOnlyList<LoggedEpoch>
{
    private readonly int _first = log.Count;

    public int Count { get; private set; }

    public IEnumerable<int> Indices => Enumerable.Range(0, Count);

    public LoggedEpoch this[int index]
    {
        get => log[_first + index];
        set => log[_first + index] = value;
    }

    public void Add(in LoggedEpoch epoch)
    {
        log.Add(epoch);
        Count++;
    }

    /// <returns>-1 if there is none.</returns>
    public int FindIndex(Func<LoggedEpoch, bool> holds) => Indices.FirstOrDefault(index => holds(this[index]), -1);

    public IEnumerable<LoggedEpoch> Between(int first, int last)
    {
        for (int index = first; index <= last; index++)
        {
            yield return this[index];
        }
    }

    public IEnumerator<LoggedEpoch> GetEnumerator() => Between(0, Count - 1).GetEnumerator();

    IEnumerator IEnumerable.GetEnumerator() => GetEnumerator();
}
