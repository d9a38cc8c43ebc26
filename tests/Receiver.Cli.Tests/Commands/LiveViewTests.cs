using System.Text;
using System.Text.RegularExpressions;
using CsCheck;
using Receiver.Cli.View;
using Receiver.Monitor;
using static Receiver.Cli.Tests.RunningProgram;

namespace Receiver.Cli.Tests;

public sealed class LiveViewTests
{
    private static readonly OperationLimits Limits = OperationLimits.Of(Recordings.Options);

    [Fact]
    public void It_shows_the_status_and_the_events()
    {
        string[] lines = Lines(Recordings.Encode(new LiveView(Limits, "/dev/ttyACM0"), Recordings.Eventful)[15]);
        Assert.StartsWith(" AVAILABLE: excluded", lines[0]);
        Assert.Contains("11:59:52 G11: excluded", lines);
        Assert.Matches(@"^G11 83 +(19|20)\d\.\d +[\d.]+x E01", lines[6]);
    }

    [Fact]
    public void Any_sky_and_any_numbers_fit_the_terminal_and_at_24_rows_every_satellite_in_use_is_shown()
    {
        Gen.Select(Gen.Int[0, 64], Gen.Int[0, 60], Gen.OneOf(Gen.Const(24), Gen.Int[2, 50]), Gen.Double[-3, 8], Gen.Bool).Check(300, values =>
        {
            var (used, rejected, rows, exponent, negative) = values;
            double number = Math.Pow(10, exponent) * (negative ? -1 : 1);
            var report = new EpochReport { Status = EpochStatus.Unmonitored, Reason = new string('r', 100), HplMeters = number, TestRatio = number };
            (report.Position, report.HplAfterExclusionMeters) = (new Position(0, 0, 0, -89, -179, number), number);
            for (int i = 0; i < used + rejected; i++)
            {
                report.Add(i < used
                    ? new SatelliteReport { Id = $"C{i:00}", Use = SatelliteUse.Used, ElevationDegrees = 90, ResidualMeters = number, ThresholdMeters = number }
                    : new SatelliteReport { Id = "G00", Reason = $"reason {i % (1 + (used % 7))}" });
            }

            var view = new LiveView(Limits with { VerticalMeters = 100_000 }, new string('s', 100)) { Size = () => (80, rows), QuitsOnKey = true };
            Array.ForEach(new int[9], _ => view.AddNotice(new string('n', 300)));
            string[] lines = Lines(view.Encode(report).ToArray());
            Assert.StartsWith(" NOT AVAILABLE: unmonitored", lines[0]);
            Assert.InRange(lines.Length, 2, rows);
            Assert.All(lines, line => Assert.InRange(line.Length, 0, 79));
            Assert.InRange(lines.Sum(line => line.Count('C')) - "UTC".Count('C'), rows >= 24 ? used : 0, used);
        });
    }

    [Fact]
    public void On_a_terminal_it_says_that_only_nmea_arrives_quits_on_q_and_leaves_the_terminal_as_it_was()
    {
        using var terminal = new PseudoTerminal();
        using var program = new RunningProgram("sh", "-c", "exec \"$0\" run - --live --stale-after 0.2 1<>\"$1\" 2>&1", Araim, terminal.Path);
        program.Input.Write(Recordings.Encode(Recordings.Nmea(), Recordings.Healthy(2)).Joined());
        program.Input.Flush();
        string screen = "";
        byte[] buffer = new byte[4096];
        bool Shows(string text) => (screen += Encoding.ASCII.GetString(buffer, 0, terminal.FarEnd.Read(buffer, 10))).Contains(text, StringComparison.Ordinal);

        Await(() => Shows("only NMEA arrives") && Shows("run 'araim configure PORT'") && Shows("q quits"));
        Assert.Contains("waiting for the first epoch", screen);
        Assert.True(terminal.IsRaw);
        terminal.FarEnd.Write("q"u8);
        Assert.Equal(0, program.Finish());
        Assert.False(terminal.IsRaw);
        Await(() => Shows("araim: waiting for raw observations: only NMEA arrives: run"));
    }

    private static string[] Lines(byte[] screen) => Regex.Replace(Encoding.ASCII.GetString(screen), "\e\\[[0-9;]*[A-Za-z]", "").Split('\n');
}
