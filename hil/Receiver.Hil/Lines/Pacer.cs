using Receiver.Hil.Streams;

namespace Receiver.Hil.Lines;

/// <summary>Cuts a log into the pieces, and the times, in which a serial line would deliver it.</summary>
internal static class Pacer
{
    /// <summary>A start bit, eight data bits and a stop bit.</summary>
    public const int BitsPerByte = 10;

    /// <summary>About what a UART's buffer or a USB adapter gathers before it hands bytes on.</summary>
    private const double PieceSeconds = 0.005;

    /// <summary>Each piece with the time at which its last bit arrives. An epoch that finds the line busy waits for it.</summary>
    public static IEnumerable<(double DueSeconds, byte[] Bytes)> Schedule(IEnumerable<Burst> bursts, int baud)
    {
        double secondsPerByte = (double)BitsPerByte / baud;
        double lineFreeSeconds = 0;
        foreach (Burst burst in bursts)
        {
            lineFreeSeconds = Math.Max(lineFreeSeconds, burst.Seconds);
            foreach (byte[] piece in burst.Bytes.Chunk(Math.Max(1, (int)(PieceSeconds / secondsPerByte))))
            {
                lineFreeSeconds += piece.Length * secondsPerByte;
                yield return (lineFreeSeconds, piece);
            }
        }
    }
}
