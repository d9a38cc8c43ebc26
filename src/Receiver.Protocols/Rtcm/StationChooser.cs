using Receiver.Gnss;

namespace Receiver.Protocols.Rtcm;

/// <summary>
/// Picks one fixed station's observations, in the order of their time, out of a stream of corrections. Two links may bring
/// the same messages twice, and a second station or a u-blox moving base may share the stream.
/// </summary>
internal sealed class StationChooser(StreamStatistics statistics)
{
    /// <summary>u-blox sends this ahead of each epoch of a moving base. A fixed base may be set to send it too.</summary>
    public const int MovingBaseMessage = 4072;

    /// <summary>A tag further back than this is no late copy, but the start of another log.</summary>
    public const double LateCopySeconds = 30;

    /// <summary>A stream that has held a fixed base beside a moving one is taken to do so for this long after the last proof.</summary>
    private const double SharedSeconds = 60;

    /// <summary>Another station takes over when the present one has missed this many of its epochs.</summary>
    private const double MissedEpochs = 2.5;

    private const int Systems = 7;

    private readonly Newest?[] _used = new Newest?[Systems];
    private readonly double?[] _announcedSeconds = new double?[Systems], _plainSeconds = new double?[Systems];
    private readonly double?[] _sharedSeconds = new double?[Systems];
    private int? _station, _refusedStation;
    private StationStatement? _own, _foreign;
    private bool _isAnnounced, _usesAnnounced;

    public void HearMovingBase() => _isAnnounced = true;

    /// <summary>Some converters put another number in 1005 than in the observations, so a foreign one serves where none fits.</summary>
    public void Hear(in StationStatement statement)
    {
        (_own, _foreign) = statement.Station == _station ? (statement, _foreign) : (_own, (StationStatement?)statement);
        if (statement.Station == _station || (_own is null && statement.Station != _refusedStation))
        {
            statistics.Statement = statement;
        }
    }

    public bool Admits(in ObservationHeader header)
    {
        int system = header.IsLegacy ? (header.Constellation == Constellation.Gps ? 0 : 1) : (header.Type - 1071) / 10;
        bool isAnnounced = _isAnnounced;
        _isAnnounced &= header.MoreFollow;
        if (IsOfMovingBase(system, header.Seconds, isAnnounced) || !IsOfStation(system, header))
        {
            statistics.Count(StreamError.OtherStation);
            return false;
        }

        double step = Since(header.Seconds, _used[system]?.Seconds);
        if (step is < 0 and >= -LateCopySeconds)
        {
            statistics.Count(StreamError.LateMessage);
            return false;
        }

        _used[system] = step == 0 ? _used[system] : new Newest(header.Seconds, step is > 0 and <= LateCopySeconds ? step : 1);
        _usesAnnounced = isAnnounced;
        return true;
    }

    /// <summary>Each system has its own time scale, and GLONASS counts only within the day. NaN without an earlier tag.</summary>
    private static double Since(double seconds, double? earlier) =>
        Math.Round(Math.IEEERemainder(seconds - (earlier ?? double.NaN), GpsTime.SecondsPerDay), 3);

    /// <summary>Both are often station 0. A time that comes once with the announcement and once without proves two senders.</summary>
    private bool IsOfMovingBase(int system, double seconds, bool isAnnounced)
    {
        (double?[] alike, double?[] other) = isAnnounced ? (_announcedSeconds, _plainSeconds) : (_plainSeconds, _announcedSeconds);
        alike[system] = seconds;
        if (Since(seconds, other[system]) is <= 0 and >= -LateCopySeconds)
        {
            _sharedSeconds[system] = seconds;
            if (_usesAnnounced)
            {
                StartAnew();
                _station = null;
            }
        }

        return isAnnounced && Math.Abs(Since(seconds, _sharedSeconds[system])) <= SharedSeconds;
    }

    private bool IsOfStation(int system, in ObservationHeader header)
    {
        if (header.Station == _station)
        {
            return true;
        }

        bool isNamed = _foreign?.Station == header.Station;
        bool hasFallenSilent = _used[system] is { } last && Math.Abs(Since(header.Seconds, last.Seconds)) > MissedEpochs * last.StepSeconds;
        if (_station is not null && !hasFallenSilent && !(isNamed && _own is null))
        {
            // A system that the present station never sent starts to count here.
            (_refusedStation, _used[system]) = (header.Station, _used[system] ?? new Newest(header.Seconds, LateCopySeconds));
            return false;
        }

        if (_station is not null)
        {
            StartAnew();
            statistics.Statement = null;
        }

        statistics.Statement = isNamed ? _foreign : statistics.Statement;
        (_station, _refusedStation, _own, _foreign) = (header.Station, null, isNamed ? _foreign : null, _own);
        return true;
    }

    private void StartAnew()
    {
        Array.Clear(_used);
        _usesAnnounced = false;
        statistics.StationChanges++;
    }

    private readonly record struct Newest(double Seconds, double StepSeconds);
}
