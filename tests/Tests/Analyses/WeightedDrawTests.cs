using ActorGeo.Tests.Support;

namespace ActorGeo.Tests.Analyses;

/// <summary>Maps from a few weighted draws, and rows that leave-one-out must refit.</summary>
[Slow]
public class WeightedDrawTests : CyprusJobs
{
    [Theory]
    [InlineData("")]
    [InlineData("vecchia: 8\nfamily: exponential\n")]
    public void Every_result_is_that_of_all_the_draws_to_within_the_stated_error(string algebra)
    {
        File.WriteAllLines(Files["some.csv"], File.ReadLines(Files["grid775.csv"]).Where((_, line) => line % 6 == 0));
        string job = Job(Joint, algebra + "targets: some.csv\n", draws: 1000);
        Results few = Run(job),
            all = Run(job + "all_draws: true");
        double Greatest(string file, Func<Results.Row, Results.Row, double> error) =>
            all.Rows(file).Zip(few.Rows(file), error).Max(Math.Abs);
        Results.Row[] accuracy = [.. few.Rows("accuracy.csv")];

        Assert.All(["probabilities.csv", "joint_probabilities.csv", "bioclimate_probabilities.csv"], file =>
            Assert.InRange(Greatest(file, (a, b) => a["probability"] - b["probability"]), 1e-9, 0.003)
        );
        Assert.All(["mean", "sd", "q025", "q500", "q975"], column =>
            Assert.InRange(Greatest("predictions.csv", (a, b) => (a[column] - b[column]) / a["sd"]), 1e-9, 0.02)
        );
        Assert.All(["mean", "sd"], column =>
            Assert.InRange(Greatest("spatial_effect.csv", (a, b) => (a[column] - b[column]) / a["sd"]), 0, 0.02)
        );
        Assert.All(["predicted", "q975"], column =>
            Assert.InRange(Greatest("validation.csv", (a, b) => (a[column] - b[column]) / a["sd"]), 0, 0.05)
        );
        Assert.Equal(all.Score("ic", "elpd_loo"), few.Score("ic", "elpd_loo"), 0.4);
        Assert.InRange(accuracy[0]["added_error"] / Greatest("probabilities.csv", (a, b) => a["probability"] - b["probability"]), 0.2, 10);
        Assert.InRange(accuracy[0]["draws_used"], 10, 1000);
        Assert.Contains($"{accuracy[0]["draws_used"]} weighted draws", File.ReadAllText(few["report.html"]));
        Assert.DoesNotContain("accuracy.csv", all.Files);
    }

    /// <summary>The approximation does not integrate the coefficients out, and there are more levels than probes that are fitted.</summary>
    [Fact]
    public void Under_the_approximation_every_level_of_a_factor_is_mapped_well_and_a_level_of_one_row_is_named()
    {
        var random = new Random(3);
        string Row(int level) => $"{random.NextDouble()},{random.NextDouble()},L{level},{random.NextDouble() + level % 3}\n";
        Files.Write("levels.csv", "x,y,f,z\n" + Row(30) + string.Concat(Enumerable.Range(0, 1500).Select(i => Row(i % 30))));
        Files.Write("places.csv", "x,y,f,z\n" + Row(30) + string.Concat(Enumerable.Range(0, 120).Select(i => Row(i % 30))));
        const string Response = "{formula: z ~ f, family: exponential, classes: [0.5, 1.5, 2.5]}";
        string job = Job(Response, "vecchia: 8\ntargets: places.csv\n", "file: levels.csv, crs: none", 500);
        Results few = Run(job),
            all = Run(job + "all_draws: true\nvalidate: none");

        Assert.InRange(few.Rows("accuracy.csv")[0]["draws_used"], 30, 400);
        Assert.All(all.Rows("probabilities.csv").Zip(few.Rows("probabilities.csv")), pair =>
            Assert.Equal(pair.First["probability"], pair.Second["probability"], 0.003)
        );
        Assert.Contains("A coefficient rests on row 1 of", few.Warnings);
    }

    [Fact]
    public void The_monte_carlo_error_is_the_size_of_the_differences_between_seeds()
    {
        Results[] runs =
        [
            .. Enumerable.Range(1, 8).Select(seed => Run(Job(Io, $"targets: grid775.csv\nvalidate: none\nseed: {seed}", draws: 300))),
        ];
        double[][] probabilities = [.. runs.Select(run => run.Rows("probabilities.csv").Select(row => row["probability"]).ToArray())];
        double greatestSd = probabilities[0]
            .Select((_, i) => MathNet.Numerics.Statistics.ArrayStatistics.StandardDeviation([.. probabilities.Select(run => run[i])]))
            .Max();

        // The error of one batch, and not of their mean, would be five times as great.
        Assert.InRange(runs.Average(run => run.Rows("accuracy.csv")[0]["monte_carlo_error"]) / greatestSd, 0.5, 2);
    }

    [Fact]
    public void A_row_with_unstable_weights_is_predicted_as_by_a_job_without_it_and_raises_no_warning()
    {
        string[] lines = File.ReadAllLines(Files["stations.csv"]);
        int io = Array.IndexOf(lines[0].Split(','), "io");
        lines[7] = string.Join(',', lines[7].Split(',').Select((cell, column) => column == io ? "14" : cell));
        File.WriteAllLines(Files["stations.csv"], lines);
        File.WriteAllLines(Files["rest.csv"], lines.Where((_, line) => line != 7));
        File.WriteAllLines(Files["one.csv"], [lines[0], lines[7]]);
        const string Response = "{formula: log(io) ~ altitude, priors: {phi: [1.0e-5, 5.5e-4], variance: {range: [1, 12]}}}";

        Results results = Run(Job(Response, draws: 2000));
        Results.Row refitted = results.Rows("validation.csv")[6],
            expected = Run(Job(Response, "validate: {file: one.csv}", "file: rest.csv, crs: 'EPSG:32636'", 2000)).Rows("validation.csv")[0];

        Assert.InRange(refitted["pareto_k"], 0.7, 100);
        Assert.Equal(1, refitted["refitted"]);
        Assert.Equal(0, results.Rows("validation.csv").Where(row => row["pareto_k"] < 0.7).Sum(row => row["refitted"]));
        Assert.All(["predicted", "sd"], column => Assert.Equal(expected[column], refitted[column], 0.04 * expected["sd"]));
        Assert.DoesNotContain("Pareto", results.Warnings);
        Assert.Contains("fitted again without", File.ReadAllText(results["report.html"]));
    }
}
