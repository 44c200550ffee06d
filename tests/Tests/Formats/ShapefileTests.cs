using System.Buffers.Binary;
using System.Text;
using ActorGeo.Formats;
using ActorGeo.Formats.Coordinates;
using ActorGeo.Formats.Geometries;
using ActorGeo.Formats.Tables;
using ActorGeo.Tests.Support;

namespace ActorGeo.Tests.Formats;

/// <summary>Shapefiles as editors leave them.</summary>
public sealed class ShapefileTests : VectorFiles
{
    private const string Places = "WKT,v\nPOINT (1 1),10\nPOINT (2 2),20\nPOINT (3 3),30\n";

    /// <summary>Of areas 1, 4 and 9.</summary>
    private const string Squares = """
        WKT,v
        "POLYGON ((0 0,0 1,1 1,1 0,0 0))",10
        "POLYGON ((2 0,2 2,4 2,4 0,2 0))",20
        "POLYGON ((5 0,5 3,8 3,8 0,5 0))",30
        """;

    [Fact]
    public void A_record_deleted_in_the_dbf_is_no_point_and_no_part_of_a_window_or_of_blocks()
    {
        Save("p.shp", Places);
        Save("a.shp", Squares);
        MarkDeleted("p.dbf", 1);
        MarkDeleted("a.dbf", 1);

        Assert.Equal(["10", "30"], Column(Points("p.shp"), "v"));
        Assert.Equal([1, 9], ByGdal("a.shp").Select(feature => feature.Shape.Area));
        Assert.Equal([1, 9], Polygons("a.shp").Features.Select(feature => feature[0].Area));
        Assert.Equal(10, Area(Window("a.shp")));
    }

    [Fact]
    public void A_shape_that_was_rewritten_at_the_end_is_found_by_the_index_and_refused_without_it()
    {
        Save("a.shp", Squares);
        Append("a", 0, Polygon("0 0,0 9,1 9,1 5,1 0,0 0"));

        Assert.Equal([9, 4, 9], ByGdal("a.shp").Select(feature => feature.Shape.Area));
        Assert.Equal([9, 4, 9], Polygons("a.shp").Features.Select(feature => feature[0].Area));
        File.Delete(Files["a.shx"]);
        AssertRefused("a.shp has records that were moved or rewritten, and no .shx", () => Polygons("a.shp"));
    }

    [Fact]
    public void Points_meet_their_attributes_in_the_order_of_the_index()
    {
        Save("p.shp", Places);
        byte[] index = Bytes("p.shx");
        Write("p.shx", [.. index[..100], .. index[116..124], .. index[100..116]]);
        Append("p", 1, BitConverter.GetBytes(0));

        Assert.Equal([3, null, 2], ByGdal("p.shp").Select(feature => feature.Shape.Coordinate?.X));
        Assert.Equal(["3", "", "2"], Column(Points("p.shp"), "x"));
        Assert.Equal(["10", "20", "30"], Column(Points("p.shp"), "v"));
    }

    [Fact]
    public void An_untouched_file_is_read_without_its_index_and_a_foreign_index_is_refused()
    {
        Save("p.shp", Places);
        Save("a.shp", Squares);
        File.Delete(Files["p.shx"]);

        Assert.Equal(["1", "2", "3"], Column(Points("p.shp"), "x"));
        Assert.Contains("p.shp has no .shx", Warnings);
        File.Copy(Files["a.shx"], Files["p.shx"]);
        AssertRefused("its .shx does not fit its .shp, at row 2", () => Points("p.shp"));
    }

    [Fact]
    public void Each_point_of_a_multipoint_gets_a_row()
    {
        Save("p.shp", "WKT,v\n\"MULTIPOINT Z (1 1 7,2 2 7)\",10\nMULTIPOINT Z (3 3 7),30\n");
        Table table = Points("p.shp");

        Assert.Equal(["1", "2", "3"], Column(table, "y"));
        Assert.Equal(["10", "10", "30"], Column(table, "v"));
        Assert.Contains("2 features make 3 rows", Warnings);
    }

