using Receiver.Devices.Posix;
using Receiver.Devices.Ublox;
using Receiver.Monitor.OwnFix;
using Receiver.Reporting;
using Receiver.Running.Gate;
using Receiver.Running.Programs;
using Receiver.Running.Settings;

namespace Receiver.Cli.Check;

/// <summary>Judges the wiring of a gate that has listened to both its lines, and sent nothing.</summary>
internal static class GateCheck
{
    public static void Judge(LiveGate gate, Checklist list)
    {
        if (gate.ReceiverLine.Port.Baud != gate.AutopilotLine.Port.Baud)
        {
            list.Warn("gate", "its two lines have different baud rates, and an autopilot sets its receiver to its own");
        }

        JudgeLine(gate.ReceiverLine, gate.FromReceiver, "the receiver's fix arrives", list.Fail, list);

        // An autopilot may be switched off on the bench, and says little once it has found its receiver.
        JudgeLine(gate.AutopilotLine, gate.FromAutopilot, "the autopilot's messages arrive", list.Warn, list);

        Ruling[] mistimed = [Ruling.NoObservations, Ruling.Late, Ruling.Repeated, Ruling.Incomplete, Ruling.Queued];
        long all = Enum.GetValues<Ruling>().Sum(gate.Judge.CountOf), missed = mistimed.Sum(gate.Judge.CountOf);
        string count = $"{all - missed} of {all} fixes met the raw observations of their epoch";

        // The first may have lost its observations while the ports were opened.
        if (missed > 1 + (all / 10) || (missed == all && all > 0))
        {
            list.Fail("gate", $"only {count}. Of the rest, as a rule, {mistimed.MaxBy(gate.Judge.CountOf).Cause()}");
        }
        else if (all > 0)
        {
            list.Pass("gate", count);
        }
    }

    /// <summary>A rover that was left in survey-in mode freezes its position some minutes later, perhaps in the air.</summary>
    public static void AskTimeMode(RunSettings settings, int? baud, Surroundings around, Checklist list)
    {
        if (PathKinds.Of(settings.Sources[0]) != PathKind.Serial)
        {
            return;
        }

        using var link = new UbxLink(settings.Sources[0], baud ?? GateSetup.DefaultBaud, around.Clock, around.Ports);
        switch (link.GetValue(UbloxKeys.TimeMode))
        {
            case 0:
                list.Pass("receiver", "it is set up as a rover");
                break;
            case { } mode:
                list.Fail("receiver",
                    $"it is in {(mode == 1 ? "survey-in" : "fixed")} mode, as a base is, so its position freezes; set CFG-TMODE-MODE to 0");
                break;
        }
    }

    private static void JudgeLine(LineWatch line, LineCounts heard, string sound, Action<string, string> complain, Checklist list)
    {
        if (line.Port.Trouble is { } trouble)
        {
            list.Fail(line.Name, trouble.Problem);
        }
        else if (line.StateOf(heard) is not LineState.Sound and var state)
        {
            complain(line.Name, line.WordsOf(state));
        }
        else
        {
            list.Pass(line.Name, $"{sound} on {line.Port.Path} at {line.Port.Baud} baud");
        }
    }
}
