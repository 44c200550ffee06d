using System.Text.Json;
using ActorGeo.Tests.Support;
using MathNet.Numerics.Distributions;
using MathNet.Numerics.Statistics;

namespace ActorGeo.Tests.Analyses;

public class VariantTests : GeostatisticsJobs
{
    private const string Plain = "{formula: ic ~ altitude, classes: [17]}",
        Both = "variants: {plain: {}, logged: {responses: [log(ic) ~ altitude]}}\n";

    /// <summary>On its own scale the logarithm has much the lower DIC, only because its values are closer together.</summary>
    [Fact]
    public void Each_variant_has_the_fit_of_its_own_job_and_is_scored_on_the_scale_of_the_data()
    {
        Results results = Run(Job(Plain, Both));
        Results alone = Run(Job("log(ic) ~ altitude"));
        Results.Row logged = Standing(results, "logged");
        double jacobian = alone.Rows("validation.csv").Sum(row => row["observed"]);
        double[][] pointwise = [.. results.Rows("elpd.csv").Select(row => row["elpd"]).Chunk(58)];
        double[] differences = [.. pointwise[0].Zip(pointwise[1], (a, b) => a - b)];
        Results.Row worse = results.Rows("comparison.csv")[1];

        Assert.Equal(File.ReadAllText(alone["draws.csv"]), File.ReadAllText(results["variants/2-logged/draws.csv"]));
        Assert.Equal(alone.Score("ic", "elpd_loo") - jacobian, logged["elpd_loo"], 1e-9);
        Assert.Equal(alone.Score("ic", "dic") + 2 * jacobian, logged["dic"], 1e-9);
        Assert.Equal([logged["dic"], logged["crps"]], [alone.Score("ic", "data_dic"), alone.Score("ic", "data_crps")], (a, b) =>
            Math.Abs(a - b) < 1e-9
        );
        Assert.Equal(1, logged["crps"] / Standing(results, "plain")["crps"], 0.06);
        Assert.Equal(-Math.Abs(differences.Sum()), worse["elpd_difference"], 1e-9);
        Assert.Equal(Math.Sqrt(58 * differences.Variance()), worse["se_difference"], 1e-9);
    }

    [Fact]
    public void The_best_variant_is_mapped_as_its_own_job_would_map_it_and_the_others_are_compared_with_it()
    {
        const string Wet = "{formula: log(io) ~ altitude, classes: [2]}";
        Results results = Run(Job(Wet, "targets: grid775.csv\nvariants: {flat: {responses: [io ~ 1]}, sloped: {}}"));
        Results[] alone = [Run(Job(Wet, "targets: grid775.csv")), Run(Job("{formula: io ~ 1, classes: [2]}", "targets: grid775.csv"))];
        double[] gaps =
        [
            .. alone[0].Rows("probabilities.csv").Zip(alone[1].Rows("probabilities.csv"), (a, b) =>
                Math.Abs(a["probability"] - b["probability"])
            ),
        ];
        List<Results.Row> sensitivity = results.Rows("sensitivity.csv");

        Assert.All(["probabilities.csv", "scores.csv"], name =>
            Assert.Equal(File.ReadAllText(alone[0][name]), File.ReadAllText(results[name]))
        );
        Assert.Equal([0, gaps.Average()], sensitivity.Select(row => row["mean_probability_difference"]), (a, b) => Math.Abs(a - b) < 1e-6);
        Assert.Equal(gaps.Max(), sensitivity[1]["greatest_probability_difference"], 1e-6);
    }

    [Fact]
    public void A_stack_maps_the_mixture_of_its_variants()
    {
        const string Other = "{formula: log(ic) ~ x + y, classes: [17], family: exponential}";
        Results results = Run(Job(Plain, $"{Few}stack: true\nzones: {{}}\nvariants: {{a: {{}}, b: {{responses: [{Other}]}}}}"));
        double weight = Standing(results, "a")["weight"];
        Results[] alone = [Run(Job(Plain, Few)), Run(Job(Other, Few))];
        IEnumerable<double> Mixed(string file, string column) =>
            alone[0].Rows(file).Zip(alone[1].Rows(file), (a, b) => weight * a[column] + (1 - weight) * b[column]);
        Results.Row[] first = [.. alone.Append(results).Select(one => one.Rows("predictions.csv")[0])];
        double Below(double y) =>
            weight * Normal.CDF(first[0]["mean"], first[0]["sd"], y) + (1 - weight) * Normal.CDF(
                first[1]["model_mean"],
                first[1]["model_sd"],
                Math.Log(y)
            );

        Assert.InRange(weight, 0.1, 0.9);
        Assert.Equal(
            Mixed("probabilities.csv", "probability"),
            results.Rows("probabilities.csv").Select(row => row["probability"]),
            (a, b) => Math.Abs(a - b) < 1e-6
        );
        Assert.Equal(Mixed("predictions.csv", "mean").Average(), results.Rows("zones.csv")[0]["mean"], 1e-5);
        Assert.Equal(0.975, Below(first[2]["q975"]), 0.004);
    }

