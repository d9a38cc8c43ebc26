using System.Buffers.Binary;

namespace Receiver.Protocols.Mavlink;

/// <summary>
/// Takes the corrections out of the GPS_RTCM_DATA messages in a stream of MAVLink 1 or 2. Fragments are placed by their numbers,
/// whatever their order. RTCM frames may span messages, so whether the result is whole is left to their own CRC.
/// </summary>
/// <param name="deliver">Given the corrections, in pieces.</param>
internal sealed class RtcmDataReader(Action<ReadOnlySpan<byte>> deliver)
{
    private const byte FirstStartByte = 0xFE, Seed = 35;
    private const int Id = 233, DataBytes = 180, PayloadBytes = 2 + DataBytes, MaxFragments = 4, SequenceCount = 32;
    private const int NeedMore = 0, NoMessage = -1;

    /// <summary>An unfinished sequence that is this many from the newest is given up.</summary>
    private const int MaxReordering = 8;

    private readonly byte[] _bytes = new byte[1024];
    private readonly Sequence[] _sequences = [.. Enumerable.Range(0, SequenceCount).Select(_ => new Sequence())];
    private int _count, _lastDelivered;

    /// <summary>How many good messages have come.</summary>
    public long Messages { get; private set; }

    public void Write(ReadOnlySpan<byte> bytes)
    {
        while (!bytes.IsEmpty)
        {
            int taken = Math.Min(bytes.Length, _bytes.Length - _count), start = 0;
            bytes[..taken].CopyTo(_bytes.AsSpan(_count));
            bytes = bytes[taken..];
            _count += taken;
            while (start < _count && Read(_bytes.AsSpan(start.._count)) is not NeedMore and int length)
            {
                start += Math.Abs(length);
            }

            _bytes.AsSpan(start.._count).CopyTo(_bytes);
            _count -= start;
        }
    }

    /// <summary>Other messages cannot be checked without their seeds, so they are stepped over a byte at a time, as noise is.</summary>
    private int Read(ReadOnlySpan<byte> bytes)
    {
        int header = bytes[0] switch { MavlinkFramer.StartByte => 10, FirstStartByte => 6, _ => 0 };
        if (header == 0 || bytes.Length < header)
        {
            return header == 0 ? NoMessage : NeedMore;
        }

        int id = bytes[0] == FirstStartByte ? bytes[5] : bytes[7] | (bytes[8] << 8) | (bytes[9] << 16), end = header + bytes[1];
        if (id != Id || bytes[1] > PayloadBytes)
        {
            return NoMessage;
        }

        if (bytes.Length < end + 2)
        {
            return NeedMore;
        }

        if (MavlinkFramer.Checksum(bytes[1..end], Seed) != BinaryPrimitives.ReadUInt16LittleEndian(bytes[end..]))
        {
            return NoMessage;
        }

        // MAVLink 2 cuts trailing zeros.
        Span<byte> payload = stackalloc byte[PayloadBytes];
        bytes[header..end].CopyTo(payload);
        Messages++;
        Place(payload[0], payload.Slice(2, Math.Min((int)payload[1], DataBytes)));
        return end + 2;
    }

    /// <summary>
    /// Whatever follows on without a gap is delivered at once, since a sender need not say that a full fragment was the last.
    /// </summary>
    private void Place(int flags, ReadOnlySpan<byte> data)
    {
        (bool isFragment, int number) = ((flags & 1) != 0, flags >> 3);
        (Sequence sequence, int fragment) = (_sequences[number], isFragment ? (flags >> 1) & 3 : 0);
        for (int ahead = MaxReordering; ahead <= SequenceCount - MaxReordering; ahead++)
        {
            _sequences[(number + ahead) % SequenceCount].Clear();
        }

        // Some senders never change the number.
        if (!isFragment || sequence.Lengths[fragment] is not null)
        {
            sequence.Clear();
        }

        data.CopyTo(sequence.Bytes.AsSpan(fragment * DataBytes));
        sequence.Lengths[fragment] = data.Length;
        (int length, bool isWhole) = sequence.Beginning();
        if (length > sequence.DeliveredBytes)
        {
            // If another sequence has come between its parts, it is given again from its start.
            deliver(sequence.Bytes.AsSpan((_lastDelivered == number ? sequence.DeliveredBytes : 0)..length));
            (sequence.DeliveredBytes, _lastDelivered) = (length, number);
        }

        if (isWhole || !isFragment)
        {
            sequence.Clear();
        }
    }

    private sealed class Sequence
    {
        public byte[] Bytes { get; } = new byte[MaxFragments * DataBytes];

        /// <summary>Null for a fragment that has not come.</summary>
        public int?[] Lengths { get; } = new int?[MaxFragments];

        public int DeliveredBytes { get; set; }

        public void Clear()
        {
            Array.Clear(Lengths);
            DeliveredBytes = 0;
        }

        /// <summary>What has come without a gap, and whether nothing can follow it.</summary>
        public (int Bytes, bool IsWhole) Beginning()
        {
            int bytes = 0;
            foreach (int? length in Lengths)
            {
                bytes += length ?? 0;
                if (length != DataBytes)
                {
                    return (bytes, length is not null);
                }
            }

            return (bytes, true);
        }
    }
}
