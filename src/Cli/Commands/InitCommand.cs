using System.CommandLine;
using ActorGeo.Analyses.Starting;
using ActorGeo.Client;
using ActorGeo.Contracts;
using ActorGeo.Contracts.Jobs;
using ActorGeo.Contracts.Work;

namespace ActorGeo.Cli.Commands;

internal static class InitCommand
{
    public static Command Create(IAnalysisCatalog catalog)
    {
        var kind = new Argument<string>("KIND") { Description = string.Join(", ", JobSpec.Kinds.Keys) };
        var file = new Argument<string?>("FILE") { Description = "Your table of places", Arity = ArgumentArity.ZeroOrOne };
        Option<string?> output = Options.Text("--out", "JOB", "The job file to write. Default: KIND.yaml");
        var keys = new Option<string[]>("--data")
        {
            HelpName = "KEY=VALUE",
            Description = "A key of 'data', such as crs=EPSG:25830, x=Este or join.file=sites.csv. May be repeated",
        };
        Option<string?> response = Options.Text(
            "--response",
            "COLUMN",
            "The column to map, or a whole formula. Default: the likeliest column"
        );
        Option<string?> window = Options.Text(
            "--window",
            "REGION",
            "A file of polygons, land or hull. Default: the one that suits the data"
        );
        Option<string?> targets = Options.Text("--targets", "PLACES", "A table of places, a GeoTIFF, or a cell size. Default: a grid");
        var force = new Option<bool>("--force") { Description = "Replace the job file if it exists" };
        var command = new Command("init", "Write a first job, with comments, from the columns of your table")
        {
            kind,
            file,
            output,
            keys,
            response,
            window,
            targets,
            force,
        };
        command.SetAction(parsed =>
        {
            string name = parsed.GetRequiredValue(kind),
                job = parsed.GetValue(output) ?? $"{name}.yaml";
            string? table = parsed.GetValue(file);
            var choices = new StarterChoices(parsed.GetValue(response), parsed.GetValue(window), parsed.GetValue(targets));
            Exit.Warn(Write(name, table, job, parsed.GetValue(keys) ?? [], parsed.GetValue(force), choices));
            Console.WriteLine(job);
            Exit.Note(table is null ? $"Edit it to name your data, then: actorgeo run {job}" : Advice(catalog, job));
            return Exit.Done;
        });
        return command;
    }

    /// <returns>Warnings of what the table left unsaid.</returns>
    public static string[] Write(string kind, string? table, string job, string[] keys, bool force, StarterChoices? choices = null)
    {
        choices ??= new();
        string? folder = job.Length == 0 ? null : Path.GetDirectoryName(Path.GetFullPath(job));
        string? fault =
            table is not null && !File.Exists(table) ? $"{table} does not exist. Give the path of your table."
            : !Directory.Exists(folder) || Directory.Exists(job) ? $"'{job}' cannot be written. Give --out a file in a folder that exists."
            : table is not null && RealPath.AreSame(table, job) ? $"{job} is the table itself. Give --out another name."
            : File.Exists(job) && !force ? $"{job} exists already. Give another name with --out, or replace it with --force."
            : keys.FirstOrDefault(key => !key.Contains('=')) is { } odd ? $"'{odd}' has no value. Write --data KEY=VALUE."
            : null;
        if (fault is not null)
        {
            throw new InputException(fault);
        }

        string FromJob(string path) =>
            File.Exists(path)
                ? Path.GetRelativePath(folder!, path).Replace('\\', '/')
                : throw new InputException($"{path} does not exist. Give the path of a file.");
        var starter = new StarterJob(
            kind,
            table is null ? null : FromJob(table),
            keys.Select(key => key.Split('=', 2, StringSplitOptions.TrimEntries))
                .Select(pair => KeyValuePair.Create(pair[0], pair[0] == "join.file" ? FromJob(pair[1]) : pair[1])),
            choices with
            {
                Window = choices.Window is null or "land" or "hull" ? choices.Window : FromJob(choices.Window),
                Targets =
                    choices.Targets is null || double.TryParse(choices.Targets, null, out _) ? choices.Targets : FromJob(choices.Targets),
            },
            text => JobPacker.Pack(job, text)
        );
        File.WriteAllText(job, starter.Text);
        return starter.Warnings;
    }

    private static string Advice(IAnalysisCatalog catalog, string job)
    {
        try
        {
            Exit.Warn(catalog.Open(JobPacker.Pack(job)).Warnings);
            return $"Next: actorgeo run {job}";
        }
        catch (InputException fault)
        {
            throw new InputException($"{job} is written, but needs a change before it runs. {fault.Message}", fault);
        }
    }
}
