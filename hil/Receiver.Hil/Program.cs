using System.CommandLine;

return new RootCommand("araim-hil").Parse(args).Invoke();
