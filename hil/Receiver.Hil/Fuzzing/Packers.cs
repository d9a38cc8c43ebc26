using System.IO.Compression;
using System.Text;
using ICSharpCode.SharpZipLib.BZip2;

namespace Receiver.Hil.Fuzzing;

/// <summary>Wraps a file in each of the ways that the readers undo.</summary>
internal static class Packers
{
    public static byte[] Gzip(byte[] bytes) => Through(stored => new GZipStream(stored, CompressionLevel.Fastest), bytes);

    public static byte[] Bzip2(byte[] bytes) => Through(stored => new BZip2OutputStream(stored, 1), bytes);

    public static byte[] Zip(params (string Name, byte[] Bytes)[] files)
    {
        var stored = new MemoryStream();
        using (var archive = new ZipArchive(stored, ZipArchiveMode.Create))
        {
            foreach ((string name, byte[] bytes) in files)
            {
                ZipArchiveEntry entry = archive.CreateEntry(name);
                entry.LastWriteTime = new DateTime(2025, 6, 2);
                using Stream content = entry.Open();
                content.Write(bytes);
            }
        }

        return stored.ToArray();
    }

    /// <summary>Unix compress, with codes of up to 16 bits and a table that is never cleared.</summary>
    public static byte[] Compress(byte[] bytes)
    {
        const int FirstFree = 257, MaxCodes = 1 << 16;
        List<byte> stored = [0x1F, 0x9D, 0x90];
        Dictionary<(int Prefix, byte Next), int> table = [];
        (long pending, int pendingBits, int prefix) = (0, 0, bytes[0]);
        for (int index = 1; index <= bytes.Length; index++)
        {
            if (index < bytes.Length && table.TryGetValue((prefix, bytes[index]), out int known))
            {
                prefix = known;
                continue;
            }

            pending |= (long)prefix << pendingBits;
            pendingBits += int.Log2(FirstFree + table.Count - 1) + 1;
            for (; pendingBits >= 8; pendingBits -= 8, pending >>= 8)
            {
                stored.Add((byte)pending);
            }

            if (index < bytes.Length && FirstFree + table.Count < MaxCodes)
            {
                table.Add((prefix, bytes[index]), FirstFree + table.Count);
            }

            prefix = bytes.ElementAtOrDefault(index);
        }

        return pendingBits > 0 ? [.. stored, (byte)pending] : [.. stored];
    }

    /// <summary>As an HTTP server sends it in chunks, without the header.</summary>
    public static byte[] Chunked(byte[] bytes, int chunkBytes) =>
        [.. bytes.Chunk(chunkBytes).SelectMany(chunk => (byte[])[.. Encoding.ASCII.GetBytes($"{chunk.Length:x}\r\n"), .. chunk, .. "\r\n"u8])];

    private static byte[] Through(Func<Stream, Stream> packer, byte[] bytes)
    {
        var stored = new MemoryStream();
        using (Stream packing = packer(stored))
        {
            packing.Write(bytes);
        }

        return stored.ToArray();
    }
}
