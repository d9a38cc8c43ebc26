using System.CommandLine;
using System.Net;
using System.Net.Sockets;
using Receiver.Devices;
using Receiver.Files;
using Receiver.Running.Programs;

namespace Receiver.Ground.Watch;

/// <summary>"araim-ground watch": a live page of a monitor's records.</summary>
internal sealed class WatchCommand : Command
{
    private readonly Argument<string> _source = new("SOURCE")
    {
        Description = "The JSON Lines of 'araim run': tcp://HOST:PORT, a file, which is followed as it grows, or - for standard input.",
    };
    private readonly Option<string> _listen = new("--listen")
    {
        Description = "Where to serve the page [127.0.0.1:8080]. With 0.0.0.0:8080, anyone on the network can read it.",
        HelpName = "HOST:PORT",
    };

    public WatchCommand()
        : base("watch", "Serve a live page of a running monitor, for a phone or a desktop.")
    {
        Add(_source);
        Add(_listen);
        SetAction(Execute);
    }

    private static IPEndPoint EndPointOf(string text)
    {
        try
        {
            return NetworkAddress.Parse(text.Contains("://", StringComparison.Ordinal) ? text : $"http://{text}", "http")?.Resolve()
                ?? throw new FormatException();
        }
        catch (Exception error) when (error is FormatException or SocketException)
        {
            throw new UsageException(error is FormatException
                ? $"--listen must be HOST:PORT with a port from 1 to 65535, such as 127.0.0.1:8080, and not {InputException.Quote(text)}"
                : $"--listen {InputException.Quote(text)}: no host has that name");
        }
    }

    private void Execute(ParseResult parsed)
    {
        IPEndPoint address = EndPointOf(parsed.GetValue(_listen) ?? ":8080");
        var board = new LiveBoard(TimeProvider.System);
        using var notices = new Notices(parsed.InvocationConfiguration.Error);
        var feed = new RecordFeed(board, notices.Post);
        Action follow = RecordSources.Open(parsed.GetRequiredValue(_source), feed);
        using var server = new PageServer(address, board);
        notices.Post($"the live page is at http://{address}/ until you press Ctrl-C");
        new Thread(() => follow()) { IsBackground = true, Name = "records" }.Start();
        using ITimer silence = TimeProvider.System.CreateTimer(_ => feed.NoteSilence(), null, TimeSpan.Zero, TimeSpan.FromSeconds(0.25));
        server.WaitForStopSignal();
        notices.Post(feed.Summary);
    }
}
