using System.Buffers;
using System.Globalization;

namespace Receiver.Protocols.Framing;

/// <summary>
/// What HTTP's chunked transfer puts between two chunks: CR LF, a length, CR LF. It is known by that shape and not by
/// counting, so a stream may begin anywhere or lack bytes. Data has the shape about once in 40 GB.
/// </summary>
internal static class ChunkMark
{
    public const int MaxBytes = 80;

    /// <summary>The bytes end in what may yet become a mark.</summary>
    public const int Unfinished = -1;

    private const int MaxDigits = 8;

    private static readonly SearchValues<byte> HexDigits = SearchValues.Create("0123456789abcdefABCDEF"u8);

    /// <returns>The length of the mark that the bytes begin with; 0 if they begin with none; or <see cref="Unfinished"/>.</returns>
    public static int Length(ReadOnlySpan<byte> bytes)
    {
        if (!bytes.StartsWith("\r\n"u8))
        {
            return "\r\n"u8.StartsWith(bytes) ? Unfinished : 0;
        }

        ReadOnlySpan<byte> line = bytes[2..Math.Min(bytes.Length, MaxBytes)];
        int digits = line.IndexOfAnyExcept(HexDigits), end = line.IndexOf("\r\n"u8);
        bool mayBeMark = digits < 0
            || (digits is > 0 and <= MaxDigits && line[digits] is (byte)'\r' or (byte)';' or (byte)' ');
        return !mayBeMark ? 0
            : end < 0 ? (bytes.Length < MaxBytes ? Unfinished : 0)
            : line[..end].ContainsAnyExceptInRange((byte)' ', (byte)'~') ? 0
            : end + 4;
    }

    /// <summary>The length that a whole mark gives its chunk.</summary>
    public static long StatedLength(ReadOnlySpan<byte> mark) =>
        long.Parse(mark.Slice(2, mark[2..].IndexOfAnyExcept(HexDigits)), NumberStyles.AllowHexSpecifier, CultureInfo.InvariantCulture);

    /// <summary>How many bytes there are before the next place, after the first, at which a mark could begin.</summary>
    public static int DataLength(ReadOnlySpan<byte> bytes) => bytes[1..].IndexOf((byte)'\r') is >= 0 and int next ? next + 1 : bytes.Length;
}
