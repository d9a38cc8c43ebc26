using System.Text;
using CsCheck;
using Receiver.Gnss;
using Receiver.Monitor;
using Receiver.Monitor.OwnFix;
using Receiver.Protocols.Fixes;
using Receiver.Protocols.Framing;
using Receiver.Running.Gate;
using Receiver.Simulation;

namespace Receiver.Cli.Tests;

/// <summary>The gate's rules, on a clock that the test holds.</summary>
public sealed class RelayTests
{
    private static readonly SimulationSettings Sky =
        new() { Constellations = "GE", IntervalSeconds = 0.2, Fix = FixKind.Fixed, FixMessages = FixOutput.All };
    private static readonly (byte[] Raw, byte[] Fix)[] Sound = Split(Sky), Wrong =
        Split(Sky with { FixFaultMeters = _ => new Vector3D(300, 0, 0) });
    private static readonly byte[] Ack = Wire.Ubx(0x0501, 6, 0x8A);

    [Theory]
    [InlineData("x20p_walk", true)]
    [InlineData("x20p_walk", false)]
    [InlineData("f9p_hongkong_b", true)]
    [InlineData("f9p_hiroshima", false)]
    public void A_real_stream_loses_only_its_raw_observations_and_each_fix_passes_just_when_its_record_is_available(string name,
        bool isRawFirst)
    {
        var bench = new Bench();
        List<byte[]> frames = Wire.Frames(File.ReadAllBytes(Needs.Shared($"data/ubx/{name}.ubx")));
        List<List<byte[]>> epochs = [[]];
        foreach (byte[] frame in frames)
        {
            epochs.AddRange(frame.Type() == Wire.Rawx ? [[]] : []);
            epochs[^1].Add(frame);
        }

        foreach (byte[] epoch in epochs.Select(epoch => epoch.Joined()))
        {
            bench.Relay(isRawFirst ? [] : epoch);
            bench.Raw(epoch);
            bench.Relay(isRawFirst ? epoch : []);
            bench.Wait(0.25);
        }

        List<byte[]> sent = frames.FindAll(frame => !frame.IsRaw()), heard = Wire.Frames(bench.Out);
        Assert.Equal(sent.Count, heard.Count);
        Assert.All(sent.Zip(heard), pair =>
            Assert.True(pair.First.SequenceEqual(pair.Second) || (Claims(pair.First) && !Claims(pair.Second))));
        Assert.InRange(bench.Available, 15, 1000);
        Assert.Equal(bench.Available,
            heard.Count(frame => Claims(frame) && Encoding.Latin1.GetString(frame).StartsWith("$GNGGA", StringComparison.Ordinal)));
        Assert.Equal(bench.Available, bench.Judge.CountOf(Ruling.Pass));
    }

    [Fact]
    public void A_wrong_fix_is_withdrawn_in_every_message_as_each_reader_needs_and_the_next_sound_one_passes()
    {
        var bench = new Bench();
        Assert.Equal(Sound[0].Fix, bench.Epoch(Sound[0].Raw, Sound[0].Fix));
        List<byte[]> heard = Wire.Frames(bench.Epoch(Sound[1].Raw, Wrong[1].Fix)), sent = Wire.Frames(Wrong[1].Fix);
        Assert.Equal(Wire.Ubx(Wire.Pvt, [.. sent[0][6..26], 0, 0, .. sent[0][28..^2]]), heard[0]);
        Assert.Equal((1, 1, 0, 0xC, 0), (heard[1][6 + 23], heard[2][6 + 3], heard[3][6 + 4], heard[3][6 + 5], heard[3][6 + 7]));
        Assert.Equal(
            [Wire.Nmea("GNRMC,115942.20,V,,,,,,,020625,,,N,V"), Wire.Nmea("GNGSA,A,1,05,11,13,15,,,,,,,,,1.20,0.60,1.04,1"), sent[7]],
            [heard[4], heard[6], heard[7]]);
        Assert.StartsWith("$GNGGA,115942.20,,,,,0,", Encoding.ASCII.GetString(heard[5]));
        Assert.Equal(Sound[2].Fix, bench.Epoch(Sound[2].Raw, Sound[2].Fix));
    }

