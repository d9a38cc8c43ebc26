using System.Diagnostics;
using System.IO.Compression;
using System.Net;
using System.Net.Sockets;
using System.Text;

namespace Receiver.Ground.Tests;

public sealed class WatchCommandTests : IDisposable
{
    private readonly ScratchFolder _folder = new();
    private readonly HttpClient _client = new(new SocketsHttpHandler { UseProxy = false });
    private Process? _server;

    private static CancellationToken Stop => TestContext.Current.CancellationToken;

    [Fact]
    public void A_browser_sees_each_status_and_recovers_from_silence_sleep_and_a_dead_server() =>
        BrowserScript.Run("live-page.js", GroundProgram.Program, _folder.Write("log", SimulatedLog.Json));

    [Fact]
    public async Task A_file_is_history_until_it_grows_and_is_followed_when_it_is_replaced()
    {
        string[] lines = SimulatedLog.Json.TrimEnd().Split('\n');
        string path = _folder.Write("secret-name", $"{string.Join('\n', lines[..^1])}\n{lines[^1][..100]}");
        Start(path);
        string history = await NewsWith("G11 is excluded");
        Assert.Contains("\"status\":\"stale\"", history);

        File.AppendAllText(path,
            $"{lines[^1][100..]}\n{lines[^1].Replace("\"warnings\":[", "\"warnings\":[\"grown\"", StringComparison.Ordinal)}\n");
        Assert.Contains("\"bad_lines\":0", await NewsWith("grown"));

        File.Delete(path);
        Assert.DoesNotContain("secret-name", await NewsWith("cannot be read"));
        File.WriteAllText(path, """{"status":"no_fix","reason":"anew"}""" + "\n");
        await NewsWith("no fix: anew");
    }

    [Theory]
    [InlineData("utf-16")]
    [InlineData("gzip")]
    [InlineData("crlf")]
    public async Task A_file_may_be_saved_another_way(string form)
    {
        var packed = new MemoryStream();
        using (var gzip = new GZipStream(packed, CompressionLevel.Fastest))
        {
            gzip.Write(Encoding.UTF8.GetBytes(SimulatedLog.Json));
        }

        Start(_folder.Write("log", form switch
        {
            "gzip" => packed.ToArray(),
            "utf-16" => Encoding.Unicode.GetBytes($"\uFEFF{SimulatedLog.Json}"),
            _ => Encoding.UTF8.GetBytes($"\uFEFF{SimulatedLog.Json.Replace("\n", "\r\n\r\n", StringComparison.Ordinal).TrimEnd()}"),
        }));
        Assert.Contains("\"bad_lines\":0", await NewsWith("G11 is excluded"));
    }

    [Fact]
    public async Task Piped_records_stay_on_the_page_after_their_end_and_no_request_changes_or_reads_anything_else()
    {
        Start("-");
        await _server!.StandardInput.WriteAsync(SimulatedLog.Json);
        _server.StandardInput.Close();

        Assert.Contains("G11 is excluded", await NewsWith("\"meaning\":\"The records have ended"));
        Assert.Equal(HttpStatusCode.MethodNotAllowed, (await _client.PostAsync("news", null, Stop)).StatusCode);
        Assert.Equal(HttpStatusCode.NotFound, (await _client.GetAsync("araim-ground.dll", Stop)).StatusCode);
    }

    [Fact]
    public async Task A_monitor_that_is_not_there_is_named_on_the_terminal_only()
    {
        int port = FreePort();
        Start($"tcp://127.0.0.1:{port}");

        Assert.Contains($"tcp://127.0.0.1:{port}: Connection refused", await _server!.StandardError.ReadLineAsync(Stop));
        Assert.DoesNotContain("127.0.0.1", await NewsWith("cannot be reached"));
    }

    [Theory]
    [InlineData("missing", 1, "no such file")]
    [InlineData("raw", 1, "pass that through 'araim run'")]
    [InlineData("csv", 1, "it is CSV")]
    [InlineData("udp://127.0.0.1:1", 2, "SOURCE must be")]
    [InlineData("tcp://me:secret@127.0.0.1:1", 2, "me:***@")]
    public void A_source_that_cannot_serve_is_refused_with_its_cause(string source, int status, string cause)
    {
        _folder.Write("raw", SimulatedLog.Raw);
        _folder.Write("csv", SimulatedLog.Csv);
        ChildProcess run = GroundProgram.Run("watch", source.Contains(':') ? source : _folder.PathOf(source), "--listen", $":{FreePort()}");

        Assert.Equal(status, run.ExitCode);
        Assert.Contains(cause, run.Error);
    }

    [Fact]
    public void A_port_in_use_is_named()
    {
        using var other = new TcpListener(IPAddress.Loopback, 0);
        other.Start();
        ChildProcess run = GroundProgram.Run("watch", "-", "--listen", $"{other.LocalEndpoint}");

        Assert.Equal(1, run.ExitCode);
        Assert.Contains($"cannot listen on {other.LocalEndpoint}: the port is in use", run.Error);
    }

    public void Dispose()
    {
        _server?.Kill();
        _server?.Dispose();
        _client.Dispose();
        _folder.Dispose();
    }

    private static int FreePort()
    {
        using var listener = new TcpListener(IPAddress.Loopback, 0);
        listener.Start();
        return ((IPEndPoint)listener.LocalEndpoint).Port;
    }

    private void Start(string source)
    {
        int port = FreePort();
        _client.BaseAddress = new Uri($"http://127.0.0.1:{port}/");
        _server = Process.Start(new ProcessStartInfo(GroundProgram.Program, ["watch", source, "--listen", $":{port}"])
        {
            RedirectStandardInput = true,
            RedirectStandardError = true,
        })!;
        Assert.Contains($"the live page is at {_client.BaseAddress}", _server.StandardError.ReadLine());
    }

    private async Task<string> NewsWith(string text)
    {
        string news = "";
        for (var waited = Stopwatch.StartNew(); !news.Contains(text, StringComparison.Ordinal); await Task.Delay(50, Stop))
        {
            Assert.True(waited.Elapsed < TimeSpan.FromMinutes(1), $"'{text}' never came: {news}");
            news = await _client.GetStringAsync("news", Stop);
        }

        return news;
    }
}
