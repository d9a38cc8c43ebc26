using System.IO.Ports;
using System.Runtime.InteropServices;
using Receiver.Devices.Posix;

namespace Receiver.Devices.Serial;

/// <summary>
/// Takes and sets up a serial line by the kernel's own calls, which allocate nothing. System.IO.Ports would open the device a
/// second time, which an exclusive line refuses. The numbers are the same on x64 and arm64.
/// </summary>
internal static class SerialLine
{
    // struct termios2, and the requests that read and write it.
    private const int SettingsWords = 11, ControlWord = 2, LocalWord = 3, SpeedWord = 10, LeastBytesOffset = 17 + 6;
    private const uint GetSettings = 0x802C542A, SetSettings = 0x402C542B;

    // Those for struct termios, which is the same without the two speeds. qemu knows only these.
    private const uint GetTraditional = 0x5401, SetTraditional = 0x5402;
    private const uint IgnoreBreaks = 1, EightBits = 0x30, Receive = 0x80, HangUpOnClose = 0x400, NoModem = 0x800, AnySpeed = 0x1000;
    private const uint LineEditing = 2;
    private const uint Exclusive = 0x540C, NotExclusive = 0x540D;
    private const int LockAloneNow = 2 | 4, Unlock = 8;

    /// <summary>The lock keeps out root, whom the flag does not, and the flag keeps out programs that take no lock.</summary>
    public static bool TryTake(int descriptor)
    {
        if (Libc.Lock(descriptor, LockAloneNow) != 0 && Marshal.GetLastPInvokeError() == Libc.TryAgain)
        {
            return false;
        }

        _ = Libc.Control(descriptor, Exclusive, []);
        return true;
    }

    public static void Release(int descriptor)
    {
        _ = Libc.Control(descriptor, NotExclusive, []);
        _ = Libc.Lock(descriptor, Unlock);
    }

    /// <summary>Sets the speed, and raw 8N1 without flow control.</summary>
    /// <returns>0, or the system's error number.</returns>
    public static int SetUp(int descriptor, int baud)
    {
        Span<uint> settings = stackalloc uint[SettingsWords];
        Span<byte> bytes = MemoryMarshal.AsBytes(settings);
        if (Libc.Control(descriptor, GetTraditional, bytes) != 0)
        {
            return Marshal.GetLastPInvokeError();
        }

        uint control = (settings[ControlWord] & HangUpOnClose) | EightBits | Receive | NoModem | CodeOf(baud);
        settings.Clear();
        (settings[0], settings[ControlWord], settings[SpeedWord - 1], settings[SpeedWord]) =
            (IgnoreBreaks, control, (uint)baud, (uint)baud);
        bytes[LeastBytesOffset] = 1;
        uint request = CodeOf(baud) == AnySpeed ? SetSettings : SetTraditional;
        return Libc.Control(descriptor, request, bytes) == 0 ? 0 : Marshal.GetLastPInvokeError();
    }

    /// <summary>How a line is set now.</summary>
    public static (int Baud, bool IsRaw) SettingsOf(int descriptor)
    {
        Span<uint> settings = stackalloc uint[SettingsWords];
        return Libc.Control(descriptor, GetSettings, MemoryMarshal.AsBytes(settings)) == 0
            ? ((int)settings[SpeedWord], (settings[LocalWord] & LineEditing) == 0)
            : throw Descriptor.LastError();
    }

    /// <summary>Whether the port is the receiver's own USB interface, where the baud rate means nothing.</summary>
    public static bool IsNativeUsb(string path) =>
        File.Exists(path) && Path.GetFileName(File.ResolveLinkTarget(path, returnFinalTarget: true)?.FullName ?? path)
            .StartsWith("ttyACM", StringComparison.Ordinal);

    /// <inheritdoc cref="IsNativeUsb(string)"/>
    public static bool IsNativeUsb(int descriptor)
    {
        const int DeviceMajorOffset = 128, AcmMajor = 166;
        Span<byte> status = stackalloc byte[Libc.StatxBytes];
        return Libc.Statx(descriptor, "", Libc.EmptyPath, Libc.StatxType, status) == 0
            && BitConverter.ToInt32(status[DeviceMajorOffset..]) == AcmMajor;
    }

    public static string KnownPorts() =>
        SerialPort.GetPortNames() is { Length: > 0 } names ? $"the ports here are {string.Join(", ", names)}" : "no serial port was found";

    /// <summary>Other programs can read back only a speed that is set by its traditional code.</summary>
    private static uint CodeOf(int baud) => baud switch
    {
        4800 => 0xC,
        9600 => 0xD,
        19200 => 0xE,
        38400 => 0xF,
        57600 => 0x1001,
        115200 => 0x1002,
        230400 => 0x1003,
        460800 => 0x1004,
        921600 => 0x1007,
        _ => AnySpeed,
    };
}
