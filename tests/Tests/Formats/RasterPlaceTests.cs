using ActorGeo.Formats.Coordinates;
using ActorGeo.Formats.Rasters;
using ActorGeo.Statistics.Geometry;
using ActorGeo.Tests.Support;

namespace ActorGeo.Tests.Formats;

/// <summary>Transforms, geokeys and sidecars, against the places that GDAL gives the same file's cells.</summary>
[Slow]
public sealed class RasterPlaceTests : GdalRasters
{
    private const string Utm = "EPSG:32630",
        Degrees = "-a_ullr 2 47 2.021 46.965",
        Bare = "-co PROFILE=BASELINE --config GDAL_PAM_ENABLED NO",
        Esri = "-co GEOTIFF_KEYS_FLAVOR=ESRI_PE",
        Shifted = "+ellps=intl +towgs84=-100,-90,-120,1,2,3,4",
        World = "100\n0\n0\n-100\n600050\n4099950\n";

    [Theory]
    [InlineData("-mo AREA_OR_POINT=Point", Utm)]
    [InlineData("-a_ullr 500000 3996500 502100 4000000", Utm)]
    [InlineData("-a_ullr 502100 4000000 500000 3996500 -mo AREA_OR_POINT=Point", Utm)]
    [InlineData("-a_ullr 359.99 47 360.011 46.965", "EPSG:4326")]
    [InlineData("-co PROFILE=BASELINE", "EPSG:32631")]
    [InlineData($"-co PROFILE=BASELINE {Degrees}", "EPSG:4326")]
    [InlineData(Degrees, "EPSG:4807")]
    [InlineData(Degrees, "EPSG:6322")]
    [InlineData(Degrees, $"+proj=longlat {Shifted} +pm=madrid")]
    [InlineData(Esri, "EPSG:3857")]
    [InlineData(Esri, "+proj=tmerc +lon_0=-2 +x_0=400000 +datum=WGS84")]
    [InlineData("", "ESRI:102100")]
    [InlineData("", $"+proj=utm +zone=30 +south {Shifted} +units=ft")]
    [InlineData("", $"+proj=tmerc +lat_0=1 +lon_0=2 +k=0.999 +x_0=1000 +y_0=2000 {Shifted} +to_meter=0.5")]
    [InlineData("", "+proj=lcc +lat_0=10 +lon_0=2 +lat_1=30 +lat_2=50 +x_0=1000 +y_0=2000 +datum=NAD83 +units=us-ft")]
    [InlineData("", "+proj=lcc +lat_0=20 +lat_1=20 +lon_0=2 +k_0=0.999 +datum=WGS84")]
    [InlineData("", "+proj=aea +lat_0=10 +lon_0=2 +lat_1=30 +lat_2=50 +x_0=1000 +datum=WGS84")]
    [InlineData("", "+proj=laea +lat_0=10 +lon_0=2 +y_0=3000000 +datum=WGS84")]
    [InlineData("", "+proj=stere +lat_0=-90 +lat_ts=-70 +lon_0=20 +datum=WGS84")]
    [InlineData("", "+proj=sterea +lat_0=45 +lon_0=20 +k=0.999 +y_0=4000000 +datum=WGS84")]
    [InlineData("", "+proj=merc +lat_ts=40 +lon_0=20 +datum=WGS84")]
    [InlineData("", "+proj=poly +lat_0=4 +lon_0=20 +datum=WGS84")]
    [InlineData("", "+proj=somerc +lat_0=47 +lon_0=7 +x_0=600000 +y_0=4000000 +datum=WGS84")]
    public void Cells_lie_where_GDAL_puts_them(string options, string system)
    {
        Translate(options, system: system);
        AssertPlacedAsByGdal();
    }

    [Theory]
    [InlineData("<GeoTransform>600000, 80, 60, 4100000, 60, -80</GeoTransform>")]
    [InlineData("<GeoTransform>600000, 0, 50, 4100000, 100, 0</GeoTransform><SRS>EPSG:32629</SRS>")]
    [InlineData("""<GeoTransform>47, 0.001, 0, 2, 0, -0.001</GeoTransform><SRS dataAxisToSRSAxisMapping="1,2">{4326}</SRS>""")]
    [InlineData("""<SRS dataAxisToSRSAxisMapping="2,1">{3006}</SRS>""")]
    [InlineData(
        """
            <Metadata domain="xml:ESRI" format="xml">
              <GeodataXform><SpatialReference><WKT>{32631}</WKT></SpatialReference></GeodataXform>
            </Metadata>
            """
    )]
    public void The_aux_xml_outranks_the_tags_and_the_world_file(string content)
    {
        string[] parts = content.Split('{', '}');
        string xml = parts.Length == 1 ? content : parts[0] + Wkt(parts[1]) + parts[2];
        Translate("", system: Utm);
        Files.Write("r.tif.aux.xml", $"<PAMDataset>{xml}</PAMDataset>");
        Files.Write("r.tfw", World);

        AssertPlacedAsByGdal();
    }