    /// <summary>
    /// A ring is a square between two numbers, clockwise (+) or not (-). The areas are those that GDAL 3.6's rings cover.
    /// </summary>
    [Theory]
    [InlineData("-2:4 +0:10", 96, false)]
    [InlineData("+0:10 +20:30 -2:4 -22:25", 187, false)]
    [InlineData("-3:7 +2:8 +0:10 -1:9", 56, false)]
    [InlineData("-0:10", 100, false)]
    [InlineData("-0:10 -20:30", 200, false)]
    [InlineData("-0:10 +2:4", 96, false)]
    [InlineData("+0:10 -20:24", 116, false)]
    [InlineData("+0:10 +40:50 -20:24", 216, false)]
    [InlineData("+0:10 -8:12", 96, false)]
    [InlineData("+0:10 -5:5", 100, false)]
    [InlineData("+0:10 +2:4", 100, true)]
    [InlineData("-0:10 -2:4", 100, true)]
    public void Rings_are_holes_by_their_direction_and_not_by_their_order(string rings, double area, bool warns)
    {
        static string Square(string ring) =>
            string.Format(
                null,
                ring[0] == '+' ? "{0} {0},{0} {1},{1} {1},{1} {0},{0} {0}" : "{0} {0},{1} {0},{1} {1},{0} {1},{0} {0}",
                ring[1..].Split(':')
            );
        byte[] header = new byte[100];
        BinaryPrimitives.WriteInt32BigEndian(header, 9994);
        Write("a.shp", header);
        Write("a.shx", [.. header, .. new byte[8]]);
        Append("a", 0, Polygon([.. rings.Split(' ').Select(Square)]));

        Assert.Equal(area, Area(Window("a.shp")));
        Assert.Equal(warns, Warnings.Contains("a.shp, row 1 has a ring inside another"));
    }

    [Theory]
    [InlineData("Αγρός", 737, 106, null)]
    [InlineData("Évora", 860, 36, null)]
    [InlineData("Peñón", 437, 1, "")]
    [InlineData("東京", 932, 19, null)]
    [InlineData("Rīga", 1257, 204, null)]
    [InlineData("Łódź", 1250, 1, "ANSI 1250\r\n")]
    [InlineData("Łódź", 28592, 87, "88592")]
    [InlineData("Łódź", 65001, 87, null)]
    [InlineData("Peñón", 1252, 0, "System")]
    public void Text_follows_the_cpg_and_then_the_language_byte(string text, int page, byte language, string cpg)
    {
        Save("p.shp", "WKT,v\nPOINT (1 1),________\n");
        byte[] table = Bytes("p.dbf");
        byte[] encoded = (CodePagesEncodingProvider.Instance.GetEncoding(page) ?? Encoding.UTF8).GetBytes(text + '\0');
        encoded.CopyTo(table, table.AsSpan().IndexOf("________"u8));
        table[29] = language;
        Write("p.dbf", table);
        if (cpg is not null)
        {
            Files.Write("p.cpg", cpg);
        }

        Assert.Equal([text], Column(Points("p.shp"), "v"));
        Assert.Equal(cpg == "System", Warnings.Contains("p.cpg names the encoding 'System', which is not known"));
    }

    [Fact]
    public void Sidecars_are_found_in_any_case_unless_they_belong_to_another_file()
    {
        Save("Plots.shp", Squares, "-a_srs EPSG:25830");
        MarkDeleted("Plots.dbf", 2);
        File.Move(Files["Plots.dbf"], Files["PLOTS.Dbf"]);
        File.Move(Files["Plots.prj"], Files["plots.prj"]);

        Assert.Equal(2, Polygons("Plots.shp").Features.Count);
        Assert.Equal(25830, Polygons("Plots.shp").System.Epsg);
        Assert.SkipWhen(File.Exists(Files["plots.shp"]), "The file system does not tell cases apart.");
        Write("plots.shp", Bytes("Plots.shp"));
        Assert.Null(Polygons("Plots.shp").System);
    }

