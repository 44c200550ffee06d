using ActorGeo.Formats.Geometries;
using ActorGeo.Formats.Tables;
using ActorGeo.Statistics.Geometry;
using NetTopologySuite.Geometries;
using NetTopologySuite.Geometries.Utilities;

namespace ActorGeo.Tests.Formats;

/// <summary>GDAL writes files across its formats and creation options, and its own reading of each is the reference.</summary>
public sealed class VectorDifferentialTests : VectorFiles
{
    private const string Places = """
        WKT,label,depth,count
        POINT (-3.703791 40.416775),Peñón,1.234,7
        POINT (2.173404 41.385064),"a, <b> & ""c"" d",-0.001,
        ,nowhere,3.5,-2
        POINT (-8.544844 42.878213),Café,,123456789
        POINT (-0.376288 39.469907),,12345.678,0
        """;

    private const string Areas = """
        WKT,label
        "POLYGON ((0 40,4 40,4 44,0 44,0 40),(1 41,1 42,2 42,2 41,1 41),(3 43,3.5 43,3.5 43.5,3 43))",holes
        ,nothing
        "MULTIPOLYGON (((5 40,5 46,11 46,11 40,5 40),(6 41,10 41,10 45,6 45,6 41)),((7 42,9 42,9 44,7 44,7 42),(8 43,9 43,8 43.5,8 43)))",m
        "POLYGON ((-3 37,-1 37,-2 39.123456,-3 37))",triangle
        """;

    private const string Curves = """
        WKT,label
        "CURVEPOLYGON (CIRCULARSTRING (500000 4000000,500200 4000000,500000 4000000))",circle
        "CURVEPOLYGON (COMPOUNDCURVE (CIRCULARSTRING (0 0,30 90,200 0),(200 0,100 -50,0 0)),CIRCULARSTRING (90 9,99 20,110 9,99 0,90 9))",d
        "MULTISURFACE (((0 0,9 0,9 9,0 0)),CURVEPOLYGON (COMPOUNDCURVE ((20 0,40 0),CIRCULARSTRING (40 0,30 0.5,20 0))))",shallow
        "CURVEPOLYGON (COMPOUNDCURVE (CIRCULARSTRING (0 0,1 1,2 2),CIRCULARSTRING (2 2,9 -7,1 -1),(1 -1,0 0)))",straight and wide
        "CURVEPOLYGON ((0 0,5 0,5 5,0 0))",plain
        """;

