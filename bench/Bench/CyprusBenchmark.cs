using System.Globalization;
using System.Text.RegularExpressions;

namespace ActorGeo.Bench;

/// <summary>The Cyprus joint model, with 3 chains of 5,000 draws.</summary>
internal static partial class CyprusBenchmark
{
    private const int Points = 775;

    /// <summary>At the example's points and on cells of 500 m, beside spBayes.</summary>
    public static void Run()
    {
        using var jobs = new RegionJobs();
        Timed points = Timed.Job($"{Points} points", jobs.In("job.yaml"), jobs.Results, 5);
        double ess = Scores.LeastEffectiveSize(jobs.Results);
        Console.WriteLine($"    least ESS {ess:0}, {ess / points.CpuSeconds:0} a CPU second; {Accuracy(jobs)}");
        string raster = jobs.BayesOnCells(500);
        int cells = Cells(raster);
        Timed map = Timed.Job($"{cells:N0} cells", raster, jobs.Results, 3);
        Console.WriteLine($"    {Accuracy(jobs)}");
        if (Timed.TryRun("Rscript", "-e", "library(spBayes); library(posterior)") is null)
        {
            Console.WriteLine("  spBayes: skipped, since R with spBayes and posterior is not installed");
            return;
        }

        Timed peer = Timed.Run("Rscript", "bench/peers/cyprus.R", "examples/cyprus");
        double fit = peer.Figure("fit_seconds");
        double predict = peer.Figure("predict_seconds");
        double peerEss = peer.Figure("least_ess");
        double scaled = fit + predict * cells / Points;
        Console.WriteLine($"  spBayes: {fit + predict:0} s of CPU, of which spLM {fit:0.0}; least ESS {peerEss:0}");
        Console.WriteLine($"    scaled to the cells, {scaled:N0} s");
        Console.WriteLine(
            $"  ratios: {(fit + predict) / points.Seconds:0} at the points, {scaled / map.Seconds:N0} on the cells, "
                + $"{ess / points.CpuSeconds / (peerEss / fit):0} in ESS a CPU second"
        );
    }

    public static void Million()
    {
        using var jobs = new RegionJobs();
        string raster = jobs.BayesOnCells(96);
        Timed.Job($"{Cells(raster):N0} cells", raster, jobs.Results, 1);
        Console.WriteLine($"    {Accuracy(jobs)}");
    }

    private static int Cells(string job)
    {
        string description = Timed.Run("dotnet", Timed.ActorGeoDll, "check", job).Output;
        return int.Parse(CellCount().Match(description).Groups[1].Value, NumberStyles.AllowThousands, CultureInfo.InvariantCulture);
    }

    [GeneratedRegex("([0-9,]+) cells")]
    private static partial Regex CellCount();

    private static string Accuracy(RegionJobs jobs)
    {
        string[] row = File.ReadLines(Path.Combine(jobs.Results, "accuracy.csv")).ElementAt(1).Split(',');
        return $"{row[3]} draws add {double.Parse(row[1], CultureInfo.InvariantCulture):0.0000} to a probability";
    }
}
