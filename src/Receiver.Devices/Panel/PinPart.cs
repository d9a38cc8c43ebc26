using System.Device.Gpio;

namespace Receiver.Devices.Panel;

/// <summary>An output pin.</summary>
internal sealed class PinPart(string role, int pin, Func<PanelFrame, bool> isHigh, PinBank bank) : PanelPart($"{role}-pin {pin}")
{
    private GpioController? _controller;
    private bool _high;

    protected override string Advice => "pins need libgpiod and the gpio group, and no other program may hold them";

    protected override void Open() => (_controller, _high) = (bank.OpenOutput(pin), false);

    protected override void Show(in PanelFrame frame)
    {
        if (isHigh(frame) != _high)
        {
            // Not Toggle, which throws on a Pi 3 or 4. This form of Write also skips a query of the pin's mode, which allocates.
            _controller!.Write([new PinValuePair(pin, !_high)]);
            _high = !_high;
        }
    }

    protected override void Close()
    {
        GpioController? controller = _controller;
        _controller = null;
        controller?.ClosePin(pin);
    }
}
