using System.CommandLine;
using Receiver.Files;
using Receiver.Monitor.Models;

namespace Receiver.Running.Programs;

/// <summary>"model": prints a built-in model as a file that --model reads.</summary>
internal static class ModelCommand
{
    /// <param name="more">The program's own models, beside the operations and environments.</param>
    public static Command Create(Func<ModelShelf>? more = null)
    {
        var name = new Argument<string?>("NAME") { Description = "Leave it out to list the names.", Arity = ArgumentArity.ZeroOrOne };
        var command = new Command("model", "Print a built-in model, to edit and give to --model.") { name };
        command.SetAction(parsed =>
        {
            ModelShelf[] shelves = more is null ? [BuiltInModels.Shelf] : [BuiltInModels.Shelf, more()];
            string[] names = [.. shelves.SelectMany(shelf => shelf.Names)];
            parsed.InvocationConfiguration.Output.Write(parsed.GetValue(name) is not { } wanted
                ? string.Join('\n', names) + '\n'
                : ModelFile.Format(shelves.Select(shelf => shelf.Find(wanted)).FirstOrDefault(model => model is not null)
                    ?? throw new UsageException(
                        $"there is no model {InputException.Quote(wanted)}; there are {string.Join(", ", names)}")));
        });
        return command;
    }
}