    [Theory]
    [InlineData(0)]
    [InlineData(1)]
    [InlineData(2)]
    [InlineData(4)]
    [InlineData(5)]
    public void The_coordinates_of_every_message_are_checked(int wrongOne)
    {
        List<byte[]> frames = Wire.Frames(Sound[0].Fix);
        frames[wrongOne] = Wire.Frames(Wrong[0].Fix)[wrongOne];
        Assert.DoesNotContain(Wire.Frames(new Bench().Epoch(Sound[0].Raw, frames.Joined())), Claims);
    }

    [Theory]
    [InlineData(32, 36)]
    [InlineData(36, 0)]
    public void A_wrong_height_counts_under_a_vertical_limit_even_if_only_the_altitude_has_it(int offset, int otherOffset)
    {
        byte[] pvt = Wire.Frames(Sound[0].Fix)[0].Plus(offset, 500_000).Plus(otherOffset, otherOffset > 0 ? 500_000 : 0);
        byte[] rmc = Wire.Frames(Sound[0].Fix)[4];
        Assert.Equal([.. rmc, .. pvt], new Bench().Epoch(Sound[0].Raw, [.. rmc, .. pvt]));
        var limited = new Bench(verticalLimitMeters: 400);
        Assert.Empty(limited.Epoch(Sound[0].Raw, rmc, waitSeconds: 0.01));
        limited.Relay(pvt);
        Assert.Equal([false, false], Wire.Frames(limited.Out).Select(Claims));
        Assert.Equal(1, limited.Judge.CountOf(Ruling.OverVerticalLimit));
    }

    /// <summary>The offsets are those of u-blox's interface descriptions. NAV-SOL has Earth-fixed coordinates.</summary>
    [Theory]
    [InlineData(0x0117, 116, 24, 28)]
    [InlineData(0x2800, 72, 16, 20)]
    [InlineData(0x2907, 92, 20, 24)]
    [InlineData(0x0106, 52, 10, 12)]
    public void The_rarer_binary_messages_pass_when_sound_and_lose_their_type_and_flags_when_wrong(int type, int bytes, int state,
        int place)
    {
        byte[] Message((byte[] Raw, byte[] Fix) epoch, byte fixType, byte flags)
        {
            (List<byte[]> frames, byte[] payload) = (Wire.Frames(epoch.Fix), new byte[bytes]);
            frames[0].AsSpan(6, 4).CopyTo(payload);
            (type == 0x0106 ? frames[1].AsSpan(6 + 8, 12) : frames[0].AsSpan(6 + 24, 16)).CopyTo(payload.AsSpan(place));
            (payload[state], payload[state + 1]) = (fixType, flags);
            return Wire.Ubx(type, payload);
        }

        var bench = new Bench(verticalLimitMeters: 200);
        Assert.Equal(Message(Sound[0], 3, 3), bench.Epoch(Sound[0].Raw, Message(Sound[0], 3, 3)));
        Assert.Equal(Message(Wrong[1], 0, 0), bench.Epoch(Sound[1].Raw, Message(Wrong[1], 3, 3)));
        Assert.Equal(1, bench.Judge.CountOf(Ruling.OverHorizontalLimit));
    }