    [Fact]
    public void A_rotated_GeoTIFF_is_covered_with_square_cells_and_a_south_up_one_keeps_its_own()
    {
        Translate(Bare, "bare.tif");
        Files.Write("bare.tfw", "80\n60\n60\n-80\n600070\n4099990\n");
        Translate("-mo AREA_OR_POINT=Point", system: Utm, source: "bare.tif");
        Translate("-a_ullr 0 0 21 70", "south.tif");
        Raster rotated = Read();
        Raster south = Read("south.tif");

        AssertPlacedAsByGdal();
        Assert.Equal(new Grid(600_000, 4_101_260, 100, 100, 38, 41), rotated.Grid);
        Assert.Equal(Columns * Rows, rotated.Values().Count(double.IsFinite), 10.0);
        Assert.Equal(new Grid(0, 70, 1, 2, Columns, Rows), south.Grid);
        Assert.Equal(Read("source.asc").Values().Chunk(Columns).Reverse().SelectMany(row => row), south.Values());
    }

    [Theory]
    [InlineData("r.tif", "r.tfw")]
    [InlineData("r.tif", "r.tifw")]
    [InlineData("r.tiff", "r.tiffw")]
    [InlineData("R.TIF", "R.WLD")]
    public void A_world_file_and_a_prj_speak_where_the_tags_are_silent(string name, string world)
    {
        Translate(Bare, name);
        Files.Write(world, World.Replace("600050", "600050,0"));
        Files.Write(name[0] == 'R' ? "R.PRJ" : "r.prj", "Projection UTM\nZone 30\nDatum ED50\n");
        Raster silent = Read(name);
        Translate("", "tagged.tif", Utm);
        File.Copy(Files["tagged.tif"], Files[name], overwrite: true);
        Raster tagged = Read(name);

        Assert.Equal((new Grid(600_000, 4_100_000, 100, 100, Columns, Rows), 23030), (silent.Grid, silent.System.Epsg));
        Assert.Equal((500_000, 32630), (tagged.Grid.Left, tagged.System.Epsg));
    }

    [Fact]
    public void An_ASCII_grid_takes_its_system_from_the_aux_xml_only_without_a_prj()
    {
        Files.Write("source.asc.aux.xml", "<PAMDataset><SRS>EPSG:23030</SRS><GeoTransform>0,1,0,0,0,-1</GeoTransform></PAMDataset>");
        Assert.Equal((500_000, 23030), (Read("source.asc").Grid.Left, Read("source.asc").System.Epsg));

        Files.Write("source.prj", CoordinateSystem.FromEpsg(32630).Wkt);
        Assert.Equal(32630, Read("source.asc").System.Epsg);
    }

    [Theory]
    [InlineData(3035, "NO")]
    [InlineData(32731, "YES")]
    public void The_aux_of_Imagine_outranks_the_tags_of_its_own_raster_alone(int code, string withoutWkt)
    {
        const string Aux = "-of HFA -co AUX=YES -co DEPENDENT_FILE=r.tif -a_nodata 37 -a_ullr 600000 4100000 602100 4096500";
        Translate("", system: Utm);
        Translate($"{Aux} -co DISABLEPESTRING={withoutWkt}", "r.aux", $"EPSG:{code}");
        File.Copy(Files["source.asc"], Files["r.asc"]);

        AssertPlacedAsByGdal();
        Assert.Equal((600_000, code), (Read().Grid.Left, Read().System.Epsg));
        Assert.Null(Read("r.asc").System);
        Fuzz("r.aux");
    }

    [Fact]
    public void The_keys_of_Esri_give_their_code_and_keep_an_unlisted_datum_unconverted()
    {
        Translate(Esri, system: "EPSG:23030");
        Translate(Esri, "adindan.tif", "EPSG:20137");
        CoordinateSystem adindan = Read("adindan.tif").System;

        Assert.Equal(23030, Read().System.Epsg);
        Assert.Contains("TOWGS84", Assert.Throws<InvalidDataException>(() => adindan.To(CoordinateSystem.LonLat)).Message);
        Fuzz("adindan.tif", "adindan.tif");
    }

