using System.Text.Json;
using Receiver.Gnss;
using Receiver.Hil.Campaign;
using Receiver.Hil.Vehicle;
using Receiver.Monitor;
using Receiver.Protocols.Fixes;
using Receiver.Simulation;

namespace Receiver.Hil.Tests;

/// <summary>The rig's receiver with a fix of its own, and its stand-ins for the autopilots.</summary>
public sealed class VehicleTests
{
    private static readonly SimulationSettings Flight = new()
    {
        Constellations = "GE",
        Fix = FixKind.Fixed,
        FixMessages = FixOutput.All,
        Track = Track.Straight(Geodetic.FromDegrees(47, 8, 500), 0, 20),
    };

    /// <summary>The error of the last of ten fixes, a second apart, in NAV-PVT and in GGA alike.</summary>
    [Theory]
    [InlineData("wrong-fix:meters=100,climb=30,start=5", 100)]
    [InlineData("wrong-fix:rate=3,start=5", 12)]
    [InlineData("frozen-fix:start=5", 79.9)]
    [InlineData("late-fix:seconds=2,tag=fresh,start=5", 40)]
    [InlineData("late-fix:seconds=3,start=5", 60)]
    [InlineData("datum:name=ed50", 178.4)]
    public void Each_fault_moves_the_fix_that_an_autopilot_hears(string fault, double meters)
    {
        List<HeardFix> heard = [];
        new AutopilotStandIn(Autopilot.Px4, heard.Add).Hear(Rigs.Inject(SimulatedReceiver.Record(Flight, 10), fault)[^1], 0);
        Assert.Equal(2, heard.Count);
        Assert.All(heard, fix => Assert.Equal(meters, (fix.Position!.Value - Flight.Track.PositionAt(9)).Length, 0.1));
    }

    [Theory]
    [InlineData(20, true, false)]
    [InlineData(21, false, true)]
    public void Each_autopilot_goes_by_its_own_byte_of_NAV_PVT(int cleared, bool px4HasFix, bool arduPilotHasFix)
    {
        byte[] payload = new byte[92];
        (payload[20], payload[21]) = (3, 0x83);
        payload[cleared] = 0;
        List<HeardFix> heard = [];
        Array.ForEach([Autopilot.Px4, Autopilot.ArduPilot], kind =>
            new AutopilotStandIn(kind, heard.Add).Hear(ReceiverStandIn.Ubx(0x0107, payload), 0));
        Assert.Equal([px4HasFix, arduPilotHasFix], heard.Select(fix => fix.Position is not null));
    }

    [Fact]
    public void PX4_turns_off_raw_observations_that_reach_it_on_USB_too()
    {
        (var autopilot, var receiver) = (new AutopilotStandIn(Autopilot.Px4, _ => { }), new ReceiverStandIn());
        autopilot.Hear(SimulatedReceiver.Record(Flight, 1), 0);
        receiver.Hear(Devices.Ublox.UbloxPort.Uart1, autopilot.TakeCommands());
        Assert.False(receiver.SendsRaw);
    }

    [Fact]
    public void The_campaign_draws_wrong_fixes_of_which_the_gate_withdraws_some_and_passes_none_beyond_its_level()
    {
        CampaignResult result =
            new CampaignResult().Play(12, run => FixDraw.AddTo(CampaignResult.PlanOf(1, run, withBase: run == 3), new Dice(2, run)));
        Assert.Equal((12, 0), (result.GatedRuns, result.MisleadingRuns));
        Assert.All([result.PassedFixes, result.WithdrawnFixes], count => Assert.InRange(count, 100, 5000));
        Assert.InRange(result.WorstPassedRatio, 0.3, 1);
    }

    [Fact]
    public void The_campaign_notices_a_gate_that_is_given_a_false_region()
    {
        RunPlan plan = FixDraw.AddTo(CampaignResult.PlanOf(1, 0, withBase: false), new Dice(2, 0));
        plan = plan with
        {
            Options = plan.Options with { Operation = Operation.Rnp01 },
            Threats = ["false-position:sats=all,meters=500"],
            Events = ["wrong-fix:meters=500"],
        };
        Assert.True(RunJudge.Play(plan).Gate!.WorstRatio > 2);
    }

    /// <summary>Its times depend on the machine, so only what does not is asserted.</summary>
    [Fact]
    public void The_gate_restores_what_an_autopilot_clears_and_withdraws_a_wrong_fix()
    {
        ChildProcess run = Rigs.RunHil(
            "gate", "--program", Needs.Published("araim"), "--autopilot", "clearing", "--seconds", "6", "--rate", "5", "--format", "json",
            "--fault", "wrong-fix:meters=300,start=5");
        double Figure(string name) => JsonElement.Parse(run.Output).GetProperty(name).GetDouble();
        Assert.Equal((0, 0, 3), (Figure("passed_over_the_limit"), Figure("raw_messages_relayed"), Figure("acknowledgements")));
        Assert.InRange(Figure("withdrawn"), 5, 29);
        Assert.InRange(Figure("epochs_with_raw_turned_off"), 0, 20);
        Assert.Contains("turns off the raw observations; ArduPilot does so with GPS_AUTO_CONFIG 3: restoring it", run.Error);
    }
}
