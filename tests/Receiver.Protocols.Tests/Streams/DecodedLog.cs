using System.Buffers;
using Receiver.Gnss;
using Receiver.Protocols.Framing;
using Receiver.Simulation;

namespace Receiver.Protocols.Tests;

internal sealed record EpochCopy(
    GpsTime Time, bool TimeKnown, bool WeekKnown, bool ClockReset, bool GlonassTimeDisagrees, int LeapSeconds, Observation[] Observations)
{
    public static EpochCopy Of(ObservationEpoch epoch) =>
        new(epoch.Time, epoch.TimeKnown, epoch.WeekKnown, epoch.ClockReset, epoch.GlonassTimeDisagrees, epoch.LeapSeconds,
            epoch.Observations.ToArray());

    public string Letters => string.Concat(Observations.Select(observation => observation.Satellite.Name[0]).Distinct().Order());
}

/// <summary>A decoder, and copies of everything it has handed on.</summary>
internal sealed class DecodedLog
{
    public DecodedLog(DateOnly? date = null) => Decoder = new StreamDecoder(Take, date);

    public StreamDecoder Decoder { get; }

    public List<EpochCopy> Epochs { get; } = [];

    /// <summary>The state of each tracked satellite's ephemeris, in every epoch.</summary>
    public List<EphemerisStatus> Statuses { get; } = [];

    public Action<ObservationEpoch>? OnEpoch { get; set; }

    public EphemerisStore Store => Decoder.Ephemerides;

    public static DecodedLog Of(params IEnumerable<byte[]> pieces) => new DecodedLog().Write(pieces).Finish();

    public DecodedLog Write(params IEnumerable<byte[]> pieces)
    {
        foreach (byte[] piece in pieces)
        {
            Decoder.Write(piece);
        }

        return this;
    }

    public DecodedLog Finish()
    {
        Decoder.Finish();
        return this;
    }

    public long ErrorsOf(StreamError error) => Decoder.Statistics.ErrorsOf(error);

    private void Take(ObservationEpoch epoch)
    {
        Epochs.Add(EpochCopy.Of(epoch));
        Statuses.AddRange(epoch.Satellites.ToArray().Select(satellite => Store.Find(satellite, epoch.Time, out _)));
        OnEpoch?.Invoke(epoch);
    }
}

/// <summary>Makes frames, and takes them apart so that a test can spoil one field and keep the checksum good.</summary>
internal static class Frames
{
    public static GpsTime At(int year, int month, int day, int hour = 0, int minute = 0, int second = 0) =>
        GpsTime.FromDateTime(new DateTime(year, month, day, hour, minute, second));

    public static List<byte[]> Simulate(SimulationSettings settings, int epochs) => Split(SimulatedReceiver.Record(settings, epochs));

    public static byte[] Written(Action<IBufferWriter<byte>> write)
    {
        var output = new ArrayBufferWriter<byte>();
        write(output);
        return output.WrittenSpan.ToArray();
    }

    public static List<byte[]> Split(ReadOnlySpan<byte> bytes)
    {
        var framer = new Framer(new StreamStatistics());
        List<byte[]> frames = [];
        while (!bytes.IsEmpty)
        {
            bytes = bytes[framer.Append(bytes)..];
            while (framer.TryRead(out Frame frame))
            {
                frames.Add(frame.Bytes.ToArray());
            }
        }

        return frames;
    }

    public static int TypeOf(byte[] frame) => Open(frame).Type;

    public static byte[] PayloadOf(byte[] frame) => Open(frame).Payload.ToArray();

    public static byte[] WithPayload(byte[] frame, byte[] payload) => Written(output =>
    {
        if (frame[0] == Frame.RtcmSync)
        {
            Frame.WriteRtcm(output, payload);
        }
        else
        {
            Frame.WriteUbx(output, TypeOf(frame), payload);
        }
    });

    public static byte[] Edit(byte[] frame, Action<byte[]> change)
    {
        byte[] payload = PayloadOf(frame);
        change(payload);
        return WithPayload(frame, payload);
    }

    public static byte[] SetField(byte[] frame, int offset, int width, long value) =>
        Edit(frame, payload => Bits.Write(payload, offset, width, value));

    public static byte[] AddToField(byte[] frame, int offset, int width, long change) =>
        SetField(frame, offset, width, Bits.Unsigned(PayloadOf(frame), offset, width) + change);

    public static IEnumerable<byte[]> Change(this IEnumerable<byte[]> frames, int type, Func<byte[], byte[]> change) =>
        frames.Select(frame => TypeOf(frame) == type ? change(frame) : frame);

    private static Frame Open(byte[] frame) => new(frame[0] == Frame.RtcmSync ? Protocol.Rtcm : Protocol.Ubx, frame);
}
