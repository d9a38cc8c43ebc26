using System.Device.Gpio;
using System.Device.I2c;
using Iot.Device.Buzzer;
using Iot.Device.CharacterLcd;

namespace Receiver.Devices.Panel;

/// <summary>The lights, the buzzer and the display. Only what changes is written, since each write to a pin allocates.</summary>
internal sealed class PanelHardware : IDisposable
{
    private const double ToneHertz = 2400;

    private readonly PanelWiring _wiring;
    private readonly GpioController? _gpio;
    private readonly Buzzer? _buzzer;
    private readonly Lcd2004? _lcd;
    private readonly Dictionary<int, bool> _levels = [];
    private readonly char[] _shown = new char[PanelState.Rows * PanelState.Columns];
    private bool _sounding;

    public PanelHardware(PanelWiring wiring, GpioController? gpio, Buzzer? buzzer, I2cDevice? lcdBus)
    {
        (_wiring, _gpio, _buzzer) = (wiring, gpio, buzzer);
        _lcd = lcdBus is null ? null : new Lcd2004(lcdBus, uses8Bit: false);
        foreach (int pin in wiring.Pins)
        {
            gpio!.OpenPin(pin, PinMode.Output, PinValue.Low);
            _levels[pin] = false;
        }
    }

    /// <exception cref="IOException">The board lacks something that the wiring names.</exception>
    public static PanelHardware Open(PanelWiring wiring)
    {
        try
        {
            return new PanelHardware(
                wiring,
                wiring.Pins.Length > 0 ? new GpioController() : null,
                wiring.BuzzerPwmChannel is { } channel ? new Buzzer(0, channel) : null,
                wiring.LcdAddress is { } address ? I2cDevice.Create(new I2cConnectionSettings(wiring.LcdBus, address)) : null);
        }
        catch (Exception error) when (error is not OutOfMemoryException)
        {
            // Each driver throws its own kinds of exception.
            throw new IOException(
                $"cannot set up the annunciator: {error.Message} (pins need libgpiod and the gpio group, the LCD needs I2C enabled)", error);
        }
    }

    public void SetLights(bool green, bool amber, bool red)
    {
        Set(_wiring.GreenPin, green);
        Set(_wiring.AmberPin, amber);
        Set(_wiring.RedPin, red);
    }

    /// <summary>Toggles the heartbeat pin, or holds it low.</summary>
    public void Beat(bool alive)
    {
        if (alive && _wiring.HeartbeatPin is { } pin)
        {
            _gpio!.Toggle(pin);
            _levels[pin] = !_levels[pin];
        }
        else
        {
            Set(_wiring.HeartbeatPin, false);
        }
    }

    public void Sound(bool on)
    {
        Set(_wiring.BuzzerPin, on);
        if (on && !_sounding)
        {
            _buzzer?.StartPlaying(ToneHertz);
        }
        else if (_sounding && !on)
        {
            _buzzer?.StopPlaying();
        }

        _sounding = on;
    }

    public void Display(in PanelState state)
    {
        Span<char> text = stackalloc char[PanelState.Columns];
        for (int row = 0; row < PanelState.Rows && _lcd is not null; row++)
        {
            state.WriteRow(row, text);
            Span<char> shown = _shown.AsSpan(row * PanelState.Columns, PanelState.Columns);
            if (!text.SequenceEqual(shown))
            {
                shown.Clear();
                _lcd.SetCursorPosition(0, row);
                _lcd.Write(text);
                text.CopyTo(shown);
            }
        }
    }

    public void Dispose()
    {
        _buzzer?.Dispose();
        _gpio?.Dispose();
        _lcd?.Dispose();
    }

    private void Set(int? pin, bool high)
    {
        if (pin is { } number && _levels[number] != high)
        {
            _gpio!.Write(number, high);
            _levels[number] = high;
        }
    }
}
