using System.CommandLine;
using Receiver.Files;

namespace Receiver.Running.Programs;

/// <summary>Runs a command line and turns what can go wrong into a message and an exit status.</summary>
internal static class ProgramRunner
{
    public static int Run(string program, RootCommand root, string[] arguments)
    {
        Console.SetError(new ForgivingWriter(Console.Error));

        // A file name may start with '@'.
        var parser = new ParserConfiguration { ResponseFileTokenReplacer = null };
        ParseResult parsed = root.Parse(arguments, parser);
        if (arguments.Length == 0)
        {
            root.Parse("--help").Invoke(new InvocationConfiguration { Output = Console.Error });
            return ExitCode.Usage;
        }

        if (parsed.Errors.Count > 0)
        {
            string command = parsed.CommandResult.Command == root ? program : $"{program} {parsed.CommandResult.Command.Name}";
            string problems = string.Join($"\n{program}: ", parsed.Errors.Select(error => error.Message).Distinct());
            return Fail(program, $"{problems}\nSee '{command} --help'.", ExitCode.Usage);
        }

        try
        {
            return parsed.Invoke(new InvocationConfiguration { EnableDefaultExceptionHandler = false, ProcessTerminationTimeout = null });
        }
        catch (Exception error) when (ExitCodeOf(error) is { } status)
        {
            return Fail(program, (error as AggregateException)?.InnerException?.Message ?? error.Message, status);
        }
    }

    /// <returns>Null for a mistake of our own, which should end the program with its stack trace.</returns>
    private static int? ExitCodeOf(Exception error) => error switch
    {
        UsageException => ExitCode.Usage,
        IOException or UnauthorizedAccessException or InvalidDataException => ExitCode.Failed,
        AggregateException { InnerException: { } inner } => ExitCodeOf(inner),
        _ => null,
    };

    private static int Fail(string program, string message, int status)
    {
        Console.Error.WriteLine($"{program}: {string.Join('\n', message.Split('\n').Select(Passwords.Hide))}");
        return status;
    }
}
