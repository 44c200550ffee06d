using ActorGeo.Statistics.Covariance;
using ActorGeo.Statistics.Geometry;
using ActorGeo.Statistics.Kriging;
using ActorGeo.Tests.Support;
using CsCheck;

namespace ActorGeo.Tests.Statistics;

public class KrigingTests
{
    private static readonly Neighbourhood?[] Searches = [null, new(9)];

    internal static CovarianceModel Coregional { get; } =
        new([
            new(
                StructureFamily.Nugget,
                new[,]
                {
                    { 0.1, -0.3 },
                    { -0.3, 4 },
                }
            ),
            new(
                StructureFamily.Find("spherical"),
                new[,]
                {
                    { 1.0, 4 },
                    { 4, 30 },
                },
                0.5
            ),
        ]);

    [Theory]
    [MemberData(nameof(NaiveKriging.Families), MemberType = typeof(NaiveKriging))]
    public void Kriging_solves_the_textbook_system_and_is_exact_at_the_data(string family) => Check(NaiveKriging.Model(family));

    [Fact]
    public void Cokriging_does_so_too_where_a_response_is_missing() => Check(Coregional);

    [Theory]
    [MemberData(nameof(NaiveKriging.Families), MemberType = typeof(NaiveKriging))]
    public void Without_a_nugget_every_variance_is_finite_and_none_is_negative(string family)
    {
        Observations data = NaiveKriging.Data(150, 1, new Random(2));
        Site[] near = [.. data.Sites.Select((site, i) => site with { X = site.X + (i % 3) * 1e-9 })];
        foreach (Neighbourhood? search in new Neighbourhood?[] { null, new(40) })
        {
            Estimates estimates = IKriging.Of(data, NaiveKriging.Model(family, 0), search).Predict(NaiveKriging.Targets(near, 1), default);

            Assert.All(estimates.Sds[0], sd => Assert.InRange(sd, 0, 1e-3));
            Assert.True(family != "gaussian" || search is not null || estimates.Jitter > 0);
        }
    }

    [Fact]
    public void A_site_with_two_rows_is_predicted_by_their_mean_and_measurement_error_is_smoothed_away()
    {
        var data = new Observations([new(0, 0), new(0, 0), new(9, 0)], [new([1, 3, 7], [], 0)]);
        var target = new KrigingTargets(
            [new(0, 0)],
            [
                [],
            ],
            Quantity.Value
        );
        foreach (Neighbourhood? search in Searches)
        {
            Estimates With(string noise) =>
                IKriging.Of(data, new([NaiveKriging.Of(noise, 2), NaiveKriging.Of("spherical", 1)]), search).Predict(target, default);

            Assert.Equal(2, With("nugget").Means[0][0], 1e-12);
            Assert.Equal(1, With("nugget").Sds[0][0], 1e-12);
            Assert.Equal(1, With("error").Means[0][0], 1e-12);
            Assert.Equal(Math.Sqrt(0.5), With("error").Sds[0][0], 1e-12);
        }
    }

    [Fact]
    public void Blocks_have_the_known_mean_distances_of_a_square_and_a_disc()
    {
        var covariance = new CovarianceFunction(new([NaiveKriging.Of("linear", 1)]), new(new(0, 9), new(0, 9)));
        double MeanDistance(BlockSupport block) => (1 - block.Variance(covariance, 0)) * covariance.Scales[0] * covariance.Scales[0];

        Assert.Equal(0.521405, MeanDistance(BlockSupport.Rectangle(1, 1, 16)), 1e-3);
        Assert.Equal(128 / (45 * Math.PI), MeanDistance(BlockSupport.Disc(1, 16)), 3e-3);
    }

    [Fact]
    public void A_block_estimate_is_the_mean_of_those_at_its_nodes()
    {
        Observations data = NaiveKriging.Data(9, 1, new Random(3));
        (BlockSupport disc, CovarianceModel model) = (BlockSupport.Disc(0.2, 6), NaiveKriging.Model("exponential"));
        double expected = disc
            .Offsets.Select((o, k) => disc.Weights[k] * NaiveKriging.Predict(data, model, new(0.5 + o.X, 0.4 + o.Y)).Mean)
            .Sum();
        KrigingTargets block = NaiveKriging.Targets([new(0.5, 0.4)], 1, Quantity.Average) with { Supports = [disc] };

        Assert.All(Searches, search => Assert.Equal(expected, IKriging.Of(data, model, search).Predict(block, default).Means[0][0], 1e-9));
    }

