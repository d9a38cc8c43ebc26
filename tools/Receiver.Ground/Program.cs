using System.CommandLine;
using Receiver.CommandLine;

var root = new RootCommand("Ground tools for araim: reports, prediction and integrity support data.")
{
    new Receiver.Ground.Report.ReportCommand(),
};
return ProgramRunner.Run("araim-ground", root, args);
