using ActorGeo.Analyses;
using ActorGeo.Client;
using ActorGeo.Contracts.Work;
using ActorGeo.Statistics.Geometry;
using ActorGeo.Statistics.Randomness;
using ActorGeo.Tests.Support;

namespace ActorGeo.Tests.Analyses;

/// <summary>Vecchia's approximation, from job files.</summary>
[Slow]
public class LargeDataTests : GeostatisticsJobs
{
    private const string Turned = "model: [nugget, {family: exponential, anisotropic: true}]\n";

    [Fact]
    public void On_a_thousand_observations_it_gives_the_exact_fit_and_class_probabilities()
    {
        Files.Write(
            "places.csv",
            "x,y\n" + string.Concat(Enumerable.Range(0, 400).Select(i => $"{2.5 + 5 * (i % 20)},{2.5 + 5 * (i / 20)}\n"))
        );
        string job = Geo(
            "model: [nugget, exponential]\nfit: reml\ntargets: places.csv\n",
            responses: "{formula: z ~ x, classes: [0, 1]}",
            data: Field(1000)
        );
        Results exact = Run(job),
            near = Run(job + "vecchia: 30");

        Assert.Equal(exact.Score("z", "log_likelihood"), near.Score("z", "log_likelihood"), 2.0);
        Assert.Equal(exact.Score("z", "crps"), near.Score("z", "crps"), 2e-3);
        Assert.InRange(GreatestDifference(exact, near), 1e-9, 0.02);
    }

    [Theory]
    [InlineData("ml")]
    [InlineData("balanced")]
    public void It_is_chosen_by_size_recovers_an_anisotropy_and_says_that_it_was_used(string fit)
    {
        Results results = Run(Geo(Turned + $"fit: {fit}", responses: "z ~ x", data: Field(12_000)));
        Results.Row[] model = [.. results.Rows("model.csv")];

        // Dense data fix the sill over the range far better than either.
        Assert.Equal(0.05, model[0]["sill"], 0.01);
        Assert.Equal(60, model[1]["azimuth"], 5.0);
        Assert.Equal(0.4, model[1]["ratio"], 0.06);
        Assert.Equal(0.1, model[1]["sill"] / model[1]["range"], 0.02);
        Assert.Equal(0.95, results.Score("z", "coverage95"), 0.01);
        Assert.Contains("Vecchia", File.ReadAllText(results["report.html"]));
        Assert.DoesNotContain("converge", results.Warnings);
    }

    [Fact]
    public void With_no_model_the_likelihood_chooses_the_one_that_made_the_data()
    {
        Results results = Run(Geo("vecchia: 6", "variogram", "z ~ x", Field(700)));
        Assert.Matches(
            "^nugget \\+ anisotropic (exponential|spherical)$",
            results.Rows("comparison.csv").Single(row => row.Text("chosen") == "true").Text("model")
        );
    }

    [Fact]
    public void A_model_with_nothing_to_search_and_a_known_mean_has_the_plain_normal_likelihood()
    {
        var random = new RandomStream(1);
        (double X, double Y, double Z)[] rows =
        [
            .. Enumerable.Range(0, 9000).Select(_ => (random.Uniform(), random.Uniform(), 3 + 2 * random.Normal())),
        ];
        Results results = Run(Geo("model: nugget\nvecchia: 5", "variogram", "{formula: z ~ 1, mean: 3}", Table(rows)));
        Assert.Equal(
            -4500 * (1 + Math.Log(Math.Tau * rows.Average(row => Math.Pow(row.Z - 3, 2)))),
            results.Score("z", "log_likelihood"),
            1e-6
        );
    }

    [Fact]
    public void Simulation_has_the_mean_and_spread_of_its_kriging()
    {
        // The far place is ruled by the trend's uncertainty.
        Files.Write("places.csv", "x,y\n50,50\n20,80\n200,50\n");
        const string Keys =
            "model: [{family: nugget, sill: 0.05}, {family: exponential, sill: 1, range: 10}]\nvecchia: 20\ntargets: places.csv\nvalidate: none\n";
        string data = Field(600);
        Results kriged = Run(Geo(Keys, "krige", "z ~ x", data)),
            simulated = Run(Geo(Keys + "realisations: 4800", "simulate", "z ~ x", data)),
            free = Run(Geo(Keys + "realisations: 4800\nconditional: false", "simulate", "z ~ x", data)),
            exactlyFree = Run(
                Geo(Keys.Replace("vecchia: 20", "seed: 2") + "realisations: 4800\nconditional: false", "simulate", "z ~ x", data)
            );

        // Four standard errors of a difference of two simulations, in standard deviations.
        foreach (
            (Results.Row expected, Results.Row found) in kriged
                .Rows("predictions.csv")
                .Zip(simulated.Rows("predictions.csv"))
                .Concat(exactlyFree.Rows("predictions.csv").Zip(free.Rows("predictions.csv")))
        )
        {
            Assert.Equal(expected["mean"], found["mean"], 0.08 * expected["sd"]);
            Assert.Equal(expected["sd"], found["sd"], 0.06 * expected["sd"]);
        }

        Assert.Contains("Vecchia", File.ReadAllText(simulated["report.html"]));
    }

