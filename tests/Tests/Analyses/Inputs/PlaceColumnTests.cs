using ActorGeo.Formats.Tables;
using ActorGeo.Statistics.Geometry;
using ActorGeo.Tests.Formats;
using ActorGeo.Tests.Support;

namespace ActorGeo.Tests.Analyses.Inputs;

/// <summary>Places that are in a column of WKT, or spread over degrees, minutes and seconds.</summary>
public class PlaceColumnTests : VectorFiles
{
    [Theory]
    [InlineData("lat_deg,lat_min,lat_sec,lon_deg,lon_min,lon_sec|40,30,36,-0,45,18|41,10,0,4,5,0")]
    [InlineData("lat_d,lat_m,lat_s,lon_d,lon_m,lon_s|40,30,36,0,-45,18|41,10,0,4,5,0")]
    [InlineData("Latitude,Min,Sec,NS,Longitude,Min,Sec,EW|40,30,36,N,0,45,18,W|41,10,,N,4,5,,E")]
    [InlineData("latdeg,latmin,h,londeg,lonmin,k|40,30.6,N,0,45.3,W|41,10,N,4,5,E")]
    [InlineData("Lat (N),',Lon (W),'|40,30.6,0,45.3|41,10,4,5")]
    public void Minutes_and_seconds_take_the_sign_of_their_degrees(string text)
    {
        Site site = new TypedTable(text).Places.Sites[0];
        Assert.Equal(-0.755, site.X, 1e-12);
        Assert.Equal(40.51, site.Y, 1e-12);
    }

    [Theory]
    [InlineData("lat,t_min,lon,p_min|40,25,3,41|41,10,4,5", "minutes in other columns")]
    [InlineData("lat,lat_min,lon,lon_min|40,25,3,41|41,75,4,5", "row 2 (line 3): '75' in column 'lat_min' is more than 60")]
    public void Doubtful_minutes_are_refused(string text, string message) => AssertRefused(message, () => new TypedTable(text));

    [Fact]
    public void Decimal_degrees_take_no_minutes() =>
        Assert.Equal(new(3.5, 40.5), new TypedTable("lat,lat_min,lon,lon_min|40.5,30,3.5,30|41.25,15,4.25,15").Places.Sites[0]);

    [Fact]
    public void Points_that_GDAL_wrote_as_WKT_are_the_places()
    {
        Save("t.csv", "WKT,Y\n\"POINT Z (33.123456789012 -35.5 7)\",20\n,21\n\"MULTIPOINT ((1e3 2))\",22\n", "-lco GEOMETRY=AS_WKT");
        var table = new TypedTable(File.ReadAllText(Files["t.csv"]));
        Assert.Equal([new(33.123456789012, -35.5), new(double.NaN, double.NaN), new(1000, 2)], table.Places.Sites);
        Assert.Equal([20, 21, 22], table.Measured("Y"));
    }

    [Fact]
    public void Columns_of_coordinates_go_before_WKT_unless_the_job_names_it()
    {
        const string Text = "x,y,geom|1,2,SRID=32636;POINT(500 600)|3,4,SRID=32636;POINT(700 800)";
        Assert.Equal(new(1, 2), new TypedTable(Text).Places.Sites[0]);
        var named = new TypedTable(Text, "geometry: geom");
        Assert.Equal(new(500, 600), named.Places.Sites[0]);
        Assert.Equal("EPSG:32636", named.Places.System.Name);
    }

    [Theory]
    [InlineData("POINT (1", "row 2 (line 3): 'POINT (1' in column 'wkt' is not WKT")]
    [InlineData("\"LINESTRING (1 2, 3 4)\"", "is not a single point")]
    public void A_cell_that_is_no_point_is_refused(string cell, string message) =>
        AssertRefused(message, () => new TypedTable($"z,wkt|1,POINT (1 2)|2,{cell}"));

    [Fact]
    public void Polygons_in_a_column_of_WKT_are_a_window()
    {
        Files.Write("w.csv", "name,WKT\na,\"POLYGON ((0 0,4 0,4 4,0 4,0 0),(1 1,2 1,2 2,1 2,1 1))\"\nb,\"POLYGON ((5 0,7 0,7 1,5 0))\"\n");
        Assert.Equal(16, Window("w.csv").Area);
    }

    [Fact]
    public void Damaged_WKT_is_read_or_refused_by_name() =>
        Mutations.AssertSurvived("t.csv", Utf8("z,wkt\n1,SRID=4326;POINT (1 2)\n2,MULTIPOINT Z ((3 4 5))\n3,POINT EMPTY\n"), 400, bytes =>
        {
            Table table = TableReader.Read("t.csv", bytes);
            _ = WktColumn.Find(table) is int column ? WktColumn.Points(table, column, new()).Geometry() : null;
        });
}
