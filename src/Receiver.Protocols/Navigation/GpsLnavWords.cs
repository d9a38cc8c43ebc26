using System.Numerics;
using Receiver.Protocols.Framing;

namespace Receiver.Protocols.Navigation;

/// <summary>The ten words of a GPS LNAV subframe as u-blox delivers them: data with its polarity corrected, then parity.</summary>
internal static class GpsLnavWords
{
    public const int Count = 10;
    public const int Preamble = 0x8B;
    public const int TimeOffset = 24;
    public const int TimeWidth = 17;
    public const int TimeStepSeconds = 6;
    public const int AlertOffset = 41;
    public const int SubframeOffset = 43;

    private const int DataBits = 24;

    private static ReadOnlySpan<uint> ParityMasks => [0xEC7CD2, 0x763E69, 0xBB1F34, 0x5D8F9A, 0xAEC7CD, 0x2DEA27];

    /// <summary>Which bit of the previous word's parity enters each parity bit: 1 is D29 and 0 is D30.</summary>
    private static ReadOnlySpan<byte> CarriedBits => [1, 0, 1, 0, 0, 1];

    /// <returns>One bit for each word that fails its parity, the first word's lowest.</returns>
    public static int Unpack(ReadOnlySpan<uint> words, Span<byte> data)
    {
        int failed = 0;
        uint parity = 0;
        for (int index = 0; index < Count; index++)
        {
            uint bits = (words[index] >> 6) & 0xFFFFFF;
            uint wrongBits = Delivered(bits, ref parity) ^ (words[index] & 0x3F);

            // The next word is judged by the parity that arrived, so that one bad word does not condemn the rest.
            parity ^= wrongBits;
            failed |= wrongBits != 0 ? 1 << index : 0;
            Bits.Write(data, index * DataBits, DataBits, bits);
        }

        return failed;
    }

    public static void Pack(ReadOnlySpan<byte> data, Span<uint> words)
    {
        uint parity = 0;
        for (int index = 0; index < Count; index++)
        {
            uint bits = (uint)Bits.Unsigned(data, index * DataBits, DataBits);
            words[index] = (bits << 6) | Delivered(bits, ref parity);
        }
    }

    /// <summary>The receiver inverts the whole word after a set D30, parity included.</summary>
    private static uint Delivered(uint bits, ref uint parity)
    {
        uint previous = parity;
        parity = 0;
        for (int index = 0; index < ParityMasks.Length; index++)
        {
            parity = (parity << 1) | (((uint)BitOperations.PopCount(bits & ParityMasks[index]) ^ (previous >> CarriedBits[index])) & 1);
        }

        return (previous & 1) != 0 ? parity ^ 0x3F : parity;
    }
}
