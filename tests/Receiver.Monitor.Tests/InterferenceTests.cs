using System.Buffers;
using Receiver.Protocols.Framing;
using Receiver.Protocols.Ubx;
using Receiver.Simulation;

namespace Receiver.Monitor.Tests;

/// <summary>The guard on real recordings, none of which is known to hold an attack.</summary>
public class InterferenceTests
{
    [Fact]
    public void No_real_stream_is_called_spoofed_alone_or_joined_to_the_others()
    {
        string[] paths = [.. Directory.GetFiles(Needs.Shared("data/ubx")).Order(), .. Directory.GetFiles(Needs.Shared("data/rtcm")).Order()];
        IEnumerable<string[]> logs = paths.Select(path => new[] { path }).Concat(paths.GroupBy(Path.GetExtension).Select(kind => kind.ToArray()));
        Assert.All(logs, log =>
        {
            var monitor = new IntegrityMonitor(Replay.Rnp, report => Assert.NotEqual(InterferenceState.Spoofing, report.Interference));
            Array.ForEach(log, path => monitor.Feed(File.ReadAllBytes(path)));
            Assert.True(monitor.Decoder.Statistics.Epochs > 0);
        });
    }

    [Fact]
    public void A_restart_of_the_receiver_and_a_log_played_twice_are_no_spoofing()
    {
        byte[] log = File.ReadAllBytes(Needs.Shared("data/rtcm/str24_msm4.rtcm3"));
        var replay = new Replay(Replay.Rnp);
        replay.Run([.. log.AsSpan(0, 300_000), .. log.AsSpan(330_000, 100_000), .. log.AsSpan(0, 100_000)]);
        Assert.Equal((0, EpochStatus.Ok), (replay.Summary.SpoofedEpochs, replay.Outcomes[^2].Status));
    }

    [Fact]
    public void The_receivers_own_flag_is_passed_on_and_alerts_nothing()
    {
        int flagged = 0, epochs = 0;
        new IntegrityMonitor(Replay.Rnp, report =>
        {
            Assert.Equal((EpochStatus.NoFix, false), (report.Status, report.Interference == InterferenceState.Spoofing));
            (flagged, epochs) = (flagged + (report.ReceiverSpoofing == ReceiverFlag.Warning ? 1 : 0), epochs + 1);
        }).Feed(File.ReadAllBytes(Needs.Shared("data/ubx/l1only_coldstart.ubx")));
        Assert.InRange(epochs - flagged, 8, 12);
        Assert.InRange(flagged, 565, 575);
    }

    [Theory]
    [InlineData(ReceiverFlags.MonRf, 52, 29, 0b10, InterferenceState.Jamming, "warning", null)]
    [InlineData(ReceiverFlags.MonRf, 28, 5, 0b01, InterferenceState.None, "none", null)]
    [InlineData(ReceiverFlags.NavStatus, 16, 7, 0b11_000, InterferenceState.None, null, "critical")]
    [InlineData(ReceiverFlags.SecSig, 12, 8, 0b0101, InterferenceState.None, null, "warning")]
    [InlineData(ReceiverFlags.SecSig, 12, 4, 0b111, InterferenceState.Jamming, "critical", null)]
    public void Each_message_gives_its_flag_until_it_stops(int type, int length, int offset, byte bits, InterferenceState state, string? jamming, string? spoofing)
    {
        byte[] payload = new byte[length];
        (payload[0], payload[offset]) = (1, bits);
        var frame = new ArrayBufferWriter<byte>();
        Frame.WriteUbx(frame, type, payload);
        List<(EpochStatus, InterferenceState, string?, string?)> seen = [];
        new IntegrityMonitor(Replay.Rnp, report => seen.Add(
            (report.Status, report.Interference, Reporting.Encoders.ReportFacts.Name(report.ReceiverJamming),
                Reporting.Encoders.ReportFacts.Name(report.ReceiverSpoofing))))
            .Feed([.. frame.WrittenSpan, .. SimulatedReceiver.Record(new SimulationSettings { Constellations = "GE", IntervalSeconds = 20 }, 3)]);
        Assert.Equal((EpochStatus.Ok, state, jamming, spoofing), seen[0]);
        Assert.Equal((EpochStatus.Ok, InterferenceState.None, null, null), seen[^1]);
    }
}
