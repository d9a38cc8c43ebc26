using System.Text;
using CsCheck;
using Receiver.Monitor;
using Receiver.Reporting.Encoders;

namespace Receiver.Cli.Tests;

public sealed class NmeaTests
{
    [Theory]
    [InlineData(EpochStatus.Ok, true, "S")]
    [InlineData(EpochStatus.Excluded, true, "S")]
    [InlineData(EpochStatus.Ok, false, "U")]
    [InlineData(EpochStatus.Alert, false, "U")]
    [InlineData(EpochStatus.Stale, false, "U")]
    [InlineData(EpochStatus.Unmonitored, false, "C")]
    [InlineData(EpochStatus.NoFix, false, "V")]
    public void Under_the_available_rule_only_a_safe_record_has_a_fix_in_any_sentence(EpochStatus status, bool available, string navigational)
    {
        EpochReport report = FixWithoutVelocity();
        (report.Status, report.Available, report.Velocity) = (status, available, new Velocity(3, 4, 0));
        ILookup<string, string[]> sentences = Sentences(Recordings.Nmea(FixRule.Available), report).ToLookup(fields => fields[0][3..]);
        (string[] rmc, string[] gga) = (sentences["RMC"].Single(), sentences["GGA"].Single());
        Assert.Equal(navigational, rmc[13]);
        Assert.All(
            [rmc[2] == "A", rmc[3] != "", rmc[7] != "", rmc[12] == "A", gga[2] != "", gga[6] != "0",
                sentences["GSA"].Single()[2] != "1", sentences["GST"].Single()[6] != ""],
            showsFix => Assert.Equal(available, showsFix));
    }

    /// <summary>GPS week 1930 began 17 s before the leap second that ended 2016.</summary>
    [Theory]
    [InlineData(17)]
    [InlineData(18)]
    public void A_leap_second_is_second_60_at_whichever_end_of_it_the_receiver_steps_its_count(int countInLeapSecond)
    {
        NmeaEncoder encoder = Recordings.Nmea();
        (double Tag, int Count)[] epochs = [(16.5, 17), (16.998, 17), (17.5, countInLeapSecond), (18, 18)];
        Assert.Equal(["235959.50 311216", "235960.00 311216", "235960.50 311216", "000000.00 010117"], epochs.Select(epoch =>
        {
            EpochReport report = FixWithoutVelocity();
            (report.Week, report.TimeOfWeekSeconds, report.LeapSeconds) = (1930, epoch.Tag, epoch.Count);
            string[][] timed = [.. Sentences(encoder, report).Where(fields => fields[0][3..] is not ("GSA" or "GSV"))];
            return $"{Assert.Single(timed.Select(fields => fields[1]).Distinct())} {timed[0][9]}";
        }).ToArray());
    }

    [Fact]
    public void By_default_a_position_over_the_limit_is_still_a_fix() => Assert.All(
        Flight.Encode(Recordings.Nmea()),
        record => Assert.Equal(record.Kind is "ok" or "over", Encoding.ASCII.GetString(record.Bytes).Contains("N,00", StringComparison.Ordinal)));

    [Fact]
    public void Px4_has_the_height_and_accuracy_of_an_epoch_before_rmc_ends_it_and_gets_no_fix_without_a_velocity()
    {
        NmeaEncoder encoder = Recordings.Nmea(dialect: NmeaDialect.Px4);
        EpochReport report = FixWithoutVelocity();
        string[][] without = Sentences(encoder, report);
        report.Velocity = new Velocity(0, 0, 0);
        string[][] with = Sentences(encoder, report);
        Assert.Equal(["$GNGGA", "$GNGSA", "$GNGST", "$GNRMC", "$PARAI"], with.Select(fields => fields[0]));
        Assert.Equal(("0", "V", "1", "A"), (without[0][6], without[3][2], with[0][6], with[3][2]));

        // The driver skips a sentence without these numbers of commas.
        Assert.Equal([14, 18, 8, 13], with[..4].Select(fields => fields.Length - 1));
    }

    [Fact]
    public void Gsv_lists_any_sky_whole_in_sentences_of_legal_length()
    {
        Gen.Select(Gen.Int[0, 32], Gen.Double[-5, 90], Gen.Double[0, 360], Gen.Double[0, 120]).Check(200, values =>
        {
            var (count, elevation, azimuth, strength) = values;
            var report = new EpochReport();
            for (int number = 1; number <= count; number++)
            {
                report.Add(new SatelliteReport { Id = $"R{number:00}", ElevationDegrees = elevation, AzimuthDegrees = azimuth, CarrierToNoiseDbHz = strength });
            }

            string[][] pages = Array.FindAll(Sentences(Recordings.Nmea(), report), fields => fields[0] == "$GLGSV");
            Assert.Equal(pages.Select((_, page) => $"{pages.Length},{page + 1},{count:00}"), pages.Select(fields => string.Join(',', fields[1..4])));
            string[][] listed = [.. pages.SelectMany(fields => fields[4..^1]).Chunk(4)];
            Assert.Equal(Enumerable.Range(65, count).Select(number => $"{number}"), listed.Select(fields => fields[0]));
            Assert.All(listed, fields => Assert.Matches(@"^\d\d,([0-2]\d\d|3[0-5]\d),\d\d$", string.Join(',', fields[1..])));
        });
    }

    internal static EpochReport FixWithoutVelocity()
    {
        var report = new EpochReport
        {
            Status = EpochStatus.Ok,
            Available = true,
            Week = 2400,
            TimeOfWeekSeconds = 1000,
            HplMeters = 20,
            Position = new Position(0, 0, 0, 47, 8, 500),
            Accuracy = new Accuracy(1, 1, 2, 0, 0.8, 1.2),
        };
        report.Add(new SatelliteReport { Id = "G05", Use = SatelliteUse.Used });
        return report;
    }

    private static string[][] Sentences(NmeaEncoder encoder, EpochReport report) =>
        Array.ConvertAll(Encoding.ASCII.GetString(encoder.Encode(report)).Split("\r\n")[..^1], line =>
        {
            Assert.InRange(line.Length + 2, 0, 82);
            return line[..^3].Split(',');
        });
}
