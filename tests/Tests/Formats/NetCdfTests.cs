using System.Text;
using ActorGeo.Formats;
using ActorGeo.Formats.Coordinates;
using ActorGeo.Formats.Rasters;
using ActorGeo.Formats.Rasters.NetCdf;
using ActorGeo.Statistics.Geometry;
using ActorGeo.Tests.Support;
using PureHDF;

namespace ActorGeo.Tests.Formats;

public class NetCdfTests : GdalRasters
{
    private const double NaN = double.NaN;
    private const string Variables = "variables: float lon(lon); float lat(lat); float z(lat, lon);";

    /// <summary>Each record of 'tas' has 18 shorts and each of 'flag' has 6 bytes, so that one of them is padded.</summary>
    private const string Climate = """
        dimensions: time = UNLIMITED; level = 3; lat = 2; lon = 3;
        variables:
          double time(time); time:units = "days since 2000-01-01"; time:calendar = "360_day";
          float level(level); float lat(lat); lat:units = "degrees_north"; float lon(lon); lon:units = "degrees_east";
          byte flag(time, lat, lon); flag:_Unsigned = "true"; flag:_FillValue = -1b;
          short tas(time, level, lat, lon); tas:scale_factor = 0.5; tas:add_offset = 100.; tas:_FillValue = -99s;
            tas:valid_range = 0s, 1000s;
        data:
          time = 15, 59; level = 1000, 850, 0.1; lat = -45, 45; lon = 60, 180, 300;
          flag = 1, 2, 3, 4, 5, 6, 7, 8, 9, 10, -2, -1;
          tas = 1, 2, 3, 4, 5, 6, 7, 8, 9, 10, 11, 12, 13, 14, 15, 16, 17, 18,
            19, 20, 21, 22, 23, 24, 25, -99, 27, 28, 1001, 30, 31, 32, 33, 34, 35, 36;
        """;

    [Theory]
    [InlineData("-co FORMAT=NC -ot Byte -a_nodata 0", "EPSG:4326 -a_ullr 170 60 191 25")]
    [InlineData("-co FORMAT=NC2 -ot Int16 -a_scale 0.25 -a_offset -3 -a_nodata 37 -co WRITE_BOTTOMUP=NO", "EPSG:25830")]
    [InlineData("-co FORMAT=NC4 -ot Float32 -co COMPRESS=DEFLATE -outsize 300 400", "EPSG:3035")]
    [InlineData("-co FORMAT=NC4C -ot Float64 -a_nodata 74 -co WRITE_LONLAT=YES", "EPSG:32630")]
    [InlineData("-co FORMAT=NC -ot Int32 -outsize 40000 3", "EPSG:32630")]
    public void Every_cell_has_the_value_and_the_place_that_GDAL_reads(string options, string system)
    {
        Translate($"-of netCDF {options} -a_srs {system}", "r.nc");
        Translate("", "back.tif", source: "r.nc");
        Raster raster = Read("r.nc");
        Raster expected = Read("back.tif");

        Assert.Equal(GdalValues("r.nc"), raster.Values());
        Assert.Equal(expected.System.Epsg, raster.System.Epsg);
        Assert.All(expected.Grid.Landmarks().Zip(raster.Grid.Landmarks()), pair =>
            Assert.Equal(0, pair.First.DistanceTo(pair.Second), 1e-6));
    }

    [Theory]
    [InlineData("nc3")]
    [InlineData("nc6")]
    [InlineData("nc5")]
    [InlineData("nc4")]
    public void A_slice_is_chosen_by_its_date_and_level_or_by_GDALs_band(string format)
    {
        Generate(Climate, format);

        // Day 59 is the 30th of February only in this calendar. The northern row comes first.
        double[] expected = [114, NaN, 115, 112.5, NaN, 113.5];
        Raster raster = Read(new() { Variable = "tas", Time = "2000-02-30", Slice = new Dictionary<string, double> { ["level"] = 850 } });
        Assert.Equal(expected, raster.Values());
        Assert.Equal(expected, Read(new() { Variable = "tas", Band = 5 }).Values());
        Assert.Equal(115, raster.At(new(-10, 10)));
        Assert.Equal([10, 254, NaN, 7, 8, 9], Read(new() { Variable = "flag", Time = "2000-02" }).Values());
    }

