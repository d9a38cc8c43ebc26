using Receiver.Gnss;
using Receiver.Protocols.Framing;

namespace Receiver.Protocols.Navigation;

/// <summary>A Kepler ephemeris as it is sent: with a truncated week, and times of week on the constellation's own scale.</summary>
internal struct KeplerMessage
{
    /// <summary>Everything but the two reference times.</summary>
    public KeplerEphemeris Set;

    public int Number;
    public int Week;
    public double ToeSeconds;
    public double TocSeconds;

    /// <summary>NaN in RTCM, which does not say when the satellite sent the set.</summary>
    public double TransmitSeconds;

    /// <summary>The pages disagree about their issue number.</summary>
    public bool MixesIssues;

    private bool _issueSeen;

    public readonly Constellation Constellation => Set.Message.Sender();

    /// <summary>The GPS week in which the constellation's week 0 began.</summary>
    public readonly int FirstWeek => ByConstellation(0, GpsTime.GalileoFirstWeek, GpsTime.BeiDouFirstWeek);

    public static KeplerMessage Read(NavigationMessage kind, ReadOnlySpan<KeplerField> layout, FieldCodec codec)
    {
        var message = new KeplerMessage { TransmitSeconds = double.NaN };
        message.Set.Message = kind;
        message.Set.GroupDelay2Seconds = double.NaN;
        message.Transfer(layout, ref codec);
        if (message.Constellation == Constellation.Galileo)
        {
            message.Set.IssueOfClock = message.Set.IssueOfData;
        }

        return message;
    }

    /// <summary>Returns the position after the last field. The week written is that of <paramref name="sent"/>.</summary>
    public static int Write(in KeplerEphemeris ephemeris, GpsTime sent, ReadOnlySpan<KeplerField> layout, FieldCodec codec)
    {
        GpsTime systemTime = sent - ephemeris.SystemTimeOffsetSeconds;
        var message = new KeplerMessage
        {
            Set = ephemeris,
            Number = ephemeris.Satellite.Number,
            ToeSeconds = ephemeris.BroadcastToeSeconds,
            TocSeconds = (ephemeris.Toc - ephemeris.SystemTimeOffsetSeconds).SecondsOfWeek,
            TransmitSeconds = Math.Floor(systemTime.SecondsOfWeek),
        };
        message.Week = systemTime.Week - message.FirstWeek;
        message.Transfer(layout, ref codec);
        return codec.Position;
    }

    private static double Power(int exponent) => Math.ScaleB(1, exponent);

    private static double Semicircles(int exponent) => Math.ScaleB(Math.PI, exponent);

    private readonly int ByConstellation(int gps, int galileo, int beiDou) => Constellation switch
    {
        Constellation.Gps => gps,
        Constellation.Galileo => galileo,
        _ => beiDou,
    };

    private void Transfer(ReadOnlySpan<KeplerField> layout, ref FieldCodec codec)
    {
        foreach (KeplerField field in layout)
        {
            switch (field)
            {
                case >= KeplerField.Spare: codec.Skip(field - KeplerField.Spare); break;
                case >= KeplerField.Toe: TransferOrbit(field, ref codec); break;
                case >= KeplerField.GroupDelay1: TransferClock(field, ref codec); break;
                default: TransferStatus(field, ref codec); break;
            }
        }
    }

    private void TransferStatus(KeplerField field, ref FieldCodec codec)
    {
        switch (field)
        {
            case KeplerField.Number: codec.Unsigned(ref Number, 6); break;
            case KeplerField.Week: codec.Unsigned(ref Week, ByConstellation(10, 12, 13)); break;
            case KeplerField.TransmitSeconds: codec.Unsigned(ref TransmitSeconds, 20, 1); break;
            case KeplerField.Accuracy: TransferAccuracy(ref codec); break;
            case KeplerField.Health: codec.Part(ref Set.Health, 0, Constellation == Constellation.Gps ? 6 : 1); break;
            case KeplerField.E1Validity: codec.Part(ref Set.Health, 0, 1); break;
            case KeplerField.E1Status: codec.Part(ref Set.Health, 1, 2); break;
            case KeplerField.E5aValidity: codec.Part(ref Set.Health, 3, 1); break;
            case KeplerField.E5aStatus: codec.Part(ref Set.Health, 4, 2); break;
            case KeplerField.E5bValidity: codec.Part(ref Set.Health, 6, 1); break;
            case KeplerField.E5bStatus: codec.Part(ref Set.Health, 7, 2); break;
            case KeplerField.IssueOfData: TransferIssue(ref codec); break;
            case KeplerField.IssueOfClock: codec.Unsigned(ref Set.IssueOfClock, Constellation == Constellation.Gps ? 10 : 5); break;
            case KeplerField.IssueOfClockHigh: codec.Part(ref Set.IssueOfClock, 8, 2); break;
            case KeplerField.IssueOfClockLow: codec.Part(ref Set.IssueOfClock, 0, 8); break;
        }
    }

