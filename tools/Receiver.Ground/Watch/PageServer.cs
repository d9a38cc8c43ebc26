using System.Diagnostics;
using System.Net;
using System.Net.Sockets;
using System.Text;
using System.Text.Json;
using System.Text.Json.Nodes;
using Microsoft.AspNetCore.Builder;
using Microsoft.AspNetCore.Connections;
using Microsoft.AspNetCore.Hosting;
using Microsoft.AspNetCore.Http;
using Microsoft.Extensions.Hosting;
using Receiver.Files;
using Receiver.Ground.Pages;

namespace Receiver.Ground.Watch;

/// <summary>Serves the live page and its news with Kestrel. No request changes anything, and none reaches a file.</summary>
internal sealed class PageServer : IDisposable
{
    private const int MaxConnections = 200;
    private const string Policy =
        "default-src 'none'; script-src 'self'; connect-src 'self'; style-src 'self' 'unsafe-inline'; img-src data:";

    /// <summary>
    /// A request for news is held until there is some, or for this long, so that a page can tell silence from a dead link.
    /// </summary>
    private static readonly TimeSpan MaxHold = TimeSpan.FromSeconds(1);

    private readonly Dictionary<string, (string Type, byte[] Bytes)> _files = new()
    {
        ["/"] = File("watch.html", "text/html"),
        ["/look.css"] = File("look.css", "text/css"),
        ["/watch.js"] = File("watch.js", "text/javascript"),
        ["/plotly.js"] = File("plotly.js", "text/javascript"),
    };

    /// <summary>Tells a page that the server is another than the one whose changes it has counted.</summary>
    private readonly string _identity = $"{Random.Shared.NextInt64():x}";
    private readonly LiveBoard _board;
    private readonly WebApplication _application;

    /// <exception cref="InputException">The address cannot be had.</exception>
    public PageServer(IPEndPoint address, LiveBoard board)
    {
        _board = board;
        WebApplicationBuilder builder = WebApplication.CreateEmptyBuilder(new() { ContentRootPath = AppContext.BaseDirectory });
        builder.WebHost.UseKestrelCore().UseShutdownTimeout(MaxHold).ConfigureKestrel(kestrel =>
        {
            kestrel.Listen(address);
            kestrel.AddServerHeader = false;
            (kestrel.Limits.MaxConcurrentConnections, kestrel.Limits.MaxRequestBodySize) = (MaxConnections, 0);
            kestrel.Limits.KeepAliveTimeout = TimeSpan.FromSeconds(15);
        }).UseSockets(sockets => sockets.MaxReadBufferSize = 64 << 10);
        _application = builder.Build();
        _application.Run(Answer);
        try
        {
            _application.Start();
        }
        catch (Exception error) when (error is IOException or SocketException)
        {
            throw new InputException($"cannot listen on {address}: " + error switch
            {
                { InnerException: AddressInUseException } => "the port is in use; stop the other program, or choose another with --listen",
                SocketException { SocketErrorCode: SocketError.AddressNotAvailable } => "that is not an address of this machine",
                SocketException { SocketErrorCode: SocketError.AccessDenied } => "permission denied; choose a port above 1023",
                _ => error.Message,
            });
        }
    }

    public void WaitForStopSignal() => _application.WaitForShutdown();

    public void Dispose() => ((IDisposable)_application).Dispose();

    private static (string, byte[]) File(string name, string type) =>
        ($"{type}; charset=utf-8", Encoding.UTF8.GetBytes(Page.Resource(name)));

    private async Task Answer(HttpContext context)
    {
        HttpResponse response = context.Response;
        (response.Headers.ContentSecurityPolicy, response.Headers.XContentTypeOptions) = (Policy, "nosniff");
        response.Headers.CacheControl = "no-store";
        if (!HttpMethods.IsGet(context.Request.Method) && !HttpMethods.IsHead(context.Request.Method))
        {
            (response.StatusCode, response.Headers.Allow) = (StatusCodes.Status405MethodNotAllowed, "GET, HEAD");
        }
        else if (context.Request.Path == "/news")
        {
            await SendNews(context);
        }
        else if (_files.TryGetValue(context.Request.Path.Value ?? "", out (string Type, byte[] Bytes) file))
        {
            (response.ContentType, response.ContentLength) = (file.Type, file.Bytes.Length);

            // In pieces, so that a client that does not read holds one piece and not the whole.
            const int PieceBytes = 32 << 10;
            for (int start = 0; start < file.Bytes.Length && !context.RequestAborted.IsCancellationRequested; start += PieceBytes)
            {
                await response.Body.WriteAsync(file.Bytes.AsMemory(start, Math.Min(PieceBytes, file.Bytes.Length - start)));
            }
        }
        else
        {
            response.StatusCode = StatusCodes.Status404NotFound;
        }
    }

    private async Task SendNews(HttpContext context)
    {
        long asked = Stopwatch.GetTimestamp();
        IQueryCollection query = context.Request.Query;
        long seen = query["server"] == _identity && long.TryParse(query["seen"], out long change) ? change : -1;
        await _board.ChangeAfter(seen).WaitAsync(MaxHold).ConfigureAwait(ConfigureAwaitOptions.SuppressThrowing);
        double heldMilliseconds = Math.Floor(Stopwatch.GetElapsedTime(asked).TotalMilliseconds);
        JsonObject news = _board.Since(seen);
        (news["server"], news["held_ms"]) = (_identity, heldMilliseconds);
        context.Response.ContentType = "application/json";
        using (var writer = new Utf8JsonWriter(context.Response.BodyWriter))
        {
            news.WriteTo(writer);
        }

        await context.Response.BodyWriter.FlushAsync();
    }
}
