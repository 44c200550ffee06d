using System.Collections;
using System.Text;
using ActorGeo.Formats.Rasters;
using ActorGeo.Statistics.Geometry;
using ActorGeo.Tests.Support;

namespace ActorGeo.Tests.Formats;

/// <summary>Values and masks, against GDAL's reading of the same file.</summary>
public sealed class RasterValueTests : GdalRasters
{
    private const string Tiles = "-co TILED=YES -co BLOCKXSIZE=16 -co BLOCKYSIZE=16",
        Internal = "--config GDAL_TIFF_INTERNAL_MASK YES",
        External = "--config GDAL_TIFF_INTERNAL_MASK NO";

    [Theory]
    [InlineData($"-ot Byte -a_nodata 0 -co SPARSE_OK=YES {Tiles}")]
    [InlineData($"-ot Int16 -a_offset 7 -co SPARSE_OK=YES {Tiles}")]
    [InlineData("-ot Float32 -a_nodata 0 -co SPARSE_OK=YES -co BLOCKYSIZE=4")]
    [InlineData("-ot Float64 -co SPARSE_OK=YES -co BLOCKYSIZE=4 -co COMPRESS=LZW")]
    [InlineData("-ot Float32 -co ENDIANNESS=BIG -co COMPRESS=LZW -co PREDICTOR=3")]
    [InlineData($"-ot Float64 -co ENDIANNESS=BIG -co COMPRESS=PACKBITS -co BIGTIFF=YES {Tiles}")]
    [InlineData("-ot Float64 -co ENDIANNESS=BIG -co COMPRESS=LZW -co PREDICTOR=2")]
    [InlineData("-ot Int32 -scale 0 1 -50 -49 -a_nodata -50 -co ENDIANNESS=BIG -co COMPRESS=DEFLATE -co PREDICTOR=2")]
    [InlineData("-ot UInt64 -co ENDIANNESS=BIG -co COMPRESS=ZSTD")]
    [InlineData("-ot Float32 -co NBITS=16 -co ENDIANNESS=BIG -co COMPRESS=LZW")]
    [InlineData("-ot Byte -scale 0 100 0 1 -co NBITS=1")]
    [InlineData($"-ot Byte -co NBITS=7 -co COMPRESS=DEFLATE {Tiles}")]
    [InlineData("-ot UInt16 -scale 0 1 0 40 -co NBITS=12 -co ENDIANNESS=BIG")]
    [InlineData("-ot UInt32 -scale 0 1 0 70001 -co NBITS=24")]
    [InlineData("-ot UInt32 -scale 0 1 0 70001 -co NBITS=24 -co ENDIANNESS=BIG")]
    [InlineData("-ot Int16 -a_scale 0.25 -a_offset -3 -a_nodata 37")]
    [InlineData("-ot Int16 -a_scale 0.25 -a_offset -3 -a_nodata 37 -co PROFILE=BASELINE")]
    [InlineData("-mo NODATA_VALUES=37 -a_nodata 0")]
    [InlineData($"-mask 1 {Internal}")]
    [InlineData($"-mask 1 -co SPARSE_OK=YES -co BIGTIFF=YES -co ENDIANNESS=BIG {Tiles} {Internal}")]
    [InlineData("-mask 1 -of COG -co OVERVIEW_COUNT=1")]
    [InlineData($"-mask 1 {External}")]
    [InlineData("-ot Byte -b 1 -b 1 -co ALPHA=YES -co INTERLEAVE=PIXEL -co COMPRESS=LZW -co PREDICTOR=2")]
    [InlineData($"-ot UInt16 -b 1 -b 1 -scale_1 0 1 5 6 -scale_2 0 1 0 1 -co ALPHA=YES -co INTERLEAVE=BAND {Tiles}")]
    public void Values_and_masks_are_those_of_GDAL(string options)
    {
        Translate(options);
        Raster raster = Read();

        Assert.Equal(new Grid(500_000, 4_000_000, 100, 100, Columns, Rows), raster.Grid);
        Assert.Equal(GdalValues(), raster.Values());
        Assert.Empty(Warnings);
    }

    [Theory]
    [InlineData($"-mask 1 -a_nodata 37 {Internal}", "the mask alone decides")]
    [InlineData("-ot Byte -b 1 -b 1 -co ALPHA=YES -a_nodata 37", "the alpha band is not used")]
    public void Masks_are_ranked_as_in_GDAL_and_the_loser_is_named(string options, string warning)
    {
        Translate(options);

        Assert.Equal(GdalValues(), Read().Values());
        Assert.Contains(warning, Assert.Single(Warnings));
    }

    [Fact]
    public void An_ASCII_grid_has_a_mask_and_a_scale_beside_it()
    {
        Translate($"-mask 1 {External}");
        File.Copy(Files["r.tif.msk"], Files["source.asc.msk"]);
        Files.Write("source.asc.aux.xml", """<PAMDataset><PAMRasterBand band="1"><Scale>0.5</Scale></PAMRasterBand></PAMDataset>""");
        double[] values = Read("source.asc").Values();

        Assert.Equal(GdalValues("source.asc"), values);
        Assert.Equal([double.NaN, 4.5], values[335..337]);
    }

