using System.CommandLine;
using ActorGeo.Cli.Progress;
using ActorGeo.Client;
using ActorGeo.Contracts.Work;

namespace ActorGeo.Cli.Commands;

internal static class CheckCommand
{
    public static Command Create(IAnalysisCatalog catalog)
    {
        (Argument<string> job, Option<int?> threads) = (Options.Job(), Options.Threads());
        var command = new Command("check", "Validate a job and its files, and estimate its time and memory") { job, threads };
        command.SetAction(parsed =>
        {
            IAnalysis analysis = catalog.Open(JobPacker.Pack(parsed.GetRequiredValue(job), progressed: ProgressDisplay.Lines()));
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
