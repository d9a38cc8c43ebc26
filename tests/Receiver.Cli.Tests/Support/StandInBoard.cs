namespace Receiver.Cli.Tests;

/// <summary>
/// A Raspberry Pi as System.Device.Gpio sees one. The program runs in a mount namespace of its own, where /proc/cpuinfo, /dev
/// and /sys/class are files of the test's, and libgpiod is tests/interop/gpiod-stand-in.c.
/// </summary>
internal sealed class StandInBoard : IDisposable
{
    public const string Pi4 = "c03114", Pi5 = "d04170", Pi5Revision11 = "e04171";

    private const string Enter = """
        set -e; cd "$1"; shift
        for device in null urandom; do touch dev/$device; mount --bind /dev/$device dev/$device; done
        mount --bind cpuinfo /proc/cpuinfo; mount --bind class /sys/class; mount --rbind dev /dev
        LD_LIBRARY_PATH=$PWD PIN_LOG=$PWD/pins exec "$@"
        """;

    private readonly ScratchFolder _folder = new();

    /// <param name="libgpiod">Its version; 0 for none.</param>
    public StandInBoard(string revision, int libgpiod)
    {
        Assert.SkipUnless(ChildProcess.Run(Needs.Tool("unshare"), "-rm", "true").ExitCode == 0, "needs mount namespaces");
        Directory.CreateDirectory(PathOf("dev"));
        Directory.CreateDirectory(PathOf("class"));
        _folder.Write("cpuinfo", $"processor\t: 0\n\nRevision\t: {revision}\n");
        _folder.Write("pins", "");
        if (libgpiod > 0)
        {
            string source = Path.Combine(Needs.RepositoryRoot, "tests", "interop", "gpiod-stand-in.c");
            string library = $"libgpiod.so.{libgpiod + 1}";
            ChildProcess build = ChildProcess.Run(Needs.Tool("gcc"), "-shared", "-fPIC", $"-DVERSION={libgpiod}", "-o", PathOf(library), source);
            Assert.True(build.ExitCode == 0, build.Error);
        }
    }

    public string PathOf(string name) => _folder.PathOf(name);

    public void AddChip(int number, string label, int lines, int busyLine = -1) => _folder.Write($"dev/gpiochip{number}", $"{label} {lines} {busyLine}");

    /// <summary>The page of registers that a Pi before the 5 lets a program map.</summary>
    public void AddRegisters() => _folder.Write("dev/gpiomem", new byte[Environment.SystemPageSize]);

    public uint Register(int offset) => BitConverter.ToUInt32(File.ReadAllBytes(PathOf("dev/gpiomem")), offset);

    /// <summary>Adds a PWM chip whose channel 0 is exported.</summary>
    /// <returns>The folder of that channel.</returns>
    public string AddPwmChip(int number, string device)
    {
        string chip = $"devices/{device}/pwm/pwmchip{number}";
        string channel = Directory.CreateDirectory(PathOf($"class/pwm/{chip}/pwm0")).FullName;
        Array.ForEach(["npwm", "unexport", "pwm0/period", "pwm0/duty_cycle", "pwm0/enable"], file => _folder.Write($"class/pwm/{chip}/{file}", "2"));
        Directory.CreateSymbolicLink(PathOf($"class/pwm/pwmchip{number}"), chip);
        return channel;
    }

    /// <summary>Each level that libgpiod was told to set on a line so far, such as "010".</summary>
    public string Levels(string label, int line) => string.Concat(File.ReadAllLines(PathOf("pins"))
        .Where(entry => entry.StartsWith($"{label} {line} ", StringComparison.Ordinal)).Select(entry => entry[^1]));

    public RunningProgram Start(string program, params string[] arguments) => new("unshare", ["-rm", "sh", "-c", Enter, "sh", _folder.Root, program, .. arguments]);

    public void Dispose() => _folder.Dispose();
}
