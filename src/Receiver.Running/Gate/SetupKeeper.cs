using System.Buffers;
using System.Buffers.Binary;
using System.Buffers.Text;
using Receiver.Devices.Ublox;
using Receiver.Monitor;
using Receiver.Protocols.Framing;
using Receiver.Protocols.Ubx;

namespace Receiver.Running.Gate;

/// <summary>
/// Watches the autopilot's commands on their way to the receiver, and puts back what the monitor needs. It does so through the raw
/// port and in RAM, so the autopilot hears no answer that it did not ask for. It allocates only when it is made.
/// </summary>
internal sealed class SetupKeeper
{
    private const int ConfigurationClass = 0x06, SetPort = 0x0600, SetMessage = 0x0601, ClearOrLoad = 0x0609;

    /// <summary>The receiver must have acted on a command before it is undone.</summary>
    private const double SettleSeconds = 0.3;

    private const double LostSeconds = 3, RetrySeconds = 5, RepeatSeconds = 60;

    private readonly Need _raw, _baud, _l5Health;
    private readonly Need[] _needs, _signals;
    private readonly UbloxPort[] _rawPorts;
    private readonly Func<byte[], bool> _send;
    private readonly Action<string, string?> _tell;
    private double? _firstCommandSeconds, _oneFrequencySince;
    private double _nextGuessSeconds;

    /// <param name="isNativeUsb">
    /// The raw observations come by the receiver's USB port. Otherwise that may be hidden behind a relay, or be UART2.
    /// </param>
    /// <param name="send">Writes to the raw port, and says whether it could.</param>
    public SetupKeeper(int gateBaud, bool isNativeUsb, Func<byte[], bool> send, Action<string, string?> tell)
    {
        (_send, _tell) = (send, tell);
        _rawPorts = isNativeUsb ? [UbloxPort.Usb] : [UbloxPort.Usb, UbloxPort.Uart2];
        _raw = new Need(
            "the autopilot has changed the receiver's set-up, which turns off the raw observations; ArduPilot does so with "
                + "GPS_AUTO_CONFIG 3",
            [.. _rawPorts.SelectMany(port => new[] { UbloxKeys.UbxOutput(port), UbloxKeys.RawxRate(port), UbloxKeys.SfrbxRate(port) })
                .Select(key => (key, 1u))]);
        _baud = new Need(
            $"the autopilot has changed the receiver's baud rate from the gate's {gateBaud}; give the autopilot's GPS port and the gate "
                + "one rate",
            (UbloxKeys.Baud(UbloxPort.Uart1), (uint)gateBaud));
        _l5Health = new Need(
            "the autopilot has turned off the receiver's use of GPS L5; ArduPilot does so unless GPS_DRV_OPTIONS has bit 5",
            (UbloxKeys.L5HealthOverride, 1));
        _signals = [.. SignalPlan.SecondBandKeys()
            .Select(key => new Need("the autopilot has turned off a second frequency that integrity needs", (key, 1)))];
        _needs = [_raw, _baud, _l5Health, .. _signals];
    }

    /// <summary>Takes each whole message from the autopilot.</summary>
    public void Watch(Frame frame, double nowSeconds)
    {
        ReadOnlySpan<byte> payload = frame.Payload;
        bool isCommand = frame.Protocol == Protocol.Ubx && frame.Type >> 8 == ConfigurationClass;
        _firstCommandSeconds ??= isCommand ? nowSeconds : null;
        switch (isCommand ? frame.Type : 0)
        {
            case UbxLink.SetValuesType when payload.Length > UbloxKeys.HeaderBytes && (payload[1] & UbloxKeys.Ram) != 0:
                for (payload = payload[UbloxKeys.HeaderBytes..]; UbloxKeys.TryTakePair(ref payload, out uint key, out uint value);)
                {
                    WatchValue(key, value, nowSeconds);
                }

                break;
            case SetMessage when payload.Length == 8 && BinaryPrimitives.ReadUInt16BigEndian(payload) is Rawx.Type or Sfrbx.Type:
                foreach (UbloxPort port in _rawPorts)
                {
                    // Its rates are those of I2C, UART1, UART2, USB and SPI.
                    WatchValue(UbloxKeys.RawxRate(port), payload[3 + (int)port], nowSeconds);
                }

                break;
            case SetPort when payload is [1, ..] && payload.Length >= 12:
                WatchValue(UbloxKeys.Baud(UbloxPort.Uart1), BitConverter.ToUInt32(payload[8..]), nowSeconds);
                break;
            case ClearOrLoad when payload.Length >= 12 && (BitConverter.ToUInt32(payload) | BitConverter.ToUInt32(payload[8..])) != 0:
                _raw.DueSeconds = _baud.DueSeconds = _l5Health.DueSeconds = nowSeconds + SettleSeconds;
                break;
            case 0 when frame.Protocol == Protocol.Nmea && payload.StartsWith("PUBX,41,1,"u8) && RateOfSentence(payload) is { } baud:
                WatchValue(UbloxKeys.Baud(UbloxPort.Uart1), baud, nowSeconds);
                break;
        }
    }

