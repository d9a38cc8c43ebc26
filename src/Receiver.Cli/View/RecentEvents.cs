using Receiver.Devices;
using Receiver.Monitor;
using Receiver.Protocols.Text;
using Receiver.Reporting.Encoders;

namespace Receiver.Cli.View;

/// <summary>The last few changes of status, exclusions and warnings, kept without allocating.</summary>
internal sealed class RecentEvents
{
    private const int Capacity = 5;

    private readonly (DateTime? Time, string Subject, string? Detail)[] _events = new (DateTime?, string, string?)[Capacity];
    private readonly SpinGate _gate = new();
    private readonly List<string> _excluded = new(EpochReport.MaxSatellites);
    private (EpochStatus Status, bool Available)? _last;
    private long _count;

    /// <summary>May be called from any thread.</summary>
    public void Add(DateTime? time, string subject, string? detail)
    {
        using (_gate.Enter())
        {
            _events[_count++ % Capacity] = (time, subject, detail);
        }
    }

    public void Observe(EpochReport report)
    {
        foreach (ref readonly SatelliteReport satellite in report.Satellites)
        {
            if (satellite.Use == SatelliteUse.Excluded && !_excluded.Contains(satellite.Id))
            {
                _excluded.Add(satellite.Id);
                Add(report.Utc(), satellite.Id, "excluded");
            }
            else if (satellite.Use == SatelliteUse.Used && _excluded.Remove(satellite.Id))
            {
                Add(report.Utc(), satellite.Id, "used again");
            }
        }

        if (_last != (report.Status, report.Available))
        {
            _last = (report.Status, report.Available);
            Add(report.Utc(), report.Status.Name(), report.Available ? "available" : report.Reason);
        }
    }

    /// <summary>Writes one line for each event, the newest first, as far as the rows go.</summary>
    public void Write(ref AsciiWriter writer, int maxRows)
    {
        Span<byte> room = stackalloc byte[3 * AsciiWriter.MaxTextLength];
        using (_gate.Enter())
        {
            for (long i = _count - 1; i >= Math.Max(0, _count - Math.Min(Capacity, maxRows)); i--)
            {
                (DateTime? time, string subject, string? detail) = _events[i % Capacity];
                var line = new AsciiWriter(room);
                if (time is { } utc)
                {
                    line.WriteTimeOfDay(utc.AddMilliseconds(500 - ((utc.Millisecond + 500) % 1000)), 0, ":"u8);
                }

                line.PadTo("00:00:00 ".Length);
                line.WriteText(subject);
                line.Write(detail is null ? [] : ": "u8);
                line.WriteText(detail);
                writer.Write(line.Written[..Math.Min(line.Length, Screen.Width)]);
                writer.Write(Screen.EndLine);
            }
        }
    }
}
