using Receiver.Files;
using Receiver.Gnss;
using Receiver.Ground.Products;

namespace Receiver.Ground.Sisre;

/// <summary>The files to compare. Lists may be in any order and span any number of days.</summary>
internal sealed record SisreInputs(string[] Navigation, string[] Orbits, string[] Clocks, string? Antennas);

/// <summary>Streams the errors of the GPS and Galileo broadcasts against precise products, epoch by epoch (Yan 2025, 3.2).</summary>
internal sealed class ErrorSource(SisreInputs inputs)
{
    /// <summary>With fewer satellites than this, one fault could drag the ensemble clock along.</summary>
    private const int MinEnsemble = 5;

    /// <summary>A satellite this far from the median has no say in the ensemble clock.</summary>
    private const double EnsembleOutlierMeters = 3;

    /// <summary>Galileo sends a new set within this time. An older one means that the station did not see the satellite.</summary>
    private const double MaxGalileoAgeSeconds = 6000;

    private readonly BroadcastArchive _broadcast = new(inputs.Navigation, Console.Error.WriteLine);
    private readonly AntexFile? _antennas = inputs.Antennas is null ? null : AntexFile.Read(inputs.Antennas);
    private readonly SortedSet<string> _withoutAntenna = new(StringComparer.Ordinal);
    private readonly SortedSet<string> _warnings = new(StringComparer.Ordinal);

    /// <summary>Satellites whose centre of mass had to stand for the antenna.</summary>
    public IReadOnlySet<string> WithoutAntenna => _withoutAntenna;

    public IEnumerable<string> Warnings => _withoutAntenna.Count == 0 ? _warnings : _warnings.Prepend(
        $"no antenna entry for {string.Join(' ', _withoutAntenna)}: no offset was applied, so their radial and clock errors hold it; give --antex with these satellites");

    public double Fraction { get; private set; }

    /// <summary>The errors of each epoch that has any, in order of time.</summary>
    /// <exception cref="InputException">A file is unusable, or an orbit file shares no time with the others.</exception>
    public IEnumerable<List<SignalError>> Epochs()
    {
        using IEnumerator<ClockEpoch> clocks = inputs.Clocks.OrderBy(path => ClockFile.Read(path).First().Time)
            .SelectMany(ClockFile.Read)
            .GetEnumerator();
        bool hasClock = clocks.MoveNext();
        IEnumerable<ClockEpoch> ClocksUntil(GpsTime end)
        {
            for (; hasClock && clocks.Current.Time <= end; hasClock = clocks.MoveNext())
            {
                yield return clocks.Current;
            }
        }

        GpsTime done = default;
        foreach ((int index, string path) in inputs.Orbits.OrderBy(Sp3File.StartOf).Index())
        {
            var orbits = Sp3File.Read(path);
            CheckAntennaModel(orbits);
            (bool clocked, bool compared) = (false, false);
            double spanSeconds = Math.Max(orbits.Epochs[^1] - orbits.Epochs[0], 1);
            foreach (ClockEpoch epoch in (inputs.Clocks.Length > 0 ? ClocksUntil(orbits.Epochs[^1]) : OwnClocks(orbits))
                .Where(epoch => epoch.Time >= orbits.Epochs[0]))
            {
                double share = (epoch.Time - orbits.Epochs[0]) / spanSeconds;
                Fraction = (index + share) / inputs.Orbits.Length;
                clocked |= share is >= 0.25 and <= 0.75;
                if (epoch.Time > done && Compare(epoch, orbits) is { Count: > 0 } errors)
                {
                    done = epoch.Time;
                    compared |= share is >= 0.25 and <= 0.75;
                    yield return errors;
                }
            }

            RequireOverlap(orbits, clocked, compared);
        }

        // Reading on finds a clock file that was cut short.
        _ = ClocksUntil(new GpsTime(int.MaxValue / 2, 0)).Count();
    }

    private static IEnumerable<ClockEpoch> OwnClocks(Sp3File orbits)
    {
        SatelliteId[] satellites = [.. orbits.Satellites];
        return orbits.Epochs.Select((time, epoch) => new ClockEpoch(
            time,
            satellites.Where(satellite => orbits.ClockSeconds(satellite, epoch) is not null)
                .ToDictionary(satellite => satellite, satellite => orbits.ClockSeconds(satellite, epoch)!.Value)));
    }

