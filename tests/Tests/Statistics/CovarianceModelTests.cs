using ActorGeo.Statistics.Bayes;
using ActorGeo.Statistics.Covariance;
using ActorGeo.Statistics.Geometry;
using ActorGeo.Statistics.Kriging;
using ActorGeo.Statistics.Variograms;
using ActorGeo.Statistics.Vecchia;
using MathNet.Numerics.LinearAlgebra;

namespace ActorGeo.Tests.Statistics;

public class CovarianceModelTests
{
    /// <summary>The sills do not add up to 1, and each system meets new anisotropies and families after it has been prepared.</summary>
    [Fact]
    public void Every_solver_gives_a_model_the_same_correlation_matrix()
    {
        Site[] sites = Naive.Sites(30, new Random(1));
        double[] values = [.. sites.Select(site => Math.Sin(9 * site.X) + site.Y)];
        IWhitening[] systems = [new CorrelationSystem(sites, [values], [], 1, 2), new VecchiaSystem(sites, [values], sites.Length)];
        Func<CovarianceModel, LikelihoodParts> kriging = LikelihoodFit.Exact(new Observations(sites, [new(values, [], 0)]));
        CovarianceModel matern = NaiveKriging.Model("matern");
        CovarianceModel[] models =
        [
            matern.Map(structure => structure with { Ratio = 1 }),
            matern,
            matern.Map(structure => structure with { Azimuth = 120 }),
            NaiveKriging.Model("spherical").Map(structure => structure with { Azimuth = 120 }),
        ];

        foreach (CovarianceModel model in models)
        {
            double Correlation(int i, int j) => i == j ? 1 : (1 - NaiveKriging.Gamma(model, 0, 0, sites[i], sites[j])) / 1.1;
            var reference = Matrix<double>.Build.Dense(sites.Length, sites.Length, Correlation).Cholesky();
            var y = Vector<double>.Build.Dense(values);

            Assert.Equal(reference.DeterminantLn, kriging(model).LogDeterminant, 1e-7);
            foreach (IWhitening system in systems)
            {
                double[] gram = new double[1];
                Assert.True(system.TryFactorise(model));
                system.Gram(gram);
                Assert.Equal(reference.DeterminantLn, system.LogDeterminant(), 1e-7);
                Assert.Equal(y * reference.Solve(y), gram[0], 1e-6);
            }
        }
    }

    [Fact]
    public void The_correlations_with_a_target_follow_the_anisotropy()
    {
        Site station = new(0.2, 0.1);
        Site target = new(0.5, 0.3);
        CovarianceModel model = NaiveKriging.Model("exponential", nugget: 0);
        var system = new CorrelationSystem([station], [], [target], 1, 1);
        double[] forms = new double[CorrelationSystem.PanelWidth];

        Assert.True(system.TryFactorise(model));
        system.SolveTargets(0, forms);
        Assert.Equal(Math.Pow(1 - NaiveKriging.Gamma(model, 0, 0, station, target), 2), forms[0], 1e-10);
    }

    [Theory]
    [InlineData("nugget")]
    [InlineData("nugget", "linear")]
    [InlineData("exponential", "spherical")]
    public void The_chains_solver_refuses_a_model_that_it_would_get_wrong(params string[] families)
    {
        var system = new CorrelationSystem(Naive.Sites(5, new Random(1)), [], [], 1, 1);

        Assert.Throws<ArgumentException>(() => system.TryFactorise(new([.. families.Select(family => NaiveKriging.Of(family, 1))])));
    }

    /// <summary>In doubles 1 / (1 / 49) is not 49, and a stored chain continues to the same draws only from the same φ.</summary>
    [Fact]
    public void A_draws_model_keeps_its_decay_exactly_until_its_range_is_changed()
    {
        CovarianceModel model = new SpatialModel([], [], [], CorrelationFamily.Matern, null).CorrelationAt(new(49, 1.5, 0.25));
        Structure spatial = model.Structures[1];

        Assert.Equal((0.25, 0.75), (model.Noise(0), spatial.Sill[0, 0]));
        Assert.Equal((49, 1.0 / 49, 1.5), (spatial.Decay, spatial.Range, spatial.Shape));
        Assert.Equal(0.5, (spatial with { Range = 2 }).Decay);
    }
}
