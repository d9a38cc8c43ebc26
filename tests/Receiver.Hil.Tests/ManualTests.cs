using System.Diagnostics;
using System.Net;
using System.Net.Sockets;
using System.Text.RegularExpressions;

namespace Receiver.Hil.Tests;

/// <summary>Follows each page of the manual as its reader would, in a folder of its own, with the published programs.</summary>
public sealed class ManualTests : IDisposable
{
    private const string NeedsHardware = "/dev/tty|/dev/serial|^sudo";

    /// <summary>
    /// .ci/run runs those that build, test and package. The table's generator has a test of its own, and benchmarks are run by hand.
    /// </summary>
    private const string BuildsOrMeasures =
        @"^(tools/|\.ci/run|export PATH|dotnet (test|tool|run .*(Tables|Benchmarks))|(node )?benchmarks/)|test --qemu";

    /// <summary>What makes a command quick, and free of the machine's load.</summary>
    private static readonly (string Pattern, string Replacement)[] Changes =
    [
        ("dotnet run --project src/Receiver.Cli --", "araim"),
        ("dotnet run --project tools/Receiver.Ground --", "araim-ground"),
        ("demo --speed 5", "demo --speed 500"),
        (@"campaign --runs \d+", "campaign --runs 2"),
        (@"--frames \d+ --files \d+", "--frames 2000 --files 5"),
        (@"mops(?!.*(--merge|--pl-scale))(.*?)( --trials \d+)?( +[>#].*)?$", "mops$2 --trials 200$4"),
        ("test --junit", "test step --junit"),
        (@"simulate --seconds (3600|7200)", "simulate --seconds 120"),
        ("start=2400", "start=30"),
        ("--without G05", "--without G05 --grid 45 --step 21600"),
        ("--intervals 24 ", "--intervals 1 "),
        ("latency_ms = 100", "latency_ms = 6000"),
        (@"^nice -n -10 ", ""),
        (@"hil gate(?: --seconds \d+)?(.*)",
            "hil gate --seconds 3$1 | grep -i latency; [ ${PIPESTATUS[0]} -le 1 -a ${PIPESTATUS[1]} = 0 ]"),
        (@"start=[24]0,duration=\d+", "start=1,duration=1"),
        ("/tmp/receiver", "$PWD/receiver"),
        (@"& araim run (\S+)",
            "--speed 0 & until [ -e $1 ]; do sleep 0.1; done; { timeout 60 araim run $1; true; } | grep -m 1 hpl_m; kill $$! || true"),
    ];

    /// <summary>The files that a reader is expected to have.</summary>
    private static readonly (string Name, string Command)[] Logs =
    [
        ("flight.ubx", "araim-hil simulate --seconds 60 --constellations G,E --fix fixed -o flight.ubx"),
        ("flight.jsonl", "araim demo > flight.jsonl"),
        ("drive.rtcm3", "araim-hil simulate --seconds 400 --constellations G,E --format msm7 -o drive.rtcm3"),
        ("run0001-", "araim demo --format none --record ."),
    ];

    private static readonly (string Name, string Shared)[] PublicFiles =
    [
        .. new[]
        {
            "rinex/esbc_2020177_obs.crx.gz", "rinex/esbc_2020177_nav.rnx.gz", "rtcm/hiroshima_msm7.rtcm3", "products/cod_2020177_05m.sp3",
            "products/grg_2020177_15m.sp3.gz", "products/grg_2020177_30s.clk.gz", "products/igs20_gps_satellites.atx",
        }.Select(path => (Path.GetFileName(path), path)),
        ("igs20.atx", "products/igs20_gps_satellites.atx"),
        ("current.alm", "almanac/gps_real_20200101.alm"),
    ];

    private readonly ScratchFolder _folder = new();

    public static TheoryData<string> PagesWithCommands => [.. Pages.Where(page => CommandsOf(Read(page)).Any())];

    private static IEnumerable<string> Pages =>
        Directory.GetFiles(Path.Combine(Needs.RepositoryRoot, "docs"), "*.md").Select(path => $"docs/{Path.GetFileName(path)}")
            .Append("README.md");

    [Theory]
    [MemberData(nameof(PagesWithCommands))]
    public async Task Each_command_runs_and_prints_what_the_page_shows(string name)
    {
        Array.ForEach(["araim", "araim-hil", "araim-ground"], program => Needs.Published(program));
        ManualPage page = Read(name);
        Prepare(page);
        foreach (ManualCommand command in CommandsOf(page))
        {
            string text = Changed(command.Text);
            string printed = text.Contains(" watch ", StringComparison.Ordinal)
                ? await Watch(text) : Run(text, text.Contains("# fails") ? 1 : 0);
            string? missing = ManualPage.FirstMissing(command.Output, printed);
            Assert.True(missing is null, $"{command.Text}\ndid not print\n{missing}\nbut\n{printed[^Math.Min(printed.Length, 3000)..]}");
        }
    }

