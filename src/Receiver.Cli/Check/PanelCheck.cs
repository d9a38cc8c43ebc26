using Receiver.Devices.Panel;
using Receiver.Monitor;
using Receiver.Running.Programs;

namespace Receiver.Cli.Check;

/// <summary>Switches on each part of the panel in turn. Only a person can see that the right one lights.</summary>
internal static class PanelCheck
{
    private static readonly TimeSpan Dwell = TimeSpan.FromMilliseconds(700);

    /// <summary>Every light and sound at once, which no run shows. Only one part is given it at a time.</summary>
    private static readonly PanelFrame AllOn = new(new PanelState(EpochStatus.Stale, false, "araim check")) { LampTest = true, Beat = true, Sound = true };

    private static readonly PanelFrame AllOff = new(AllOn.State) { LampTest = false };

    public static void Run(PanelWiring wiring, Surroundings around, Checklist list)
    {
        if (wiring.IsEmpty)
        {
            return;
        }

        using PanelHardware panel = around.OpenPanel(wiring);
        var working = new List<PanelPart>();
        foreach (PanelPart part in panel.Parts)
        {
            if (part.TryShow(AllOff) is { } problem)
            {
                list.Fail(part.Name, problem);
            }
            else
            {
                working.Add(part);
            }
        }

        foreach (PanelPart part in working.TakeWhile(_ => !around.Stop.IsCancellationRequested))
        {
            Walk(part, part is PinPart ? $" through {panel.PinDriverName}" : "", around, list);
        }
    }

    /// <summary>The heartbeat gets one pulse and no more, since whatever it is wired to takes a beat for a protected position.</summary>
    private static void Walk(PanelPart part, string how, Surroundings around, Checklist list)
    {
        list.Tell(part.Name, "on now");
        string? problem = part.TryShow(AllOn);
        around.Stop.WaitHandle.WaitOne(Dwell);
        if ((part.TryShow(AllOff) ?? problem) is { } failure)
        {
            list.Fail(part.Name, failure);
        }
        else
        {
            list.Pass(part.Name, $"driven{how}");
        }
    }
}
