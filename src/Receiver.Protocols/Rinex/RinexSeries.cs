using Receiver.Files;
using Receiver.Gnss;

namespace Receiver.Protocols.Rinex;

/// <summary>Opens observation files that follow one another, so that an epoch which two of them hold is read once.</summary>
internal sealed class RinexSeries(EphemerisStore? store, Action<string> warn) : IDisposable
{
    private readonly RecentEpochs _recent = new();
    private TextFile? _file;

    /// <summary>Closes the file before, and takes ownership of this one.</summary>
    /// <exception cref="InputException">The header is unusable.</exception>
    public RinexObservationReader Open(InputFile file)
    {
        _file?.Dispose();
        _file = new TextFile(file) { Warn = warn };
        return new RinexObservationReader(_file, store, _recent);
    }

    public void Dispose() => _file?.Dispose();
}
