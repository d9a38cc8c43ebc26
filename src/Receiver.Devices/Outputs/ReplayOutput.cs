namespace Receiver.Devices.Outputs;

/// <summary>The output of a replay: it loses nothing, so it waits for a slow consumer, and a failure ends the run.</summary>
/// <param name="warnInstead">If given, a failure is told to this once, and the run goes on.</param>
internal sealed class ReplayOutput(Sink sink, Action<string>? warnInstead = null) : IOutput
{
    private const int BufferBytes = 64 << 10;

    private readonly byte[] _buffer = new byte[BufferBytes];
    private int _length;
    private bool _warned;

    public bool Closed => sink.Closed;

    public void Send(ReadOnlySpan<byte> record)
    {
        if (record.Length > _buffer.Length - _length)
        {
            Flush();
        }

        if (!sink.JoinsRecords || record.Length > _buffer.Length)
        {
            Write(record);
            return;
        }

        record.CopyTo(_buffer.AsSpan(_length));
        _length += record.Length;
    }

    public void Flush()
    {
        int length = _length;
        _length = 0;
        Write(_buffer.AsSpan(0, length));
    }

    public void Dispose()
    {
        using (sink)
        {
            Flush();
        }
    }

    private void Write(ReadOnlySpan<byte> bytes)
    {
        try
        {
            if (!bytes.IsEmpty && !sink.Closed)
            {
                using var blocking = BlockingWrite.Begin();
                sink.Write(bytes);
            }
        }
        catch (Exception error) when (error is IOException or UnauthorizedAccessException)
        {
            string problem = $"cannot write {sink.Name}: {error.Message}";
            if (!_warned)
            {
                (warnInstead ?? throw new IOException(problem, error))($"{problem}; monitoring goes on");
                _warned = true;
            }
        }
    }
}