    [Theory]
    [InlineData("p.shp", "")]
    [InlineData("p.shp", "-dim XYZ -lco ENCODING=UTF-8 -lco SPATIAL_INDEX=YES")]
    [InlineData("p.shp", "-dim XYM -lco ENCODING=CP850 -lco RESIZE=YES")]
    [InlineData("p.shp", "-dim XYZM -lco ENCODING=LDID/1 -lco DBF_EOF_CHAR=NO")]
    [InlineData("p.shp", "-nlt MULTIPOINT -lco ENCODING=ISO-8859-15")]
    [InlineData("p.shp", "-nlt MULTIPOINTZ -lco ENCODING=LDID/36")]
    [InlineData("p.shp.zip", "")]
    [InlineData("p.shz", "")]
    [InlineData("p.gpkg", "")]
    [InlineData("p.gpkg", "-nlt POINTZM -dsco VERSION=1.0 -lco SPATIAL_INDEX=NO -lco GEOMETRY_NAME=Shape -lco FID=key")]
    [InlineData("p.gpkg", "-nlt MULTIPOINTM -dsco VERSION=1.3 -dsco ADD_GPKG_OGR_CONTENTS=NO")]
    [InlineData("p.gpkg", "-nlt GEOMETRYCOLLECTION")]
    [InlineData("p.geojson", "-lco RFC7946=YES -lco WRITE_BBOX=YES")]
    [InlineData("p.geojson", "-dim XYZ -nlt MULTIPOINT -lco ID_GENERATE=YES")]
    [InlineData("p.kml", "-f KML")]
    [InlineData("p.kml", "-f KML -dim XYZ -dsco AltitudeMode=absolute -nlt MULTIPOINT")]
    [InlineData("p.kml", "-f LIBKML")]
    [InlineData("p.kml", "-f LIBKML --config LIBKML_USE_SIMPLEFIELD NO")]
    [InlineData("p.kmz", "-f LIBKML")]
    [InlineData("p.kmz", "-f LIBKML --config LIBKML_USE_DOC.KML NO")]
    public void Points_have_GDALs_places_and_values(string file, string options)
    {
        Save(file, Places, $"-a_srs EPSG:4326 {options}");
        var expected = ByGdal(file);
        Table table = Points(file);
        static double Number(string text) => text.Length == 0 ? double.NaN : double.Parse(text, null);

        Assert.InRange(expected.Count, 4, 5);
        Assert.Equal(4326, table.Geometry().Epsg);
        Assert.Equal(
            expected.Select(feature => feature.Shape.Coordinate is { } at ? new Site(at.X, at.Y) : new(double.NaN, double.NaN)),
            Sites(table)
        );
        Assert.Equal(expected.Select(feature => feature.Values["label"]), Column(table, "label"));
        Assert.Equal("Peñón", Column(table, "label")[0]);
        Assert.All(["depth", "count"], name =>
            Assert.Equal(
                expected.Select(feature => Number(feature.Values[name])),
                Enumerable.Range(0, table.RowCount).Select(row => table.Number(row, table.Find(name).Value))
            )
        );
    }

    [Theory]
    [InlineData("a.shp", "")]
    [InlineData("a.shp", "-dim XYZ")]
    [InlineData("a.shp", "-dim XYM")]
    [InlineData("a.shp.zip", "-dim XYZM")]
    [InlineData("a.gpkg", "")]
    [InlineData("a.gpkg", "-nlt MULTIPOLYGONZM")]
    [InlineData("a.gpkg", "-nlt MULTISURFACE")]
    [InlineData("a.gpkg", "-nlt MULTISURFACEZ")]
    [InlineData("a.gpkg", "-nlt CURVEPOLYGON -explodecollections")]
    [InlineData("a.gpkg", "-nlt GEOMETRYCOLLECTION")]
    [InlineData("a.geojson", "-lco RFC7946=YES")]
    [InlineData("a.kml", "-f KML")]
    [InlineData("a.kmz", "-f LIBKML -dim XYZ")]
    public void Polygons_cover_what_GDALs_do(string file, string options)
    {
        Save(file, Areas, $"-a_srs EPSG:4326 {options}");

        Assert.Equal(4326, AssertSameCover(file, 1e-12).System.Epsg);
    }

    /// <summary>GDAL hides a mark in the last bits of an arc's vertices. Two chords more or fewer would differ by over 5e-5.</summary>
    [Theory]
    [InlineData("")]
    [InlineData("-nlt MULTISURFACEZM")]
    public void Arcs_have_GDALs_chords(string options)
    {
        Save("a.gpkg", Curves, options);

        Assert.Equal(5, AssertSameCover("a.gpkg", 1e-6).Features.Count);
    }

    private PolygonFile AssertSameCover(string file, double tolerance)
    {
        Geometry[] expected = [.. ByGdal(file).Select(feature => feature.Shape)];
        PolygonFile found = Polygons(file);

        Assert.True(expected.Length >= 3);
        Assert.Equal(expected.Length, found.Features.Count);
        foreach ((Geometry shape, Polygon[] polygons) in expected.Zip(found.Features))
        {
            var theirs = new MultiPolygon([.. PolygonExtracter.GetPolygons(shape).Cast<Polygon>()]);
            Assert.Equal(theirs.Count, polygons.Length);
            Assert.InRange(theirs.SymmetricDifference(new MultiPolygon(polygons)).Area, 0, tolerance * theirs.Area);
        }

        return found;
    }
}
