using System.CommandLine;
using Receiver.Devices.Posix;
using Receiver.Files;

namespace Receiver.Running.Programs;

/// <summary>Runs a command line and turns what can go wrong into a message and an exit status.</summary>
internal static class ProgramRunner
{
    public static int Run(string program, RootCommand root, string[] arguments)
    {
        Console.SetError(new ForgivingWriter(Console.Error));
        if (OperatingSystem.IsLinux())
        {
            // A file that reaches a limit on its size should fail its write, and not kill the program.
            _ = Libc.SetSignalHandler(Libc.FileTooLargeSignal, Libc.IgnoreSignal);
        }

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
        catch (Exception error) when (Explain(error) is var (message, status))
        {
            return Fail(program, message, status);
        }
    }

    /// <returns>Null for a mistake of our own, which should end the program with its stack trace.</returns>
    private static (string Message, int Status)? Explain(Exception error) => error switch
    {
        UsageException => (error.Message, ExitCode.Usage),
        IOException or UnauthorizedAccessException or InvalidDataException => (error.Message, ExitCode.Failed),
        OutOfMemoryException => ("out of memory; raise the limit on it, or give less input at a time", ExitCode.Failed),
        _ when Disk.IsTooLarge(error) => ($"cannot write the output: {Disk.TooLarge}", ExitCode.Failed),
        AggregateException or TypeInitializationException or TaskSchedulerException when error.InnerException is { } inner =>
            Explain(inner),
        _ => null,
    };

    private static int Fail(string program, string message, int status)
    {
        Console.Error.WriteLine($"{program}: {string.Join('\n', message.Split('\n').Select(Passwords.Hide))}");
        return status;
    }
}
