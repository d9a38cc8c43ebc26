using System.Net.Sockets;
using Receiver.Cli.Run;
using Receiver.Devices.Outputs;
using Receiver.Devices.Posix;
using Receiver.Devices.Serial;
using Receiver.Running.Programs;
using Receiver.Running.Settings;

namespace Receiver.Cli.Check;

/// <summary>Opens each output and closes it again. Nothing is sent, since a vehicle may be listening, and no file is changed or left behind.</summary>
internal static class OutputCheck
{
    public static void Run(RunSettings settings, Surroundings around, Checklist list)
    {
        try
        {
            OutputSetup.RefuseOverwriting(settings, live: true);
        }
        catch (UsageException error)
        {
            list.Fail("outputs", error.Message);
            return;
        }

        // Ports stay open to the end, so that two outputs on one are found out.
        var listeners = new List<Sink>();
        foreach (OutputSpec spec in settings.Outputs)
        {
            Try($"output {spec.Destination}", list, () => Open(spec, listeners, around.Clock));
        }

        listeners.ForEach(listener => listener.Dispose());
        if (settings.RecordFolder is { } folder)
        {
            Try($"record {folder}", list, () => OpenFolder(Path.GetFullPath(folder)));
        }

        if (settings.CacheFolder is { } cache)
        {
            Try($"cache {cache}", list, () => OpenFolder(Path.GetFullPath(cache)));
        }
    }

    private static void Try(string subject, Checklist list, Func<string> open)
    {
        try
        {
            list.Pass(subject, open());
        }
        catch (SocketException error) when (error.SocketErrorCode == SocketError.AddressAlreadyInUse)
        {
            list.Fail(subject, "the port is in use; stop the araim service for this check, or choose another port");
        }
        catch (Exception error) when (error is IOException or UnauthorizedAccessException or SocketException)
        {
            list.Fail(subject, error.Message);
        }
    }

    private static string Open(OutputSpec spec, List<Sink> listeners, TimeProvider clock)
    {
        if (spec.Udp is { } peer)
        {
            return $"datagrams will go to {peer.Resolve()}; UDP cannot tell whether anything listens there";
        }

        if (spec.Tcp is { } local)
        {
            listeners.Add(new TcpServerSink(local, [], clock));
            return "clients can connect";
        }

        switch (PathKinds.Of(spec.Destination))
        {
            case PathKind.Serial:
                new DuplexPort(spec.Destination, spec.Baud).OrThrow().Dispose();
                return $"opens at {spec.Baud} baud";
            case PathKind.Pipe:
                // Opening and closing a pipe would end its reader's input.
                return "is there; it is opened at the first record";
            default:
                OpenFile(spec.Destination);
                return "can be written";
        }
    }

    private static void OpenFile(string path)
    {
        using var file = Path.Exists(path)
            ? new FileStream(path, FileMode.Open, FileAccess.Write, FileShare.ReadWrite)
            : new FileStream(path, FileMode.CreateNew, FileAccess.Write, FileShare.None, bufferSize: 0, FileOptions.DeleteOnClose);
    }

    /// <summary>A run makes the folder, so it is enough that the nearest one that exists can be written.</summary>
    private static string OpenFolder(string folder)
    {
        while (!Path.Exists(folder))
        {
            folder = Path.GetDirectoryName(folder) ?? throw new IOException("no part of this path exists");
        }

        if (!Directory.Exists(folder))
        {
            throw new IOException($"{folder} is not a folder");
        }

        OpenFile(Path.Combine(folder, Path.GetRandomFileName()));
        return $"can be written, with {new DriveInfo(folder).AvailableFreeSpace / 1_000_000} MB free";
    }
}
