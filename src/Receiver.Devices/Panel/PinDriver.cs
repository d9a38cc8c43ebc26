using System.Device.Gpio;
using System.Device.Gpio.Drivers;
using System.Runtime.InteropServices;
using Receiver.Devices.Posix;

namespace Receiver.Devices.Panel;

/// <summary>
/// One way to reach the pins. We choose it ourselves, because System.Device.Gpio's own choice on a Pi 5 insists on libgpiod 1,
/// and on revisions that it does not know takes chip 0, which need not be the header.
/// </summary>
internal sealed record PinDriver(string Name, Func<GpioController> Open)
{
    /// <summary>The labels of the header's chip on a Pi 5, on a Pi 4, and on all earlier ones.</summary>
    private static readonly string[] HeaderLabels = ["pinctrl-rp1", "pinctrl-bcm2711", "pinctrl-bcm2835"];

    /// <summary>The drivers that may work on this board, best first.</summary>
    /// <param name="chip">The number of /dev/gpiochipN; null to find the header.</param>
    public static IEnumerable<PinDriver> OfBoard(int? chip)
    {
        // The libraries' file names are one ahead of their versions.
        bool hasVersion2 = NativeLibrary.TryLoad("libgpiod.so.3", out _);
        bool hasVersion1 = NativeLibrary.TryLoad("libgpiod.so.2", out _);

        // Only a Pi before the 5 has this file. Its driver writes the registers itself, but does not start without a library.
        if (chip is null && (hasVersion1 || hasVersion2) && Path.Exists("/dev/gpiomem"))
        {
            yield return new PinDriver("/dev/gpiomem", () => new GpioController(new RaspberryPi3Driver()));
        }

        if (hasVersion2)
        {
            yield return new PinDriver(
                "libgpiod 2", () => new GpioController(new LibGpiodV2Driver(chip ?? HeaderChip(LibGpiodV2Driver.GetAvailableChips))));
        }

        if (hasVersion1)
        {
            yield return new PinDriver(
                "libgpiod 1", () => new GpioController(new LibGpiodDriver(chip ?? HeaderChip(LibGpiodDriver.GetAvailableChips))));
        }

        if (!hasVersion1 && !hasVersion2 && chip is null && Path.Exists("/sys/class/gpio/export"))
        {
            yield return new PinDriver("sysfs", () => new GpioController(new SysFsDriver()));
        }
    }

    private static int HeaderChip(Func<IList<GpioChipInfo>> list)
    {
        // If one chip cannot be opened, libgpiod 1 gives no list at all, and its driver then ends the process.
        string[] closed = Array.FindAll(Directory.GetFileSystemEntries("/dev", "gpiochip*"), path => !CanOpen(path));
        if (closed.Length > 0)
        {
            throw new IOException($"cannot open {string.Join(", ", closed.Order())}; if the header is on another chip, name that with gpio-chip");
        }

        return list().FirstOrDefault(chip => HeaderLabels.Contains(chip.Label))?.Id ?? 0;
    }

    private static bool CanOpen(string path)
    {
        try
        {
            Descriptor.Open(path, Libc.ReadWrite).Dispose();
            return true;
        }
        catch (IOException)
        {
            return false;
        }
    }
}