    /// <summary>
    /// The two time scales differ by an amount common to a constellation, which no user feels. It is estimated from clock
    /// minus radial error, so that it also takes up whatever the satellites' antenna offsets have in common.
    /// </summary>
    private static IEnumerable<SignalError> RemoveEnsemble(IEnumerable<SignalError> constellation)
    {
        SignalError[] errors = [.. constellation];
        double[] nadir = [.. errors.Select(error => error.ClockMeters - error.OrbitFrameMeters.X).Order()];
        double ensemble = nadir.Where(value => Math.Abs(value - nadir[nadir.Length / 2]) <= EnsembleOutlierMeters).Average();
        return errors.Length < MinEnsemble ? [] : errors.Select(error => error with { ClockMeters = error.ClockMeters - ensemble });
    }

    /// <summary>Ephemerides reach a few hours into the next day, so only the middle half of an orbit file proves a match.</summary>
    private void RequireOverlap(Sp3File orbits, bool clocked, bool compared)
    {
        string span = $"{orbits.Name} covers {orbits.Epochs[0]} to {orbits.Epochs[^1]}";
        if (!compared)
        {
            throw new InputException(!clocked
                ? $"{span}, but the clock files have no record in the middle of it: the products are of different days"
                : $"{span}, but the navigation data ({_broadcast.First} to {_broadcast.Last}) has no {MinEnsemble} usable satellites of GPS or Galileo "
                    + "in the middle of it: the files are of different days, or one is given twice");
        }
    }

    private void CheckAntennaModel(Sp3File orbits)
    {
        if (orbits.AntennaModel is { } used && _antennas?.Model is { } given && !used.Equals(given, StringComparison.OrdinalIgnoreCase))
        {
            _warnings.Add($"the orbits were made with the antenna model {InputException.Quote(used)}, but the antenna file is {InputException.Quote(given)}: means may be off by some centimetres");
        }
    }

    private List<SignalError> Compare(ClockEpoch epoch, Sp3File orbits)
    {
        _broadcast.Advance(epoch.Time);
        return
        [
            .. epoch.Clocks.OrderBy(clock => clock.Key.Index)
                .Select(clock => Compare(clock.Key, epoch.Time, clock.Value, orbits))
                .OfType<SignalError>()
                .GroupBy(error => error.Satellite.Constellation)
                .SelectMany(RemoveEnsemble),
        ];
    }

    private SignalError? Compare(SatelliteId satellite, GpsTime time, double preciseClockSeconds, Sp3File orbits)
    {
        if (BroadcastOf(satellite, time) is not var (ephemeris, pairDelaySeconds) || orbits.PositionAt(satellite, time) is not { } centre)
        {
            return null;
        }

        SatelliteAntenna? antenna = _antennas?.Find(satellite, time);
        if (antenna?.OffsetMeters is null)
        {
            _withoutAntenna.Add(satellite.Name);
        }

        Vector3D position = centre + SatelliteFrames.FromBodyFrame(antenna?.OffsetMeters ?? default, centre, time);
        SatelliteState state = ephemeris.StateAt(time);
        Vector3D orbit = state.PositionMeters - position;
        double clockMeters = Physics.SpeedOfLight * (ephemeris.ClockPolynomialSeconds(time) - pairDelaySeconds - preciseClockSeconds);
        return new SignalError(
            time, satellite, antenna?.Vehicle ?? "", position, orbit,
            SatelliteFrames.ToOrbitFrame(orbit, position, state.VelocityMetersPerSecond), clockMeters, ephemeris.AccuracyMeters);
    }

    /// <summary>Precise Galileo clocks are for E1/E5a, as F/NAV is. An I/NAV clock gets there by its two group delays.</summary>
    private (Ephemeris Ephemeris, double PairDelaySeconds)? BroadcastOf(SatelliteId satellite, GpsTime time)
    {
        if (satellite.Constellation == Constellation.Gps)
        {
            NavigationMessage main = EphemerisStore.MainMessage(satellite.Constellation);
            return _broadcast.Store.Find(satellite, main, time, out Ephemeris lnav) == EphemerisStatus.Ok ? (lnav, 0) : null;
        }

        if (satellite.Constellation != Constellation.Galileo)
        {
            return null;
        }

        EphemerisStatus status = _broadcast.Store.Find(satellite, NavigationMessage.GalileoFnav, time, out Ephemeris set);
        status = status == EphemerisStatus.None ? _broadcast.Store.Find(satellite, time, out set) : status;
        double delay = set.Message == NavigationMessage.GalileoInav ? set.GroupDelay2Seconds - set.GroupDelay1Seconds : 0;
        return status == EphemerisStatus.Ok && time - set.ReferenceTime <= MaxGalileoAgeSeconds && double.IsFinite(delay)
            ? (set, delay)
            : null;
    }
}
