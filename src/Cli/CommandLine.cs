using System.CommandLine;
using ActorGeo.Cli.Commands;
using ActorGeo.Contracts;
using ActorGeo.Contracts.Work;

namespace ActorGeo.Cli;

internal static class CommandLine
{
    /// <summary>Runs a command, and returns its exit status.</summary>
    public static async Task<int> Run(string[] arguments, IAnalysisCatalog catalog)
    {
        var root = new RootCommand("Spatial statistics with honest uncertainty, from a job file.");
        foreach (
            Command command in (Command[])
                [
                    InitCommand.Create(catalog),
                    RunCommand.Create(catalog),
                    CheckCommand.Create(catalog),
                    SchemaCommand.Create(),
                    .. ClientCommands.Create(),
                    .. MemberCommands.Create(catalog),
                ]
        )
        {
            root.Add(command);
        }

        ParseResult parsed = root.Parse(arguments);
        if (parsed.Errors.Count > 0)
        {
            return Exit.BadInput($"{string.Join(' ', parsed.Errors.Select(error => error.Message))} See: actorgeo --help");
        }

        try
        {
            // After a signal, a node may take this long to drain and leave.
            return await parsed.InvokeAsync(
                new InvocationConfiguration { EnableDefaultExceptionHandler = false, ProcessTerminationTimeout = TimeSpan.FromSeconds(90) }
            );
        }
        catch (InputException fault)
        {
            return Exit.BadInput(fault.Message);
        }
        catch (Exception fault)
        {
            return Exit.Failure(fault);
        }
    }
}
