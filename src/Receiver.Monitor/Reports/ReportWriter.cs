using Receiver.Gnss;
using Receiver.Monitor.Differential;
using Receiver.Monitor.Interference;
using Receiver.Monitor.Lanes;

namespace Receiver.Monitor;

/// <summary>Writes an epoch's report, once all has been decided.</summary>
internal static class ReportWriter
{
    public static void Write(EpochReport report, ObservationEpoch epoch, in Choice choice, in Evidence evidence, BaseStation? station)
    {
        (Solution solution, SolutionDetails details) = (choice.Solution, choice.Solution.Details!);
        bool isBelieved = choice.Doubt == Doubt.None;
        string? reason = Unavailable.Of(choice.Doubt) ?? details.WhyUnavailable(epoch);
        reason = reason is Unavailable.ConstellationsDisagree && evidence.HasReflections ? Unavailable.Reflections : reason;
        report.Reset(isBelieved ? solution.Status : EpochStatus.Alert, reason);
        (report.Mode, report.Velocity, report.Available) = (solution.Mode, solution.Velocity, isBelieved && solution.IsAvailable);
        if (solution.Position is { } position && Geodetic.FromEcef(position) is var place)
        {
            report.Position = new(position.X, position.Y, position.Z, place.LatitudeDegrees, place.LongitudeDegrees, place.HeightMeters);
        }

        if (isBelieved && solution.Region is { } region)
        {
            (report.HplMeters, report.VplMeters) = (region.Levels.HorizontalMeters, region.Levels.VerticalMeters);
        }

        details.WriteTo(report);
        report.Details = details;
        report.Week = epoch.TimeKnown && epoch.WeekKnown ? epoch.Time.Week : null;
        report.TimeOfWeekSeconds = epoch.TimeKnown ? epoch.Time.SecondsOfWeek : null;
        report.LeapSeconds = epoch.LeapSeconds;
        (report.Base, report.Carrier, report.BaselineMeters) = (choice.Base, choice.Carrier, station?.BaselineMeters);
        report.BaseAgeSeconds = epoch.TimeKnown ? station?.AgeSeconds : null;
        (report.Spoofing, (report.ReceiverJamming, report.ReceiverSpoofing)) = (evidence.Spoofing, evidence.Receiver);
        report.Interference = evidence.Spoofing != Doubt.None ? InterferenceState.Spoofing
            : evidence.IsJammed ? InterferenceState.Jamming
            : InterferenceState.None;
    }
}
