using Receiver.Gnss;
using Receiver.Monitor;

namespace Receiver.Ground.Report;

/// <summary>What held in an epoch beside its status.</summary>
[Flags]
internal enum Conditions : byte
{
    None = 0,
    Differential = 1,
    Jamming = 2,
    Spoofing = 4,
    ReceiverFlagsJamming = 8,
    ReceiverFlagsSpoofing = 16,
    ReceiversPosition = 32,
    Carrier = 64,
}

/// <summary>What a report keeps of each record. A number that the record lacks is NaN.</summary>
internal record struct LoggedEpoch(
    double Week, double TimeOfWeekSeconds, EpochStatus Status, bool Available, Vector3D Position, double HplMeters, double VplMeters, double TestRatio)
{
    /// <summary>On the run's time axis; see <see cref="RunLog.IsDated"/>.</summary>
    public double Seconds { get; set; }

    /// <summary>East, north and up from the truth.</summary>
    public Vector3D ErrorMeters { get; set; } = new(double.NaN, double.NaN, double.NaN);

    public short Used { get; init; }

    public short Tracked { get; init; }

    /// <summary>Of the satellites' carrier-to-noise densities.</summary>
    public float MedianDbHz { get; init; }

    public float WeakestDbHz { get; init; }

    public float BaseAgeSeconds { get; init; }

    public float BaselineMeters { get; init; }

    /// <summary>From araim's position to the receiver's.</summary>
    public (float East, float North) ReceiverOffsetMeters { get; init; } = (float.NaN, float.NaN);

    public Conditions Conditions { get; init; }

    public readonly double DatedSeconds => (Week * GpsTime.SecondsPerWeek) + TimeOfWeekSeconds;

    public readonly double HorizontalErrorMeters => double.Hypot(ErrorMeters.X, ErrorMeters.Y);

    public readonly double VerticalErrorMeters => Math.Abs(ErrorMeters.Z);

    public readonly bool IsProtected => Status is EpochStatus.Ok or EpochStatus.Excluded;

    public readonly bool IsMisleading => IsProtected && (HorizontalErrorMeters > HplMeters || VerticalErrorMeters > VplMeters);

    public readonly bool Has(Conditions any) => (Conditions & any) != 0;
}
