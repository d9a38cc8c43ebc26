using System.IO.Compression;
using System.Text;
using Receiver.Files;
using Receiver.Gnss;
using Receiver.Protocols.Rinex;
using static Receiver.Protocols.Tests.RinexSamples;

namespace Receiver.Protocols.Tests;

public class RinexTests
{
    private static readonly GpsTime Noon = Frames.At(2025, 6, 2, 12);
    private static readonly string Gps = Record(
        "G05 2025 06 02 14 00 00", 1e-4, 0, 0, 7, 0, 0, 1, 0, 0.01, 0, 5153.6, 136800, 0, 1, 0, 0.96, 0, 1, 0, 0, 0, 2369, 0, 2.8, 0, 5e-9,
        7, 130000, 4);

    [Fact]
    public void A_plain_file_gives_its_values_gaps_and_slips()
    {
        List<EpochCopy> epochs = ReadObservations(Plain);

        Assert.Equal([Noon, Noon + 30, Noon + 60], epochs.Select(epoch => epoch.Time));
        Assert.Equal([(Signal.Gps1C, 20000010.1), (Signal.BeiDou2I, 23000000)],
            epochs[1].Observations.Select(cell => (cell.Signal, cell.PseudorangeMeters)));
        Assert.Equal([true, false, true], epochs.Select(epoch => epoch.Observations[0].Slipped));
        Assert.True(epochs[2].Observations[0] is { CarrierCycles: 105000110.25, CarrierToNoiseDbHz: 44 });
    }

    [Fact]
    public void The_same_file_compressed_or_saved_another_way_gives_the_same_epochs()
    {
        byte[][] forms =
        [
            Encoding.ASCII.GetBytes(Compact),
            Encoding.ASCII.GetBytes(Compact.ReplaceLineEndings("\r\n")),
            Encoding.ASCII.GetBytes(Plain.ReplaceLineEndings("  \n\n").ToLowerInvariant().TrimEnd()),
            Encoding.UTF8.GetBytes(Plain.Replace(' ', '\u00A0')),
            [.. Encoding.Unicode.Preamble, .. Encoding.Unicode.GetBytes(Plain)],
        ];
        Assert.All(forms, form =>
        {
            Assert.Equal(RinexKind.Observations, RinexFile.Detect(form));
            Assert.Equal(Flatten(ReadObservations(Plain)), Flatten(ReadObservations(form)));
        });
    }

    [Fact]
    public void An_event_may_change_the_columns_and_their_scale()
    {
        string text = Plain + ">                              4  2\n" + Line("G    1 C5Q", "SYS / # / OBS TYPES")
            + Line("G   10   1 C5Q", "SYS / SCALE FACTOR")
            + "> 2025 06 02 12 01 30.0000000  1  1\nG05 200000001.000\n";

        Assert.True(
            ReadObservations(text)[3] is { ClockReset: true, Observations: [{ Signal: Signal.Gps5Q, PseudorangeMeters: 20000000.1 }] });
    }

    [Theory]
    [InlineData("BDT", 14)]
    [InlineData("GLO", 18)]
    public void Other_time_systems_become_GPS_time(string system, int seconds) =>
        Assert.Equal(Noon + seconds, ReadObservations(Plain.Replace(Header(), Header("4.01", system), StringComparison.Ordinal))[0].Time);

    [Fact]
    public void A_BeiDou_file_that_names_no_time_system_is_in_BeiDou_time() => Assert.Equal(
        Noon + 14,
        ReadObservations(Plain.Replace(Header(), Header(timeSystem: "   ").Replace("DATA    M", "DATA    C", StringComparison.Ordinal),
            StringComparison.Ordinal))[0].Time);

    [Theory]
    [InlineData("     3.04", "     1.00", "line 1: RINEX 1 is not read")]
    [InlineData("OBSERVATION DATA", "NAVIGATION DATA ", "expected RINEX observation data")]
    [InlineData("G    4", "G    5", "announces 5 observation types")]
    [InlineData("20000010.100", "20000010,100", "line 11: observation 1")]
    [InlineData("G05  20000010.100", "G05 20000010.100", "line 11: observation 1")]
    [InlineData("06 02 12 01", "06 31 12 01", "line 13")]
    [InlineData("0  1\n", "0  2\n", "cut short")]
    [InlineData("20000025.000\n", "20000025.0", "line 14: observation 4")]
    [InlineData("END OF HEADER", "COMMENT", "no 'END OF HEADER'")]
    public void A_damaged_file_is_refused_with_its_line_and_cause(string original, string damaged, string message) =>
        Assert.Contains(message,
            Assert.Throws<InputException>(() => ReadObservations(Plain.Replace(original, damaged, StringComparison.Ordinal))).Message);

