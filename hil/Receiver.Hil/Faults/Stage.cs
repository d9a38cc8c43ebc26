using System.Buffers;
using Receiver.Gnss;
using Receiver.Monitor;
using Receiver.Monitor.Differential;
using Receiver.Monitor.Positioning;
using Receiver.Monitor.Ranging;
using Receiver.Simulation;

namespace Receiver.Hil.Faults;

/// <summary>What a fault has to work on: the decoded epoch, the true navigation data, and the bytes that will go out ahead of it.</summary>
internal sealed class Stage(EphemerisStore ephemerides, IBufferWriter<byte> output)
{
    private readonly Vector3D?[] _directions = new Vector3D?[SatelliteId.Count];
    private (RangeBuilder Dual, CorrectedRanges Single, SkyView View, Locator Locator)? _sky;

    public EphemerisStore Ephemerides => ephemerides;

    public IBufferWriter<byte> Output => output;

    public SeededNoise Noise { get; } = new(1);

    public ObservationEpoch Epoch { get; set; } = new();

    public bool IsUbx { get; set; }

    /// <summary>The RTCM station number under which the observations go out.</summary>
    public int Station { get; set; }

    public StreamFormat Format => IsUbx ? StreamFormat.Ubx : StreamFormat.Msm7;

    /// <summary>Within 20 m of the antenna, as of the last <see cref="LookAtSky"/>; null if the epoch gave no position.</summary>
    public Vector3D? Position { get; private set; }

    /// <summary>East, north and up toward a satellite, as of the last <see cref="LookAtSky"/>; null without a position or an orbit.</summary>
    public Vector3D? DirectionOf(SatelliteId satellite) => _directions[satellite.Index];

    /// <summary>The satellites of a fault that are in the epoch.</summary>
    public IEnumerable<SatelliteId> Tracked(IReadOnlySet<SatelliteId> targets) => Epoch.Satellites.ToArray().Where(targets.Contains);

    /// <summary>Call before any fault has changed the epoch.</summary>
    public void LookAtSky()
    {
        (RangeBuilder dual, CorrectedRanges single, SkyView view, Locator locator) = _sky ??= MakeSky();
        Array.Clear(_directions);
        dual.Build(Epoch);
        bool isLocated = locator.TryLocate(dual.Ranges, Position, Epoch.Time.DayOfYear);
        if (!isLocated && Epoch.TimeKnown)
        {
            single.TakeRover(Epoch);
            isLocated = locator.TryLocate(single.Ranges, Position, Epoch.Time.DayOfYear);
        }

        Position = isLocated ? view.Point : null;
        if (!isLocated)
        {
            return;
        }

        foreach (SatelliteId satellite in Epoch.Satellites)
        {
            if (EphemeridesOf(satellite).FirstOrDefault() is { } set)
            {
                _directions[satellite.Index] = view.Frame.ToEnu((set.StateAt(Epoch.Time).PositionMeters - view.Point).Unit);
            }
        }
    }

    /// <summary>The set that the satellite sent last in each of its messages.</summary>
    public IEnumerable<Ephemeris> EphemeridesOf(SatelliteId satellite) =>
        new[] { EphemerisStore.MainMessage(satellite.Constellation), NavigationMessage.GalileoFnav }
            .Select(message => ephemerides.Latest(satellite, message)).OfType<Ephemeris>().Distinct();

    private (RangeBuilder, CorrectedRanges, SkyView, Locator) MakeSky()
    {
        var options = new MonitorOptions { SupportData = IntegritySupportData.Standard };
        var view = new SkyView(options);
        var supportData = new SupportDataView(options.SupportData, options.Operation, Overbound.Gaussian);
        var dual = new RangeBuilder(options, ephemerides, supportData);
        var single = new CorrectedRanges(options, supportData, new FirstBandScreen(ephemerides, dual), new SharedBands());
        return (dual, single, view, new Locator(view, options.ElevationMaskDegrees));
    }
}
