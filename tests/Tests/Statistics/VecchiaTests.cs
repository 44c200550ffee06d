using ActorGeo.Statistics.Covariance;
using ActorGeo.Statistics.Geometry;
using ActorGeo.Statistics.Kriging;
using ActorGeo.Statistics.Numerics;
using ActorGeo.Statistics.Predictive;
using ActorGeo.Statistics.Variograms;
using ActorGeo.Statistics.Vecchia;
using ActorGeo.Tests.Support;
using CsCheck;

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
    public void With_every_row_a_neighbour_the_loss_in_a_gap_is_that_of_global_kriging()
    {
        (Observations data, CovarianceModel model) = (NaiveKriging.Data(45, 1, new Random(1)), NaiveKriging.Model("exponential"));
        int[] hidden = [3, 4, 20, 44];
        Estimates exact = IKriging
            .Of(data.Subset([.. Enumerable.Range(0, 45).Except(hidden)]), model, null)
            .Predict(data.AsTargets(hidden), default);

        Assert.Equal(
            hidden
                .Select((row, i) => new NormalPredictive(exact.Means[0][i], exact.Sds[0][i]).Score(data.Responses[0].Values[row]).Crps)
                .Average(),
            GapTrial.Of(data, hidden, hidden, 45).Loss(new(model, default), default),
            1e-8
        );
    }

    [Theory]
    [InlineData("exponential")]
    [InlineData("matern")]
    [InlineData("spherical")]
    public void With_every_earlier_value_as_a_neighbour_the_likelihood_and_the_kriging_are_exact(string family)
    {
        (Observations data, CovarianceModel model) = (NaiveKriging.Data(45, 1, new Random(1)), NaiveKriging.Model(family));
        var covariance = new CovarianceFunction(model, default);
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

    [Fact]
    public void Newtons_steps_reach_a_minimum_from_a_wrong_curvature_and_leave_a_face_alone()
    {
        static double Bowl(double[] u) => 4e4 * Math.Pow(u[0] - 0.5, 2) + 3e4 * Math.Pow(u[0] + u[1] - 0.8, 2) + 50 * u[2];
        double[] start = [0.45, 0.4, 0];
        var polish = new NewtonPolish(start, NewtonPolish.Curvature(u => 0.4 * Bowl(u) + 5e3 * u[1] * u[1], start));
        while (!polish.IsDone)
        {
            polish.Take(Array.ConvertAll(polish.Points, Bowl));
        }

        Assert.True(polish.HasConverged);
        Assert.Equal([0.5, 0.3, 0], polish.Best, (a, b) => Math.Abs(a - b) < 3e-3);
    }
}
