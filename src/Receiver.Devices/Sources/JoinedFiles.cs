using Receiver.Files;

namespace Receiver.Devices.Sources;

/// <summary>Several files read one after the other as one stream, such as the parts of a recording.</summary>
internal sealed class JoinedFiles : ReadOnlyStream
{
    private readonly IReadOnlyList<string> _paths;
    private int _index;

    /// <param name="first">The first file, already open. It is disposed with this stream.</param>
    public JoinedFiles(InputFile first, IReadOnlyList<string> paths) => (Current, _paths) = (first, paths);

    public InputFile Current { get; private set; }

    public double? FractionRead => (_index + Current.FractionRead) / _paths.Count;

    public override int Read(Span<byte> buffer)
    {
        int count = Current.Read(buffer);
        while (count == 0 && MoveNext())
        {
            count = Current.Read(buffer);
        }

        return count;
    }

    /// <summary>Closes the current file and opens the next; false if there is none.</summary>
    public bool MoveNext()
    {
        if (_index + 1 >= _paths.Count)
        {
            return false;
        }

        Current.Dispose();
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
