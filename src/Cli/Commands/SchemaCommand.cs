using System.CommandLine;
using System.Text;
using ActorGeo.Contracts.JobFiles;

namespace ActorGeo.Cli.Commands;

internal static class SchemaCommand
{
    public static Command Create()
    {
        var command = new Command("schema", "Print the JSON Schema of job files, for completion in an editor");
        command.SetAction(_ =>
        {
            // JSON is UTF-8, whatever the terminal's encoding.
            using Stream output = Console.OpenStandardOutput();
            output.Write(Encoding.UTF8.GetBytes(JobSchema.Write() + "\n"));
            return Exit.Done;
        });
        return command;
    }
}