    [Fact]
    public void GDAL_numbers_the_slices_alike()
    {
        Generate(Climate, "nc3");
        Child.Run(Child.Require("gdal_translate"), "-b", "5", $"NETCDF:{Files["r.nc"]}:tas", Files["r.tif"]);

        Assert.Equal(GdalValues(), Read(new() { Variable = "tas", Band = 5 }).Values());
    }

    [Theory]
    [InlineData("nc3", "")]
    [InlineData("nc4", "z:_ChunkSizes = 2, 1; z:_Shuffle = \"true\"; z:_DeflateLevel = 1; string z:note = \"a\";")]
    public void Transposed_axes_in_kilometres_and_both_kinds_of_missing_value_are_read(string format, string storage)
    {
        Generate(
            $"""
            dimensions: x = 3; y = 2;
            variables: int x(x); x:units = "km"; int y(y); y:units = "km"; float z(x, y); z:missing_value = 0.1; z:grid_mapping = "crs";
              {storage} int crs; crs:grid_mapping_name = "transverse_mercator"; crs:longitude_of_central_meridian = -3.;
              crs:scale_factor_at_central_meridian = 0.9996; crs:false_easting = 500.;
            data: x = 502, 501, 500; y = 4000, 4001; z = 1, 2, 0.1, 4, 5, _;
            """,
            format
        );
        Raster raster = Read("r.nc");

        Assert.Equal([NaN, 4, 2, 5, NaN, 1], raster.Values());
        Assert.Equal(new Grid(499_500, 4_001_500, 1000, 1000, 3, 2), raster.Grid);
        Assert.Equal(32630, raster.System.Epsg);
    }

    [Theory]
    [InlineData("+proj=lcc +lat_0=46 +lon_0=3 +lat_1=49 +lat_2=44 +x_0=7e5 +y_0=4e6")]
    [InlineData("+proj=laea +lat_0=52 +lon_0=10 +x_0=4321 +y_0=3210000")]
    [InlineData("+proj=aea +lat_0=23 +lon_0=-96 +lat_1=29.5 +lat_2=45.5")]
    [InlineData("+proj=stere +lat_0=-90 +lat_ts=-71 +lon_0=20")]
    [InlineData("+proj=merc +lat_ts=30 +lon_0=20")]
    public void A_grid_mapping_without_WKT_gives_the_system_that_its_WKT_would(string projection)
    {
        Translate("-of netCDF", "r.nc", $"{projection} +datum=WGS84");
        Site Place() => Read("r.nc").System.To(CoordinateSystem.LonLat)(new(500_000, 4_000_000));
        Site expected = Place();
        string bytes = Encoding.Latin1.GetString(File.ReadAllBytes(Files["r.nc"]));
        string withoutWkt = bytes.Replace("crs_wkt", "ignored").Replace("spatial_ref", "ignored_too");
        File.WriteAllBytes(Files["r.nc"], Encoding.Latin1.GetBytes(withoutWkt));

        Assert.Equal(0, expected.DistanceTo(Place()), 1e-7);
    }

    /// <summary>The first is the usual start of NCEP's reanalysis, which is two days off in the proleptic calendar.</summary>
    [Theory]
    [InlineData("hours since 1-1-1 00:00:0.0", null, 17_067_072, "1948-01-01")]
    [InlineData("hours since 1-1-1", "proleptic_gregorian", 17_067_072, "1948-01-03")]
    [InlineData("days since 1900-02-28", "gregorian", 1.5, "1900-03-01T12:00:00")]
    [InlineData("days since 1900-02-28", "julian", 1, "1900-02-29")]
    [InlineData("days since 2000-02-28", "noleap", 366, "2001-03-01")]
    [InlineData("days since 2001-02-28", "all_leap", 1, "2001-02-29")]
    [InlineData("seconds since 1970-01-01T06:00:00Z", "standard", -21_601, "1969-12-31T23:59:59")]
    [InlineData("months since 1960-01-01", "360_day", 14.5, "1961-03-01")]
    public void A_time_is_a_date_of_its_own_calendar(string units, string calendar, double time, string date) =>
        Assert.Equal(date, CfTime.Write(CfTime.DateOf(time, units, calendar)));

    [Fact]
    public void What_is_left_open_is_refused_with_the_choices()
    {
        Generate(Climate, "nc3");
        string Refused(RasterChoice choice) => Assert.Throws<InvalidDataException>(() => Read(choice with { Key = "c" })).Message;

        Assert.Matches("r.nc has several variables. Set 'c.variable'.* flag, tas", Refused(new()));
        Assert.Contains("2 times in 2000, from 2000-01-16 to 2000-02-30", Refused(new() { Variable = "flag", Time = "2000" }));
        Assert.Contains("no time in 2000-03", Refused(new() { Variable = "flag", Time = "2000-03" }));
        Assert.Matches("'c.slice'.* 1000, 850, 0.1", Refused(new() { Variable = "tas", Time = "2000-01" }));
        Assert.Contains("6 band(s)", Refused(new() { Variable = "tas", Band = 7 }));
    }

