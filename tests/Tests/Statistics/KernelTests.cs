using ActorGeo.Statistics.Bayes;
using ActorGeo.Statistics.Covariance;
using ActorGeo.Statistics.Geometry;
using ActorGeo.Statistics.Numerics;
using ActorGeo.Statistics.Randomness;
using ActorGeo.Tests.Support;
using CsCheck;
using MathNet.Numerics.Distributions;
using MathNet.Numerics.LinearAlgebra;

namespace ActorGeo.Tests.Statistics;

public class KernelTests
{
    [Theory]
    [InlineData(0.01, 2.5)]
    [InlineData(2.5, 20)]
    public void The_matern_table_is_within_1e_10_of_the_bessel_function(double leastNu, double greatestNu)
    {
        double[] distances = [0, .. Enumerable.Range(0, 2599).Select(i => Math.Exp(i * 0.006))];
        double[] values = new double[distances.Length];
        ICorrelationKernel kernel = CorrelationFamily.Matern.Bind([distances], 1e-7, greatestNu);
        Gen.Select(Gen.Int[0, 100], Gen.Int[0, 20])
            .ForAll(80, at =>
            {
                (double phi, double nu) = (1e-7 * Math.Pow(1e7, at.Item1 / 100.0), double.Lerp(leastNu, greatestNu, at.Item2 / 20.0));
                kernel.Set(phi, nu, 0.5);
                kernel.Fill(0, values);
                Assert.InRange(distances.Select((h, i) => Math.Abs(2 * values[i] - Naive.Matern(phi * h, nu))).Max(), 0, 1e-10);
            });
    }

    [Theory]
    [InlineData("matern")]
    [InlineData("exponential")]
    [InlineData("gaussian")]
    [InlineData("powered-exponential")]
    [InlineData("spherical")]
    [InlineData("pentaspherical")]
    [InlineData("circular")]
    [InlineData("rational-quadratic")]
    [InlineData("wave")]
    public void Each_family_follows_its_formula_and_falls_to_5_percent_at_its_effective_range(string name)
    {
        double Formula(double u) =>
            name switch
            {
                "matern" => (1 + u) * Math.Exp(-u),
                "exponential" => Math.Exp(-u),
                "gaussian" => Math.Exp(-u * u),
                "powered-exponential" => Math.Exp(-Math.Pow(u, 1.5)),
                "rational-quadratic" => 1 / (1 + u * u),
                "wave" => u == 0 ? 1 : Math.Sin(u) / u,
                _ when u >= 1 => 0,
                "spherical" => 1 - 1.5 * u + 0.5 * Math.Pow(u, 3),
                "pentaspherical" => 1 - 15 * u / 8 + 5 * Math.Pow(u, 3) / 4 - 3 * Math.Pow(u, 5) / 8,
                _ => 2 / Math.PI * (Math.Acos(u) - u * Math.Sqrt(1 - u * u)),
            };
        CorrelationFamily family = CorrelationFamily.Find(name);
        double[] distances = [double.NaN, .. Enumerable.Range(0, 399).Select(i => i * i / 1000.0)],
            values = new double[400];
        ICorrelationKernel kernel = family.Bind([distances], 0.25, 1.5);
        kernel.Set(0.25, 1.5, 0.9);
        kernel.Fill(0, values);

        Assert.Equal(0, values[0]);
        Assert.All(Enumerable.Range(1, 399), i => Assert.Equal(0.9 * Formula(0.25 * distances[i]), values[i], 1e-10));
        Assert.Equal(0.05, Formula(family.EffectiveRange(1.5)), 1e-9);
    }

    [Fact]
    public void The_vector_logarithm_is_the_librarys_to_the_last_places() =>
        Gen.Double[-300, 300].ForAll(3000, power =>
            Assert.All([Math.Pow(10, power), 1 + power * 1e-9, 1 + power / 700], x =>
            {
                Assert.Equal(Math.Log(x), LaneMath.Log<PortableLanes>(x).First, 1e-15 * Math.Abs(Math.Log(x)));
                Assert.Equal(Math.Log(x), LaneMath.Log<WideLanes>(x).First, 1e-15 * Math.Abs(Math.Log(x)));
            })
        );

    [Fact]
    public void Every_set_of_lanes_is_stored_side_by_side() =>
        Assert.All(Enumerable.Range(0, 1 << PortableLanes.Count), mask =>
        {
            double[] keys = [.. Enumerable.Range(0, PortableLanes.Count).Select(lane => ((mask >> lane) & 1) == 1 ? -0.1 * lane : 1.0)],
                stored = new double[1 + PortableLanes.Count];
            PortableLanes lanes = PortableLanes.Load(ref keys[0], 0);
            int count = lanes.StoreWhere(lanes, 0.0, ref stored[0], 1);
            Assert.Equal(keys.Where(key => key <= 0), stored[1..(1 + count)]);
        });

