using System.Buffers;
using Receiver.Devices.Serial;
using Receiver.Protocols;
using Receiver.Protocols.Framing;

namespace Receiver.Devices.Ublox;

/// <summary>Requests to a u-blox receiver and their answers, picked out of whatever else it is sending.</summary>
internal sealed class UbxLink(string path, int baud, TimeProvider clock, PortSet? ports = null) : IDisposable
{
    public const int VersionType = 0x0A04;
    public const int SetValuesType = 0x068A;
    public const int GetValuesType = 0x068B;
    public const int AcceptedType = 0x0501;
    public const int RefusedType = 0x0500;

    /// <summary>A receiver answers within a second, and the answer may queue behind an epoch of data.</summary>
    private static readonly TimeSpan AnswerTime = TimeSpan.FromSeconds(1.5);

    private readonly DuplexPort _port = (ports ?? new PortSet()).Open(path, baud).OrThrow();
    private readonly byte[] _buffer = new byte[4096];

    public string Path => path;

    public int Baud => _port.Baud;

    public void SetBaud(int rate)
    {
        if (!_port.TrySetBaud(rate))
        {
            throw new IOException($"cannot set {path} to {rate} baud");
        }
    }

    /// <returns>The payload of UBX-MON-VER; null without an answer.</returns>
    public byte[]? AskVersion() => Ask(VersionType, [], (type, _) => type == VersionType)?.Payload;

    /// <returns>Whether the receiver accepted all the values; null without an answer.</returns>
    public bool? SetValues(byte layers, IEnumerable<(uint Key, uint Value)> values)
    {
        return Ask(SetValuesType, UbloxKeys.SetValuesPayload(layers, values), (type, about) => type is AcceptedType or RefusedType
            && about is [SetValuesType >> 8, SetValuesType & 0xFF])
            is { } answer ? answer.Type == AcceptedType : null;
    }

    /// <returns>A setting of one byte as it is in force; null without an answer.</returns>
    public byte? GetValue(uint key) =>
        Ask(GetValuesType, [0, 0, 0, 0, .. BitConverter.GetBytes(key)],
            (type, answer) =>
                type == GetValuesType && answer is [1, _, _, _, _, _, _, _, _] && BitConverter.ToUInt32(answer, 4) == key)?.Payload[^1];

    /// <summary>Hands on what the receiver sends, until the time is up or <paramref name="take"/> returns true.</summary>
    public void Listen(TimeSpan duration, Func<ReadOnlySpan<byte>, bool> take)
    {
        for (long start = clock.GetTimestamp(); clock.GetElapsedTime(start) < duration;)
        {
            int count = _port.Read(_buffer, 20);
            if (take(_port.Losses > 0 ? throw new IOException(_port.Unplugged.Problem) : _buffer.AsSpan(0, count)))
            {
                return;
            }
        }
    }

    public void Dispose() => _port.Dispose();

    private (int Type, byte[] Payload)? Ask(int type, byte[] payload, Func<int, byte[], bool> isAnswer)
    {
        // An acknowledgement names no key, so a late one must not be taken for the answer to this request.
        Listen(AnswerTime, bytes => bytes.IsEmpty);
        var request = new ArrayBufferWriter<byte>();
        Frame.WriteUbx(request, type, payload);
        _port.SendAndWait(request.WrittenSpan, AnswerTime);

        var framer = new Framer(new StreamStatistics());
        (int Type, byte[] Payload)? answer = null;
        Listen(AnswerTime, bytes =>
        {
            framer.Append(bytes);
            return TakeAnswer();
        });

        // Joining in mid-frame can look like the start of a long frame, which holds back what follows.
        while (answer is null && framer.Abandon())
        {
            TakeAnswer();
        }

        return answer;

        bool TakeAnswer()
        {
            while (answer is null && framer.TryRead(out Frame frame))
            {
                answer = frame.Protocol == Protocol.Ubx && isAnswer(frame.Type, frame.Payload.ToArray())
                    ? (frame.Type, frame.Payload.ToArray())
                    : null;
            }

            return answer is not null;
        }
    }
}
