using Receiver.Gnss;
using Receiver.Protocols;

namespace Receiver.Monitor.Differential;

/// <summary>The base station's latest epoch, what it says of itself, and how punctual it is on the rover's clock.</summary>
internal sealed class BaseStream
{
    /// <summary>RTCM states a position to 0.1 mm, and a receiver that is still surveying moves it by more.</summary>
    private const double SamePositionMeters = 0.05;

    private readonly SharedBands _bands;
    private readonly Vector3D? _givenPosition;
    private readonly Action _onUnmet;
    private (GpsTime Time, bool WeekKnown)? _rover;
    private bool _isSmoothed = true;
    private int? _station;
    private Vector3D? _statedPosition;
    private (double Last, double Before) _stepSeconds;
    private double _arrivalSecondsOfWeek;

    /// <param name="bands">Those of both ends.</param>
    /// <param name="givenPosition">Replaces the one that it states.</param>
    /// <param name="date">For a stream that gives no week.</param>
    /// <param name="onUnmet">Called with the epoch smoothed and dated, if the next one comes before the rover's.</param>
    public BaseStream(SharedBands bands, Vector3D? givenPosition, DateOnly? date, Action onUnmet)
    {
        (_bands, _givenPosition, _onUnmet) = (bands, givenPosition, onUnmet);
        Ranges = new FirstBandRanges(bands);
        Decoder = new StreamDecoder(Take, date);
        Decoder.Ignore(Constellation.Glonass);
    }

    public StreamDecoder Decoder { get; }

    public FirstBandRanges Ranges { get; }

    public ObservationEpoch Epoch { get; } = new();

    /// <summary>How many epochs with a time have arrived.</summary>
    public long EpochCount { get; private set; }

    /// <summary>An epoch has arrived since the rover's last.</summary>
    public bool IsNew { get; private set; }

    /// <summary>As given in the settings, or else as the stream states it.</summary>
    public Vector3D? Position => _givenPosition ?? _statedPosition;

    /// <summary>The time between its epochs. A lost one does not count.</summary>
    public double IntervalSeconds => _stepSeconds.Before > 0 ? Math.Min(_stepSeconds.Last, _stepSeconds.Before) : _stepSeconds.Last;

    /// <summary>The rover's time since the last epoch arrived.</summary>
    public double SilentSeconds { get; private set; }

    /// <summary>The rover's time minus that of the last epoch.</summary>
    public double AgeSeconds { get; private set; }

    public void Take(ObservationEpoch epoch)
    {
        if (!epoch.TimeKnown || (EpochCount > 0 && epoch.Time.SecondsOfWeek == Epoch.Time.SecondsOfWeek))
        {
            return;
        }

        if (Smooth() && _rover is not null)
        {
            _onUnmet();
        }

        if (EpochCount++ > 0)
        {
            _stepSeconds = (Math.Abs(GpsTime.SecondsBetween(epoch.Time.SecondsOfWeek, Epoch.Time.SecondsOfWeek)), _stepSeconds.Last);
        }

        Epoch.CopyFrom(epoch);
        _bands.NoteBase(epoch);
        _isSmoothed = false;
    }

    /// <summary>Brings the latest epoch up to the rover's.</summary>
    public void Meet(ObservationEpoch rover)
    {
        _rover = (rover.Time, rover.WeekKnown);
        IsNew = Smooth();
        if (IsNew)
        {
            _arrivalSecondsOfWeek = rover.Time.SecondsOfWeek;
        }

        AgeSeconds = rover.Time - Epoch.Time;
        SilentSeconds = GpsTime.SecondsBetween(rover.Time.SecondsOfWeek, _arrivalSecondsOfWeek);
    }

    /// <summary>How the base has stopped being the one that it was at the last call.</summary>
    public (bool OtherStation, bool OtherPosition) FindChanges()
    {
        StreamStatistics stream = Decoder.Statistics;
        bool otherStation = _station is not null && stream.Station != _station;
        _station = stream.Station;
        Vector3D? stated = stream.StationPosition;
        bool moved = (stated - _statedPosition)?.Length > SamePositionMeters;
        if (stated is { } position && (moved || _statedPosition is null) && BaseOptions.IsOnEarth(position))
        {
            _statedPosition = position;
        }
        else
        {
            moved = false;
        }

        return (otherStation, moved);
    }

    /// <summary>It waits for the rover's epoch, because only then are the bands known that both have.</summary>
    /// <returns>False if the epoch had been smoothed already.</returns>
    private bool Smooth()
    {
        bool isNew = !_isSmoothed;
        if (isNew)
        {
            Ranges.Take(Epoch);
            _isSmoothed = true;
        }

        // The ephemerides are dated by the rover's week, which may be a stand-in.
        if (_rover is var (time, weekKnown) && !(Epoch.WeekKnown && weekKnown))
        {
            (Epoch.Time, Epoch.WeekKnown) = (time.NearestWithSecondsOfWeek(Epoch.Time.SecondsOfWeek), false);
        }

        return isNew;
    }
}
