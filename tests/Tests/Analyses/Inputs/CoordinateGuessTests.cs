using ActorGeo.Formats.Coordinates;
using ActorGeo.Statistics.Geometry;

namespace ActorGeo.Tests.Analyses.Inputs;

public class CoordinateGuessTests
{
    /// <summary>A pattern's letters are columns: UTM (e, n), its degrees (o, a), row numbers (r), a constant (c), or noise.</summary>
    private static string Table(string header, string pattern, int rows)
    {
        var random = new Random(3);
        Func<Site, Site> toDegrees = CoordinateSystem.FromEpsg(32630).To(CoordinateSystem.LonLat);
        string Row(int row)
        {
            var utm = new Site(500_000 + random.Next(90_000), 6_400_000 + random.Next(90_000));
            return string.Join(
                ',',
                pattern.Select(kind =>
                    kind switch
                    {
                        'e' => utm.X,
                        'n' => utm.Y,
                        'o' => Math.Round(toDegrees(utm).X, 3),
                        'a' => Math.Round(toDegrees(utm).Y, 3),
                        'r' => 2 * row + 1,
                        'c' => 7,
                        _ => Math.Round(80 * random.NextDouble(), 1),
                    }
                )
            );
        }

        return string.Join('|', Enumerable.Range(0, rows).Select(Row).Prepend(header));
    }

    [Theory]
    [InlineData("Easting,Northing,Zn,Y", "en??", "Easting Northing")]
    [InlineData("Y,N,E,X,Longitude,Latitude", "???roa", "Longitude Latitude")]
    [InlineData("X,Y,UTM_E,UTM_N", "r?en", "UTM_E UTM_N")]
    [InlineData("X,Y,E,N", "r?en", "E N")]
    [InlineData("X,x,y,Y", "ren?", "x y")]
    [InlineData("X,lon,lat", "roa", "lon lat")]
    [InlineData("X,Y_ppm,Y (ppm),X_UTM,Y_UTM", "???en", "X_UTM Y_UTM")]
    [InlineData("N,E,x,y", "??en", "x y")]
    [InlineData("UTMY,UTMX,Y", "ne?", "UTMX UTMY")]
    [InlineData("XUTM30,YUTM30,Y", "en?", "XUTM30 YUTM30")]
    [InlineData("POINT_X,POINT_Y,Y", "en?", "POINT_X POINT_Y")]
    [InlineData("Easting (m),Northing (m),Y", "en?", "Easting (m) Northing (m)")]
    [InlineData("UTM_X_m,UTM_Y_m", "en", "UTM_X_m UTM_Y_m")]
    [InlineData("X_ETRS89,Y_ETRS89,Y", "en?", "X_ETRS89 Y_ETRS89")]
    [InlineData("Coord. Este,Coord. Norte", "en", "Coord. Este Coord. Norte")]
    [InlineData("U.T.M. X,U.T.M. Y", "en", "U.T.M. X U.T.M. Y")]
    [InlineData("decimalLatitude,decimalLongitude,Y", "ao?", "decimalLongitude decimalLatitude")]
    [InlineData("long_dd,lat_dd,Y", "oa?", "long_dd lat_dd")]
    [InlineData("LAT_WGS84,LONG_WGS84", "ao", "LONG_WGS84 LAT_WGS84")]
    [InlineData("geoBreite,geoLaenge", "ao", "geoLaenge geoBreite")]
    [InlineData("x,y,x1,y1,wind_x,wind_y", "en????", "x y")]
    [InlineData("lon,lat,x,y", "oaen", "x y")]
    [InlineData("lon,lat,x,y", "ccen", "x y")]
    [InlineData("X_UTM_m,Y_UTM_m,lon,lat", "enoa", "lon lat")]
    [InlineData("XCOO,YCOO,Y", "en?", "XCOO YCOO")]
    public void The_pair_is_found_without_a_warning(string header, string pattern, string expected)
    {
        foreach (int rows in (int[])[5, 200])
        {
            var table = new TypedTable(Table(header, pattern, rows));

            Assert.Equal((expected, ""), ($"{table.Places.X} {table.Places.Y}", table.Warnings));
            Assert.Equal(table.Places.Sites[0].Y < 90, table.Places.System.IsGeographic);
        }
    }