    [Theory]
    [InlineData("model: [nugget, exponential]\nfit: reml")]
    [InlineData(Turned + "fit: ml")]
    [InlineData("model: [{family: nugget, sill: 0.05}, {family: matern, azimuth: 60}]\nfit: ml")]
    [InlineData("model: [nugget, {family: exponential, range: 25, anisotropic: true}]\nfit: ml")]
    public void With_every_row_a_neighbour_scoring_finds_the_maximum_that_the_exact_search_does(string keys)
    {
        string job = Geo(keys, "variogram", "z ~ x", Field(100));
        Results scored = Run(job + "\nvecchia: 100");

        Assert.Equal(Run(job).Score("z", "log_likelihood"), scored.Score("z", "log_likelihood"), 0.03);
        Assert.DoesNotContain("converge", scored.Warnings);
    }

    [Fact]
    public void A_balanced_fit_of_a_wrong_model_fills_gaps_better_than_the_plain_likelihood()
    {
        // Ripples run north and wide swells east. One structure cannot be both, and neighbouring pairs see mostly the ripples.
        var random = new RandomStream(3);
        (Func<Site, double> ripples, Func<Site, double> swells) = (WaveField.Of(random, 3, 0.5, 0), WaveField.Of(random, 200, 25, 90));
        ILookup<bool, (double, double, double)> rows = Enumerable
            .Range(0, 14_400)
            .Select(i => new Site(i % 120, i / 120))
            .ToLookup(site => site.X % 30 > 10 && site.Y % 30 > 10, site => (site.X, site.Y, ripples(site) + 3 * swells(site)));
        Table(rows[true]);
        File.Move(Files["made.csv"], Files["held.csv"]);
        string job = Geo(Turned + "vecchia: 12\nvalidate: {file: held.csv}\n", "variogram", "z ~ 1", Table(rows[false]));

        Assert.InRange(Run(job + "fit: balanced").Score("z", "rmse") / Run(job + "fit: ml").Score("z", "rmse"), 0.7, 0.97);
    }

    [Fact]
    public void A_model_that_is_given_whole_needs_no_fit_at_any_size() =>
        Assert.Equal(
            0.95,
            Run(
                    Geo(
                        "model: [{family: nugget, sill: 0.05}, {family: exponential, sill: 1, range: 10, azimuth: 60, ratio: 0.4}]\nvecchia: 10",
                        "krige",
                        "z ~ x",
                        Field(4100)
                    )
                )
                .Score("z", "coverage95"),
            0.015
        );

    [Fact]
    public void Bayes_on_a_thousand_observations_gives_the_exact_class_probabilities()
    {
        Files.Write(
            "places.csv",
            "x,y\n" + string.Concat(Enumerable.Range(0, 96).Select(i => $"{4 + 8 * (i % 12)},{6 + 12 * (i / 12)}\n"))
        );
        string job = Geo(
            "family: exponential\nmcmc: {chains: 1, warmup: 300, draws: 300}\ntargets: places.csv\nvalidate: none\n",
            "bayes",
            "{formula: z ~ x, classes: [0, 1]}",
            Field(1000)
        );
        Results exact = Run(job),
            near = Run(job + "vecchia: 30");

        Assert.InRange(GreatestDifference(exact, near), 1e-9, 0.02);
        Assert.Equal(exact.Score("z", "dic"), near.Score("z", "dic"), 5.0);
        Assert.DoesNotContain("Vecchia", File.ReadAllText(exact["report.html"]));
    }

