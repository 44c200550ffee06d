using ActorGeo.Statistics.Geometry;
using ActorGeo.Statistics.Patterns;
using ActorGeo.Statistics.Patterns.Processes;
using ActorGeo.Statistics.Patterns.Summaries;
using ActorGeo.Statistics.Patterns.Windows;
using MathNet.Numerics.Statistics;

namespace ActorGeo.Tests.Statistics.Patterns;

public class SummaryTests
{
    private static readonly Window Polygon = Shapes.Random(7, 16);
    private static readonly Radii Reach = new(40, 8);

    [Theory]
    [InlineData("None", false)]
    [InlineData("Border", false)]
    [InlineData("Border", true)]
    [InlineData("Isotropic", false)]
    [InlineData("Isotropic", true)]
    [InlineData("Translation", true)]
    public void K_and_the_pair_correlation_match_their_definitions(string name, bool cross)
    {
        var correction = new EdgeCorrection(Polygon, Enum.Parse<Correction>(name), Reach.Max + 3);
        Events Draw(int count, int seed) =>
            Polygon.Uniform(count, new(seed)) is var sites ? new(sites, [.. sites.Select(site => 1e-3 * (3 + Math.Sin(site.X)))]) : null;
        Events from = Draw(45, 1),
            to = cross ? Draw(30, 2) : from;
        (int I, double Distance, double Weight)[] pairs =
        [
            .. from i in Enumerable.Range(0, @from.Sites.Length)
            from j in Enumerable.Range(0, to.Sites.Length)
            let a = @from.Sites[i]
            let b = to.Sites[j]
            where a != b && a.DistanceTo(b) < Reach.Max + 3
            let share = name == "Isotropic" ? Shapes.CircleShare(Polygon, a, a.DistanceTo(b))
            : name == "Translation" ? correction.Overlap.Share(b.X - a.X, b.Y - a.Y)
            : 1
            select (i, a.DistanceTo(b), 1 / (share * @from.Intensity[i] * to.Intensity[j])),
        ];
        double Naive(double depth, Func<double, double> term)
        {
            bool[] inner = [.. from.Sites.Select(site => name != "Border" || Shapes.Depth(Polygon, site) >= depth)];
            return pairs.Where(pair => inner[pair.I]).Sum(pair => pair.Weight * term(pair.Distance))
                / (name == "Border" ? from.Intensity.Where((_, i) => inner[i]).Sum(value => 1 / value) : Polygon.Area);
        }

        double[] k = PairFunctions.K(correction, Reach, from, to, default),
            g = PairFunctions.PairCorrelation(correction, Reach, 3, from, to)(PairPart.Whole, default);
        for (int step = 1; step < Reach.Count; step++)
        {
            double r = Reach[step];
            Assert.Equal(Naive(r, d => d <= r ? 1 : 0), k[step], 1e-3);
            Assert.Equal(Naive(r + 3, d => Math.Max(0, 0.25 * (1 - Math.Pow((d - r) / 3, 2))) / (Math.Tau * r)), g[step], 1e-6);
        }
    }

    [Theory]
    [InlineData("Isotropic")]
    [InlineData("Translation")]
    public void Under_randomness_every_function_has_its_theory_as_its_mean(string name)
    {
        string[] names = ["K", "pcf", "Kcross", "H", "G", "F"];
        SummaryFunction[] functions = [.. names.Select(SummaryFunction.Find)];
        var observed = new Pattern([new Site[120], new Site[60]], 1);
        var estimator = new SummaryEstimator(functions, new(Polygon, Enum.Parse<Correction>(name), 14), new(10, 2), observed, null)
        {
            Symmetric = true,
        };
        double[][][] curves =
        [
            .. Enumerable
                .Range(0, 120)
                .Select(seed => estimator.Estimate(new CompleteRandomness(observed).Simulate(Polygon, new(seed), default), default)),
        ];

        // With a fixed count, G and F differ from their Poisson theory by a little.
        Assert.All(functions, (function, f) =>
            Shapes.AssertMean(estimator.Theory(function)[1], curves.Select(curve => curve[f][1]), f >= 4 ? 0.002 : 0)
        );
    }

    [Fact]
    public void A_distance_that_equals_a_radius_counts_there_with_every_correction()
    {
        var window = new Window([new Box(new(0, 3), new(0, 3)).Corners]);
        var events = new Events([new(1.1, 1.1), new(1.4, 1.5)]);
        var radii = new Radii(1, 10);
        Assert.All(Enum.GetValues<Correction>(), kind =>
            Assert.Equal(5, Array.FindIndex(PairFunctions.K(new(window, kind, 1), radii, events, events, default), k => k > 0))
        );
        Assert.Equal(5, Array.IndexOf(new NearestFunctions(window, radii, true, 2).G(events.Sites, events.Sites), 1));
    }

    [Fact]
    public void The_variance_formulas_match_the_variance_of_simulated_K()
    {
        var radii = new Radii(0.2, 4);
        Site[][] patterns = [.. Enumerable.Range(0, 4000).Select(seed => Shapes.Square.Uniform(100, new(seed)))];
        double[][] curves =
        [
            .. patterns
                .Select(sites => new Events(sites))
                .Select(events => PairFunctions.K(new(Shapes.Square, Correction.Isotropic, 0.2), radii, events, events, default)),
        ];
        double[][] own = [.. patterns.Take(150).Select(sites => KVariance.ChetwyndDiggle(Shapes.Square, sites, radii, default))];
        foreach (int step in (int[])[1, 2, 4])
        {
            // The variance of 4,000 values has a relative standard error near 2.5%. Ripley's expansion is for small r.
            double variance = curves.Select(curve => curve[step]).Variance();
            Assert.Equal(1, KVariance.LotwickSilverman(Shapes.Square, 100, radii)[step] / variance, 0.1);
            Assert.Equal(1, KVariance.Ripley(Shapes.Square, 100, radii)[step] / variance, step < 4 ? 0.1 : 0.2);
            Shapes.AssertMean(variance, own.Select(curve => curve[step]), 0.1 * variance);
        }

        // Pairs across the parts' borders are lost, so the subregions' variance is a little above the whole window's.
        Site[][] dense = [.. Enumerable.Range(0, 60).Select(seed => Shapes.Square.Uniform(900, new(seed)))];
        Assert.InRange(
            dense.Average(sites => KVariance.Subregions(Shapes.Square, sites, new(0.02, 1), default)[1])
                / KVariance.LotwickSilverman(Shapes.Square, 900, new(0.02, 1))[1],
            0.8,
            1.4
        );
    }
}
