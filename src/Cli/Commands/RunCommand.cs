using System.CommandLine;
using ActorGeo.Analyses;
using ActorGeo.Cli.Progress;
using ActorGeo.Client;
using ActorGeo.Contracts.Work;

namespace ActorGeo.Cli.Commands;

internal static class RunCommand
{
    public static Command Create()
    {
        var job = new Argument<string>("JOB") { Description = "The job file" };
        var output = new Option<string?>("--out")
        {
            Description = "The folder for the results. Default: JOB-results, beside the job file",
            HelpName = "DIR",
        };
        Option<int?> threads = Budget.ThreadsOption();
        var command = new Command("run", "Run a job and write its results. After an interruption, the same command resumes")
        {
            job,
            output,
            threads,
        };
        command.SetAction(
            (parsed, cancellation) => Run(parsed.GetRequiredValue(job), parsed.GetValue(output), parsed.GetValue(threads), cancellation)
        );
        return command;
    }

    private static async Task<int> Run(string jobPath, string? outPath, int? threads, CancellationToken cancellation)
    {
        JobPackage package = JobPacker.Pack(jobPath);
        Budget budget = Budget.For(new AnalysisCatalog().Open(package).Cost, threads);
        outPath ??= Path.ChangeExtension(jobPath, null) + "-results";
        using var folder = new OutputFolder(outPath);
        Console.Error.WriteLine($"Running {Exit.Printable(package.Name)}: {budget}");
        Exit.Warn(await ProgressDisplay.Show(progressed => EmbeddedHost.Run(package, folder, budget.Threads, progressed, cancellation)));
        folder.Publish([jobPath, .. package.Files.Keys.Select(path => JobPacker.Locate(jobPath, path))]);
        Console.WriteLine(Path.Combine(outPath, "report.html"));
        return Exit.Done;
    }
}
