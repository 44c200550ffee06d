using System.Text;
using ActorGeo.Formats;
using ActorGeo.Formats.Coordinates;
using ActorGeo.Formats.Geometries;
using ActorGeo.Statistics.Geometry;
using ActorGeo.Tests.Support;

namespace ActorGeo.Tests.Formats;

public sealed class SpatialFormatTests : IDisposable
{
    private readonly Scratch _scratch = new();

    public void Dispose() => _scratch.Dispose();

    /// <summary>The references are from GDAL 3.6.</summary>
    [Theory]
    [InlineData(32636, 33.4, 35.1, 536456.301, 3884205.950)]
    [InlineData(25830, -3.7, 40.4, 440598.079, 4472390.031)]
    [InlineData(31983, -46.6, -23.5, 336625.132, 7400218.860)]
    [InlineData(31974, -61, 3, 722292.169, 331796.292)]
    [InlineData(32721, -58.4, -34.6, 371624.544, 6170423.240)]
    [InlineData(26917, -80, 40, 585360.462, 4428236.065)]
    [InlineData(3035, 2.35, 48.85, 3760536.823, 2888771.021)]
    public void Projections_agree_with_GDAL_both_ways(int code, double longitude, double latitude, double x, double y)
    {
        CoordinateSystem system = CoordinateSystem.FromEpsg(code);

        Assert.InRange(CoordinateSystem.LonLat.To(system)(new(longitude, latitude)).DistanceTo(new(x, y)), 0, 0.05);
        Assert.InRange(system.To(CoordinateSystem.LonLat)(new(x, y)).DistanceTo(new(longitude, latitude)), 0, 5e-7);
    }

    [Theory]
    [InlineData(179.5, -179.5, 0, 111_319)]
    [InlineData(179.5, 180.5, -17, 106_486)]
    [InlineData(-0.5, 0.5, 60, 55_800)]
    public void A_local_projection_keeps_distances_also_across_the_180th_meridian(double west, double east, double latitude, double metres)
    {
        Site[] sites = [new(west, latitude), new(east, latitude)];
        Func<Site, Site> project = CoordinateSystem.LonLat.To(CoordinateSystem.LonLat.LocalTo(sites));

        Assert.Equal(metres, project(sites[0]).DistanceTo(project(sites[1])), 5.0);
    }

    [Theory]
    [InlineData("POLYGON ((0 0, 0 400, 400 400, 400 0), (100 100, 200 100, 200 200, 100 200, 100 100))")]
    [InlineData("""{"type": "Polygon", "coordinates": [[[0,0],[400,0],[400,400],[0,400]], [[100,100],[200,100],[200,200],[100,200]]]}""")]
    [InlineData("MULTIPOLYGON (((0 0, 400 400, 400 0, 0 120, 0 0)), ((0 400, 0 300, 50 400, 0 400)))")]
    public void Open_reversed_and_self_crossing_rings_are_normalised(string text)
    {
        Region region = Planar(Encoding.UTF8.GetBytes(text));

        Assert.Equal(
            [true, true, false, false],
            new Site[] { new(390, 200), new(400, 200), new(150, 160), new(401, 200) }.Select(region.Contains)
        );
    }

    [Fact]
    public void A_shapefile_in_another_system_gives_the_same_window_as_geojson()
    {
        Child.Run(Child.Require("ogr2ogr"), "-t_srs", "EPSG:32635", _scratch["coast.shp"], _scratch["coast.geojson"]);
        Box Bounds(string name, Dictionary<string, byte[]> sidecars)
        {
            PolygonFile file = PolygonReader.Read(new InputFile(name, File.ReadAllBytes(_scratch[name]), sidecars), new());
            return Region.Of(file.Polygons, file.System, CoordinateSystem.FromEpsg(32636)).Bounds;
        }

        Box expected = Bounds("coast.geojson", []);
        Box found = Bounds("coast.shp", new() { ["coast.prj"] = File.ReadAllBytes(_scratch["coast.prj"]) });

        Assert.Equal(expected.X.High, found.X.High, 5.0);
        Assert.Equal(expected.Y.Low, found.Y.Low, 5.0);
    }

    [Theory]
    [InlineData("POLYGON ((0 0, 0 40, 40 40, 40 0), (10 10, 20 10, 20 20, 10 10))")]
    [InlineData(
        """{"type": "Feature", "geometry": {"type": "MultiPolygon", "coordinates": [[[[0,0],[40,0],[40,40],[0,40]]], [[[50,0],[60,0],[60,9]]]]}}"""
    )]
    public void Damaged_windows_are_read_or_refused_cleanly(string text) =>
        Seeded.Fuzz<InvalidDataException>(Encoding.UTF8.GetBytes(text), 2000, bytes => Planar(bytes)?.Contains(new(1, 1)));

    [Theory]
    [InlineData("POLYGON ((0 0, 0 2, 2 2, 2 0))\nPOLYGON EMPTY\n# the island\nPOLYGON Z ((5 0 1, 5 1 1, 6 1 1, 6 0 1))")]
    [InlineData(
        """
            {"type": "FeatureCollection", "features": [{"type": "Feature"},
            {"type": "Feature", "geometry": {"type": "Polygon", "coordinates": []}},
            {"type": "Feature", "geometry": {"type": "GeometryCollection", "geometries": [{"type": "Point", "coordinates": [9, 9]},
            {"type": "MultiPolygon", "coordinates": [[[[0,0],[0,2],[2,2],[2,0]]], [[[5,0],[5,1],[6,1],[6,0]]]]}]}}]}
            """
    )]
    public void Every_polygon_of_a_text_counts_and_empty_ones_do_no_harm(string text) =>
        Assert.Equal([4, 1], PolygonReader.Read(new("w", Encoding.UTF8.GetBytes(text)), new()).Polygons.Select(polygon => polygon.Area));

    [Fact]
    public void The_system_that_PostGIS_writes_before_WKT_is_read() =>
        Assert.Equal(25830, PolygonReader.Read(new("w", [.. "SRID=25830;POLYGON((0 0,0 2,2 2))"u8]), new()).System.Epsg);

    private static Region Planar(byte[] bytes) =>
        Region.Of(PolygonReader.Read(new("w", bytes), new()).Polygons, CoordinateSystem.Planar, CoordinateSystem.Planar);
}
