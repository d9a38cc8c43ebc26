using System.CommandLine;
using Receiver.Hil.Campaign;
using Receiver.Hil.Fuzzing;
using Receiver.Hil.Lines;
using Receiver.Hil.Mops;
using Receiver.Hil.Rig;
using Receiver.Hil.Streams;
using Receiver.Hil.Vehicle;
using Receiver.Running.Programs;

var root = new RootCommand("Tests araim from outside: simulated receivers, injected faults, serial lines and conformance.")
{
    LogCommands.Simulate(),
    LogCommands.Inject(),
    ReplayCommand.Create(),
    new TestCommand(),
    new GateCommand(),
    CampaignCommand.Create(),
    MopsCommand.Create(),
    FuzzCommand.Create(),
};
return ProgramRunner.Run("araim-hil", root, args);
