using System.Text.RegularExpressions;

namespace ActorGeo.Bench;

/// <summary>
/// Variants beside as many jobs, a reused fit beside a fresh one, and zones on large rasters. All use the Cyprus example.
/// </summary>
internal static partial class AfterFitBenchmarks
{
    public static void Variants() =>
        InCopy(folder =>
        {
            string job = Path.Combine(folder, "variants.yaml");
            string[] parts = File.ReadAllText(job).Replace("*phi", "[1.0e-5, 5.5e-4]").Replace("*span", "[1, 12]").Split("variants:\n");
            Timed together = Timed.Job("16 variants", job, Path.Combine(folder, "all"), 3);
            double apart = 0;
            foreach (string variant in VariantName().Split(parts[1]).Skip(1))
            {
                string own = variant.Replace(
                    "log(io) ~ altitude",
                    "log(io) ~ altitude\n        classes: ombrotype"
                ).Replace("    responses:", "responses:");
                File.WriteAllText(
                    Path.Combine(folder, "one.yaml"),
                    parts[0][..parts[0].IndexOf("responses:", StringComparison.Ordinal)] + own
                );
                apart += Timed.Run("dotnet", Timed.ActorGeoDll, "run", Path.Combine(folder, "one.yaml"), "--threads", "2").Seconds;
            }

            Console.WriteLine($"    as 16 jobs {apart:0.0} s; ratio {apart / together.Seconds:0.0}");
            File.AppendAllText(job, "reuse: all\n");
            Timed.Job("the same, reused", job, Path.Combine(folder, "again"), 3);
        });

    public static void Zones() =>
        InCopy(folder =>
        {
            foreach ((string kind, string model) in new[] { ("krige", "model: [nugget, exponential]\nfit: reml"), ("bayes", "") })
            {
                string job = Path.Combine(folder, "large.yaml");
                File.WriteAllText(
                    job,
                    $"kind: {kind}\n{model}\ndata: {{file: stations.csv, crs: 'EPSG:32636'}}\nwindow: coast.geojson\nzones: "
                        + $"{{file: regions.geojson, name: region}}\n"
                        + "targets: {rasters: {altitude: altitude_1km.tif}, cell: 68}\nresponses: [{formula: log(io) ~ altitude, "
                        + "classes: [2, 3.6]}]"
                );
                Timed.Job($"{kind}, 500 realisations of 2 million cells", job, Path.Combine(folder, kind), 1);
            }
        });

    private static void InCopy(Action<string> run)
    {
        DirectoryInfo folder = Directory.CreateTempSubdirectory("actorgeo-bench-");
        foreach (string file in Directory.GetFiles("examples/cyprus"))
        {
            File.Copy(file, Path.Combine(folder.FullName, Path.GetFileName(file)));
        }

        run(folder.FullName);
        folder.Delete(recursive: true);
    }

    [GeneratedRegex(@"^  \w+:\n", RegexOptions.Multiline)]
    private static partial Regex VariantName();
}
