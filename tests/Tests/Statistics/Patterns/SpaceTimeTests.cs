using ActorGeo.Statistics.Geometry;
using ActorGeo.Statistics.Kriging;
using ActorGeo.Statistics.Patterns.Summaries;
using ActorGeo.Statistics.Patterns.Times;
using ActorGeo.Statistics.Randomness;

namespace ActorGeo.Tests.Statistics.Patterns;

public class SpaceTimeTests
{
    private static readonly Period Period = new(0, 40);
    private static readonly Radii Radii = new(0.2, 2);
    private static readonly Radii Lags = new(9, 3);
    private static readonly Closeness Close = new(0.25, 4);

    /// <summary>The times are whole, so many pairs lie exactly at a lag, at no lag, or with an end of the period at their lag.</summary>
    [Theory]
    [InlineData(true, false)]
    [InlineData(false, false)]
    [InlineData(false, true)]
    public void The_functions_and_counts_are_those_of_a_plain_sum_over_all_pairs(bool isOneType, bool isForward)
    {
        DatedEvents first = Events(150, 1);
        DatedEvents to = isOneType ? first : Events(90, 2);
        var pairs = (
            from i in Enumerable.Range(0, first.Sites.Length)
            from j in Enumerable.Range(0, to.Sites.Length)
            where !isOneType || i != j
            let d = double.Hypot(first.Sites[i].X - to.Sites[j].X, first.Sites[i].Y - to.Sites[j].Y)
            let u = Math.Abs(to.Times[j] - first.Times[i])
            select new
            {
                Distance = d,
                Lag = isForward && to.Times[j] <= first.Times[i] ? double.PositiveInfinity : u,
                W = 1 / ((1 - Math.Abs(first.Sites[i].X - to.Sites[j].X)) * (1 - Math.Abs(first.Sites[i].Y - to.Sites[j].Y))),
                V = first.Times[i] - u >= 0 && first.Times[i] + u <= 40 ? 1 : 2,
            }
        ).ToArray();
        double Joint(double r, double t) => 40 * pairs.Where(p => p.Distance <= r && p.Lag <= t).Sum(p => p.W * p.V) / pairs.Length;
        double Count(double r, double t) => pairs.Count(p => p.Distance <= r && p.Lag <= t) / (isOneType ? 2.0 : 1);

        SpaceTimeK estimator = Estimator(first, to, isForward);
        CloseSums joint = InParts(part => estimator.Joint(to.Times, part, default));
        CloseSums space = InParts(part => estimator.InSpace(part, default));
        CloseSums time = InParts(part => estimator.InTime(part, default));

        AssertEqual([.. Radii.Map(r => r).SelectMany(r => Lags.Map(t => Joint(r, t)))], joint.K);
        AssertEqual(Radii.Map(r => pairs.Where(p => p.Distance <= r).Sum(p => p.W) / pairs.Length), space.K);
        AssertEqual(Lags.Map(t => 40.0 * pairs.Where(p => p.Lag <= t).Sum(p => p.V) / pairs.Length), time.K);
        Assert.Equal(Count(0.25, 4), joint.ClosePairs);
        Assert.Equal(Count(0.25, double.PositiveInfinity), space.ClosePairs);
        Assert.Equal(Count(2, 4), time.ClosePairs);
    }

    [Theory]
    [InlineData(true)]
    [InlineData(false)]
    public void Over_the_permutations_the_mean_is_the_product_of_the_margins(bool isOneType)
    {
        DatedEvents from = Events(60, 3);
        DatedEvents to = isOneType ? from : Events(40, 4);
        SpaceTimeK estimator = Estimator(from, to, isForward: !isOneType);
        var random = new RandomStream(5);
        double Permuted(int _) => estimator.Joint(to.Times.At(random.Permutation(to.Times.Length)), PairPart.Whole, default).K[^1];

        double product = estimator.InSpace(PairPart.Whole, default).K[^1] * estimator.InTime(PairPart.Whole, default).K[^1];
        Shapes.AssertMean(product, [.. Enumerable.Range(0, 2000).Select(Permuted)]);
    }

    private static DatedEvents Events(int count, int seed)
    {
        var random = new RandomStream(seed);
        Site[] sites = Shapes.Square.Uniform(count, random);
        return new(sites, [.. sites.Select(_ => (double)random.Below(41))]);
    }

    private static SpaceTimeK Estimator(DatedEvents from, DatedEvents to, bool isForward) =>
        new(new(Shapes.Square, Correction.Translation, Close.Distance), Period, Radii, Lags, Close, from, to) { IsForward = isForward };

    private static CloseSums InParts(Func<PairPart, CloseSums> term)
    {
        CloseSums first = term(new(0, 2));
        CloseSums second = term(new(1, 2));
        return new([.. first.K.Zip(second.K, (a, b) => a + b)], first.ClosePairs + second.ClosePairs);
    }

    private static void AssertEqual(double[] expected, double[] actual) =>
        Assert.Equal(expected, actual, (a, b) => Math.Abs(a - b) <= 1e-10 * Math.Abs(a));
}
