using System.Text;
using System.Text.Json;
using Receiver.Gnss;
using Receiver.Monitor;
using Receiver.Protocols.Fixes;
using Receiver.Reporting.Encoders;
using Receiver.Running;
using Receiver.Simulation;

namespace Receiver.Cli.Tests;

/// <summary>"--position receiver": records that describe the receiver's own fix.</summary>
public sealed class OwnFixTests
{
    private static readonly MonitorOptions Ours = Recordings.Options, Theirs = Ours with { Position = PositionSource.Receiver };

    private static readonly SimulationSettings Flight = new()
    {
        Constellations = "GE",
        IntervalSeconds = 0.2,
        Fix = FixKind.Fixed,
        Track = Track.Straight(Geodetic.FromDegrees(-33, -70, 500), 60, 20, 1),
    };

    [Theory]
    [InlineData("x20p_walk", "fixed")]
    [InlineData("f9p_hongkong_b", "single")]
    public void A_real_receivers_fix_is_protected_at_its_own_coordinates_and_a_move_is_always_covered(string name, string kind)
    {
        List<byte[]> frames = Wire.Frames(File.ReadAllBytes(Needs.Shared($"data/ubx/{name}.ubx")));
        byte[][] fixes = [.. frames.Where(frame => frame.Type() == Wire.Pvt)];
        (List<JsonElement> ours, List<JsonElement> theirs) = (Run(Ours, frames), Run(Theirs, frames));
        Assert.Equal(fixes.Length, theirs.Count);
        Assert.InRange(theirs.Count(IsProtected), 0.99 * ours.Count(IsProtected), ours.Count(IsProtected));
        Assert.Contains(theirs, record => record.Text("receiver_fix") == kind);
        foreach ((JsonElement record, JsonElement own, byte[] pvt) in theirs.Zip(ours, fixes).Where(epoch => IsProtected(epoch.First)))
        {
            Assert.Equal(pvt.Int(28) / 1e7, record.Number("lat_deg"), 1e-7);
            Assert.Equal(pvt.Int(24) / 1e7, record.Number("lon_deg"), 1e-7);
            Assert.Equal(pvt.Int(32) / 1e3, record.Number("height_m"), 0.002);
            Assert.Equal(pvt.Int(40) / 1e3, double.Hypot(record.Number("sigma_east_m"), record.Number("sigma_north_m")), 0.001);
            Assert.Equal(pvt.Int(48) / 1e3, record.Number("unprotected_v_north_mps"), 0.001);
            Assert.Equal(Apart(record, own), record.Number("receiver_offset_m"), 0.005);
            Assert.Equal(record.Number("receiver_offset_m"), own.Number("receiver_offset_m"), kind == "fixed" ? 0.3 : 3);
        }

        foreach (double meters in new[] { 1.0, 30, 150, 1000 })
        {
            List<JsonElement> moved =
                Run(Theirs, frames.Select(frame => frame.Type() == Wire.Pvt ? frame.Plus(28, (int)(meters * 90.1)) : frame));
            Assert.Equal(theirs.Count(IsProtected), moved.Count(IsProtected));
            Assert.All(moved.Zip(theirs).Where(pair => IsProtected(pair.First)), pair =>
            {
                Assert.Equal(meters, Apart(pair.First, pair.Second), 0.02 * meters);
                Assert.True(pair.First.Number("hpl_m") >= meters);
                Assert.Equal(pair.First.Number("hpl_m") <= 185, pair.First.GetProperty("available").GetBoolean());
            });
        }
    }

    /// <summary>These have no NAV-PVT. The receiver's other messages are independent witnesses of each other.</summary>
    [Theory]
    [InlineData("ubx/f9p_hiroshima", 0, "differential")]
    [InlineData("rough/domingo_first", 0x0113, "fixed")]
    [InlineData("ubx/f9p_hongkong_b", 0x0114, "single")]
    public void Each_real_message_gives_the_position_that_GGA_does(string name, int type, string kind)
    {
        List<byte[]> frames = Wire.Frames(File.ReadAllBytes(Needs.Shared($"data/{name}.ubx")));
        List<JsonElement> byGga = Run(Theirs, frames.Where(frame => frame.IsRaw() || frame.Type() == 0));
        List<JsonElement> byType = Run(Theirs, frames.Where(frame => frame.IsRaw() || frame.Type() == type));
        Assert.Equal(Run(Ours, frames).Count(IsProtected), byType.Count(IsProtected));
        Assert.Equal(kind, byGga[^2].Text("receiver_fix"));
        Assert.All(byGga.Zip(byType).SkipLast(1), pair =>
        {
            Assert.InRange(Apart(pair.First, pair.Second), 0, 0.03);
            Assert.Equal(pair.First.Number("height_m"), pair.Second.Number("height_m"), 0.11);
        });
    }

