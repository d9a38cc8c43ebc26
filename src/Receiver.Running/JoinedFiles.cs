using Receiver.Devices;
using Receiver.Files;
using Receiver.Protocols.Framing;
using Receiver.Protocols.Rinex;

namespace Receiver.Running;

/// <summary>Several files read one after the other as one stream, such as the parts of a recording.</summary>
internal sealed class JoinedFiles : ReadOnlyStream
{
    private readonly IReadOnlyList<string> _paths;
    private int _index;
    private Stream? _frames;

    /// <param name="first">The first file, already open. It is disposed with this stream.</param>
    public JoinedFiles(InputFile first, IReadOnlyList<string> paths) => (Current, _paths) = (first, paths);

    public InputFile Current { get; private set; }

    /// <summary>Given the index of each file after the first, before it is opened. It may refuse the file by throwing.</summary>
    public Action<int>? BeforeFile { get; set; }

    public double? FractionRead => (_index + Current.FractionRead) / _paths.Count;

    /// <summary>What the current file is. Valid only before it is read.</summary>
    public RinexKind Kind => RinexFile.Detect(Current.Peek(RinexFile.HeadBytes));

    /// <summary>The bytes of UBX or RTCM 3.</summary>
    /// <exception cref="InputException">One of the files is RINEX.</exception>
    public override int Read(Span<byte> buffer)
    {
        do
        {
            if (OpenFrames().Read(buffer) is > 0 and int count)
            {
                return count;
            }
        }
        while (MoveNext());

        return 0;
    }

    /// <summary>Takes the memory for reading the current file, which <see cref="Read"/> would otherwise do.</summary>
    public Stream OpenFrames() => _frames ??= Kind == RinexKind.None
        ? UnchunkedStream.Over(Current, Current.Peek(Current.IsStored ? PeekableStream.MaxPeekBytes : RinexFile.HeadBytes))
        : throw new InputException($"{Current.Name} is RINEX, and the files before it are not; run them apart");

    /// <summary>Closes the current file and opens the next; false if there is none.</summary>
    public bool MoveNext()
    {
        if (_index + 1 >= _paths.Count)
        {
            return false;
        }

        BeforeFile?.Invoke(_index + 1);
        Current.Dispose();
        _frames = null;
        Current = InputFile.Open(_paths[++_index]);
        return true;
    }

    protected override void Dispose(bool disposing)
    {
        if (disposing)
        {
            Current.Dispose();
        }

        base.Dispose(disposing);
    }
}
