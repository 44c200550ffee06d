using ActorGeo.Statistics.Covariance;
using ActorGeo.Statistics.Exploration;
using ActorGeo.Statistics.Geometry;
using ActorGeo.Statistics.Interpolation;
using ActorGeo.Statistics.Kriging;
using ActorGeo.Statistics.Numerics;
using ActorGeo.Statistics.Variograms;
using ActorGeo.Tests.Support;
using CsCheck;
using MathNet.Numerics.Distributions;
using MathNet.Numerics.LinearAlgebra;
using MathNet.Numerics.Statistics;

namespace ActorGeo.Tests.Statistics;

public class VariogramTests
{
    [Fact]
    public void Sums_in_parts_are_those_of_a_loop_over_all_pairs_on_integer_coordinates() =>
        Gen.Select(Gen.Int[2, 260], Gen.Int[1, 9], Gen.Int[1, 3], Gen.Int)
            .ForAll(20, c =>
            {
                (var random, var bins) = (new Random(c.Item4), new DistanceBins(5 * c.Item2, c.Item2));
                Site[] sites = [.. Enumerable.Range(0, c.Item1).Select(_ => new Site(random.Next(60), random.Next(60)))];
                (double[] u, double[] v) = ([.. sites.Select(_ => random.NextDouble())], [.. sites.Select(_ => random.NextDouble())]);
                var sums = new PairSums(new double[bins.Count * PairSums.Fields]);
                Assert.All(Enumerable.Range(0, c.Item3), part =>
                    sums.Add(new PairWalker(sites, u, v).Sum(new DirectionalBins(bins, 90, 45), false, part, c.Item3, default))
                );
                ILookup<int, CloudPair> expected = VariogramCloud
                    .Of(sites, u, v, bins.Cutoff)
                    .Where(pair => Math.Abs(pair.Azimuth - 90) < 45 + 1e-9)
                    .ToLookup(pair => (int)Math.Ceiling(pair.Distance / 5));

                Assert.Equal(expected.Count, EmpiricalVariogram.Classical(sums).Length);
                foreach (VariogramBin bin in EmpiricalVariogram.Classical(sums))
                {
                    Assert.Equal(expected[bin.Number].Count(), bin.Pairs);
                    Assert.Equal(expected[bin.Number].Average(pair => pair.Gamma), bin.Gamma, 1e-12);
                    Assert.Equal(
                        expected[bin.Number].Average(pair => u[pair.First] * v[pair.Second] + u[pair.Second] * v[pair.First]) / 2,
                        bin.Covariance,
                        1e-12
                    );
                }
            });

    [Fact]
    public void The_robust_and_kernel_estimators_and_the_map_follow_their_formulas()
    {
        Observations data = NaiveKriging.Data(120, 1, new Random(1));
        (double[] z, var bins, var cells) = (data.Responses[0].Values, new DistanceBins(0.5, 5), new LagCells(0.5));
        (var walker, CloudPair[] pairs) = (new PairWalker(data.Sites, z, z), [.. VariogramCloud.Of(data.Sites, z, z, 2)]);
        double[] roots = [.. pairs.Where(pair => pair.Distance <= 0.1).Select(pair => Math.Pow(2 * pair.Gamma, 0.25))];
        VariogramBin last = EmpiricalVariogram.Kernel(walker.Sum(EmpiricalVariogram.Refine(bins, 0.05), false, 0, 1, default), bins, 0.05)[
            ^1
        ];
        double Weight(CloudPair pair) => Normal.PDF(last.Distance, 0.05, pair.Distance);
        VariogramBin cell = EmpiricalVariogram.Map(walker.Sum(cells, false, 0, 1, default))[40];
        bool InCell(Site p, Site q) =>
            Math.Max(Math.Abs(p.X - q.X - cells.Centre(cell.Number).X), Math.Abs(p.Y - q.Y - cells.Centre(cell.Number).Y)) < cells.Width / 2
            && p.DistanceTo(q) <= 0.5;

        Assert.Equal(
            Math.Pow(roots.Average(), 4) / (0.457 + 0.494 / roots.Length) / 2,
            EmpiricalVariogram.Robust(walker.Sum(bins, true, 0, 1, default))[0].Gamma,
            1e-12
        );
        Assert.Equal(pairs.Sum(pair => Weight(pair) * pair.Gamma) / pairs.Sum(Weight), last.Gamma, 1e-3 * last.Gamma);
        Assert.Equal(data.Sites.Sum(p => data.Sites.Count(q => InCell(p, q))), cell.Pairs);
    }

