using ActorGeo.Formats.Coordinates;
using ActorGeo.Statistics.Bayes;
using ActorGeo.Statistics.Covariance;
using ActorGeo.Statistics.Geometry;
using ActorGeo.Statistics.Kriging;
using ActorGeo.Statistics.Randomness;
using ActorGeo.Statistics.Variograms;
using ActorGeo.Statistics.Vecchia;
using ActorGeo.Tests.Support;
using MathNet.Numerics.Distributions;
using MathNet.Numerics.LinearAlgebra;

namespace ActorGeo.Tests.Statistics;

/// <summary>Times and the sphere, against formulas that are written out again here.</summary>
public class SpaceTimeTests
{
    private static readonly Priors Free = new(new(1, 6), new(1, 1), true, new VariancePrior.UniformSd(0.5, 2)) { Psi = new(0.1, 2) };

    private static readonly CovarianceModel SumOfAll = new([
        NaiveKriging.Of("nugget", 0.1),
        NaiveKriging.Of("exponential", 0.4, 0.5),
        new(StructureFamily.Constant, new[,] { { 0.3 } }) { Time = new(TimeCorrelation.Exponential, 2) },
        NaiveKriging.Of("exponential", 0.5, 0.3) with { Time = new(CorrelationFamily.Matern, 1.5, 1.5) },
        NaiveKriging.Of("exponential", 0.6, 0.4) with { Speed = 0.2 },
    ]);

    [Theory]
    [InlineData(0, false)]
    [InlineData(0, true)]
    [InlineData(300, true)]
    public void Kriging_solves_the_system_of_every_kind_of_structure(int neighbours, bool isRaised)
    {
        var random = new Random(1);
        Site[] sites = Scatter(270, random, isRaised);
        Site[] targets = [.. Scatter(5, random, isRaised), sites[0].At(9)];
        double[] values = [.. sites.Select(_ => random.NextDouble())];
        Estimates found = IKriging
            .Of(new(sites, [new(values, [], 0)]), SumOfAll, neighbours > 0 ? new(neighbours) : null)
            .Predict(KrigingTargets.WithoutTrend(targets), default);

        var all = Matrix<double>.Build.Dense(270, 270, (i, j) => Covariance(sites[i], sites[j]) + (i == j ? 0.1 : 0)).Cholesky();
        foreach ((int k, Site target) in targets.Index())
        {
            var c = Vector<double>.Build.Dense(270, i => Covariance(sites[i], target));
            Assert.Equal(all.Solve(c) * Vector<double>.Build.Dense(values), found.Means[0][k], 1e-7);
            Assert.Equal(Math.Sqrt(1.9 - all.Solve(c) * c), found.Sds[0][k], 1e-7);
        }
    }

    [Fact]
    public void Observations_that_all_have_the_time_zero_still_fade_in_a_forecast()
    {
        Site[] sites = [new Site(0, 0).At(0), new Site(9, 9).At(0)];
        CovarianceModel model = new([NaiveKriging.Of("exponential", 1, 0.1) with { Time = new(TimeCorrelation.Exponential, 1) }]);
        Estimates found = IKriging
            .Of(new(sites, [new([1, 0], [], 0)]), model, null)
            .Predict(KrigingTargets.WithoutTrend([sites[0].At(1)]), default);

        Assert.Equal(Math.Exp(-1), found.Means[0][0], 1e-9);
    }

    [Fact]
    public void Neighbours_and_the_max_min_order_count_every_axis()
    {
        Site[] sites = Scatter(400, new(2), isRaised: true);
        var tree = new NeighbourTree(sites);
        double Square(int i, int j) => sites[i].SquaredDistanceTo(sites[j]) + Math.Pow(tree.Speed * (sites[i].T - sites[j].T), 2);
        var search = new NeighbourSearch(tree, new(7));
        int[] order = MaxMinOrder.Of(sites);

        Assert.True(tree.Speed > 0);
        foreach (int i in Enumerable.Range(1, 60))
        {
            Assert.Equal(Enumerable.Range(0, 400).OrderBy(j => Square(i, j)).Take(7).Order(), search.Around(sites[i]).ToArray().Order());
            Assert.Equal(order[i..].MaxBy(j => order[..i].Min(earlier => Square(j, earlier))), order[i]);
        }
    }

