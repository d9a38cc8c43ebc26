using System.Buffers;
using Receiver.Gnss;
using Receiver.Protocols.Rtcm;
using Receiver.Protocols.Ubx;

namespace Receiver.Simulation;

/// <summary>
/// A receiver under a simulated sky that emits real UBX or RTCM bytes. It starts warm: each satellite's navigation data
/// comes ahead of its first observation, again at each cut-over, and every 30 s.
/// </summary>
internal sealed class SimulatedReceiver
{
    private const int RepeatSeconds = 30, PositionRepeatSeconds = 10;

    // A steered clock, which wanders around GPS time.
    private const double ClockSwingSeconds = 2e-5;
    private const double ClockPeriodSeconds = 5000;

    private readonly SimulationSettings _settings;
    private readonly SimulatedChannel[] _channels;
    private readonly MsmWriter _msm;
    private readonly SeededNoise _fixNoise;
    private readonly Geoid? _geoid;
    private readonly ArrayBufferWriter<byte> _output = new();

    public SimulatedReceiver(SimulationSettings settings)
    {
        _settings = settings;
        (_fixNoise, _geoid) = (new SeededNoise(~(long)settings.Seed), settings.Fix is null ? null : new Geoid());
        _msm = new MsmWriter(level: 4 + settings.Format - StreamFormat.Msm4);
        _channels =
        [
            .. Enum.GetValues<Constellation>()
                .Where(constellation => settings.Constellations.Contains(constellation.Letter(), StringComparison.OrdinalIgnoreCase))
                .SelectMany(constellation => Shell.Of(constellation, settings.CrowdedSky))
                .Select(slot =>
                {
                    var noise = new SeededNoise(((long)settings.Seed * SatelliteId.Count) + slot.Satellite.Index);
                    var satellite = new SimulatedSatellite(slot, settings.Start, noise);
                    SeededNoise local = settings.Site == Site.Alone ? noise : new SeededNoise((long)noise.NextBits() + ((long)settings.Site << 40));
                    return new SimulatedChannel(satellite, settings, noise, local);
                }),
        ];
    }

    /// <summary>How many epochs have been emitted.</summary>
    public long EpochCount { get; private set; }

    /// <summary>The observations of the last epoch, before they were encoded.</summary>
    public ObservationEpoch Epoch { get; } = new();

    /// <summary>Where the antenna was in the last epoch.</summary>
    public Vector3D TruePosition { get; private set; }

    public Vector3D TrueVelocity { get; private set; }

    public IEnumerable<SimulatedSatellite> Satellites => _channels.Select(channel => channel.Satellite);

    /// <summary>A whole log at once.</summary>
    public static byte[] Record(SimulationSettings settings, int epochs)
    {
        var receiver = new SimulatedReceiver(settings);
        var log = new ArrayBufferWriter<byte>();
        while (receiver.EpochCount < epochs)
        {
            log.Write(receiver.NextEpoch());
        }

        return log.WrittenSpan.ToArray();
    }

    /// <summary>The bytes of the next epoch, which end with its observations. They last until the next call.</summary>
    public ReadOnlySpan<byte> NextEpoch()
    {
        double seconds = Math.Round(EpochCount++ * _settings.IntervalSeconds, 6);
        _output.ResetWrittenCount();
        Epoch.Clear();
        Epoch.Time = _settings.Start + seconds;
        Epoch.TimeKnown = Epoch.WeekKnown = true;
        Epoch.LeapSeconds = LeapSeconds.At(Epoch.Time);

        Antenna antenna = AntennaAt(seconds);
        (TruePosition, TrueVelocity) = (antenna.Position, antenna.Velocity);
        foreach (SimulatedChannel channel in _channels)
        {
            bool isNews = channel.Satellite.Advance(Epoch.Time) || !channel.IsTracking;
            channel.Observe(antenna, Epoch);

            // The repeats are spread over the satellites, which keeps the line load even.
            bool isDue = (seconds + channel.Satellite.Id.Index) % RepeatSeconds < _settings.IntervalSeconds;
            if (channel.IsTracking && (isNews || isDue))
            {
                channel.Satellite.Broadcast(_output, _settings.Format, _settings.Signals, Epoch.Time);
            }
        }

        if (_settings.Site == Site.Base && seconds % PositionRepeatSeconds < _settings.IntervalSeconds)
        {
            MsmWriter.WriteStationPosition(_output, new StationStatement(0, antenna.Position));
        }

        if (_settings.Fix is { } kind)
        {
            WriteFix(new SimulatedFix(Epoch.Time, kind, TruePosition, TrueVelocity), seconds);
        }

        if (_settings.Format == StreamFormat.Ubx)
        {
            RawxWriter.Write(_output, Epoch);
        }
        else
        {
            _msm.Write(_output, Epoch);
        }

        return _output.WrittenSpan;
    }

    private void WriteFix(SimulatedFix fix, double seconds)
    {
        Vector3D error =
            new Vector3D(_fixNoise.Gaussian(), _fixNoise.Gaussian(), 2 * _fixNoise.Gaussian()) * (fix.SigmaMeters * _settings.NoiseScale);
        error += _settings.FixFaultMeters?.Invoke(seconds) ?? default;
        var place = Geodetic.FromEcef(TruePosition);
        double separationMeters = _geoid!.SeparationMeters(place.LatitudeDegrees, place.LongitudeDegrees);
        FixWriter.Write(_output, _settings.FixMessages, fix with { Position = TruePosition + LocalFrame.At(place).ToEcef(error) },
            separationMeters);
    }

    private Antenna AntennaAt(double tagSeconds)
    {
        (double sin, double cos) = Math.SinCos((Math.Tau * tagSeconds / ClockPeriodSeconds) + (_settings.Site == Site.Base ? 2 : 0));
        double clockSeconds = ClockSwingSeconds * sin;
        Vector3D position = _settings.Track.PositionAt(tagSeconds - clockSeconds);
        var place = Geodetic.FromEcef(position);
        return new Antenna(
            Epoch.Time - clockSeconds,
            position,
            _settings.Track.VelocityAt(tagSeconds - clockSeconds),
            LocalFrame.At(place).Up,
            clockSeconds,
            ClockSwingSeconds * cos * Math.Tau / ClockPeriodSeconds,
            Troposphere.ZenithDelayMeters(place, Epoch.Time.DayOfYear),
            (position - _settings.IonosphereGradient.From).Dot(_settings.IonosphereGradient.PerMeter));
    }
}
