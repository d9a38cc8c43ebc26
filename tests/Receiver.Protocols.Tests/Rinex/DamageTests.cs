using System.Text;
using CsCheck;
using Receiver.Files;
using Receiver.Gnss;
using Receiver.Hil.Fuzzing;
using Receiver.Protocols.Rinex;
using static Receiver.Protocols.Tests.RinexSamples;

namespace Receiver.Protocols.Tests;

public class DamageTests
{
    private static readonly RinexSeeds Seeds = new();

    public static TheoryData<string> Layouts => ["plain", "compact", "old", "old compact"];

    [Theory]
    [MemberData(nameof(Layouts))]
    public void Every_layout_gives_the_same_values(string layout) =>
        Assert.Equal(Ranges(ReadObservations(Seeds.Observations)), Ranges(ReadObservations(TextOf(layout))));

    [Theory]
    [MemberData(nameof(Layouts))]
    public void Whichever_line_is_lost_repeated_or_spoilt_no_value_is_wrong_and_no_loss_is_silent(string layout)
    {
        string[] lines = TextOf(layout).TrimEnd('\n').Split('\n');
        HashSet<(GpsTime, SatelliteId, Band, double)> right = [.. Ranges(ReadObservations(TextOf(layout)))];

        // Of four epochs. In RINEX 2 a lost epoch line looks like surplus lines of the epoch before, and costs that too.
        double leastShare = layout switch { "plain" => 0.75, "old" => 0.5, _ => 0 };
        int first = Array.FindIndex(lines, line => line.Contains("END OF HEADER", StringComparison.Ordinal)) + 1;
        for (int at = first; at < lines.Length; at++)
        {
            string line = lines[at];
            foreach (string[] replacement in (string[][])[[], [line, line], ["garbage"], ["garbage", line], [$"{line[..(line.Length / 2)]}?{line[(line.Length / 2)..]}"]])
            {
                List<string> warnings = [];
                var found = Ranges(ReadObservations(string.Join('\n', [.. lines[..at], .. replacement, .. lines[(at + 1)..], ""]), warnings.Add));
                string where = $"line {at + 1} as [{string.Join('|', replacement)}]";

                Assert.True(right.IsSupersetOf(found), $"a wrong value from {where}");
                Assert.True(found.Count == right.Count || warnings.Count > 0, $"a silent loss from {where}");
                Assert.True(found.Count >= leastShare * right.Count, $"too much lost from {where}");
            }
        }
    }

    [Theory]
    [MemberData(nameof(Layouts))]
    public void A_file_cut_anywhere_gives_no_wrong_value(string layout)
    {
        string text = TextOf(layout);
        HashSet<(GpsTime, SatelliteId, Band, double)> right = [.. Ranges(ReadObservations(text))];
        Gen.Int[text.IndexOf("END OF HEADER", StringComparison.Ordinal) + 14, text.Length].Check(200, length =>
            Assert.Subset(right, Ranges(ReadObservations(text[..length], _ => { })).ToHashSet()));
    }

    [Fact]
    public void A_bad_value_costs_its_satellite_and_the_warning_names_its_line()
    {
        List<string> warnings = [];
        List<EpochCopy> epochs = ReadObservations(Plain.Replace("20000010.100", "20000010,100", StringComparison.Ordinal), warnings.Add);

        Assert.Equal(["G", "C", "G"], epochs.Select(epoch => epoch.Letters));
        Assert.StartsWith("input, line 11: observation 1", Assert.Single(warnings));
    }

    [Fact]
    public void A_damaged_list_of_types_costs_its_constellation()
    {
        List<string> warnings = [];
        List<EpochCopy> epochs = ReadObservations(Plain.Replace("G    4", "G    5", StringComparison.Ordinal), warnings.Add);

        Assert.Equal(["", "C", ""], epochs.Select(epoch => epoch.Letters));
        Assert.EndsWith("GPS is left out", Assert.Single(warnings));
    }

    [Theory]
    [InlineData(0)]
    [InlineData(9)]
    public void A_second_header_holds_for_what_follows_even_when_it_is_glued_to_a_cut_line(int lostCharacters)
    {
        string second = Header().Replace("C1C L1C S1C C2W", "C2W L1C S1C C1C", StringComparison.Ordinal) + "> 2025 06 02 13 00  0.0000000  0  1\nG05  21000000.000\n";

        Assert.Equal(Signal.Gps2W, Assert.Single(ReadObservations(Plain[..^lostCharacters] + second, _ => { })[^1].Observations).Signal);
    }

    [Fact]
    public void Columns_of_a_header_whose_first_line_is_lost_are_not_guessed()
    {
        string second = Header().Replace("VERSION", "VERS???", StringComparison.Ordinal) + "> 2025 06 02 13 00  0.0000000  0  1\nG05  21000000.000\n";

        Assert.Equal(3, ReadObservations(Plain + second, _ => { }).Count);
    }

