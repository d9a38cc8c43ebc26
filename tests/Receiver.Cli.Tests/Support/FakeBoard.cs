using System.Collections.Concurrent;
using System.Device.Gpio;
using System.Device.I2c;
using Receiver.Devices.Panel;

namespace Receiver.Cli.Tests;

/// <summary>Pins that remember their levels.</summary>
internal sealed class FakePins : GpioDriver
{
    public static readonly PanelWiring Wiring = new() { GreenPin = 1, AmberPin = 2, RedPin = 3, HeartbeatPin = 4, BuzzerPin = 5, LcdAddress = 0x27 };

    private readonly ConcurrentDictionary<int, bool> _levels = [];

    public int Heartbeats { get; private set; }

    public int? BrokenPin { get; set; }

    /// <summary>Each pin that went high, in order.</summary>
    public ConcurrentQueue<int> Raised { get; } = [];

    /// <summary>What is on, out of "green amber red buzzer".</summary>
    public string Lit => string.Join(' ',
        new[] { (1, "green"), (2, "amber"), (3, "red"), (5, "buzzer") }.Where(pin => _levels.GetValueOrDefault(pin.Item1)).Select(pin => pin.Item2));

    protected override int PinCount => 8;

    public PanelHardware Panel(FakeLcd lcd) => new(Wiring, new PinBank(() => [new PinDriver("fake", () => new GpioController(this))]), _ => lcd);

    protected override void Write(int pinNumber, PinValue value)
    {
        if (pinNumber == BrokenPin)
        {
            throw new IOException("the line is busy");
        }

        if (value == PinValue.High)
        {
            Raised.Enqueue(pinNumber);
        }

        Heartbeats += pinNumber == Wiring.HeartbeatPin && value == PinValue.High ? 1 : 0;
        _levels[pinNumber] = value == PinValue.High;
    }

    protected override PinValue Read(int pinNumber) => _levels.GetValueOrDefault(pinNumber);

    protected override PinMode GetPinMode(int pinNumber) => PinMode.Output;

    protected override bool IsPinModeSupported(int pinNumber, PinMode mode) => true;

    protected override void OpenPin(int pinNumber)
    {
    }

    protected override void ClosePin(int pinNumber)
    {
    }

    protected override void SetPinMode(int pinNumber, PinMode mode)
    {
    }

    protected override WaitForEventResult WaitForEvent(int pinNumber, PinEventTypes eventTypes, CancellationToken cancellationToken) =>
        throw new NotSupportedException();

    protected override void AddCallbackForPinValueChangedEvent(int pinNumber, PinEventTypes eventTypes, PinChangeEventHandler callback) =>
        throw new NotSupportedException();

    protected override void RemoveCallbackForPinValueChangedEvent(int pinNumber, PinChangeEventHandler callback) => throw new NotSupportedException();
}

/// <summary>An HD44780 behind a PCF8574: each pulse of bit 2 delivers a nibble, which is of a character if bit 0 is set.</summary>
internal sealed class FakeLcd : I2cDevice
{
    private int? _highNibble;

    /// <summary>Every character written so far.</summary>
    public string Text { get; private set; } = "";

    public bool Broken { get; set; }

    /// <summary>Every write waits for this.</summary>
    public ManualResetEventSlim BusFree { get; } = new(initialState: true);

    public override I2cConnectionSettings ConnectionSettings { get; } = new(1, 0x27);

    public override void Write(ReadOnlySpan<byte> buffer)
    {
        BusFree.Wait();
        foreach (byte value in Broken ? throw new IOException("no answer on the bus") : buffer)
        {
            if ((value & 0b101) == 0b101)
            {
                Text += _highNibble is { } high ? (char)(high | (value >> 4)) : "";
                _highNibble = _highNibble is null ? value & 0xF0 : null;
            }
        }
    }

    public override void Read(Span<byte> buffer) => buffer.Clear();

    public override void WriteRead(ReadOnlySpan<byte> writeBuffer, Span<byte> readBuffer) => throw new NotSupportedException();
}
