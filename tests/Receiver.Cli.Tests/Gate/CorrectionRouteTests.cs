using CsCheck;
using Receiver.Devices.Base;
using Receiver.Devices.Serial;
using Receiver.Protocols.Mavlink;
using static Receiver.Cli.Tests.RunningProgram;

namespace Receiver.Cli.Tests;

/// <summary>Corrections from an autopilot's MAVLink, and on to the receiver.</summary>
public sealed class CorrectionRouteTests : IDisposable
{
    private static readonly byte[] Corrections = Recordings.Base(3).Joined();

    private readonly ScratchFolder _folder = new();

    public void Dispose() => _folder.Dispose();

    [Fact]
    public void Fragments_of_any_size_and_order_give_the_stream_back() =>
        Gen.Select(Gen.OneOf(Gen.Int[1, 720], Gen.Int[1, 4].Select(fragments => 180 * fragments)), Gen.Int).Check(300, draw =>
    {
        (List<byte> read, var random) = ([], new Random(draw.Item2));
        var reader = new RtcmDataReader(bytes => read.AddRange(bytes));
        byte[] stream = [.. Corrections, .. new byte[200]];
        foreach (byte[] piece in Packed(stream, draw.Item1, random).Chunk(random.Next(1, 2000)))
        {
            reader.Write(piece);
        }

        Assert.Equal(stream, read);
    });

    [Theory]
    [InlineData(true)]
    [InlineData(false)]
    public void GPS_RTCM_DATA_serves_as_the_base_on_a_port_that_may_be_an_output_and_goes_on_to_the_receiver(bool isOutput)
    {
        using Cable receiver = new(_folder.PathOf("receiver")), autopilot = new(_folder.PathOf("autopilot"));
        using var program = new RunningProgram(Araim,
        [
            "run", receiver.Path, "--baud", "115200", "--base", $"mavlink:{autopilot.Path}@57600", "--correct-receiver", "--stale-after",
                "120",
            .. isOutput ? (string[])["--output", $"mavlink:{autopilot.Path}@57600"] : [], .. Recordings.Arguments,
        ]);
        Await(() => receiver.End.IsRaw && autopilot.End.IsRaw);
        autopilot.Send(Packed([.. Corrections, 0xD3, 0, 9], 500, new Random(1)));
        Await(() => receiver.Heard.Length >= Corrections.Length);
        receiver.Send(Recordings.Rover(3).Joined());
        Await(() => program.Lines.Length == 3 && autopilot.Heard is [0xFD, ..]);
        Assert.Contains("\"mode\":\"differential\"", program.Lines[^1]);
        Assert.Equal(Corrections, receiver.Heard);
    }

    [Fact]
    public void A_casters_frames_are_written_to_the_receiver_without_its_text()
    {
        using var receiver = new Cable(_folder.PathOf("receiver"));
        using var caster = new FakeCaster((_, _) => [.. "ICY 200 OK\r\n\r\n"u8, .. Corrections]);
        using var program =
            new RunningProgram(Araim, "run", receiver.Path, "--base", $"ntrip://127.0.0.1:{caster.Port}/M", "--correct-receiver");
        Await(() => receiver.Heard.Length >= Corrections.Length);
        Assert.Equal(Corrections, receiver.Heard);
    }

    [Fact]
    public void Ours_give_way_to_the_autopilots_for_ten_seconds()
    {
        using var receiver = new Cable(_folder.PathOf("receiver"));
        (var clock, List<string> warnings, List<byte[]> frames) = (new ManualClock(), [], Wire.Frames(Corrections));
        using var feed = new ReceiverFeed(new DuplexPort(receiver.Path, 115200), clock, warnings.Add);
        feed.NoteOtherSource();
        feed.Write(frames[0]);
        clock.Advance(11);
        feed.Write(frames[1]);
        Await(() => receiver.Heard.Length >= frames[1].Length);
        Assert.Equal(frames[1], receiver.Heard);
        Assert.Single(warnings);
    }

    /// <summary>As ground stations send it, in both versions, among other traffic.</summary>
    private static byte[] Packed(byte[] stream, int sequenceBytes, Random random) =>
        stream.Chunk(sequenceBytes).SelectMany((sequence, number) =>
        sequence.Chunk(180)
            .Select((data, fragment) => Message((sequence.Length > 180 ? 1 : 0) | (fragment << 1) | (number << 3), data, random))
            .OrderBy(_ => random.Next())).Joined();

    private static byte[] Message(int flags, byte[] data, Random random)
    {
        byte[] payload = [(byte)flags, (byte)data.Length, .. data, .. new byte[180 - data.Length]];
        byte[] cut = payload[..(payload.AsSpan().LastIndexOfAnyExcept((byte)0) + 1)];
        byte[] message = random.Next(2) == 0 ? [0xFE, 182, 0, 255, 190, 233, .. payload]
            : [0xFD, (byte)cut.Length, 0, 0, 0, 255, 190, 233, 0, 0, .. cut];
        return [0xFD, 9, 0, 0, .. message, .. BitConverter.GetBytes(MavlinkFramer.Checksum(message.AsSpan(1), 35))];
    }
}
