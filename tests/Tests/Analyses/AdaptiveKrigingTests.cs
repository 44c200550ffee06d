using ActorGeo.Statistics.Geometry;
using ActorGeo.Statistics.Randomness;
using ActorGeo.Tests.Support;

namespace ActorGeo.Tests.Analyses;

/// <summary>The key <c>adapt</c>, on fields whose departures from their model are known.</summary>
public class AdaptiveKrigingTests : GeostatisticsJobs
{
    private const string Fitted = "model: [nugget, exponential]\nvecchia: 20\n",
        Held = "validate: {file: held.csv}\n";

    private readonly RandomStream _random = new(1);

    [Fact]
    public void A_field_that_is_alike_everywhere_gets_plain_kriging()
    {
        string job = Job(WaveField.Of(_random, 10, 10, 0), Fitted + Held);
        Results plain = Run(job),
            adapted = Run(job + "adapt: true");

        Assert.Equal(File.ReadAllText(plain["validation.csv"]), File.ReadAllText(adapted["validation.csv"]));
        Assert.Equal(0, adapted.Score("z", "local_variance_share"));
        Assert.Contains("no clear change", File.ReadAllText(adapted["report.html"]));
    }

    [Fact]
    public void Intervals_are_honest_on_calm_ground_and_on_rough_ground_alike()
    {
        Func<Site, double> field = WaveField.Of(_random, 10, 10, 0);
        string job = Job(site => field(site) * Math.Exp(site.X / 40), Fitted + Held);
        Results plain = Run(job),
            adapted = Run(job + "adapt: true");

        // The held rows run from west to east, in thirds of 500.
        static double[] Coverages(Results results) =>
            [
                .. results
                    .Rows("validation.csv")
                    .Chunk(500)
                    .Select(rows => rows.Average(row => row["q025"] < row["observed"] && row["observed"] < row["q975"] ? 1.0 : 0)),
            ];
        Assert.True(Coverages(plain) is [> 0.995, _, < 0.88]);
        Assert.All(Coverages(adapted), coverage => Assert.InRange(coverage, 0.91, 0.98));
        Assert.InRange(adapted.Score("z", "crps") / plain.Score("z", "crps"), 0.85, 0.95);
    }

    [Fact]
    public void Features_that_turn_are_followed()
    {
        (Func<Site, double> west, Func<Site, double> east) = (WaveField.Of(_random, 40, 5, 20), WaveField.Of(_random, 40, 5, 110));
        string job = Job(site => double.Lerp(west(site), east(site), Math.Clamp((site.X - 45) / 10, 0, 1)), Fitted + Held);
        Results plain = Run(job),
            adapted = Run(job + "adapt: true");

        Assert.InRange(adapted.Score("z", "local_direction_share"), 0.5, 1);
        Assert.InRange(adapted.Score("z", "rmse") / plain.Score("z", "rmse"), 0.7, 0.95);
    }

    [Fact]
    public void It_is_the_default_with_a_chosen_model_and_stays_exact_at_the_data_and_finite_on_flat_ground()
    {
        Func<Site, double> field = WaveField.Of(_random, 10, 10, 0);
        string job = Job(site => field(site) * Math.Max(0, site.X - 50), "vecchia: 6\ntargets: made.csv\n" + Held, 700);
        Results results = Run(job);

        Assert.InRange(results.Score("z", "local_variance_share"), 0.9, 1);
        Assert.All(results.Rows("validation.csv"), row => Assert.InRange(row["sd"], 0.01, 100));
        Assert.All(results.Rows("predictions.csv").Zip(File.ReadLines(Files["made.csv"]).Skip(1)), pair =>
            Assert.Equal(double.Parse(pair.Second.Split(',')[2]), pair.First["mean"], 1e-6)
        );
        Assert.Contains("adapt: true", File.ReadAllText(results["report.html"]));
        Assert.DoesNotContain("local_variance_share", File.ReadAllText(Run(job + "adapt: false")["scores.csv"]));
    }

    [Theory]
    [InlineData("neighbours: 20")]
    [InlineData("model: [nugget, linear]")]
    [InlineData("validate: none")]
    [InlineData(Few + "block: {radius: 1000}")]
    public void It_is_refused_where_it_cannot_work(string keys) => AssertRefused(Geo("adapt: true\n" + keys), "kriged at points");

    private string Job(Func<Site, double> field, string keys, int count = 3000)
    {
        IEnumerable<(double X, double, double)> Rows(int rows) =>
            Enumerable
                .Range(0, rows)
                .Select(_ => _random.In(new Box(new(0, 100), new(0, 100))))
                .Select(site => (site.X, site.Y, field(site)));
        Table(Rows(1500).OrderBy(row => row.X));
        File.Move(Files["made.csv"], Files["held.csv"]);
        return Geo(keys, "krige", "z ~ 1", Table(Rows(count)));
    }
}
