using System.CommandLine;
using ActorGeo.Analyses;
using ActorGeo.Client;
using ActorGeo.Contracts.Work;

namespace ActorGeo.Cli.Commands;

internal static class CheckCommand
{
    public static Command Create()
    {
        var job = new Argument<string>("JOB") { Description = "The job file" };
        Option<int?> threads = Budget.ThreadsOption();
        var command = new Command("check", "Validate a job and its files, and estimate its time and memory") { job, threads };
        command.SetAction(parsed =>
        {
            IAnalysis analysis = new AnalysisCatalog().Open(JobPacker.Pack(parsed.GetRequiredValue(job)));
            foreach (string line in analysis.Description)
            {
                Console.WriteLine(Exit.Printable(line));
            }

            Exit.Warn(analysis.Warnings);
            Console.WriteLine($"Estimate: {Budget.For(analysis.Cost, parsed.GetValue(threads))}");
            return Exit.Done;
        });
        return command;
    }
}
