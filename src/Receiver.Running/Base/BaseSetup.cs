using Receiver.Devices;
using Receiver.Devices.Base;
using Receiver.Devices.Outputs;
using Receiver.Devices.Posix;
using Receiver.Devices.Sources;
using Receiver.Files;
using Receiver.Monitor;
using Receiver.Protocols.Rinex;
using Receiver.Running.Programs;
using Receiver.Running.Settings;

namespace Receiver.Running.Base;

/// <summary>Decides what kind of base the settings name, and connects it to a monitor.</summary>
internal static class BaseSetup
{
    /// <summary>Whether the base sends in real time, and is not a recording.</summary>
    public static bool IsLive(RunSettings settings) => settings.BaseSources.Any(source =>
        source.Contains("://", StringComparison.Ordinal) || PathKinds.Of(SerialPort(source).Path) == PathKind.Serial);

    /// <exception cref="UsageException">The settings of the base do not go together.</exception>
    public static void Validate(RunSettings settings)
    {
        string? problem = settings switch
        {
            { BaseSources: [], Monitor.Base: not null } => "--base-position and --base-accuracy need --base",
            { BaseSources.Count: > 1 } when IsLive(settings) => "a live base must be the only base",
            _ when settings.BaseSources.Contains(InputFile.StandardInputPath) && settings.Sources.Contains(InputFile.StandardInputPath) =>
                "standard input cannot be both the rover and the base",
            _ => null,
        };
        if (problem is not null)
        {
            throw new UsageException(problem);
        }
    }

    /// <returns>Null without a base.</returns>
    /// <exception cref="InputException">The base is a file that cannot be read.</exception>
    public static BaseInput? Connect(RunSettings settings, IntegrityMonitor monitor, IOutput? recording, Surroundings around, Action<string> warn)
    {
        if (settings.BaseSources.Count == 0)
        {
            return null;
        }

        bool roverIsLive = SourceSetup.IsLive(settings);
        string source = settings.BaseSources[0];
        bool isLivePipe = roverIsLive && PathKinds.Of(source) == PathKind.Pipe;
        if (!IsLive(settings) && !isLivePipe)
        {
            return OpenFiles(settings, monitor, recording, warn);
        }

        var link = new BaseLink(keepsAll: !roverIsLive, ReaderOf(source, around.Clock, message => warn($"base: {message}")));
        return roverIsLive ? new LiveBase(link, monitor, recording) : new AwaitedBase(link, monitor, recording, around.Clock, warn);
    }

    private static Action<BaseLink> ReaderOf(string source, TimeProvider clock, Action<string> warn)
    {
        if (NtripAddress.Parse(source) is { } caster)
        {
            return new NtripClient(caster, Environment.GetEnvironmentVariable(NtripAddress.PasswordVariable), warn).Run;
        }

        return BaseLink.Reading(frames => SourceSetup.OpenLive(source, SerialPort(source), frames, clock, warn), warn);
    }

    private static BaseInput OpenFiles(RunSettings settings, IntegrityMonitor monitor, IOutput? recording, Action<string> warn)
    {
        var files = new JoinedFiles(InputFile.Open(settings.BaseSources[0]), settings.BaseSources);
        if (files.Kind == RinexKind.None)
        {
            files.OpenFrames();
            return new LoggedBase(files.Read, files, monitor, recording, warn) { FileName = settings.BaseSources[0] };
        }

        return recording is null ? new RinexBase(files, monitor, warn) : throw new UsageException("--record keeps UBX and RTCM streams, and the base is RINEX");
    }

    /// <summary>A port may be written as the outputs are, /dev/ttyUSB0@57600.</summary>
    private static (string Path, int? Baud) SerialPort(string source) =>
        source.Split('@') is [string path, string rate] && int.TryParse(rate, out int baud) && baud > 0 ? (path, baud) : (source, null);
}
