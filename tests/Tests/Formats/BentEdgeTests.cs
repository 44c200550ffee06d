using ActorGeo.Analyses.Inputs;
using ActorGeo.Formats.Coordinates;
using ActorGeo.Formats.Geometries;
using ActorGeo.Statistics.Geometry;
using ActorGeo.Tests.Support;

namespace ActorGeo.Tests.Formats;

/// <summary>
/// Edges are straight in the system that they came in. The local projection keeps areas, which the ellipsoid gives exactly.
/// </summary>
public sealed class BentEdgeTests : VectorFiles
{
    private const string Fiji = "176 -19, -178 -19, -178 -16, 176 -16";

    /// <summary>
    /// Chords that stray by a millionth of the diagonal move an area by a few millionths. Colorado's corners alone miss 1e-3.
    /// </summary>
    private const double Tolerance = 1e-5;

    [Theory]
    [InlineData("POLYGON ((-109 37, -102 37, -102 41, -109 41))", -109, -102, 37, 41)]
    [InlineData("POLYGON ((10 -20, 50 -20, 50 20, 10 20))", 10, 50, -20, 20)]
    [InlineData("POLYGON ((-100 10, 100 10, 100 30, -100 30))", -100, 100, 10, 30)]
    [InlineData("POLYGON ((100 10, -100 10, -100 30, 100 30))", 100, 260, 10, 30)]
    [InlineData($"POLYGON (({Fiji}))", 176, 182, -19, -16)]
    [InlineData("POLYGON ((176 -19, 182 -19, 182 -16, 176 -16))", 176, 182, -19, -16)]
    [InlineData("POLYGON ((176 -19, 180 -19, -180 -19, -178 -19, -178 -16, -180 -16, 180 -16, 176 -16))", 176, 182, -19, -16)]
    [InlineData("POLYGON ((176 -19, -180 -19, -180 -16, 176 -16))", 176, 180, -19, -16)]
    [InlineData("MULTIPOLYGON (((176 -19, 180 -19, 180 -16, 176 -16)), ((-180 -19, -178 -19, -178 -16, -180 -16)))", 176, 182, -19, -16)]
    [InlineData("POLYGON ((355 40, 5 40, 5 45, 355 45))", -5, 5, 40, 45)]
    [InlineData("MULTIPOLYGON (((0 40, 9 40, 9 45, 0 45)), ((0 45, 4 45, 4 50, 0 50)), ((4 45, 9 45, 9 50, 4 50)))", 0, 9, 40, 50)]
    public void A_quadrangle_has_its_area_and_its_sides_and_no_seam(string wkt, double west, double east, double south, double north)
    {
        double middle = (west + east) / 2;
        CoordinateSystem local = CoordinateSystem.LonLat.LocalTo([new(middle, (south + north) / 2)]);
        Region window = Read(wkt, local);
        Site[] probes = [new(middle, south - 0.001), new(middle, south + 0.001), new(middle, north - 0.001), new(middle, north + 0.001)];

        Assert.Equal(1, Area(window) / Quadrangle(east - west, south, north), Tolerance);
        Assert.Equal([false, true, true, false], probes.Select(CoordinateSystem.LonLat.To(local)).Select(window.Contains));
        Assert.Single(window.Rings);
    }

    [Fact]
    public void A_hole_beyond_the_meridian_stays_in_its_polygon()
    {
        const string Holed = $"POLYGON (({Fiji}), (-179.5 -18, -179 -18, -179 -17, -179.5 -17))";
        Region window = Read(Holed, CoordinateSystem.LonLat.LocalTo([new(179, -17)]));

        Assert.Equal(1, Area(window) / (Quadrangle(6, -19, -16) - Quadrangle(0.5, -18, -17)), Tolerance);
    }

    [Theory]
    [InlineData("POLYGON ((-180 70, 180 70, 180 90, -180 90))", 90)]
    [InlineData("POLYGON ((-180 70, 180 70, 180 80, -180 80))", 80)]
    [InlineData("POLYGON ((0 70, 90 70, 180 70, -90 70))", 90)]
    [InlineData("POLYGON ((-180 70, -60 70, 60 70, 180 70))", 90)]
    public void Caps_and_belts_go_round_the_pole(string wkt, double north) =>
        Assert.Equal(1, Area(Read(wkt, CoordinateSystem.LonLat.LocalTo([new(20, 80)]))) / Quadrangle(360, 70, north), Tolerance);

    [Fact]
    public void A_box_in_degrees_follows_its_parallels()
    {
        var box = new WindowSource(Inputs("stations.csv"), new() { Box = [170, 200, 50, 52] });
        Region window = box.ToRegion(CoordinateSystem.LonLat, CoordinateSystem.LonLat.LocalTo([new(185, 51)]), []);

        Assert.Equal(1, Area(window) / Quadrangle(30, 50, 52), 3 * Tolerance);
    }

    [Fact]
    public void Edges_that_are_straight_in_one_projection_bend_in_another_and_in_their_own_gain_no_vertex()
    {
        const string Square = "SRID=3035;POLYGON ((3000000 2000000, 4000000 2000000, 4000000 3000000, 3000000 3000000))";

        Assert.Equal(1, Area(Read(Square, CoordinateSystem.LonLat.LocalTo([new(-30, 20)]))) / 1e12, Tolerance);
        Assert.Equal(5, Read(Square, CoordinateSystem.FromEpsg(3035)).Rings[0].Length);
    }

    [Fact]
    public void A_block_in_degrees_is_centred_between_its_parallels()
    {
        Files.Write("p.csv", "lon,lat,v\n-10,59,1\n10,59,2\n0,62,4\n0,60,3\n");
        Files.Write("b.wkt", "POLYGON ((-10 60, 10 60, 10 60.5, -10 60.5))");
        Results.Row block = Results
            .Run(Files, "kind: krige\ndata: p.csv\nresponses: [v ~ 1]\nmodel: [{family: nugget, sill: 1}]\nblock: {polygons: b.wkt}")
            .Rows("predictions.csv")[0];
        Func<Site, Site> project = CoordinateSystem.LonLat.To(CoordinateSystem.LonLat.LocalTo([new(0, 60)]));

        // Straight edges between the corners would put the centre 28 km further north.
        Assert.Equal(Enumerable.Range(0, 200).Average(step => project(new(-9.95 + 0.1 * step, 60.25)).Y), block["y"], 2000.0);
    }

    /// <summary>The area between two parallels on WGS 84, by the authalic latitude's q.</summary>
    private static double Quadrangle(double width, double south, double north)
    {
        const double A = 6_378_137;
        const double E = 0.0818191908426215;
        static double Q(double latitude)
        {
            double sine = double.SinPi(latitude / 180);
            return (1 - E * E) * (sine / (1 - E * E * sine * sine) + Math.Atanh(E * sine) / E);
        }

        return A * A / 2 * double.DegreesToRadians(width) * (Q(north) - Q(south));
    }

    private Region Read(string wkt, CoordinateSystem working)
    {
        Files.Write("w.wkt", wkt);
        return Window("w.wkt", CoordinateSystem.LonLat, working);
    }
}
