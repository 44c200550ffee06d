using System.Globalization;
using System.Text;
using System.Text.Json;
using ActorGeo.Formats.Coordinates;
using ActorGeo.Formats.Rasters;
using ActorGeo.Statistics.Geometry;
using ActorGeo.Tests.Support;

namespace ActorGeo.Tests.Formats;

public sealed class RasterTests : IDisposable
{
    private const string Ascii =
        "NCOLS 3\r\nNROWS 2\r\nXLLCENTER 10,5\r\nYLLCENTER 20,5\r\nCELLSIZE 1\r\nNODATA_VALUE -9999\r\n1 2,5 -9999\r\n4 5 6\r\n";

    private readonly Scratch _scratch = new();

    public void Dispose() => _scratch.Dispose();

    [Theory]
    [InlineData("-ot Float32 -co TILED=YES -co BLOCKXSIZE=64 -co BLOCKYSIZE=48 -co COMPRESS=LZW")]
    [InlineData("-ot Float64 -co ENDIANNESS=BIG -mo AREA_OR_POINT=Point")]
    [InlineData("-ot Int32 -co COMPRESS=DEFLATE -co PREDICTOR=2 -co BIGTIFF=YES")]
    [InlineData("-ot Int16 -scale 0 1000 -100 1900 -a_scale 0.5 -a_offset 50")]
    [InlineData("-ot Float32 -co COMPRESS=ZSTD -co PREDICTOR=3 -co TILED=YES")]
    [InlineData("-ot Int16 -co COMPRESS=ZSTD -co PREDICTOR=2 -co ENDIANNESS=BIG")]
    [InlineData("-ot Float64 -co COMPRESS=LZW -co PREDICTOR=2")]
    [InlineData("-ot Float64 -co COMPRESS=LZW -co PREDICTOR=3")]
    [InlineData("-ot Int16 -co COMPRESS=LZW -co PREDICTOR=2 -co ENDIANNESS=BIG")]
    [InlineData("-ot Int64 -co COMPRESS=PACKBITS")]
    [InlineData("-ot Float32 -co TILED=YES -co BLOCKXSIZE=16 -co BLOCKYSIZE=16 -co SPARSE_OK=YES")]
    [InlineData("-ot Float64 -co COMPRESS=LZW -co BLOCKYSIZE=129 -co ENDIANNESS=BIG")]
    [InlineData("-of COG")]
    [InlineData("-of AAIGrid")]
    public void Rasters_as_GDAL_saves_them_read_alike(string options)
    {
        Child.Run(Child.Require("gdal_translate"), [.. options.Split(' '), _scratch["altitude_1km.tif"], _scratch["saved.tif"]]);
        (Raster expected, Raster found) = (Read("altitude_1km.tif"), Read("saved.tif"));

        Assert.Equal((new Grid(433000, 3953000, 1000, 1000, 212, 129), 1702), (found.Grid, found.Values().Where(double.IsFinite).Max()));
        Assert.Equal(options.Contains("AAIGrid") ? null : 32636, found.System?.Epsg);
        Assert.Equal(expected.Values(), found.Values());
    }

    [Theory]
    [InlineData("-co COMPRESS=LZMA", "LZMA, which is not read")]
    [InlineData("-co COMPRESS=LERC", "LERC, which is not read")]
    [InlineData("-b 1 -b 1", "2 band(s)")]
    [InlineData("-ot CFloat32", "real numbers")]
    public void A_raster_that_is_not_read_is_refused_with_the_remedy(string options, string reason)
    {
        Child.Run(Child.Require("gdal_translate"), [.. options.Split(' '), _scratch["altitude_1km.tif"], _scratch["saved.tif"]]);
        string message = Assert.Throws<InvalidDataException>(() => Read("saved.tif")).Message;
        Assert.All([reason, "saved.tif", "gdal_translate"], part => Assert.Contains(part, message));
    }

    [Fact]
    public void A_small_file_of_a_hundred_million_cells_is_read_by_window_and_one_of_a_vast_strip_is_refused()
    {
        void Create(string name, params string[] options) =>
            Child.Run(
                Child.Require("gdal_create"),
                [
                    "-outsize",
                    "10000",
                    "10000",
                    "-ot",
                    "Float32",
                    "-a_ullr",
                    "0",
                    "1",
                    "1",
                    "0",
                    "-co",
                    "SPARSE_OK=YES",
                    "-co",
                    "COMPRESS=DEFLATE",
                    .. options,
                    _scratch[name],
                ]
            );
        Create("tiled.tif", "-co", "TILED=YES", "-a_nodata", "-1");
        Create("strip.tif", "-co", "BLOCKYSIZE=10000");
        Create("zeros.tif", "-co", "TILED=YES");
        long before = GC.GetAllocatedBytesForCurrentThread();

        Assert.Equal(double.NaN, Read("tiled.tif").At(new(0.5, 0.5)));
        Assert.Equal(0, Read("zeros.tif").At(new(0.5, 0.5)));
        Assert.Contains("limit of 256 MB", Assert.Throws<InvalidDataException>(() => Read("strip.tif")).Message);
        Assert.InRange(GC.GetAllocatedBytesForCurrentThread() - before, 0, 10_000_000);
    }

