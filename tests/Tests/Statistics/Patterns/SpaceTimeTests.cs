using ActorGeo.Statistics.Geometry;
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
        double[] joint = InParts(part => estimator.Joint(to.Times, part, default).K);
        double[] close = InParts(part => [estimator.Joint(to.Times, part, default).ClosePairs]);
        double[] space = InParts(part => estimator.InSpace(part, default));
        double[] time = InParts(part => estimator.InTime(part, default));

        AssertEqual([.. Radii.Map(r => r).SelectMany(r => Lags.Map(t => Joint(r, t)))], joint);
        AssertEqual(Radii.Map(r => pairs.Where(p => p.Distance <= r).Sum(p => p.W) / pairs.Length), space);
        AssertEqual(Lags.Map(t => 40.0 * pairs.Where(p => p.Lag <= t).Sum(p => p.V) / pairs.Length), time);
        Assert.Equal([Count(0.25, 4)], close);
    }

    /// <summary>The same weights in time serve for one direction and for both. Without them the mean is 11% too low.</summary>
    [Theory]
    [InlineData(true, 2)]
    [InlineData(false, 1)]
    public void Among_uniform_events_the_mean_is_the_volume_of_the_cylinder(bool isOneType, int directions)
    {
        var random = new RandomStream(5);
        DatedEvents Uniform() => new(Shapes.Square.Uniform(60, random), [.. Enumerable.Range(0, 60).Select(_ => 40 * random.Uniform())]);
        double Estimate(int _)
        {
            DatedEvents first = Uniform();
            DatedEvents to = isOneType ? first : Uniform();
            return Estimator(first, to, isForward: !isOneType).Joint(to.Times, PairPart.Whole, default).K[^1];
        }

        Shapes.AssertMean(directions * Math.PI * 0.2 * 0.2 * 9, [.. Enumerable.Range(0, 400).Select(Estimate)]);
    }

    private static DatedEvents Events(int count, int seed)
    {
        var random = new RandomStream(seed);
        Site[] sites = Shapes.Square.Uniform(count, random);
        return new(sites, [.. sites.Select(_ => (double)random.Below(41))]);
    }

    private static SpaceTimeK Estimator(DatedEvents from, DatedEvents to, bool isForward) =>
        new(new(Shapes.Square, Correction.Translation, Close.Distance), Period, Radii, Lags, Close, from, to) { IsForward = isForward };

    private static double[] InParts(Func<PairPart, double[]> term) => [.. term(new(0, 2)).Zip(term(new(1, 2)), (a, b) => a + b)];

    private static void AssertEqual(double[] expected, double[] actual) =>
        Assert.Equal(expected, actual, (a, b) => Math.Abs(a - b) <= 1e-10 * Math.Abs(a));
}
