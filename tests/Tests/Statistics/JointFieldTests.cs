using ActorGeo.Statistics.Bayes;
using ActorGeo.Statistics.Covariance;
using ActorGeo.Statistics.Geometry;
using ActorGeo.Statistics.Kriging;
using ActorGeo.Statistics.Numerics;
using ActorGeo.Statistics.Placement;
using ActorGeo.Statistics.Randomness;
using ActorGeo.Statistics.Regression;
using ActorGeo.Statistics.Simulation;
using ActorGeo.Tests.Support;
using MathNet.Numerics.Distributions;
using MathNet.Numerics.LinearAlgebra;
using MathNet.Numerics.Statistics;

namespace ActorGeo.Tests.Statistics;

/// <summary>What takes the joint distribution of a map: realisations in pieces, and the placing of stations.</summary>
public class JointFieldTests
{
    private static readonly NaiveField Truth = new(h => Math.Exp(-h / 0.3), 0.02);
    private static readonly Site[] Stations = Naive.Sites(12, new Random(1));
    private static readonly double[] Values = Truth.Simulate(Stations, 0, new Random(2));

    private static readonly JointModel Model = new(
        [
            new(
                new(Stations, [new(Values, Ones(Stations)[0], 0)]),
                new CovarianceModel([NaiveKriging.Of("nugget", 0.02), NaiveKriging.Of("exponential", 1, 0.3)]),
                null,
                designs => designs
            ),
        ],
        [[1]],
        [Transform.Identity],
        Quantity.Observation
    );

    /// <summary>
    /// Pieces drawn without the skeleton would give the whole too small a variance, and the step across the seam too large a one.
    /// </summary>
    [Fact]
    public void Two_pieces_drawn_apart_have_the_covariances_of_the_whole()
    {
        var grid = new Grid(0, 1, 0.05, 0.05, 20, 20);
        Site[] cells = [.. Enumerable.Range(0, grid.Count).Select(grid.Centre).OrderBy(site => site.X > 0.5)];
        Site[] nodes =
        [
            .. Enumerable.Range(0, grid.Count).Where(c =>
                c / 20 % 2 == 0 && (c % 20 == 10 || (c % 8 == 0 && c / 20 % 8 == 0))
            ).Select(grid.Centre),
        ];
        var skeleton = JointField.Skeleton(Model, nodes);
        JointField[] pieces = [.. cells.Chunk(200).Select(own => skeleton.Piece(own, Ones(own), Box.Around(own).Grow(0.3)))];
        Vector<double>[] draws =
        [
            .. Enumerable
                .Range(0, 125)
                .SelectMany(batch =>
                {
                    RandomStream random = new RandomStream(5).Split(batch);
                    double[][][] given = skeleton.DrawSkeleton(random, default);
                    double[] panel = [.. pieces.SelectMany((piece, number) => piece.Draw(random, default, given, number)[0])];
                    return Enumerable.Range(0, 24).Select(r => Vector<double>.Build.Dense(400, cell => panel[cell * 24 + r]));
                }),
        ];
        (Vector<double> means, Matrix<double> covariances) = Truth.Predict(Stations, Values, cells);
        (Func<Site, double> Weight, double Tolerance)[] contrasts =
        [
            (_ => 1, 0.06),
            (site => Math.Abs(site.X - 0.5) < 0.1 && Math.Abs(site.Y - 0.5) < 0.1 ? 1 : 0, 0.06),
            (site => Math.Abs(site.X - 0.5) < 0.05 ? Math.Sign(site.X - 0.5) : 0, 0.15),
        ];

        // From 3,000 draws, a standard deviation has a standard error of 1.3%. The step across the seam is a tenth too rough,
        // since the pieces share only every other cell of it.
        Assert.All(contrasts, contrast =>
        {
            Vector<double> weights = Vector<double>.Build.Dense(400, cell => contrast.Weight(cells[cell]));
            double sd = Math.Sqrt(weights * covariances * weights);
            Assert.Equal(1, draws.Select(draw => draw * weights).StandardDeviation() / sd, contrast.Tolerance);
            Assert.Equal(means * weights, draws.Average(draw => draw * weights), 0.07 * sd);
        });
    }

    [Fact]
    public void The_chosen_stations_are_the_best_of_all_sets_and_their_gains_are_those_of_kriging_again()
    {
        Site[] targets = Naive.Sites(60, new Random(3));
        Site[] candidates = Naive.Sites(9, new Random(4));
        double Variance(int[] added) =>
            Truth.Predict([.. Stations, .. candidates.At(added)], new double[Stations.Length + added.Length], targets).Covariances.Trace();
        int[] all = [.. Enumerable.Range(0, 9)];
        int[] best = all.SelectMany(a => all[..a].SelectMany(b => all[..b].Select(c => new[] { c, b, a }))).MinBy(Variance);

        ChosenStations chosen = Search(targets, candidates, null).Choose(3, 3);

        Assert.Equal(best, chosen.Candidates.Order());
        Assert.Equal(Enumerable.Range(0, 4).Select(count => Variance(chosen.Candidates[..count]) / Variance([])), chosen.Losses, (a, b) =>
            Math.Abs(a - b) < 1e-6
        );
    }

