using System.Diagnostics;
using System.Runtime.InteropServices;

namespace Receiver.Devices.Outputs;

/// <summary>
/// The output of a live run. The epoch thread only copies each record into a queue, and a thread of this output writes it.
/// When the consumer falls behind, the oldest records are dropped whole, so it never gets an old "ok" in place of a new alert.
/// </summary>
internal sealed class LiveOutput : IOutput
{
    public const int QueueBytes = 1 << 20;

    private const int PrefixBytes = sizeof(long) + sizeof(int);

    private static readonly TimeSpan MaxWaitAtEnd = TimeSpan.FromSeconds(1);

    /// <summary>A consumer that has taken nothing for this long is not waited for at the end. A disk is.</summary>
    private static readonly TimeSpan StuckAfter = TimeSpan.FromMilliseconds(400);

    private readonly Sink _sink;
    private readonly TimeProvider _clock;
    private readonly Action<string> _warn;
    private readonly Thread _writer;
    private readonly SpinGate _gate = new();
    private readonly AutoResetEvent _work = new(initialState: false);

    // The epoch thread fills one buffer while the writer empties the other. Each record follows its timestamp and length.
    private byte[] _filling = GC.AllocateUninitializedArray<byte>(QueueBytes);
    private byte[] _emptying = GC.AllocateUninitializedArray<byte>(QueueBytes);
    private int _filledBytes;
    private int _filledRecords;
    private long _dropped;
    private long _writingSince;
    private bool _failing;
    private volatile bool _ending, _isAbandoned;

    public LiveOutput(Sink sink, TimeProvider clock, Action<string> warn)
    {
        (_sink, _clock, _warn) = (sink, clock, warn);
        Prepare();
        _writer = new Thread(WriteUntilEnd) { IsBackground = true, Name = "output" };
        _writer.Start();
    }

    public bool Closed => _sink.Closed;

    public long DroppedRecords => Interlocked.Read(ref _dropped);

    public void Send(ReadOnlySpan<byte> record)
    {
        if (record.IsEmpty)
        {
            return;
        }

        bool wasEmpty;
        using (_gate.Enter())
        {
            wasEmpty = _filledBytes == 0;
            if (PrefixBytes + record.Length > QueueBytes - _filledBytes)
            {
                Interlocked.Add(ref _dropped, _filledRecords);
                (_filledBytes, _filledRecords) = (0, 0);
            }

            Span<byte> free = _filling.AsSpan(_filledBytes);
            MemoryMarshal.Write(free, _clock.GetTimestamp());
            MemoryMarshal.Write(free[sizeof(long)..], record.Length);
            record.CopyTo(free[PrefixBytes..]);
            _filledBytes += PrefixBytes + record.Length;
            _filledRecords++;
        }

        if (wasEmpty)
        {
            _work.Set();
        }
    }

    public void Flush()
    {
    }

    public void Dispose()
    {
        _ending = true;
        _work.Set();

        // A writer that is stuck in a write is left behind, with its sink.
        if (WaitForWriter())
        {
            _sink.Dispose();
        }
        else
        {
            _isAbandoned = true;
            _sink.Abandon();
        }

        if (DroppedRecords > 0)
        {
            _warn($"{_sink.Name} missed {DroppedRecords} records");
        }
    }

    private void Prepare()
    {
        try
        {
            _sink.Prepare();
        }
        catch (Exception error) when (error is IOException or UnauthorizedAccessException)
        {
            Fail(error.Message);
        }
    }

    /// <returns>Whether it has finished.</returns>
    private bool WaitForWriter()
    {
        const int PollMilliseconds = 20;
        for (long start = Stopwatch.GetTimestamp(); !_writer.Join(PollMilliseconds);)
        {
            bool isStuck = Interlocked.Read(ref _writingSince) is not 0 and long since && Stopwatch.GetElapsedTime(since) > StuckAfter;
            if ((isStuck && _sink.MaxDelay is not null) || Stopwatch.GetElapsedTime(start) > MaxWaitAtEnd)
            {
                return false;
            }
        }

        return true;
    }

    private void WriteUntilEnd()
    {
        for (bool last = false; !last;)
        {
            _work.WaitOne();
            last = _ending;
            int length;
            using (_gate.Enter())
            {
                (_filling, _emptying, length) = (_emptying, _filling, _filledBytes);
                (_filledBytes, _filledRecords) = (0, 0);
            }

            for (ReadOnlySpan<byte> rest = _emptying.AsSpan(0, length); !rest.IsEmpty && !_sink.Closed;)
            {
                ReadOnlySpan<byte> record = rest.Slice(PrefixBytes, MemoryMarshal.Read<int>(rest[sizeof(long)..]));
                bool tooOld = _clock.GetElapsedTime(MemoryMarshal.Read<long>(rest)) > _sink.MaxDelay;
                if (tooOld || !TryWrite(record))
                {
                    Interlocked.Increment(ref _dropped);
                }

                rest = rest[(PrefixBytes + record.Length)..];
            }
        }
    }

    private bool TryWrite(ReadOnlySpan<byte> record)
    {
        if (_sink.FindObstacle() is { } obstacle)
        {
            Fail(obstacle);
            return false;
        }

        try
        {
            Interlocked.Exchange(ref _writingSince, Stopwatch.GetTimestamp());
            _sink.Write(record);
            if (_failing)
            {
                _warn($"{_sink.Name} works again");
            }

            _failing = false;
        }
        catch (Exception error) when (error is IOException or UnauthorizedAccessException)
        {
            Fail(error.Message);
        }

        Interlocked.Exchange(ref _writingSince, 0);
        return !_failing;
    }

    private void Fail(string problem)
    {
        if (!_failing && !_isAbandoned)
        {
            _warn($"cannot write {_sink.Name}: {problem}; monitoring goes on");
        }

        _failing = true;
    }
}