    [Theory]
    [InlineData((int)FixOutput.Pvt)]
    [InlineData((int)(FixOutput.PreciseLlh | FixOutput.Status))]
    [InlineData((int)(FixOutput.PreciseEcef | FixOutput.Status))]
    [InlineData((int)FixOutput.Nmea)]
    [InlineData((int)FixOutput.All)]
    public void The_fix_may_come_before_or_after_its_observations_and_nothing_is_allocated(int messages)
    {
        byte[][] before = Recordings.Epochs(10, Flight with { FixMessages = (FixOutput)messages });
        byte[][] after = [.. before.Select(epoch => Wire.Frames(epoch).OrderBy(frame => !frame.IsRaw()).Joined())];
        List<JsonElement> records = Run(Theirs, before);
        Assert.Equal(records.Skip(1).Select(record => record.GetRawText()),
            Run(Theirs, after).Skip(1).Select(record => record.GetRawText()));
        Assert.All(records.Index(), entry =>
        {
            Assert.Equal(("ok", "receiver", "fixed"),
                (entry.Item.Text("status"), entry.Item.Text("position_source"), entry.Item.Text("receiver_fix")));
            Assert.InRange((PointOf(entry.Item) - Flight.Track.PositionAt(0.2 * entry.Index)).Length, 0, 0.1);
        });

        var encoder = new NmeaEncoder(TimeSpan.FromSeconds(1), FixRule.Available, NmeaDialect.Full);
        int reports = 0;
        using var run = new MonitorRun(Theirs, report => reports += Math.Sign(encoder.Encode(report).Length));
        run.Monitor.Feed([.. after[0], .. after[1]]);
        long allocated = Allocations.BytesSoFar;
        foreach (byte[] epoch in after.AsSpan(2))
        {
            run.Monitor.Feed(epoch);
        }

        Assert.Equal((0, 10), (Allocations.BytesSoFar - allocated, reports));
    }

    [Theory]
    [InlineData(1, true)]
    [InlineData(2, false)]
    [InlineData(-200, false)]
    public void A_fix_of_another_instant_is_not_bounded(int milliseconds, bool isBounded)
    {
        List<byte[]> frames = Wire.Frames(Recordings.Epochs(1, Flight).Joined());
        JsonElement record = Run(Theirs, frames.Select(frame => frame.Type() == Wire.Pvt ? frame.Plus(0, milliseconds) : frame)).Single();
        Assert.Equal(isBounded ? ("ok", null) : ("no_fix", Unavailable.FixNotSent), (record.Text("status"), record.Text("reason")));
    }

    [Theory]
    [InlineData((int)FixKind.Fixed, 4, 6)]
    [InlineData((int)FixKind.Float, 5, 5)]
    [InlineData((int)FixKind.Single, 1, 3)]
    public void GGA_and_GPS_INPUT_keep_the_state_the_velocity_and_the_accuracy(int kind, int quality, int fixType)
    {
        (string[] gga, byte[] input) = ([], []);
        var monitor = new IntegrityMonitor(Theirs, report => (gga, input) = (
            Encoding.ASCII.GetString(Recordings.Nmea().Encode(report)).Split('\n')[1].Split(','),
                new MavlinkEncoder(1).Encode(report)[10..].ToArray()));
        byte[] epoch = Recordings.Epochs(1, Flight with { Fix = (FixKind)kind })[0], pvt =
            Wire.Frames(epoch).Single(frame => frame.Type() == Wire.Pvt);
        monitor.Feed(epoch);
        Assert.Equal(($"{quality}", fixType, pvt.Int(28), pvt.Int(24)),
            (gga[6], input[61], BitConverter.ToInt32(input, 12), BitConverter.ToInt32(input, 16)));
        Assert.Equal(pvt.Int(36) / 1e3, double.Parse(gga[9], null), 0.06);
        foreach ((int theirs, int ours) in new[] { (36, 20), (48, 32), (52, 36), (56, 40), (68, 44), (40, 48), (44, 52) })
        {
            Assert.Equal(pvt.Int(theirs) / 1e3, BitConverter.ToSingle(input, ours), 0.001);
        }
    }

    [Fact]
    public void A_receiver_that_sends_no_fix_is_told_which_message_to_turn_on()
    {
        ChildProcess run = ChildProcess.Run(Recordings.Healthy(5).Joined(), RunningProgram.Araim, "run", "-", "--position", "receiver");
        Assert.Equal((1, 5),
            (run.ExitCode, run.Lines.Count(line => line.Contains("\"no_fix\"") && line.Contains("\"receiver_fix\":null"))));
        Assert.Contains("turn on UBX-NAV-PVT", run.Error);
    }

    [Fact]
    public void Our_own_covariance_is_in_the_record_and_agrees_with_GST()
    {
        JsonElement record = Recordings.Json(Recordings.Healthy(1))[0];
        string[] gst = Encoding.ASCII.GetString(Recordings.Encode(Recordings.Nmea(), Recordings.Healthy(1))[0]).Split('\n')
            .Single(line => line.Contains("GST")).Split(',');
        (double major, double minor, double turn) =
            (double.Parse(gst[3], null), double.Parse(gst[4], null), double.Parse(gst[5], null) / 180);
        Assert.Equal(double.Parse(gst[6], null), record.Number("sigma_north_m"), 0.006);
        Assert.Equal(double.Parse(gst[7], null), record.Number("sigma_east_m"), 0.006);
        Assert.Equal(((major * major) - (minor * minor)) * double.SinPi(turn) * double.CosPi(turn),
            record.Number("covariance_east_north_m2"), 0.03);
        Assert.Equal(("araim", null), (record.Text("position_source"), record.Text("receiver_fix")));
    }

    private static List<JsonElement> Run(MonitorOptions options, IEnumerable<byte[]> pieces)
    {
        List<JsonElement> records = [];
        var encoder = new JsonEncoder(OperationLimits.Of(options));
        var monitor = new IntegrityMonitor(options, report => records.Add(JsonElement.Parse(encoder.Encode(report))));
        monitor.Feed(pieces.Joined());
        monitor.Flush();
        return records;
    }

    private static bool IsProtected(JsonElement record) => record.Text("status") is "ok" or "excluded";

    private static Vector3D PointOf(JsonElement record) => new(record.Number("x_m"), record.Number("y_m"), record.Number("z_m"));

    private static double Apart(JsonElement first, JsonElement second)
    {
        Vector3D apart = LocalFrame.At(PointOf(second)).ToEnu(PointOf(first) - PointOf(second));
        return double.Hypot(apart.X, apart.Y);
    }
}
