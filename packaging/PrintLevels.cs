using Receiver.Monitor;

var options = new MonitorOptions { Operation = Operation.Rnp01 };
var monitor = new IntegrityMonitor(options, report =>
    Console.WriteLine($"{report.TimeOfWeekSeconds:F1} {report.Status} HPL {report.HplMeters:F3} VPL {report.VplMeters:F3}"));
monitor.Feed(File.ReadAllBytes(args[0]));
monitor.Flush();
if (monitor.WhyNoReport is { } why)
{
    Console.Error.WriteLine(why);
}
