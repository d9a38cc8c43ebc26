namespace Receiver.Files;

/// <summary>A user's file, or standard input, as bytes. Compression is recognised by its content and undone.</summary>
internal sealed class InputFile : ReadOnlyStream
{
    public const string StandardInputPath = "-";

    /// <summary>Archives hold compressed files at times, and a download may add a layer.</summary>
    private const int MaxLayers = 3;

    private readonly PeekableStream _stored;
    private readonly PeekableStream _content;
    private readonly long _storedLength;

    /// <summary>Takes ownership of <paramref name="stream"/>.</summary>
    /// <param name="member">Which file of a zip archive to take; null for its only one.</param>
    public InputFile(Stream stream, string name, string? member = null)
    {
        Name = name;
        _storedLength = stream.CanSeek ? stream.Length : 0;
        _content = _stored = new PeekableStream(stream);
        try
        {
            for (int layer = 0; UnpackedStream.Over(_content, _stored, name, layer == 0 ? member : null) is { } unpacked; layer++)
            {
                _content = layer < MaxLayers
                    ? new PeekableStream(unpacked)
                    : throw new InputException($"{name} is packed more than {MaxLayers} times over; unpack it first");
            }
        }
        catch (IOException)
        {
            stream.Dispose();
            throw;
        }
    }

    /// <summary>What to call the file in messages.</summary>
    public string Name { get; }

    /// <summary>Bytes delivered so far, after decompression.</summary>
    public long BytesRead => _content.BytesRead;

    /// <summary>Whether it is all there, so that a long look ahead waits for nothing.</summary>
    public bool IsStored => _storedLength > 0;

    /// <summary>From 0 to 1; null where the length is unknown.</summary>
    public double? FractionRead => _storedLength > 0 ? Math.Min(1, (double)_stored.BytesRead / _storedLength) : null;

    /// <exception cref="InputException">The file cannot be opened.</exception>
    public static InputFile Open(string path)
    {
        if (path == StandardInputPath)
        {
            return new InputFile(Console.OpenStandardInput(), "standard input");
        }

        (string stored, string? member) = ZipMembers.Split(path);
        return new InputFile(OpenStored(stored), member is null ? path : InputException.Printable(path), member);
    }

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
}
