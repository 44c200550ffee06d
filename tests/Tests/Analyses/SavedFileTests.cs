using System.IO.Compression;
using System.Text;
using ActorGeo.Analyses;
using ActorGeo.Client;
using ActorGeo.Contracts.Work;
using ActorGeo.Formats;
using ActorGeo.Formats.Coordinates;
using ActorGeo.Formats.Geometries;
using ActorGeo.Formats.Tables;
using ActorGeo.Statistics.Geometry;
using ActorGeo.Tests.Support;
using Microsoft.Data.Sqlite;

namespace ActorGeo.Tests.Analyses;

/// <summary>The Cyprus stations as people and programs save them. GDAL writes the binary formats, and NPOI wrote stations.xls.</summary>
public class SavedFileTests : CyprusJobs
{
    private const string Crs = ", crs: 'EPSG:32636'";

    private static readonly string Clean = File.ReadAllText(Path.Combine(Scratch.Example, "stations.csv"));

    private static readonly Dictionary<string, Func<string, byte[]>> Texts = new()
    {
        ["semicolons, decimal comma, Windows"] = text =>
            Encoding.Latin1.GetBytes(text.Replace(',', ';').Replace('.', ',').Replace("\n", "\r\n").Replace("station", "Estación")),
        ["tabs, UTF-16"] = text => Encoding.Unicode.GetBytes("\uFEFF" + text.Replace(',', '\t')),
        ["bars, UTF-16 unmarked"] = text => Encoding.BigEndianUnicode.GetBytes(text.Replace(",", " | ")),
        ["blanks"] = text => Encoding.UTF8.GetBytes(text.Replace(' ', '_').Replace(",", "   ")),
        ["capitals, old Mac"] = text => Encoding.UTF8.GetBytes("\uFEFF" + text.ToUpperInvariant().Replace('\n', '\r')),
        ["quoted decimal commas"] = text =>
            Encoding.UTF8.GetBytes(
                string.Join('\n', text.Trim().Split('\n').Select(line => $"\"{line.Replace(",", "\",\"").Replace('.', ',')}\""))
            ),
        ["titles, blank rows, footer"] = text =>
            Encoding.UTF8.GetBytes(
                $"Cyprus, 1991-2020\nTable 1.7,,,,,,\n\n{text.Replace("\nAk", "\n,,,,,,\n\nAk")}\nMean,5e5,3.8e6,400,2,18,350\nSource: Barber, 2009\n"
            ),
        ["Excel's separator line"] = text => Encoding.UTF8.GetBytes("sep=;\n" + text.Replace(',', ';')),
        ["Geo-EAS"] = text =>
            Encoding.UTF8.GetBytes(
                "Cyprus\n6\nx\ny\naltitude\nio\nic\nit\n"
                    + string.Join('\n', text.Trim().Split('\n').Skip(1).Select(line => string.Join(' ', line.Split(',').Skip(1))))
            ),
    };

    public static TheoryData<string> TextNames => [.. Texts.Keys];

    [Theory]
    [MemberData(nameof(TextNames))]
    public void Text_gives_the_clean_result(string way)
    {
        File.WriteAllBytes(Files["saved.txt"], Texts[way](Clean));
        AssertClean("file: saved.txt" + Crs);
        Fuzz("saved.txt", 60);
    }

    [Theory]
    [InlineData("saved.xlsx", Crs)]
    [InlineData("saved.geojson", "")]
    [InlineData("saved.shp", "")]
    [InlineData("saved.gpkg", "")]
    public void What_GDAL_saves_gives_the_clean_result_and_damage_is_refused_cleanly(string file, string keys)
    {
        Save(file);
        Assert.Equal(
            "EPSG:32636",
            AssertClean($"file: {file}{keys}").Record.GetProperty("job").GetProperty("data").GetProperty("crs").GetString()
        );
        Fuzz(file, 300);
    }

    [Fact]
    public void An_old_workbook_gives_its_first_table_with_a_warning_or_the_sheet_that_is_named()
    {
        File.Copy(Path.Combine(AppContext.BaseDirectory, "Fixtures", "stations.xls"), Files["saved.xls"]);

        Assert.Contains("has tables on the sheets Stations, First five", AssertClean("file: saved.xls" + Crs).Warnings);
        Assert.Equal(5, TableReader.Read("saved.xls", File.ReadAllBytes(Files["saved.xls"]), new() { Part = "first five" }).RowCount);
        AssertRefused("kind: explore\ndata: {file: saved.xls, sheet: Data}", "Set 'data.sheet' to one of: Notes, Stations, First five");
        Fuzz("saved.xls", 300);
    }

    [Fact]
    public void Damage_inside_a_workbook_or_a_dbf_is_refused_cleanly()
    {
        Save("saved.xlsx");
        Save("saved.shp");
        Dictionary<string, byte[]> parts = Unzip("saved.xlsx");
        byte[] shapes = File.ReadAllBytes(Files["saved.shp"]);

        Seeded.Fuzz<InvalidDataException>(File.ReadAllBytes(Files["saved.dbf"]), 300, bytes =>
            ReadAll(TableReader.Read(new InputFile("saved.shp", shapes, new Dictionary<string, byte[]> { ["saved.dbf"] = bytes }), new()))
        );
        Seeded.Fuzz<InvalidDataException>(parts["xl/worksheets/sheet1.xml"], 150, bytes =>
            ReadAll(TableReader.Read("saved.xlsx", Zip(new(parts) { ["xl/worksheets/sheet1.xml"] = bytes })))
        );
    }

    [Fact]
    public void A_shapefile_is_decoded_by_its_code_page_whatever_the_case_of_its_endings()
    {
        Files.SetCell("stations.csv", 1, 0, "Αγρός");
        Save("saved.shp", "-lco", "ENCODING=CP1253");
        File.Move(Files["saved.cpg"], Files["saved.CPG"]);
        JobPackage package = JobPacker.Pack(Files.Write("test.yaml", "kind: explore\ndata: {file: saved.shp, where: {station: Αγρός}}"));

        Assert.Equal(["saved.cpg", "saved.dbf", "saved.prj", "saved.shp", "saved.shx"], package.Hashes.Keys);
        Assert.Contains("1 of the 58 rows", new AnalysisCatalog().Open(package).Description[0]);
    }

    [Fact]
    public void A_geopackage_gives_its_points_as_data_and_its_polygons_as_a_window()
    {
        const string Job = "kind: intensity\nbandwidth: 9000\ntargets: few.csv\n";
        Save("saved.gpkg", "-nln", "a\"; DROP TABLE b; --");
        Child.Run(Child.Require("ogr2ogr"), "-update", "-dim", "XYZ", Files["saved.gpkg"], Files["coast.geojson"]);

        Assert.Equal(
            File.ReadAllText(Run($"{Job}data: {{{Utm}}}\nwindow: coast.geojson")["intensity.csv"]),
            File.ReadAllText(Run($"{Job}data: saved.gpkg\nwindow: saved.gpkg")["intensity.csv"])
        );
        Seeded.Fuzz<InvalidDataException>(File.ReadAllBytes(Files["saved.gpkg"]), 100, bytes =>
            PolygonReader.Read(new("saved.gpkg", bytes), new())
        );
        Save("saved.gpkg", "-update", "-nln", "more");
        AssertRefused("kind: explore\ndata: saved.gpkg", "has several layers of points. Set 'data.layer'");
        AssertClean("file: saved.gpkg, layer: more");
    }

    [Fact]
    public void Blocks_can_name_their_layer_of_a_geopackage()
    {
        static string Job(string block) => $"kind: krige\ndata: {{{Utm}}}\nresponses: [io ~ 1]\nmodel: exponential\nblock: {{{block}}}";
        Child.Run(Child.Require("ogr2ogr"), "-nln", "coast", Files["saved.gpkg"], Files["coast.geojson"]);
        Child.Run(Child.Require("ogr2ogr"), "-update", "-nln", "none", "-limit", "0", Files["saved.gpkg"], Files["coast.geojson"]);

        AssertRefused(Job("polygons: saved.gpkg"), "Set 'block.layer' to one of: coast, none");
        Assert.Equal(
            File.ReadAllText(Run(Job("polygons: coast.geojson"))["predictions.csv"]),
            File.ReadAllText(Run(Job("polygons: saved.gpkg, layer: coast"))["predictions.csv"])
        );
    }

    [Theory]
    [InlineData("{0}°{1}'{2:F6}\"{3}", "")]
    [InlineData("{3} {0} {1} {2:F6}", "")]
    [InlineData("{0}:{1}:{2:F6}", "")]
    [InlineData("{0:00}{1:00}{2:00.000000}{3}", "")]
    [InlineData("{0:00}{1:00}{2:00.000000}", ", angles: ddmmss")]
    public void Degrees_minutes_and_seconds_give_the_clean_result(string format, string keys)
    {
        string Spell(double degrees, char side) =>
            string.Format(null, format, (int)degrees, (int)(degrees * 60 % 60), degrees * 3600 % 60, side);
        Func<Site, Site> toDegrees = CoordinateSystem.FromEpsg(32636).To(CoordinateSystem.LonLat);
        Files.Write("saved.csv", Clean);
        Files.Edit("saved.csv", (row, c) => row == 0 ? [c[0], "Longitud (°)", "Latitud (°)", .. c[3..]]
            : toDegrees(new(int.Parse(c[1], null), int.Parse(c[2], null))) is var site
                ? [c[0], Spell(site.X, 'E'), Spell(site.Y, 'N'), .. c[3..]]
            : null);

        Assert.Equal(Predictions(Kriged(Utm)), Predictions(Kriged("file: saved.csv" + keys, "crs: 'EPSG:32636'")), (a, b) =>
            Math.Abs(a - b) < 1e-6
        );
    }

    [Theory]
    [InlineData("lon,lat\n35°10'N,33°20'E\n", "row 1 (line 2): '35°10'N' in column 'lon' is on the other axis")]
    [InlineData("lon,lat\n33°20'E,35°70'N\n", "more than 60 minutes")]
    [InlineData("lon,lat\n332000,351000\n", "set 'data.angles' to ddmmss")]
    [InlineData("""{"type": "Feature", "geometry": {"type": "LineString", "coordinates": []}}""", "row 1 is not a single point")]
    public void Coordinates_in_doubt_are_refused(string text, string message)
    {
        Files.Write("saved.txt", text);
        AssertRefused("kind: explore\ndata: saved.txt", message);
    }

    [Fact]
    public void WKT_serves_as_a_jobs_system_and_is_recorded_so_that_the_job_runs_again()
    {
        string wkt = CoordinateSystem.FromEpsg(32636).Wkt.Replace("500000", "400000");
        Results results = Kriged(Utm, $"crs: '{wkt}'");

        Assert.Equal(Predictions(Kriged(Utm)), Predictions(results), (a, b) => Math.Abs(a - b) < 1e-6);
        Assert.Equal(Predictions(results), Predictions(Run(results.Record.GetProperty("job").ToString())));
    }

    /// <summary>Each runs in a process whose heap may not pass 256 MB.</summary>
    [Theory]
    [InlineData("cells.csv", "is past the limits of a table")]
    [InlineData("deep.geojson", "depth of 32")]
    [InlineData("bomb.xlsx", "unpacks to more than the limit")]
    [InlineData("deep.xlsx", "nested more than 64 deep")]
    [InlineData("vast.xlsx", "is past the limits of a table")]
    [InlineData("bomb.zip", "unpacks to more than the limit of 256 MB")]
    [InlineData("bomb.csv.gz", "unpacks to more than the limit of 256 MB")]
    [InlineData("deep.kml", "nested more than 64 deep")]
    [InlineData("wide.kml", "has more than 1,000,000 parts")]
    [InlineData("endless.gpkg", "cannot be read as a GeoPackage")]
    public void A_file_past_a_limit_is_refused_under_a_memory_cap(string file, string message)
    {
        static byte[] Repeat(string text, int times) => Encoding.UTF8.GetBytes(new StringBuilder().Insert(0, text, times).ToString());
        byte[] Workbook(byte[] rows)
        {
            Save("saved.xlsx");
            byte[] sheet =
            [
                .. "<worksheet xmlns=\"http://schemas.openxmlformats.org/spreadsheetml/2006/main\"><sheetData>"u8,
                .. rows,
                .. "</sheetData></worksheet>"u8,
            ];
            return Zip(new(Unzip("saved.xlsx")) { ["xl/worksheets/sheet1.xml"] = sheet });
        }

        byte[] EndlessView()
        {
            Save("saved.gpkg");
            using (var database = new SqliteConnection($"Data Source={Files["saved.gpkg"]};Pooling=false"))
            {
                database.Open();
                new SqliteCommand(
                    "DROP TABLE stations; CREATE VIEW stations AS WITH RECURSIVE n(geom) AS (SELECT 1 UNION ALL SELECT geom FROM n) SELECT * FROM n WHERE geom = 0",
                    database
                ).ExecuteNonQuery();
            }

            return File.ReadAllBytes(Files["saved.gpkg"]);
        }

        File.WriteAllBytes(
            Files[file],
            file switch
            {
                "cells.csv" => Repeat(new string(',', 1000) + "\n", 41_000),
                "deep.geojson" => Repeat("{\"a\":", 100_000),
                "bomb.xlsx" => Workbook(Repeat(" ", 40 << 20)),
                "deep.xlsx" => Workbook(Repeat("<a>", 3 << 20)),
                "vast.xlsx" => Workbook(Repeat("<row r=\"1048576\"><c r=\"XFD1048576\"><v>1</v></c></row>", 1)),
                "bomb.zip" => Zip(new() { ["bomb.csv"] = new byte[257 << 20] }),
                "bomb.csv.gz" => [.. Enumerable.Repeat(Formats.VectorFiles.Gzipped(new byte[1 << 20]), 5000).SelectMany(member => member)],
                "deep.kml" => [.. "<kml>"u8, .. Repeat("<Folder>", 1 << 20)],
                "wide.kml" => [.. "<kml><Placemark>"u8, .. Repeat("<a/>", 5 << 20)],
                _ => EndlessView(),
            }
        );
        using var child = new Child(
            Child.Dotnet,
            [Child.ActorGeoDll, "check", Files.Write("test.yaml", $"kind: explore\ndata: {file}")],
            new Dictionary<string, string> { ["DOTNET_GCHeapHardLimit"] = "10000000" }
        );
        child.AssertExit(2);
        Assert.Contains(message, child.Errors);
    }

    private static double[] Predictions(Results results) => [.. results.Rows("validation.csv").Select(row => row["predicted"])];

    private static void ReadAll(Table table)
    {
        table.Geometry?.Invoke();
        Assert.All(Enumerable.Range(0, table.Headers.Count), column => Assert.NotNull(table.Excerpt(table.RowCount - 1, column)));
        _ = Enumerable.Range(0, table.Headers.Count).Select(column => table.TryNumber(0, column)).ToArray();
    }

    private static byte[] Zip(Dictionary<string, byte[]> parts) => Formats.VectorFiles.Zipped(parts);

    private Dictionary<string, byte[]> Unzip(string file)
    {
        using ZipArchive zip = ZipFile.OpenRead(Files[file]);
        return zip.Entries.ToDictionary(entry => entry.FullName, entry => new BinaryReader(entry.Open()).ReadBytes((int)entry.Length));
    }

    private void Fuzz(string file, int cases) =>
        Seeded.Fuzz<InvalidDataException>(File.ReadAllBytes(Files[file]), cases, bytes => ReadAll(TableReader.Read(file, bytes)));

    private void Save(string file, params string[] more) =>
        Child.Run(
            Child.Require("ogr2ogr"),
            [
                Files[file],
                Files["stations.csv"],
                .. "-oo AUTODETECT_TYPE=YES -oo X_POSSIBLE_NAMES=x -oo Y_POSSIBLE_NAMES=y -a_srs EPSG:32636".Split(' '),
                .. more,
            ]
        );

    private Results Kriged(string data, string more = "") =>
        Run(
            $"kind: krige\ndata: {{{data}}}\nresponses: [log(io) ~ altitude + ic]\nmodel: [{{family: nugget, sill: 0.01}}, {{family: exponential, sill: 0.02, range: 20000}}]\n{more}"
        );

    private Results AssertClean(string data)
    {
        Results results = Kriged(data);
        
        // The names that follow the numbers are saved in other ways too.
        static IEnumerable<string> Numbers(Results own) =>
            File.ReadLines(own["validation.csv"]).Select(line => string.Join(',', line.Split(',')[..9]));
        Assert.Equal(Numbers(Kriged(Utm)), Numbers(results));
        return results;
    }
}
