using ActorGeo.Statistics.Geometry;
using ActorGeo.Statistics.Predictive;
using ActorGeo.Tests.Statistics;
using ActorGeo.Tests.Support;
using MathNet.Numerics.LinearAlgebra;
using MathNet.Numerics.Statistics;

namespace ActorGeo.Tests.Analyses;

/// <summary>Kriging with no model named, and validation that refits. bench/run has the larger trial.</summary>
public class AutomaticKrigingTests : GeostatisticsJobs
{
    [Fact]
    public void On_noisy_fields_of_50_sites_it_covers_95_percent_and_nearly_matches_the_true_model()
    {
        var truth = new NaiveField(h => 0.6 * Math.Exp(-h / 0.2), 0.4);
        var random = new Random(1);
        (double Coverage, double Ratio, double Spread) Trial(int _)
        {
            Site[] sites = Naive.Sites(170, random);
            double[] values = truth.Simulate(sites, 0, random);
            Results results = Validate(sites, values, "");
            (Vector<double> means, Matrix<double> covariances) = truth.Predict(sites[..50], values[..50], sites[50..]);
            double best = means.Select((mean, i) =>
                new NormalPredictive(mean, Math.Sqrt(covariances[i, i])).Score(values[50 + i]).Crps
            ).Average();
            double spread = results.Rows("validation.csv").Select(row => row["predicted"]).StandardDeviation();
            return (results.Score("z", "coverage95"), results.Score("z", "crps") / best, spread / means.StandardDeviation());
        }

        (double Coverage, double Ratio, double Spread)[] trials = [.. Enumerable.Range(0, 16).Select(Trial)];

        Assert.InRange(trials.Average(trial => trial.Coverage), 0.93, 0.97);
        Assert.InRange(trials.Average(trial => trial.Ratio), 1, 1.04);
        Assert.All(trials, trial => Assert.InRange(trial.Spread, 0.15, 2));
    }

    [Fact]
    public void Skewed_data_gets_a_transform_and_the_score_of_the_logarithm()
    {
        var random = new Random(2);
        Site[] sites = Naive.Sites(250, random);
        double[] values = [.. new NaiveField(h => Math.Exp(-h / 0.2), 0.1).Simulate(sites, 0, random).Select(Math.Exp)];
        Results results = Validate(sites, values, "");
        double logged = Validate(sites, values, "", "log(z) ~ 1").Score("z", "data_crps");

        Assert.DoesNotContain(results.Rows("average.csv"), row => row.Text("scale") == "z");
        Assert.Equal(1, results.Score("z", "crps") / logged, 0.03);
        Assert.True(Validate(sites, values, "transform: none").Score("z", "crps") > 1.05 * logged);
        Assert.All(results.Rows("validation.csv"), row =>
            Assert.True(row["q025"] > -0.1 && row["q975"] - row["predicted"] > row["predicted"] - row["q025"])
        );
    }

    [Fact]
    public void Its_map_is_the_mixture_of_the_models_that_it_lists_and_honours_the_data()
    {
        Files.Write("few.csv", "x,y,altitude\n600000,3925000,100\n452701,3843593,45\n");
        const string Wet = "{formula: log(io) ~ altitude, classes: [1.9]}";
        Results results = Run(Geo($"{Few}validate: none", responses: Wet));
        static string Keys(Results.Row row) =>
            $"{{family: {row.Text("family")}, " + string.Join(
                ", ",
                "sill range nu azimuth ratio".Split().Where(key =>
                    row.Text(key) != "" && row[key] != 1
                ).Select(key => $"{key}: {row.Text(key)}")
            ) + "}";
        double Probability(IEnumerable<Results.Row> model) =>
            Run(
                Geo($"{Few}validate: none\nmodel: [{string.Join(", ", model.Select(Keys))}]", responses: Wet)
            ).Rows("probabilities.csv")[1]["probability"];
        double mixed = results.Rows("average.csv").GroupBy(row => row["model"]).Sum(model => model.First()["weight"] * Probability(model));

        Assert.Equal(mixed, results.Rows("probabilities.csv")[1]["probability"], 1e-8);
        Assert.Equal(1, results.Rows("probabilities.csv")[3]["probability"]);
        Assert.Equal(1.9, results.Rows("predictions.csv")[1]["q025"], 1e-9);
    }

    [Fact]
    public void A_refitted_row_has_the_prediction_of_a_job_without_it()
    {
        Files.Edit("stations.csv", (row, cells) => row <= 12 ? cells : null);
        const string Model = "model: [nugget, exponential]\nfit: reml\nbins: {cutoff: 60000}\n";
        Results.Row refitted = Run(Geo(Model + "validate: {method: loo, refit: true}")).Rows("validation.csv")[0];
        Results.Row held = Run(Geo(Model)).Rows("validation.csv")[0];
        File.WriteAllLines(Files["first.csv"], File.ReadLines(Files["stations.csv"]).Take(2));
        Files.Edit("stations.csv", (row, cells) => row == 1 ? null : cells);
        Results.Row without = Run(Geo(Model + "validate: {file: first.csv}")).Rows("validation.csv")[0];

        Assert.Equal([without["predicted"], without["sd"]], [refitted["predicted"], refitted["sd"]], (a, b) => Math.Abs(a - b) < 1e-9);
        Assert.NotEqual(held["sd"], refitted["sd"], 1e-4);
    }

    [Theory]
    [InlineData($"{Given}fit: average", "an average takes one response")]
    [InlineData("transform: auto", "scales are tried by an average over models alone")]
    [InlineData($"{Given}validate: {{refit: true}}", "there is nothing to fit again")]
    [InlineData("validate: {file: stations.csv, refit: true}", "it goes with folds, blocks or loo")]
    public void Keys_that_would_do_nothing_are_refused(string more, string message) => AssertRefused(Geo(more), message);

    /// <summary>The first 50 sites are the data, and the rest are held out.</summary>
    private Results Validate(Site[] sites, double[] values, string more, string formula = "z ~ 1")
    {
        (double, double, double)[] rows = [.. sites.Zip(values, (site, z) => (site.X, site.Y, z))];
        Table(rows[50..]);
        File.Move(Files["made.csv"], Files["held.csv"], overwrite: true);
        return Run(Geo($"validate: {{file: held.csv}}\n{more}", responses: formula, data: Table(rows[..50])));
    }
}