    [Theory]
    [MemberData(nameof(NaiveKriging.Families), MemberType = typeof(NaiveKriging))]
    public void Least_squares_recovers_an_anisotropic_model_from_its_own_variograms(string family)
    {
        CovarianceModel truth = NaiveKriging.Model(family);
        CovarianceModel template = truth.Map(s =>
            s.Family.IsNoise ? Structure.Free(s.Family, 1) : Structure.Free(s.Family, 1) with { Azimuth = double.NaN, Ratio = double.NaN }
        );
        ModelFit fit = new LeastSquaresFit(template, Exact(truth, [0, 60, 120]), 0.6, default).Run(
            family == "spherical" ? LagWeights.Cressie : LagWeights.ShortLags
        );
        (Structure expected, Structure found) = (truth.Structures[1], fit.Model.Structures[1]);

        Assert.Equal(0.1, fit.Model.Noise(0), 1e-4);
        Assert.All(
            new[] { found.Range / expected.Range, found.Shape / expected.Shape, found.Azimuth / 30, found.Ratio / 0.6, found.Sill[0, 0] },
            ratio => Assert.Equal(1, ratio, 1e-3)
        );
    }

    [Fact]
    public void A_coregionalisation_is_recovered_and_is_valid_even_when_the_variograms_are_not()
    {
        CovarianceModel truth = KrigingTests.Coregional,
            template = truth.Map(s => Structure.Free(s.Family, 2));
        CovarianceModel Fit(CovarianceModel source) =>
            new LeastSquaresFit(template, Exact(source, [0]), 0.6, default).Run(LagWeights.ShortLags).Model;
        CovarianceModel mended = Fit(truth.Map(s => s with { Sill = SillMatrix.Of(2, (a, b) => s.Sill[a, b] * (a == b ? 1 : 3)) }));

        Assert.All(truth.Structures.Zip(Fit(truth).Structures), pair => Assert.Equal(pair.First.Sill[0, 1], pair.Second.Sill[0, 1], 1e-4));
        Assert.All(mended.Structures, s => Assert.True(s.Sill[0, 1] * s.Sill[0, 1] <= s.Sill[0, 0] * s.Sill[1, 1] * (1 + 1e-9)));
        Assert.All(
            ScaleComponent
                .Of(
                    new[,]
                    {
                        { 4, 3.0 },
                        { 3, 9 },
                    },
                    [2, 3]
                )[0]
                .Correlations,
            r => Assert.Equal(Math.Sqrt(0.75), r, 1e-12)
        );
    }

    [Fact]
    public void The_covariance_of_bins_is_that_of_simulated_variograms()
    {
        (var random, CovarianceModel model) = (new Random(2), NaiveKriging.Model("exponential"));
        Site[] sites = Naive.Sites(25, random);
        Matrix<double> root = Covariances(sites, model).Cholesky().Factor;
        CloudPair[] pairs = [.. VariogramCloud.Of(sites, new double[25], new double[25], 0.6)];
        double[][] fields =
        [
            .. Enumerable.Range(0, 3000).Select(_ => (root * Vector<double>.Build.Dense(25, _ => Normal.Sample(random, 0, 1))).ToArray()),
        ];
        double[] Centred(bool near)
        {
            double[] gammas = Array.ConvertAll(fields, z =>
                pairs.Where(p => p.Distance <= 0.3 == near).Average(p => Math.Pow(z[p.First] - z[p.Second], 2) / 2)
            );
            double mean = gammas.Average();
            return Array.ConvertAll(gammas, gamma => gamma - mean);
        }

        double[] products = [.. Centred(true).Zip(Centred(false), (a, b) => a * b)];
        double[,] covariance = new BinCovariance(sites, [new DirectionalBins(new(0.6, 2), 0, 90)]).Under(model, default);

        Assert.Equal(products.Mean(), covariance[0, 1], 4 * products.StandardDeviation() / Math.Sqrt(products.Length));
    }

