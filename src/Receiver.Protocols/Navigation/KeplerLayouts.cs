using static Receiver.Protocols.Navigation.KeplerField;

namespace Receiver.Protocols.Navigation;

/// <summary>The order of the fields in each ephemeris message. A line is one page, without the header that all pages share.</summary>
internal static class KeplerLayouts
{
    public static ReadOnlySpan<KeplerField> GpsLnav =>
    [
        Week, Spare + 2, Accuracy, Health, IssueOfClockHigh, Spare + 88, GroupDelay1, IssueOfClockLow, Toc, Af2, Af1, Af0, Spare + 2,
        IssueOfData, Crs, DeltaN, M0, Cuc, Eccentricity, Cus, RootA, Toe, Spare + 8,
        Cic, Omega0, Cis, I0, Crc, Perigee, OmegaDot, IssueOfData, IDot,
    ];

    public static ReadOnlySpan<KeplerField> GalileoInav =>
    [
        IssueOfData, Toe, M0, Eccentricity, RootA, Spare + 2,
        IssueOfData, Omega0, I0, Perigee, IDot, Spare + 2,
        IssueOfData, OmegaDot, DeltaN, Cuc, Cus, Crc, Crs, Accuracy,
        IssueOfData, Number, Cic, Cis, Toc, Af0, Af1, Af2, Spare + 2,
        Spare + 41, GroupDelay1, GroupDelay2, E5bStatus, E1Status, E5bValidity, E1Validity, Week, TransmitSeconds,
    ];

    public static ReadOnlySpan<KeplerField> GalileoFnav =>
    [
        Number, IssueOfData, Toc, Af0, Af1, Af2, Accuracy, Spare + 41, GroupDelay1, E5aStatus, Week, TransmitSeconds, E5aValidity,
        Spare + 26,
        IssueOfData, M0, OmegaDot, Eccentricity, RootA, Omega0, IDot, Week, TransmitSeconds,
        IssueOfData, I0, Perigee, DeltaN, Cuc, Cus, Crc, Crs, Toe, Week, TransmitSeconds, Spare + 8,
        IssueOfData, Cic, Cis,
    ];

    /// <summary>Toe straddles the second and third subframes.</summary>
    public static ReadOnlySpan<KeplerField> BeiDouD1 =>
    [
        Health, IssueOfClock, Accuracy, Week, Toc, GroupDelay1, GroupDelay2, Spare + 64, Af2, Af0, Af1, IssueOfData,
        DeltaN, Cuc, M0, Eccentricity, Cus, Crc, Crs, RootA, Toe,
        I0, Cic, OmegaDot, Cis, IDot, Omega0, Perigee,
    ];

    /// <summary>Page 1, then pages 3 to 10, whose ends fall inside fields.</summary>
    public static ReadOnlySpan<KeplerField> BeiDouD2 =>
    [
        Health, IssueOfClock, Accuracy, Week, Toc, GroupDelay1, GroupDelay2,
        Af0, Af1, Af2, IssueOfData, DeltaN, Cuc, M0, Cus, Eccentricity, RootA, Cic, Cis, Toe, I0, Crc, Crs, OmegaDot, Omega0, Perigee, IDot,
    ];

    public static ReadOnlySpan<KeplerField> Rtcm1019 =>
    [
        Number, Week, Accuracy, Spare + 2, IDot, IssueOfData, Toc, Af2, Af1, Af0, IssueOfClock,
        Crs, DeltaN, M0, Cuc, Eccentricity, Cus, RootA, Toe, Cic, Omega0, Cis, I0, Crc, Perigee, OmegaDot,
        GroupDelay1, Health, Spare + 2,
    ];

    public static ReadOnlySpan<KeplerField> Rtcm1042 =>
    [
        Number, Week, Accuracy, IDot, IssueOfData, Toc, Af2, Af1, Af0, IssueOfClock,
        Crs, DeltaN, M0, Cuc, Eccentricity, Cus, RootA, Toe, Cic, Omega0, Cis, I0, Crc, Perigee, OmegaDot,
        GroupDelay1, GroupDelay2, Health,
    ];

    public static ReadOnlySpan<KeplerField> Rtcm1045 =>
    [
        Number, Week, IssueOfData, Accuracy, IDot, Toc, Af2, Af1, Af0,
        Crs, DeltaN, M0, Cuc, Eccentricity, Cus, RootA, Toe, Cic, Omega0, Cis, I0, Crc, Perigee, OmegaDot,
        GroupDelay1, E5aStatus, E5aValidity, Spare + 7,
    ];

    public static ReadOnlySpan<KeplerField> Rtcm1046 =>
    [
        Number, Week, IssueOfData, Accuracy, IDot, Toc, Af2, Af1, Af0,
        Crs, DeltaN, M0, Cuc, Eccentricity, Cus, RootA, Toe, Cic, Omega0, Cis, I0, Crc, Perigee, OmegaDot,
        GroupDelay1, GroupDelay2, E5bStatus, E5bValidity, E1Status, E1Validity, Spare + 2,
    ];
}
