using ActorGeo.Statistics.Bayes;
using ActorGeo.Statistics.Covariance;
using ActorGeo.Statistics.Geometry;
using ActorGeo.Statistics.Latent;
using ActorGeo.Statistics.Latent.Distributions;
using ActorGeo.Statistics.Randomness;
using ActorGeo.Tests.Support;
using MathNet.Numerics.Distributions;
using MathNet.Numerics.LinearAlgebra;
using MathNet.Numerics.Statistics;

namespace ActorGeo.Tests.Statistics;

public class LatentChainTests
{
    private const double Intercept = 0.3;
    private const double Scale = 0.7;

    private static readonly CorrelationFamily Family = CorrelationFamily.Find("exponential");
    private static readonly VariancePrior.UniformSd Variance = (VariancePrior.UniformSd)VariancePrior.Elicit("uniform-sd", 6);

    /// <summary>
    /// Simulation-based calibration, as in <see cref="SamplerTests"/>. Counts do not shift with the intercept, so its flat prior is not
    /// calibrated at a fixed value. It is drawn from a wide uniform, and only data far from that uniform's ends are kept. A choice that
    /// depends on the data alone leaves the ranks uniform.
    /// </summary>
    [Theory]
    [InlineData("binomial", 1)]
    [InlineData("binomial", 12)]
    [InlineData("poisson", 2, 15)]
    [InlineData("negative-binomial", 4)]
    [InlineData("normal", 0.3)]
    [Slow]
    public void The_ranks_of_true_parameters_among_the_draws_are_uniform(string distribution, double size, int neighbours = 0)
    {
        const int Fits = 150;
        const int Bins = 5;
        const int Thinning = 10;
        var random = new Random(7);
        var counts = new Dictionary<string, int[]>();
        for (int fit = 0; fit < Fits; fit++)
        {
            Truth truth;
            do
            {
                truth = Simulate(distribution, size, 16, ContinuousUniform.Sample(random, -7, 7), random);
            } while (Math.Abs(truth.Model.Field.Response.Average()) > 0.7 || truth.Model.Data.Count(datum => datum.Side == 0) < 6);

            LatentModel model = truth.Model with { Field = truth.Model.Field with { Neighbours = neighbours } };
            LatentOutput output = Run(model, new(100, Thinning * (Bins - 1), Bins - 1, 1), fit);
            var draws = new Draws([.. output.FieldDraws], model.Field);
            void Rank(string name, double value, Func<int, double> drawn)
            {
                counts.TryAdd(name, new int[Bins]);
                counts[name][Enumerable.Range(0, Bins - 1).Count(d => drawn(d) < value)]++;
            }

            Rank("phi", truth.Correlation.Phi, d => draws.Correlation(d).Phi);
            Rank("xi2", truth.Xi2, draws.Xi2);
            Rank("intercept", truth.Intercept, d => draws.Beta(d)[0]);
            Rank("group", truth.Effects[0], d => draws.Beta(d)[1]);
            Rank("sd of groups", truth.Sd, d => draws.Extras(d)[0]);
            Rank("field", truth.Field[0], d => output.Fields[d * model.Count]);
            if (model.Field.Priors.Nugget)
            {
                Rank("kappa", truth.Correlation.Kappa, d => draws.Correlation(d).Kappa);
            }

            if (model.Distribution.HasDispersion)
            {
                Rank("dispersion", truth.Dispersion, d => draws.Extras(d)[1]);
            }
        }

        // 34 tests in all, each at the level 0.0002.
        const double Expected = (double)Fits / Bins;
        Assert.All(counts, ranks =>
            Assert.InRange(ranks.Value.Sum(count => Math.Pow(count - Expected, 2) / Expected), 0, ChiSquared.InvCDF(Bins - 1, 0.9998))
        );
    }

