using ActorGeo.Formats.Tables;
using ActorGeo.Statistics.Randomness;

namespace ActorGeo.Bench;

/// <summary>The greatest differences over a whole map between the results of the weighted draws and those of all.</summary>
internal static class DrawsBenchmark
{
    private const string Plain = "{formula: z ~ c, classes: [-1, 0, 1]";

    /// <summary>Few stations and the default priors leave wide posteriors.</summary>
    private static readonly (string Title, int Stations, string Responses)[] Simulated =
    [
        ("15 stations", 15, Plain + "}"),
        ("25 stations, no nugget", 25, Plain + ", nugget: false}"),
        ("20 stations, two responses", 20, Plain + "}, {formula: w ~ 1, classes: [-1, 0, 1]}"),
        ("60 stations, anisotropic", 60, Plain + ", anisotropic: true}"),
        ("2,000 stations, Vecchia", 2000, Plain + ", family: exponential}"),
    ];

    public static void Run()
    {
        using var jobs = new RegionJobs();
        Compare(jobs, "Cyprus", File.ReadAllText(jobs.In("job.yaml")));
        if (Environment.GetEnvironmentVariable("ACTORGEO_MEUSE") is { } meuse)
        {
            File.Copy(Path.Combine(meuse, "samples.csv"), jobs.In("data.csv"));
            File.Copy(Path.Combine(meuse, "grid.csv"), jobs.In("targets.csv"));
            Compare(jobs, "Meuse", Job("{formula: log(zinc) ~ sqrt(dist), classes: [200, 500, 1000]}"));
        }

        foreach ((string title, int stations, string responses) in Simulated)
        {
            WriteField(jobs.In("data.csv"), stations, margin: 0, seed: stations);
            WriteField(jobs.In("targets.csv"), stations > 1000 ? 500 : 1500, margin: 20, seed: 1);
            Compare(jobs, title, Job(responses));
        }
    }

    private static string Job(string responses) =>
        $"kind: bayes\ndata: {{file: data.csv, crs: none}}\ntargets: targets.csv\nvalidate: none\nresponses: [{responses}]\n";

    private static void Compare(RegionJobs jobs, string title, string job)
    {
        foreach ((string name, string text) in new[] { ("few", job), ("all", job + "all_draws: true\n") })
        {
            File.WriteAllText(jobs.In($"{name}.yaml"), text);
            Timed.Run("dotnet", Timed.ActorGeoDll, "run", jobs.In($"{name}.yaml"), "--out", jobs.In(name));
        }

        double[] Column(string run, string file, string column)
        {
            Table table = TableReader.Read(file, File.ReadAllBytes(jobs.In($"{run}/{file}")));
            return [.. Enumerable.Range(0, table.RowCount).Select(row => table.Number(row, table.Find(column)!.Value))];
        }

        IEnumerable<double> Differences(string file, string column) =>
            Column("few", file, column).Zip(Column("all", file, column), (few, all) => Math.Abs(few - all));
        double probability = Directory
            .GetFiles(jobs.In("all"), "*probabilities.csv")
            .Max(path => Differences(Path.GetFileName(path), "probability").Max());
        double[] sds = Column("all", "predictions.csv", "sd");
        string[] quantiles = ["q025", "q500", "q975"];
        double quantile = quantiles.Max(column => Differences("predictions.csv", column).Zip(sds, (error, sd) => error / sd).Max());
        double Stated(string column) => Column("few", "accuracy.csv", column)[0];
        Console.WriteLine(
            $"  {title}: {Stated("draws_used")} of {Stated("draws")} draws; probabilities {probability:0.0000}, "
                + $"quantiles {quantile:0.000} sd; stated {Stated("added_error"):0.0000}, Monte Carlo {Stated("monte_carlo_error"):0.0000}"
        );
    }

    /// <summary>An exponential field of range 25 in a square of side 100, with a covariate and noise; w follows z.</summary>
    /// <param name="margin">How far the sites may lie outside the square.</param>
    private static void WriteField(string path, int count, double margin, int seed)
    {
        var random = new RandomStream(seed);
        (double X, double Y, double Phase) Wave()
        {
            double length = Math.Sqrt(Math.Pow(random.Uniform(), -2) - 1) / 25;
            (double sin, double cos) = Math.SinCos(Math.Tau * random.Uniform());
            return (length * sin, length * cos, Math.Tau * random.Uniform());
        }

        (double X, double Y, double Phase)[] waves = [.. Enumerable.Range(0, 200).Select(_ => Wave())];
        using var csv = new CsvWriter(path, "x", "y", "c", "z", "w");
        for (int i = 0; i < count; i++)
        {
            double x = double.Lerp(-margin, 100 + margin, random.Uniform());
            double y = double.Lerp(-margin, 100 + margin, random.Uniform());
            double c = random.Normal();
            double z = 0.5 * c + 0.1 * waves.Sum(wave => Math.Cos(wave.X * x + wave.Y * y + wave.Phase)) + 0.2 * random.Normal();
            csv.Write(x, y, c, z, z + 0.5 * random.Normal());
        }
    }
}