    [Fact]
    public void Bayes_chooses_it_by_size_converges_and_covers_what_it_has_not_seen()
    {
        string data = Field(3000);
        string[] lines = File.ReadAllLines(Files["made.csv"]);
        File.WriteAllLines(Files["made.csv"], lines[..1501]);
        File.WriteAllLines(Files["held.csv"], [lines[0], .. lines[1501..]]);
        Results results = Run(
            Geo("family: exponential\nmcmc: {chains: 2, draws: 300}\nvalidate: {file: held.csv}", "bayes", "z ~ x", data)
        );

        Assert.All(results.Rows("parameters.csv").Where(row => row["sd"] > 0), row => Assert.InRange(row["rhat"], 0.99, 1.05));
        Assert.Equal(0.95, results.Score("z", "coverage95"), 0.02);
        Assert.InRange(0.01, results.Parameter("z", "x")["q025"], results.Parameter("z", "x")["q975"]);
        Assert.Contains("Vecchia", File.ReadAllText(results["report.html"]));
        Assert.DoesNotContain("Pareto", results.Warnings);
    }

    [Theory]
    [InlineData("anisotropic: true", 300, "")]
    [InlineData("azimuth: -120", 300, "")]
    [InlineData("ratio: 0.4", 300, "")]
    [InlineData("anisotropic: true", 1200, "vecchia: 15")]
    public void Bayes_finds_the_anisotropy_that_REML_does_and_predicts_the_better_for_it(string keys, int count, string more)
    {
        string data = Field(count);
        Results Fit(string response) =>
            Run(Geo($"family: exponential\nmcmc: {{chains: 1, warmup: 400, draws: 300}}\n{more}", "bayes", response, data));
        Results results = Fit($"{{formula: z ~ x, {keys}}}");
        Results.Row azimuth = results.Parameter("z", "azimuth"),
            ratio = results.Parameter("z", "ratio");
        string structure = $"{{family: exponential, {keys.Replace("-120", "60")}}}";
        Results.Row fitted = Run(Geo($"model: [nugget, {structure}]\nfit: reml\n{more}", "variogram", "z ~ x", data)).Rows("model.csv")[1];

        Assert.Equal(fitted["azimuth"], azimuth["q500"], azimuth["sd"] + 1e-9);
        Assert.Equal(fitted["ratio"], ratio["q500"], ratio["sd"] + 1e-9);
        Assert.InRange(azimuth["sd"], 0, 10);
        Assert.InRange(ratio["sd"], 0, 0.12);
        Assert.InRange(results.Score("z", "elpd_loo") - Fit("z ~ x").Score("z", "elpd_loo"), 3, count);
    }

    [Fact]
    public void Sampling_many_observations_has_units_for_32_threads_and_can_continue_the_chains_of_the_first_release()
    {
        string job = Geo("family: exponential\nvalidate: none", "bayes", "{formula: z ~ x, priors: {phi: [0.01, 1]}}", Field(20_000));
        using IEnumerator<Stage> stages = new AnalysisCatalog().Open(
            JobPacker.Pack(Files.Write("test.yaml", job))
        ).Run(Files["out"], null).GetEnumerator();
        stages.MoveNext();
        Stage climbs = stages.Current;
        double[] laplace = [1, 0, 0, 1, 0, 0, 1];
        for (int unit = 0; unit < climbs.Units; unit++)
        {
            climbs.Fold(unit, [Packing.Pack(laplace)]);
        }

        stages.MoveNext();

        Assert.Equal(("bayes.vecchia-chain/1", 4, 5), (climbs.Predecessor.Kernel, climbs.Predecessor.Units, climbs.Predecessor.Steps));
        Assert.InRange(stages.Current.Units, 32, 128);
    }

    [Theory]
    [InlineData("vecchia: 20\nmodel: [nugget, linear]", "a model with a sill")]
    [InlineData("fit: balanced\nmodel: [nugget, linear]", "a model with a sill")]
    [InlineData("vecchia: 20\nneighbours: 20\nfit: wls", "would use it")]
    public void It_is_refused_where_it_would_do_nothing(string keys, string reason) => AssertRefused(Geo(keys), reason);

    private static double GreatestDifference(Results exact, Results near) =>
        exact
            .Rows("probabilities.csv")
            .Zip(near.Rows("probabilities.csv"))
            .Max(pair => Math.Abs(pair.First["probability"] - pair.Second["probability"]));

    /// <summary>A slope, noise of variance 0.05, and an exponential field of sill 1 and range 10 towards 60°, and 4 across.</summary>
    private string Field(int count)
    {
        var random = new RandomStream(count);
        Func<Site, double> field = WaveField.Of(random, 10, 4, 60);
        return Table(
            Enumerable
                .Range(0, count)
                .Select(_ => random.In(new Box(new(0, 100), new(0, 100))))
                .Select(site => (site.X, site.Y, 0.01 * site.X + Math.Sqrt(0.05) * random.Normal() + field(site)))
        );
    }
}
