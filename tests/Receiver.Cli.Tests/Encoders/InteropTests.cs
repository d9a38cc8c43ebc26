using System.Text;
using System.Text.Json;
using Iot.Device.Nmea0183;
using Iot.Device.Nmea0183.Sentences;
using Receiver.Gnss;
using Receiver.Reporting.Encoders;
using Receiver.Simulation;

namespace Receiver.Cli.Tests;

/// <summary>Other people's parsers read our NMEA, and find what our JSON says.</summary>
public sealed class InteropTests
{
    /// <summary>The simulation starts at noon GPS time, which is 18 s ahead of UTC.</summary>
    private static readonly DateTimeOffset Start = new(2025, 6, 2, 11, 59, 42, TimeSpan.Zero);

    [Theory]
    [InlineData(47, 8)]
    [InlineData(-33.9999999, -179.9999999)]
    public void Iot_device_reads_every_sentence_and_the_position(double latitude, double longitude)
    {
        byte[][] stream = Recordings.Epochs(
            3, new SimulationSettings { Track = Track.Fixed(Geodetic.FromDegrees(latitude, longitude, 9000)), NoiseScale = 0 });
        JsonElement expected = Recordings.Json(stream)[2];
        NmeaSentence[] sentences = Parse(Recordings.Encode(Recordings.Nmea(), stream)[2]);

        GlobalPositioningSystemFixData fix = Assert.Single(sentences.OfType<GlobalPositioningSystemFixData>());
        Assert.Equal(expected.Number("lat_deg"), fix.LatitudeDegrees!.Value, 2e-7);
        Assert.Equal(0, Math.IEEERemainder(expected.Number("lon_deg") - fix.LongitudeDegrees!.Value, 360), 2e-7);
        Assert.Equal(expected.Number("height_m"), fix.EllipsoidAltitude!.Value, 0.011);
        Assert.Equal(expected.GetProperty("used").GetArrayLength(), fix.NumberOfSatellites);
        RecommendedMinimumNavigationInformation minimum = Assert.Single(sentences.OfType<RecommendedMinimumNavigationInformation>());
        Assert.Equal((NavigationStatus.Valid, Start.AddSeconds(2)), (minimum.Status, minimum.DateTime));
    }

    [Fact]
    public void After_an_alert_no_sentence_has_a_fix_or_a_level()
    {
        string[] sentences = Encoding.ASCII.GetString(Recordings.Encode(Recordings.Nmea(), Recordings.Eventful)[25])
            .Split("\r\n", StringSplitOptions.RemoveEmptyEntries);
        Assert.Equal("$GNRMC,120007.00,V,,,,,,,020625,,,N,U", sentences[0][..^3]);
        Assert.Equal("$GNGGA,120007.00,,,,,0,00,,,M,,M,,", sentences[1][..^3]);
        Assert.StartsWith("$GNGSA,A,1,", sentences[2]);
        Assert.Equal("$PARAI,120007.00,1,alert,V,,,,,0", sentences[^1][..^3]);
    }

    [Fact]
    public void The_excluded_satellite_and_the_levels_are_in_their_sentences()
    {
        string[][] sentences = [.. Encoding.ASCII.GetString(Recordings.Encode(Recordings.Nmea(), Recordings.Eventful)[15]).Split("\r\n")[..^1]
            .Select(line => line[..^3].Split(','))];
        string[] gbs = Assert.Single(sentences, fields => fields[0] == "$GNGBS");
        Assert.Equal(("11", "1", 11), (gbs[5], gbs[9], gbs.Length));
        Assert.Equal(200, double.Parse(gbs[7], null), 5.0);
        Assert.InRange(double.Parse(sentences[^1][5], null) - Recordings.Json(Recordings.Eventful)[15].Number("hpl_m"), 0, 0.1);
    }

    [Fact]
    public void Gpsdecode_reads_the_fixes_and_error_statistics_and_sees_the_alert()
    {
        ChildProcess decoded = ChildProcess.Run(Recordings.Encode(Recordings.Nmea(), Recordings.Eventful).Joined(), Needs.Tool("gpsdecode"));
        JsonElement[] reports = Array.ConvertAll(decoded.Lines, line => JsonElement.Parse(line));
        JsonElement expected = Recordings.Json(Recordings.Eventful)[15];
        bool Is(JsonElement report, string kind) =>
            report.Text("class") == kind && report.TryGetProperty("time", out JsonElement time) && time.GetDateTimeOffset() == Start.AddSeconds(15);

        JsonElement fix = reports.Last(report => Is(report, "TPV"));
        Assert.Equal(3, fix.Number("mode"));
        Assert.Equal(expected.Number("lat_deg"), fix.Number("lat"), 2e-7);
        Assert.Equal(expected.Number("height_m"), fix.Number("altHAE"), 0.011);
        Assert.Equal(expected.Number("sigma_v_acc_m"), reports.Last(report => Is(report, "GST")).Number("alt"), 0.006);
        Assert.Equal(1, reports.Last(report => report.Text("class") == "TPV").Number("mode"));
    }

    private static NmeaSentence[] Parse(byte[] record) => Array.ConvertAll(Encoding.ASCII.GetString(record).Split("\r\n")[..^1], line =>
    {
        Assert.InRange(line.Length + 2, 0, 82);
        DateTimeOffset time = Start;
        TalkerSentence? sentence = TalkerSentence.FromSentenceString(line, out NmeaError error);
        Assert.Equal(NmeaError.None, error);
        return sentence!.TryGetTypedValue(ref time)!;
    });
}
