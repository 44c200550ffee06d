using System.Text.Json;
using ActorGeo.Statistics.Geometry;
using ActorGeo.Statistics.Randomness;
using ActorGeo.Tests.Support;
using MathNet.Numerics.Statistics;

namespace ActorGeo.Tests.Analyses;

/// <summary>The priors that a <c>bayes</c> job gets when it names none, on awkward but ordinary data.</summary>
[Slow]
public class DefaultPriorTests(ITestOutputHelper output) : GeostatisticsJobs
{
    private const double Side = 100_000;

    [Fact]
    public void Two_gauges_a_metre_apart_flatten_no_map_and_its_intervals_cover()
    {
        (double Spread, double Coverage)[] fields = [.. Enumerable.Range(0, 40).Select(seed => WithClosePair(seed, priors: ""))];
        output.WriteLine(
            $"Least spread {fields.Min(field => field.Spread):0.000}, coverage {fields.Average(field => field.Coverage):0.0000}"
        );

        Assert.All(fields, field => Assert.InRange(field.Spread, 0.25, 1.5));
        Assert.InRange(fields.Average(field => field.Coverage), 0.93, 0.97);
    }

    /// <summary>The check above can fail: a uniform prior up to 1 / the least distance does flatten these fields.</summary>
    [Fact]
    public void A_stated_range_stays_uniform_and_so_does_flatten_some() =>
        Assert.Contains(Enumerable.Range(0, 40), seed => WithClosePair(seed, ", priors: {phi: [1.5e-5, 1]}").Spread < 0.25);

    /// <summary>Where the likelihood is the same at every φ, its posterior is its prior.</summary>
    [Theory]
    [InlineData("[1, 100]", 50.5)]
    [InlineData("{range: [1, 100], family: uniform}", 50.5)]
    [InlineData("{range: [1, 100], family: log-uniform}", 10)]
    public void The_prior_of_the_decay_is_the_one_that_is_named(string prior, double median)
    {
        Results results = Run(Job($"{{formula: ic ~ 1, family: exponential, priors: {{phi: {prior}}}}}", "validate: none", draws: 2000));
        Assert.Equal(1, results.Parameter("ic", "phi")["q500"] / median, 0.15);
    }

    [Fact]
    public void A_field_whose_range_passes_the_region_is_cut_by_neither_default_prior()
    {
        var random = new RandomStream(5);
        double Hillside(Site site) => Math.Sin(2 * site.X / Side) + Math.Cos(2 * site.Y / Side) + 0.01 * random.Normal();
        string data = Table(Sites(random, 80).Select(site => (site.X, site.Y, Hillside(site))));
        Results free = Run(Job("z ~ 1", "validate: none", data, draws: 1000));
        JsonElement variance = free.Record.GetProperty("job").GetProperty("responses")[0].GetProperty("priors").GetProperty("variance");
        double span = variance.GetProperty("range")[1].GetDouble() - variance.GetProperty("range")[0].GetDouble();
        Results bounded = Run(Job("{formula: z ~ 1, priors: {variance: uniform-sd}}", "validate: none", data, draws: 1000));

        // The bound of uniform-sd is about span² / 12 / 0.95.
        Assert.InRange(1 / free.Parameter("z", "phi")["q025"], Side, 3 * Side);
        Assert.True(free.Parameter("z", "xi2")["q975"] > span * span / 12 / 0.95);
        Assert.DoesNotContain("xi2 is piled", free.Warnings);
        Assert.Contains("xi2 is piled against the upper bound", bounded.Warnings);
    }

    [Fact]
    public void The_job_in_the_record_repeats_the_run()
    {
        Results first = Run(Job(more: Few));
        Results again = Run(first.Record.GetProperty("job").GetRawText());
        Assert.Equal(File.ReadAllText(first["draws.csv"]), File.ReadAllText(again["draws.csv"]));
    }

    private static Site[] Sites(RandomStream random, int count) =>
        [.. Enumerable.Range(0, count).Select(_ => new Site(Side * random.Uniform(), Side * random.Uniform()))];

    /// <returns>At held-out places, the sd of the predictions over that of the truth, and the coverage.</returns>
    private (double Spread, double Coverage) WithClosePair(int seed, string priors)
    {
        RandomStream random = new RandomStream(2026).Split(seed);
        double range = Side * (0.15 + 0.25 * random.Uniform());
        double noise = 0.4 * random.Uniform();
        Func<Site, double> field = WaveField.Of(random, range, range, 0);
        (double X, double Y, double Z)[] Observe(int count) =>
            [.. Sites(random, count).Select(site => (site.X, site.Y, field(site) + noise * random.Normal()))];
        Table(Observe(100));
        File.Move(Files["made.csv"], Files["held.csv"], overwrite: true);

        // The second gauge stands in the same weather as the first, and reads almost the same.
        (double X, double Y, double Z)[] gauges = Observe(60);
        string data = Table(gauges.Append((gauges[0].X + 1, gauges[0].Y, gauges[0].Z + 0.03 * random.Normal())));
        Results results = Run(Job($"{{formula: z ~ 1{priors}}}", "validate: {file: held.csv}", data, draws: 300));
        List<Results.Row> held = results.Rows("validation.csv");
        double Sd(string column) => held.Select(row => row[column]).StandardDeviation();
        return (Sd("predicted") / Sd("observed"), results.Score("z", "coverage95"));
    }
}