    /// <summary>Truths are drawn at the targets and the new stations, the map is made again, and its wrong classes are counted.</summary>
    [Fact]
    public void The_expected_misclassification_is_that_of_measuring_and_mapping_again()
    {
        Site[] targets = Naive.Sites(40, new Random(3));
        Site[] candidates = Naive.Sites(6, new Random(4));
        double bound = Values.Average();
        ChosenStations chosen = Search(targets, candidates, [[bound]]).Choose(3, 0);
        (Vector<double> means, Matrix<double> covariances) = Truth.Predict(
            Stations,
            Values,
            [.. targets, .. candidates.At(chosen.Candidates)]
        );
        Matrix<double> weights = covariances.SubMatrix(0, 40, 40, 3) * covariances.SubMatrix(40, 3, 40, 3).Inverse();
        Matrix<double> factor = covariances.Cholesky().Factor;
        var random = new Random(6);
        double Wrong(int _)
        {
            Vector<double> truth = NaiveField.Draw(means, factor, random);
            Vector<double> mapped = means.SubVector(0, 40) + weights * (truth - means).SubVector(40, 3);
            return mapped.Select((mean, t) => mean < bound == truth[t] < bound ? 0.0 : 1).Average();
        }

        double[] wrong = [.. Enumerable.Range(0, 10_000).Select(Wrong)];
        double present = Enumerable.Range(0, 40).Average(t => Normal.CDF(0, Math.Sqrt(covariances[t, t]), -Math.Abs(means[t] - bound)));

        Assert.Equal(present, chosen.Losses[0], 1e-5);
        Assert.Equal(wrong.Average(), chosen.Losses[3], 4 * wrong.StandardDeviation() / 100);
        Assert.NotEqual(wrong.Average(), present, 8 * wrong.StandardDeviation() / 100);
    }

    /// <summary>Here φ alone is free, so the posterior is a sum over a grid.</summary>
    [Fact]
    public void A_separable_model_has_the_posterior_of_quadrature_and_one_range_for_all()
    {
        var priors = new Priors(new(0.5, 40), new(0.5, 0.5), false, new VariancePrior.InverseGamma(1));
        var random = new Random(7);
        Site[] sites = Naive.Sites(14, random);
        SpatialModel first = Naive.Simulate(sites, priors, new(2, 0.5, 0), 1, random);
        SpatialModel[] models = [first, Naive.Simulate(sites, priors, new(6, 0.5, 0), 1, random, first)];
        double LogLikelihood(SpatialModel model, double phi)
        {
            Matrix<double> inverse = Naive.Correlations(sites, new(phi, 0.5, 0)).Inverse();
            Matrix<double> x = Matrix<double>.Build.DenseOfColumnArrays(model.Design);
            Matrix<double> information = x.Transpose() * inverse * x;
            Vector<double> residual = Naive.Residual(
                model,
                [.. information.Solve(x.Transpose() * inverse * Vector<double>.Build.Dense(model.Response))]
            );
            double shape = 2 + (14 - x.ColumnCount) / 2.0;
            return Math.Log(
                inverse.Determinant() / information.Determinant()
            ) / 2 - shape * Math.Log(1 + residual * inverse * residual / 2);
        }

        double[] phis = [.. Enumerable.Range(0, 300).Select(step => 0.5 + 39.5 * (step + 0.5) / 300)];
        double exact = Weighting.Normalise(
            [.. phis.Select(phi => models.Sum(model => LogLikelihood(model, phi)))]
        ).Zip(phis, (w, phi) => w * Math.Log(phi)).Sum();
        IntegratedLikelihood[] likelihoods = [.. models.Select(model => new IntegratedLikelihood(model))];
        var pool = new CandidatePool(1, new SharedDensity(likelihoods).Laplace(null, new RandomStream(1)));
        pool.Add(Candidates.Score(likelihoods, pool.Proposal, new RandomStream(2), (0, 6000), default));
        double[][] logPhis =
        [
            .. pool.Chains(models, 2, 3000, new RandomStream(3)).Select(draws => draws.Series(d => Math.Log(draws.Correlation(d).Phi))),
        ];

        Assert.Equal(logPhis[0], logPhis[1]);
        Assert.Equal(exact, logPhis[0].Average(), 0.05);
    }

    private static double[][][] Ones(Site[] sites) => [[[.. sites.Select(_ => 1.0)]]];

    private static StationSearch Search(Site[] targets, Site[] candidates, double[][] breaks) =>
        new(
            [new Outlook(Model, [.. targets, .. candidates], Ones([.. targets, .. candidates]), targets.Length, breaks, default)],
            candidates.Length
        );
}
