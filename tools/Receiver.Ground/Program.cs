using System.CommandLine;

return new RootCommand("araim-ground").Parse(args).Invoke();
