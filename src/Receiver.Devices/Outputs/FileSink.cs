using Receiver.Devices.Posix;
using Receiver.Files;

namespace Receiver.Devices.Outputs;

/// <summary>
/// A file that is only ever added to, so that a restart loses nothing. It is opened at the first write, and again whenever its name
/// leads elsewhere, as after logrotate.
/// </summary>
/// <param name="joint">What parts the first record from what the file holds already.</param>
internal sealed class FileSink(string path, byte[] header, byte[]? joint = null) : Sink(path)
{
    private FileStream? _file;
    private byte[] _joint = joint ?? [];

    public override TimeSpan? MaxDelay => null;

    public override void Prepare() => _ = Opened();

    public override void Write(ReadOnlySpan<byte> bytes)
    {
        FileStream file = Opened();

        // The end is sought each time, because logrotate may have emptied the file.
        long end = file.Seek(0, SeekOrigin.End);
        try
        {
            file.Write(end == 0 ? header : _joint);
            file.Write(bytes);
            _joint = [];
        }
        catch (Exception error) when (error is IOException || Disk.IsTooLarge(error))
        {
            // A full disk must not leave half a record for the next one to run into.
            file.SetLength(end);
            throw error as IOException ?? new IOException(Disk.TooLarge, error);
        }
    }

    public override void Dispose()
    {
        _file?.Dispose();
        _file = null;
    }

    private FileStream Opened()
    {
        if (_file is not null && !FileIdentity.IsAt(_file.SafeFileHandle, Name))
        {
            Dispose();
        }

        return _file ??= new FileStream(Name, FileMode.OpenOrCreate, FileAccess.Write, FileShare.Read, bufferSize: 0);
    }
}