    [Fact]
    public void The_no_data_value_of_the_aux_xml_outranks_the_TIFF_and_its_scale_does_not()
    {
        Translate($"-a_nodata 0 -a_scale 2 -co SPARSE_OK=YES {Tiles}");
        Files.Write(
            "r.tif.aux.xml",
            """<PAMDataset><PAMRasterBand band="1"><NoDataValue>9</NoDataValue><Scale>3</Scale></PAMRasterBand></PAMDataset>"""
        );
        double[] values = Read().Values();

        Assert.Equal(GdalValues(), values);
        Assert.Equal([double.NaN, 92], values[336..338]);
    }

    /// <summary>The first cell is the no-data value within rounding, and the second is just too far from it.</summary>
    [Theory]
    [InlineData("Float32", "-3.402823e+38", "-3.4028234663852886e+38 -1e30")]
    [InlineData("Float32", "-3.4e38", "-3.4028234663852886e+38 -1e30")]
    [InlineData("Float32", "-9999.9", "-9999.900390625 -9999.91")]
    [InlineData("Float32", "1e20", "1.0000002e20 1.000001e20")]
    [InlineData("Float64", "-9999", "-9999.001 -9999.01")]
    [InlineData("Int32", "-2147483647", "-2147483647 -2147483646")]
    public void No_data_is_matched_within_rounding_as_GDAL_matches_it(string type, string noData, string cells)
    {
        Files.Write("two.asc", $"ncols 2\nnrows 1\nxllcorner 0\nyllcorner 0\ncellsize 1\nNODATA_value {noData}\n{cells}\n");
        Files.Write("bare.asc", $"ncols 2\nnrows 1\nxllcorner 0\nyllcorner 0\ncellsize 1\n{cells}\n");
        Translate($"-oo DATATYPE={type} -a_nodata {noData}", source: "bare.asc");

        Assert.Equal([true, false], GdalValues().Select(double.IsNaN));
        Assert.All(["r.tif", "two.asc"], name => Assert.Equal([true, false], Read(name).Values().Select(double.IsNaN)));
    }

    [Theory]
    [InlineData("nan", "-nan")]
    [InlineData("null", "NULL")]
    [InlineData("-1.#INF", "-inf")]
    [InlineData("-1.79769313486232e+308", "-1.7976931348623157e+308")]
    public void An_ASCII_grid_may_spell_no_data_as_C_programs_do(string noData, string cell)
    {
        string text = $"ncols 2\nnrows 1\nxllcorner 0\nyllcorner 0\ncellsize 1\nNODATA_value {noData}\n{cell} 0.1\n";
        Assert.Equal([double.NaN, 0.1], Raster.Read(new("r.txt", Encoding.ASCII.GetBytes(text))).Values());
    }

    [Fact]
    public void Early_LZW_and_bytes_with_their_lowest_bit_first_are_read_as_GDAL_reads_them()
    {
        // A clear code, a literal for each cell, and an end code. They widen when the table passes 512 entries.
        int[] cells = [.. Enumerable.Range(0, Columns * Rows).Select(cell => cell * 37 % 251)];
        int[] codes = [256, .. cells, 257];
        var bits = new BitArray([.. codes.SelectMany((code, place) => new BitArray([code]).Cast<bool>().Take(place <= 255 ? 9 : 10))]);
        byte[] strip = new byte[(bits.Length + 7) / 8];
        bits.CopyTo(strip, 0);
        File.WriteAllBytes(Files["r.tif"], TinyTiff.Of(Columns, Rows, strip, (259, new[] { 5 })));
        File.WriteAllBytes(Files["mirrored.tif"], TinyTiff.Of(2, 1, [1, 6], (266, new[] { 2 })));

        Assert.All([GdalValues(), Read().Values()], values => Assert.Equal(cells.Select(cell => (double)cell), values));
        Assert.All([GdalValues("mirrored.tif"), Read("mirrored.tif").Values()], values => Assert.Equal([128, 96], values));
    }

    [Fact]
    public void A_mask_file_that_GDAL_would_not_use_is_refused_by_name()
    {
        Translate("");
        File.Copy(Files["r.tif"], Files["r.tif.msk"]);
        Assert.Contains("r.tif.msk lacks INTERNAL_MASK_FLAGS_1", Refusal());

        File.Copy(Files["altitude_1km.tif"], Files["r.tif.msk"], overwrite: true);
        Assert.Contains("r.tif.msk has 212 by 129 cells", Refusal());
    }

    [Theory]
    [InlineData($"-ot Byte -mask 1 -a_scale 2 -a_nodata 3 -co COMPRESS=LZW -co PREDICTOR=2 {Internal}", "r.tif")]
    [InlineData($"-ot Byte -b 1 -b 1 -co ALPHA=YES -co COMPRESS=PACKBITS -co BIGTIFF=YES {Tiles}", "r.tif")]
    [InlineData("-ot Byte -co NBITS=7", "r.tif")]
    [InlineData($"-mask 1 {External}", "r.tif.msk")]
    public void Damaged_blocks_and_masks_are_read_or_refused_cleanly(string options, string damaged)
    {
        Translate(options);
        Fuzz(damaged);
    }
}
