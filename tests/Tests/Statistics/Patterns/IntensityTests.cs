using ActorGeo.Statistics.Geometry;
using ActorGeo.Statistics.Patterns.Intensity;
using ActorGeo.Statistics.Patterns.Testing;
using ActorGeo.Statistics.Patterns.Windows;
using ActorGeo.Statistics.Randomness;
using MathNet.Numerics.Statistics;

namespace ActorGeo.Tests.Statistics.Patterns;

public class IntensityTests
{
    private static readonly Window Polygon = Shapes.Random(11, 16);

    public static TheoryData<string> Kernels => ["Gaussian", "Quartic", "Disc"];

    [Theory]
    [MemberData(nameof(Kernels))]
    public void A_kernel_has_unit_mass_and_its_bandwidth_as_standard_deviation(string shape)
    {
        var kernel = new SmoothingKernel(Enum.Parse<KernelShape>(shape), 3);
        double step = kernel.Reach / 4000;
        double Moment(int power, double to) =>
            Enumerable
                .Range(0, 4000)
                .Select(i => (i + 0.5) * step)
                .Where(r => r < to)
                .Sum(r => Math.Tau * r * step * Math.Pow(r, power) * kernel.Sum([r * r]));
        Assert.Equal(1, Moment(0, kernel.Reach), 1e-6);
        Assert.Equal(9, Moment(2, kernel.Reach) / 2, 1e-4);
        Assert.Equal(0.6, Moment(0, kernel.Quantile(0.6)), 1e-3);
    }

    [Theory]
    [InlineData(2)]
    [InlineData(15)]
    [InlineData(300)]
    public void Gaussian_sums_match_a_sum_over_every_event_even_at_isolated_ones(double sigma)
    {
        Site[] events = [.. Polygon.Uniform(900, new(1)).Where(site => site.X < 5e5 - 20), new(5e5 + 130, 4e6)];
        double[] sums = new KernelEstimator(Polygon, new(KernelShape.Gaussian, sigma)).Sums(events, events, leaveOneOut: true, default);
        Assert.All(events, (site, i) =>
        {
            double naive =
                events
                    .Where(other => other != site && other.DistanceTo(site) <= 8 * sigma)
                    .Sum(other => Math.Exp(-0.5 * Math.Pow(other.DistanceTo(site) / sigma, 2))) / (Math.Tau * sigma * sigma);
            Assert.Equal(naive, sums[i], 1e-5 * naive);
        });
    }

    [Theory]
    [MemberData(nameof(Kernels))]
    public void The_edge_correction_matches_an_integral_over_circles(string shape) => Assert.All([2.0, 12, 90], sigma =>
        {
            var kernel = new SmoothingKernel(Enum.Parse<KernelShape>(shape), sigma);
            Site[] sites = [.. Polygon.Uniform(200, new(2)).Where(site => Polygon.Distance(site, 4) < 4).Take(8)];
            double[] corrections = new EdgeMass(Polygon, kernel).Correct(sites, [.. sites.Select(_ => 1.0)]),
                shares = new double[4000];
            Assert.All(sites, (site, i) =>
            {
                new CircleShares(Polygon).Compute(
                    site,
                    [.. shares.Select((_, c) => Math.Pow(kernel.Quantile((c + 0.5) / shares.Length), 2))],
                    kernel.Reach,
                    shares
                );
                Assert.Equal(1, shares.Average() * corrections[i], 0.005);
            });
        });

    [Theory]
    [MemberData(nameof(Kernels))]
    public void The_bootstrap_criterion_tends_to_its_exact_limit(string shape)
    {
        var criterion = new BootstrapCriterion(Polygon, Polygon.Uniform(150, new(4)), new(Enum.Parse<KernelShape>(shape), 25), [6, 14]);
        double[][] errors = [.. Enumerable.Range(0, 60).Select(seed => criterion.Replicate(new(seed), default))];
        Assert.All([0, 1], candidate => Shapes.AssertMean(criterion.Exact(candidate), errors.Select(replicate => replicate[candidate])));
    }

    [Fact]
    public void Bootstrap_bands_cover_a_constant_intensity_at_their_level()
    {
        var estimator = new KernelEstimator(Shapes.Square, new(KernelShape.Quartic, 0.15));
        Site[] sites = [new(0.02, 0.5)];
        IEnumerable<double> misses = Enumerable
            .Range(0, 300)
            .Select(seed =>
            {
                var random = new RandomStream(seed);
                Site[] events = random.Poisson(300, Shapes.Square.Bounds);
                var bands = new BootstrapBands(1, MonteCarlo.Rank(39, 0.1), [300]);
                double[] estimates =
                [
                    .. Enumerable.Range(0, 39).Select(_ => estimator.At(BootstrapBands.Resample(events, random), sites, default)[0]),
                ];
                Array.ForEach(estimates, estimate => bands.Add([estimate]));
                Assert.Equal(estimates.Average(estimate => estimate > 300 ? 1 : 0), bands.ChanceAbove(0, 0));
                Assert.Equal(estimates.StandardDeviation(), bands.StandardError(0), 1e-6);
                return bands.Band(0).Contains(300) ? 1.0 : 0;
            });
        Shapes.AssertNominal(misses);
    }
}
