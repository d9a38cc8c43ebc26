namespace Receiver.Devices.Outputs;

/// <summary>A file that is only ever added to, so that a restart loses nothing.</summary>
internal sealed class FileSink : Sink
{
    private readonly FileStream _file;
    private readonly byte[] _header;
    private byte[] _joint;

    /// <param name="joint">What parts the first record from what the file holds already.</param>
    public FileSink(string path, byte[] header, byte[]? joint = null)
        : base(path)
    {
        (_header, _joint) = (header, joint ?? []);
        _file = new FileStream(path, FileMode.OpenOrCreate, FileAccess.Write, FileShare.Read, bufferSize: 0);
    }

    public override TimeSpan? MaxDelay => null;

    public override void Write(ReadOnlySpan<byte> bytes)
    {
        // The end is sought each time, because logrotate may have emptied the file.
        long end = _file.Seek(0, SeekOrigin.End);
        try
        {
            _file.Write(end == 0 ? _header : _joint);
            _file.Write(bytes);
            _joint = [];
        }
        catch (Exception error) when (error is IOException or ArgumentOutOfRangeException)
        {
            // A full disk must not leave half a record for the next one to run into.
            _file.SetLength(end);
            throw error as IOException ?? new IOException("the file has reached the size limit", error);
        }
    }

    public override void Dispose() => _file.Dispose();
}
