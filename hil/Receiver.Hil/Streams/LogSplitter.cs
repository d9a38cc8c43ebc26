using Receiver.Files;
using Receiver.Protocols;

namespace Receiver.Hil.Streams;

/// <summary>Cuts a log after the last byte of each epoch, and changes no byte.</summary>
internal static class LogSplitter
{
    /// <summary>A second of the fastest serial line. More than this between epochs is sent on without waiting for one.</summary>
    private const int MaxBurstBytes = 1 << 17;

    public static IEnumerable<byte[]> Pieces(Stream stream)
    {
        byte[] buffer = new byte[1 << 14];
        for (int count = stream.Read(buffer); count > 0; count = stream.Read(buffer))
        {
            yield return buffer[..count];
        }
    }

    public static InputException NoEpochs(string name) => new($"{name} holds no UBX RXM-RAWX or RTCM 3 observations");

    public static IEnumerable<Burst> Split(IEnumerable<byte[]> pieces, string name)
    {
        var clock = new LogClock();
        var last = new Burst(0, default, []);
        bool ended = false;
        var decoder = new StreamDecoder(epoch => (last, ended) = (new Burst(clock.Advance(epoch.Time), epoch.Time, []), true));
        List<byte> bytes = [];
        foreach (byte value in pieces.SelectMany(piece => piece))
        {
            bytes.Add(value);
            decoder.Write([value]);
            if (ended || bytes.Count == MaxBurstBytes)
            {
                yield return last with { Bytes = [.. bytes] };
                bytes.Clear();
                ended = false;
            }
        }

        decoder.Finish();
        yield return decoder.Statistics.Epochs > 0 ? last with { Bytes = [.. bytes] } : throw NoEpochs(name);
    }
}
