using ActorGeo.Formats.Tables;
using ActorGeo.Statistics.Geometry;
using ActorGeo.Statistics.Predictive;
using ActorGeo.Tests.Support;
using MathNet.Numerics.LinearAlgebra;

namespace ActorGeo.Bench;

/// <summary>
/// Default jobs on simulated fields of 50 sites, beside the model that made them: points, a zone's share, and excursion sets.
/// </summary>
internal static class CalibrationBenchmark
{
    private const int Sites = 50;

    /// <summary>Of each correlation and each nugget.</summary>
    private const int Fields = 16;

    /// <summary>The fields have a variance of 1, and so are nearly always positive, as many measurements are.</summary>
    private const double Mean = 4;

    private static readonly Func<double, double>[] Correlations =
    [
        h => Math.Exp(-h / 0.1),
        h => Math.Exp(-h / 0.3),
        h => h < 0.4 ? 1 - 1.5 * h / 0.4 + 0.5 * Math.Pow(h / 0.4, 3) : 0,
        h => (1 + h / 0.1) * Math.Exp(-h / 0.1),
        h => Math.Exp(-Math.Pow(h / 0.25, 2)),
    ];

    private static readonly Site[] Cells = [.. Enumerable.Range(0, 225).Select(new Grid(0, 1, 1 / 15.0, 1 / 15.0, 15, 15).Centre)];

    public static void Run()
    {
        double[] nuggets = [0.02, 0.15, 0.4];
        NaiveField[] truths =
        [
            .. Correlations.SelectMany(rho =>
                nuggets.Select(nugget => new NaiveField(h => (1 - nugget) * rho(h), nugget))
            ),
        ];
        foreach (string kind in (string[])["kind: krige", "kind: bayes\nmcmc: {chains: 2, warmup: 600, draws: 500}"])
        {
            Trial[] trials =
            [
                .. ParallelEnumerable.Range(0, Fields * truths.Length).AsOrdered().Select(seed => Try(kind, truths[seed / Fields], seed)),
            ];
            double rare = trials.Sum(trial => trial.RareCells);
            Console.WriteLine(
                $"  {kind.Split('\n')[0]}, {trials.Length} fields: coverage {trials.Average(trial => trial.Coverage):0.000}; CRPS "
                    + "over the true model's "
                    + $"{trials.Average(trial => trial.Ratio):0.000}, at most {trials.Max(trial => trial.Ratio):0.000}, and above 1.2 "
                    + $"in {trials.Count(trial => trial.Ratio > 1.2)}"
            );
            Console.WriteLine(
                $"    events given from 1 to 5%: {trials.Sum(trial => trial.RareChance) / rare:0.000} on average, and "
                    + $"{trials.Sum(trial => trial.RareEvents) / rare:0.000} happen"
            );
            Console.WriteLine(
                $"    the map's share is in its interval in {trials.Average(trial => trial.ShareCovered):0.000}; excursion sets are "
                    + $"wholly right in {trials.Average(trial => trial.SetsRight):0.000}"
            );
        }
    }

    private static Trial Try(string kind, NaiveField truth, int seed)
    {
        var random = new Random(seed);
        Site[] sites = [.. Enumerable.Range(0, Sites).Select(_ => new Site(random.NextDouble(), random.NextDouble()))];
        double[] all = truth.Simulate([.. sites, .. Cells], Mean, random);
        double[] values = all[Sites..];
        DirectoryInfo folder = Directory.CreateTempSubdirectory("actorgeo-bench-");
        string In(string name) => Path.Combine(folder.FullName, name);
        Write(In("data.csv"), sites, all);
        Write(In("cells.csv"), Cells, values);
        File.WriteAllText(
            In("job.yaml"),
            $"{kind}\ndata: {{file: data.csv, crs: none}}\nresponses: [{{formula: z ~ 1, classes: [{Mean}]}}]\ntargets: cells.csv\n"
                + $"validate: {{file: cells.csv}}\nzones: {{}}\nseed: {seed}"
        );
        InOrder.Run(In("job.yaml"), In("out"));
        (Vector<double> means, Matrix<double> covariances) = truth.Predict(sites, all[..Sites], Cells);
        double best = means.Select((mean, i) => new NormalPredictive(mean, Math.Sqrt(covariances[i, i])).Score(values[i]).Crps).Average();
        Dictionary<string, double> scores = Scores.Read(In("out"));
        (double Chance, bool Happens)[] rare =
        [
            .. Scores.Numbers(In("out"), "probabilities.csv", "probability").Select((p, row) =>
                (p, values[row / 2] >= Mean == (row % 2 == 1))
            ).Where(one => one.p is >= 0.01 and <= 0.05),
        ];
        double share = values.Count(value => value >= Mean) / (double)values.Length;
        string[] sets = Scores.Column(In("out"), "excursions.csv", "set");
        double IsRight(string set) => sets.Zip(values).All(cell => cell.First != set || cell.Second >= Mean == (set == "above")) ? 1 : 0;
        bool isCovered = Scores.Numbers(In("out"), "zones.csv", "q025")[^1] <= share
            && share <= Scores.Numbers(In("out"), "zones.csv", "q975")[^1];
        folder.Delete(recursive: true);
        return new(
            scores["coverage95"],
            scores["crps"] / best,
            rare.Length,
            rare.Sum(one => one.Chance),
            rare.Count(one => one.Happens),
            isCovered ? 1 : 0,
            (IsRight("above") + IsRight("below")) / 2
        );
    }

    private static void Write(string path, Site[] sites, double[] values)
    {
        using var csv = new CsvWriter(path, "x", "y", "z");
        foreach ((Site site, double value) in sites.Zip(values))
        {
            csv.Write(site.X, site.Y, value);
        }
    }

    private sealed record Trial(
        double Coverage,
        double Ratio,
        int RareCells,
        double RareChance,
        int RareEvents,
        double ShareCovered,
        double SetsRight
    );
}
