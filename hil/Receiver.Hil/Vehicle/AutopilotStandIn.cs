using System.Text;
using Receiver.Devices.Ublox;
using Receiver.Gnss;

namespace Receiver.Hil.Vehicle;

internal enum Autopilot
{
    Px4,
    ArduPilot,

    /// <summary>ArduPilot with GPS_AUTO_CONFIG 3, which first clears the receiver's settings.</summary>
    Clearing,
}

/// <param name="TimeOfWeekSeconds">From NMEA, only the time of day is right.</param>
/// <param name="Position">Null if the autopilot sees no fix.</param>
internal readonly record struct HeardFix(double TimeOfWeekSeconds, Vector3D? Position);

/// <summary>
/// Behaves on the wire as an autopilot's GPS driver is known to. It is no autopilot, and shares no decoder with the program under
/// test: it reads a byte at a time, as the drivers do, and never goes back.
/// </summary>
internal sealed class AutopilotStandIn(Autopilot kind, Action<HeardFix> onFix)
{
    private const int MaxMessageBytes = 1200;

    private readonly List<byte> _message = [];
    private readonly List<byte> _commands = [];
    private double? _lastFixSeconds;
    private int _slowIntervals;

    /// <summary>How many times it has seen the header of RXM-RAWX or RXM-SFRBX.</summary>
    public int RawMessages { get; private set; }

    /// <summary>How many times PX4 would have set its receiver up anew, or ArduPilot have called it unhealthy.</summary>
    public int Timeouts { get; private set; }

    public int Acknowledgements { get; private set; }

    /// <summary>Queues the commands with which it sets its receiver up.</summary>
    public void Configure(int baud, double intervalSeconds)
    {
        if (kind == Autopilot.Px4)
        {
            Set((UbloxKeys.Baud(UbloxPort.Uart1), (uint)baud));
        }
        else
        {
            string sentence = $"PUBX,41,1,0023,0001,{baud},0";
            _commands.AddRange(Encoding.ASCII.GetBytes($"${sentence}*{sentence.Aggregate(0, (sum, next) => sum ^ next):X2}\r\n"));
            _commands.AddRange(kind == Autopilot.Clearing ? ReceiverStandIn.Ubx(0x0609, [255, 255, 0, 0, 0, 0, 0, 0, 255, 255, 0, 0]) : []);
            Set((UbloxKeys.L5HealthOverride, 0));
        }

        Set((0x30210001, (uint)Math.Round(1000 * intervalSeconds)), (UbloxKeys.PvtRate(UbloxPort.Uart1), 1));
    }

    /// <summary>What it has to send to the receiver.</summary>
    public byte[] TakeCommands()
    {
        byte[] commands = [.. _commands];
        _commands.Clear();
        return commands;
    }

    public void Hear(ReadOnlySpan<byte> bytes, double nowSeconds)
    {
        foreach (byte value in bytes)
        {
            _message.Add(value);
            bool goesOn = _message switch
            {
                [0xB5] => true,
                [0xB5, 0x62, ..] => HearUbx(nowSeconds),
                [(byte)'$', .., (byte)'\n'] => HearSentence(nowSeconds),
                [(byte)'$', ..] => _message.Count < MaxMessageBytes && value < 0x80,
                _ => false,
            };
            if (!goesOn)
            {
                _message.Clear();
            }
        }
    }

    private void Set(params (uint Key, uint Value)[] values) =>
        _commands.AddRange(ReceiverStandIn.Ubx(UbxLink.SetValuesType, UbloxKeys.SetValuesPayload(UbloxKeys.Ram, values)));

    private bool HearUbx(double nowSeconds)
    {
        if (_message is [_, _, 0x02, 0x13 or 0x15, _, _])
        {
            RawMessages++;
            if (kind == Autopilot.Px4)
            {
                Set((UbloxKeys.RawxRate(UbloxPort.Uart1), 0), (UbloxKeys.RawxRate(UbloxPort.Usb), 0));
            }
        }

        if (_message.Count < 6 || _message.Count < 8 + _message[4] + (_message[5] << 8))
        {
            return _message.Count < MaxMessageBytes;
        }

        byte[] frame = [.. _message], body = frame[6..^2];
        int type = ReceiverStandIn.Ubx((frame[2] << 8) | frame[3], body).SequenceEqual(frame) ? (frame[2] << 8) | frame[3] : 0;
        Acknowledgements += type == UbxLink.AcceptedType ? 1 : 0;
        if (type == 0x0107 && body.Length >= 84)
        {
            // PX4 goes by the flags, where the carrier's state overrides the type of fix. ArduPilot goes by the type alone.
            bool hasFix = kind == Autopilot.Px4 ? (body[21] & 1) != 0 && (body[20] >= 2 || body[21] >> 6 != 0) : body[20] is >= 2 and <= 4;
            double Number(int offset) => BitConverter.ToInt32(body, offset);
            Publish(Number(0) / 1000, hasFix ? Geodetic.FromDegrees(Number(28) / 1e7, Number(24) / 1e7, Number(32) / 1000)
                : null, nowSeconds);
        }

        return false;
    }

    private bool HearSentence(double nowSeconds)
    {
        string[] halves = Encoding.ASCII.GetString([.. _message]).TrimEnd()[1..].Split('*'), fields = halves[0].Split(',');
        if (halves is [var body, var sum] && sum == $"{body.Aggregate(0, (all, next) => all ^ next):X2}"
            && fields is [[_, _, 'G', 'G', 'A'], { Length: >= 6 } clock, _, _, _, _, var quality, _, _, _, _, _, ..])
        {
            double Number(string text) => double.TryParse(text, out double number) ? number : 0;
            double Angle(int field) =>
                (Math.Floor(Number(fields[field]) / 100) + (Number(fields[field]) % 100 / 60)) * (fields[field + 1] is "S" or "W" ? -1 : 1);
            Publish(
                (3600 * Number(clock[..2])) + (60 * Number(clock[2..4])) + Number(clock[4..]) + LeapSeconds.Latest,
                quality == "0" ? null : Geodetic.FromDegrees(Angle(2), Angle(4), Number(fields[9]) + Number(fields[11])),
                nowSeconds);
        }

        return false;
    }

    private void Publish(double timeOfWeekSeconds, Geodetic? place, double nowSeconds)
    {
        double interval = nowSeconds - (_lastFixSeconds ?? nowSeconds);
        (_lastFixSeconds, _slowIntervals) = (nowSeconds, interval > 0.245 ? _slowIntervals + 1 : 0);
        Timeouts += (kind == Autopilot.Px4 ? interval > 0.5 : interval > 4 || _slowIntervals == 2) ? 1 : 0;
        onFix(new HeardFix(timeOfWeekSeconds, place?.ToEcef()));
    }
}
