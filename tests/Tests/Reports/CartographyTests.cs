using ActorGeo.Formats.Coordinates;
using ActorGeo.Formats.Geography;
using ActorGeo.Formats.Geometries;
using ActorGeo.Reports;
using ActorGeo.Reports.Maps;
using ActorGeo.Statistics.Geometry;
using ActorGeo.Statistics.Predictive;
using ActorGeo.Tests.Statistics;
using ActorGeo.Tests.Support;
using CsCheck;
using MathNet.Numerics.Distributions;

namespace ActorGeo.Tests.Reports;

/// <summary>What is computed for the figures: coasts, contours, colours, reach and reliability.</summary>
public class CartographyTests
{
    /// <summary>The areas, in km², are the published ones. Vanua Levu lies on the 180° meridian.</summary>
    [Theory]
    [InlineData(-18.6, 64.9, 300, 102_800)]
    [InlineData(146.7, -42.0, 200, 64_519)]
    [InlineData(179.3, -16.6, 100, 5587)]
    [InlineData(-179.5, 71.25, 100, 7600)]
    public void An_island_has_its_area(double longitude, double latitude, double kilometres, double area)
    {
        CoordinateSystem system = CoordinateSystem.LonLat.LocalTo([new(longitude, latitude)]);
        Region land = Earth.Land(system, Box.Around([new Site(0, 0)]).Grow(1000 * kilometres), [new(0, 0)]);

        Assert.Equal(1, land.Parts.Max(part => part.Area) / 1e6 / area, 0.04);
    }

    [Theory]
    [InlineData(51, 42, false)] // the Caspian
    [InlineData(45, 41.5, true)]
    [InlineData(0, -89, true)]
    [InlineData(100, 88, false)]
    [InlineData(-178, 67, true)]
    public void Inland_seas_and_the_poles_are_known(double longitude, double latitude, bool isLand)
    {
        CoordinateSystem system = CoordinateSystem.LonLat.LocalTo([new(longitude, latitude)]);

        Assert.Equal(isLand, Earth.Land(system, Box.Around([new Site(0, 0)]).Grow(500_000), [])?.Contains(new(0, 0)) == true);
    }

    [Fact]
    public void The_contour_of_a_cone_is_its_circle()
    {
        var grid = new Grid(-2, 2, 0.1, 0.1, 40, 40);
        Site[][] segments =
        [
            .. Contours.Of(grid, [.. Enumerable.Range(0, grid.Count).Select(cell => grid.Centre(cell).DistanceTo(default))], [1.5]),
        ];

        Assert.Equal(3 * Math.PI, segments.Sum(segment => segment[0].DistanceTo(segment[1])), 0.01);
        Assert.All(segments.SelectMany(segment => segment), site => Assert.Equal(1.5, site.DistanceTo(default), 0.002));
    }

    [Fact]
    public void In_every_ordered_palette_darker_is_more()
    {
        static double Luminance(int colour) => 0.2126 * (colour >> 16) + 0.7152 * ((colour >> 8) & 255) + 0.0722 * (colour & 255);
        Palette[] all =
        [
            .. "viridis magma moisture heat blues greens greys".Split().Select(Palette.Named),
            Palette.Probability,
            Palette.Uncertainty,
        ];

        Assert.All(all, palette => Assert.Equal(palette.Steps(9).OrderByDescending(Luminance), palette.Steps(9)));
        Assert.Equal(20, Palette.Unordered(20).Distinct().Count());
    }

    [Fact]
    public void A_place_is_beyond_reach_exactly_when_every_site_is_further() =>
        Gen.Select(Gen.Int[1, 60], Gen.Double[0.01, 0.4], Gen.Int)
            .ForAll(30, given =>
            {
                Site[] sites = Naive.Sites(given.Item1, new Random(given.Item3));
                Site[] places = [.. Enumerable.Range(0, 2500).Select(new Grid(-0.5, 1.5, 0.04, 0.04, 50, 50).Centre)];

                    Assert.Equal(
                        places.Select(place => sites.Min(place.DistanceTo) > given.Item2),
                        new Reach(sites, given.Item2).AreBeyond(places)
                    );
                }
            );

    [Theory]
    [InlineData(0.0, 1)]
    [InlineData(0.3, 1)]
    [InlineData(1.2, 1)]
    [InlineData(0.8, -1)]
    public void A_forecasts_exceedance_is_exact_for_a_normal_and_for_a_lognormal(double sd, int sign)
    {
        double At(double z) => sd == 0 ? 5 + 2 * z : sign * Math.Exp(sign * sd * z);
        double reach = Normal.InvCDF(0, 1, 0.975);
        var forecast = new ForecastScore(0, sd == 0 ? 5 : sign * Math.Exp(sd * sd / 2), 1, At(-reach), At(reach), 0);

        Assert.All([-2.5, -0.4, 1.0], z => Assert.Equal(Normal.CDF(0, 1, -z), Reliability.Exceedance(forecast)(At(z)), 1e-5));
    }

    /// <summary>From R: prop.test(3, 10, correct = FALSE).</summary>
    [Fact]
    public void A_bin_of_events_has_its_frequency_and_Wilsons_interval()
    {
        ReliabilityBin bin = Reliability.Bins(
            [.. Enumerable.Range(0, 10).Select(i => new Outcomes(0.25 + 0.01 * i, i < 3 ? 1 : 0, i < 3 ? 0 : 1)), new(1, 1, 0)]
        )[0];

        Assert.Equal(
            [0.295, 0.3, 0.10779, 0.60322],
            [bin.Probability, bin.Frequency, bin.Interval.Low, bin.Interval.High],
            (a, b) => Math.Abs(a - b) < 1e-4
        );
    }
}
