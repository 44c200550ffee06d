using ActorGeo.Statistics.Averaging;
using ActorGeo.Statistics.Diagnostics;
using ActorGeo.Statistics.Geometry;
using ActorGeo.Statistics.Kriging;
using ActorGeo.Statistics.Numerics;
using ActorGeo.Statistics.Predictive;
using ActorGeo.Statistics.Randomness;
using ActorGeo.Statistics.Regression;
using ActorGeo.Tests.Support;
using CsCheck;
using MathNet.Numerics.Distributions;
using MathNet.Numerics.LinearAlgebra;
using MathNet.Numerics.LinearAlgebra.Factorization;

namespace ActorGeo.Tests.Statistics;

/// <summary>Mixtures of models: their weights, and the distributions that they give.</summary>
public class AveragingTests
{
    /// <summary>Four models' log densities at 60 points.</summary>
    private static readonly double[][] Pointwise =
    [
        .. Enumerable
            .Range(1, 4)
            .Select(k =>
                Enumerable
                    .Range(1, 60)
                    .Select(i =>
                        -0.5 * Math.Pow(
                            2 * Math.Sin(i * 1.7) - 0.6 * (k - 2.2) * Math.Cos(i * k * 0.3),
                            2
                        ) / (0.5 + 0.4 * k) - 0.5 * Math.Log(0.5 + 0.4 * k)
                    )
                    .ToArray()
            ),
    ];

    /// <summary>From loo 2.5.1: stacking_weights with reltol = 1e-14, and loo_compare.</summary>
    [Fact]
    public void Stacking_weights_and_differences_are_those_of_loo()
    {
        PointwiseSum difference = PointwiseSum.Of([.. Pointwise[1].Zip(Pointwise[2], (a, b) => a - b)]);

        Assert.Equal([0, 0.1126687, 0.7032004, 0.1841309], Stacking.Weights(Pointwise), (a, b) => Math.Abs(a - b) < 1e-4);
        Assert.Equal(-1.597187313, difference.Sum, 1e-8);
        Assert.Equal(2.592169547, difference.StandardError, 1e-8);
    }

    /// <summary>At the maximum, the mean of pₖ / Σ w p is 1 for a model with weight, and at most 1 for any other.</summary>
    [Fact]
    public void No_model_could_improve_a_stack_even_among_copies_and_outliers() =>
        Gen.Select(Gen.Int[1, 12], Gen.Int[2, 80], Gen.Int, Gen.Int[-2, 3].Select(power => Math.Pow(10, power)))
            .ForAll(60, given =>
            {
                var random = new Random(given.Item3);
                double[][] distinct =
                [
                    .. Enumerable.Range(0, given.Item1).Select(_ => Normal.Samples(random, 0, given.Item4).Take(given.Item2).ToArray()),
                ];
                double[][] models = [.. distinct, distinct[0]];
                double[] weights = Stacking.Weights(models);
                double[] mixture =
                [
                    .. models[0].Select((_, i) => Weighting.LogSum([.. models.Zip(weights, (own, w) => own[i] + Math.Log(w))])),
                ];

                Assert.Equal(1, weights.Sum(), 1e-9);
                Assert.All(models, own => Assert.InRange(own.Zip(mixture, (p, all) => Math.Exp(p - all)).Average(), 0, 1.002));
            });

    /// <summary>Baran and Lerch's closed form.</summary>
    [Theory]
    [InlineData(0.2, 3)]
    [InlineData(1.1, 0.05)]
    [InlineData(0.7, 900)]
    public void The_crps_on_the_scale_of_the_data_is_that_of_a_lognormal(double sd, double observed)
    {
        static double Phi(double z) => Normal.CDF(0, 1, z);
        double w = (Math.Log(observed) - 1) / sd;
        double exact = observed * (2 * Phi(w) - 1) - 2 * Math.Exp(1 + sd * sd / 2) * (Phi(w - sd) + Phi(sd / Math.Sqrt(2)) - 1);

        Assert.Equal(1, TransformedMixture.Of(new NormalPredictive(1, sd), Transform.Log).Crps(observed) / exact, 1e-3);
    }