    [Theory]
    [InlineData(false)]
    [InlineData(true)]
    public void The_likelihood_is_the_textbook_one_and_a_resumed_search_ends_at_its_maximum(bool restricted)
    {
        Observations data = NaiveKriging.Data(50, 1, new Random(3));
        (Matrix<double> x, Vector<double> z) = (
            Matrix<double>.Build.DenseOfColumnArrays(data.Responses[0].Design),
            Vector<double>.Build.Dense(data.Responses[0].Values)
        );
        double Deviance(CovarianceModel model)
        {
            var c = Covariances(data.Sites, model).Cholesky();
            Matrix<double> information = x.TransposeThisAndMultiply(c.Solve(x));
            Vector<double> r = z - x * information.Solve(x.TransposeThisAndMultiply(c.Solve(z)));
            return 50 * Math.Log(Math.Tau)
                + c.DeterminantLn
                + r * c.Solve(r)
                + (restricted ? Math.Log(information.Determinant() / Math.Pow(50 * Math.Tau, 2)) : 0);
        }

        CovarianceModel guess = NaiveKriging.Model("gaussian").Map(s => s with { Ratio = 1 });
        var likelihood = new LikelihoodFit(LikelihoodScope.Of(data, 0.5, restricted), guess.Map(s => Structure.Free(s.Family, 1)));
        LikelihoodParts Parts(double[] point) => LikelihoodFit.Exact(data)(likelihood.ModelAt(point));
        Simplex begun = new Simplex(point => likelihood.Deviance(Parts(point)), likelihood.Start(guess, 1)).Advance(10, 1e-8);
        Simplex ended = new Simplex(point => likelihood.Deviance(Parts(point)), begun.State).Advance(1000, 1e-8);
        ModelFit fit = likelihood.Result(ended.Best, Parts(ended.Best), ended.HasConverged);

        Assert.Equal((false, true), (begun.HasConverged, fit.HasConverged));
        Assert.Equal(Deviance(fit.Model), fit.Criterion, 1e-7);
        foreach (double factor in new[] { 0.98, 1.02 })
        {
            Assert.True(Deviance(fit.Model.Map(s => s with { Range = factor * s.Range })) > fit.Criterion);
            Assert.True(
                Deviance(fit.Model.Map(s => s.Family.IsNoise ? s with { Sill = SillMatrix.Scale(s.Sill, factor) } : s)) > fit.Criterion
            );
        }
    }

    [Fact]
    public void A_simpler_model_is_chosen_only_within_a_standard_error_of_the_best() =>
        Assert.Equal(
            (1, 2),
            ModelChoice.Choose(
                [1, 2, 5],
                [
                    [2, 2.1, 2, 2.1],
                    [0.6, 1.5, 0.6, 1.5],
                    [1, 1, 1, 1],
                ]
            )
        );

    /// <summary>The excess is the same at every point, so its standard error is zero.</summary>
    [Theory]
    [InlineData(1.019, 0)]
    [InlineData(1.021, 1)]
    public void A_simpler_model_within_2_percent_of_the_best_is_chosen_however_sure_the_difference(double loss, int chosen)
    {
        double[] simpler = [loss, loss, loss];
        double[] best = [1, 1, 1];

        Assert.Equal((chosen, 1), ModelChoice.Choose([1, 3], [simpler, best]));
    }

    [Fact]
    public void The_spline_passes_through_its_values_and_follows_a_smooth_surface_between_them()
    {
        static double Truth(Site site) => Math.Sin(4 * site.X) * Math.Cos(3 * site.Y);
        Site[] sites = Naive.Sites(600, new Random(1));
        var spline = new MultilevelSpline(sites, Array.ConvertAll(sites, Truth), new(new(0, 1), new(0, 1)), default);

        Assert.InRange(sites.Max(site => Math.Abs(spline.At(site) - Truth(site))), 0, 1e-3);
        Assert.InRange(Naive.Sites(500, new Random(2)).Average(site => Math.Abs(spline.At(site) - Truth(site))), 0, 0.01);
    }

    [Theory]
    [InlineData(0)]
    [InlineData(0.5)]
    public void Box_Cox_finds_the_power_that_makes_values_normal(double power)
    {
        double[] normal = [.. Enumerable.Range(0, 400).Select(i => Normal.InvCDF(3, 0.9, (i + 0.5) / 400))];

        Assert.Equal(power, BoxCoxProfile.Of(Array.ConvertAll(normal, z => power == 0 ? Math.Exp(z) : z * z)).Suggestion);
    }

    private static Matrix<double> Covariances(Site[] sites, CovarianceModel model) =>
        Matrix<double>.Build.Dense(sites.Length, sites.Length, (i, j) =>
            model.Structures[1].Sill[0, 0] - NaiveKriging.Gamma(model, 0, 0, sites[i], sites[j]) + (i == j ? model.Noise(0) : 0)
        );

    private static IEnumerable<SampleVariogram> Exact(CovarianceModel model, double[] azimuths) =>
        from b in Enumerable.Range(0, model.Responses)
        from a in Enumerable.Range(0, b + 1)
        from azimuth in azimuths
        let empty = new SampleVariogram(a, b, azimuth, [])
        select empty with
        {
            Bins =
            [
                .. Enumerable
                    .Range(1, 10)
                    .Select(k => new VariogramBin(
                        k,
                        100,
                        0.06 * k,
                        NaiveKriging.Gamma(model, a, b, empty.Lag(0.06 * k), default) + model.Structures[0].Sill[a, b],
                        0
                    )),
            ],
        };
}
