using Receiver.Gnss;
using Receiver.Protocols.Nmea;
using Receiver.Protocols.Text;

namespace Receiver.Devices.Base;

/// <summary>The rover's latest rough position, set by the epoch thread and read by the base's.</summary>
internal sealed class RoverPlace
{
    private readonly SpinGate _gate = new();
    private (Vector3D Position, GpsTime Utc)? _latest;

    public void Update(Vector3D? position, ObservationEpoch epoch)
    {
        if (position is { } known)
        {
            using (_gate.Enter())
            {
                _latest = (known, epoch.Time - epoch.LeapSeconds);
            }
        }
    }

    /// <summary>The position as a caster wants it; null while there is none. The height is above the ellipsoid, with a separation of 0.</summary>
    public byte[]? ToGga()
    {
        (Vector3D Position, GpsTime Utc)? latest;
        using (_gate.Enter())
        {
            latest = _latest;
        }

        if (latest is not var (position, utc))
        {
            return null;
        }

        var place = Geodetic.FromEcef(position);
        var writer = new AsciiWriter(new byte[AsciiWriter.MaxTextLength]);
        writer.Begin("GPGGA,"u8);
        writer.WriteTimeOfDay(utc.ToDateTime(), 2);
        writer.AngleFields(place.LatitudeDegrees, 2, "NS"u8);
        writer.AngleFields(place.LongitudeDegrees, 3, "EW"u8);

        // Casters refuse a position without a fix, a satellite count and a dilution, and use none of them.
        writer.Write(",1,10,1.0"u8);
        writer.Field(place.HeightMeters, 1);
        writer.Write(",M,0.0,M,,"u8);
        writer.End();
        return writer.Written.ToArray();
    }
}
