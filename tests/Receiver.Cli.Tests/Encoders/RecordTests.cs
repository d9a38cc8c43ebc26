using System.Globalization;
using System.Text;
using System.Text.Json;
using CsCheck;
using Microsoft.VisualBasic.FileIO;
using Receiver.Cli.View;
using Receiver.Gnss;
using Receiver.Monitor;
using Receiver.Protocols.Text;
using Receiver.Reporting.Encoders;

namespace Receiver.Cli.Tests;

public sealed class RecordTests
{
    private static readonly OperationLimits Limits = OperationLimits.Of(Recordings.Options);

    [Fact]
    public void Numbers_read_back_within_half_of_their_last_digit()
    {
        Gen.Select(Gen.Double[-1e7, 1e7], Gen.Int[0, 7], Gen.Int[0, 9]).Check(3000, values =>
        {
            var (large, decimals, shift) = values;
            double value = large / Math.Pow(10, shift);
            string text = Format(value, decimals);
            Assert.Matches(decimals == 0 ? @"^-?(0|[1-9]\d*)$" : $@"^-?(0|[1-9]\d*)\.\d{{{decimals}}}$", text);
            Assert.Equal(value, double.Parse(text, CultureInfo.InvariantCulture), 0.52 * Math.Pow(10, -decimals));
            Assert.True(double.Parse(Format(AsciiWriter.RoundUp(value, 3)!.Value, 3), CultureInfo.InvariantCulture) >= value - 1e-8);
        });
    }

    [Theory]
    [InlineData(-0.0004, 3, "0.000")]
    [InlineData(9.9996, 3, "10.000")]
    [InlineData(-1e300, 3, "-999999999999999.872")]
    public void Edge_numbers(double value, int decimals, string expected) => Assert.Equal(expected, Format(value, decimals));

    [Fact]
    public void The_json_record_has_the_true_position_and_levels_only_while_protected()
    {
        List<JsonElement> records = Recordings.Json(Recordings.Eventful);
        Assert.Equal(["ok", "excluded", "alert"], new[] { records[5], records[15], records[25] }.Select(record => record.Text("status")));
        Assert.Equal((47.0, 8.0), (Math.Round(records[15].Number("lat_deg"), 4), Math.Round(records[15].Number("lon_deg"), 4)));
        Assert.Equal("G11", Assert.Single(records[15].GetProperty("excluded").EnumerateArray()).GetString());
        Assert.Equal(200, records[15].GetProperty("satellites").GetProperty("G11").Number("residual_m"), 5.0);
        Assert.All(records, record =>
        {
            bool isProtected = record.Text("status") is "ok" or "excluded";
            Assert.Equal(isProtected, record.GetProperty("hpl_m").ValueKind == JsonValueKind.Number);
            Assert.Equal(record.GetProperty("available").GetBoolean(), record.Text("reason") is null);
        });
    }

    [Fact]
    public void Csv_read_by_another_parser_has_the_values_of_the_json()
    {
        var encoder = new CsvEncoder(Limits, options: Recordings.Options);
        using var parser = new TextFieldParser(new MemoryStream([.. encoder.Header, .. Recordings.Encode(encoder, Recordings.Eventful).Joined()]))
        {
            Delimiters = [","],
        };
        string[] names = parser.ReadFields()!;
        foreach (JsonElement record in Recordings.Json(Recordings.Eventful))
        {
            Assert.Equal(names.Select(name => Cell(record.GetProperty(name))), parser.ReadFields());
        }

        Assert.True(parser.EndOfData);

        static string Cell(JsonElement value) => value.ValueKind switch
        {
            JsonValueKind.Array => string.Join(' ', value.EnumerateArray()),
            JsonValueKind.Object => string.Join('|', value.EnumerateObject().Select(pair => $"{pair.Name}:{pair.Value}")),
            JsonValueKind.True or JsonValueKind.False => value.GetRawText(),
            _ => value.ToString(),
        };
    }

    [Theory]
    [InlineData(SatelliteUse.Used)]
    [InlineData(SatelliteUse.Rejected)]
    public void The_largest_and_oddest_report_fits_every_format_and_is_still_json(SatelliteUse use)
    {
        string reason = string.Concat(Enumerable.Repeat("\"\\\n\e", 200));
        var report = new EpochReport
        {
            Status = EpochStatus.Ok,
            Reason = reason,
            Week = int.MaxValue,
            TimeOfWeekSeconds = -1e300,
            HplMeters = 1e300,
            TestRatio = double.NaN,
        };
        report.Position = new Position(-1e300, 1e300, 1e300, 90, 180, -1e300);
        report.Accuracy = new Accuracy(1e300, 1e300, 1e300, 0, 1e300, 1e300);
        for (int i = 0; i < EpochReport.MaxSatellites; i++)
        {
            report.Add(new SatelliteReport
            {
                Id = $"{"GECR"[i % 4]}{i / 4:00}",
                Use = use,
                Reason = reason,
                AzimuthDegrees = -1e300,
                ElevationDegrees = -1e300,
                ResidualMeters = -1e300,
                ThresholdMeters = -1e300,
            });
        }

        foreach (ReportEncoder encoder in new ReportEncoder[] { new CsvEncoder(Limits), new TableEncoder(), Recordings.Nmea(), new MavlinkEncoder(1), new LiveView(Limits, reason) })
        {
            Assert.NotEqual(0, encoder.Encode(report).Length);
        }

        Assert.Equal(
            EpochReport.MaxSatellites, JsonElement.Parse(new JsonEncoder(Limits).Encode(report)).GetProperty("satellites").GetPropertyCount());
    }

    /// <summary>The figures are EGM96's own, to the metre.</summary>
    [Theory]
    [InlineData(0, 0, 17)]
    [InlineData(4.7, 78.8, -107)]
    [InlineData(90, 180, 14)]
    [InlineData(-90, -180, -30)]
    public void Sea_level_is_where_the_geoid_model_has_it(double latitude, double longitude, double meters) =>
        Assert.Equal(meters, new Geoid().SeparationMeters(latitude, longitude), 2.0);

    private static string Format(double value, int decimals)
    {
        var writer = new AsciiWriter(stackalloc byte[AsciiWriter.MaxNumberLength]);
        writer.WriteNumber(value, decimals);
        return Encoding.ASCII.GetString(writer.Written);
    }
}
