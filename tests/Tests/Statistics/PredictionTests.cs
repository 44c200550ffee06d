using ActorGeo.Statistics.Bayes;
using ActorGeo.Statistics.Geometry;
using ActorGeo.Statistics.Predictive;
using ActorGeo.Statistics.Randomness;
using MathNet.Numerics.LinearAlgebra;
using MathNet.Numerics.Statistics;

namespace ActorGeo.Tests.Statistics;

public class PredictionTests
{
    /// <summary>The variance of a normal prior that stands for the flat one on β. It moves the results by about its reciprocal.</summary>
    private const double Vague = 1e7;

    [Theory]
    [InlineData(1.0)]
    [InlineData(0.4)]
    [InlineData(double.NaN)]
    public void Three_coregionalised_responses_are_predicted_as_by_cokriging_with_the_joint_covariance(double ratio)
    {
        SpatialModel[] models = [.. Simulate(3, 14).Select(one => one with { Priors = one.Priors with { Azimuth = 30, Ratio = ratio } })];
        Coregionalisation model = Fit(models, 12);
        Site[] sites = model.Fits[0].Model.Sites,
            targets = Naive.Sites(27, new Random(8));
        double[][] covariates =
        [
            [.. targets.Select(_ => 1.0)],
            [.. targets.Select(target => target.X)],
        ];
        using var predictor = new TilePredictor(model, targets, [covariates, covariates, covariates]);
        foreach (int t in new[] { 0, 23, 26 })
        {
            predictor.MoveTo(t);
            for (int d = 0; d < model.DrawCount; d++)
            {
                // All responses at the sites and the target, with the covariance Σ_k a_k a_kᵀ ⊗ (ξ²_k K_k + X_k Var(β) X_kᵀ).
                int n = sites.Length + 1;
                var loadings = Matrix<double>
                    .Build.Dense(3, 3, (j, k) => j == k ? 1
                        : k < j ? -model.Fits[j].Draws.Beta(d)[2 + k]
                        : 0)
                    .Inverse();
                Matrix<double> Own(FittedModel fit)
                {
                    double[] x = [.. fit.Model.Design[1], targets[t].X];
                    return fit.Draws.Xi2(d) * Naive.Correlations([.. sites, targets[t]], fit.Draws.Correlation(d))
                        + Matrix<double>.Build.Dense(n, n, (a, b) => Vague * (1 + x[a] * x[b]));
                }

                Matrix<double> covariance = model
                    .Fits.Select((fit, k) => loadings.Column(k).OuterProduct(loadings.Column(k)).KroneckerProduct(Own(fit)))
                    .Aggregate((a, b) => a + b);
                int[] seen = [.. Enumerable.Range(0, 3 * n).Where(at => at % n < n - 1)],
                    wanted = [n - 1, 2 * n - 1, 3 * n - 1];
                Matrix<double> Block(int[] rows, int[] columns) =>
                    Matrix<double>.Build.Dense(rows.Length, columns.Length, (a, b) => covariance[rows[a], columns[b]]);
                Matrix<double> gain = Block(seen, seen).Cholesky().Solve(Block(seen, wanted)).Transpose(),
                    left = Block(wanted, wanted) - gain * Block(seen, wanted);
                Vector<double> means = gain * Vector<double>.Build.DenseOfEnumerable(
                    seen.Select(at => model.Fits[at / n].Model.Response[at % n])
                );

                Assert.All([0, 1, 2], j => Assert.Equal(means[j], predictor[j].Means[d], 1e-5));
                Assert.All([0, 1, 2], j => Assert.Equal(left[j, j], predictor[j].Variances[d], 1e-5));
                Assert.Equal(left[2, 1], predictor.Covariances(2, 1)[d], 1e-5);
                Assert.Equal(left[2, 0], predictor.Covariances(2, 0)[d], 1e-5);
            }
        }
    }

    [Fact]
    public void The_spatial_effect_has_the_conditional_moments_of_the_field_without_its_nugget()
    {
        Coregionalisation model = Fit(Simulate(1, 20), 50);
        (SpatialModel data, Draws draws) = model.Fits[0];
        using var predictor = new TilePredictor(
            model,
            [data.Sites[3]],
            [
                [
                    [1],
                    [0.5],
                ],
            ]
        );
        predictor.MoveTo(0);
        Matrix<double> design = Matrix<double>.Build.DenseOfColumnArrays(data.Design);
        double Kriged(int d, Vector<double> v) =>
            Naive.Correlations(data.Sites, data.Sites[3], draws.Correlation(d))
            * (Naive.Correlations(data.Sites, draws.Correlation(d)) + Vague * design.TransposeAndMultiply(design)).Solve(v);
        double[] means = draws.Series(d => Kriged(d, Vector<double>.Build.Dense(data.Response)));
        double[] variances = draws.Series(d =>
            draws.Xi2(d) * (1 - draws.Correlation(d).Kappa - Kriged(d, Naive.Correlations(data.Sites, data.Sites[3], draws.Correlation(d))))
        );

        Assert.Equal(means.Mean(), predictor.SpatialEffect(0).Mean, 1e-5);
        Assert.Equal(Math.Sqrt(means.PopulationVariance() + variances.Mean()), predictor.SpatialEffect(0).Sd, 1e-5);
    }