    /// <summary>T stands for the time, P for the place, A for the altitude and S for the geoid's separation.</summary>
    [Theory]
    [InlineData("GNGNS,{T},{P},RRNN,12,0.6,{A},{S},1.0,0000,S", "GNGNS,{T},,,,,NNNN,12,0.6,,{S},1.0,0000,V")]
    [InlineData("PUBX,00,{T},{P},500.0,D3,0.1,0.1,0.0,0.0,0.0,,0.6,1.0,0.7,12,0,0",
        "PUBX,00,{T},,,,,,NF,0.1,0.1,0.0,0.0,0.0,,0.6,1.0,0.7,12,0,0")]
    [InlineData("GNGLL,{P},{T},A,D", "GNGLL,,,,,{T},V,N")]
    [InlineData("GNGGA,{T},{P},,12,0.6,{A},M,{S},M,,", "GNGGA,{T},,,,,0,12,0.6,,M,{S},M,,")]
    [InlineData("GNGNS,{T},{P},,12,0.6,{A},{S},,", "GNGNS,{T},,,,,N,12,0.6,,{S},,")]
    public void The_rarer_sentences_and_those_without_a_status_pass_when_sound_and_are_emptied_when_wrong(string sent, string withdrawn)
    {
        var bench = new Bench();
        Assert.Equal(Sentence(sent, Sound[0]), bench.Epoch(Sound[0].Raw, Sentence(sent, Sound[0])));
        Assert.Equal(Sentence(withdrawn, Wrong[1]), bench.Epoch(Sound[1].Raw, Sentence(sent, Wrong[1])));
        Assert.Equal(1, bench.Judge.CountOf(Ruling.OverHorizontalLimit));
    }

    [Fact]
    public void An_altitude_that_is_really_above_the_ellipsoid_is_wrong_by_the_geoid_with_or_without_a_stated_separation()
    {
        double Vpl(string heights)
        {
            var bench = new Bench();
            bench.Epoch(Sound[0].Raw, Sentence($"GNGGA,{{T}},{{P}},4,12,0.6,{heights},,", Sound[0]));
            return bench.Judge.Levels.VerticalMeters;
        }

        Assert.InRange(Vpl("500.0,M,0.0,M") - Vpl("{A},M,{S},M"), 45, 52);
        Assert.Equal(Vpl("500.0,M,0.0,M"), Vpl("500.0,M,,"));
    }

    [Fact]
    public void A_fix_at_the_antipode_is_not_taken_for_one_that_is_only_too_low()
    {
        Vector3D below = LocalFrame.At(Sky.Track.PositionAt(0)).Up * -12.7e6;
        var frames = new System.Buffers.ArrayBufferWriter<byte>();
        FixWriter.Write(frames, FixOutput.PreciseEcef, new SimulatedFix(Sky.Start, FixKind.Fixed, Sky.Track.PositionAt(0) + below, default),
            0);
        Assert.False(Claims(new Bench().Epoch(Sound[0].Raw, frames.WrittenSpan.ToArray())));
    }

    [Fact]
    public void A_fix_waits_150_ms_for_its_own_region_with_the_bytes_behind_it_and_no_other_region_will_do()
    {
        var bench = new Bench();
        bench.Raw(Sound[0].Raw);
        bench.Relay([.. Sound[1].Fix, .. Ack]);
        bench.Wait(0.149);
        Assert.Empty(bench.Out);
        bench.Wait(0.002);
        Assert.Equal(Ack, bench.Out[^Ack.Length..]);
        Assert.DoesNotContain(Wire.Frames(bench.Out), Claims);
        Assert.Equal(1, bench.Judge.CountOf(Ruling.NoObservations));
    }

    [Theory]
    [InlineData("repeated")]
    [InlineData("older")]
    [InlineData("expired")]
    [InlineData("stale")]
    [InlineData("stalled")]
    public void A_sound_position_at_the_wrong_time_is_withdrawn(string how)
    {
        var bench = new Bench();
        Assert.Equal(Sound[0].Fix, bench.Epoch(Sound[0].Raw, Sound[0].Fix));
        bench.IsCurrent = how != "stale";
        bench.Raw(how == "repeated" ? [] : how == "older" ? [.. Sound[1].Raw, .. Sound[2].Raw] : Sound[1].Raw);
        bench.Wait(how == "expired" ? 0.6 : 0);
        bench.Judge.Distrust(how == "stalled" ? bench.Now : -1);
        List<byte[]> heard = Wire.Frames(bench.Epoch([], Sound[how == "repeated" ? 0 : 1].Fix));
        Assert.Equal(8, heard.Count);
        Assert.DoesNotContain(heard, Claims);
        Assert.Equal(1, bench.Judge.CountOf(how == "repeated" ? Ruling.Repeated : Ruling.Late));
    }

