namespace ActorGeo.Bench;

/// <summary>Kriging with no model named, on public splits, beside gstat's least-squares fit and the likelihood fit of fields.</summary>
internal static class AutomaticBenchmark
{
    public static void Splits()
    {
        DirectoryInfo folder = Directory.CreateTempSubdirectory("actorgeo-bench-");
        string In(string name) => Path.Combine(folder.FullName, name);
        if (Timed.TryRun("Rscript", "bench/peers/splits.R", folder.FullName) is not { } peers)
        {
            Console.WriteLine("  skipped, since R with gstat, sp and fields is not installed");
            return;
        }

        List<double> ratios = [];
        foreach (
            string name in Directory.GetFiles(folder.FullName, "*.train.csv").Order().Select(path => Path.GetFileName(path).Split('.')[0])
        )
        {
            File.WriteAllText(
                In("job.yaml"),
                $"kind: krige\ndata: {{file: {name}.train.csv, crs: none}}\nresponses: [z ~ 1]\nvalidate: {{file: {name}.test.csv}}"
            );
            Timed ours = Timed.Run("dotnet", Timed.ActorGeoDll, "run", In("job.yaml"), "--out", In("out"));
            Dictionary<string, double> scores = Scores.Read(In("out"));
            (double gstat, double fields) = (peers.Figure($"{name}-gstat"), peers.Figure($"{name}-fields"));
            ratios.Add(scores["crps"] / Math.Min(gstat, fields));
            Console.WriteLine(
                $"  {name}: CRPS {scores["crps"]:G4}, gstat {gstat:G4}, fields {fields:G4}; ratio {ratios[^1]:0.000}; coverage "
                    + $"{scores["coverage95"]:0.000}; {ours.Seconds:0.0} s"
            );
        }

        Console.WriteLine($"  over the better peer: {ratios.Average():0.000} on average, and at most {ratios.Max():0.000}");
        folder.Delete(recursive: true);
    }
}
