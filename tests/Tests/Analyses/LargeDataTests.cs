using ActorGeo.Statistics.Geometry;
using ActorGeo.Statistics.Randomness;
using ActorGeo.Tests.Support;

namespace ActorGeo.Tests.Analyses;

/// <summary>Vecchia's approximation, from job files.</summary>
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
        Assert.InRange(
            exact
                .Rows("probabilities.csv")
                .Zip(near.Rows("probabilities.csv"))
                .Max(pair => Math.Abs(pair.First["probability"] - pair.Second["probability"])),
            1e-9,
            0.02
        );
    }

    [Fact]
    public void It_is_chosen_by_size_recovers_an_anisotropy_and_says_that_it_was_used()
    {
        Results results = Run(Geo(Turned + "fit: ml", responses: "z ~ x", data: Field(12_000)));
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
        (double X, double Y, double Z)[] rows = [.. Enumerable.Range(0, 9000).Select(_ => (random.Uniform(), random.Uniform(), 3 + 2 * random.Normal()))];
        Results results = Run(Geo("model: nugget\nvecchia: 5", "variogram", "{formula: z ~ 1, mean: 3}", Table(rows)));
        Assert.Equal(-4500 * (1 + Math.Log(Math.Tau * rows.Average(row => Math.Pow(row.Z - 3, 2)))), results.Score("z", "log_likelihood"), 1e-6);
    }

    [Theory]
    [InlineData("vecchia: 20\nmodel: [nugget, linear]", "a model with a sill")]
    [InlineData("vecchia: 20\nneighbours: 20\nfit: wls", "would use it")]
    public void It_is_refused_where_it_would_do_nothing(string keys, string reason) => AssertRefused(Geo(keys), reason);

    /// <summary>
    /// A slope, noise of variance 0.05, and an exponential field of sill 1 and range 10 towards 60°, and 4 across. The field is a sum
    /// of waves whose frequencies follow its spectrum.
    /// </summary>
    private string Field(int count)
    {
        const int Waves = 1500;
        var random = new RandomStream(count);
        (double sin, double cos) = double.SinCosPi(1.0 / 3);
        (double X, double Y, double Phase)[] waves =
        [
            .. Enumerable
                .Range(0, Waves)
                .Select(_ =>
                {
                    (double length, (double along, double across)) = (
                        Math.Sqrt(Math.Pow(random.Uniform(), -2) - 1),
                        Math.SinCos(Math.Tau * random.Uniform())
                    );
                    return (
                        length * (along * sin / 10 + across * cos / 4),
                        length * (along * cos / 10 - across * sin / 4),
                        Math.Tau * random.Uniform()
                    );
                }),
        ];
        double Value(Site site) =>
            0.01 * site.X
            + Math.Sqrt(0.05) * random.Normal()
            + Math.Sqrt(2.0 / Waves) * waves.Sum(wave => Math.Cos(wave.X * site.X + wave.Y * site.Y + wave.Phase));
        return Table(
            Enumerable
                .Range(0, count)
                .Select(_ => random.In(new Box(new(0, 100), new(0, 100))))
                .Select(site => (site.X, site.Y, Value(site)))
        );
    }
}
