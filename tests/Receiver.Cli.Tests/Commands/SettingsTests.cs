using System.CommandLine;
using System.Text;
using Receiver.Monitor;
using Receiver.Running.Programs;
using Receiver.Running.Settings;

namespace Receiver.Cli.Tests;

public sealed class SettingsTests : IDisposable
{
    private const string Sample = """
        version = 1
        source = "/dev/ttyACM0"
        operation = "RNP0.1"   # any case
        hal = 50
        constellations = ["G", "e"]
        ban = ["E14", "E18"]
        no_forecast = true
        date = 2020-06-25
        lcd-address = 0x27
        output = ["nmea:/dev/ttyUSB1@9600", "jsonl:run.jsonl", "mavlink:udp://14550"]
        """;

    private readonly ScratchFolder _folder = new();

    [Theory]
    [InlineData("utf-8", "\n")]
    [InlineData("utf-16", "\r\n")]
    public void The_file_sets_what_options_set(string encoding, string lineEnd)
    {
        var saved = Encoding.GetEncoding(encoding);
        RunSettings settings = Read("--config", _folder.Write("a.toml", [.. saved.Preamble, .. saved.GetBytes(Sample.ReplaceLineEndings(lineEnd))]));
        MonitorOptions options = settings.Monitor;
        Assert.Equal((Operation.Rnp01, 50, "GE", false, new DateOnly(2020, 6, 25)),
            (options.Operation, options.HorizontalAlertLimitMeters, options.Constellations, options.Forecast, options.Date));
        Assert.Equal(["E14", "E18"], options.BannedSatellites);
        Assert.Equal((39, "/dev/ttyACM0"), (settings.Panel.LcdAddress, Assert.Single(settings.Sources)));
        Assert.Equal(new OutputSpec(OutputFormat.Nmea, "/dev/ttyUSB1", Baud: 9600), settings.Outputs[0]);
        Assert.Equal(_folder.PathOf("run.jsonl"), settings.Outputs[1].Destination);
        Assert.Equal("127.0.0.1:14550", settings.Outputs[2].Udp!.ToString());
    }

    [Theory]
    [InlineData("\"4315756.5,605528,4642130.25\"")]
    [InlineData("[4315756.5, 605528, 4642130.25]")]
    public void A_base_position_is_a_text_or_a_list(string value) => Assert.Equal(
        (4315756.5, 605528, 4642130.25), Read("--config", _folder.Write("a.toml", $"base-position = {value}")).Monitor.Base?.PositionMeters);

    [Fact]
    public void Options_replace_the_files_values_lists_included()
    {
        RunSettings settings = Read(
            "log.ubx", "--config", _folder.Write("a.toml", Sample), "--ban", "g5", "--operation", "lpv200", "--no-forecast", "false");
        Assert.Equal(("log.ubx", "G5", Operation.Lpv200, true), (Assert.Single(settings.Sources), Assert.Single(settings.Monitor.BannedSatellites), settings.Monitor.Operation, settings.Monitor.Forecast));
    }

    [Theory]
    [InlineData("operaton = 'rnp0.1'", "'operaton' is not a known key")]
    [InlineData("operation = 'rnp1'", "must be one of lpv200, rnp0.1, rnp0.3")]
    [InlineData("mask = 95", "must be a number from 0 to 89")]
    [InlineData("mask = nan", "must be a number")]
    [InlineData("hal = '1,5'", "must be a number")]
    [InlineData("hal = [1, 2]", "must not be a list")]
    [InlineData("ban = ['X99']", "is not a satellite")]
    [InlineData("pair = 'G:L9/L1'", "is not a signal pair")]
    [InlineData("live = 'maybe'", "must be one of true, false")]
    [InlineData("output = 'run.jsonl'", "must be FORMAT:DESTINATION")]
    [InlineData("output = 'nmea:udp://host:0'", "a port from 1 to 65535")]
    [InlineData("isd = 'measurd'", "no such file")]
    [InlineData("red-pin = 17", "already has another use")]
    [InlineData("green_pin = 18", "is given twice")]
    [InlineData("[outputs]", "is a table")]
    [InlineData("version = 2", "reads version 1")]
    [InlineData("baud 9600", "not valid TOML")]
    public void A_bad_line_is_refused_with_its_number(string line, string cause)
    {
        string path = _folder.Write("a.toml", $"green-pin = 17\n\n{line}\n");
        string message = Assert.Throws<UsageException>(() => Read("--config", path)).Message;
        Assert.StartsWith($"{path}, line 3: ", message);
        Assert.Contains(cause, message);
    }

    [Fact]
    public void The_packaged_file_is_valid_also_with_its_examples_switched_on()
    {
        string text = File.ReadAllText(Path.Combine(Needs.RepositoryRoot, "packaging", "araim.toml"));
        Assert.Single(Read("--config", _folder.Write("a.toml", text)).Sources);
        Assert.NotNull(
            Read("--config", _folder.Write("b.toml", System.Text.RegularExpressions.Regex.Replace(text, "(?m)^#(?=[a-z])", ""))).Panel.HeartbeatPin);
    }

    [Fact]
    public void The_manual_lists_every_setting()
    {
        string manual = File.ReadAllText(Path.Combine(Needs.RepositoryRoot, "docs", "settings.md"));
        Assert.All(SettingTable.All, setting => Assert.Contains($"`{setting.Name}`", manual));
    }

    public void Dispose() => _folder.Dispose();

    private static RunSettings Read(params string[] arguments)
    {
        var command = new Command("run");
        var options = new SettingOptions(command, SettingTable.All);
        return options.Read(command.Parse(arguments));
    }
}
