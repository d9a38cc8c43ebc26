using System.Text.Json;
using Receiver.Monitor;
using Receiver.Reporting.Encoders;

namespace Receiver.Cli.Tests;

/// <summary>node-mavlink, which is generated from the message definitions, decodes what we send.</summary>
public sealed class MavlinkTests
{
    /// <summary>The simulation starts at noon GPS time, which is 18 s ahead of UTC.</summary>
    private static readonly DateTimeOffset Start = new(2025, 6, 2, 11, 59, 42, TimeSpan.Zero);

    [Fact]
    public void Every_epoch_has_the_position_and_the_integrity_of_its_record()
    {
        List<JsonElement[]> epochs = Decode(Recordings.Encode(new MavlinkEncoder(7, gpsId: 1), Recordings.Eventful));
        List<JsonElement> records = Recordings.Json(Recordings.Eventful);
        foreach ((int i, JsonElement record) in records.Index())
        {
            (JsonElement input, JsonElement integrity, bool alert) = (epochs[i][0], epochs[i][1], record.Text("status") == "alert");
            Assert.Equal(("GNSS_INTEGRITY", 7, 1, 1), (integrity.Text("message"), input.Number("sysid"), input.Number("gpsId"), integrity.Number("id")));
            Assert.Equal(Start.AddSeconds(i).ToUnixTimeMilliseconds() * 1000, input.Number("timeUsec"), 2000.0);
            Assert.Equal(alert ? (1, 3) : (3, 2), (input.Number("fixType"), integrity.Number("raimState")));
            Assert.Equal(alert ? 0 : record.Number("lon_deg"), input.Number("lon") / 1e7, 1e-7);
            Assert.Equal(alert ? 655.35 : record.Number("sigma_v_acc_m"), integrity.Number("raimVfom") / 100, 0.011);
            Assert.Equal(alert ? 0 : record.GetProperty("used").GetArrayLength(), input.Number("satellitesVisible"));
        }

        Assert.Equal("araim excluded: available without G11", Assert.Single(Named(epochs[10], "STATUSTEXT")).Text("text"));
    }

    [Theory]
    [InlineData(false)]
    [InlineData(true)]
    public void A_fix_follows_the_rule_and_the_pilot_gets_the_levels_and_each_change(bool onlyAvailable)
    {
        var records = Flight.Encode(new MavlinkEncoder(1, onlyAvailable ? FixRule.Available : FixRule.Protected));
        List<JsonElement[]> epochs = Decode(records.Select(record => record.Bytes));
        foreach ((int i, (string kind, double? hpl, _)) in records.Index())
        {
            bool fix = kind == "ok" || (kind == "over" && !onlyAvailable);
            Assert.Equal((fix, fix, fix), (epochs[i][0].Number("fixType") > 1, epochs[i][0].Number("lat") != 0, epochs[i][1].Number("raimState") == 2));
            JsonElement heartbeat = Assert.Single(Named(epochs[i], "HEARTBEAT"));
            Assert.Equal((41, 8, kind == "ok"), (heartbeat.Number("type"), heartbeat.Number("autopilot"), heartbeat.Number("systemStatus") == 4));

            JsonElement[] levels = Named(epochs[i], "NAMED_VALUE_FLOAT");
            Assert.Equal(["HPL", "VPL"], levels.Select(level => level.Text("name")));
            Assert.Equal(hpl is null, levels[0].GetProperty("value").ValueKind == JsonValueKind.Null);
            Assert.InRange(hpl is null ? 0 : levels[0].Number("value") - hpl.Value, -1e-9, 0.002);

            string[] expected = i > 0 && records[i - 1].Kind == kind ? [] : [kind switch
            {
                "ok" => "6 araim ok: available",
                "over" => "4 araim ok: HPL over the alert limit",
                "stale" => "2 araim stale: no data from the receiver",
                _ => "2 araim alert: fault detected and not excluded",
            }];
            Assert.Equal(expected, Named(epochs[i], "STATUSTEXT").Select(text => $"{text.Number("severity")} {text.Text("text")}"));
        }
    }

    [Fact]
    public void At_ten_epochs_a_second_the_heartbeat_stays_at_one()
    {
        List<JsonElement[]> epochs = Decode(Recordings.Encode(new MavlinkEncoder(1), Recordings.Healthy(30, 0.1)));
        Assert.Equal([0, 10, 20], epochs.Index().Where(epoch => Named(epoch.Item, "HEARTBEAT").Length > 0).Select(epoch => epoch.Index));
        Assert.Equal(2900, Named(epochs[^1], "NAMED_VALUE_FLOAT")[0].Number("timeBootMs"), 1.0);
    }

    [Fact]
    public void A_missing_velocity_is_flagged_and_has_an_accuracy_that_gives_it_no_weight()
    {
        var encoder = new MavlinkEncoder(1);
        EpochReport report = NmeaTests.FixWithoutVelocity();
        byte[] without = encoder.Encode(report).ToArray();
        report.Velocity = new Velocity(1, 2, 3);
        JsonElement[] inputs = [.. Decode([without, encoder.Encode(report).ToArray()]).Select(epoch => epoch[0])];
        Assert.Equal((8 + 16, 50), (inputs[0].Number("ignoreFlags"), inputs[0].Number("speedAccuracy")));
        Assert.Equal((0, 2, 1, -3), (inputs[1].Number("ignoreFlags"), inputs[1].Number("vn"), inputs[1].Number("ve"), inputs[1].Number("vd")));
        Assert.InRange(inputs[1].Number("speedAccuracy"), 0.01, 1);
    }

    [Theory]
    [InlineData(Monitor.InterferenceState.None, 1, 1)]
    [InlineData(Monitor.InterferenceState.Jamming, 3, 1)]
    [InlineData(Monitor.InterferenceState.Spoofing, 0, 3)]
    public void A_differential_fix_and_interference_have_their_states(Monitor.InterferenceState interference, int jamming, int spoofing)
    {
        List<byte[]> records = [];
        var monitor = new Monitor.IntegrityMonitor(Recordings.Options with { Base = new() }, report =>
        {
            report.Interference = interference;
            records.Add(new MavlinkEncoder(1).Encode(report).ToArray());
        });
        monitor.FeedBase(Recordings.Base(1)[0]);
        monitor.Feed(Recordings.Rover(1)[0]);
        JsonElement[] epoch = Decode(records).Single();
        Assert.Equal((4, jamming, spoofing), (epoch[0].Number("fixType"), epoch[1].Number("jammingState"), epoch[1].Number("spoofingState")));
    }

    private static JsonElement[] Named(JsonElement[] epoch, string message) => Array.FindAll(epoch, one => one.Text("message") == message);

    /// <summary>The messages of each record. Every byte must belong to one that the library accepts.</summary>
    private static List<JsonElement[]> Decode(IEnumerable<byte[]> records)
    {
        string folder = Needs.Interop("node-mavlink");
        byte[] bytes = records.Joined();
        JsonElement[] messages = Array.ConvertAll(
            ChildProcess.Run(bytes, Needs.Tool("node"), Path.Combine(folder, "decode-mavlink.js")).Lines, line => JsonElement.Parse(line));
        Assert.Equal(bytes.Length, messages.Sum(message => message.Number("bytes")));
        Assert.Equal(messages.Select((_, i) => (double)(i % 256)), messages.Select(message => message.Number("seq")));
        int[] starts = [.. messages.Index().Where(one => one.Item.Text("message") == "GPS_INPUT").Select(one => one.Index), messages.Length];
        return [.. starts.Zip(starts[1..], (start, end) => messages[start..end])];
    }
}