    [Fact]
    public void Leave_one_out_agrees_with_refitting_without_the_station()
    {
        const int Count = 8000;
        SpatialModel[] models = Simulate(2, 30);
        LeftOut[][] leftOut = LeaveOneOut.Run(Fit(models, Count), [.. Enumerable.Range(4, 26)]);
        foreach (int station in new[] { 4, 17, 29 })
        {
            Coregionalisation refit = Fit(
                [.. models.Select(model => model.Subset([.. Enumerable.Range(0, 30).Where(row => row != station)]))],
                Count
            );
            using var predictor = new TilePredictor(
                refit,
                [models[0].Sites[station]],
                [
                    .. models.Select(
                        double[][] (model) =>
                            [
                                [1],
                                [model.Design[1][station]],
                            ]
                    ),
                ]
            );
            predictor.MoveTo(0);
            LeftOut[] refitted = LeaveOneOut.Refitted(
                new([.. refit.Fits.Zip(models, (fit, all) => new FittedModel(all, fit.Draws))]),
                station
            );
            for (int j = 0; j < 2; j++)
            {
                // The components' means spread by under half the sd, and each side has an effective size above 2,000.
                ForecastScore expected = ForecastScore.Of(predictor[j], models[j].Response[station]),
                    found = leftOut[station - 4][j].Score;
                double error = 4 * 0.5 * expected.Sd * Math.Sqrt(2 / 2000.0);
                Assert.Equal(expected.Observed, found.Observed);
                Assert.Equal(expected.Mean, found.Mean, error);
                Assert.Equal(expected.Sd, found.Sd, error);
                Assert.Equal(expected.Crps, found.Crps, error);

                // These differ only by the draws of β, which the predictor integrates out.
                Assert.Equal(expected.Mean, refitted[j].Score.Mean, error / 4);
                Assert.Equal(expected.Sd, refitted[j].Score.Sd, error / 4);
            }

            double y = models[0].Response[station],
                density = (predictor[0].Below(y + 1e-4) - predictor[0].Below(y - 1e-4)) / 2e-4;
            Assert.Equal(Math.Log(density), leftOut[station - 4][0].LogDensity, 0.06);
            Assert.Equal(Math.Log(density), refitted[0].LogDensity, 0.02);
        }
    }

    [Fact]
    public void Leave_one_out_from_few_draws_is_universal_kriging_from_the_other_rows_and_marks_those_that_it_cannot_serve()
    {
        SpatialModel model = Simulate(1, 30)[0];
        model = model with { Design = [.. model.Design, [.. Enumerable.Range(0, 30).Select(row => row == 3 ? 1.0 : 0)]] };
        Coregionalisation one = Fit([model], 5).At([2], [1]);
        int[] others = [.. Enumerable.Range(0, 30).Where(row => row != 27)];
        double[][] covariates = [.. model.Design.Select(double[] (column) => [column[27]])];
        using var predictor = new TilePredictor(new([new(model.Subset(others), one.Fits[0].Draws)]), [model.Sites[27]], [covariates]);
        predictor.MoveTo(0);

        LeftOut[] left = [.. LeaveOneOut.FromFew(one, [.. Enumerable.Range(0, 30)]).Select(station => station[0])];

        Assert.Equal(predictor[0].Mean, left[27].Score.Mean, 1e-6);
        Assert.Equal(predictor[0].Sd, left[27].Score.Sd, 1e-6);
        Assert.Equal([3], Enumerable.Range(0, 30).Where(row => !double.IsNaN(left[row].ParetoK)));
    }

    private static SpatialModel[] Simulate(int responses, int sites)
    {
        var random = new Random(11);
        Site[] places = Naive.Sites(sites, random);
        var models = new List<SpatialModel>();
        for (int j = 0; j < responses; j++)
        {
            var priors = new Priors(new(2, 12), new(0.2, 1.2), j == responses - 1, VariancePrior.Elicit("uniform-sd", 6));
            models.Add(Naive.Simulate(places, priors, new CorrelationParameters(4, 0.6, priors.Nugget ? 0.3 : 0), 1, random, [.. models]));
        }

        return [.. models];
    }

    private static Coregionalisation Fit(SpatialModel[] models, int draws) =>
        new([.. models.Select((model, j) => new FittedModel(model, new Chain(model, 500, new RandomStream(j)).RunTo(500 + draws)))]);
}