    private void TransferClock(KeplerField field, ref FieldCodec codec)
    {
        switch (field, Constellation)
        {
            case (KeplerField.GroupDelay1, Constellation.Gps): codec.SignedOrAbsent(ref Set.GroupDelay1Seconds, 8, Power(-31)); break;
            case (KeplerField.GroupDelay1, Constellation.Galileo): codec.Signed(ref Set.GroupDelay1Seconds, 10, Power(-32)); break;
            case (KeplerField.GroupDelay2, Constellation.Galileo): codec.Signed(ref Set.GroupDelay2Seconds, 10, Power(-32)); break;
            case (KeplerField.GroupDelay1, _): codec.Signed(ref Set.GroupDelay1Seconds, 10, 1e-10); break;
            case (KeplerField.GroupDelay2, _): codec.Signed(ref Set.GroupDelay2Seconds, 10, 1e-10); break;
            case (KeplerField.Toc, _): codec.Unsigned(ref TocSeconds, ByConstellation(16, 14, 17), ByConstellation(16, 60, 8)); break;
            case (KeplerField.Af0, _):
                codec.Signed(ref Set.ClockBiasSeconds, ByConstellation(22, 31, 24),
                Power(ByConstellation(-31, -34, -33))); break;
            case (KeplerField.Af1, _): codec.Signed(ref Set.ClockDrift, ByConstellation(16, 21, 22), Power(ByConstellation(-43, -46, -50))); break;
            case (KeplerField.Af2, _): codec.Signed(ref Set.ClockDriftRate, ByConstellation(8, 6, 11), Power(ByConstellation(-55, -59, -66))); break;
        }
    }

    private void TransferOrbit(KeplerField field, ref FieldCodec codec)
    {
        int harmonicWidth = ByConstellation(16, 16, 18);
        double radians = Power(ByConstellation(-29, -29, -31));
        double meters = Power(ByConstellation(-5, -5, -6));
        switch (field)
        {
            case KeplerField.Toe: codec.Unsigned(ref ToeSeconds, ByConstellation(16, 14, 17), ByConstellation(16, 60, 8)); break;
            case KeplerField.RootA: codec.Unsigned(ref Set.RootSemiMajorAxis, 32, Power(-19)); break;
            case KeplerField.Eccentricity: codec.Unsigned(ref Set.Eccentricity, 32, Power(-33)); break;
            case KeplerField.M0: codec.Signed(ref Set.MeanAnomaly, 32, Semicircles(-31)); break;
            case KeplerField.DeltaN: codec.Signed(ref Set.MeanMotionDifference, 16, Semicircles(-43)); break;
            case KeplerField.Perigee: codec.Signed(ref Set.ArgumentOfPerigee, 32, Semicircles(-31)); break;
            case KeplerField.I0: codec.Signed(ref Set.Inclination, 32, Semicircles(-31)); break;
            case KeplerField.IDot: codec.Signed(ref Set.InclinationRate, 14, Semicircles(-43)); break;
            case KeplerField.Omega0: codec.Signed(ref Set.NodeLongitude, 32, Semicircles(-31)); break;
            case KeplerField.OmegaDot: codec.Signed(ref Set.NodeRate, 24, Semicircles(-43)); break;
            case KeplerField.Cuc: codec.Signed(ref Set.Cuc, harmonicWidth, radians); break;
            case KeplerField.Cus: codec.Signed(ref Set.Cus, harmonicWidth, radians); break;
            case KeplerField.Crc: codec.Signed(ref Set.CrcMeters, harmonicWidth, meters); break;
            case KeplerField.Crs: codec.Signed(ref Set.CrsMeters, harmonicWidth, meters); break;
            case KeplerField.Cic: codec.Signed(ref Set.Cic, harmonicWidth, radians); break;
            case KeplerField.Cis: codec.Signed(ref Set.Cis, harmonicWidth, radians); break;
        }
    }

    private void TransferAccuracy(ref FieldCodec codec)
    {
        bool isSisa = Constellation == Constellation.Galileo;
        int index = isSisa ? BroadcastAccuracy.SisaIndex(Set.AccuracyMeters) : BroadcastAccuracy.UraIndex(Set.AccuracyMeters);
        codec.Unsigned(ref index, isSisa ? 8 : 4);
        Set.AccuracyMeters = isSisa ? BroadcastAccuracy.SisaMeters(index) : BroadcastAccuracy.UraMeters(index);
    }

    private void TransferIssue(ref FieldCodec codec)
    {
        int earlier = Set.IssueOfData;
        codec.Unsigned(ref Set.IssueOfData, ByConstellation(8, 10, 5));
        MixesIssues |= _issueSeen && Set.IssueOfData != earlier;
        _issueSeen = true;
    }
}
