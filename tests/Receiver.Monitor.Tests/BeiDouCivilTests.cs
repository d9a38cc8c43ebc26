using Receiver.Gnss;
using Receiver.Protocols;
using Receiver.Protocols.Framing;

namespace Receiver.Monitor.Tests;

public sealed class BeiDouCivilTests(ITestOutputHelper output)
{
    /// <summary>As an F10 would have recorded it.</summary>
    [Fact]
    public void Without_any_b1i_or_b3i_signal_or_page_beidou_is_used_as_before_and_misleads_nowhere()
    {
        var recording = new Recording("x20p_walk");
        var replay = new Replay(Replay.Rnp) { TruthAt = recording.TruthAt };
        List<Outcome> outcomes = replay.Run(WithoutLegacySignals(File.ReadAllBytes(Needs.Shared("data/ubx/x20p_walk.ubx"))));
        Outcome[] protectedOnes = [.. outcomes.Where(outcome => outcome.IsProtected)];
        int whole = recording.Play(Replay.Rnp).Outcomes.Count(outcome => outcome.IsProtected && UsedOf(outcome) >= 3);
        int[] used = Array.ConvertAll(protectedOnes, UsedOf);
        output.WriteLine($"{used.Length} protected against {whole}, with {used.Min()} to {used.Max()} of BeiDou; largest error over level {outcomes.Max(outcome => outcome.ErrorOverLevel):F2}");

        Assert.All(Enumerable.Range(1, 63), number => Assert.Null(
            replay.Monitor.Decoder.Ephemerides.Latest(new SatelliteId(Constellation.BeiDou, number), NavigationMessage.BeiDou)));
        Assert.True(used.Count(count => count >= 3) >= 0.95 * whole);
        Assert.All(protectedOnes, outcome => Assert.NotNull(outcome.Truth));
        Assert.All(outcomes, outcome => Assert.InRange(outcome.ErrorOverLevel, 0, 1));
    }

    [Theory]
    [InlineData(true)]
    [InlineData(false)]
    public void Neither_message_stands_in_where_the_other_warns(bool legacyWarns)
    {
        var recording = new Recording("x20p_walk");
        EphemerisStore? store = null;
        List<Outcome> outcomes = recording.Play(Replay.Rnp, WarnInLastEpoch, afterEpoch: replay => store = replay.Monitor.Decoder.Ephemerides).Outcomes;
        Assert.Equal((null, Rejection.Unhealthy), (outcomes[^2]["C21"].Reason, outcomes[^1]["C21"].Reason));

        void WarnInLastEpoch(ObservationEpoch epoch, int number)
        {
            if (number == recording.Epochs - 1)
            {
                store!.MarkUnhealthy(SatelliteId.Parse("C21"), legacyWarns ? NavigationMessage.BeiDou : NavigationMessage.BeiDouCivil);
            }
        }
    }

    private static int UsedOf(Outcome outcome) =>
        outcome.Satellites.Count(satellite => satellite is { Id: ['C', ..], Use: SatelliteUse.Used });

    private static byte[] WithoutLegacySignals(byte[] stream)
    {
        const int Rawx = 0x0215, Sfrbx = 0x0213, BeiDou = 3;
        static bool IsLegacy(byte system, byte signal) => system == BeiDou && signal is not (>= 5 and <= 8);
        var framer = new Framer(new StreamStatistics());
        var kept = new System.Buffers.ArrayBufferWriter<byte>();
        foreach (byte[] piece in stream.Chunk(1000))
        {
            framer.Append(piece);
            while (framer.TryRead(out Frame frame))
            {
                byte[] payload = frame.Payload.ToArray();
                if (frame.Type == Rawx)
                {
                    byte[][] signals = [.. payload[16..].Chunk(32).Where(signal => !IsLegacy(signal[20], signal[22]))];
                    payload[11] = (byte)signals.Length;
                    Frame.WriteUbx(kept, Rawx, [.. payload[..16], .. signals.SelectMany(signal => signal)]);
                }
                else if (frame.Type == Sfrbx && !IsLegacy(payload[0], payload[2]))
                {
                    Frame.WriteUbx(kept, Sfrbx, payload);
                }
            }
        }

        return kept.WrittenSpan.ToArray();
    }
}
