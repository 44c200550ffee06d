using ActorGeo.Statistics.Geometry;
using ActorGeo.Statistics.Numerics;
using ActorGeo.Statistics.Patterns;
using ActorGeo.Statistics.Patterns.Gibbs;
using ActorGeo.Statistics.Patterns.Windows;
using ActorGeo.Statistics.Randomness;
using ActorGeo.Tests.Support;
using CsCheck;

namespace ActorGeo.Tests.Statistics.Patterns;

public class WindowTests
{
    [Fact]
    public void Ripleys_weights_match_brute_force_on_random_polygons_with_holes() => Gen.Long.ForAll(12, seed =>
        {
            (Window window, RandomStream random) = (Shapes.Random(seed, 30), new(seed));
            (Site from, Site to) = window.Tree.Edges.First();
            foreach (Site centre in window.Uniform(3, random).Concat([from, new((from.X + to.X) / 2, (from.Y + to.Y) / 2)]))
            {
                // One circle passes through a vertex.
                double[] radii = [centre.DistanceTo(window.Rings[1][0]), .. Enumerable.Range(0, 18).Select(_ => 150 * random.Uniform())],
                    shares = new double[19];
                new CircleShares(window).Compute(centre, [.. radii.Select(r => r * r)], radii.Max(), shares);
                Assert.All(radii.Zip(shares), circle =>
                    Assert.Equal(Shapes.CircleShare(window, centre, circle.First), circle.Second, 1e-6)
                );
            }
        });

    [Theory]
    [InlineData(0, 0, 0.25)]
    [InlineData(0.5, 0, 0.5)]
    [InlineData(1, 0.5, 0.5)]
    [InlineData(0.5, 0.2, 1)]
    public void A_circle_about_a_corner_or_a_side_or_touching_one_has_its_plain_share(double x, double y, double share)
    {
        double[] shares = new double[1];
        new CircleShares(Shapes.Square).Compute(new(x, y), [0.04], 0.2, shares);
        Assert.Equal(share, shares[0], 1e-7);
    }

    [Fact]
    public void Containment_and_depth_match_a_look_at_every_edge() => Gen.Long.ForAll(4, seed =>
        {
            (Window window, RandomStream random) = (Shapes.Random(seed, 200), new(seed));
            Assert.All(Enumerable.Range(0, 300).Select(_ => random.In(window.Bounds)), site =>
            {
                Assert.Equal(Shapes.Inside(window, site), window.Contains(site));
                Assert.Equal(Math.Min(20, Shapes.Depth(window, site)), window.Distance(site, 20), 1e-8);
            });
        });

    [Fact]
    public void A_cells_cover_is_the_area_of_the_window_clipped_to_it() =>
        Gen.Select(Gen.Long, Gen.Int[1, 9], Gen.Int[1, 9])
            .ForAll(10, shape =>
            {
                Window window = Shapes.Random(shape.Item1);
                Grid grid = Grid.Over(window.Bounds.Grow(shape.Item1 % 30), shape.Item2, shape.Item3);
                Assert.All(Coverage.Areas(window, grid), (area, cell) =>
                    Assert.Equal(window.Within(grid.BoxOf(cell))?.Area ?? 0, area, 1e-4)
                );
            });

    [Fact]
    public void The_set_covariance_of_a_polygon_matches_the_closed_form_of_two_rectangles()
    {
        Box[] parts = [new(new(0, 3), new(0, 1)), new(new(3.5, 4), new(-0.7, 2.1))];
        var window = new Window(parts.Select(part => part.Corners));
        var covariance = new SetCovariance(window, 1.5);
        static double Overlap(Interval a, Interval b, double shift) =>
            Math.Max(0, Math.Min(a.High + shift, b.High) - Math.Max(a.Low + shift, b.Low));
        Gen.Select(Gen.Double[-1.5, 1.5], Gen.Double[-1.5, 1.5])
            .ForAll(200, shift =>
                Assert.Equal(
                    parts.Sum(a => parts.Sum(b => Overlap(a.X, b.X, shift.Item1) * Overlap(a.Y, b.Y, shift.Item2))) / window.Area,
                    covariance.Share(shift.Item1, shift.Item2),
                    5e-3
                )
            );
    }

    [Fact]
    public void Distances_in_the_unit_square_follow_Bartletts_distribution() =>
        Assert.All([0.1, 0.5, 1], t =>
            Assert.Equal(
                Math.PI * t * t - 8 * t * t * t / 3 + Math.Pow(t, 4) / 2,
                new SetCovariance(Shapes.Square, 1).ChanceWithin(t),
                1e-4
            )
        );

    [Fact]
    public void The_index_finds_exactly_the_events_within_a_radius() =>
        Gen.Select(Gen.Long, Gen.Int[1, 300], Gen.Int[0, 12])
            .ForAll(40, shape =>
            {
                // Whole coordinates make distances equal the radius, and events coincide.
                (var random, double radius) = (new RandomStream(shape.Item1), shape.Item3);
                Site[] events = [.. Enumerable.Range(0, shape.Item2).Select(_ => new Site(random.Below(31), random.Below(11)))];
                var index = new EventIndex(events, new(new(0, 30), new(0, 10)), radius);
                var live = LivePattern.Of(new(events), new(new(0, 30), new(0, 10)), radius);
                foreach (int i in index.Order.Take(40))
                {
                    int[] others = [.. Enumerable.Range(0, events.Length).Where(j => j != i)],
                        near = [.. others.Where(j => events[i].DistanceTo(events[j]) <= radius)];
                    Assert.Equal(
                        near,
                        Enumerable.Range(0, index.Search(events[i], radius, i, numbers: true).Length).Select(j => index[j]).Order()
                    );
                    Assert.Equal(near.Length, live.CountNear(events[i], radius, i));
                    Assert.Equal(
                        others.Select(j => events[i].DistanceTo(events[j])).DefaultIfEmpty(double.PositiveInfinity).Min(),
                        index.Nearest(events[i], 40, i)
                    );
                }
            });

    [Fact]
    public void Dirichlet_tiles_fill_the_box_and_hold_the_places_nearest_to_their_event()
    {
        Site[] lattice = [.. Enumerable.Range(0, 25).Select(i => new Site(0.1 + 0.2 * (i % 5), 0.1 + 0.2 * (i / 5)))],
            events = Shapes.Square.Uniform(80, new(3));
        Assert.All(Dirichlet.Tiles(lattice, Shapes.Square.Bounds), tile => Assert.Equal(0.04, Ring.Area(tile), 1e-12));
        Site[][] tiles = Dirichlet.Tiles(events, Shapes.Square.Bounds);
        Assert.Equal(1, tiles.Sum(Ring.Area), 1e-12);
        Assert.All(tiles, (tile, i) =>
            Assert.All(tile, vertex => Assert.Equal(events.Min(vertex.DistanceTo), vertex.DistanceTo(events[i]), 1e-12))
        );
    }

    [Theory]
    [InlineData(0.3)]
    [InlineData(29)]
    [InlineData(31.5)]
    [InlineData(1e5)]
    public void Poisson_draws_have_their_mean_and_variance(double mean)
    {
        var random = new RandomStream(5);
        double[] draws = [.. Enumerable.Range(0, 20_000).Select(_ => (double)random.Poisson(mean))];
        Shapes.AssertMean(mean, draws);
        Shapes.AssertMean(mean, draws.Select(draw => Math.Pow(draw - mean, 2)));
    }
}
