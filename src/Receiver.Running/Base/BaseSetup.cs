using Receiver.Devices;
using Receiver.Devices.Base;
using Receiver.Devices.Outputs;
using Receiver.Devices.Posix;
using Receiver.Devices.Sources;
using Receiver.Files;
using Receiver.Monitor;
using Receiver.Protocols.Mavlink;
using Receiver.Protocols.Rinex;
using Receiver.Reporting.Encoders;
using Receiver.Running.Programs;
using Receiver.Running.Settings;

namespace Receiver.Running.Base;

/// <summary>Decides what kind of base the settings name, and connects it to a monitor.</summary>
internal static class BaseSetup
{
    /// <summary>The base whose corrections pass the gate, and the start of one that an autopilot forwards.</summary>
    public const string Gate = "gate", Mavlink = "mavlink:";

    /// <summary>Whether the base sends in real time, and is not a recording.</summary>
    public static bool IsLive(RunSettings settings) => settings.BaseSources.Any(source =>
        source == Gate || MavlinkPort(source) is not null || source.Contains("://", StringComparison.Ordinal)
        || PathKinds.Of(SerialPort(source).Path) == PathKind.Serial);

    /// <exception cref="UsageException">The settings of the base do not go together.</exception>
    public static void Validate(RunSettings settings)
    {
        string? problem = settings switch
        {
            { BaseSources: [], Monitor.Base: not null } => "--base-position and --base-accuracy need --base",
            { BaseSources.Count: > 1 } when IsLive(settings) => "a live base must be the only base",
            _ when settings.BaseSources.Contains(InputFile.StandardInputPath) && settings.Sources.Contains(InputFile.StandardInputPath) =>
                "standard input cannot be both the rover and the base",
            { BaseSources: [Gate], HasGate: false } => "--base gate needs --gate-receiver and --gate-autopilot",
            { BaseSources: [Gate], CorrectsReceiver: true } =>
                "the corrections of --base gate reach the receiver already; leave out --correct-receiver",
            { CorrectsReceiver: true } when !IsLive(settings) => "--correct-receiver needs a live --base, such as a caster",
            { CorrectsReceiver: true, Sources: [var source, ..] } when PathKinds.Of(source) != PathKind.Serial =>
                "--correct-receiver writes to the source, which must be the receiver's serial or USB port",
            { BaseSources: [var source] } when MavlinkPort(source) is (var path, { } baud) && OutputOn(path, settings)?.Baud is { } other
                && other != baud =>
                $"{path} has one speed, but is given {baud} for the base and {other} for an output",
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

        ReceiverFeed? feed = settings.CorrectsReceiver
            ? new ReceiverFeed(around.Ports.Open(settings.Sources[0], SerialSource.FirstBaud(settings.Baud)), around.Clock, warn)
            : null;
        var link = new BaseLink(keepsAll: !roverIsLive, ReaderOf(source, settings, around, message => warn($"base: {message}")), feed);
        return roverIsLive ? new LiveBase(link, monitor, recording) : new AwaitedBase(link, monitor, recording, around.Clock, warn);
    }

    private static Action<BaseLink> ReaderOf(string source, RunSettings settings, Surroundings around, Action<string> warn)
    {
        if (source == Gate)
        {
            // The gate's own thread offers them.
            return _ => { };
        }

        if (MavlinkPort(source) is var (path, baud))
        {
            OutputSpec? output = OutputOn(path, settings);
            MavlinkFramer? heartbeats = output is null ? new MavlinkFramer(settings.MavlinkSystem, MavlinkEncoder.GpsComponentId) : null;
            return new MavlinkBase(around.Ports.Open(path, baud ?? output?.Baud ?? OutputSpec.DefaultBaud), heartbeats, warn).Run;
        }

        if (NtripAddress.Parse(source) is { } caster)
        {
            return new NtripClient(caster, Environment.GetEnvironmentVariable(NtripAddress.PasswordVariable), warn).Run;
        }

        return BaseLink.Reading(frames => SourceSetup.OpenLive(source, SerialPort(source), frames, around, warn), warn);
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

    /// <summary>The serial port of a live base, or whatever else its source names.</summary>
    public static string PathOf(string source) => (MavlinkPort(source) ?? SerialPort(source)).Path;

    private static OutputSpec? OutputOn(string path, RunSettings settings) =>
        settings.Outputs.FirstOrDefault(output => output.IsPath && AtomicFile.IsSameFile(output.Destination, path));

    private static (string Path, int? Baud)? MavlinkPort(string source) =>
        source.StartsWith(Mavlink, StringComparison.Ordinal) ? SerialPort(source[Mavlink.Length..]) : null;

    /// <summary>A port may be written as the outputs are, /dev/ttyUSB0@57600.</summary>
    private static (string Path, int? Baud) SerialPort(string source) =>
        source.Split('@') is [string path, string rate] && int.TryParse(rate, out int baud) && baud > 0 ? (path, baud) : (source, null);
}
