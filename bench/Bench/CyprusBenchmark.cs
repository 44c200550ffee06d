using ActorGeo.Formats.Tables;

namespace ActorGeo.Bench;

/// <summary>The Cyprus joint model, 3 chains of 5,000 draws at 775 points, beside spBayes.</summary>
internal static class CyprusBenchmark
{
    public static void Run()
    {
        DirectoryInfo folder = Directory.CreateTempSubdirectory("actorgeo-bench-");
        Timed ours = Timed.Median(5, () =>
            Timed.Run("dotnet", Timed.ActorGeoDll, "run", "examples/cyprus/job.yaml", "--out", folder.FullName, "--threads", "2")
        );
        Table parameters = TableReader.Read("parameters.csv", File.ReadAllBytes(Path.Combine(folder.FullName, "parameters.csv")));
        double ess = Enumerable
            .Range(0, parameters.RowCount)
            .Select(row => parameters.Number(row, parameters.Find("ess_bulk")!.Value))
            .Where(double.IsFinite)
            .Min();
        folder.Delete(recursive: true);
        Console.WriteLine(
            $"  ActorGeo: {ours.Seconds:0.00} s, {ours.CpuSeconds:0.00} s of CPU, peak {ours.PeakMegabytes:0} MB; least ESS {ess:0}, {ess / ours.CpuSeconds:0} a CPU second"
        );
        if (Timed.TryRun("Rscript", "-e", "library(spBayes); library(posterior)") is null)
        {
            Console.WriteLine("  spBayes: skipped, since R with spBayes and posterior is not installed");
            return;
        }

        Timed peer = Timed.Run("Rscript", "bench/peers/cyprus.R", "examples/cyprus");
        (double fit, double peerEss) = (peer.Figure("fit_seconds"), peer.Figure("least_ess"));
        Console.WriteLine(
            $"  spBayes: {peer.Seconds:0} s, {peer.CpuSeconds:0} s of CPU, of which spLM {fit:0.0}; least ESS {peerEss:0}, {peerEss / fit:0.0} a CPU second of spLM"
        );
        Console.WriteLine(
            $"  ratios: {peer.Seconds / ours.Seconds:0} in time, {peer.CpuSeconds / ours.CpuSeconds:0} in CPU time, {ess / ours.CpuSeconds / (peerEss / fit):0} in ESS a CPU second"
        );
    }
}
