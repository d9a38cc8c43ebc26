using System.CommandLine;
using Receiver.Ground.Continuity;
using Receiver.Ground.Predict;
using Receiver.Ground.Report;
using Receiver.Running.Programs;

var root = new RootCommand("Ground tools for araim: reports, a live page, prediction and integrity support data.")
{
    new ReportCommand(),
    new Receiver.Ground.Watch.WatchCommand(),
    new PredictCommand(),
    ModelCommand.Create(() => Presets.Shelf),
    new ContinuityCommand(),
    new Receiver.Ground.Sisre.SisreCommand(),
    new Receiver.Ground.Overbounds.OverboundCommand(),
    new Receiver.Ground.FaultRates.FaultRateCommand(),
    new Receiver.Ground.Renewal.RenewCommand(),
    new Receiver.Ground.OfflineMonitor.MonitorCommand(),
};
return ProgramRunner.Run("araim-ground", root, args);
