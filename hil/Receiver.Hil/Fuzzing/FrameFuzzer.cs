using System.Buffers;
using System.Diagnostics;
using Receiver.Gnss;
using Receiver.Monitor;
using Receiver.Protocols;
using Receiver.Protocols.Framing;
using Receiver.Simulation;

namespace Receiver.Hil.Fuzzing;

/// <summary>Feeds mutated frames of simulated logs through the whole monitor, and watches for what must never happen.</summary>
internal sealed class FrameFuzzer(int seed, FuzzTally tally)
{
    private const int EpochsPerLog = 60;

    /// <summary>Each log is played this often to one monitor, with other damage each time, so that bad state can pile up.</summary>
    private const int PassesPerLog = 8;

    private static readonly string[] Skies = ["G", "GE", "GR", "EC", "CR", "GE", "GECR"];

    private readonly SeededNoise _noise = new(seed);
    private readonly ArrayBufferWriter<byte> _mutated = new();
    private string? _problem;

    /// <summary>What is wrong with a report; null if nothing is.</summary>
    public static string? ProblemOf(EpochReport report)
    {
        bool isProtected = report.Status is EpochStatus.Ok or EpochStatus.Excluded;
        if (isProtected
            ? report is not { Position: not null, HplMeters: > 0, VplMeters: > 0 }
            : report.Available || (report.HplMeters ?? report.VplMeters) is not null)
        {
            return "levels and status disagree";
        }

        (Position position, Velocity velocity) = (report.Position.GetValueOrDefault(), report.Velocity.GetValueOrDefault());
        double sum = position.XMeters + position.YMeters + position.ZMeters + position.LatitudeDegrees + position.LongitudeDegrees
            + position.HeightMeters
            + velocity.EastMetersPerSecond + velocity.NorthMetersPerSecond + velocity.UpMetersPerSecond
            + Sum(report.TimeOfWeekSeconds, report.HplMeters, report.VplMeters, report.HplAfterExclusionMeters,
                report.VplAfterExclusionMeters)
            + Sum(report.EmtMeters, report.VerticalAccuracySigmaMeters, report.TestRatio);
        foreach (SatelliteReport satellite in report.Satellites)
        {
            sum += Sum(satellite.AzimuthDegrees, satellite.ElevationDegrees, satellite.ResidualMeters, satellite.ThresholdMeters);
        }

        return double.IsFinite(sum) ? null : "a value is not finite";
    }

    public void Run(long frames)
    {
        while (tally.Inputs < frames && !tally.IsFull)
        {
            byte[] log = SimulatedReceiver.Record(DrawSettings(), EpochsPerLog);
            var monitor = new IntegrityMonitor(DrawOptions(), Check);
            try
            {
                for (int pass = 0; pass < PassesPerLog; pass++)
                {
                    Play(log, monitor, frames);
                }
            }
            catch (Exception error) when (error is not OutOfMemoryException)
            {
                tally.Find(error.ToString());
            }
        }
    }

    private static double Sum(params ReadOnlySpan<double?> values)
    {
        double sum = 0;
        foreach (double? value in values)
        {
            sum += value.GetValueOrDefault();
        }

        return sum;
    }

    private SimulationSettings DrawSettings() => new()
    {
        Seed = _noise.Below(int.MaxValue),
        Start = new GpsTime(1700 + _noise.Below(1200), _noise.Below(4) == 0 ? -_noise.Below(120) : _noise.Below(604_800)),
        IntervalSeconds = _noise.Below(4) == 0 ? 30 : 1,
        Track = Track.Straight(Geodetic.FromDegrees(_noise.Between(-90, 90), _noise.Between(-180, 180), _noise.Between(0, 12e3)),
            _noise.Between(0, 360), _noise.Below(200)),
        Constellations = Skies[_noise.Below(Skies.Length)],
        Format = _noise.Below(2) == 0 ? StreamFormat.Ubx : StreamFormat.Msm4 + _noise.Below(4),
        Signals = _noise.Below(3) == 0 ? SignalPlan.L1L5 : SignalPlan.L1L2,
    };

    private MonitorOptions DrawOptions() => new()
    {
        Operation = (Operation)_noise.Below(3),
        Overbound = (Overbound)_noise.Below(2),
        Forecast = _noise.Below(4) == 0,

        // Mutated navigation data is evidence of spoofing, and an alert would keep most epochs from their levels.
        OnSpoofing = _noise.Below(4) == 0 ? SpoofingResponse.Alert : SpoofingResponse.Warn,
    };

    private void Play(ReadOnlySpan<byte> log, IntegrityMonitor monitor, long frames)
    {
        // Light damage keeps the monitor near a protected solution, and heavy damage strains the decoders.
        double share = _noise.Below(4) == 0 ? 0.05 : _noise.Between(0.3, 1);
        var mutator = new FrameMutator(_noise);
        var framer = new Framer(new StreamStatistics());
        while (!log.IsEmpty)
        {
            log = log[framer.Append(log)..];
            while (framer.TryRead(out Frame frame) && tally.Inputs < frames)
            {
                _mutated.ResetWrittenCount();
                if (_noise.Between(0, 1) < share)
                {
                    mutator.Mutate(frame, _mutated);
                    tally.CountInput();
                }
                else
                {
                    _mutated.Write(frame.Bytes);
                }

                Feed(monitor, _mutated.WrittenSpan);
            }
        }
    }

    private void Feed(IntegrityMonitor monitor, ReadOnlySpan<byte> bytes)
    {
        (long start, long allocated) = (Stopwatch.GetTimestamp(), GC.GetAllocatedBytesForCurrentThread());
        monitor.Feed(bytes);
        allocated = GC.GetAllocatedBytesForCurrentThread() - allocated;
        tally.Time(Stopwatch.GetElapsedTime(start));
        if (allocated != 0 || _problem is not null)
        {
            tally.Find(_problem ?? $"{allocated} bytes were allocated");
            _problem = null;
        }
    }

    private void Check(EpochReport report)
    {
        _problem ??= ProblemOf(report);
        tally.Accepted += report.HplMeters is null ? 0 : 1;
        tally.Refused += report.HplMeters is null ? 1 : 0;
    }
}
