namespace Receiver.Devices.Posix;

/// <summary>Watches the keyboard for "q". Meanwhile keys need no Enter and are not echoed; Ctrl-C works as ever.</summary>
internal sealed class QuitKey : IDisposable
{
    private const int PollMilliseconds = 100;

    // The layout of struct termios.
    private const int AttributeBytes = 64;
    private const int LocalFlagsOffset = 12;
    private const int LeastBytesOffset = 17 + 6;
    private const byte LineEditingAndEcho = 2 | 8;

    private readonly Descriptor _keyboard;
    private readonly byte[] _original;
    private readonly Thread _reader;
    private volatile bool _ending;

    private QuitKey(Descriptor keyboard, byte[] original, Action quit)
    {
        (_keyboard, _original) = (keyboard, original);
        _reader = new Thread(() => ReadUntilEnd(quit)) { IsBackground = true, Name = "keyboard" };
        _reader.Start();
    }

    /// <summary>Watches the terminal of standard output, since standard input may be the source.</summary>
    /// <returns>Null if there is no such terminal, or this is a background job, which touching it would stop.</returns>
    public static QuitKey? Watch(Action quit)
    {
        byte[] original = new byte[AttributeBytes];
        if (!OperatingSystem.IsLinux() || Libc.GetAttributes(1, original) != 0 || IsInBackground())
        {
            return null;
        }

        byte[] immediate = [.. original];
        immediate[LocalFlagsOffset] &= unchecked((byte)~LineEditingAndEcho);
        immediate[LeastBytesOffset] = 1;
        return Libc.SetAttributes(1, 0, immediate) == 0 ? new QuitKey(Descriptor.StandardOutput, original, quit) : null;
    }

    public void Dispose()
    {
        _ending = true;
        _reader.Join(TimeSpan.FromSeconds(1));
        if (!IsInBackground())
        {
            _ = Libc.SetAttributes(1, 0, _original);
        }
    }

    private static bool IsInBackground() => Libc.ForegroundGroup(1) is > 0 and int group && group != Libc.OwnGroup();

    private void ReadUntilEnd(Action quit)
    {
        Span<byte> keys = stackalloc byte[16];
        while (!_ending)
        {
            if (IsInBackground())
            {
                Thread.Sleep(PollMilliseconds);
                continue;
            }

            int count = _keyboard.Read(keys, PollMilliseconds);
            if (count == Descriptor.Ended)
            {
                return;
            }

            if (keys[..count].ContainsAny((byte)'q', (byte)'Q'))
            {
                quit();
            }
        }
    }
}
