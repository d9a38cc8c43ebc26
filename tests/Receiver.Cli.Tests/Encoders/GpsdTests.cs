using System.Net;
using System.Net.Sockets;
using System.Text.Json;
using Receiver.Reporting.Encoders;

namespace Receiver.Cli.Tests;

/// <summary>A real gpsd on loopback reads our NMEA, and we watch it as a client.</summary>
public sealed class GpsdTests
{
    [Theory]
    [InlineData(1)]
    [InlineData(0.2)]
    public void Gpsd_shows_the_satellites_one_report_a_record_and_a_fix_only_while_available(double intervalSeconds)
    {
        var records = Flight.Encode(Recordings.Nmea(FixRule.Available), intervalSeconds);
        List<JsonElement> reports = Watch(records.Select(record => record.Bytes).Joined(), lastTime: TimeOf(records[^1].Bytes));

        // gpsd learns where an epoch ends from the first two, and until then reports at every sentence.
        JsonElement[] fixes = [.. reports.Where(report => report.Text("class") == "TPV").SkipWhile(report => TimeOf(report) != TimeOf(records[1].Bytes))];
        Assert.Equal(
            records.Skip(1).Select(record => (TimeOf(record.Bytes), record.Kind == "ok" ? 3 : 1, record.Kind == "ok")),
            fixes.Select(report => (TimeOf(report), (int)report.Number("mode"), report.TryGetProperty("lat", out _))));

        JsonElement expected = Recordings.Json(Recordings.Healthy(1))[0].GetProperty("satellites");
        JsonElement sky = reports.First(report => report.TryGetProperty("nSat", out JsonElement count) && count.GetInt32() == expected.GetPropertyCount());
        Assert.All(sky.GetProperty("satellites").EnumerateArray(), satellite =>
        {
            JsonElement ours = expected.GetProperty($"{(satellite.Number("gnssid") == 0 ? 'G' : 'E')}{satellite.Number("svid"):00}");
            Assert.Equal(ours.Number("elevation_deg"), satellite.Number("el"), 0.6);
            Assert.Equal(ours.Number("azimuth_deg"), satellite.Number("az"), 0.6);
            Assert.InRange(satellite.Number("ss"), 35, 55);
        });
    }

    [Fact]
    public void Gpsds_error_estimates_are_our_sigmas_as_the_manual_says()
    {
        List<byte[]> records = Recordings.Encode(Recordings.Nmea(), Recordings.Healthy(5));
        JsonElement ours = Recordings.Json(Recordings.Healthy(5))[^1], theirs = Watch(records.Joined(), TimeOf(records[^1]))[^1];
        Assert.Equal(ours.Number("sigma_east_m"), theirs.Number("epx"), 0.006);
        Assert.Equal(ours.Number("sigma_north_m"), theirs.Number("epy"), 0.006);
        Assert.Equal(ours.Number("sigma_v_acc_m"), theirs.Number("epv"), 0.006);
    }

    /// <summary>As hhmmss.ss, from the first sentence.</summary>
    private static string TimeOf(byte[] record) => System.Text.Encoding.ASCII.GetString(record).Split(',')[1];

    private static string TimeOf(JsonElement report) =>
        report.TryGetProperty("time", out JsonElement time) ? time.GetDateTimeOffset().ToString("HHmmss.ff", null) : "";

    private static List<JsonElement> Watch(byte[] sentences, string lastTime)
    {
        string program = File.Exists("/usr/sbin/gpsd") ? "/usr/sbin/gpsd" : Needs.Tool("gpsd");
        using var source = new TcpListener(IPAddress.Loopback, 0);
        source.Start();
        int port = FreePort();
        using var gpsd = new RunningProgram(program, "-N", "-n", "-b", "-S", $"{port}", $"tcp://{source.LocalEndpoint}");
        RunningProgram.Await(source.Pending);
        using Socket feed = source.AcceptSocket();
        using var client = new TcpClient("127.0.0.1", port) { ReceiveTimeout = 60_000 };
        client.GetStream().Write("?WATCH={\"enable\":true,\"json\":true}\n"u8);
        using var reader = new StreamReader(client.GetStream());
        var reports = new List<JsonElement>();
        void ReadUntil(Func<JsonElement, bool> isLast)
        {
            do
            {
                reports.Add(JsonElement.Parse(reader.ReadLine()!));
            }
            while (!isLast(reports[^1]));
        }

        ReadUntil(report => report.Text("class") == "WATCH");
        feed.Send(sentences);
        ReadUntil(report => report.Text("class") == "TPV" && TimeOf(report) == lastTime);
        gpsd.Stop();
        return reports;
    }

    internal static int FreePort()
    {
        using var listener = new TcpListener(IPAddress.Loopback, 0);
        listener.Start();
        return ((IPEndPoint)listener.LocalEndpoint).Port;
    }
}
