using ActorGeo.Statistics;
using MathNet.Numerics.LinearAlgebra;

namespace ActorGeo.Tests.Statistics;

/// <summary>The library's public types, against closed forms and direct sums that use nothing else of it.</summary>
public class PublicApiTests
{
    private static readonly Location[] Square = [new(0, 0), new(10, 0), new(10, 10), new(0, 10)];
    private static readonly VariogramModel Model = new("exponential", 2, 3) { Nugget = 0.5 };

    private readonly Location[] _sites;
    private readonly double[] _values;

    public PublicApiTests()
    {
        var random = new Random(1);
        _sites = [.. Enumerable.Range(0, 80).Select(_ => new Location(10 * random.NextDouble(), 10 * random.NextDouble()))];
        _values = [.. _sites.Select(site => 50 + Math.Sin(site.X) + Math.Cos(site.Y) + 2 * random.NextDouble())];
    }

    [Fact]
    public void Models_have_their_textbook_forms()
    {
        Assert.Equal((0, 2.5), (Model.Semivariance(0), Model.Covariance(0)));
        Assert.Equal(0.5 + 2 * (1 - Math.Exp(-2)), Model.Semivariance(6), 1e-14);
        Assert.Equal(2 * (1.5 * 0.5 - 0.5 * 0.125), new VariogramModel("spherical", 2, 4).Semivariance(2), 1e-14);
        Assert.Equal(3 * Math.Exp(-2), new VariogramModel("matern", 1, 3) { Shape = 1.5 }.Covariance(6), 1e-12);
    }

    [Fact]
    public void The_sample_variogram_is_half_the_mean_squared_difference_in_each_bin()
    {
        var bins = Enumerable
            .Range(0, _sites.Length)
            .SelectMany(i => Enumerable.Range(0, i).Select(j => (H: Distance(_sites[i], _sites[j]), D: _values[i] - _values[j])))
            .Where(pair => pair.H <= 4)
            .GroupBy(pair => Math.Ceiling(2 * pair.H))
            .OrderBy(bin => bin.Key)
            .ToArray();
        IReadOnlyList<SemivariogramBin> actual = new Semivariogram(_sites, _values, 4, 8).Bins;

        Assert.Equal(bins.Select(bin => bin.LongCount()), actual.Select(bin => bin.Pairs));
        AssertClose(bins.Select(bin => bin.Average(pair => pair.H)), actual.Select(bin => bin.Distance));
        AssertClose(bins.Select(bin => bin.Average(pair => pair.D * pair.D / 2)), actual.Select(bin => bin.Semivariance));
    }

    [Fact]
    public void A_fit_recovers_the_model_that_its_bins_lie_on()
    {
        // Pairs far apart from each other, one in each bin, whose differences give the model's semivariance exactly.
        double[] lags = [0.5, 1.5, 2.5, 3.5, 4.5, 5.5, 6.5, 7.5];
        Location[] sites = [.. lags.SelectMany(h => new Location[] { new(0, 100 * h), new(h, 100 * h) })];
        double[] values = [.. lags.SelectMany(h => new[] { 0, Math.Sqrt(2 * (0.5 + 2 * (1 - Math.Exp(-h / 3)))) })];

        VariogramModel fitted = new Semivariogram(sites, values, 8, 8).Fit("exponential");

        Assert.Equal([0.5, 2, 3, 1], [fitted.Nugget, fitted.Sill, fitted.Range, fitted.Shape], (a, b) => Math.Abs(a - b) < 1e-5);
    }

