using System.Text;
using CsCheck;
using Receiver.Protocols.Framing;
using Receiver.Protocols.Ubx;
using Receiver.Simulation;
using static Receiver.Protocols.Tests.Frames;

namespace Receiver.Protocols.Tests;

public class FramingTests
{
    private static readonly List<byte[]> Ubx = Simulate(new SimulationSettings { Constellations = "GE" }, 3);
    private static readonly List<byte[]> Rtcm = Simulate(new SimulationSettings { Format = StreamFormat.Msm4 }, 3);

    [Fact]
    public void The_CRC_has_the_catalogued_check_value() => Assert.Equal(0xCDE703, Crc24Q.Of("123456789"u8));

    [Fact]
    public void The_UBX_checksum_matches_a_frame_from_the_manual() => Assert.Equal(
        Convert.FromHexString("B562068A0900000100000100321001DEED"),
        Written(output => Frame.WriteUbx(output, 0x068A, Convert.FromHexString("000100000100321001"))));

    [Fact]
    public void Bit_fields_agree_with_reading_one_bit_at_a_time() =>
        Gen.Select(Gen.Byte.Array[20], Gen.Int[0, 100], Gen.Int[1, 57], Gen.Long).Check(2000, sample =>
        {
            var (bytes, offset, width, value) = sample;
            string before = string.Concat(bytes.Select(octet => $"{octet:B8}"));
            Assert.Equal(Convert.ToInt64(before.Substring(offset, width), 2), Bits.Unsigned(bytes, offset, width));

            Bits.Write(bytes, offset, width, value);
            Assert.Equal(before[..offset] + $"{value:B64}"[^width..] + before[(offset + width)..],
                string.Concat(bytes.Select(octet => $"{octet:B8}")));
            Assert.Equal(value << (64 - width) >> (64 - width), Bits.Signed(bytes, offset, width));
        });

    [Theory]
    [InlineData("B5620215FFFF")]
    [InlineData("B5620215A00F")]
    [InlineData("B56201070000")]
    [InlineData("D303FF")]
    [InlineData("D300")]
    [InlineData("2447504747412C")]
    public void A_false_header_costs_only_its_own_bytes(string header)
    {
        byte[] noise = Convert.FromHexString(header);
        var log = DecodedLog.Of([.. Ubx.SkipLast(1), noise, Ubx[^1]]);

        Assert.Equal(3, log.Epochs.Count);
        Assert.Equal(noise.Length, log.Decoder.Statistics.SkippedBytes);
    }

    [Fact]
    public void Frames_with_no_payload_are_harmless()
    {
        var log = DecodedLog.Of([WithPayload(Rtcm[0], []), WithPayload(Ubx[0], []), WithPayload(Ubx[^1], []), .. Ubx]);

        Assert.Equal((3, 2, 0), (log.Epochs.Count, log.ErrorsOf(StreamError.BadLength), log.Decoder.Statistics.SkippedBytes));
    }

    [Fact]
    public void Counts_are_checked_against_the_length_even_after_a_good_checksum()
    {
        var rawx = DecodedLog.Of(Edit(Ubx[^1], payload => payload[11] = 0x88));
        var msm = DecodedLog.Of(WithPayload(Rtcm[^1], PayloadOf(Rtcm[^1])[..^2]), SetField(Rtcm[^1], 137, 32, -1));

        Assert.Equal((0, 1), (rawx.Epochs.Count, rawx.ErrorsOf(StreamError.BadLength)));
        Assert.Equal((0, 2), (msm.Epochs.Count, msm.ErrorsOf(StreamError.BadLength)));
    }

    [Fact]
    public void Three_protocols_share_one_stream_and_receiver_warnings_surface()
    {
        byte[] sentence = Encoding.ASCII.GetBytes("$GNTXT,01,01,00,txbuf alloc*61\r\n");
        byte[] monitor = Written(output => Frame.WriteUbx(output, 0x0A09, new byte[60]));
        var log = DecodedLog.Of(Rtcm.SelectMany(frame => new[] { frame, sentence, monitor }));
        StreamStatistics statistics = log.Decoder.Statistics;

        Assert.Equal((3, 0), (log.Epochs.Count, statistics.SkippedBytes));
        Assert.Contains(("UBX-0A-09", Rtcm.Count), statistics.Messages());
        Assert.Equal((Rtcm.Count, "txbuf alloc"), (statistics.ReceiverWarnings, statistics.LastReceiverWarning));
    }

    [Fact]
    public void Noise_between_frames_and_the_size_of_the_pieces_change_nothing()
    {
        Gen<byte[]> noise = Gen.OneOf(Gen.Byte, Gen.Int[0, 3].Select(index => new byte[] { 0xB5, 0x62, 0xD3, 0x02 }[index])).Array[0, 12];
        Gen.Select(Gen.Bool, noise.Array[7], Gen.Int[1, 3000]).Check(40, sample =>
        {
            var (ubx, gaps, pieceBytes) = sample;
            List<byte[]> frames = ubx ? Ubx : Rtcm;
            byte[] noisy = [.. frames.SelectMany((frame, index) => gaps[index % gaps.Length].Concat(frame))];
            var log = DecodedLog.Of(noisy.Chunk(pieceBytes));

            Assert.Equal(
                DecodedLog.Of(frames).Epochs.SelectMany(epoch => epoch.Observations), log.Epochs.SelectMany(epoch => epoch.Observations));
            Assert.Equal(DecodedLog.Of(noisy).Decoder.Statistics.Errors(), log.Decoder.Statistics.Errors());
        });
    }

    [Theory]
    [InlineData(false)]
    [InlineData(true)]
    public void Decoding_allocates_nothing_even_through_corruption(bool ubx)
    {
        byte[] bytes = SimulatedReceiver.Record(
            new SimulationSettings { Format = ubx ? StreamFormat.Ubx : StreamFormat.Msm7, Signals = SignalPlan.L1L5 }, 60);
        for (int index = 0; index < bytes.Length; index += 9001)
        {
            bytes[index] ^= 0x55;
        }

        var decoder = new StreamDecoder(_ => { });
        long before = Allocations.BytesSoFar;
        decoder.Write(bytes);
        decoder.Finish();

        Assert.Equal(0, Allocations.BytesSoFar - before);
        Assert.InRange(decoder.Statistics.Epochs, 30, 60);
        Assert.NotEqual(0, decoder.Statistics.ErrorsOf(StreamError.BadChecksum));
    }

    [Fact]
    public void RTCM_observations_are_never_mixed_with_the_receivers_own()
    {
        List<byte[]> baseStation = Simulate(new SimulationSettings { Format = StreamFormat.Msm4, Constellations = "CR" }, 9);
        var log = DecodedLog.Of([.. Ubx, .. baseStation]);

        Assert.Equal(["EG", "EG", "EG"], log.Epochs.Select(epoch => epoch.Letters));
        Assert.Equal(3, log.Decoder.Statistics.MessagesOf(Protocol.Ubx, Rawx.Type));
        Assert.Equal(18, log.ErrorsOf(StreamError.CorrectionsBesideRawx));
    }
}