    [Fact]
    public void An_ASCII_grid_may_have_centres_capitals_and_decimal_commas()
    {
        Raster raster = Raster.Read(new("r.asc", Encoding.UTF8.GetBytes(Ascii)));

        Assert.Equal(new Grid(10, 22, 1, 1, 3, 2), raster.Grid);
        Assert.Equal([1, 2.5, double.NaN, 4, 5, 6], raster.Values());
        Assert.Contains(
            "row 2 of the grid: 'x' is not",
            Assert.Throws<InvalidDataException>(() => Raster.Read(new("r.asc", Encoding.UTF8.GetBytes(Ascii.Replace(" 6", " x"))))).Message
        );
    }

    [Theory]
    [InlineData(true)]
    [InlineData(false)]
    public void GDAL_finds_a_written_value_at_its_longitude_and_latitude(bool local)
    {
        var place = new Site(33.2, 35.3);
        CoordinateSystem system = local ? CoordinateSystem.LonLat.LocalTo([new(32.5, 34.9)]) : CoordinateSystem.FromEpsg(32636);
        Site at = CoordinateSystem.LonLat.To(system)(place);
        using (
            var tiff = new GeoTiffWriter(_scratch["out.tif"], new Grid(at.X - 7, at.Y + 3, 2, 2, 5, 4), system, ["io_mean", "húmedo <&>"])
        )
        {
            tiff.Write(8, [1.5, 0.25]);
            tiff.Complete();
        }

        string values = Child.Run(Child.Require("gdallocationinfo"), "-valonly", "-wgs84", _scratch["out.tif"], "33.2", "35.3");
        JsonElement band = JsonDocument
            .Parse(Child.Run(Child.Require("gdalinfo"), "-json", _scratch["out.tif"]))
            .RootElement.GetProperty("bands")[1];

        Assert.Equal([1.5, 0.25], values.Split('\n').Select(value => double.Parse(value, CultureInfo.InvariantCulture)));
        Assert.Equal(
            "húmedo <&>|Float32|NaN",
            $"{band.GetProperty("description")}|{band.GetProperty("type")}|{band.GetProperty("noDataValue")}"
        );
    }

    [Theory]
    [InlineData(true)]
    [InlineData(false)]
    public void GDAL_reads_every_cell_of_a_tiled_raster_and_of_its_overviews(bool big)
    {
        var grid = new Grid(0, 0, 1, 1, 1101, 530);
        static double Value(int cell) => cell % 7 == 3 || cell / 1101 is > 100 and < 400 ? double.NaN : (float)Math.Sin(cell);
        using (var tiff = new GeoTiffWriter(_scratch["out.tif"], grid, CoordinateSystem.FromEpsg(32636), ["a", "b"], big))
        {
            foreach (int cell in Enumerable.Range(0, grid.Count).Where(cell => !double.IsNaN(Value(cell))))
            {
                tiff.Write(cell, [0, Value(cell)]);
            }

            tiff.Complete();
        }

        Child.Run(Child.Require("gdal_translate"), "-b", "2", _scratch["out.tif"], _scratch["whole.tif"]);
        Child.Run(Child.Require("gdal_translate"), "-b", "2", "-oo", "OVERVIEW_LEVEL=1", _scratch["out.tif"], _scratch["quarter.tif"]);

        Assert.Equal(big ? 43 : 42, File.ReadAllBytes(_scratch["out.tif"])[2]);
        Assert.True(Enumerable.Range(0, grid.Count).Select(Value).SequenceEqual(Read("whole.tif").Values()));
        Assert.Equal(
            Enumerable.Range(0, 276 * 133).Select(cell => Value(4 * (cell / 276 * 1101 + cell % 276))),
            Read("quarter.tif").Values()
        );
        Assert.Equal(["out.tif"], Directory.GetFiles(_scratch.Root, "out.*").Select(Path.GetFileName));
    }

    [Fact]
    public void Damaged_rasters_are_read_or_refused_cleanly()
    {
        using (var tiff = new GeoTiffWriter(_scratch["small.tif"], new Grid(0, 0, 1, 1, 6, 5), CoordinateSystem.FromEpsg(32636), ["a"]))
        {
            tiff.Write(3, [1]);
            tiff.Complete();
        }

        Assert.Equal(1, Read("small.tif").At(new(3.5, -0.5)));
        foreach (byte[] file in new[] { File.ReadAllBytes(_scratch["small.tif"]), Encoding.UTF8.GetBytes(Ascii) })
        {
            Seeded.Fuzz<InvalidDataException>(file, 1500, bytes =>
            {
                Raster raster = Raster.Read(new("r", bytes));
                _ = raster[0] + raster[raster.Grid.Count - 1];
            });
        }
    }

    private Raster Read(string name) => Raster.Read(new(name, File.ReadAllBytes(_scratch[name])));
}