    [Fact]
    public void Factorisations_and_solves_of_any_size_agree_with_MathNet() =>
        Gen.Select(Gen.Int[1, 110], Gen.Int[1, 30], Gen.Int[1, 24], Gen.Int)
            .ForAll(40, size =>
            {
                var random = new Random(size.Item4);
                (Site[] sites, Site[] targets) = (Naive.Sites(size.Item1, random), Naive.Sites(size.Item3, random));
                var columns = Matrix<double>.Build.Dense(sites.Length, size.Item2, (_, _) => random.NextDouble());
                var parameters = new CorrelationParameters(4, 0.2 + random.NextDouble(), 0.05);
                var system = new CorrelationSystem(sites, columns.ToColumnArrays(), targets, leastDecay: 1, greatestShape: 2);
                var reference = Naive.Correlations(sites, parameters).Cholesky();

                Assert.True(system.TryFactorise(Model("matern", new(9, 1.9, 0.5))));
                Assert.True(system.TryFactorise(Model("matern", parameters)));
                Assert.Equal(reference.DeterminantLn, system.LogDeterminant(), 1e-8);
                double[] gram = new double[size.Item2 * size.Item2],
                    forms = new double[CorrelationSystem.PanelWidth];
                system.Gram(gram);
                Assert.InRange(
                    (
                        columns.TransposeThisAndMultiply(reference.Solve(columns)).UpperTriangle()
                        - Matrix<double>.Build.Dense(size.Item2, size.Item2, gram)
                    ).InfinityNorm(),
                    0,
                    1e-6
                );
                double[] projections = system.SolveTargets(0, forms).ToArray();
                foreach ((int t, Site target) in targets.Index())
                {
                    Vector<double> c = Naive.Correlations(sites, target, parameters),
                        solved = reference.Solve(c);
                    Assert.Equal(c * solved, forms[t], 1e-9);
                    Assert.All(Enumerable.Range(0, size.Item2), k =>
                        Assert.Equal(-(columns.Column(k) * solved), projections[k * CorrelationSystem.PanelWidth + t], 1e-8)
                    );
                }
            });

    [Fact]
    public void A_singular_matrix_gets_the_least_jitter_that_serves()
    {
        var system = new CorrelationSystem(Naive.Sites(40, new Random(1)), [], [], leastDecay: 0.1, greatestShape: 1);

        Assert.True(system.TryFactorise(Model("gaussian", new(0.1, 1, 0))));
        Assert.Equal(1e-8, system.Jitter);
        Assert.True(system.TryFactorise(Model("gaussian", new(20, 1, 0))));
        Assert.Equal(0, system.Jitter);
    }

    [Fact]
    public void The_vector_exponential_and_normal_distribution_meet_their_stated_errors_at_both_widths()
    {
        static void Check<T>(double x)
            where T : struct, ILanes<T>
        {
            Assert.Equal(1, LaneMath.Exp<T>(25 * x).First / Math.Exp(25 * x), 1e-12);
            Assert.Equal(Normal.CDF(0, 1, x), LaneMath.NormalCdf<T>(x, LaneMath.NormalDensity<T>(x)).First, 1e-11);
        }

        for (double x = -11.9; x < 12; x += 0.0037)
        {
            Check<WideLanes>(x);
            Check<PortableLanes>(x);
        }
    }

    [Fact]
    public void Span_operations_of_any_length_agree_with_loops() =>
        Gen.Double[-5, 5]
            .Array[0, 70]
            .ForAll(100, a =>
            {
                double[] b = [.. a.Reverse()],
                    target = [.. a];
                Vectors.AddScaled(target, 3, b);
                Vectors.AddProduct(target, a, b);

                Assert.Equal(a.Zip(b, (x, y) => x * y).Sum(), Vectors.Dot(a, b), 1e-11);
                Assert.All(Enumerable.Range(0, a.Length), i => Assert.Equal(a[i] + 3 * b[i] + a[i] * b[i], target[i], 1e-13));
            });

    [Fact]
    public void Neighbouring_streams_are_standard_normal_and_uncorrelated()
    {
        const int Count = 40_000;
        var root = new RandomStream(1);
        double[] z = [.. Enumerable.Range(0, Count).Select(i => root.Split(i).Normal())];
        double error = 4 / Math.Sqrt(Count);

        Assert.Equal(0, z.Average(), error);
        Assert.Equal(1, z.Average(x => x * x), Math.Sqrt(2) * error);
        Assert.Equal(0, z.Zip(z.Skip(1), (a, b) => a * b).Average(), error);
        Assert.NotEqual(root.Split(1).Split(2).Uniform(), root.Split(2).Split(1).Uniform());
        Assert.Equal(Enumerable.Range(0, 50), root.Permutation(50).Order());
    }

    private static CovarianceModel Model(string family, CorrelationParameters parameters) =>
        new SpatialModel([], [], [], CorrelationFamily.Find(family), null).CorrelationAt(parameters);
}