    [Fact]
    public void A_fix_that_would_queue_on_a_slow_line_is_withdrawn_until_the_line_has_caught_up()
    {
        // At 9600 baud, these bytes take two seconds. A driver accepts them all at once.
        var bench = new Bench(autopilotBaud: 9600);
        byte[] bulk = Wire.Ubx(0x0135, new byte[1900]), first = Wire.Frames(Sound[0].Fix)[0], last = Wire.Frames(Sound[2].Fix)[0];
        Assert.Equal([.. first, .. bulk], bench.Epoch(Sound[0].Raw, [.. first, .. bulk]));
        Assert.Equal(Enumerable.Repeat(false, 8), Wire.Frames(bench.Epoch(Sound[1].Raw, Sound[1].Fix, waitSeconds: 3)).Select(Claims));
        Assert.Equal(last, bench.Epoch(Sound[2].Raw, last));
    }

    [Fact]
    public void A_false_length_holds_back_neither_a_fix_nor_an_acknowledgement()
    {
        var bench = new Bench();
        byte[] header = [0xB5, 0x62, 0x0A, 0x31, 0, 0x10];
        Assert.Equal([.. header, .. Sound[0].Fix], bench.Epoch(Sound[0].Raw, [.. header, .. Sound[0].Fix], waitSeconds: 0));
        Assert.Equal([.. header, .. Ack], bench.Epoch([], [.. header, .. Ack], waitSeconds: 0.11));
    }

    [Fact]
    public void Raw_observations_that_were_cut_and_a_sentence_without_a_checksum_go_no_further()
    {
        byte[] cut = Wire.Frames(Sound[0].Raw)[^1][..300], bare = [.. Wire.Frames(Wrong[0].Fix)[5][..^5], .. "\r\n"u8];
        Assert.Equal([.. Sound[0].Fix, .. "\r\n"u8], new Bench().Epoch(Sound[0].Raw, [.. cut, .. Sound[0].Fix, .. bare]));
    }

    [Fact]
    public void However_the_bytes_are_cut_and_delayed_noise_passes_whole_and_no_wrong_fix_does() =>
        Gen.Select(Gen.Int[0, 8].Select(pick => (byte)"\u00B5b\u00D3\0\u0001\u0007\\$G"[pick]).Array[0, 30], Gen.Int, Gen.Bool)
            .Check(150, draw =>
        {
            (byte[] noise, var random, bool isWrong, var bench) = (draw.Item1, new Random(draw.Item2), draw.Item3, new Bench());
            byte[] fix = (isWrong ? Wrong : Sound)[0].Fix;
            bench.Raw(Sound[0].Raw);
            foreach (byte[] piece in ((byte[])[.. noise, .. fix, .. Sound[0].Raw, .. Ack]).Chunk(random.Next(1, 200)))
            {
                bench.Relay(piece);
                bench.Wait(isWrong && random.Next(5) == 0 ? 0.3 : 0);
            }

            Assert.Equal(noise, bench.Out[..noise.Length]);
            List<byte[]> heard = Wire.Frames(bench.Out.AsSpan(noise.Length));
            Assert.Equal(9, heard.Count);
            Assert.True(isWrong ? !heard.Exists(Claims) : heard.Joined().SequenceEqual([.. fix, .. Ack]));
        });

