using ActorGeo.Formats.Tables;

namespace ActorGeo.Bench;

/// <summary>The 105,569 pixels of Heaton et al. (2019): an anisotropic exponential by Vecchia's likelihood, beside GpGp.</summary>
internal static class HeatonBenchmark
{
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
        File.WriteAllText(
            job,
            $$"""
            kind: krige
            data: {file: '{{data}}/train.csv', crs: "EPSG:4326"}
            responses: [temp ~ x + y]
            model: [nugget, {family: exponential, anisotropic: true}]
            vecchia: 30
            validate: {file: '{{data}}/test.csv'}
            """
        );
        Timed ours = Timed.Median(3, () => Timed.Run("dotnet", Timed.ActorGeoDll, "run", job, "--out", folder.FullName, "--threads", "2"));
        Table scores = TableReader.Read("scores.csv", File.ReadAllBytes(Path.Combine(folder.FullName, "scores.csv")));
        double Score(string name) => scores.Number(Enumerable.Range(0, scores.RowCount).Single(row => scores.Text(row, 1) == name), 2);
        folder.Delete(recursive: true);
        Console.WriteLine(
            $"  ActorGeo: {ours.Seconds:0.0} s, {ours.CpuSeconds:0.0} s of CPU, peak {ours.PeakMegabytes:0} MB; log-likelihood {Score("log_likelihood"):0}, RMSE {Score("rmse"):0.000}"
        );
        Console.WriteLine(
            Timed.TryRun("env", "OMP_NUM_THREADS=1", "Rscript", "bench/peers/heaton.R", data) is { } peer
                ? $"  GpGp: {peer.CpuSeconds:0} s of CPU; log-likelihood {peer.Figure("loglik"):0}, RMSE {peer.Figure("rmse"):0.000}; ratio {peer.CpuSeconds / ours.Seconds:0.0}"
                : "  GpGp: skipped, since R with GpGp is not installed"
        );
    }
}