    [Theory]
    [InlineData("3&20000025000   1\n", "3&200000", "cut short")]
    [InlineData("3&20000025000", "22000", "series has not begun")]
    [InlineData("10000 50000", "9000000000000000000 50000", "fits RINEX")]
    public void A_damaged_compact_file_is_refused(string original, string damaged, string message) =>
        Assert.Contains(message,
            Assert.Throws<InputException>(() => ReadObservations(Compact.Replace(original, damaged, StringComparison.Ordinal))).Message);

    [Theory]
    [InlineData('\n', "blank lines")]
    [InlineData('0', "line")]
    public void A_gzip_bomb_is_refused_after_a_small_part_of_it(char filler, string message)
    {
        using var packed = new MemoryStream();
        using (var gzip = new GZipStream(packed, CompressionLevel.Fastest))
        {
            gzip.Write(Encoding.ASCII.GetBytes(Header()));
            gzip.Write(Encoding.ASCII.GetBytes(new string(filler, 20 << 20)));
        }

        var input = new InputFile(new MemoryStream(packed.ToArray()), "bomb");
        using var file = new TextFile(input);

        Assert.Contains(message, Assert.Throws<InputException>(() => new RinexObservationReader(file).TryRead()).Message);
        Assert.InRange(input.BytesRead, 1, 1 << 20);
    }

    [Fact]
    public void A_real_compact_day_streams_without_allocating_and_its_carriers_follow_its_codes()
    {
        // What the process sets up once must not count against whichever test happens to run first.
        using (var first = TextFile.Open(Needs.Shared("data/rinex/esbc_2020177_obs.crx.gz")))
        {
            var rehearsal = new RinexObservationReader(first);
            while (rehearsal.TryRead())
            {
                Assert.True(rehearsal.Epoch.TimeKnown);
            }
        }

        using var file = TextFile.Open(Needs.Shared("data/rinex/esbc_2020177_obs.crx.gz"));
        var reader = new RinexObservationReader(file);
        double worstMeters = 0;
        Assert.True(reader.TryRead());
        long before = Allocations.BytesSoFar;
        while (reader.TryRead())
        {
            foreach (Observation cell in reader.Epoch.Observations)
            {
                worstMeters = Math.Max(worstMeters,
                    cell.HasCarrier && cell.HasPseudorange
                        ? Math.Abs(cell.PseudorangeMeters - (cell.CarrierCycles * cell.WavelengthMeters))
                        : 0);
            }
        }

        Assert.Equal(0, Allocations.BytesSoFar - before);
        Assert.Equal((2880, Frames.At(2020, 6, 25, 23, 59, 30)), (reader.EpochCount, reader.Epoch.Time));
        Assert.InRange(worstMeters, 1, 200);
    }

    [Fact]
    public void An_ephemeris_enters_the_store_when_it_was_sent()
    {
        RinexNavigation navigation = ReadNavigation("3.04", Gps.Replace('E', 'D'));
        var store = new EphemerisStore();
        var satellite = SatelliteId.Parse("G05");

        navigation.Advance(Noon, store);
        Assert.Equal(EphemerisStatus.None, store.Find(satellite, Noon, out _));
        navigation.Advance(Noon + 400, store);
        Assert.Equal(EphemerisStatus.Ok, store.Find(satellite, Noon + 400, out Ephemeris ephemeris));
        Assert.Equal((Noon + 7200, 3.4, 5e-9), (ephemeris.ReferenceTime, ephemeris.AccuracyMeters, ephemeris.GroupDelay1Seconds));
    }

    [Fact]
    public void Version_four_gives_the_civil_group_delays_and_steps_over_other_records()
    {
        string cnav = Record("G05 2025 06 02 13 30 00", [.. new double[23], 0, 1, 4e-9, 0, 1e-9, 2e-9, 3e-9, -5e-9, 129700, 2369]);
        string other = "> STO G01 LNAV\n    2025 06 02 12 00 00 GPUT\n     1.0E+00\n";
        var store = new EphemerisStore();
        var satellite = SatelliteId.Parse("G05");

        store.SetCivilHealth(satellite, 0b010);
        ReadNavigation("4.00", $"{other}> EPH G05 LNAV\n{Gps}> EPH G05 CNAV\n{cnav}").Advance(Noon + 400, store);

        Assert.Equal(EphemerisStatus.Ok, store.Find(satellite, Noon + 400, out _));
        Assert.Equal(new GpsSignalDelays(4e-9, 1e-9, 2e-9, 3e-9, -5e-9), store.GpsDelaysOf(satellite));
        Assert.Equal(SignalHealth.Unhealthy, store.HealthOf(satellite, Signal.Gps5Q));

        // The record calls L2 healthy, and the satellite's own pages did not.
        Assert.Equal(SignalHealth.Unhealthy, store.HealthOf(satellite, Signal.Gps2L));
    }

