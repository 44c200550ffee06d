using ActorGeo.Statistics.Bayes;
using ActorGeo.Statistics.Covariance;
using ActorGeo.Statistics.Numerics;
using ActorGeo.Statistics.Randomness;
using ActorGeo.Statistics.Sampling;
using ActorGeo.Tests.Support;
using MathNet.Numerics;
using MathNet.Numerics.Distributions;
using MathNet.Numerics.LinearAlgebra;
using MathNet.Numerics.Statistics;

namespace ActorGeo.Tests.Statistics;

public class SamplerTests
{
    private static readonly Priors Free = new(new(1, 12), new(0.2, 1.8), true, VariancePrior.Elicit("uniform-sd", 5));

    /// <summary>
    /// Simulation-based calibration (Talts et al. 2018): with parameters drawn from the prior, their ranks among posterior draws
    /// are uniform. A flat prior on β is calibrated at any fixed β. The deviance's rank tests all parameters jointly.
    /// </summary>
    [Theory]
    [InlineData("uniform-sd", true, null)]
    [InlineData("uniform-variance", false, null)]
    [InlineData("half-cauchy", true, null)]
    [InlineData("inverse-gamma", true, "uniform-variance")]
    [InlineData("uniform-sd", true, null, 6)]
    [InlineData("uniform-sd", true, null, 0, true)]
    [InlineData("half-cauchy", true, null, 0, false, true)]
    [Slow]
    public void The_ranks_of_true_parameters_among_the_draws_are_uniform(
        string family,
        bool nugget,
        string nuggetFamily,
        int neighbours = 0,
        bool anisotropic = false,
        bool sideBySide = false
    )
    {
        const int Fits = 300,
            Bins = 10,
            Warmup = 600,
            Thinning = 12;
        var random = new Random(7);
        bool isExponential = neighbours > 0 || anisotropic;
        var priors = Free with
        {
            // These two tabulate a Matérn at every step, which would take long here. At ν = ½ it is the exponential.
            Shape = isExponential ? new(0.5, 0.5) : Free.Shape,
            Nugget = nugget,
            Azimuth = anisotropic ? double.NaN : 0,
            Ratio = anisotropic ? double.NaN : 1,
            Variance = VariancePrior.Elicit(family, 5),
            NuggetVariance = nuggetFamily is null ? null : VariancePrior.Elicit(nuggetFamily, 2),
        };
        double DrawVariance(VariancePrior prior) =>
            prior switch
            {
                VariancePrior.UniformSd u => Math.Pow(ContinuousUniform.Sample(random, u.Low, u.High), 2),
                VariancePrior.UniformVariance u => ContinuousUniform.Sample(random, u.Low, u.High),
                VariancePrior.InverseGamma g => InverseGamma.Sample(random, 2, g.Scale),
                _ => Math.Abs(Cauchy.Sample(random, 0, ((VariancePrior.HalfCauchy)prior).Scale)),
            };
        var counts = new Dictionary<string, int[]>();
        for (int fit = 0; fit < Fits; fit++)
        {
            double variance = DrawVariance(priors.Variance),
                tau2 = nuggetFamily is null ? 0 : DrawVariance(priors.NuggetVariance),
                xi2 = variance + tau2;
            var truth = new CorrelationParameters(
                1 + 11 * random.NextDouble(),
                priors.Shape.Low + priors.Shape.Width * random.NextDouble(),
                tau2 > 0 || !nugget ? tau2 / xi2 : random.NextDouble()
            );
            if (anisotropic)
            {
                truth = truth with { Azimuth = 180 * random.NextDouble(), Ratio = Math.Exp(-Rayleigh.Sample(random, 0.6)) };
            }

            SpatialModel model = Naive.Simulate(Naive.Sites(16, random), priors, truth, xi2, random) with
            {
                Neighbours = neighbours,
                Family = CorrelationFamily.Find(isExponential ? "exponential" : "matern"),
            };
            Draws draws = sideBySide
                ? SideBySide(model, new RandomStream(fit))
                : new Chain(model, Warmup, new RandomStream(fit)).RunTo(Warmup + Thinning * (Bins - 1));
            void Rank(string name, double value, Func<int, double> drawn)
            {
                counts.TryAdd(name, new int[Bins]);
                counts[name][Enumerable.Range(0, Bins - 1).Count(d => drawn(Thinning * d) < value)]++;
            }

            Rank("phi", truth.Phi, d => draws.Correlation(d).Phi);
            if (!priors.Shape.IsPoint)
            {
                Rank("nu", truth.Shape, d => draws.Correlation(d).Shape);
            }

            if (anisotropic)
            {
                Rank("azimuth", truth.Azimuth, d => draws.Correlation(d).Azimuth);
                Rank("ratio", truth.Ratio, d => draws.Correlation(d).Ratio);
            }

            Rank("xi2", xi2, draws.Xi2);
            Rank("tau2 or sigma2", nugget ? xi2 * truth.Kappa : xi2, d => draws.Xi2(d) * (nugget ? draws.Correlation(d).Kappa : 1));
            Rank("intercept", 2, d => draws.Beta(d)[0]);
            Rank("slope", -1, d => draws.Beta(d)[1]);
            Rank("deviance", Deviance(model, truth, xi2, [2, -1]), draws.Deviance);
        }

        // 49 tests in all, each at the level 0.0002.
        Assert.All(counts, ranks =>
            Assert.InRange(
                ranks.Value.Sum(count => Math.Pow(count - Fits / Bins, 2) / (Fits / Bins)),
                0,
                ChiSquared.InvCDF(Bins - 1, 0.9998)
            )
        );
    }

