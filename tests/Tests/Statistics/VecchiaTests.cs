using ActorGeo.Statistics.Covariance;
using ActorGeo.Statistics.Geometry;
using ActorGeo.Statistics.Kriging;
using ActorGeo.Statistics.Numerics;
using ActorGeo.Statistics.Variograms;
using ActorGeo.Statistics.Vecchia;
using ActorGeo.Tests.Support;
using CsCheck;
using MathNet.Numerics.LinearAlgebra;

namespace ActorGeo.Tests.Statistics;

public class VecchiaTests
{
    [Fact]
    public void Each_site_of_the_max_min_order_is_the_furthest_from_those_before_it() =>
        Gen.Select(Gen.Int, Gen.Int[1, 60], Gen.Int[1, 9])
            .ForAll(30, shape =>
            {
                // Whole coordinates bring ties, repeated sites, and sites on one line.
                var random = new Random(shape.Item1);
                Site[] sites = [.. Enumerable.Range(0, shape.Item2).Select(_ => new Site(random.Next(20), random.Next(shape.Item3)))];
                int[] order = MaxMinOrder.Of(sites);
                double Gap(int site, int before) => order.Take(before).Min(earlier => sites[site].DistanceTo(sites[earlier]));
                Assert.Equal(Enumerable.Range(0, sites.Length), order.Order());
                Assert.All(Enumerable.Range(1, sites.Length - 1), i =>
                    Assert.Equal(order.Skip(i).Max(later => Gap(later, i)), Gap(order[i], i), 1e-9)
                );
            });

    [Fact]
    public void A_sample_of_the_terms_keeps_the_weight_of_each_scale() =>
        Gen.Select(Gen.Int[2, 200_000], Gen.Bool)
            .ForAll(12, shape =>
            {
                TermWeights all = shape.Item2 ? TermWeights.Balanced(shape.Item1) : TermWeights.Equal(shape.Item1),
                    sample = all.Sample([.. Enumerable.Range(0, shape.Item1)]);
                Assert.InRange(sample.Values.Count(weight => weight > 0), 0.9 * Math.Min(shape.Item1, 8000), 8001);
                for (int head = shape.Item1; head > 0; head /= 4)
                {
                    Assert.Equal(1, sample.Values[..head].Sum() / all.Values[..head].Sum(), 0.02);
                }
            });

    [Fact]
    public void Weighted_terms_are_the_conditional_densities_of_textbook_kriging()
    {
        (Observations data, CovarianceModel model) = (NaiveKriging.Data(20, 1, new Random(1)), NaiveKriging.Model("matern"));
        var sets = new ConditioningSets(data with { Responses = [data.Responses[0] with { Design = [], Mean = 0 }] }, 20);
        (Site[] sites, double[] values) = (sets.Data.Sites, sets.Data.Responses[0].Values);
        double[] weights = [.. sites.Select((_, t) => t % 3 * 0.7)];
        var all = Matrix<double>.Build.Dense(20, 20, (i, j) =>
            i == j ? 1 : (1 - NaiveKriging.Gamma(model, 0, 0, sites[i], sites[j])) / 1.1
        );
        Matrix<double> root = all.Cholesky().Factor;
        Vector<double> errors = root.Solve(Vector<double>.Build.Dense(values));
        TermSums sums = TermSums.Total(sets.Blocks(new(weights), 5).Select(block => block.Sum(new CovarianceFunction(model), default)));

        Assert.Equal(weights.Select((weight, t) => 2 * weight * Math.Log(root[t, t])).Sum(), sums.LogDeterminant, 1e-7);
        Assert.Equal(weights.Select((weight, t) => weight * errors[t] * errors[t]).Sum(), sums.Products[0], 1e-6);
    }

