using System.CommandLine;

return new RootCommand("araim").Parse(args).Invoke();