    /// <param name="lastEpoch">When the monitor last had one, and why it had no region.</param>
    public void Review(double nowSeconds, (double Seconds, string? Reason)? lastEpoch)
    {
        // There are more ways to lose the observations than can be read from the commands, a reset among them.
        if (nowSeconds - Math.Max(_firstCommandSeconds ?? nowSeconds, lastEpoch?.Seconds ?? 0) > LostSeconds
            && nowSeconds >= _nextGuessSeconds)
        {
            _nextGuessSeconds = nowSeconds + RetrySeconds;
            if (_send(_raw.Command))
            {
                Tell(_raw, nowSeconds, "the raw observations have stopped since the autopilot set the receiver up", isRestored: true);
            }
        }

        // An autopilot may fairly swap one second frequency for another, and each change restarts the tracking.
        _oneFrequencySince = lastEpoch?.Reason == Unavailable.OneFrequency ? _oneFrequencySince ?? nowSeconds : null;
        foreach (Need need in _needs)
        {
            if (nowSeconds >= need.DueSeconds && (Array.IndexOf(_signals, need) < 0 || nowSeconds - _oneFrequencySince > RetrySeconds))
            {
                need.DueSeconds = null;
                Tell(need, nowSeconds, need.Loss, isRestored: _send(need.Command));
            }
        }
    }

    private static uint? RateOfSentence(ReadOnlySpan<byte> sentence)
    {
        const int RateField = 5;
        int index = 0;
        foreach (Range field in sentence.Split((byte)','))
        {
            if (index++ == RateField && Utf8Parser.TryParse(sentence[field], out uint baud, out _))
            {
                return baud;
            }
        }

        return null;
    }

    private void WatchValue(uint key, uint value, double nowSeconds)
    {
        foreach (Need need in _needs)
        {
            foreach ((uint neededKey, uint neededValue) in need.Values)
            {
                if (key == neededKey && (value != neededValue || need.Values.Length == 1))
                {
                    need.DueSeconds = value == neededValue ? null : nowSeconds + SettleSeconds;
                }
            }
        }
    }

    private void Tell(Need need, double nowSeconds, string loss, bool isRestored)
    {
        if (!(nowSeconds - need.ToldSeconds < RepeatSeconds))
        {
            need.ToldSeconds = nowSeconds;
            _tell(loss, isRestored ? "restoring it" : "it cannot be restored unless the source is the receiver's own port, and is open");
        }
    }

    /// <summary>Each is a message of its own, since one key that a model lacks makes it refuse the whole message.</summary>
    private sealed class Need
    {
        public Need(string loss, params (uint Key, uint Value)[] values)
        {
            var frame = new ArrayBufferWriter<byte>();
            Frame.WriteUbx(frame, UbxLink.SetValuesType, UbloxKeys.SetValuesPayload(UbloxKeys.Ram, values));
            (Loss, Values, Command) = (loss, values, frame.WrittenSpan.ToArray());
        }

        public string Loss { get; }

        public (uint Key, uint Value)[] Values { get; }

        public byte[] Command { get; }

        public double? DueSeconds { get; set; }

        public double? ToldSeconds { get; set; }
    }
}