    [Fact]
    public void Each_pair_falls_in_its_lag_and_bin()
    {
        var random = new Random(3);
        Site[] sites = [.. Panel(8, 6, random).Select(site => site.At(site.T + 0.8 * random.NextDouble()))];
        double[] values = [.. sites.Select(_ => random.NextDouble())];
        var bins = new SpaceTimeBins(new(0.6, 3), 1, 2);
        var pairs = new SpaceTimePairs(sites, values, values);
        PairSums sums = pairs.Sum(bins, false, 0, 2, default);
        sums.Add(pairs.Sum(bins, false, 1, 2, default));

        var naive = (
            from i in Enumerable.Range(0, 48)
            from j in Enumerable.Range(0, i)
            select (
                Lag: (int)Math.Round(Math.Abs(sites[i].T - sites[j].T)),
                Bin: (int)Math.Ceiling(sites[i].DistanceTo(sites[j]) / 0.2),
                i,
                j
            )
        ).ToLookup(pair => (pair.Lag, pair.Bin), pair => Math.Pow(values[pair.i] - values[pair.j], 2));
        for (int k = 0; k < 12; k++)
        {
            Assert.Equal(naive[(k / 4, k % 4)].Count(), bins.At(sums, k / 4)[k % 4 + 1].Pairs);
            Assert.Equal(naive[(k / 4, k % 4)].Sum(), bins.At(sums, k / 4)[k % 4 + 1].Contrast, 1e-10);
        }
    }

    [Theory]
    [InlineData(0, 0, typeof(KroneckerSystem))]
    [InlineData(1, 0, typeof(CorrelationSystem))]
    [InlineData(1, 60, typeof(VecchiaSystem))]
    public void Each_algebra_gives_the_likelihood_of_the_dense_matrix(int missing, int neighbours, Type algebra)
    {
        var random = new Random(4);
        Site[] sites = [.. Panel(9, 5, random).OrderBy(_ => random.Next()).Skip(missing)];
        var truth = new CorrelationParameters(3, 1, 0.2) { Psi = 0.7, Lambda = 0.3 };
        SpatialModel model = Simulate(sites, truth, 1, random) with { Neighbours = neighbours };
        IWhitening system = model.Whitening([model.Design[0], model.Response]);
        double[] gram = new double[4];

        Assert.IsType(algebra, system);
        Assert.True(system.TryFactorise(model.CorrelationAt(truth)));
        system.Gram(gram);
        var dense = Correlations(sites, truth).Cholesky();
        var y = Vector<double>.Build.Dense(model.Response);
        Assert.Equal(dense.DeterminantLn, system.LogDeterminant(), 1e-8);
        Assert.Equal(dense.Solve(y).Sum(), gram[2], 1e-8);
        Assert.Equal(dense.Solve(y) * y, gram[3], 1e-8);
    }

