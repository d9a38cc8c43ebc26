namespace Receiver.Devices.Base;

/// <summary>Carries bytes from a base's own thread to the epoch thread, which neither waits nor allocates.</summary>
internal sealed class ByteQueue
{
    /// <summary>Minutes of a base's messages.</summary>
    public const int Capacity = 1 << 18;

    private readonly byte[] _ring = new byte[Capacity];
    private readonly SpinGate _gate = new();
    private int _start, _count;

    /// <returns>False, with nothing written, if there is no room.</returns>
    public bool TryWrite(ReadOnlySpan<byte> bytes)
    {
        using (_gate.Enter())
        {
            if (bytes.Length > Capacity - _count)
            {
                return false;
            }

            int end = (_start + _count) % Capacity, first = Math.Min(bytes.Length, Capacity - end);
            bytes[..first].CopyTo(_ring.AsSpan(end));
            bytes[first..].CopyTo(_ring);
            _count += bytes.Length;
            return true;
        }
    }

    public int Read(Span<byte> buffer)
    {
        using (_gate.Enter())
        {
            int count = Math.Min(buffer.Length, Math.Min(_count, Capacity - _start));
            _ring.AsSpan(_start, count).CopyTo(buffer);
            (_start, _count) = ((_start + count) % Capacity, _count - count);
            return count;
        }
    }

    public void Clear()
    {
        using (_gate.Enter())
        {
            _count = 0;
        }
    }
}
