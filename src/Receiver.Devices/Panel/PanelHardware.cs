using System.Device.I2c;

namespace Receiver.Devices.Panel;

/// <summary>The parts that are wired to the board. None is touched before it first has something to show.</summary>
internal sealed class PanelHardware : IDisposable
{
    private readonly PinBank _pins;
    private readonly List<PanelPart> _parts = [];

    public PanelHardware(PanelWiring wiring, PinBank pins, Func<I2cConnectionSettings, I2cDevice> openBus)
    {
        _pins = pins;
        AddPin("green", wiring.GreenPin, frame => frame.LampTest ?? frame.State.Green);
        AddPin("amber", wiring.AmberPin, frame => frame.LampTest ?? frame.State.Amber);
        AddPin("red", wiring.RedPin, frame => frame.LampTest ?? frame.State.Red);
        AddPin("heartbeat", wiring.HeartbeatPin, frame => frame.Beat);
        AddPin("buzzer", wiring.BuzzerPin, frame => frame.Sound);
        if (wiring.BuzzerPwmChannel is { } channel)
        {
            _parts.Add(new PwmBuzzerPart(wiring.BuzzerPwmChip, channel));
        }

        if (wiring.LcdAddress is { } address)
        {
            _parts.Add(new LcdPart(address, () => openBus(new I2cConnectionSettings(wiring.LcdBus, address))));
        }
    }

    public IReadOnlyList<PanelPart> Parts => _parts;

    /// <inheritdoc cref="PinBank.DriverName"/>
    public string? PinDriverName => _pins.DriverName;

    public static PanelHardware OfBoard(PanelWiring wiring) => new(wiring, new PinBank(() => PinDriver.OfBoard(wiring.GpioChip)), I2cDevice.Create);

    public void Dispose()
    {
        _parts.ForEach(part => part.Dispose());
        _pins.Dispose();
    }

    private void AddPin(string role, int? pin, Func<PanelFrame, bool> isHigh)
    {
        if (pin is { } number)
        {
            _parts.Add(new PinPart(role, number, isHigh, _pins));
        }
    }
}