    [Theory]
    [InlineData(null)]
    [InlineData(12)]
    public void Kriging_solves_the_system_with_a_Lagrange_multiplier(int? neighbours)
    {
        OrdinaryKriging kriging = neighbours is int count ? new(_sites, _values, Model, count) : new(_sites, _values, Model);
        Location[] targets = [new(5, 5), new(-3, 12)];
        int[] all = [.. Enumerable.Range(0, _sites.Length)];
        double[] Solve(Location target, IEnumerable<int> among)
        {
            static double Gamma(Location a, Location b) => a == b ? 0 : 2.5 - 2 * Math.Exp(-Distance(a, b) / 3);
            int[] rows = [.. among.OrderBy(row => Distance(_sites[row], target)).Take(neighbours ?? int.MaxValue)];
            int n = rows.Length;
            Vector<double> right = Vector<double>.Build.Dense(n + 1, i => i < n ? Gamma(_sites[rows[i]], target) : 1),
                weights = Matrix<double>
                    .Build.Dense(n + 1, n + 1, (i, j) =>
                        i < n && j < n ? Gamma(_sites[rows[i]], _sites[rows[j]]) : Math.Abs(Math.Sign(i - j))
                    )
                    .Solve(right);
            return [rows.Select((row, i) => weights[i] * _values[row]).Sum(), Math.Sqrt(weights * right)];
        }

        AssertClose(targets.SelectMany(target => Solve(target, all)), kriging.Predict(targets).SelectMany(Numbers));
        AssertClose(Solve(_sites[7], all.Except([7])), Numbers(kriging.LeaveOneOut()[7]));
        AssertClose([_values[3], 0], Numbers(kriging.Predict([_sites[3]])[0]));
        Assert.Empty(kriging.Predict([]));
    }

    [Fact]
    public void K_weights_each_pair_by_the_share_of_its_circle_in_the_window()
    {
        // The circle of radius 2 about the first event has a third of its length outside; that about the second has none.
        Location[] events = [new(1, 5), new(3, 5)];
        double k = 100.0 / 2 * (1.5 + 1);

        AssertClose([0, 0, k], RipleysK.Estimate(events, Square, 2.4, 2));
        AssertClose([0, 0, k], RipleysK.Estimate(events, [.. Square.Reverse(), Square[3]], 2.4, 2));
    }

    [Fact]
    public void An_event_on_a_slanted_boundary_is_inside() =>
        AssertClose([0, 50.0 / 2 * (2 + 1 / 0.75)], RipleysK.Estimate([new(5, 5), new(5, 4)], Square[..3], 1.5, 1));

    [Fact]
    public void Bad_arguments_are_refused_by_name()
    {
        (string Name, Func<object> Call)[] calls =
        [
            ("family", () => new VariogramModel("linear", 1, 1)),
            ("sill", () => new VariogramModel("wave", -1, 1)),
            ("range", () => new VariogramModel("wave", 1, double.NaN)),
            ("Shape", () => new VariogramModel("wave", 1, 1) { Shape = 2 }),
            ("distance", () => Model.Semivariance(-1)),
            ("values", () => new Semivariogram(_sites, _values[1..], 4, 8)),
            ("bins", () => new Semivariogram(_sites, _values, 4, 0)),
            ("values", () => new OrdinaryKriging(_sites, [.. _values[1..], double.NaN], Model)),
            ("sites", () => new OrdinaryKriging(new Location[5001], new double[5001], Model)),
            ("model", () => new OrdinaryKriging(_sites, _values, new("wave", 0, 1))),
            ("neighbours", () => new OrdinaryKriging(_sites, _values, Model, 0)),
            ("targets", () => new OrdinaryKriging(_sites, _values, Model).Predict([new(double.NaN, 0)])),
            ("events", () => RipleysK.Estimate([new(1, 1), new(11, 1)], Square, 1, 1)),
            ("window", () => RipleysK.Estimate(_sites, [new(0, 0), new(1, 1), new(2, 2)], 1, 1)),
            ("maxRadius", () => RipleysK.Estimate(_sites, Square, 20, 1)),
        ];
        Assert.All(calls, call => Assert.Equal(call.Name, Assert.ThrowsAny<ArgumentException>(call.Call).ParamName));
        Assert.Throws<InvalidOperationException>(() => new Semivariogram(_sites, new double[80], 4, 8).Fit("wave"));
    }

    private static double Distance(Location a, Location b) => double.Hypot(a.X - b.X, a.Y - b.Y);

    private static double[] Numbers(KrigingEstimate estimate) => [estimate.Mean, estimate.StandardDeviation];

    private static void AssertClose(IEnumerable<double> expected, IEnumerable<double> actual) =>
        Assert.Equal(expected, actual, (a, b) => Math.Abs(a - b) < 1e-9);
}