    [Fact]
    public void The_search_finds_what_sorting_finds_with_ties_and_distances_of_exactly_the_radius() =>
        Gen.Select(Gen.Int[1, 200], Gen.Int[1, 40], Gen.Int[1, 13], Gen.Int)
            .ForAll(60, c =>
            {
                var random = new Random(c.Item4);
                Site[] sites = [.. Enumerable.Range(0, c.Item1).Select(_ => new Site(random.Next(15), random.Next(15)))];
                var search = new NeighbourSearch(new NeighbourTree(sites), new(c.Item2, c.Item3));
                foreach ((int i, Site place) in sites.Index().Take(20))
                {
                    int before = i % 2 == 0 ? int.MaxValue : sites.Length / 2;
                    IEnumerable<int> within = Enumerable
                        .Range(0, sites.Length)
                        .Where(j => j != i && j < before && sites[j].DistanceTo(place) <= c.Item3);
                    Assert.Equal(
                        within.OrderBy(j => sites[j].DistanceTo(place)).Take(c.Item2).Order(),
                        search.Around(place, before, i).ToArray().Order()
                    );
                }
            });

    [Fact]
    public void The_tabulated_Matern_is_within_its_stated_error() =>
        Gen.Double[0.05, 20]
            .ForAll(8, nu =>
            {
                double[] u = [.. Enumerable.Range(0, 64).Select(i => i == 0 ? 0 : 1e-6 * Math.Pow(1.37, i))],
                    values = new double[64];
                CorrelationFamily.Matern.ForLags(nu).Add(new Lags(u, new double[64], default), Metric.Of(1, 0, 1), 1, values);
                Assert.All(u.Zip(values), pair => Assert.Equal(Naive.Matern(pair.First, nu), pair.Second, 1e-11));
            });

    [Theory]
    [InlineData("exponential", 1, 1, true)]
    [InlineData("matern", 1.7, 0.6, true)]
    [InlineData("spherical", 1, 1, false)]
    public void Patches_give_the_direct_solution_and_are_not_used_where_the_covariance_has_a_kink(
        string family,
        double shape,
        double ratio,
        bool used
    )
    {
        Observations data = NaiveKriging.Data(700, 1, new Random(1));
        var model = new CovarianceModel(
            [NaiveKriging.Of("nugget", 0.05, 1), NaiveKriging.Of(family, 1, 0.4) with { Shape = shape, Azimuth = 20, Ratio = ratio }]
        );
        Grid patches = KrigingPatch.Layout(new(new(0, 1), new(0, 1)), 1_000_000, 700);
        Site[] inside = [.. Naive.Sites(90, new Random(2)).Select(site => new Site(0.4 + site.X / 5, 0.4 + site.Y / 5))];
        KrigingTargets targets = NaiveKriging.Targets([.. inside, .. data.Sites[..2], new(0.01, 0.99), new(3, -2)], 1);

        Estimates direct = IKriging.Of(data, model, null).Predict(targets, default),
            patched = IKriging.Of(data, model, null, patches).Predict(targets, default);

        Assert.Equal(direct.Means[0], patched.Means[0], (a, b) => Math.Abs(a - b) < 3e-8);
        Assert.Equal(direct.Sds[0], patched.Sds[0], (a, b) => Math.Abs(a - b) < 3e-8);
        Assert.Equal(used, !direct.Sds[0].SequenceEqual(patched.Sds[0]));
        Assert.Null(KrigingPatch.Layout(new(new(0, 1), new(0, 1)), 20_000, 700));
    }

    [Fact]
    public void A_zonal_structure_varies_only_across_its_axis()
    {
        Structure zonal = NaiveKriging.Of("exponential", 1, 2) with { Azimuth = 90, Ratio = 0 };

        Assert.Equal(0, zonal.UnitSemivariance(new(1e6, 0)));
        Assert.Equal(1 - Math.Exp(-1), zonal.UnitSemivariance(new(1e6, 2)), 1e-12);
    }

    private static void Check(CovarianceModel model)
    {
        Observations data = NaiveKriging.Data(29, model.Responses, new Random(1));
        Site[] elsewhere = [.. Naive.Sites(3, new Random(5)), new(3, -2)];
        foreach (Neighbourhood? search in Searches)
        {
            var kriging = IKriging.Of(data, model, search);
            void AssertNaive(Observations from, Site site, Estimates estimates, int i)
            {
                (double mean, double sd) = NaiveKriging.Predict(from, model, site, search?.Count ?? int.MaxValue);
                Assert.Equal(mean, estimates.Means[0][i], 1e-8);
                Assert.Equal(sd, estimates.Sds[0][i], 1e-8);
            }

            Estimates away = kriging.Predict(NaiveKriging.Targets(elsewhere, model.Responses), default);
            Estimates at = kriging.Predict(NaiveKriging.Targets(data.Sites, model.Responses), default);
            Estimates left = kriging.LeaveOneOut([.. Enumerable.Range(0, 29)], default);

            Assert.All(elsewhere.Index(), target => AssertNaive(data, target.Item, away, target.Index));
            Assert.All([0, 13, 28], row =>
                AssertNaive(data.Subset([.. Enumerable.Range(0, 29).Except([row])]), data.Sites[row], left, row)
            );
            Assert.All(data.Responses[0].Values.Index(), datum => Assert.Equal(datum.Item, at.Means[0][datum.Index], 1e-10));
            Assert.All(at.Sds[0], sd => Assert.Equal(0, sd));
        }
    }
}
