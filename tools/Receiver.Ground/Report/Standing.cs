using Receiver.Ground.Pages;
using Receiver.Monitor;

namespace Receiver.Ground.Report;

/// <summary>An epoch's status and availability as one word and one colour, the same in every plot and export.</summary>
internal sealed record Standing(string Name, string Color)
{
    public static Standing[] All { get; } =
    [
        new("available", Palette.Green), new("excluded", Palette.Amber), new("over limit", Palette.Blue), new("alert", Palette.Red),
        new("unmonitored", Palette.Purple), new("no fix", Palette.Grey), new("stale", Palette.Dark),
    ];

    public static Standing Of(in LoggedEpoch epoch) => All[epoch switch
    {
        { IsProtected: true, Available: false } => 2,
        { Status: EpochStatus.Ok } => 0,
        { Status: EpochStatus.Excluded } => 1,
        { Status: EpochStatus.Alert } => 3,
        { Status: EpochStatus.Unmonitored } => 4,
        { Status: EpochStatus.NoFix } => 5,
        _ => 6,
    }];
}
