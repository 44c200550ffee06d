using System.CommandLine;
using ActorGeo.Cli.Progress;
using ActorGeo.Client;
using ActorGeo.Contracts;
using ActorGeo.Contracts.Api;
using ActorGeo.Contracts.Work;

namespace ActorGeo.Cli.Commands;

/// <summary>The thin client's commands. Each makes a call or two, and prints a line for each job.</summary>
internal static class ClientCommands
{
    public static IEnumerable<Command> Create()
    {
        Argument<string> job = Options.Job(),
            id = new("ID") { Description = "The job's id, or the start of it" };
        Option<string?> output = Options.Text("--out", "DIR", "The folder for the results. Default: ID-results");
        var optionalId = new Argument<string?>("ID") { Description = id.Description, Arity = ArgumentArity.ZeroOrOne };
        Option<double?> age = Options.Number("--older-than", 0.0, 36_500, "Delete every job that ended this many days ago or earlier");

        yield return Calling(new("submit", "Send a job to a cluster, and print its id") { job }, async (client, parsed, cancellation) =>
            [await Submit(client, parsed.GetRequiredValue(job), cancellation)]
        );
        yield return Calling(new("jobs", "List a cluster's jobs"), async (client, _, cancellation) =>
            [.. (await client.List(cancellation)).Select(Describe)]
        );
        yield return Calling(new("status", "Show a job's state and progress") { id }, async (client, parsed, cancellation) =>
            await client.Status(parsed.GetRequiredValue(id), cancellation) is var status && status.Headline is { } headline
                ? [Describe(status), headline]
                : [Describe(status)]
        );
        yield return Calling(new("members", "List a cluster's seeds and nodes, with their load"), async (client, _, cancellation) =>
            [.. (await client.Members(cancellation)).Select(Describe)]
        );
        yield return Calling(
            new("fetch", "Download the results of a job that is done") { id, output },
            async (client, parsed, cancellation) =>
                [await Fetch(client, parsed.GetRequiredValue(id), parsed.GetValue(output), cancellation)]
        );
        yield return Calling(new("cancel", "Cancel a job. Submitting it again resumes it") { id }, async (client, parsed, cancellation) =>
            [Describe(await client.Cancel(parsed.GetRequiredValue(id), cancellation))]
        );
        yield return Calling(
            new("delete", "Delete a job that has ended, or all old ones, from a cluster") { optionalId, age },
            async (client, parsed, cancellation) =>
            {
                Deleted deleted = await (
                    (parsed.GetValue(optionalId), parsed.GetValue(age)) switch
                    {
                        (string one, null) => client.Delete(one, cancellation),
                        (null, double days) => client.DeleteOlderThan(days, cancellation),
                        _ => throw new InputException("Give either a job's id, or --older-than DAYS."),
                    }
                );
                return [$"Deleted {deleted.Jobs} {(deleted.Jobs == 1 ? "job" : "jobs")}."];
            }
        );
    }

    private static Command Calling(Command command, Func<ClusterClient, ParseResult, CancellationToken, Task<string[]>> call)
    {
        Option<string?> cluster = Options.Cluster();
        command.Add(cluster);
        command.SetAction(
            async (parsed, cancellation) =>
            {
                using ClusterClient client = Options.Connect(parsed.GetValue(cluster));
                foreach (string line in await call(client, parsed, cancellation))
                {
                    Console.WriteLine(Exit.Printable(line));
                }

                return Exit.Done;
            }
        );
        return command;
    }

    private static async Task<string> Submit(ClusterClient client, string jobPath, CancellationToken cancellation)
    {
        JobPackage package = JobPacker.Pack(jobPath, inPieces: true, ProgressDisplay.Lines(), cancellation);
        return (await new JobUpload(client, package, ProgressDisplay.Lines()).Send(cancellation)).Id;
    }

    private static async Task<string> Fetch(ClusterClient client, string id, string? outPath, CancellationToken cancellation)
    {
        outPath ??= $"{(await client.Status(id, cancellation)).Id}-results";
        JobStatus job = await RemoteResults.Fetch(client, id, outPath, ProgressDisplay.Lines(), cancellation);
        Exit.Warn(job.Warnings);
        Exit.Conclude("The job took", job.Updated - job.Submitted, job.Headline);
        return Path.Combine(outPath, "report.html");
    }

    private static string Describe(JobStatus job)
    {
        string? stage = job.Progress is { } progress ? $"{progress.Title}: {progress.Done} of {progress.Total}" : null;
        string? detail = job switch
        {
            { State: JobState.Done } => $"in {Exit.Duration(job.Updated - job.Submitted)}",
            { Outlook.Waiting: { } reason } => reason,
            { Outlook: { SecondsLeft: double left } outlook } =>
                $"{stage}; {outlook.Share:0%} of the job, about {Budget.Duration(left)} left",
            _ => job.Error ?? stage,
        };
        return $"{job.Id}  {job.State.Name(),-9}  {job.Submitted.ToLocalTime():yyyy-MM-dd HH:mm}  {job.Name}  {detail}".TrimEnd();
    }

    private static string Describe(MemberInfo member)
    {
        string? load = member is { BusyThreads: int busy, MemoryBytes: long used, MemoryLimitBytes: long limit }
            ? $"{busy} of {member.Threads} threads busy; {used / 1e6:N0} of {limit / 1e6:N0} MB; {member.InstructionSet}"
            : null;
        return $"{member.Address,-21}  {member.Role}  {member.Status,-11}  {member.Version}  {load}  {member.Note}".TrimEnd();
    }
}