    [Fact]
    public void Multipatches_and_a_short_dbf_are_refused_by_name()
    {
        Save("m.shp", Squares, "-lco SHPT=MULTIPATCH -dim XYZ");
        Save("a.shp", Squares);
        Write("a.dbf", [.. Bytes("a.dbf")[..4], 2, .. Bytes("a.dbf")[5..]]);

        AssertRefused("it holds multipatches", () => Window("m.shp"));
        AssertRefused("it has 3 shapes, but its .dbf has 2 records", () => Window("a.shp"));
    }

    [Theory]
    [InlineData("a.shp")]
    [InlineData("a.shx")]
    [InlineData("a.dbf")]
    public void Damage_is_read_or_refused_cleanly(string damaged)
    {
        Save("a.shp", Squares);
        Append("a", 0, Polygon("0 0,0 9,9 9,9 0,0 0", "1 1,2 1,2 2,1 1", "20 0,20 9,29 9,20 0"));
        Dictionary<string, byte[]> parts = new[] { "a.shp", "a.shx", "a.dbf" }.ToDictionary(name => name, Bytes);

        Seeded.Fuzz<InvalidDataException>(parts[damaged], 1000, bytes =>
        {
            parts[damaged] = bytes;
            PolygonFile file = PolygonReader.Read(new InputFile("a.shp", parts["a.shp"], parts), new());
            Region.Of(file.Polygons, CoordinateSystem.Planar, CoordinateSystem.Planar);
        });
    }

    /// <summary>The contents of a polygon's record.</summary>
    private static byte[] Polygon(params string[] rings)
    {
        double[][] numbers = [.. rings.Select(ring => ring.Split(' ', ',').Select(number => double.Parse(number, null)).ToArray())];
        int Before(int ring) => numbers.Take(ring).Sum(earlier => earlier.Length / 2);
        int[] counts = [rings.Length, Before(rings.Length), .. Enumerable.Range(0, rings.Length).Select(Before)];
        return
        [
            .. BitConverter.GetBytes(5),
            .. new byte[32],
            .. counts.SelectMany(BitConverter.GetBytes),
            .. numbers.SelectMany(ring => ring).SelectMany(BitConverter.GetBytes),
        ];
    }

    /// <summary>Rewrites a record as an editor does: at the end of the .shp, with the index pointing there.</summary>
    private void Append(string stem, int record, byte[] contents)
    {
        int offset = Bytes($"{stem}.shp").Length;
        byte[] shapes = [.. Bytes($"{stem}.shp"), .. new byte[8], .. contents];
        byte[] index = Bytes($"{stem}.shx");
        BinaryPrimitives.WriteInt32BigEndian(shapes.AsSpan(24), shapes.Length / 2);
        BinaryPrimitives.WriteInt32BigEndian(shapes.AsSpan(offset), record + 1);
        BinaryPrimitives.WriteInt32BigEndian(shapes.AsSpan(offset + 4), contents.Length / 2);
        BinaryPrimitives.WriteInt32BigEndian(index.AsSpan(24), index.Length / 2);
        BinaryPrimitives.WriteInt32BigEndian(index.AsSpan(100 + 8 * record), offset / 2);
        BinaryPrimitives.WriteInt32BigEndian(index.AsSpan(104 + 8 * record), contents.Length / 2);
        Write($"{stem}.shp", shapes);
        Write($"{stem}.shx", index);
    }

    private void MarkDeleted(string file, int record)
    {
        byte[] table = Bytes(file);
        table[BitConverter.ToUInt16(table, 8) + record * BitConverter.ToUInt16(table, 10)] = (byte)'*';
        Write(file, table);
    }
}
