using Receiver.Ground.Pages;
using Receiver.Monitor;

namespace Receiver.Ground.Report;

/// <summary>An epoch's status and availability as one word and one colour, the same in every page, plot and export.</summary>
internal sealed record Standing(string Name, string Color, string Meaning)
{
    public static Standing Available { get; } = new("available", Palette.Green, "Every test passes, and the levels meet the limits.");

    public static Standing Excluded { get; } =
        new("excluded", Palette.Amber, "A faulty satellite is left out, and the levels still meet the limits.");

    public static Standing OverLimit { get; } = new("over limit", Palette.Blue, "The levels hold, but a limit is not met.");

    public static Standing Alert { get; } = new("alert", Palette.Red, "There is a fault that could not be removed.");

    public static Standing Unmonitored { get; } = new("unmonitored", Palette.Purple, "There is a position, but no bound on its error.");

    public static Standing NoFix { get; } = new("no fix", Palette.Grey, "There is no position.");

    public static Standing Stale { get; } = new("stale", Palette.Dark, "There is no current data.");

    public static Standing[] All { get; } = [Available, Excluded, OverLimit, Alert, Unmonitored, NoFix, Stale];

    public static Standing Of(in LoggedEpoch epoch) => epoch switch
    {
        { IsProtected: true, Available: false } => OverLimit,
        { Status: EpochStatus.Ok } => Available,
        { Status: EpochStatus.Excluded } => Excluded,
        { Status: EpochStatus.Alert } => Alert,
        { Status: EpochStatus.Unmonitored } => Unmonitored,
        { Status: EpochStatus.NoFix } => NoFix,
        _ => Stale,
    };
}
