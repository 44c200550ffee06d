using ActorGeo.Formats.Columnar;
using ActorGeo.Formats.Tables;
using ActorGeo.Tests.Support;
using NetTopologySuite.IO;
using Parquet;
using Parquet.Schema;

namespace ActorGeo.Tests.Formats;

public class ParquetTests : VectorFiles
{
    private static readonly object[][] Rows = [["007", 9007199254740993L, 1.234], [null, null, null], ["Ávila", -2L, 0.1 + 0.2]];

    [Fact]
    public void Nulls_keep_their_rows_and_numbers_their_digits()
    {
        Table table = TableReader.Read("t.parquet", Plain(Rows));
        Assert.Equal(["007", "", "Ávila"], Column(table, "name"));
        Assert.Equal(["9007199254740993", "", "-2"], Column(table, "code"));
        Assert.Equal([1.234, double.NaN, 0.1 + 0.2], Enumerable.Range(0, 3).Select(row => table.Number(row, 2)));
        Assert.Equal("t.parquet, row 3", table.Locate(2));
    }

    [Theory]
    [InlineData("", "EPSG:4326")]
    [InlineData(", \"crs\": null", null)]
    [InlineData(", \"crs\": {\"base_crs\": {\"id\": {\"code\": 4326}}, \"id\": {\"authority\": \"EPSG\", \"code\": 32636}}", "EPSG:32636")]
    public async Task GeoParquet_gives_its_points_and_its_system(string crs, string system)
    {
        Table table = TableReader.Read("t.parquet", await Geo(crs, "POINT (33.5 35.25)", null, "POINT Z (1 2 3)"));
        Assert.Equal(["33.5", "", "1"], Column(table, "x"));
        Assert.Equal(["35.25", "", "2"], Column(table, "y"));
        Assert.Equal(["x", "y", "value"], table.Headers);
        Assert.Equal(system, table.Geometry()?.Name);
    }

    [Fact]
    public async Task A_system_without_a_code_is_not_taken_for_degrees()
    {
        Table table = TableReader.Read("t.parquet", await Geo(", \"crs\": {\"name\": \"own\"}", "POINT (1 2)"));
        AssertRefused("Give it as 'data.crs'", table.Geometry);
    }

    [Fact]
    public async Task GeoParquet_polygons_are_a_window()
    {
        Write("w.parquet", await Geo(", \"crs\": null", "POLYGON ((0 0, 4 0, 4 4, 0 4, 0 0), (1 1, 2 1, 2 2, 1 2, 1 1))"));
        Assert.Equal(15, Window("w.parquet").Area);
    }

    [Fact]
    public void Text_that_starts_like_Parquet_is_text() =>
        Assert.Equal(["PAR1", "x", "y"], TableReader.Read("t.csv", Utf8("PAR1,x,y\n1,2,3\n4,5,6\n")).Headers);

    [Theory]
    [InlineData(new byte[] { 0x29, 0xFC, 0xFF, 0xFF, 0xFF, 0xFF, 0x07 }, 1)]
    [InlineData(new byte[] { 0xF9, 0x19 }, 200_000)]
    public void A_footer_that_claims_a_vast_or_bottomless_list_is_refused(byte[] part, int repeats)
    {
        byte[] footer = [.. part, .. Enumerable.Repeat(part[^1], repeats - 1)];
        byte[] file = [.. "PAR1"u8, .. footer, .. BitConverter.GetBytes(footer.Length), .. "PAR1"u8];
        AssertRefused("t.parquet cannot be read as Parquet: its description of itself", () => TableReader.Read("t.parquet", file));
    }

    [Fact]
    public async Task A_damaged_file_is_read_or_refused_by_name()
    {
        Mutations.AssertSurvived("t.parquet", Plain(Rows), 500, bytes => TableReader.Read("t.parquet", bytes));
        byte[] points = await Geo("", "POINT (1 2)", null, "MULTIPOINT ((3 4), (5 6))");
        Mutations.AssertSurvived("t.parquet", points, 500, bytes => TableReader.Read("t.parquet", bytes).Geometry?.Invoke());
    }

    private static byte[] Plain(object[][] rows)
    {
        using var file = new MemoryStream();
        ParquetTableWriter.Write(file, [new("name", FieldType.Text), new("code", FieldType.Integer), new("z", FieldType.Real)], rows);
        return file.ToArray();
    }

    private static async Task<byte[]> Geo(string crs, params string[] geometries)
    {
        var value = new DataField<int>("value");
        var shape = new DataField("shape", typeof(byte[]), isNullable: true);
        var binary = new WKBWriter(ByteOrder.BigEndian, handleSRID: false, emitZ: true);
        byte[][] shapes = Array.ConvertAll(geometries, wkt => wkt is null ? null : binary.Write(new WKTReader().Read(wkt)));
        using var file = new MemoryStream();
        await using (ParquetWriter writer = await ParquetWriter.CreateAsync(new(value, shape), file))
        {
            writer.CustomMetadata = new Dictionary<string, string>
            {
                ["geo"] = "{\"primary_column\": \"shape\", \"columns\": {\"shape\": {\"encoding\": \"WKB\"" + crs + "}}}",
            };
            using ParquetRowGroupWriter group = writer.CreateRowGroup();
            await group.WriteAsync<int>(value, Enumerable.Range(1, geometries.Length).ToArray());
            await group.WriteAsync(shape, shapes);
        }

        return file.ToArray();
    }
}