    [Fact]
    public void With_the_correlation_fixed_the_draws_follow_the_conjugate_posterior()
    {
        const int Count = 40_000;
        var truth = new CorrelationParameters(3, 0.7, 0);
        SpatialModel model = Naive.Simulate(
            Naive.Sites(20, new Random(2)),
            new(new(3, 3), new(0.7, 0.7), false, new VariancePrior.InverseGamma(40)),
            truth,
            1,
            new Random(3)
        );
        var (x, y, precision) = (
            Matrix<double>.Build.DenseOfColumnArrays(model.Design),
            Vector<double>.Build.Dense(model.Response),
            Naive.Correlations(model.Sites, truth).Inverse()
        );
        Matrix<double> covariance = (x.Transpose() * precision * x).Inverse();
        Vector<double> beta = covariance * x.Transpose() * precision * y,
            residual = y - x * beta;
        var xi2 = new InverseGamma(2 + 18 / 2.0, 40 + residual * precision * residual / 2);

        Draws draws = new Chain(model, 0, new RandomStream(1)).RunTo(Count);

        double slopeSd = Math.Sqrt(xi2.Mean * covariance[1, 1]),
            error = 4.5 / Math.Sqrt(Count);
        Assert.Equal(xi2.Mean, draws.Series(draws.Xi2).Mean(), error * xi2.StdDev);
        Assert.Equal(beta[1], draws.Series(d => draws.Beta(d)[1]).Mean(), error * slopeSd);
        Assert.Equal(slopeSd, draws.Series(d => draws.Beta(d)[1]).StandardDeviation(), error * slopeSd);
    }

    [Fact]
    public void The_dic_is_that_of_the_textbook_deviance()
    {
        SpatialModel model = Naive.Simulate(Naive.Sites(25, new Random(4)), Free, new(4, 1, 0.2), 1, new Random(5));
        Draws draws = new Chain(model, 100, new RandomStream(1)).RunTo(200);
        double mean = draws.Series(d => Deviance(model, draws.Correlation(d), draws.Xi2(d), draws.Beta(d).ToArray())).Mean();
        var centre = new CorrelationParameters(
            draws.Series(d => draws.Correlation(d).Phi).GeometricMean(),
            draws.Series(d => draws.Correlation(d).Shape).GeometricMean(),
            draws.Series(d => draws.Correlation(d).Kappa).Mean()
        );
        double atCentre = Deviance(
            model,
            centre,
            draws.Series(draws.Xi2).GeometricMean(),
            [draws.Series(d => draws.Beta(d)[0]).Mean(), draws.Series(d => draws.Beta(d)[1]).Mean()]
        );

        Assert.Equal(2 * mean - atCentre, DevianceInformation.Of(new(model, draws)).Dic, 1e-6);
        Assert.All(EffectiveRanges.Of(new(model, draws)).Index(), r =>
            Assert.Equal(0.05, Naive.Matern(r.Item * draws.Correlation(r.Index).Phi, draws.Correlation(r.Index).Shape), 1e-8)
        );
    }

