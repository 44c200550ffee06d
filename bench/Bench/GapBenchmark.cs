using MathNet.Numerics.Statistics;

namespace ActorGeo.Bench;

/// <summary>How the chosen model fills gaps, beside an anisotropic exponential by maximum likelihood.</summary>
/// <remarks>The folder in ACTORGEO_SCENES holds pairs NAME.train.csv and NAME.test.csv, each with planar x, y and z.</remarks>
internal static class GapBenchmark
{
    public static void Run()
    {
        if (Environment.GetEnvironmentVariable("ACTORGEO_SCENES") is not { } scenes)
        {
            Console.WriteLine("  skipped, since ACTORGEO_SCENES names no folder");
            return;
        }

        DirectoryInfo folder = Directory.CreateTempSubdirectory("actorgeo-bench-");
        List<(Dictionary<string, double> Chosen, Dictionary<string, double> Named)> results = [];
        foreach (string train in Directory.GetFiles(Path.GetFullPath(scenes), "*.train.csv").Order())
        {
            (string name, string job) = (train[..^".train.csv".Length], Path.Combine(folder.FullName, "job.yaml"));
            Dictionary<string, double> With(string keys)
            {
                File.WriteAllText(
                    job,
                    $"kind: krige\ndata: {{file: '{train}', crs: none}}\nresponses: [z ~ x + y]\nvalidate: {{file: '{name}.test.csv'}}\n{keys}"
                );
                Timed.Run("dotnet", Timed.ActorGeoDll, "run", job, "--out", folder.FullName);
                return Scores.Read(folder.FullName);
            }

            results.Add((With(""), With(HeatonBenchmark.Named)));
            Console.WriteLine(
                $"  {Path.GetFileName(name)}: chosen {Scores.Describe(results[^1].Chosen)}; named {Scores.Describe(results[^1].Named)}"
            );
        }

        folder.Delete(recursive: true);
        foreach (string score in (string[])["crps", "rmse"])
        {
            double[] ratios = [.. results.Select(pair => pair.Chosen[score] / pair.Named[score])];
            Console.WriteLine(
                $"  {score}, chosen over named: median {ratios.Median():0.000}, geometric mean {ratios.GeometricMean():0.000}, from {ratios.Min():0.00} to {ratios.Max():0.00}; below 1 in {ratios.Count(ratio => ratio < 1)} of {ratios.Length}"
            );
        }

        static bool Covers(Dictionary<string, double> scores) => scores["coverage95"] is >= 0.92 and <= 0.98;
        Console.WriteLine(
            $"  coverage from 0.92 to 0.98: chosen {results.Count(pair => Covers(pair.Chosen))}, named {results.Count(pair => Covers(pair.Named))}"
        );
    }
}