    /// <summary>Importance sampling from the prior shares no code with the chain.</summary>
    [Theory]
    [InlineData(0)]
    [InlineData(7)]
    public void With_one_trial_a_row_the_posterior_is_that_of_importance_sampling(int neighbours)
    {
        double[] outcomes = [1, 1, 1, 0, 1, 0, 0, 0];
        Site[] sites = [.. outcomes.Select((_, i) => new Site(i / 8.0, i % 2 / 20.0))];
        ObservedValue[] data = Array.ConvertAll(outcomes, outcome => new ObservedValue(outcome, 1));
        var variance = (VariancePrior.UniformSd)VariancePrior.Elicit("uniform-sd", 12);
        var priors = new Priors(new(3, 3), new(0.5, 0.5), false, variance);
        ResponseDistribution binomial = ResponseDistribution.Find("binomial");
        double[][] design = [[.. sites.Select(_ => 1.0)]];
        var field = new SpatialModel(sites, design, Array.ConvertAll(data, binomial.Guess), Family, priors, Neighbours: neighbours);
        Matrix<double> root = Naive.Correlations(sites, new(3, 0.5, 0)).Cholesky().Factor;
        var random = new Random(1);
        double total = 0;
        double sum = 0;
        for (int sample = 0; sample < 300_000; sample++)
        {
            double sd = ContinuousUniform.Sample(random, variance.Low, variance.High);
            double intercept = ContinuousUniform.Sample(random, -10, 10);
            Vector<double> w = root * Vector<double>.Build.Dense(sites.Length, _ => Normal.Sample(random, 0, sd));
            double weight = w.Select((own, i) => 1 / (1 + Math.Exp((1 - 2 * outcomes[i]) * (intercept + own)))).Aggregate((a, b) => a * b);
            total += weight;
            sum += weight * sd;
        }

        var draws = new Draws([.. Run(new(field, binomial, data, [], Scale), new(500, 6000, 1, 1), 1).Draws], field);

        // The posterior's sd is 0.95, so the tolerance is three standard errors of 1,300 draws. The prior's mean is 0.4 away.
        Assert.Equal(sum / total, draws.Series(d => Math.Sqrt(draws.Xi2(d))).Mean(), 0.08);
    }

    [Fact]
    public void Ten_neighbours_give_nearly_the_posterior_of_exact_algebra()
    {
        LatentModel model = Simulate("poisson", 5, 40, Intercept, new Random(3)).Model;
        var schedule = new LatentSchedule(300, 1500, 1, 1);
        var exact = new Draws([.. Run(model, schedule, 1).Draws], model.Field);
        var sparse = new Draws([.. Run(model with { Field = model.Field with { Neighbours = 10 } }, schedule, 2).Draws], model.Field);

        Func<Draws, int, double>[] quantities =
        [
            (draws, d) => draws.Correlation(d).Phi,
            (draws, d) => draws.Correlation(d).Kappa,
            (draws, d) => Math.Log(draws.Xi2(d)),
            (draws, d) => draws.Beta(d)[0],
        ];
        Assert.All(quantities, quantity =>
        {
            // With effective sizes of 500, the difference has a standard error of 0.063 standard deviations.
            (double mean, double sd) = exact.Series(d => quantity(exact, d)).MeanStandardDeviation();
            Assert.Equal(mean, sparse.Series(d => quantity(sparse, d)).Mean(), 0.22 * sd);
        });
    }

