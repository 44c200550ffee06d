using ActorGeo.Statistics.Bayes;
using ActorGeo.Statistics.Geometry;
using ActorGeo.Statistics.Numerics;
using ActorGeo.Statistics.Predictive;
using ActorGeo.Statistics.Randomness;
using ActorGeo.Statistics.Regression;
using ActorGeo.Tests.Support;
using CsCheck;
using MathNet.Numerics.Distributions;

namespace ActorGeo.Tests.Statistics;

public class CubatureTests
{
    /// <summary>A point p of a convex set is the nearest to zero exactly when pᵀa ≥ pᵀp for every a of the set.</summary>
    [Fact]
    public void The_search_ends_at_the_point_of_the_hull_that_is_nearest_to_zero_even_among_repeated_vectors() =>
        Gen.Int.ForAll(60, seed =>
        {
            var random = new Random(seed);
            int dimension = random.Next(1, 30);
            double offset = random.Next(3) * 0.7;
            double[] Vector() => [.. Normal.Samples(random, offset, 1).Take(dimension)];
            double[][] distinct = [.. Enumerable.Range(0, random.Next(1, 200)).Select(_ => Vector())],
                vectors = [.. distinct, .. distinct];
            var hull = new NearestHullPoint(vectors, 100);

            int steps = Enumerable.Range(0, 1000).TakeWhile(_ => hull.Advance()).Count();

            double[] point =
            [
                .. Enumerable.Range(0, dimension).Select(i => hull.Used.Zip(hull.Weights, (v, w) => w * vectors[v][i]).Sum()),
            ];
            Assert.InRange(steps, 1, 999);
            Assert.InRange(hull.Used.Count, 1, dimension + 1);
            Assert.All(hull.Weights, weight => Assert.True(weight > 0));
            Assert.Equal(1, hull.Weights.Sum(), 1e-12);
            Assert.All(vectors, vector => Assert.True(Vectors.Dot(point, vector) > Vectors.Dot(point, point) - 1e-6));
        });

    /// <summary>Few stations, a vague prior on the variance and a free smoothness leave the parameters all but unknown.</summary>
    [Theory]
    [InlineData(1, 15, 0, 1)]
    [InlineData(2, 25, 0, 2)]
    [InlineData(3, 40, 0, 3)]
    [InlineData(1, 40, 8, 4)]
    public void Under_a_wide_posterior_the_selected_draws_predict_as_all_do_away_from_the_probes(
        int responses,
        int sites,
        int neighbours,
        int seed
    )
    {
        const int Count = 4000;
        var random = new Random(seed);
        Site[] stations = Naive.Sites(sites, random),
            targets = Naive.Sites(150, random);
        var fits = new List<FittedModel>();
        for (int j = 0; j < responses; j++)
        {
            var variance = VariancePrior.Elicit("half-cauchy", 10);
            var priors = new Priors(new(0.3, 60), new(0.05, 1.95), j == responses - 1, variance) { LogUniformPhi = true };
            SpatialModel model = Naive.Simulate(
                stations,
                priors,
                new(4, 0.8, priors.Nugget ? 0.2 : 0),
                1,
                random,
                [.. fits.Select(fit => fit.Model)]
            );
            fits.Add(new(model with { Neighbours = neighbours }, new Chain(model, 500, new RandomStream(j)).RunTo(500 + Count)));
        }

        var all = new Coregionalisation(fits);
        double[][][] Covariates(Site[] places) =>
            [.. fits.Select(double[][] (_) => [[.. places.Select(_ => 1.0)], [.. places.Select(place => 2 * place.X)]])];
        Site[] probed =
        [
            .. DrawSelection.ChooseProbes([.. fits.Select(fit => fit.Model)], targets, Covariates(targets)).Select(t => targets[t]),
        ];
        var probes = new Probes(all, probed, Covariates(probed), [.. fits.Select(_ => Transform.Identity)], responses > 1 ? [(0, 1)] : []);
        ProbedBatch[] batches = [.. Enumerable.Range(0, DrawSelection.Batches).Select(batch => DrawSelection.Measure(all, probes, batch))];

        DrawSelection selection = DrawSelection.Find(probes.Functionals, batches, Count);

        int size = selection.Draws.Length;
        Accuracy found = Errors(all.At(selection.Draws, selection.Weights)),
            thinned = Errors(all.At([.. Enumerable.Range(0, size).Select(i => i * Count / size)]));
        Assert.InRange(found.Probability, selection.Added.Probability / 5, 0.003);
        Assert.InRange(found.Quantile, selection.Added.Quantile / 5, 0.02);
        Assert.InRange(thinned.Probability, 0.003, 1);

        Accuracy Errors(Coregionalisation few)
        {
            using TilePredictor exact = new(all, targets, Covariates(targets)),
                near = new(few, targets, Covariates(targets));
            Accuracy greatest = default;
            for (int t = 0; t < targets.Length; t++)
            {
                exact.MoveTo(t);
                near.MoveTo(t);
                foreach ((NormalMixture a, NormalMixture b) in fits.Select((_, j) => (exact[j], near[j])))
                {
                    double[] bounds = [.. Enumerable.Range(-3, 7).Select(z => a.Mean + 0.7 * z * a.Sd)];
                    greatest = new(
                        Math.Max(greatest.Probability, bounds.Max(bound => Math.Abs(a.Below(bound) - b.Below(bound)))),
                        Math.Max(
                            greatest.Quantile,
                            ((double[])[0.025, 0.5, 0.975]).Max(p => Math.Abs(a.Quantile(p) - b.Quantile(p)) / a.Sd)
                        )
                    );
                }
            }

            return greatest;
        }
    }

    [Fact]
    public void The_crps_of_a_few_weighted_components_is_the_integral_that_defines_it()
    {
        var mixture = new NormalMixture([0.7, 0.05, 0.25]);
        ((double[])[0, 4, -1]).CopyTo(mixture.Means);
        ((double[])[1, 0.2, 3]).CopyTo(mixture.Variances);
        mixture.Prepare();
        double below = MathNet.Numerics.Integrate.GaussLegendre(x => Math.Pow(mixture.Below(x), 2), -15, 0.5, 128);
        double above = MathNet.Numerics.Integrate.GaussLegendre(x => Math.Pow(mixture.AtLeast(x), 2), 0.5, 15, 128);

        Assert.Equal(below + above, ForecastScore.Of(mixture, 0.5).Crps, 1e-8);
    }
}
