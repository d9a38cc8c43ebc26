using System.Numerics;

namespace Receiver.Protocols.Framing;

/// <summary>Finds the start of an RTCM 2 message. Its words are like those of GPS, and come six bits to a byte.</summary>
internal struct Rtcm2Mark
{
    private const int WordBits = 30, Words = 3, BytesPerWord = 5, Preamble = 0x66;

    private UInt128 _bits;
    private int _run;

    /// <summary>Each covers the last two bits of the word before, and the word's 24 data bits.</summary>
    private static ReadOnlySpan<uint> ParityMasks => [0x2EC7CD2, 0x1763E69, 0x2BB1F34, 0x15D8F9A, 0x1AEC7CD, 0x22DEA27];

    /// <returns>Whether the bytes so far end in a preamble's word, and two more with good parity.</returns>
    public bool Add(byte value)
    {
        _run = value >> 6 == 1 ? Math.Min(_run + 1, Words * BytesPerWord) : 0;
        for (int bit = 0; bit < 6 && _run > 0; bit++)
        {
            _bits = (_bits << 1) | (uint)((value >> bit) & 1);
        }

        return _run == Words * BytesPerWord && (byte)(_bits >> ((Words * WordBits) - 8)) is Preamble or (Preamble ^ 0xFF)
            && HasParity((uint)(_bits >> WordBits)) && HasParity((uint)_bits);
    }

    /// <param name="word">After the last two bits of the word before. If the second is set, the data is inverted.</param>
    private static bool HasParity(uint word)
    {
        uint covered = (word >> 6) ^ ((word >> WordBits & 1) * 0xFFFFFF), parity = 0;
        foreach (uint mask in ParityMasks)
        {
            parity = (parity << 1) | (uint)(BitOperations.PopCount(covered & mask) & 1);
        }

        return parity == (word & 0x3F);
    }
}
