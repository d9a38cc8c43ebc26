using System.Device.Gpio;

namespace Receiver.Devices.Panel;

/// <summary>The board's pins, through the first driver that can open one.</summary>
/// <param name="drivers">Best first.</param>
internal sealed class PinBank(Func<IEnumerable<PinDriver>> drivers) : IDisposable
{
    private GpioController? _controller;

    /// <summary>Null until a pin has been opened.</summary>
    public string? DriverName { get; private set; }

    /// <summary>Makes the pin a low output.</summary>
    public GpioController OpenOutput(int pin)
    {
        if (_controller is not null)
        {
            return OpenOutput(_controller, pin);
        }

        var problems = new List<string>();
        foreach (PinDriver driver in drivers())
        {
            GpioController? controller = null;
            try
            {
                controller = driver.Open();
                _controller = OpenOutput(controller, pin);
                DriverName = driver.Name;
                return _controller;
            }
            catch (Exception error) when (PanelPart.IsDriverFailure(error))
            {
                problems.Add($"{driver.Name}: {PanelPart.Describe(error)}");
                controller?.Dispose();
            }
        }

        throw new IOException(problems.Count > 0 ? string.Join("; ", problems) : "libgpiod is not installed");
    }

    public void Dispose() => _controller?.Dispose();

    private static GpioController OpenOutput(GpioController controller, int pin)
    {
        // The driver for libgpiod 1 would hand a null line to the library, which ends the process.
        if (pin >= PinCountOf(controller))
        {
            throw new IOException($"the chip has only {controller.PinCount} pins");
        }

        controller.OpenPin(pin, PinMode.Output, PinValue.Low);
        return controller;
    }

    private static int PinCountOf(GpioController controller)
    {
        try
        {
            return controller.PinCount;
        }
        catch (PlatformNotSupportedException)
        {
            // The sysfs driver cannot count its pins.
            return int.MaxValue;
        }
    }
}
