using Receiver.Gnss;
using Receiver.Protocols.Framing;

namespace Receiver.Protocols.Navigation;

/// <summary>A GLONASS ephemeris as it is sent, in navigation strings or in RTCM 1020: with a time of day and no date.</summary>
internal struct GlonassMessage
{
    public const int ChannelOffset = 7;

    /// <summary>Strings 1 to 4 are joined without their first five bits and their check bits.</summary>
    public const int StringDataBits = 72;

    private const double TbStepSeconds = 900;
    private const double Kilometer = 1000;

    /// <summary>Everything but the reference time.</summary>
    public GlonassEphemeris Set;

    public int Slot;
    public double TbSecondsOfDay;

    /// <summary>It came from the satellite itself, and not through RTCM.</summary>
    public bool IsFromStrings;

    private int _health;
    private int _frameTime;

    /// <summary>The time t_k at which the frame began.</summary>
    public readonly double FrameSecondsOfDay => ((_frameTime >> 7) * 3600) + ((_frameTime & 0x7F) * 30);

    public static GlonassMessage Of(in GlonassEphemeris ephemeris, GpsTime sent, int leapSeconds)
    {
        int halfMinutes = (int)(GlonassTime.SecondsOfDay(sent, leapSeconds) / 30);
        return new GlonassMessage
        {
            Set = ephemeris,
            Slot = ephemeris.Satellite.Number,
            TbSecondsOfDay = GlonassTime.SecondsOfDay(ephemeris.Tb, LeapSeconds.Carry(leapSeconds, sent, ephemeris.Tb)),
            _health = ephemeris.Unhealthy ? 0b11 : 0,
            _frameTime = ((halfMinutes / 120) << 7) | (halfMinutes % 120),
        };
    }

    public void TransferStrings(ref FieldCodec codec)
    {
        codec.Skip(4);
        codec.Unsigned(ref _frameTime, 12);
        (double, double, double) x =
            TransferAxis(ref codec, Set.PositionMeters.X, Set.VelocityMetersPerSecond.X, Set.Acceleration.X, isRtcm: false);

        codec.Part(ref _health, 0, 1);
        codec.Skip(3);
        codec.Unsigned(ref TbSecondsOfDay, 7, TbStepSeconds);
        codec.Skip(5);
        (double, double, double) y =
            TransferAxis(ref codec, Set.PositionMeters.Y, Set.VelocityMetersPerSecond.Y, Set.Acceleration.Y, isRtcm: false);

        TransferFrequency(ref codec, spareBits: 3);
        (double, double, double) z =
            TransferAxis(ref codec, Set.PositionMeters.Z, Set.VelocityMetersPerSecond.Z, Set.Acceleration.Z, isRtcm: false);

        TransferClock(ref codec);
        codec.Skip(20);
        TransferAccuracy(ref codec);
        codec.Skip(3);
        codec.Unsigned(ref Set.DayInFourYears, 11);
        codec.Unsigned(ref Slot, 5);
        Assemble(x, y, z);
    }

    /// <summary>The fields after the message number.</summary>
    public void TransferRtcm(ref FieldCodec codec)
    {
        int channel = Set.Channel + ChannelOffset;
        codec.Unsigned(ref Slot, 6);
        codec.Unsigned(ref channel, 5);
        Set.Channel = channel - ChannelOffset;
        codec.Skip(4);
        codec.Unsigned(ref _frameTime, 12);
        codec.Part(ref _health, 0, 1);
        codec.Skip(1);
        codec.Unsigned(ref TbSecondsOfDay, 7, TbStepSeconds);
        (double, double, double) x =
            TransferAxis(ref codec, Set.PositionMeters.X, Set.VelocityMetersPerSecond.X, Set.Acceleration.X, isRtcm: true);
        (double, double, double) y =
            TransferAxis(ref codec, Set.PositionMeters.Y, Set.VelocityMetersPerSecond.Y, Set.Acceleration.Y, isRtcm: true);
        (double, double, double) z =
            TransferAxis(ref codec, Set.PositionMeters.Z, Set.VelocityMetersPerSecond.Z, Set.Acceleration.Z, isRtcm: true);
        TransferFrequency(ref codec, spareBits: 2);
        TransferClock(ref codec);
        codec.Skip(6);
        TransferAccuracy(ref codec);
        codec.Unsigned(ref Set.DayInFourYears, 11);

        // Some receivers fill the first l_n with noise. A satellite that raises the flag raises the one in string 5 too.
        int secondFlag = _health;
        codec.Skip(73);
        codec.Unsigned(ref secondFlag, 1);
        _health &= secondFlag != 0 ? 0b11 : 0b01;
        Assemble(x, y, z);
    }

    private static (double Position, double Velocity, double Acceleration) TransferAxis(
        ref FieldCodec codec, double position, double velocity, double acceleration, bool isRtcm)
    {
        codec.SignMagnitude(ref velocity, 24, Math.ScaleB(Kilometer, -20));
        if (isRtcm)
        {
            codec.SignMagnitude(ref position, 27, Math.ScaleB(Kilometer, -11));
        }

        codec.SignMagnitude(ref acceleration, 5, Math.ScaleB(Kilometer, -30));
        if (!isRtcm)
        {
            codec.SignMagnitude(ref position, 27, Math.ScaleB(Kilometer, -11));
        }

        return (position, velocity, acceleration);
    }

    /// <summary>P3, gamma, unused bits, and the health flag l_n.</summary>
    private void TransferFrequency(ref FieldCodec codec, int spareBits)
    {
        codec.Skip(1);
        codec.SignMagnitude(ref Set.Gamma, 11, Math.ScaleB(1, -40));
        codec.Skip(spareBits);
        codec.Part(ref _health, 1, 1);
    }

    private void TransferClock(ref FieldCodec codec)
    {
        codec.SignMagnitude(ref Set.TauSeconds, 22, Math.ScaleB(1, -30));
        codec.SignMagnitude(ref Set.DeltaTauSeconds, 5, Math.ScaleB(1, -30));
    }

    private void TransferAccuracy(ref FieldCodec codec)
    {
        int index = BroadcastAccuracy.GlonassIndex(Set.AccuracyMeters);
        codec.Unsigned(ref index, 4);
        Set.AccuracyMeters = BroadcastAccuracy.GlonassMeters(index);
    }

    private void Assemble((double P, double V, double A) x, (double P, double V, double A) y, (double P, double V, double A) z)
    {
        Set.PositionMeters = new Vector3D(x.P, y.P, z.P);
        Set.VelocityMetersPerSecond = new Vector3D(x.V, y.V, z.V);
        Set.Acceleration = new Vector3D(x.A, y.A, z.A);
        Set.Unhealthy = _health != 0;
    }
}
