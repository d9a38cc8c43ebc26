using System.Numerics;
using Receiver.Protocols.Framing;

namespace Receiver.Protocols.Navigation;

/// <summary>An 85-bit GLONASS string, whose last eight bits are a Hamming code with overall parity.</summary>
internal static class GlonassString
{
    /// <summary>The string fills three; the fourth names its superframe and frame.</summary>
    public const int WordCount = 4;

    private const int DataBits = 77;

    /// <summary>Where a string holds the flag B_n or l_n, which is set if the satellite is unhealthy; null if it holds neither.</summary>
    public static int? HealthOffset(int number) => number switch
    {
        2 => 5,
        3 => 20,
        >= 5 when int.IsOddInteger(number) => DataBits - 1,
        _ => null,
    };

    public static bool IsIntact(ReadOnlySpan<byte> bits) => CheckBits(bits) == Bits.Int(bits, DataBits, 8);

    public static void Seal(Span<byte> bits) => Bits.Write(bits, DataBits, 8, CheckBits(bits));

    private static int CheckBits(ReadOnlySpan<byte> bits)
    {
        int syndrome = 0;
        int ones = 0;
        int weight = 2;
        for (int offset = DataBits - 1; offset >= 0; offset--)
        {
            weight += BitOperations.IsPow2(weight + 1) ? 2 : 1;
            if (Bits.IsSet(bits, offset))
            {
                syndrome ^= weight;
                ones++;
            }
        }

        return (((ones + BitOperations.PopCount((uint)syndrome)) & 1) << 7) | syndrome;
    }
}