    /// <summary>Simulation-based calibration, on a panel and on ragged series.</summary>
    [Theory]
    [InlineData(0)]
    [InlineData(2)]
    [Slow]
    public void The_ranks_of_true_parameters_among_the_draws_are_uniform(int missing)
    {
        const int Fits = 200;
        const int Warmup = 500;
        const int Thinning = 15;
        var random = new Random(5);
        int[,] counts = new int[5, 10];
        for (int fit = 0; fit < Fits; fit++)
        {
            var truth = new CorrelationParameters(1 + 5 * random.NextDouble(), 1, random.NextDouble())
            {
                Psi = 0.1 + 1.9 * random.NextDouble(),
                Lambda = random.NextDouble(),
            };
            double xi2 = Math.Pow(0.5 + 1.5 * random.NextDouble(), 2);
            SpatialModel model = Simulate(Panel(7, 4, random)[missing..], truth, xi2, random);
            Draws draws = new Chain(model, Warmup, new RandomStream(fit)).RunTo(Warmup + 9 * Thinning);
            static double[] Values(CorrelationParameters p, double sill) => [p.Phi, p.Kappa, p.Psi, p.Lambda, sill];
            foreach ((int k, double value) in Values(truth, xi2).Index())
            {
                counts[k, Enumerable.Range(0, 9).Count(d => Values(draws.Correlation(Thinning * d), draws.Xi2(Thinning * d))[k] < value)]++;
            }
        }

        Assert.All(counts.Cast<int>().Chunk(10), ranks =>
            Assert.InRange(ranks.Sum(count => Math.Pow(count - Fits / 10, 2) / (Fits / 10)), 0, ChiSquared.InvCDF(9, 0.9995))
        );
    }

    [Fact]
    public void The_map_of_the_world_keeps_areas_and_is_undone_by_its_inverse()
    {
        var random = new Random(6);
        for (int i = 0; i < 100; i++)
        {
            var place = new Site(358 * random.NextDouble() - 179, 176 * random.NextDouble() - 88);
            Site image = EqualEarth.Forward(place);
            Site east = image.LagTo(EqualEarth.Forward(place with { X = place.X + 1e-5 }));
            Site north = image.LagTo(EqualEarth.Forward(place with { Y = place.Y + 1e-5 }));
            double area = Math.Pow(Sphere.Radius * double.DegreesToRadians(1e-5), 2) * double.CosPi(place.Y / 180);

            Assert.Equal(1, (east.X * north.Y - east.Y * north.X) / area, 1e-4);
            Assert.Equal(0, EqualEarth.Inverse(image).DistanceTo(place), 1e-8);
        }

        Assert.False(EqualEarth.Inverse(new(1.7e7, 8e6)).IsFinite);
    }

    private static double Covariance(Site a, Site b)
    {
        double h = Math.Sqrt(Math.Pow(a.X - b.X, 2) + Math.Pow(a.Y - b.Y, 2) + Math.Pow(a.Z - b.Z, 2));
        double u = Math.Abs(a.T - b.T);
        return 0.4 * Math.Exp(-h / 0.5)
            + 0.3 * Math.Exp(-u / 2)
            + 0.5 * Math.Exp(-h / 0.3) * (1 + u / 1.5) * Math.Exp(-u / 1.5)
            + 0.6 * Math.Exp(-double.Hypot(h, 0.2 * u) / 0.4);
    }

    private static Site[] Scatter(int count, Random random, bool isRaised) =>
        [.. Naive.Sites(count, random).Select(site => site.At(random.Next(6)) with { Z = isRaised ? random.NextDouble() : 0 })];

    private static Site[] Panel(int stations, int times, Random random) =>
        [.. Naive.Sites(stations, random).SelectMany(site => Enumerable.Range(0, times).Select(time => site.At(time)))];

    private static Matrix<double> Correlations(Site[] sites, CorrelationParameters p)
    {
        double InTime(int i, int j) => p.Lambda + (1 - p.Lambda) * Math.Exp(-p.Psi * Math.Abs(sites[i].T - sites[j].T));
        double At(int i, int j) => i == j ? 1 : (1 - p.Kappa) * Math.Exp(-p.Phi * sites[i].DistanceTo(sites[j])) * InTime(i, j);
        return Matrix<double>.Build.Dense(sites.Length, sites.Length, At);
    }

    private static SpatialModel Simulate(Site[] sites, CorrelationParameters truth, double xi2, Random random)
    {
        var noise = Vector<double>.Build.Dense(sites.Length, _ => Normal.Sample(random, 0, Math.Sqrt(xi2)));
        double[] values = [.. Correlations(sites, truth).Cholesky().Factor * noise];
        return new(sites, [[.. sites.Select(_ => 1.0)]], values, TimeCorrelation.Exponential, Free);
    }
}
