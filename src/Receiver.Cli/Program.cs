using System.CommandLine;
using Receiver.Cli.Bench;
using Receiver.Cli.Check;
using Receiver.Cli.Configure;
using Receiver.Cli.Demo;
using Receiver.Cli.Evaluate;
using Receiver.Cli.Inspect;
using Receiver.Cli.Run;
using Receiver.Running.Programs;

var root = new RootCommand("GNSS integrity monitor: receiver bytes in, a protected position out.")
{
    DemoCommand.Create(),
    RunCommand.Create(),
    InspectCommand.Create(),
    ConfigureCommand.Create(),
    CheckCommand.Create(),
    EvaluateCommand.Create(),
    ModelCommand.Create(),
    new BenchCommand(),
};
return ProgramRunner.Run("araim", root, args);
