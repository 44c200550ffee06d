using ActorGeo.Formats;
using ActorGeo.Formats.Coordinates;
using ActorGeo.Formats.Geometries;
using ActorGeo.Formats.Tables;
using ActorGeo.Tests.Support;
using Microsoft.Data.Sqlite;

namespace ActorGeo.Tests.Formats;

public sealed class GeoPackageTests : VectorFiles
{
    private const string Places = "WKT,v\nPOINT (1 1),10\nPOINT (2 2),20\nPOINT (3 3),30\n";
    private const string Square = "WKT,v\n\"POLYGON ((0 0,0 2,2 2,2 0,0 0))\",1\n";
    private const string Plain = "-nln p -lco SPATIAL_INDEX=NO";

    /// <summary>Enough rows that SQLite, with its cache made small, writes some pages before the transaction ends.</summary>
    private const string Flood =
        "WITH RECURSIVE n(i) AS (SELECT 1 UNION ALL SELECT i + 1 FROM n WHERE i < 9000) "
        + "INSERT INTO p (geom, v) SELECT geom, i FROM n, p WHERE fid = 1";

    private const string Unfinished = $"PRAGMA cache_size = 2; BEGIN; UPDATE p SET v = 99; {Flood}";

    [Theory]
    [InlineData("UPDATE p SET v = 11 WHERE fid = 1; UPDATE p SET v = 12 WHERE fid = 1; DELETE FROM p WHERE fid = 2", "12 30")]
    [InlineData($"UPDATE p SET v = 11 WHERE fid = 1; {Unfinished}", "11 20 30")]
    [InlineData($"{Flood}; PRAGMA wal_checkpoint(RESTART); DELETE FROM p WHERE fid > 2", "10 20")]
    [InlineData("UPDATE p SET v = 1; UPDATE p SET v = 2; UPDATE p SET v = 3; PRAGMA wal_checkpoint(RESTART); UPDATE p SET v = 4", "4 4 4")]
    [InlineData($"{Flood}; DELETE FROM p WHERE fid <> 9003; VACUUM", "9000")]
    [InlineData("UPDATE p SET v = 5; PRAGMA wal_checkpoint(TRUNCATE)", "5 5 5")]
    public void A_write_ahead_log_gives_what_was_committed(string changes, string values)
    {
        CopyWhileOpen($"PRAGMA journal_mode = WAL; {changes}", "-wal");

        Assert.Equal(values.Split(' '), Column(Points("open.gpkg"), "v"));
        Assert.Equal(values.Split(' '), ByGdal("open.gpkg").Select(feature => feature.Values["v"]));
    }

    [Fact]
    public void A_torn_commit_is_left_out_and_a_log_without_its_header_is_refused()
    {
        CopyWhileOpen("PRAGMA journal_mode = WAL; UPDATE p SET v = 1; UPDATE p SET v = 2", "-wal");
        byte[] log = Bytes("open.gpkg-wal");
        log[^9] ^= 1;
        Write("open.gpkg-wal", log);

        Assert.Equal(["1", "1", "1"], Column(Points("open.gpkg"), "v"));
        Write("open.gpkg-wal", log[1..]);
        AssertRefused("its log open.gpkg-wal is damaged", () => Points("open.gpkg"));
    }

    [Fact]
    public void A_log_is_found_beside_a_file_of_another_ending_and_behind_a_link()
    {
        CopyWhileOpen("PRAGMA journal_mode = WAL; UPDATE p SET v = 1", "-wal");
        File.CreateSymbolicLink(Files["link.db"], Files["open.gpkg"]);

        Assert.Equal(["1", "1", "1"], Column(Points("link.db"), "v"));
    }

    [Theory]
    [InlineData("FULL")]
    [InlineData("OFF")]
    public void A_hot_journal_undoes_the_unfinished_change(string synchronous)
    {
        CopyWhileOpen($"{Flood}; PRAGMA synchronous = {synchronous}; {Unfinished}", "-journal");
        string[] values = Column(Points("open.gpkg"), "v");

        Assert.Equal([10, 20, 30, .. Enumerable.Range(1, 9000)], values.Select(value => int.Parse(value, null)));
        Assert.Contains("open.gpkg-journal shows that a change to open.gpkg was not finished", Warnings);
        File.Delete(Files["open.gpkg-journal"]);
        Assert.NotNull(Record.Exception(() => Assert.Equal(values, Column(Points("open.gpkg"), "v"))));
    }

    [Fact]
    public void A_journal_that_was_kept_after_its_commit_undoes_nothing()
    {
        CopyWhileOpen("PRAGMA journal_mode = PERSIST; UPDATE p SET v = 1", "-journal");

        Assert.Equal(["1", "1", "1"], Column(Points("open.gpkg"), "v"));
        Assert.Empty(Warnings);
    }

    [Theory]
    [InlineData("PRAGMA journal_mode = WAL; UPDATE p SET v = 1", "-wal")]
    [InlineData(Unfinished, "-journal")]
    public void A_damaged_log_is_read_or_refused_cleanly(string changes, string suffix)
    {
        CopyWhileOpen(changes, suffix);
        byte[] database = Bytes("open.gpkg");

        Seeded.Fuzz<InvalidDataException>(Bytes("open.gpkg" + suffix), 150, log =>
            TableReader.Read(new InputFile("p", database, new Dictionary<string, byte[]> { ["p" + suffix] = log }), new())
        );
    }