    [Fact]
    public void A_header_without_its_last_line_ends_at_the_first_epoch() =>
        Assert.Equal(3, ReadObservations(Plain.Replace("END OF HEADER", "COMMENT", StringComparison.Ordinal), _ => { }).Count);

    [Theory]
    [MemberData(nameof(Layouts))]
    public void Zeros_over_any_stretch_of_lines_never_splice_two_epochs(string layout)
    {
        string text = TextOf(layout);
        HashSet<(GpsTime, SatelliteId, Band, double)> right = [.. Ranges(ReadObservations(text))];
        int first = text.IndexOf("END OF HEADER", StringComparison.Ordinal) + 16;
        int[] places = [.. Enumerable.Range(first, text.Length - first).Where(at => text[at] == '\n').Select(at => at - 1)];
        foreach ((int start, int end) in places.Where((_, index) => index % 3 == 0).SelectMany(start => places.Where(end => end > start).Select(end => (start, end))))
        {
            int warnings = 0;
            var found = Ranges(ReadObservations(text[..start] + new string('\0', end - start) + text[end..], _ => warnings++));
            Assert.True(right.IsSupersetOf(found) && warnings > 0, $"zeros from character {start} to {end}");
        }
    }

    [Fact]
    public void A_long_run_of_zeros_costs_its_epoch_up_to_a_limit()
    {
        List<string> warnings = [];
        string WithZeros(int count) => Plain.Replace("C20  23000000.000", $"C20  2300{new string('\0', count)}", StringComparison.Ordinal);

        Assert.Equal([129600, 129660], ReadObservations(WithZeros(1 << 20), warnings.Add).Select(epoch => epoch.Time.SecondsOfWeek));
        Assert.StartsWith("input, line 12: zeros", Assert.Single(warnings));
        Assert.Contains("longer than the limit", Assert.Throws<InputException>(() => ReadObservations(WithZeros(65 << 20), warnings.Add)).Message);
    }

    [Fact]
    public void Warnings_stop_at_ten_and_the_rest_are_counted()
    {
        List<string> warnings = [];
        ReadObservations(Plain + string.Concat(Enumerable.Repeat("> nonsense\n", 25)), warnings.Add);

        Assert.Equal((11, "input: 15 more warnings are not shown"), (warnings.Count, warnings[^1]));
    }

    [Theory]
    [InlineData(2)]
    [InlineData(3)]
    [InlineData(4)]
    public void Whichever_line_of_a_navigation_file_is_spoilt_at_most_its_record_is_lost(int version)
    {
        string[] lines = (version == 2 ? Seeds.OldNavigation : Seeds.Navigation(version == 4)).TrimEnd('\n').Split('\n');
        HashSet<NavigationRecord> right = Records(lines, null);
        Assert.Equal(Records(Seeds.Navigation(false).Split('\n'), null), right);
        foreach (int at in Enumerable.Range(0, lines.Length).Where(at => !lines[at].Contains("RINEX", StringComparison.Ordinal) && !lines[at].Contains("HEADER", StringComparison.Ordinal)))
        {
            foreach (string[] replacement in (string[][])[[], [lines[at], lines[at]], ["garbage"], [lines[at][..^3] + "?"]])
            {
                int warnings = 0;
                HashSet<NavigationRecord> found = Records([.. lines[..at], .. replacement, .. lines[(at + 1)..]], _ => warnings++);
                string where = $"line {at + 1} as [{string.Join('|', replacement)}]";

                Assert.True(right.IsSupersetOf(found), $"a wrong record from {where}");
                Assert.True(found.Count >= right.Count - (replacement.Length == 0 ? 2 : 1), $"too much lost from {where}");
                Assert.True(found.Count == right.Count || warnings > 0, $"a silent loss from {where}");
            }
        }
    }

    private static string TextOf(string layout) => layout switch
    {
        "plain" => Seeds.Observations,
        "compact" => Seeds.CompactObservations,
        "old" => Seeds.OldObservations,
        _ => Seeds.OldCompactObservations,
    };

    private static List<(GpsTime, SatelliteId, Band, double)> Ranges(List<EpochCopy> epochs) =>
        [.. epochs.SelectMany(epoch => epoch.Observations, (epoch, cell) => (epoch.Time, cell.Satellite, cell.Signal.Band(), cell.PseudorangeMeters))];

    private static HashSet<NavigationRecord> Records(string[] lines, Action<string>? warn)
    {
        using var file = TextFile.FromBytes(Encoding.ASCII.GetBytes(string.Join('\n', lines) + "\n"));
        file.Warn = warn;
        return [.. RinexNavigation.Read(file).Records];
    }
}
