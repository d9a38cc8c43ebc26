using System.Net;
using System.Text;
using System.Text.Json.Nodes;

namespace Receiver.Ground.Tests;

/// <summary>What the report must say where its plots or its figures alone would mislead.</summary>
public sealed class PageWordsTests : IDisposable
{
    private readonly ScratchFolder _folder = new();

    [Fact]
    public void A_receivers_log_may_begin_with_the_JSON_of_gpsd()
    {
        byte[] greeting = Encoding.ASCII.GetBytes("{\"class\":\"VERSION\"}\r\n{\"class\":\"TPV\",\"status\":2}\r\n");
        Assert.Equal(60, GroundProgram.Json("report", _folder.Write("log", [.. greeting, .. SimulatedLog.Raw])).Number("epochs"));
    }

    [Fact]
    public void A_real_log_from_gpsd_gives_a_page() =>
        Assert.Contains("there is no track", Page(Needs.Shared("data/ubx/f9t_no_sfrbx.ubx")));

    [Fact]
    public void Another_limit_is_counted_again_and_the_status_says_which_it_used() => Assert.Matches(
        @"limit of 5 m, which the HPL passes in (\d\d) of \1 epochs.*its limit was 185 m",
            Page(_folder.Write("a", SimulatedLog.Json), "--hal", "5"));

    [Fact]
    public void Peaks_reasons_warnings_and_a_slow_start_are_put_in_plain_words()
    {
        static string Line(int t) => new JsonObject
        {
            ["week"] = 2300,
            ["tow_s"] = 18 + t,
            ["status"] = t < 30 ? "no_fix" : "ok",
            ["available"] = t > 30,
            ["reason"] = t switch { < 5 => "no time yet", < 30 => "too few ephemerides", 30 => "EMT over its limit", _ => null },
            ["hpl_m"] = t switch { < 30 => null, >= 100 and < 110 => 7.5, _ => 0.081 },
            ["vpl_m"] = t < 30 ? null : 0.17,
            ["settings"] = t == 0 ? "--base SOURCE" : null,
            ["interference"] = t is >= 60 and < 63 ? "jamming" : "none",
            ["warnings"] = t == 61 ? new JsonArray("take care") : [],
            ["used"] = new JsonArray("G01"),
            ["rejected"] = new JsonObject { ["G02"] = "no ephemeris" },
            ["satellites"] = JsonNode.Parse("""{"G01":{"azimuth_deg":10,"elevation_deg":40}}"""),
        }.ToJsonString();
        string page = Page(_folder.Write("a", string.Join('\n', Enumerable.Range(0, 300).Select(Line))));

        Assert.All(
            [
                "The largest is 7.5 m, at 2024-02-04 00:01:40", "00:00:05</th><td>no fix: too few ephemerides", "no place: G02",
                "95 % error H, V</dt><dd>not judged", "0.081, 0.17 m", "effective monitor threshold (EMT)",
                "First at 2024-02-04 00:01:01: take care", "jamming in 3 epochs, first at 2024-02-04 00:01:00",
            ],
            words => Assert.Contains(words, page));
        Assert.All(["SOURCE", "no_fix", "Grey ones"], words => Assert.DoesNotContain(words, page));
        Assert.Matches("<h2>Status</h2>.*\n.*Why the first levels took 30 s.*25 epochs: too few ephemerides", page);
    }

    public void Dispose() => _folder.Dispose();

    private static string Page(params string[] arguments)
    {
        ChildProcess run = GroundProgram.Run(["report", .. arguments]);
        Assert.True(run.ExitCode == 0, run.Error);
        return WebUtility.HtmlDecode(run.Output.Split("</main>")[0]);
    }
}
