using Receiver.Devices;
using Receiver.Devices.Posix;
using Receiver.Devices.Sources;
using Receiver.Files;
using Receiver.Monitor;
using Receiver.Protocols;
using Receiver.Protocols.Rinex;
using Receiver.Running.Base;
using Receiver.Running.Gate;
using Receiver.Running.Programs;
using Receiver.Running.Settings;

namespace Receiver.Running;

/// <summary>Decides what kind of source the settings name, and opens it.</summary>
internal static class SourceSetup
{
    /// <summary>Whether the source is a receiver that runs in real time, and not a recording.</summary>
    /// <exception cref="UsageException">There is no source, or the sources do not go together.</exception>
    public static bool IsLive(RunSettings settings)
    {
        if (settings.Sources.Count == 0)
        {
            throw new UsageException("give a source: a serial device, tcp://HOST:PORT, a file, or - for standard input");
        }

        if (settings.Sources.FirstOrDefault(source => source.Contains("://", StringComparison.Ordinal) && !IsTcp(source)) is { } address)
        {
            throw new UsageException($"{InputException.Quote(address)} is no source that can be read; the only kind of address is tcp://HOST:PORT");
        }

        // Behind a pipe beside a live base or a gate there is a receiver, which must not wait for them.
        BaseSetup.Validate(settings);
        GateSetup.Validate(settings);
        bool isPipedReceiver = (BaseSetup.IsLive(settings) || settings.HasGate) && settings.Sources is [string only]
            && PathKinds.Of(only) == PathKind.Pipe;
        bool live = settings.Live || isPipedReceiver || settings.Sources.Any(source => IsTcp(source) || PathKinds.Of(source) == PathKind.Serial);
        return !live && settings.HasGate ? throw new UsageException("a gate needs a live source of raw observations, such as /dev/ttyACM0")
            : !live ? false
            : !OperatingSystem.IsLinux() ? throw new UsageException("live sources need Linux; files can be replayed anywhere")
            : settings.Sources.Count == 1 ? true
            : throw new UsageException("a live source must be the only source");
    }

    public static ILiveSource OpenLive(RunSettings settings, StreamStatistics statistics, Surroundings around, Action<string> warn) =>
        OpenLive(settings.Sources[0], (settings.Sources[0], settings.Baud), () => statistics.Frames, around, warn);

    /// <summary>The same for any source, given how it reads as a serial port and how many frames have been found in it.</summary>
    public static ILiveSource OpenLive(string source, (string Path, int? Baud) port, Func<long> frames, Surroundings around,
        Action<string> warn) =>
        NetworkAddress.Parse(source, "tcp") is { } address ? new UnchunkedSource(new TcpSource(address, around.Clock, warn))
        : PathKinds.Of(port.Path) == PathKind.Serial ? new SerialSource(port.Path, port.Baud, frames, around.Clock, warn, around.Ports)
        : new UnchunkedSource(new PipeSource(source));

    /// <param name="keepWaiting">Called while a pipe has nothing to read; see <see cref="WaitingStream"/>.</param>
    public static JoinedFiles OpenRecording(RunSettings settings, TimeProvider clock, Func<TimeSpan, bool> keepWaiting)
    {
        // A misspelt last name should not be found out after an hour of replay.
        if (settings.Sources.Skip(1).FirstOrDefault(path => path != InputFile.StandardInputPath && !Path.Exists(ZipMembers.Split(path).Stored)) is { } missing)
        {
            throw new InputException($"{missing}: no such file");
        }

        string first = settings.Sources[0];
        InputFile file = PathKinds.Of(first) == PathKind.Pipe
            ? new InputFile(
                new WaitingStream(new PipeSource(first), clock, keepWaiting), first == InputFile.StandardInputPath ? "standard input" : first)
            : InputFile.Open(first);
        return new JoinedFiles(file, settings.Sources);
    }

    private static bool IsTcp(string source) => NetworkAddress.Parse(source, "tcp") is not null;
}
