using System.Globalization;
using System.Text.RegularExpressions;

namespace ActorGeo.Bench;

/// <summary>What <c>actorgeo check</c> says of each example, beside what the run then takes.</summary>
internal static partial class EstimateBenchmark
{
    public static void Run()
    {
        DirectoryInfo folder = Directory.CreateTempSubdirectory("actorgeo-bench-");
        foreach (string job in Directory.GetFiles("examples", "*.yaml", SearchOption.AllDirectories).Order())
        {
            Measure(job, job, folder.FullName);
        }

        folder.Delete(recursive: true);
    }

    /// <summary>Runs a job on two threads, and prints its cost with the estimate's ratio to it.</summary>
    public static Timed Measure(string title, string job, string output)
    {
        GroupCollection estimate = Estimate().Match(Timed.Run("dotnet", Timed.ActorGeoDll, "check", job, "--threads", "2").Output).Groups;
        double Number(int group) => double.Parse(estimate[group].Value, CultureInfo.InvariantCulture);
        double seconds =
            Number(1)
            * (
                estimate[2].Value switch
                {
                    "s" => 1,
                    "min" => 60,
                    _ => 3600,
                }
            );
        Timed run = Timed.Run("dotnet", Timed.ActorGeoDll, "run", job, "--out", output, "--threads", "2");
        Console.WriteLine(
            $"  {title}: {run.Seconds:0.0} s, peak {run.PeakMegabytes:0} MB; estimated at {seconds / run.Seconds:0.00} and {Number(3) / run.PeakMegabytes:0.00} times those"
        );
        return run;
    }

    [GeneratedRegex(@"Estimate: about ([\d.]+) (\w+) on .* in ([\d,]+) MB")]
    private static partial Regex Estimate();
}