    [Fact]
    public void A_system_may_be_defined_only_in_the_second_version_of_WKT()
    {
        string wkt = Child.Run(Child.Require("gdalsrsinfo"), "-o", "wkt2", "+proj=tmerc +lon_0=7 +x_0=1000 +datum=WGS84");
        Save("p.gpkg", Places, $"{Plain} -a_srs EPSG:32631");
        Execute(
            "p.gpkg",
            "ALTER TABLE gpkg_spatial_ref_sys ADD definition_12_063 TEXT; UPDATE gpkg_spatial_ref_sys SET organization = 'NONE', "
                + $"definition = 'undefined', definition_12_063 = '{wkt}' WHERE srs_id = 32631"
        );

        Assert.InRange(Points("p.gpkg").Geometry().To(CoordinateSystem.LonLat)(new(1000, 0)).DistanceTo(new(7, 0)), 0, 1e-9);
        Execute("p.gpkg", "UPDATE gpkg_spatial_ref_sys SET organization = 'ESRI', definition_12_063 = 'undefined' WHERE srs_id = 32631");
        AssertRefused("p.gpkg is in ESRI:32631, which it does not define", () => Points("p.gpkg").Geometry());
    }

    [Fact]
    public void A_view_is_a_layer()
    {
        Save("p.gpkg", Places, Plain);
        Execute(
            "p.gpkg",
            "CREATE VIEW high AS SELECT fid, geom AS Shape, 2 * v AS twice FROM p WHERE v > 10; "
                + "INSERT INTO gpkg_contents (table_name, data_type, srs_id) VALUES ('high', 'features', 0); "
                + "INSERT INTO gpkg_geometry_columns VALUES ('high', 'shape', 'POINT', 0, 0, 0)"
        );

        Assert.Equal(["40", "60"], Column(Points("p.gpkg", "high"), "twice"));
        AssertRefused("Set 'data.layer' to one of: high, p.", () => Points("p.gpkg"));
    }

    [Fact]
    public void Layers_of_a_general_type_are_told_apart_by_their_features_and_lines_are_refused_by_name()
    {
        Save("p.gpkg", "WKT,v\n\"COMPOUNDCURVE ((0 0,0 2,2 2,0 0))\",1\n", "-nln road -nlt COMPOUNDCURVE");
        AssertRefused("p.gpkg has no layer of polygons, only road (COMPOUNDCURVE)", () => Window("p.gpkg"));
        Save("p.gpkg", Places, "-update -nln places");
        Save("p.gpkg", Square + "POLYGON EMPTY,2\n,3\n", "-update -nln plot");

        Assert.Equal(3, Points("p.gpkg").RowCount);
        Assert.Equal(4, Area(Window("p.gpkg")));
        Assert.Contains("p.gpkg has no polygon in rows 2, 3", Warnings);
    }

    /// <summary>Each is the point (1, 2), after a header with or without an envelope.</summary>
    [Theory]
    [InlineData("4750000000000000 00 00000001 3FF0000000000000 4000000000000000")]
    [InlineData("4750000100000000 00 00000004 00000001 01 01000000 000000000000F03F 0000000000000040")]
    [InlineData("4750000200000000 ZZZZ 00 00000BBC 00000002 00 00000BB9 NNZZ 00 00000BB9 3FF0000000000000 4000000000000000 ZZ")]
    [InlineData("4750000100000000 01 04000080 02000000 00 80000001 NNZ 01 010000C0 000000000000F03F 0000000000000040 ZZ")]
    public void Geometries_come_in_either_order_of_bytes_with_heights_marked_either_way(string hex)
    {
        byte[] bytes = Convert.FromHexString(hex.Replace(" ", "").Replace("Z", new string('0', 16)).Replace("N", "7FF8000000000000"));

        Assert.Equal([new(1, 2)], BinaryGeometry.Read(bytes).Points);
    }

    [Fact]
    public void Damaged_curves_are_read_or_refused_cleanly()
    {
        Save("p.gpkg", "WKT,v\n\"MULTISURFACE (CURVEPOLYGON (COMPOUNDCURVE (CIRCULARSTRING (0 0,1 1,2 0),(2 0,0 0))))\",1\n", Plain);

        Seeded.Fuzz<InvalidDataException>((byte[])Execute("p.gpkg", "SELECT geom FROM p"), 3000, bytes =>
            Damage.Guard("p", "a geometry", () => BinaryGeometry.Read(bytes))
        );
    }

    private object Execute(string file, string sql, Action whileOpen = null)
    {
        using var database = new SqliteConnection($"Data Source={Files[file]};Pooling=false");
        database.Open();
        using var command = new SqliteCommand(sql, database);
        object result = sql.StartsWith("SELECT", StringComparison.Ordinal) ? command.ExecuteScalar() : command.ExecuteNonQuery();
        whileOpen?.Invoke();
        return result;
    }

    /// <summary>Leaves open.gpkg and a log as they are while a program has the file open, or after it has crashed.</summary>
    private void CopyWhileOpen(string changes, string suffix)
    {
        Save("p.gpkg", Places, Plain);
        Execute("p.gpkg", changes, () =>
        {
            File.Copy(Files["p.gpkg"], Files["open.gpkg"]);
            File.Copy(Files["p.gpkg" + suffix], Files["open.gpkg" + suffix]);
        });
    }
}
