namespace Receiver.Files;

/// <summary>A user's file, or standard input, as bytes. Gzip is recognised by its content and undone.</summary>
internal sealed class InputFile : ReadOnlyStream
{
    public const string StandardInputPath = "-";

    private readonly PeekableStream _stored;
    private readonly PeekableStream _content;
    private readonly long _storedLength;

    /// <summary>Takes ownership of <paramref name="stream"/>.</summary>
    public InputFile(Stream stream, string name)
    {
        Name = name;
        _storedLength = stream.CanSeek ? stream.Length : 0;
        _stored = new PeekableStream(stream);
        ReadOnlySpan<byte> magic = _stored.Peek(4);
        if (OtherCompression(magic) is { } kind)
        {
            stream.Dispose();
            throw new InputException($"{name} is a {kind} archive; unpack it first (only gzip is read directly)");
        }

        _content = magic is [0x1F, 0x8B, 0x08, ..] ? new PeekableStream(new GuardedGzipStream(_stored, name)) : _stored;
    }

    /// <summary>What to call the file in messages.</summary>
    public string Name { get; }

    /// <summary>Bytes delivered so far, after decompression.</summary>
    public long BytesRead => _content.BytesRead;

    /// <summary>From 0 to 1; null where the length is unknown.</summary>
    public double? FractionRead => _storedLength > 0 ? Math.Min(1, (double)_stored.BytesRead / _storedLength) : null;

    /// <exception cref="InputException">The file cannot be opened.</exception>
    public static InputFile Open(string path) =>
        path == StandardInputPath ? new InputFile(Console.OpenStandardInput(), "standard input") : new InputFile(OpenStored(path), path);

    /// <inheritdoc cref="PeekableStream.Peek"/>
    public ReadOnlySpan<byte> Peek(int count) => _content.Peek(count);

    public override int Read(Span<byte> buffer) => _content.Read(buffer);

    protected override void Dispose(bool disposing)
    {
        if (disposing)
        {
            _content.Dispose();
        }

        base.Dispose(disposing);
    }

    private static FileStream OpenStored(string path)
    {
        try
        {
            return new FileStream(path, FileMode.Open, FileAccess.Read, FileShare.ReadWrite | FileShare.Delete, bufferSize: 0);
        }
        catch (Exception error) when (error is IOException or UnauthorizedAccessException or ArgumentException)
        {
            throw new InputException(
                error switch
                {
                    ArgumentException => $"{InputException.Quote(path)} is not a file name",
                    FileNotFoundException or DirectoryNotFoundException => $"{path}: no such file",
                    _ when Directory.Exists(path) => $"{path} is a folder, not a file",
                    UnauthorizedAccessException => $"{path}: permission denied",
                    _ => $"{path}: {error.Message}",
                },
                error);
        }
    }

    private static string? OtherCompression(ReadOnlySpan<byte> magic) => magic switch
    {
        [0x50, 0x4B, 0x03, 0x04] => "zip",
        [0x1F, 0x9D, 0x90, _] => "Unix compress (.Z)",
        [0x42, 0x5A, 0x68, >= 0x31 and <= 0x39] => "bzip2",
        [0xFD, 0x37, 0x7A, 0x58] => "xz",
        [0x28, 0xB5, 0x2F, 0xFD] => "zstd",
        _ => null,
    };
}
