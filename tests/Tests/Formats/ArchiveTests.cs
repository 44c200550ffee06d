using System.Formats.Tar;
using ActorGeo.Formats;
using ActorGeo.Formats.Archives;
using ActorGeo.Formats.Rasters;
using ActorGeo.Tests.Support;

namespace ActorGeo.Tests.Formats;

public sealed class ArchiveTests : VectorFiles
{
    private const string Places = "x,y,v\n1,1,10\n2,2,20\n3,3,30\n";
    private const string Square = "WKT,v\n\"POLYGON ((0 0,0 2,2 2,2 0,0 0))\",1\n";
    private const string Grid = "ncols 2\nnrows 1\nxllcorner 0\nyllcorner 0\ncellsize 1\n7 8\n";

    private static readonly Dictionary<string, byte[]> Litter = new()
    {
        ["survey/"] = [],
        ["__MACOSX/survey/._p.csv"] = [0, 5, 22, 7],
        ["survey/.DS_Store"] = [0],
        ["README.txt"] = Utf8("1 2\n3 4\n5 6\n"),
        ["notes.txt"] = Utf8("Sampled in 2020 and 2021.\nAsk the lab.\n"),
        ["metadata.json"] = Utf8("""{"title": "Survey"}"""),
        ["report.pdf"] = [1],
    };

    [Theory]
    [InlineData("survey/p.csv")]
    [InlineData("survey\\p.txt")]
    [InlineData("../../p.dat")]
    [InlineData("/p.csv.gz")]
    public void The_one_table_of_a_zip_is_found_among_its_litter(string member)
    {
        Write("s.zip", Zipped(new(Litter) { [member] = member.EndsWith('z') ? Gzipped(Utf8(Places)) : Utf8(Places) }));

        Assert.Equal(["10", "20", "30"], Column(Points("s.zip"), "v"));
    }

    [Fact]
    public void A_table_is_read_from_gzip_of_several_members_and_from_tar()
    {
        Write("p.csv.gz", [.. Gzipped(Utf8(Places[..9])), .. Gzipped(Utf8(Places[9..]))]);
        Write("s.tar.gz", Gzipped(Tar()));

        Assert.Equal(["10", "20", "30"], Column(Points("p.csv.gz"), "v"));
        Assert.Equal(["10", "20", "30"], Column(Points("s.tar.gz"), "v"));
        Assert.Equal("s.tar/survey/p.csv", Points("s.tar.gz").Name);
    }

    [Fact]
    public void One_zip_gives_its_table_as_data_and_its_shapefile_as_a_window()
    {
        Save("a.shp", Square, "-a_srs EPSG:25830");
        Dictionary<string, byte[]> members = new(Litter)
        {
            ["gis/Area.SHP"] = Bytes("a.shp"),
            ["gis/area.shx"] = Bytes("a.shx"),
            ["gis/AREA.PRJ"] = Bytes("a.prj"),
            ["old/area.prj"] = Utf8("not this one"),
            ["p.csv"] = Utf8(Places),
        };
        Write("s.zip", Zipped(members));

        Assert.Equal(3, Points("s.zip").RowCount);
        Assert.Equal(4, Area(Window("s.zip")));
        Assert.Equal(25830, Polygons("s.zip").System.Epsg);
        Assert.Empty(Warnings);
    }

    [Fact]
    public void Among_several_files_the_job_chooses_with_its_layer()
    {
        Save("m.gpkg", "WKT,v\nPOINT (1 1),70\n", "-nln m");
        Save("m.gpkg", "WKT,v\nPOINT (1 1),80\n", "-update -nln deep");
        Save("b.xlsx", Places.Replace("10", "90"));
        Write("m.zip", Zipped(new() { ["m.gpkg"] = Bytes("m.gpkg") }));
        Dictionary<string, byte[]> members = new()
        {
            ["2020/p.csv"] = Utf8(Places),
            ["2021/p.txt"] = Utf8(Places.Replace("10", "11")),
            ["m.gpkg"] = Bytes("m.gpkg"),
            ["b.xlsx"] = Bytes("b.xlsx"),
        };
        Write("s.zip", Zipped(members));
        string First(string file, string layer) => Column(Points(file, layer), "v")[0];

        AssertRefused("Set 'data.layer' to one of: 2020/p.csv, 2021/p.txt, m.gpkg, b.xlsx.", () => Points("s.zip"));
        AssertRefused("s.zip has no single file 'p'", () => Points("s.zip", "p"));
        Assert.Equal(["10", "11", "80", "90"], new[] { "2020/p", "P.TXT", "m.gpkg/deep", "b" }.Select(layer => First("s.zip", layer)));
        Assert.Equal(["70", "80"], new[] { "m", "deep" }.Select(layer => First("m.zip", layer)));
    }

