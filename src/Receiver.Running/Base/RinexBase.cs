using Receiver.Devices;
using Receiver.Devices.Sources;
using Receiver.Files;
using Receiver.Gnss;
using Receiver.Monitor;
using Receiver.Monitor.Differential;
using Receiver.Protocols.Rinex;

namespace Receiver.Running.Base;

/// <summary>A base's RINEX observation files. The header's position stands in for RTCM 1005.</summary>
internal sealed class RinexBase : BaseInput
{
    private readonly JoinedFiles _files;
    private readonly BaseStream _station;
    private readonly Action<string> _warn;
    private readonly RinexSeries _series;
    private RinexObservationReader _reader;
    private bool _hasEpoch;

    /// <exception cref="InputException">The first file's header is unusable.</exception>
    public RinexBase(JoinedFiles files, IntegrityMonitor monitor, Action<string> warn)
    {
        (_files, _station, _warn) = (files, monitor.Base!.Stream, warn);
        _series = new RinexSeries(monitor.Decoder.Ephemerides, warn);
        _reader = _series.Open(files.Current);
        _hasEpoch = TryRead();
    }

    public override void Dispose()
    {
        _series.Dispose();
        _files.Dispose();
    }

    public override void CatchUp(ObservationEpoch rover)
    {
        while (_hasEpoch && HasArrived(_reader.Epoch.Time, weekKnown: true, rover))
        {
            _station.Decoder.Statistics.Statement = _reader.AntennaPosition is { } position ? new(0, position) : null;
            _station.Take(_reader.Epoch);
            _hasEpoch = TryRead();
        }
    }

    private bool TryRead()
    {
        try
        {
            while (!_reader.TryRead())
            {
                if (!_files.MoveNext())
                {
                    return false;
                }

                _reader = _series.Open(_files.Current);
            }

            return true;
        }
        catch (IOException error)
        {
            _warn($"the rest of the base's log is lost: {error.Message}");
            return false;
        }
    }
}