    [Fact]
    public void With_every_site_a_neighbour_Vecchias_likelihood_and_leave_one_out_are_exact()
    {
        SpatialModel model = Naive.Simulate(Naive.Sites(25, new Random(4)), Free, new(4, 1, 0.2), 1, new Random(5)),
            near = model with { Neighbours = 25 };
        Draws draws = new Chain(model, 100, new RandomStream(1)).RunTo(150);
        (GlsFit exact, GlsFit found) = (
            new IntegratedLikelihood(model).Fit(new(3, 0.8, 0.1)),
            new IntegratedLikelihood(near).Fit(new(3, 0.8, 0.1))
        );
        double[] Means(SpatialModel fitted) =>
            [.. LeaveOneOut.Run(new([new(fitted, draws)]), [3, 4, 20]).SelectMany(left => new[] { left[0].Score.Mean, left[0].Score.Sd })];

        Assert.Equal(exact.LogWeight, found.LogWeight, 1e-7);
        Assert.Equal(exact.SumOfSquares, found.SumOfSquares, 1e-7);
        Assert.Equal(Means(model), Means(near), (a, b) => Math.Abs(a - b) < 1e-7);
    }

    [Theory]
    [InlineData(double.NaN)]
    [InlineData(40)]
    public void The_ratio_has_one_prior_whether_or_not_the_azimuth_is_given(double azimuth)
    {
        Priors priors = Free with { Azimuth = azimuth, Ratio = double.NaN };
        var random = new Random(1);
        double Draw() => priors.Constrain([.. Normal.Samples(random, 0, 1).Take(priors.Dimension)], out _).Ratio;
        double[] ratios = [.. Enumerable.Range(0, 20_000).Select(_ => Draw())];
        static double Below(double ratio) => Math.Exp(-Math.Pow(Math.Log(ratio) / 0.6, 2) / 2);

        // The standard error is at most 0.0036.
        Assert.All([0.2, 0.5, 0.8], r => Assert.Equal(Below(r), ratios.Count(ratio => ratio < r) / 20_000.0, 0.012));
        Assert.Equal(Below(0.5), Integrate.OnClosedInterval(Priors.RatioDensity, 0, 0.5), 1e-6);
    }

    [Fact]
    public void Chains_through_candidates_from_a_poor_proposal_have_the_posterior_of_a_long_chain()
    {
        SpatialModel model = Naive.Simulate(Naive.Sites(30, new Random(4)), Free, new(4, 1, 0.2), 1, new Random(5));
        var pool = new CandidatePool(3, MixtureProposal.About([1, -1, 1], [1.2, 0, 0, 0, 1.2, 0, 0, 0, 1.2]));
        Candidates Score(int first, int count) =>
            Candidates.Score([new(model)], pool.Proposal, new RandomStream(3), (first, count), default);
        Assert.Equal(Score(9, 2).Values, Candidates.Join([Score(9, 1), Score(10, 1)]).Values);
        pool.Add(Score(0, 9000));
        double atFirst = pool.Efficiency(1);
        pool.Add(Score(9000, 1500));
        pool.Add(Score(10_500, 1500));
        Draws walked = pool.Chains([model], 4, 3000, new RandomStream(4))[0],
            chained = new Chain(model, 1000, new RandomStream(1)).RunTo(11_000);

        Assert.InRange(atFirst, 0.02, 0.3);
        Assert.InRange(pool.Efficiency(1), 0.6, 1);
        Func<Draws, int, double>[] quantities =
        [
            (draws, d) => draws.Correlation(d).Phi,
            (draws, d) => draws.Correlation(d).Shape,
            (draws, d) => draws.Correlation(d).Kappa,
            (draws, d) => draws.Xi2(d),
            (draws, d) => draws.Beta(d)[1],
        ];
        Assert.All(quantities, quantity =>
        {
            // The effective sizes are above 1,000. The candidates themselves are about one standard deviation off.
            (double mean, double sd) = chained.Series(d => quantity(chained, d)).MeanStandardDeviation();
            Assert.Equal(mean, walked.Series(d => quantity(walked, d)).Mean(), 0.12 * sd);
        });
    }