    [Fact]
    public void The_evidence_around_a_row_that_is_left_out_knows_nothing_of_its_value() =>
        Gen.Int[0, 299]
            .ForAll(15, row =>
            {
                Observations data = NaiveKriging.Data(300, 1, new Random(1));
                var sets = new ConditioningSets(data, 8);
                int[] around = new Surroundings(data.Sites, sets.Order, 8, Metric.Plain).NewSearch()(data.Sites[row], row).ToArray();
                Departure With(double own, double others) =>
                    new LocalEvidence(
                        sets,
                        [.. data.Responses[0].Values.Select((value, i) => value * (i == row ? own : others))],
                        new CovarianceFunction(NaiveKriging.Model("exponential"))
                    ).At(data.Sites[row], around, row);
                Assert.Equal(With(1, 1), With(100, 1));
                Assert.Equal(9, With(1, 3).Variance / With(1, 1).Variance, 1e-9);
            });

    [Fact]
    public void Smooth_coordinates_give_back_any_anisotropy() =>
        Gen.Select(Gen.Double[0.05, 0.999], Gen.Double[0.01, 179.99], Gen.Double[0.1, 5])
            .ForAll(50, given =>
            {
                Structure own = NaiveKriging.Of("matern", 1, given.Item3, 1.5) with { Ratio = given.Item1, Azimuth = given.Item2 },
                    template = own with { Range = double.NaN, Shape = double.NaN, Ratio = double.NaN, Azimuth = double.NaN };
                var free = new FreeParameters(new([template]), 1, isSmooth: true);
                Structure back = free.At(free.PointOf(new([own]))).Structures[0];
                Assert.Equal(
                    [own.Range, own.Shape, own.Ratio, own.Azimuth],
                    [back.Range, back.Shape, back.Ratio, back.Azimuth],
                    (double a, double b) => Math.Abs(a - b) < 1e-7
                );
            });

    [Theory]
    [InlineData("exponential")]
    [InlineData("matern")]
    [InlineData("spherical")]
    public void With_every_earlier_value_as_a_neighbour_the_likelihood_and_the_kriging_are_exact(string family)
    {
        (Observations data, CovarianceModel model) = (NaiveKriging.Data(45, 1, new Random(1)), NaiveKriging.Model(family));
        var covariance = new CovarianceFunction(model);
        LikelihoodParts exact = LikelihoodFit.Exact(data)(model),
            parts = TermSums
                .Total(new ConditioningSets(data, 45).Blocks().Select(block => block.Sum(covariance, default)))
                .ToParts(covariance.Scales[0]);
        Assert.Equal(
            [exact.LogDeterminant, exact.ResidualSquares, exact.TrendLogDeterminant],
            [parts.LogDeterminant, parts.ResidualSquares, parts.TrendLogDeterminant],
            (double a, double b) => Math.Abs(a - b) < 1e-7
        );

        Site[] sites = Naive.Sites(11, new Random(2));
        Estimates estimates = new VecchiaKriging(data, model, 45).Predict(NaiveKriging.Targets([.. sites, data.Sites[3]], 1), default);
        Assert.All(sites, (site, i) =>
        {
            (double mean, double sd) = NaiveKriging.Predict(data, model, site);
            Assert.Equal([mean, sd], [estimates.Means[0][i], estimates.Sds[0][i]], (double a, double b) => Math.Abs(a - b) < 1e-7);
        });
        Assert.Equal(data.Responses[0].Values[3], estimates.Means[0][^1], 1e-7);
    }

    [Theory]
    [InlineData(0.02)]
    [InlineData(1)]
    [InlineData(4)]
    public void Damped_steps_reach_a_minimum_on_a_face_whatever_the_curvature_is_said_to_be(double error)
    {
        var curvature = Matrix<double>.Build.DenseOfRowArrays([7e4, 3e4, 0], [3e4, 3e4, 0], [0, 0, 0]);
        (Vector<double> centre, Vector<double> tilt) = (Vector<double>.Build.Dense([0.5, 0.3, 0]), Vector<double>.Build.Dense([0, 0, 50]));
        var search = new TrustRegion([0.9, 1, 0.3], 1e-3);
        for (int round = 0; round < 60 && !search.HasConverged; round++)
        {
            Vector<double> u = Vector<double>.Build.Dense(search.Trial) - centre;
            search.Take(u * curvature * u / 2 + tilt * u, curvature * u + tilt, error * curvature);
        }

        Assert.True(search.HasConverged);
        Assert.Equal([0.5, 0.3, 0], search.Best, (a, b) => Math.Abs(a - b) < 1e-3);
    }
}
