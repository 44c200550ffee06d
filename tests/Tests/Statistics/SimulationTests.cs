using System.Runtime.InteropServices;
using ActorGeo.Statistics.Covariance;
using ActorGeo.Statistics.Geometry;
using ActorGeo.Statistics.Kriging;
using ActorGeo.Statistics.Predictive;
using ActorGeo.Statistics.Randomness;
using ActorGeo.Statistics.Regression;
using ActorGeo.Statistics.Simulation;
using ActorGeo.Tests.Support;
using CsCheck;
using MathNet.Numerics.Statistics;

namespace ActorGeo.Tests.Statistics;

public class SimulationTests
{
    private const int Batch = FieldSimulator.Batch;

    /// <summary>The weights are found in chunks of 2,048 sites, so this grid spans their borders, and any tile's.</summary>
    private const int Side = 50;

    private static readonly Site[] Lattice = [.. Enumerable.Range(0, Side * Side).Select(i => new Site(i % Side / 50.0, i / Side / 50.0))];

    [Theory]
    [MemberData(nameof(NaiveKriging.Families), MemberType = typeof(NaiveKriging))]
    [InlineData("smooth")]
    public void Realisations_reproduce_the_variogram_at_short_and_long_lags(string family)
    {
        Structure structure = family == "smooth" ? NaiveKriging.Of("matern", 1, 0.1, 4) : NaiveKriging.Model(family).Structures[1];
        IUnitField field = IUnitField.Of(structure.BoundedOver(Box.Around(Lattice)), Lattice, given: 0);
        double sill = structure.BoundedOver(Box.Around(Lattice)).Sill[0, 0];
        double[][] panels = [.. Enumerable.Range(0, 4).Select(_ => new double[Lattice.Length * Batch])];
        Assert.All(panels.Index(), panel => field.Draw(new RandomStream(7).Split(panel.Index), panel.Item, default));
        foreach (int offset in new[] { 1, 3 * Side, 8 * Side + 8, 30 * Side })
        {
            int[] starts = [.. Enumerable.Range(0, Lattice.Length - offset).Where(i => i % 3 == 0 && i % Side + offset % Side < Side)];
            double[] gammas =
            [
                .. panels.SelectMany(p =>
                    Enumerable
                        .Range(0, Batch)
                        .Select(r =>
                            sill
                            * starts.Average(i => Math.Pow(p[field.Rows[i] * Batch + r] - p[field.Rows[i + offset] * Batch + r], 2))
                            / 2
                        )
                ),
            ];

            // Four standard errors of the mean over the realisations.
            Assert.Equal(
                NaiveKriging.Gamma(new([structure]), 0, 0, Lattice[0], Lattice[offset]),
                gammas.Mean(),
                4 * gammas.StandardDeviation() / Math.Sqrt(gammas.Length)
            );
        }
    }

    /// <summary>The map from noise to field is linear, so unit vectors give its covariance without sampling error.</summary>
    [Theory]
    [InlineData("exponential", 1, 0.01)]
    [InlineData("matern", 2.5, 0.03)]
    [InlineData("spherical", 1, 0.05)]
    [InlineData("circular", 1, 0.06)]
    public void The_sequential_path_keeps_every_correlation_near_the_models(string family, double shape, double tolerance)
    {
        double range = family is "exponential" or "matern" ? 0.1 : 0.4;
        Structure unit = NaiveKriging.Of(family, 1, 1, shape);
        Site[] sites =
        [
            .. Lattice.Where((_, i) => i % 2 == 0 && i / Side % 2 == 0).Select(site => new Site(site.X / range, site.Y / range)),
        ];
        var field = new SequentialField(new(unit.Family, unit.Sill, Shape: shape), sites);
        double[] covariances = new double[sites.Length];
        foreach (int[] steps in Enumerable.Range(0, sites.Length).Chunk(Batch))
        {
            double[] panel = new double[sites.Length * Batch];
            Assert.All(steps, step => panel[step * Batch + step % Batch] = 1);
            field.Correlate(panel, default);
            for (int i = 0; i < sites.Length * Batch; i++)
            {
                covariances[i / Batch] += panel[field.Rows[i / Batch] * Batch + i % Batch] * panel[field.Rows[312] * Batch + i % Batch];
            }
        }

        Assert.InRange(
            sites.Select((site, i) => Math.Abs(1 - NaiveKriging.Gamma(new([unit]), 0, 0, site, sites[312]) - covariances[i])).Max(),
            0,
            tolerance
        );
    }