    [Theory]
    [InlineData("nc3", "lon = 3; " + Variables + " data: lat = 0, 1; lon = 0, 1, 3;", "evenly")]
    [InlineData("nc3", "lon = 2; variables: float z(lat, lon);", "gdalwarp")]
    [InlineData("nc4", "lon = 2; " + Variables + " lon:_Endianness = \"big\"; data: lat = 0, 1; lon = 0, 1;", "nccopy -k cdf5")]
    [InlineData("nc4", "lon = 1000000000; " + Variables + " z:_ChunkSizes = 1, 9; lon:_ChunkSizes = 9;", "limit")]
    [InlineData(
        "nc4",
        "lon = 2; t = 100000000; variables: float lon(lon); float lat(lat); float z(t, lat, lon); z:_ChunkSizes = 100000000, 2, 2; "
            + "data: lat = 0, 1; lon = 0, 1;",
        "256 MB in one chunk"
    )]
    public void An_irregular_vast_or_big_endian_grid_is_refused_with_little_memory(string format, string text, string fault)
    {
        Generate($"dimensions: lat = 2; {text}", format);
        long before = GC.GetAllocatedBytesForCurrentThread();

        Assert.Contains(fault, Assert.Throws<InvalidDataException>(() => Read(new RasterChoice { Band = 1 })).Message);
        Assert.InRange(GC.GetAllocatedBytesForCurrentThread() - before, 0, 20 << 20);
    }

    [Fact]
    public void A_link_that_leads_out_of_the_file_is_refused()
    {
        new H5File { ["tas"] = new H5SoftLink("/absent") }.Write(Files["linked.nc"]);

        Assert.Contains("refers to other files", Refusal("linked.nc"));
    }

    [Theory]
    [InlineData("NC")]
    [InlineData("NC4")]
    public void A_file_is_read_by_window_and_an_outage_is_not_taken_for_damage(string format)
    {
        Translate($"-of netCDF -co FORMAT={format} -ot Float64 -outsize 600 600", "r.nc");
        byte[] bytes = File.ReadAllBytes(Files["r.nc"]);
        bool isDown = false;
        Raster raster = Raster.Read(new("r.nc", bytes.Length, () => isDown ? throw new IOException() : new MemoryStream(bytes)));
        double first = raster[500, 500];
        isDown = true;

        Assert.Equal(first, raster[501, 500]);
        Assert.Throws<IOException>(() => raster[500, 10]);
        isDown = false;
        Assert.Equal(0, raster[500, 10]);
        Assert.Contains("cut short", Assert.Throws<InvalidDataException>(() => Raster.Read(new("r.nc", bytes[..^9000])).Values()).Message);
    }

    [Theory]
    [InlineData("nc3", 1000)]
    [InlineData("nc5", 1000)]
    [InlineData("nc4", 100)]
    public void A_damaged_file_is_read_or_refused(string format, int cases)
    {
        Generate(Climate, format);
        byte[] sound = File.ReadAllBytes(Files["r.nc"]);
        var choice = new RasterChoice { Variable = "flag", Time = "2000-02" };
        var random = new Random(20);
        void Attempt(byte[] bytes) => Raster.Read(new("r.nc", bytes), choice: choice).Values();
        Seeded.Fuzz<InvalidDataException>(sound, cases, Attempt);

        // Those edits mostly shift the bytes, which is noticed at once. These keep every offset.
        for (int i = 0; i < cases; i++)
        {
            byte[] bytes = [.. sound];
            bytes[random.Next(bytes.Length)] = (byte)random.Next(256);
            Assert.True(Record.Exception(() => Attempt(bytes)) is null or InvalidDataException, $"Case {i} threw another exception.");
        }
    }

    private void Generate(string text, string format) =>
        Child.Run(Child.Require("ncgen"), "-k", format, "-o", Files["r.nc"], Files.Write("r.cdl", $"netcdf r {{ {text} }}"));

    private Raster Read(RasterChoice choice) => Raster.Read(new InputFile("r.nc", File.ReadAllBytes(Files["r.nc"])), choice: choice);
}