    [Theory]
    [InlineData(0)]
    [InlineData(5)]
    public void A_chain_continued_from_checkpoints_gives_the_same_draws(int neighbours)
    {
        SpatialModel model = Naive.Simulate(Naive.Sites(20, new Random(4)), Free, new(4, 1, 0.2), 1, new Random(5)) with
        {
            Neighbours = neighbours,
        };
        var (values, state) = (new List<double>(), default(ChainState));
        foreach (int end in new[] { 1, 37, 60, 150, 299, 300, 333, 400 })
        {
            var chain = new Chain(model, 300, new RandomStream(9), state);
            values.AddRange(chain.RunTo(end).Values);
            state = chain.State;
        }

        Assert.Equal(new Chain(model, 300, new RandomStream(9)).RunTo(400).Values, values);
    }

    [Fact]
    public void A_variance_far_beyond_its_prior_keeps_to_the_bound()
    {
        SpatialModel model = Naive.Simulate(Naive.Sites(30, new Random(4)), Free, new(4, 1, 0.2), 1e8, new Random(5));
        Draws draws = new Chain(model, 300, new RandomStream(1)).RunTo(400);

        Assert.All(draws.Series(draws.Xi2), xi2 => Assert.Equal(Free.Variance.Support.High, xi2, 1e-4));
    }

    [Theory]
    [InlineData("uniform-variance")]
    [InlineData("inverse-gamma")]
    [InlineData("half-cauchy")]
    public void An_elicited_prior_puts_95_percent_below_the_variance_of_a_uniform_response(string family)
    {
        var prior = VariancePrior.Elicit(family, 10);
        Assert.Equal(
            0.95,
            Integrate.DoubleExponential(v => Math.Exp(prior.LogDensity(v)), Math.Max(prior.Support.Low, 1e-9), 100.0 / 12),
            1e-7
        );
    }

    [Fact]
    public void The_bound_for_log_io_is_that_of_the_thesis()
    {
        Interval support = VariancePrior.Elicit("uniform-sd", Math.Log(12)).Support;
        Assert.Equal(0.542, support.High, 0.0005);
        Assert.Equal(1e-6, support.Low, 1e-15);
    }

    /// <summary>
    /// Three rounds, all of which both refit the proposal and are kept: far more adaptation for each draw than a job has.
    /// </summary>
    private static Draws SideBySide(SpatialModel model, RandomStream random)
    {
        var likelihood = new IntegratedLikelihood(model);
        var pool = new CandidatePool(3, new PosteriorDensity(likelihood).Laplace([0, 0, 0], random.Split(-1)));
        for (int round = 0; round < 3; round++)
        {
            pool.Add(Candidates.Score([likelihood], pool.Proposal, random.Split(round), (0, 128), default));
        }

        return pool.Chains([model], 1, 3 * 128, random)[0];
    }

    private static double Deviance(SpatialModel model, CorrelationParameters parameters, double xi2, double[] beta)
    {
        var covariance = (xi2 * Naive.Correlations(model.Sites, parameters)).Cholesky();
        Vector<double> residual = Naive.Residual(model, beta);
        return residual.Count * Math.Log(2 * Math.PI) + covariance.DeterminantLn + residual * covariance.Solve(residual);
    }
}
