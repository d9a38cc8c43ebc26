using Receiver.Gnss;
using Receiver.Monitor.Ranging;
using Receiver.Protocols;
using Receiver.Protocols.Rtcm;

namespace Receiver.Monitor.Differential;

/// <summary>The base station's latest epoch, what it says of itself, and how punctual it is on the rover's clock.</summary>
internal sealed class BaseStream
{
    /// <summary>A receiver that is still surveying restates its position by less. It is then the same base, at the new position.</summary>
    public const double SameBaseMeters = 1;

    private readonly SharedBands _bands;
    private readonly Vector3D? _givenPosition;
    private readonly Action _onUnmet;
    private readonly Action<Vector3D?> _onNewBase;
    private readonly double?[] _newestSecondsOfWeek = new double?[Constellations.Count];
    private (GpsTime Time, bool WeekKnown)? _rover;
    private bool _isSmoothed = true;
    private long _stationChanges;
    private (double Last, double Before) _stepSeconds;
    private double _arrivalSecondsOfWeek;

    /// <param name="options">The monitor's.</param>
    /// <param name="bands">Those of both ends.</param>
    /// <param name="onUnmet">Called with the epoch smoothed and dated, if the next one comes before the rover's.</param>
    /// <param name="onNewBase">Called when the base has become another, with the move of its stated position unless that is given.</param>
    public BaseStream(MonitorOptions options, SharedBands bands, Action onUnmet, Action<Vector3D?> onNewBase)
    {
        (_bands, _onUnmet, _onNewBase) = (bands, onUnmet, onNewBase);
        Position = Anchor = _givenPosition = options.Base!.Position;
        Ranges = new FirstBandRanges(bands, new EpochCounter(bridgesAbsence: true), options.BaseReceiver.ToRawCode(), options.Carrier);
        Echo = new EchoWatch(bands);
        Decoder = StreamDecoder.OfBase(Take, options.Date);
        Decoder.Ignore(Constellation.Glonass);
    }

    public StreamDecoder Decoder { get; }

    public FirstBandRanges Ranges { get; }

    public EchoWatch Echo { get; }

    public ObservationEpoch Epoch { get; } = new();

    /// <summary>How many epochs with a time have arrived.</summary>
    public long EpochCount { get; private set; }

    /// <summary>How often it has become another base, by its station's number or its position.</summary>
    public long Changes { get; private set; }

    /// <summary>An epoch, or its first position, has arrived since the rover's last epoch.</summary>
    public bool IsNew { get; private set; }

    /// <summary>As given in the settings, or else as the stream had stated it when the latest epoch came.</summary>
    public Vector3D? Position { get; private set; }

    /// <summary>The position that it had when it last became another base.</summary>
    public Vector3D? Anchor { get; private set; }

    public bool IsVirtual => Decoder.Statistics.Statement is { IsVirtual: true };

    /// <summary>The time between its epochs. A lost one does not count.</summary>
    public double IntervalSeconds => _stepSeconds.Before > 0 ? Math.Min(_stepSeconds.Last, _stepSeconds.Before) : _stepSeconds.Last;

    /// <summary>The rover's time since the last epoch arrived.</summary>
    public double SilentSeconds { get; private set; }

    /// <summary>The rover's time minus that of the last epoch.</summary>
    public double AgeSeconds { get; private set; }

    public void Take(ObservationEpoch epoch)
    {
        bool isOtherStation = Decoder.Statistics.StationChanges != _stationChanges;
        double? stepSeconds = StepOf(epoch);
        if (!epoch.TimeKnown || (!isOtherStation && stepSeconds is <= 0 and >= -StationChooser.LateCopySeconds))
        {
            return;
        }

        if (Smooth() && _rover is not null)
        {
            _onUnmet();
        }

        foreach (SatelliteId satellite in epoch.Satellites)
        {
            _newestSecondsOfWeek[(int)satellite.Constellation] = epoch.Time.SecondsOfWeek;
        }

        _stepSeconds = stepSeconds is { } step ? (Math.Abs(step), _stepSeconds.Last) : _stepSeconds;
        Epoch.CopyFrom(epoch);
        Epoch.ClockReset |= isOtherStation;
        (_isSmoothed, _stationChanges) = (false, Decoder.Statistics.StationChanges);
        EpochCount++;
        _bands.NoteBase(epoch);
        Echo.NoteBase(epoch);
        Place(isOtherStation);
    }

    /// <summary>Brings the latest epoch up to the rover's.</summary>
    public void Meet(ObservationEpoch rover)
    {
        _rover = (rover.Time, rover.WeekKnown);
        Echo.NoteRover(rover);
        IsNew = Smooth();
        if (IsNew)
        {
            _arrivalSecondsOfWeek = rover.Time.SecondsOfWeek;
        }

        if (Position is null && Decoder.Statistics.StationChanges == _stationChanges)
        {
            Place(isOtherStation: false);
            IsNew |= Position is not null && EpochCount > 0;
        }

        AgeSeconds = rover.Time - Epoch.Time;
        SilentSeconds = GpsTime.SecondsBetween(rover.Time.SecondsOfWeek, _arrivalSecondsOfWeek);
    }

    /// <summary>The time since an epoch last held its first constellation, since each may have a rate and a turn of its own.</summary>
    private double? StepOf(ObservationEpoch epoch)
    {
        double? last = epoch.Satellites is [var first, ..] ? _newestSecondsOfWeek[(int)first.Constellation]
            : EpochCount > 0 ? Epoch.Time.SecondsOfWeek
            : null;
        return last is { } secondsOfWeek ? GpsTime.SecondsBetween(epoch.Time.SecondsOfWeek, secondsOfWeek) : null;
    }

    private void Place(bool isOtherStation)
    {
        Vector3D? stated = Decoder.Statistics.Statement?.Position is { } position && BaseOptions.IsOnEarth(position) ? position : null;
        Position = _givenPosition ?? stated ?? (isOtherStation ? null : Position);
        Vector3D? move = Position - Anchor;
        if (isOtherStation || move?.Length > SameBaseMeters)
        {
            // The ranges that are held may be those of another antenna.
            Ranges.Keep(_isSmoothed ? Epoch.Time.SecondsOfWeek : double.NaN, withinSeconds: 0);
            Anchor = Position ?? Anchor;
            Changes++;
            _onNewBase(_givenPosition is null ? move.GetValueOrDefault() : null);
        }

        Anchor ??= Position;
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
            (Epoch.Time, Epoch.WeekKnown) = (time.NearestWithSecondsOfWeek(Epoch.Time.SecondsOfWeek), weekKnown);
        }

        return isNew;
    }
}
