using ActorGeo.Contracts;
using ActorGeo.Tests.Support;
using MathNet.Numerics.Distributions;
using MathNet.Numerics.Statistics;

namespace ActorGeo.Tests.Analyses.Patterns;

public class CoxProcessTests : FireJobs
{
    private const string Field = "kind: ppm\nfield: true\nmcmc: {chains: 1, warmup: 100, draws: 100}\n";

    /// <summary>The window is a triangle, so the cells along its diagonal are halves. Events are thinned from a uniform pattern.</summary>
    [Fact]
    public void The_posterior_recovers_a_hot_spot_that_the_trend_lacks()
    {
        static double Intensity(double x, double y) => 5 * Math.Exp(0.1 * x + 2 * Math.Exp(-((x - 7) * (x - 7) + (y - 3) * (y - 3)) / 3));
        var random = new Random(1);
        string[] events =
        [
            .. Enumerable
                .Range(0, Poisson.Sample(random, 100 * 100))
                .Select(_ => (X: 10 * random.NextDouble(), Y: 10 * random.NextDouble()))
                .Where(site => site.Y < site.X && 100 * random.NextDouble() < Intensity(site.X, site.Y))
                .Select(site => $"{site.X},{site.Y}"),
        ];
        File.WriteAllLines(Scratch["events.csv"], ["x,y", .. events]);
        IEnumerable<string> targets = from x in Enumerable.Range(1, 9) from y in Enumerable.Range(0, x) select $"{x},{y}.5";
        File.WriteAllLines(Scratch["at.csv"], ["x,y", .. targets]);
        Scratch.Write("triangle.wkt", "POLYGON((0 0, 10 0, 10 10, 0 0))");

        Results results = Run(
            $"{Field}data: {{file: events.csv, crs: none}}\nwindow: triangle.wkt\n"
                + "trend: x\nquadrature: 16\nper: 2\nexceeds: 60\ntargets: at.csv"
        );
        List<Results.Row> cells = results.Rows("cells.csv");
        List<Results.Row> mapped = results.Rows("predictions.csv");
        double Truth(Results.Row row) => 2 * Intensity(row["x"], row["y"]);
        double Exceeds(double x, double y) => results.Rows("probabilities.csv").Last(row => row["x"] == x && row["y"] == y)["probability"];

        Assert.Equal(events.Length, cells.Sum(cell => cell["events"]));
        Assert.Equal(25, cells.Sum(cell => cell["cell_area"]), 1e-6);

        // The best trend in x alone is 0.5 away, and a map that ignored 'per' 0.7.
        Assert.InRange(mapped.Select(row => Math.Log(row["q500"] / Truth(row))).RootMeanSquare(), 0, 0.3);
        Assert.InRange(mapped.Count(row => row["q025"] < Truth(row) && Truth(row) < row["q975"]), 0.9 * mapped.Count, mapped.Count);
        Assert.InRange(Exceeds(7, 2.5), 0.95, 1);
        Assert.InRange(Exceeds(3, 1.5), 0, 0.01);
    }

    [Theory]
    [InlineData($"{Field}cluster: thomas", "does not go with 'field: true'")]
    [InlineData($"{Field}by: cause", "a field is fitted to one pattern")]
    [InlineData($"{Field}trend: [x, y]", "a field takes one trend")]
    [InlineData($"{Field}exceeds: [2, 1]", "give rising intensities")]
    [InlineData("kind: ppm\nexceeds: 1", "this goes with 'field: true'")]
    public void Keys_that_do_not_suit_the_model_are_refused(string keys, string message) =>
        Assert.Contains(message, Assert.Throws<InputException>(() => Run(Fires + keys)).Message);
}