    [Theory]
    [InlineData("X,Y,Easting,Northing", "??en", "'X' and 'Y' or 'Easting' and 'Northing'")]
    [InlineData("X,Y,UTM_X_m,UTM_Y_m", "??en", "Name the right ones as 'data.x' and 'data.y'")]
    [InlineData("x,y,lon,lat", "??oa", "give different places")]
    [InlineData("lon_start,lat_start,lon_end,lat_end", "oa??", "two pairs")]
    [InlineData("E,N,z", "???", "has no column that looks like x")]
    public void Rival_pairs_and_chemistry_are_refused(string header, string pattern, string message)
    {
        Assert.Contains(message, TypedTable.Refusal(() => new TypedTable(Table(header, pattern, 5))));
        Assert.Contains(message, TypedTable.Refusal(() => new TypedTable(Table(header, pattern, 200))));
    }

    [Theory]
    [InlineData("Easting,Nrthing,Y", "en?", "'Easting' and 'Y' were taken for the coordinates")]
    [InlineData("lon.x,lat.x,z.x,z.y", "oa??", "'lon.x' and 'lat.x' were taken for the coordinates")]
    [InlineData("lon,lat,X_UTM_m,Y_UTM_m", "oa??", "but 'X_UTM_m' and 'Y_UTM_m' give other places")]
    public void A_doubtful_pair_is_taken_with_a_warning(string header, string pattern, string warning) =>
        Assert.Contains(warning, new TypedTable(Table(header, pattern, 30)).Warnings);

    [Theory]
    [InlineData("x: Easting", "Easting Northing")]
    [InlineData("y: lat", "lon lat")]
    [InlineData("crs: 'EPSG:4326'", "lon lat")]
    [InlineData("x: Zn", "Zn Y")]
    public void A_key_settles_the_rest(string keys, string expected)
    {
        var table = new TypedTable(Table("X,Y,Easting,Northing,lon,lat,Zn", "??enoa?", 30), keys);
        Assert.Equal(expected, $"{table.Places.X} {table.Places.Y}");
    }

    [Theory]
    [InlineData("Longitud (W),Latitud (S)|70.5,33.5", -70.5, -33.5)]
    [InlineData("Longitude °W,Latitude °N|70.5,33.5", -70.5, 33.5)]
    [InlineData("Long (ºE),Lat (ºS)|70.5,33.5", 70.5, -33.5)]
    [InlineData("Long (oE),Lat (oS)|70.5,33.5", 70.5, -33.5)]
    [InlineData("lon_oeste,lat_sur|70.5,33.5", -70.5, -33.5)]
    [InlineData("Longitud Oeste,Latitud Norte|70.5,33.5", -70.5, 33.5)]
    [InlineData("LONGW,LATS|70.5,33.5", -70.5, -33.5)]
    [InlineData("Longitude (O),Latitude (S)|70°30',33°30'", -70.5, -33.5)]
    [InlineData("West longitude,South latitude|70.5,33.5", -70.5, -33.5)]
    [InlineData("lon,lat|degrees_west,°S|70.5,33.5", -70.5, -33.5)]
    [InlineData("Lon (W+),Lat (N+)|70.5,33.5", -70.5, 33.5)]
    [InlineData("Lon (W),Lat (S)|-70.5,-33.5", -70.5, -33.5)]
    [InlineData("Lon (W),Lat (S)|70.5E,33.5S", 70.5, -33.5)]
    [InlineData("Lon (E/W),Lat (S/N)|70.5,33.5", 70.5, 33.5)]
    [InlineData("Lon (west negative),Lat (S-)|70.5,33.5", 70.5, 33.5)]
    [InlineData("Länge (O),Breite (N)|70.5,33.5", 70.5, 33.5)]
    [InlineData("Longitud (o),Latitud (o)|70.5,33.5", 70.5, 33.5)]
    [InlineData("Station's lon,Station's lat|70.5,33.5", 70.5, 33.5)]
    [InlineData("lon,EW,lat,NS|70.5,W,33.5,S", -70.5, -33.5)]
    [InlineData("lon,lat,aspect|70.5,33.5,S", 70.5, 33.5)]
    [InlineData("lon_west,lat_south,lon_east,lat_north|70.5,33.5,71,34", 70.5, 33.5)]
    [InlineData("Region:,South Dakota,|id,lon,lat|a,70.5,33.5", 70.5, 33.5)]
    [InlineData("id,Longitude,Latitude|,W,S|a,70.5,33.5", -70.5, -33.5)]
    [InlineData("NS,lat,EW,lon|S,33.5,W,70.5", -70.5, -33.5)]
    [InlineData("lat,lon,lat_hem,lon_dir|33.5,70.5,S,W", -70.5, -33.5)]
    [InlineData("Lat (S),lon,E/W|33.5,70.5,W", -70.5, -33.5)]
    [InlineData("lat,lon,z,Hemisphere|33.5,70.5,1,South", 70.5, -33.5)]
    [InlineData("lat,lon,wind_dir|33.5,70.5,W", 70.5, 33.5)]
    public void A_hemisphere_is_heeded_once(string text, double longitude, double latitude) =>
        Assert.Equal(new Site(longitude, latitude), new TypedTable(text).Places.Sites[0]);