    [Fact]
    public void A_mixture_over_scales_has_the_quantiles_and_moments_of_its_parts()
    {
        var mixture = new TransformedMixture(
            [new(new NormalPredictive(5, 2), Transform.Identity, 0.3), new(new NormalPredictive(1, 0.5), Transform.Log, 0.7)]
        );
        var lognormal = new LogNormal(1, 0.5);
        double mean = 0.3 * 5 + 0.7 * lognormal.Mean;

        Assert.All([0.025, 0.5, 0.975], p =>
            Assert.Equal(p, 0.3 * Normal.CDF(5, 2, mixture.Quantile(p)) + 0.7 * lognormal.CumulativeDistribution(mixture.Quantile(p)), 1e-6)
        );
        Assert.Equal(mean, mixture.Moments(Transform.Identity).Mean, 1e-12);
        Assert.Equal(Math.Sqrt(0.3 * 29 + 0.7 * Math.Exp(2.5) - mean * mean), mixture.Moments(Transform.Identity).Sd, 1e-12);
    }

    [Fact]
    public void The_slope_of_a_transform_is_its_derivative() =>
        Assert.All(
            [Transform.Identity.Over(4), Transform.Log, Transform.Sqrt.Over(3), Transform.Identity.Plus(2).BoxCoxed(-0.5)],
            transform => Assert.Equal(Math.Log((transform.Apply(3.0001) - transform.Apply(2.9999)) / 0.0002), transform.LogSlope(3), 1e-7)
        );

    /// <summary>The evidence is summed over a grid of the prior, from dense algebra.</summary>
    [Fact]
    public void The_odds_of_a_class_against_the_regression_are_those_of_quadrature()
    {
        var random = new Random(3);
        Site[] sites = Naive.Sites(25, random);
        double[] values = new NaiveField(h => Math.Exp(-h * h / 0.06), 0.3).Simulate(sites, 0, random);
        var data = new Observations(sites, [new(values, [[.. values.Select(_ => 1.0)]], 0)]);
        double LogLikelihood(Matrix<double> correlations)
        {
            Cholesky<double> factor = correlations.Cholesky();
            Vector<double> y = Vector<double>.Build.Dense(values);
            double information = factor.Solve(Vector<double>.Build.Dense(25, 1)).Sum();
            double squares = y * factor.Solve(y) - Math.Pow(factor.Solve(y).Sum(), 2) / information;
            return -(factor.DeterminantLn + Math.Log(information) + 24 * Math.Log(squares)) / 2;
        }

        double Term(double a, double b)
        {
            double range = ModelClass.UsualRange(sites) * Math.Exp(1.1 * a) / 1.43;
            double kappa = 1 / (1 + Math.Exp(2 - 2.2 * b));
            double logPrior = Math.Log(0.2 * 0.2 * Normal.PDF(0, 1, a) * Normal.PDF(0, 1, b));
            return logPrior + LogLikelihood(new NaiveField(h => (1 - kappa) * Math.Exp(-Math.Pow(h / range, 2)), kappa).Among(sites));
        }

        double[] grid = [.. Enumerable.Range(-20, 41).Select(step => 0.2 * step)];
        double exact = Weighting.LogSum(
            [.. grid.SelectMany(a => grid.Select(b => Term(a, b)))]
        ) - LogLikelihood(Matrix<double>.Build.DenseIdentity(25));
        double Evidence(string family) =>
            new ClassPosterior(data, ModelClass.All.First(one => one.Family == family), 0).Fit(600, new RandomStream(1)).LogEvidence;

        Assert.Equal(exact, Evidence("gaussian") - Evidence(null), 0.08);
    }
}
