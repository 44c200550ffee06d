using System.CommandLine;
using System.Diagnostics;
using ActorGeo.Cli.Progress;
using ActorGeo.Client;
using ActorGeo.Contracts.Api;
using ActorGeo.Contracts.Jobs;
using ActorGeo.Contracts.Work;
using ActorGeo.Seed;

namespace ActorGeo.Cli.Commands;

internal static class RunCommand
{
    /// <summary>Writes a job's results into the folder's staging area, and returns its warnings.</summary>
    private delegate Task<IReadOnlyList<string>> Work(OutputFolder folder, Action<JobProgress> progressed);

    public static Command Create(IAnalysisCatalog catalog)
    {
        (Argument<string> job, Option<int?> threads) = (Options.Job(), Options.Threads());
        Option<string?> output = Options.Text("--out", "DIR", "The folder for the results. Default: JOB-results, beside the job file");
        Option<string?> cluster = Options.Text("--cluster", "URL", "Run on the cluster with this API, instead of here");
        var command = new Command("run", "Run a job and write its results. After an interruption, the same command resumes")
        {
            job,
            output,
            threads,
            cluster,
        };
        command.SetAction(
            async (parsed, cancellation) =>
            {
                long start = Stopwatch.GetTimestamp();
                string jobPath = parsed.GetRequiredValue(job),
                    outPath = parsed.GetValue(output) ?? Path.ChangeExtension(jobPath, null) + "-results";
                using ClusterClient? client = parsed.GetValue(cluster) is { } url ? Options.Connect(url) : null;
                await using EmbeddedHost? host = client is null ? new() : null;
                JobPackage package = JobPacker.Pack(jobPath, inPieces: client is not null, ProgressDisplay.Lines(), cancellation);
                string[] inputs = [jobPath, .. package.Contents.Keys.Select(path => JobPacker.Locate(jobPath, path))];
                OutputFolder.RequireRoom(outPath, package, inputs);
                if (client is not null && parsed.GetValue(threads) is not null)
                {
                    Exit.Warn(["--threads has no effect with --cluster: each node has its own --threads."]);
                }

                Work work = client is null
                    ? Here(host!, package, catalog, parsed.GetValue(threads), cancellation)
                    : await OnCluster(package, client, cancellation);
                using var folder = new OutputFolder(outPath);
                Exit.Warn(await ProgressDisplay.Show(progressed => work(folder, progressed)));
                folder.Publish(inputs);
                Exit.Conclude(
                    "Done in",
                    Stopwatch.GetElapsedTime(start),
                    RunRecord.Read(Path.Combine(outPath, ResultNames.Record))?.Headline
                );
                Console.WriteLine(Path.Combine(outPath, "report.html"));
                return Exit.Done;
            }
        );
        return command;
    }

    private static Work Here(EmbeddedHost host, JobPackage package, IAnalysisCatalog catalog, int? threads, CancellationToken cancellation)
    {
        IAnalysis analysis = catalog.Open(package);
        Budget budget = Budget.For(analysis.Cost, threads);
        Exit.Note($"Running {package.Name}: {budget}");
        var opened = new OpenedCatalog(catalog);
        opened.Keep(package, analysis);
        return (folder, progressed) =>
        {
            folder.Prepare([]);
            return host.Run(package, opened, folder.Work, folder.Staging, budget.Threads, progressed, cancellation);
        };
    }

    private static async Task<Work> OnCluster(JobPackage package, ClusterClient client, CancellationToken cancellation)
    {
        var run = new RemoteRun(client, Exit.Note);
        JobStatus job = await run.Submit(package, cancellation, ProgressDisplay.Lines());
        Exit.Note($"Running {package.Name} as job {job.Id}. It goes on if this command is interrupted.");
        return (folder, progressed) => run.Finish(job, folder.Staging, progressed, cancellation, folder.Prepare);
    }
}
