using System.Text;
using System.Text.Json;
using System.Text.RegularExpressions;
using Receiver.Simulation;

namespace Receiver.Ground.Tests;

public sealed class BrowserTests : IDisposable
{
    /// <summary>Moves the pointer onto the track's last excluded position, and measures the page as drawn.</summary>
    private const string Probe = """
        <script>
        setTimeout(() => {
          const map = document.querySelector(".plot"), middle = box => [box.x + box.width / 2, box.y + box.height / 2];
          const boxOf = selector => map.querySelector(selector).getBoundingClientRect();
          const label = () => map.querySelector(".overlay text").textContent, before = label();
          const trace = map.data.filter(one => one.mode === "markers").findIndex(one => one.name === "excluded");
          const points = [...map.querySelectorAll(".scatterlayer .points")].filter(group => group.children.length)[trace].children;
          const [clientX, clientY] = middle(points[points.length - 1].getBoundingClientRect());
          map.querySelector(".nsewdrag").dispatchEvent(new MouseEvent("mousemove", { clientX, clientY, bubbles: true }));
          setTimeout(() => {
            const [first, second] = map.querySelectorAll(".xtick text"), value = tick => Number(tick.textContent.replace("\u2212", "-"));
            const scale = (middle(second.getBoundingClientRect())[0] - middle(first.getBoundingClientRect())[0]) / (value(second) - value(first));
            const circle = map.querySelector(".hpl"), [x, y] = middle(boxOf(".hpl"));
            document.body.dataset.probe = btoa(JSON.stringify({
              before, after: label(), offset: Math.hypot(x - clientX, y - clientY), radius: circle.r.baseVal.value / scale,
              time: map.querySelector(".hovertext").textContent, overflow: document.documentElement.scrollWidth - innerWidth,
            }));
          }, 500);
        }, 5000);
        </script>
        """;

    private readonly ScratchFolder _folder = new();

    [Theory]
    [InlineData(1280)]
    [InlineData(500)]
    public void The_track_is_drawn_and_its_circle_follows_the_pointer_with_that_epochs_level(int width)
    {
        string page = Report(SimulatedLog.Raw);
        File.AppendAllText(page, Probe);
        string dom = Draw(page, width, plots: 15);
        JsonElement probe = JsonElement.Parse(Convert.FromBase64String(Regex.Match(dom, "data-probe=\"([^\"]*)\"").Groups[1].Value));
        string utc = probe.GetProperty("time").GetString()!.Split(',')[0].Replace(' ', 'T');
        JsonElement record = JsonElement.Parse(SimulatedLog.Json.Split('\n').Single(line => line.Contains($"\"{utc}.000Z", StringComparison.Ordinal)));

        Assert.Equal("excluded", record.GetProperty("status").GetString());
        Assert.Equal(record.Number("hpl_m"), probe.Number("radius"), tolerance: 0.02 * record.Number("hpl_m"));
        Assert.NotEqual(probe.GetProperty("before").GetString(), probe.GetProperty("after").GetString());
        Assert.InRange(probe.Number("offset"), 0, 4);
        Assert.InRange(probe.Number("overflow"), -20, 0);
    }

    [Fact]
    public void A_run_with_no_fix_says_why_it_has_no_track() => Assert.Contains(
        "there is no track: the satellites were tracked on one frequency",
        Draw(Report(SimulatedReceiver.Record(new SimulationSettings { Constellations = "GE", Signals = SignalPlan.L1 }, 20)), 1280, plots: 3));

    [Fact]
    public void A_page_of_two_runs_is_in_UTC_and_serves_a_finger_a_keyboard_and_a_printer() =>
        BrowserScript.Run("report-page.js", Report(Encoding.ASCII.GetBytes(SimulatedLog.Json + SimulatedLog.Json), isRaw: false));

    public void Dispose() => _folder.Dispose();

    private string Report(byte[] log, bool isRaw = true)
    {
        string[] options = ["--truth", SimulatedLog.Truth, "--output", _folder.PathOf("page.html")];
        GroundProgram.Json(["report", _folder.Write("log", log), .. isRaw ? ["--operation", "rnp0.1"] : Array.Empty<string>(), .. options]);
        return _folder.PathOf("page.html");
    }

    /// <summary>Checks that every plot is drawn, with no script error and no request.</summary>
    private string Draw(string page, int width, int plots)
    {
        string requests = _folder.PathOf("requests.json");
        ChildProcess browser = ChildProcess.Run(Needs.Tool("chromium"),
        [
            "--headless", "--disable-gpu", "--disable-quic", "--no-first-run", "--disable-background-networking", "--disable-component-update", "--disable-sync",
            "--host-resolver-rules=MAP * ~NOTFOUND", .. Environment.IsPrivilegedProcess ? ["--no-sandbox"] : Array.Empty<string>(),
            $"--user-data-dir={_folder.PathOf("profile")}", "--enable-logging=stderr", $"--log-net-log={requests}", $"--window-size={width},1000",
            "--virtual-time-budget=20000", "--dump-dom", $"file://{page}",
        ]);

        // The page's policy turns any attempt at a request into a console message. The browser's own have no initiator.
        Assert.DoesNotMatch("CONSOLE.*", browser.Error);
        Assert.DoesNotMatch("\"initiator\":\"(null|file)", File.ReadAllText(requests));
        Assert.Contains("<body data-drawn-ms=", browser.Output);
        string[] drawn = browser.Output[..browser.Output.IndexOf("</main>", StringComparison.Ordinal)].Split("class=\"plot js-plotly-plot\"")[1..];
        Assert.Equal(plots, drawn.Length);
        Assert.All(drawn, plot => Assert.Matches("<path class=\"(js-line|point)\"[^>]* d=\"M", plot));
        return browser.Output;
    }
}