    [Theory]
    [InlineData("dem.zip")]
    [InlineData("dem.asc.gz")]
    [InlineData("both.asc.gz")]
    public void A_packed_raster_keeps_its_system(string file)
    {
        byte[] system = Utf8(ActorGeo.Formats.Coordinates.CoordinateSystem.FromEpsg(32636).Wkt);
        Write("dem.zip", Zipped(new(Litter) { ["in/dem.asc"] = Utf8(Grid), ["in/dem.prj"] = system, ["p.csv"] = Utf8(Places) }));
        Write("dem.asc.gz", Gzipped(Utf8(Grid)));
        Write("dem.prj", system);
        Write("both.asc.gz", Gzipped(Utf8(Grid)));
        Write("both.prj.gz", Gzipped(system));
        Raster raster = Raster.Read(Inputs(file).Open(new(file)));

        Assert.Equal(8, raster.At(new(1.5, 0.5)));
        Assert.Equal(32636, raster.System.Epsg);
    }

    [Fact]
    public void What_cannot_be_read_is_refused_by_name()
    {
        object Read(string name, byte[] bytes)
        {
            Write(name, bytes);
            return Points(name);
        }

        byte[] many = Utf8("x,y\n" + string.Concat(Enumerable.Range(0, 9000).Select(i => $"{i},{i * i}\n")));
        byte[] locked = Zipped(new() { ["p.csv"] = Utf8(Places) });
        byte[] altered = [.. locked];
        locked[locked.AsSpan().LastIndexOf("PK\x01\x02"u8) + 8] |= 1;
        altered[altered.AsSpan().LastIndexOf("PK\x01\x02"u8) + 24] -= 2;
        Write("two.zip", Zipped(new() { ["a.asc"] = Utf8(Grid), ["b.tif"] = [1] }));

        AssertRefused("cut.gz cannot be read as a gzip file: it is damaged or cut short", () => Read("cut.gz", Gzipped(many)[..9000]));
        AssertRefused("p.csv in it is damaged or cut short", () => Read("altered.zip", altered));
        AssertRefused("locked.zip is protected by a password", () => Read("locked.zip", locked));
        AssertRefused("s.7z is packed with 7-Zip", () => Read("s.7z", [.. "7z"u8, 0xBC, 0xAF, 0x27, 0x1C]));
        AssertRefused("no file that looks like a table. It holds: a.pdf, b.png", () =>
            Read("s.zip", Zipped(new() { ["a.pdf"] = [1], ["b.png"] = [1] }))
        );
        AssertRefused("more than the limit of 10,000 files", () =>
            Read("s.zip", Zipped(Enumerable.Range(0, 10_001).ToDictionary(i => $"{i}", _ => Array.Empty<byte>())))
        );
        AssertRefused("more than 4 archives", () => Read("s.gz", Enumerable.Range(0, 5).Aggregate(many, (bytes, _) => Gzipped(bytes))));
        AssertRefused("Unpack it, and name one of: a.asc, b.tif.", () => Inputs("two.zip").Open(new("two.zip")));
    }

    [Theory]
    [InlineData("zip")]
    [InlineData("gzip")]
    [InlineData("tar")]
    public void Damage_is_read_or_refused_cleanly(string format)
    {
        byte[] sample = format switch
        {
            "zip" => Zipped(new(Litter) { ["p.csv"] = Utf8(Places) }),
            "gzip" => Gzipped(Utf8(Places)),
            _ => Tar(),
        };

        Seeded.Fuzz<InvalidDataException>(sample, 1000, bytes => new Archive(Content.Table, "data", _ => []).Open(new("s", bytes)));
    }

    [Theory]
    [InlineData("stations.zip")]
    [InlineData("stations.kmz")]
    public void Init_writes_a_job_that_runs(string file)
    {
        Write("stations.zip", Zipped(new() { ["stations.csv"] = Bytes("stations.csv") }));
        string degrees = "-f LIBKML -oo X_POSSIBLE_NAMES=x -oo Y_POSSIBLE_NAMES=y -s_srs EPSG:32636 -t_srs EPSG:4326";
        Save("stations.kmz", File.ReadAllText(Files["stations.csv"]), degrees);
        Child.Run(Child.Dotnet, Child.ActorGeoDll, "init", "explore", Files[file], "--out", Files["first.yaml"]);

        Assert.Equal(58, Results.RunFile(Files["first.yaml"], Files["results"]).Rows("summary.csv")[0]["count"]);
    }

    private static byte[] Tar()
    {
        using var bytes = new MemoryStream();
        using (var tar = new TarWriter(bytes, TarEntryFormat.Gnu))
        {
            tar.WriteEntry(new GnuTarEntry(TarEntryType.SymbolicLink, "link.csv") { LinkName = "stations.csv" });
            tar.WriteEntry(new GnuTarEntry(TarEntryType.RegularFile, "./survey/p.csv") { DataStream = new MemoryStream(Utf8(Places)) });
        }

        return bytes.ToArray();
    }
}
