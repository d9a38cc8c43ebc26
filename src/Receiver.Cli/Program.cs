using System.CommandLine;
using Receiver.CommandLine;

var root = new RootCommand("GNSS integrity monitor: receiver bytes in, a protected position out.")
{
};
return ProgramRunner.Run("araim", root, args);
