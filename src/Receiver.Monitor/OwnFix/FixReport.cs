using Receiver.Gnss;
using Receiver.Integrity;
using Receiver.Protocols.Fixes;

namespace Receiver.Monitor.OwnFix;

/// <summary>Writes the receiver's own fix into a report of our solution.</summary>
internal static class FixReport
{
    /// <summary>
    /// Sets the fix beside our position. One of an earlier epoch is carried on by its velocity, which no level relies on.
    /// </summary>
    public static void Annotate(EpochReport report, in FixStatement fix, double ageSeconds)
    {
        FixKind? kind = fix.Kind ?? (fix.HasHeight ? FixKind.Single : null);
        report.ReceiverFix = (ReceiverFix?)kind;
        if (kind > FixKind.None && fix.Position is { } theirs && report.Position is { } own)
        {
            var ours = new Vector3D(own.XMeters, own.YMeters, own.ZMeters);
            (double east, double north) = fix.GroundMetersPerSecond
                ?? (report.Velocity?.EastMetersPerSecond ?? 0, report.Velocity?.NorthMetersPerSecond ?? 0);
            report.ReceiverOffset = LocalFrame.At(ours).ToEnu(theirs - ours) + (new Vector3D(east, north, 0) * ageSeconds);
        }
    }

    /// <summary>Makes the report describe the fix in place of our position.</summary>
    public static void Describe(EpochReport report, in FixStatement? stated, in EpochBound bound, OperationLimits limits)
    {
        FixStatement fix = stated.GetValueOrDefault();
        Annotate(report, fix, ageSeconds: 0);
        if (report.ReceiverFix is null or ReceiverFix.None || fix.Position is not { } point)
        {
            WithoutFix(report, report.ReceiverFix == ReceiverFix.None ? Unavailable.ReceiverHasNoFix : Unavailable.FixNotSent);
            return;
        }

        Vector3D offset = report.ReceiverOffset.GetValueOrDefault();
        var place = Geodetic.FromEcef(point);
        report.Position = new Position(point.X, point.Y, point.Z, place.LatitudeDegrees, place.LongitudeDegrees, place.HeightMeters);
        report.Status = report.Status == EpochStatus.NoFix ? EpochStatus.Unmonitored : report.Status;
        report.Stated = fix;
        report.Accuracy = AccuracyOf(fix, report.Accuracy, offset);
        report.VerticalAccuracySigmaMeters = report.Accuracy?.UpSigmaMeters;
        if (fix.GroundMetersPerSecond is var (east, north) && (fix.UpMetersPerSecond ?? report.Velocity?.UpMetersPerSecond) is { } up)
        {
            report.Velocity = new Velocity(east, north, up);
        }

        if (bound.Region is { } region)
        {
            ProtectionLevels levels = EpochBound.LevelsOf(point, region);
            (report.HplMeters, report.VplMeters) = (levels.HorizontalMeters, levels.VerticalMeters);
            report.HplAfterExclusionMeters += report.ReceiverOffsetMeters;
            report.VplAfterExclusionMeters += Math.Abs(offset.Z);
            report.Reason = limits.FirstExceeded(levels);
            report.Available = report.Reason is null;
        }
    }

    /// <summary>An alert is worth more to the user than the lack of a fix, and so is a lack of the time or of satellites.</summary>
    private static void WithoutFix(EpochReport report, string reason)
    {
        bool keepsOurs = report.Status == EpochStatus.Alert || report.Reason is Unavailable.NoTime or Unavailable.NoSignals;
        (report.Status, report.Reason) = keepsOurs ? (report.Status, report.Reason) : (EpochStatus.NoFix, reason);
        (report.Available, report.Position, report.Velocity, report.Accuracy) = (false, null, null, null);
        report.HplMeters = report.VplMeters = report.HplAfterExclusionMeters = report.VplAfterExclusionMeters = null;
        report.VerticalAccuracySigmaMeters = null;
    }

    /// <summary>A fix that states no accuracy is known to be as good as our position, and as far again as it lies from ours.</summary>
    private static Accuracy? AccuracyOf(in FixStatement fix, Accuracy? ours, Vector3D offset) => (fix.SigmaMeters, ours) switch
    {
        ({ } sigma, _) =>
            new Accuracy(sigma.East, sigma.North, sigma.Up, 0, fix.Hdop ?? ours?.Hdop ?? double.NaN, ours?.Vdop ?? double.NaN),
        (_, { } own) => own with
        {
            EastSigmaMeters = double.Hypot(own.EastSigmaMeters, offset.X),
            NorthSigmaMeters = double.Hypot(own.NorthSigmaMeters, offset.Y),
            UpSigmaMeters = double.Hypot(own.UpSigmaMeters, offset.Z),
            Hdop = fix.Hdop ?? own.Hdop,
        },
        _ => null,
    };
}