    [Theory]
    [InlineData(new[] { 1024, 1, 3072, 32630, 3076, 9002 })]
    [InlineData(new[] { 1024, 1, 2048, 4322, 3072, 32630 })]
    [InlineData(new[] { 1024, 1, 2050, 6322, 3074, 16030 })]
    [InlineData(new[] { 3072, 32631 })]
    public void A_key_for_a_part_overrides_the_code_as_in_GDAL(int[] keys)
    {
        WriteKeys(keys, (33550, new[] { 100.0, -100, 0 }));
        AssertPlacedAsByGdal();
    }

    [Theory]
    [InlineData(46.8)]
    [InlineData(52)]
    public void An_origin_on_a_datum_in_grads_is_read_in_either_unit(double latitude)
    {
        int[] keys = [1024, 1, 2048, 4807, 2054, 9105, 3075, 9];
        int[] parameters = [3081, 34736, 1, 0, 3082, 34736, 1, 1, 3083, 34736, 1, 2, 3092, 34736, 1, 3];
        int[] directory = [1, 1, 0, 8, .. Entries(keys), .. parameters];
        WriteKeys([], (34735, directory), (34736, new[] { latitude, 600_000, 2_200_000, 0.99987742 }));
        Assert.Equal(27572, Read().System.Epsg);
        Fuzz("r.tif");

        WriteKeys([], (34735, directory), (34736, new[] { latitude + 1, 600_000, 2_200_000, 1 }));
        Assert.Contains("its angular unit is not the degree", Refusal());
    }

    [Theory]
    [InlineData("-gcp 0 0 1 9 -gcp 21 0 5 9 -gcp 0 35 1 2", null, null, "(GCPs) or RPCs")]
    [InlineData("-a_srs ESRI:54008", null, null, "sinusoidal")]
    [InlineData("", "r.tif.aux.xml", """<PAMDataset><GCPList><GCP Pixel="0" Line="0" X="1" Y="2"/></GCPList></PAMDataset>""", "GCPs")]
    [InlineData("", "r.tif.aux.xml", "<GeodataXform><SourceGCPs><Double>1</Double></SourceGCPs></GeodataXform>", "GeodataXform")]
    [InlineData("", "r.tif.aux.xml", "<PAMDataset><SRS>+proj=utm +zone=30</SRS></PAMDataset>", "its SRS")]
    [InlineData("", "r.tif.aux.xml", """<!DOCTYPE a [<!ENTITY b "c">]><PAMDataset/>""", "DTD")]
    [InlineData(Bare, "r.tab", "!table\nDefinition Table\nType \"RASTER\"\n", "MapInfo")]
    [InlineData(Bare, "r.tfw", "100\n0\n0\n", "six lines")]
    public void What_is_not_read_is_refused_by_name(string options, string sidecar, string content, string name)
    {
        Translate(options);
        if (sidecar is not null)
        {
            Files.Write(sidecar, content);
        }

        string message = Assert.Throws<InvalidDataException>(() => Read().System.To(CoordinateSystem.LonLat)).Message;
        Assert.Contains(name, message, StringComparison.OrdinalIgnoreCase);
        Assert.Contains(sidecar ?? "", message);
    }

    [Fact]
    public void The_system_of_the_job_overrides_one_that_would_be_refused()
    {
        WriteKeys([1024, 1, 3072, 2263]);

        Assert.Contains("EPSG:2263", Refusal());
        Assert.Equal(32630, Raster.Read(Open(), CoordinateSystem.FromEpsg(32630)).System.Epsg);
    }

    [Fact]
    public void Damaged_sidecars_are_read_or_refused_cleanly()
    {
        Translate($"-co PROFILE=BASELINE -a_nodata 3 -a_scale 2 {Degrees}", system: "EPSG:4326");
        Fuzz("r.tif.aux.xml");

        File.Delete(Files["r.tif.aux.xml"]);
        Files.Write("r.tfw", World);
        Fuzz("r.tfw");
    }

    private static string Wkt(string code) => Child.Run(Child.Require("gdalsrsinfo"), "-o", "wkt2", $"EPSG:{code}").Trim();

    private static IEnumerable<int> Entries(int[] keys) => keys.Chunk(2).SelectMany(pair => new[] { pair[0], 0, 1, pair[1] });

    /// <param name="keys">Each key, followed by its code.</param>
    private void WriteKeys(int[] keys, params (int Tag, Array Values)[] tags)
    {
        byte[] cells = [.. Enumerable.Range(0, Columns * Rows).Select(cell => (byte)cell)];
        int[] directory = [1, 1, 0, keys.Length / 2, .. Entries(keys)];
        File.WriteAllBytes(Files["r.tif"], TinyTiff.Of(Columns, Rows, cells, [(34735, directory), .. tags]));
    }
}