    [Theory]
    [InlineData("negative-binomial", 0)]
    [InlineData("binomial", 5)]
    [InlineData("normal", 0)]
    [InlineData("normal", 5)]
    public void A_chain_continued_from_checkpoints_gives_the_same_draws(string distribution, int neighbours)
    {
        LatentModel model = Simulate(distribution, 2, 20, Intercept, new Random(4)).Model;
        model = model with { Field = model.Field with { Neighbours = neighbours } };
        var schedule = new LatentSchedule(150, 30, 3, 2);
        var pieces = new LatentOutput([], [], []);
        LatentState state = null;
        foreach (int end in new[] { 1, 30, 37, 149, 150, 163, 180 })
        {
            var chain = new LatentChain(model, schedule, new RandomStream(9), state, default);
            LatentOutput piece = chain.RunTo(end, default);
            pieces.Draws.AddRange(piece.Draws);
            pieces.Fields.AddRange(piece.Fields);
            state = chain.State;
        }

        LatentOutput whole = Run(model, schedule, 9);
        Assert.Equal(whole.Draws, pieces.Draws);
        Assert.Equal(whole.Fields, pieces.Fields);
    }

    private static LatentOutput Run(LatentModel model, LatentSchedule schedule, int seed) =>
        new LatentChain(model, schedule, new RandomStream(seed), null, default).RunTo(schedule.Warmup + schedule.Draws, default);

    /// <summary>From the priors, with four groups. A normal value is censored below −0.3 in even rows, and above 0.8 in odd ones.</summary>
    private static Truth Simulate(string name, double size, int count, double intercept, Random random)
    {
        ResponseDistribution distribution = ResponseDistribution.Find(name);
        bool hasNugget = size != 1 && !distribution.HasDispersion;
        var correlation = new CorrelationParameters(1 + 11 * random.NextDouble(), 0.5, hasNugget ? random.NextDouble() : 0);
        double sd = ContinuousUniform.Sample(random, Variance.Low, Variance.High);
        double dispersion = LogNormal.Sample(random, LatentModel.LogDispersionMean, LatentModel.LogDispersionSd);
        double groupSd = -Scale * Math.Log(random.NextDouble());
        double[] effects = [.. Normal.Samples(random, 0, groupSd).Take(4)];
        Site[] sites = Naive.Sites(count, random);
        Matrix<double> correlations = Matrix<double>.Build.Dense(count, count, (i, j) =>
            i == j ? 1 : (1 - correlation.Kappa) * Math.Exp(-correlation.Phi * sites[i].DistanceTo(sites[j]))
        );
        double[] w = [.. correlations.Cholesky().Factor * Vector<double>.Build.Dense(count, _ => Normal.Sample(random, 0, sd))];
        ObservedValue Observe(double own, int row)
        {
            double eta = intercept + effects[row % 4] + own;
            double mean = size * Math.Exp(eta) * (distribution.HasDispersion ? Gamma.Sample(random, dispersion, dispersion) : 1);
            return name switch
            {
                "binomial" => new(Binomial.Sample(random, 1 / (1 + Math.Exp(-eta)), (int)size), size),
                "normal" => (row % 2, Normal.Sample(random, eta, size)) switch
                {
                    (0, < -0.3) => new(-0.3, size, -1),
                    (1, > 0.8) => new(0.8, size, 1),
                    (_, double value) => new(value, size),
                },
                _ => new(Poisson.Sample(random, Math.Clamp(mean, 1e-300, 1e8)), size),
            };
        }

        ObservedValue[] data = [.. w.Select(Observe)];
        double[][] groups = [.. effects.Select((_, group) => sites.Select((_, row) => row % 4 == group ? 1.0 : 0).ToArray())];
        var priors = new Priors(new(1, 12), new(0.5, 0.5), hasNugget, Variance);
        double[] guesses = Array.ConvertAll(data, distribution.Guess);
        var field = new SpatialModel(sites, [[.. sites.Select(_ => 1.0)], .. groups], guesses, Family, priors)
        {
            Extras = distribution.HasDispersion ? 2 : 1,
        };
        return new(new(field, distribution, data, [4], Scale), correlation, sd * sd, dispersion, intercept, groupSd, effects, w);
    }

    private sealed record Truth(
        LatentModel Model,
        CorrelationParameters Correlation,
        double Xi2,
        double Dispersion,
        double Intercept,
        double Sd,
        double[] Effects,
        double[] Field
    );
}