    [Fact]
    public void Variants_of_kriging_share_their_rows_and_the_recorded_job_gives_the_same_results()
    {
        Files.SetCell("stations.csv", 3, 3, "");
        Results results = Run(
            "kind: krige\ndata: {file: stations.csv, crs: none}\nmodel: [nugget, exponential]\nvariants:\n"
                + "  '../up': {responses: [log(io) ~ 1], fit: reml}\n  sloped: {responses: [sqrt(io) ~ altitude]}\n  auto: {responses: "
                + "[io ~ 1], model: null}"
        );
        JsonElement job = results.Record.GetProperty("job");
        double Density(Results.Row row) => Normal.PDFLn(row["predicted"], row["sd"], row["observed"]) - Math.Log(2 * row["observed"]);

        Assert.Equal(3 * 57, results.Rows("elpd.csv").Count);
        Assert.Equal(results.Rows("variants/2-sloped/validation.csv").Sum(Density), Standing(results, "sloped")["elpd_loo"], 1e-9);
        Assert.Contains("variants/1-up/model.csv", results.Files);
        Assert.Contains("variants/3-auto/average.csv", results.Files);
        Assert.Contains("a covariate of some variant is missing", results.Warnings);
        Assert.Equal(File.ReadAllText(results["comparison.csv"]), File.ReadAllText(Run(job.GetRawText())["comparison.csv"]));
    }

    [Fact]
    public void A_zero_under_a_root_is_left_out_of_the_comparison()
    {
        Files.SetCell("stations.csv", 2, 4, "0");
        Results results = Run(
            Geo("model: [nugget, exponential]\nvariants: {a: {}, b: {responses: [sqrt(io) ~ 1]}}", "variogram", "io ~ 1")
        );

        Assert.Contains("row 2: some variant has no predictive density there", results.Warnings);
        Assert.Equal(1, results.Rows("comparison.csv").Sum(row => row["weight"]), 1e-9);
    }

    /// <summary>With the correlation fixed, a separable model is the joint one, but its leave-one-out takes the other path.</summary>
    [Fact]
    public void A_separable_model_shares_its_range_and_with_that_fixed_scores_as_the_joint_one()
    {
        const string Fixed = "{formula: ic ~ altitude, priors: {phi: 5e-5}}, {formula: it ~ altitude, priors: {phi: 5e-5}, nugget: false}";
        Results free = Run(Job("ic ~ altitude, it ~ altitude", "separable: true\nvalidate: none"));
        Results results = Run(Job(Fixed, "family: exponential\nvariants: {joint: {}, separable: {separable: true}}", draws: 1000));

        Assert.All(["phi", "nu"], name => Assert.Equal(free.Parameter("ic", name)["mean"], free.Parameter("it", name)["mean"]));
        Assert.InRange(free.Parameter("it", "kappa")["sd"], 0.01, 0.4);
        Assert.Equal(Standing(results, "joint")["elpd_loo"], Standing(results, "separable")["elpd_loo"], 0.7);
    }

    [Theory]
    [InlineData("variants: {}", "give from 1 to 64")]
    [InlineData("variants: {a: {targets: few.csv}}", "variants.a.targets: all variants share this key")]
    [InlineData("variants: {a: {famly: wave}}", "Did you mean 'family'?")]
    [InlineData("variants: {a: {}, b: {family: wobbly}}", "(In the variant 'b'.)")]
    [InlineData("variants: {a: {}, b: {responses: [it ~ 1]}}", "it models it, but 'a' models ic")]
    [InlineData("variants: {a: {}, b: {responses: [{formula: ic ~ 1, classes: [3]}]}}", "the classes of ic differ")]
    [InlineData($"{Both}validate: none", "variants are compared by their validation")]
    [InlineData($"{Few}stack: true", "it maps the mixture of 'variants'")]
    [InlineData("separable: true", "it ties the several responses")]
    [
        InlineData(
            "variants: {a: {separable: true, responses: [ic ~ 1, {formula: it ~ 1, family: wave}]}}",
            "takes this from its first response"
        ),
    ]
    [InlineData("variants: {a: {responses: [{formula: ic ~ 1, ratio: 2}]}}", "give the shortest range over the longest")]
    [InlineData("variants: {a: {responses: [{formula: ic ~ 1, azimuth: 400}]}}", "give degrees clockwise from north")]
    public void Variants_that_cannot_be_compared_are_refused(string more, string message) => AssertRefused(Job(Plain, more), message);

    private static Results.Row Standing(Results results, string variant) =>
        results.Rows("comparison.csv").Single(row => row.Text("variant") == variant);
}