    [Theory]
    [InlineData("power", 0)]
    [InlineData("gaussian", 8)]
    [InlineData("coregional", 0)]
    [InlineData("coregional", 8)]
    public void Conditional_fields_honour_the_data_and_have_the_kriging_mean_and_variance(string family, int neighbours)
    {
        CovarianceModel model = family == "coregional" ? KrigingTests.Coregional : NaiveKriging.Model(family);
        Observations data = NaiveKriging.Data(20, model.Responses, new Random(4));

        // The last lies far out, where most of the variance is the trend's.
        Site[] sites = [data.Sites[1], new(0.3, 0.6), new(3, 0.5)];
        var simulator = new FieldSimulator(
            data,
            model,
            neighbours > 0 ? new(neighbours) : null,
            NaiveKriging.Targets(sites, model.Responses),
            conditional: true
        );
        double[][] panels = [.. Enumerable.Range(0, 100).Select(batch => simulator.Draw(new RandomStream(3).Split(batch), default)[0])];
        double[] At(int target) => [.. panels.SelectMany(panel => panel.Skip(target * Batch).Take(Batch))];

        Assert.InRange(At(0).Max(value => Math.Abs(value - data.Responses[0].Values[1])), 0, 1e-6);
        foreach (int target in new[] { 1, 2 })
        {
            (double mean, double sd) = NaiveKriging.Predict(data, model, sites[target], neighbours > 0 ? neighbours : int.MaxValue);
            Assert.Equal(mean, At(target).Mean(), 4 * sd / Math.Sqrt(100 * Batch));
            Assert.Equal(sd, At(target).StandardDeviation(), 4 * sd / Math.Sqrt(200 * Batch));
        }
    }

    [Fact]
    public void The_sorting_network_sorts_any_number_of_realisations() =>
        Gen.Int[1, 300]
            .ForAll(25, count =>
            {
                (var random, var held) = (new Random(count), new Realisations(count, 5));
                for (int first = 0; first < count; first += Batch)
                {
                    held.Add(MemoryMarshal.AsBytes<float>([.. Enumerable.Range(0, 19 * Batch).Select(_ => random.NextSingle())]).ToArray());
                }

                Assert.All([0, 9, 18], target =>
                    Assert.Equal(Enumerable.Range(0, count).Select(r => held.At(target, r)).Order(), held.Sorted(target).ToArray())
                );
            });

    [Fact]
    public void A_block_is_averaged_on_the_datas_scale_with_its_nugget()
    {
        double[] field = [.. Enumerable.Repeat(2.0, Batch), .. Enumerable.Repeat(4.0, Batch)];
        float[][] Layers(Transform transform) =>
            new BlockAverages(
                [
                    [0.5, 0.5],
                ],
                transform,
                0,
                0.1
            ).Layers([.. field], default);

        Assert.Equal(3, Layers(Transform.Log)[0][0]);
        Assert.Equal(Math.Log((Math.Exp(2.05) + Math.Exp(4.05)) / 2), Layers(Transform.Log)[1][0], 1e-6);
        Assert.Equal(Math.Sqrt(10.1), Layers(Transform.Sqrt)[1][0], 1e-6);
    }

    [Fact]
    public void A_normal_predictive_agrees_with_a_mixture_of_one()
    {
        (var normal, var mixture) = (new NormalPredictive(1.3, 0.4), new NormalMixture(1));
        mixture.Means[0] = 1.3;
        mixture.Variances[0] = 0.16;
        mixture.Prepare();

        Assert.Equal(1.3 * 1.3 + 0.16, normal.Moments(Transform.Sqrt).Mean, 1e-4);
        Assert.Equal(DataScale.Moments(mixture, Transform.Log).Sd, normal.Moments(Transform.Log).Sd, 1e-9);
        Assert.Equal(ForecastScore.Of(mixture, 2).Crps, normal.Score(2).Crps, 1e-9);
        Assert.Equal(1 - mixture.Below(1), normal.AtLeast(1), 1e-9);
    }
}
