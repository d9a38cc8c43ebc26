using System.Buffers.Binary;
using static System.Numerics.BitOperations;

namespace Receiver.Files;

/// <summary>
/// SHA-256 (FIPS 180-4), to name files by. The runtime's own needs OpenSSL, and ends the process on a board that has none.
/// </summary>
internal static class Sha256
{
    private const int BlockBytes = 64, Rounds = 64;

    public static string Of(ReadOnlySpan<byte> bytes)
    {
        int[] primes = [.. Enumerable.Range(2, 310).Where(n => Enumerable.Range(2, n - 2).All(divisor => n % divisor != 0))];
        uint[] constants = Array.ConvertAll(primes, prime => Fraction(Math.Cbrt(prime)));
        uint[] state = Array.ConvertAll(primes[..8], prime => Fraction(Math.Sqrt(prime)));
        byte[] padded = new byte[(bytes.Length + sizeof(long) + BlockBytes) / BlockBytes * BlockBytes];
        bytes.CopyTo(padded);
        padded[bytes.Length] = 0x80;
        BinaryPrimitives.WriteInt64BigEndian(padded.AsSpan(^sizeof(long)), 8L * bytes.Length);
        for (int start = 0; start < padded.Length; start += BlockBytes)
        {
            Compress(state, padded.AsSpan(start, BlockBytes), constants);
        }

        return string.Concat(state.Select(word => $"{word:x8}"));
    }

    private static uint Fraction(double root) => (uint)Math.ScaleB(root % 1, 32);

    private static void Compress(uint[] state, ReadOnlySpan<byte> block, uint[] constants)
    {
        Span<uint> w = stackalloc uint[Rounds];
        (uint a, uint b, uint c, uint d, uint e, uint f, uint g, uint h) =
            (state[0], state[1], state[2], state[3], state[4], state[5], state[6], state[7]);
        for (int t = 0; t < Rounds; t++)
        {
            w[t] = t < 16
                ? BinaryPrimitives.ReadUInt32BigEndian(block[(4 * t)..])
                : w[t - 16] + (RotateRight(w[t - 15], 7) ^ RotateRight(w[t - 15], 18) ^ (w[t - 15] >> 3))
                    + w[t - 7] + (RotateRight(w[t - 2], 17) ^ RotateRight(w[t - 2], 19) ^ (w[t - 2] >> 10));
            uint first = h + (RotateRight(e, 6) ^ RotateRight(e, 11) ^ RotateRight(e, 25)) + ((e & f) ^ (~e & g)) + constants[t] + w[t];
            uint second = (RotateRight(a, 2) ^ RotateRight(a, 13) ^ RotateRight(a, 22)) + ((a & b) ^ (a & c) ^ (b & c));
            (a, b, c, d, e, f, g, h) = (first + second, a, b, c, d + first, e, f, g);
        }

        ReadOnlySpan<uint> added = [a, b, c, d, e, f, g, h];
        for (int i = 0; i < state.Length; i++)
        {
            state[i] += added[i];
        }
    }
}