    [Theory]
    [InlineData("HPL 11.0 m ... G11", true)]
    [InlineData("HPL 13.0 m ... G11", false)]
    [InlineData("HPL 11.4 m ... G12", false)]
    [InlineData("VPL 11.4 m ... G11", false)]
    public void Other_words_or_figures_than_the_programs_are_found(string shown, bool fits) =>
        Assert.Equal(fits, ManualPage.FirstMissing([shown], "first\nHPL  11.4 m without G11\n") is null);

    [Fact]
    public void Every_link_leads_to_a_file_and_a_heading_and_the_index_has_every_page()
    {
        string index = File.ReadAllText(Path.Combine(Needs.RepositoryRoot, "docs", "index.md"));
        Assert.All(Pages.Except(["README.md", "docs/index.md"]), page => Assert.Contains($"]({Path.GetFileName(page)})", index));
        Assert.All(Pages.Select(page => Path.Combine(Needs.RepositoryRoot, page)), path => Assert.All(
            Regex.Matches(File.ReadAllText(path), @"\]\(([^):#]*)(?:#([^)]*))?\)"),
            link =>
            {
                string target = link.Groups[1].Length == 0 ? path : Path.Combine(Path.GetDirectoryName(path)!, link.Groups[1].Value);
                Assert.True(Path.Exists(target), target);
                Assert.True(!link.Groups[2].Success || File.ReadLines(target).Where(line => line.StartsWith('#')).Any(
                    line => Regex.Replace(line.ToLowerInvariant(), @"[^\w -]", "").Trim().Replace(' ', '-') == link.Groups[2].Value),
                        link.Value);
            }));
    }

    public void Dispose() => _folder.Dispose();

    private static ManualPage Read(string name) => new(File.ReadAllText(Path.Combine(Needs.RepositoryRoot, name)));

    private static IEnumerable<ManualCommand> CommandsOf(ManualPage page) =>
        page.Commands.Where(command => !Regex.IsMatch(command.Text, $"{NeedsHardware}|{BuildsOrMeasures}"));

    private static string Changed(string text) =>
        Changes.Aggregate(text, (changed, change) => Regex.Replace(changed, change.Pattern, change.Replacement));

    private static int FreePort()
    {
        using var listener = new TcpListener(IPAddress.Loopback, 0);
        listener.Start();
        return ((IPEndPoint)listener.LocalEndpoint).Port;
    }

    private void Prepare(ManualPage page)
    {
        bool IsNamed(string file) => CommandsOf(page).Any(command => command.Text.Contains(file, StringComparison.Ordinal));
        Directory.CreateSymbolicLink(_folder.PathOf("docs"), Path.Combine(Needs.RepositoryRoot, "docs"));
        foreach ((string file, string shared) in PublicFiles.Where(file => IsNamed(file.Name)))
        {
            File.Copy(Needs.Shared($"data/{shared}"), _folder.PathOf(file));
        }

        foreach ((string file, string text) in page.Files)
        {
            _folder.Write(file, Changed(text));
        }

        foreach ((_, string command) in Logs.Where(log => IsNamed(log.Name)))
        {
            Run(command, 0);
        }
    }

    private string[] Shell(string command) =>
    [
        "-o", "pipefail", "-c", $"exec 2>&1; cd \"$1\"; PATH=$2:$PATH; {command}", "bash", _folder.PathOf(""),
        Path.Combine(Needs.RepositoryRoot, "artifacts", "linux-x64"),
    ];

    private string Run(string command, int status)
    {
        ChildProcess run = ChildProcess.Run("bash", Shell(command));
        Assert.True(run.ExitCode == status,
            $"{command}\nended with status {run.ExitCode}:\n{run.Output[^Math.Min(run.Output.Length, 3000)..]}");
        return run.Output;
    }

    /// <summary>The server runs until its page has the news. The ports are free ones, and not the manual's.</summary>
    private async Task<string> Watch(string command)
    {
        CancellationToken stop = TestContext.Current.CancellationToken;
        (int port, string expected) = (FreePort(), command.Contains("demo") ? "G11 is excluded" : "The monitor cannot be reached");
        string[] shell = Shell($"{command.Replace(":10111", $":{FreePort()}", StringComparison.Ordinal)} --listen :{port}");
        using Process server = Process.Start(new ProcessStartInfo("bash", shell) { RedirectStandardOutput = true })!;
        try
        {
            string? line;
            while ((line = await server.StandardOutput.ReadLineAsync(stop)) is not null && !line.Contains("the live page is at"))
            {
                // The demo's summary may come first.
            }

            using var client = new HttpClient(new SocketsHttpHandler { UseProxy = false });
            for (var waited = Stopwatch.StartNew(); !(await client.GetStringAsync($"http://127.0.0.1:{port}/news", stop))
                .Contains(expected);)
            {
                Assert.True(waited.Elapsed < TimeSpan.FromMinutes(1), $"{command}: the page never said '{expected}'");
                await Task.Delay(100, stop);
            }

            return line!.Replace($":{port}/", ":8080/", StringComparison.Ordinal);
        }
        finally
        {
            server.Kill(entireProcessTree: true);
        }
    }
}
