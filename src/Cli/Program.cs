using System.CommandLine;
using ActorGeo.Cli;
using ActorGeo.Cli.Commands;
using ActorGeo.Contracts;

var root = new RootCommand("Spatial statistics with honest uncertainty, from a job file.") { RunCommand.Create(), CheckCommand.Create() };
ParseResult parsed = root.Parse(args);
if (parsed.Errors.Count > 0)
{
    return Exit.BadInput($"{string.Join(' ', parsed.Errors.Select(error => error.Message))} See: actorgeo --help");
}

try
{
    return await parsed.InvokeAsync(
        new InvocationConfiguration { EnableDefaultExceptionHandler = false, ProcessTerminationTimeout = TimeSpan.FromSeconds(10) }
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