    [Fact]
    public void No_damaged_message_is_a_fix_once_withdrawn() => Gen.Select(Gen.Int[0, 7], Gen.Int).Check(3000, draw =>
    {
        (byte[] frame, var random) = (Wire.Frames(Sound[0].Fix)[draw.Item1], new Random(draw.Item2));
        byte[] body = frame.Type() == 0 ? frame[1..^5] : frame[6..^2];
        for (int change = random.Next(8); change > 0; change--)
        {
            body[random.Next(body.Length)] = frame.Type() == 0 ? ",,,.-09AVNe"u8[random.Next(11)] : (byte)random.Next(256);
        }

        body = random.Next(2) == 0 ? body : body[..random.Next(7, body.Length)];
        byte[] damaged = frame.Type() == 0 ? Wire.Nmea(Encoding.ASCII.GetString(body)) : Wire.Ubx(frame.Type(), body);
        byte[] heard = Assert.Single(Wire.Frames(new Bench(isBare: true).Epoch([], damaged)));
        Assert.True(!Claims(heard) || !heard[6..^2].Any(value => value != 0), Encoding.Latin1.GetString(heard));
    });

    /// <summary>Fills a pattern from the epoch's GGA.</summary>
    private static byte[] Sentence(string pattern, (byte[] Raw, byte[] Fix) epoch)
    {
        string[] gga = Encoding.ASCII.GetString(Wire.Frames(epoch.Fix)[5]).Split(',');
        return Wire.Nmea(new StringBuilder(pattern).Replace("{T}", gga[1]).Replace("{P}", string.Join(',', gga[2..6]))
            .Replace("{A}", gga[9]).Replace("{S}", gga[11]).ToString());
    }

    private static bool Claims(byte[] frame) =>
        FixMessages.TryRead(frame[0] == '$' ? new Frame(Protocol.Nmea, frame.AsSpan(..^2))
            : new Frame(Protocol.Ubx, frame), out FixStatement said)
        && said.Claims;

    private static (byte[] Raw, byte[] Fix)[] Split(SimulationSettings sky) =>
        [.. Recordings.Epochs(3, sky).Select(epoch => Wire.Frames(epoch))
        .Select(frames => (frames.Where(frame => frame.IsRaw()).Joined(), frames.Where(frame => !frame.IsRaw()).Joined()))];

    private sealed class Bench
    {
        private readonly IntegrityMonitor? _monitor;
        private readonly FixRelay _relay;
        private readonly List<byte> _out = [];

        /// <param name="verticalLimitMeters">None by default.</param>
        /// <param name="isBare">It has no monitor.</param>
        /// <param name="autopilotBaud">Null for a line that is never behind.</param>
        public Bench(double? verticalLimitMeters = null, bool isBare = false, int? autopilotBaud = null)
        {
            MonitorOptions options =
                Recordings.Options with { Position = PositionSource.Receiver, VerticalAlertLimitMeters = verticalLimitMeters };
            Judge = new FixJudge(OperationLimits.Of(options));
            _relay = new FixRelay(Judge, bytes => _out.AddRange(bytes)) { Baud = autopilotBaud };
            _monitor = isBare ? null : new IntegrityMonitor(options, report => Available += report.Available ? 1 : 0);
            _monitor?.Bounded = bound => Judge.Offer(bound, IsCurrent, Now);
        }

        public FixJudge Judge { get; }

        public double Now { get; private set; }

        public bool IsCurrent { get; set; } = true;

        public int Available { get; private set; }

        public byte[] Out => [.. _out];

        public void Raw(byte[] bytes)
        {
            _monitor?.Feed(bytes);
            _relay.Release(Now);
        }

        public void Relay(byte[] bytes)
        {
            _relay.Take(bytes, Now);
            _relay.Release(Now);
        }

        public void Wait(double seconds) => _relay.Release(Now += seconds);

        /// <returns>What the autopilot gets meanwhile.</returns>
        public byte[] Epoch(byte[] raw, byte[] relayed, double waitSeconds = 0.2)
        {
            _out.Clear();
            Raw(raw);
            Relay(relayed);
            Wait(waitSeconds);
            return Out;
        }
    }
}
