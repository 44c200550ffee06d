namespace ActorGeo.Bench;

/// <summary>The 105,569 pixels of Heaton et al. (2019): the chosen model, and an anisotropic exponential beside GpGp.</summary>
internal static class HeatonBenchmark
{
    public const string Named = "model: [nugget, {family: exponential, anisotropic: true}]\nvecchia: 30";

    private const string Pixels = "../shared/data/heaton";

    public static void Run()
    {
        if (!Directory.Exists(Pixels))
        {
            Console.WriteLine($"  skipped, since {Pixels} is not there");
            return;
        }

        (string data, DirectoryInfo folder) = (Path.GetFullPath(Pixels), Directory.CreateTempSubdirectory("actorgeo-bench-"));
        string job = Path.Combine(folder.FullName, "job.yaml");
        string common = $$"""
            kind: krige
            data: {file: '{{data}}/train.csv', crs: "EPSG:4326"}
            responses: [temp ~ x + y]
            validate: {file: '{{data}}/test.csv'}
            """;
        File.WriteAllText(job, common);
        EstimateBenchmark.Measure("no model named", job, folder.FullName);
        Console.WriteLine($"    {Scores.Describe(Scores.Read(folder.FullName))}");

        File.WriteAllText(job, $"{common}\n{Named}");
        Timed ours = Timed.Median(3, () => Timed.Run("dotnet", Timed.ActorGeoDll, "run", job, "--out", folder.FullName, "--threads", "2"));
        Dictionary<string, double> scores = Scores.Read(folder.FullName);
        folder.Delete(recursive: true);
        Console.WriteLine(
            $"  ActorGeo: {ours.Seconds:0.0} s, {ours.CpuSeconds:0.0} s of CPU, peak {ours.PeakMegabytes:0} MB; log-likelihood {scores["log_likelihood"]:0}, {Scores.Describe(scores)}"
        );
        Console.WriteLine(
            Timed.TryRun("env", "OMP_NUM_THREADS=1", "Rscript", "bench/peers/heaton.R", data) is { } peer
                ? $"  GpGp: {peer.CpuSeconds:0} s of CPU; log-likelihood {peer.Figure("loglik"):0}, RMSE {peer.Figure("rmse"):0.000}; ratio {peer.CpuSeconds / ours.Seconds:0.0}"
                : "  GpGp: skipped, since R with GpGp is not installed"
        );
    }
}