    [Theory]
    [InlineData(7, -15, true)]
    [InlineData(8, 0, false)]
    [InlineData(0, 8, false)]
    [InlineData(0, -16, false)]
    public void A_CNAV_record_with_a_marginal_accuracy_rejects_its_satellite(int clockIndex, int orbitIndex, bool isUsable)
    {
        string cnav = Record("G05 2025 06 02 13 30 00", [.. new double[21], clockIndex, 0, orbitIndex, 1, 0, 0, 0, 0, 0, 0, 129700, 2369]);
        Assert.Equal(isUsable ? EphemerisStatus.Ok : EphemerisStatus.Unhealthy, StatusAfter($"> EPH G05 CNAV\n{cnav}> EPH G05 LNAV\n{Gps}", "G05"));
    }

    [Theory]
    [InlineData(0, true)]
    [InlineData(3, true)]
    [InlineData(4, false)]
    [InlineData(7, false)]
    [InlineData(999_999_999.999, true)]
    public void The_second_health_flag_of_GLONASS_counts(double flags, bool isUsable)
    {
        string record = Record("R05 2025 06 02 12 15 00", 0, 0, 129600, 25500, 0, 0, 0, 0, 3, 0, 1, 0, 2, 0, 0, 179, 0, 2, flags);
        Assert.Equal(isUsable ? EphemerisStatus.Ok : EphemerisStatus.Unhealthy, StatusAfter($"> EPH R05 FDMA\n{record}", "R05", NavigationMessage.Glonass));
    }

    [Fact]
    public void A_flag_in_CNV2_is_withdrawn_by_CNV2_and_not_by_CNV1()
    {
        static string Civil(string kind, int flags, int sent) => $"> EPH C20 {kind}\n" + Record(
            "C20 2025 06 02 12 00 00", [0, 0, 0, 0, 0, 0, 1, 0, 0.001, 0, 5282.6, 129600, 0, 1, 0, 0.96, 0, 1, .. new double[14], 0, flags, 7, 129600 + sent, 0, 0, 7]);
        string flagged = Civil("CNV2", 16, 10) + Civil("CNV1", 0, 20);

        Assert.Equal(EphemerisStatus.Unhealthy, StatusAfter(flagged, "C20", NavigationMessage.BeiDouCivil));
        Assert.Equal(EphemerisStatus.Ok, StatusAfter(flagged + Civil("CNV2", 0, 30), "C20", NavigationMessage.BeiDouCivil));
    }

    [Theory]
    [InlineData(" 5.153600000000E+03", "                   ")]
    [InlineData("5.153600000000E+03", "5.153600000000E+08")]
    [InlineData("1.368000000000E+05", "9.368000000000E+05")]
    public void A_record_that_no_satellite_could_have_sent_is_named_and_not_used(string original, string damaged)
    {
        List<string> warnings = [];
        var store = new EphemerisStore();
        ReadNavigation("3.04", Gps.Replace(original, damaged, StringComparison.Ordinal), warnings.Add).Advance(Noon + 400, store);

        Assert.StartsWith("input, line 10: the record of G05 that ends here", Assert.Single(warnings));
        Assert.Equal(EphemerisStatus.None, store.Find(SatelliteId.Parse("G05"), Noon + 400, out _));
    }

    [Fact]
    public void Zeros_from_the_end_of_a_line_do_not_join_two_records()
    {
        List<string> warnings = [];
        int lineEnd = Gps.IndexOf('\n', StringComparison.Ordinal);
        string joined = Gps[..lineEnd] + new string('\0', Gps.Length) + Gps[lineEnd..];

        Assert.Single(ReadNavigation("3.04", joined + Gps, warnings.Add).Records);
        Assert.StartsWith("input, line 3: zeros", Assert.Single(warnings));
    }

    [Theory]
    [InlineData(5, "shifted or cut short")]
    [InlineData(43, "7 lines instead of 8")]
    public void A_navigation_file_that_was_cut_short_is_refused(int lostCharacters, string message) =>
        Assert.Contains(message, Assert.Throws<InputException>(() => ReadNavigation("3.04", Gps[..^lostCharacters])).Message);

    private static EphemerisStatus StatusAfter(string records, string satellite, NavigationMessage message = NavigationMessage.GpsLnav)
    {
        var store = new EphemerisStore();
        ReadNavigation("4.00", records).Advance(Noon + 400, store);
        return store.Find(SatelliteId.Parse(satellite), message, Noon + 400, out _);
    }

    private static IEnumerable<(GpsTime, Observation)> Flatten(List<EpochCopy> epochs) =>
        epochs.SelectMany(epoch => epoch.Observations, (epoch, cell) => (epoch.Time, cell));
}