    [Theory]
    [InlineData("WLON", "SLAT", -70.5, -33.5)]
    [InlineData("SLON", "SLAT", 70.5, 33.5)]
    public void A_first_letter_is_a_hemisphere_unless_both_columns_have_it(string x, string y, double longitude, double latitude) =>
        Assert.Equal(
            new Site(longitude, latitude),
            new TypedTable($"{x},{y}|70.5,33.5", $"x: {x}, y: {y}, crs: 'EPSG:4326'").Places.Sites[0]
        );

    [Fact]
    public void Both_signs_under_a_hemisphere_need_a_key_unless_most_are_the_usual_ones()
    {
        const string MostlyPositive = "Lon (W),Lat|3,40|5,41|-2,42";
        static double[] Longitudes(TypedTable table) => [.. table.Places.Sites.Select(site => site.X)];
        var usual = new TypedTable("Lon (W),Lat|-3,40|-5,41|2,42");

        Assert.Matches("row 3 .*'-2'.*'data.hemisphere'", TypedTable.Refusal(() => new TypedTable(MostlyPositive)));
        Assert.Equal([-3, -5, 2], Longitudes(new(MostlyPositive, "hemisphere: header")));
        Assert.Equal([3, 5, -2], Longitudes(new(MostlyPositive, "hemisphere: signs")));
        Assert.Equal([-3, -5, 2], Longitudes(usual));
        Assert.Contains("row 3", usual.Warnings);
    }

    [Theory]
    [InlineData("lat,33.5", 33.5)]
    [InlineData("Lat (S),33.5", -33.5)]
    [InlineData("lat_sur,33°30'", -33.5)]
    public void A_planar_table_gives_its_latitude_with_its_hemisphere(string column, double latitude) =>
        Assert.Equal(latitude, new TypedTable($"x,y,{column.Replace(",", "|350000,6300000,")}").Places.Monthly.Position(0).Y);

    [Theory]
    [InlineData(" ")]
    [InlineData("\t")]
    [InlineData(";")]
    public void The_row_names_of_write_table_are_no_coordinate(string separator) =>
        Assert.Equal(
            [new(500, 700), new Site(600, 900)],
            new TypedTable("\"x\" \"y\" \"z\"|\"1\" 500 700 3|\"4\" 600 900 NA".Replace(" ", separator)).Places.Sites
        );

    [Fact]
    public void A_filter_that_may_mean_a_range_is_shown_one() =>
        Assert.Contains("'z: {min: 1, max: 50}'", TypedTable.Refusal(() => new TypedTable("x,y,z|1,2,3", "where: {z: '>2'}").Kept()));

    [Fact]
    public void Metres_under_an_angles_name_stay_planar() =>
        Assert.True(new TypedTable("Long_m,Lat_m|500100,4400100|500300,4400900").Places.System.IsPlanar);
}
