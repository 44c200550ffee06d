using System.IO.Compression;
using System.Text;
using ActorGeo.Formats.Tables;
using ActorGeo.Tests.Support;
using CsCheck;

namespace ActorGeo.Tests.Formats;

/// <summary>A table is written here with bars for the ends of its lines, and the result with commas between its cells.</summary>
public class TableLayoutTests
{
    private const string Stations =
        "Stations of the north, 1991 to 2020|"
        + "Id    Hoehe Breite  Name          Land|"
        + "----- ----- ------- ------------- ----|"
        + "00001   120 50.1000 Aheim         Nord|"
        + "00002       50.4000 Bad Beheim    Nord|"
        + "00003    55 50.8000 Ce, am Main 2||"
        + "Source: the survey of 1991 and 2020";

    [Theory]
    [InlineData(
        Stations,
        "Id,Hoehe,Breite,Name,Land|00001,120,50.1000,Aheim,Nord|00002,,50.4000,Bad Beheim,Nord|00003,55,50.8000,Ce, am Main 2,"
    )]
    [InlineData(
        "Stations_id Stationshoehe Breite Stationsname Land|----------- ------------- ------ ----------------- ----|"
            + "00001     478   47.84 Aach           Baden|00003      44   52.93 Ulm Neue Stadt Unter Franken",
        "Stations_id,Stationshoehe,Breite,Stationsname,Land|00001,478,47.84,Aach,Baden|00003,44,52.93,Ulm Neue Stadt,Unter Franken"
    )]
    [InlineData("name        x    y  z|Bad Ems   1.5  2.5|Ulm       3.5  4.5  7", "name,x,y,z|Bad Ems,1.5,2.5,|Ulm,3.5,4.5,7")]
    [InlineData("name      z    x    y|Bad Ems      1.5  2.5|Ulm       7  3.5  4.5", "name,z,x,y|Bad Ems,,1.5,2.5|Ulm,7,3.5,4.5")]
    [InlineData(
        "Site name   x      y  Rain (mm)|Aheim     1,5    2,5          3|Bad Ems   3,5    4,5         12",
        "Site name,x,y,Rain (mm)|Aheim,1,5,2,5,3|Bad Ems,3,5,4,5,12"
    )]
    [InlineData("x    y    flag  z|1.5  2.5        < 2|3.5  4.5        7", "x,y,flag,z|1.5,2.5,,< 2|3.5,4.5,,7")]
    [InlineData("lon         lat|3 41 15 W   40 25 12 N|4 10 00 W   41 05 30 N", "lon,lat|3 41 15 W,40 25 12 N|4 10 00 W,41 05 30 N")]
    [InlineData("# x y z|1.5 2.5 3|10.5 20 4", "x,y,z|1.5,2.5,3|10.5,20,4")]
    [InlineData("x y z|---------|1.5 2.5 3|10.5 20 4", "x,y,z|1.5,2.5,3|10.5,20,4")]
    [InlineData("x y\tz|1.5 2.5\t3|10.5 20\t4", "x,y,z|1.5,2.5,3|10.5,20,4")]
    [InlineData("x\ty\tz|1.5\t2.5\t3|10.5 20\t4|5\t6\t7|8\t9\t1", "x,y,z|1.5,2.5,3|10.5,20,4|5,6,7|8,9,1")]
    [InlineData("name\t\tx\ty|Bad Beheim\t1.5\t2|Ulm\t\t3.5\t4", "name,x,y|Bad Beheim,1.5,2|Ulm,3.5,4")]
    [InlineData("name\tx\ty|Bad Beheim\t1.5\t2|Ulm\t\t3.5\t4", "name,x,y|Bad Beheim,1.5,2|Ulm,3.5,4")]
    [InlineData("name x y|Bad Ems 2\t1.5\t2|Ulm\t3.5  4", "name,x,y|Bad Ems 2,1.5,2|Ulm,3.5,4")]
    [InlineData("name x y z|Bad Ems 1.5 2 < 7|Ulm 13.5 4 9", "name,x,y,z|Bad Ems,1.5,2,< 7|Ulm,13.5,4,9")]
    [InlineData("Site name\tx\ty|Site 1\t1.5\t2|Site 2\t3.5\t4", "Site name,x,y|Site 1,1.5,2|Site 2,3.5,4")]
    [InlineData("name\tz\tx\ty|Bad Ems\t\t1.5\t2|Alt Ulm\t\t3.5\t4", "name,z,x,y|Bad Ems,,1.5,2|Alt Ulm,,3.5,4")]
    [InlineData("Sample ID\tx\ty|GX 10037\t1.5\t2|GX 10074\t3.5\t4", "Sample ID,x,y|GX 10037,1.5,2|GX 10074,3.5,4")]
    [InlineData("Lon W\tLat N|13 37\t50 44|10 14\t48 30", "Lon W,Lat N|13 37,50 44|10 14,48 30")]
    [InlineData("x\t\ty\tz|1.5\t2.5\t\t3|4.5\t5.5\t\t6", "x,y,z|1.5,2.5,3|4.5,5.5,6")]
    [InlineData("x y z|# by me now| NA   NA  3|1.5  2.5  4|3.5  4.5  5", "x,y,z|NA,NA,3|1.5,2.5,4|3.5,4.5,5")]
    [InlineData("x y z|metros metros litros|1.5  2.5  4|3.5  4.5  5", "x,y,z|1.5,2.5,4|3.5,4.5,5")]
    [InlineData(
        "name       x  1991  1992|Bad Ems  1.5     2     3|Aheim    3.5     4     5",
        "name,x,1991,1992|Bad Ems,1.5,2,3|Aheim,3.5,4,5"
    )]
    [InlineData(
        "name       x    y  z|Bad Ems            3|Aheim    3.5  4.5  5|Au       1.5  2.5  6",
        "name,x,y,z|Bad Ems,,,3|Aheim,3.5,4.5,5|Au,1.5,2.5,6"
    )]
    public void Blanks_part_or_pad_the_columns_or_lie_inside_them(string text, string expected) => Assert.Equal(expected, Show(Read(text)));

    [Theory]
    [InlineData("x y z|1 2 3|4 5|6 7 8")]
    [InlineData("x  y  z|1.5  2.5  3|100.25  200|10  20  30")]
    [InlineData("name x y|Site 2 1.5 2|Ulm 13.5 4")]
    [InlineData("x\ty\tz|1\t2\t3|4\t5|6\t7\t8")]
    [InlineData("name\tx\ty\tnote|Site 1\t1.5\t2|Site 2\t3.5\t4")]
    [InlineData("name\tx\ty\tz|Site 1\t1.5\t2\t7|Site 2\t3.5\t4|Site 3\t1\t2\t3")]
    public void A_line_whose_values_could_belong_to_other_columns_is_refused(string text) =>
        Assert.Matches("row [12] .* has [2-4] values", Assert.Throws<InvalidDataException>(() => Read(text)).Message);

    [Fact]
    public void Any_table_of_fixed_widths_reads_back()
    {
        Gen<string> number = Gen.Double[-999, 9999].Select(value => value.ToString("F2", null));
        string[] names = ["Ulm", "Bad Ems", "Sankt Goar am Rhein", "Ávila", "Ort 2", "Le Puy"];
        Gen<string> name = Gen.Int[0, names.Length - 1].Select(i => names[i]);
        Gen<string[]> row = Gen.Select(number, name, number, Gen.OneOf(number, number, Gen.Const("")), name, (a, b, c, d, e) =>
            new[] { a, b, c, d, e }
        );
        Gen.Select(row.Array[3, 12].Where(rows => rows.Any(cells => cells[3] != "")), Gen.Bool, Gen.Bool)
            .ForAll(600, table =>
            {
                (string[][] rows, bool ruled, bool toRight) = table;
                string[][] all =
                [
                    ["lon", "name", "lat", "rain", "region"],
                    .. rows,
                ];
                int Width(int column) => column is 1 or 4 ? 20 : 9;
                string Line(IEnumerable<string> cells) =>
                    string.Join(' ', cells.Select((cell, c) => toRight && Width(c) == 9 ? cell.PadLeft(9) : cell.PadRight(Width(c))));
                List<string> lines = [.. all.Select(Line)];
                lines.Insert(1, ruled ? Line(all[0].Select((_, column) => new string('-', Width(column)))) : "");

                Assert.Equal(string.Join('|', all.Select(cells => string.Join(',', cells))), Show(Read(string.Join('|', lines))));
            });
    }

    [Theory]
    [InlineData(Stations)]
    [InlineData("name x\ty|(m) m\tm|Bad Ems 2\t1.5\t2|Ulm\t3.5  4|Au 1 2")]
    [InlineData("Site,Coordinates,,pH,,Clay,|,x,y,10,20,10,20|A,1,2,3,4,5,6|B,7,8,9,10,11,12")]
    public void Damaged_layouts_are_read_or_refused_cleanly(string text) =>
        Seeded.Fuzz<InvalidDataException>(Encoding.UTF8.GetBytes(text.Replace('|', '\n')), 600, bytes =>
            Assert.NotEmpty(Show(CsvReader.Read("t.txt", bytes, new())))
        );

    [Theory]
    [InlineData("Site,Coordinates,,pH,,Clay,|,x,y,0-20,20-40,0-20,20-40", "Site,x,y,pH 0-20,pH 20-40,Clay 0-20,Clay 20-40")]
    [InlineData("Site,x,y,pH,,Clay,|,,,top,deep,top,deep", "Site,x,y,pH top,pH deep,Clay top,Clay deep")]
    [InlineData("Site,x,y,pH,,Clay,|,,,2019,2020,2019,2020", "Site,x,y,pH 2019,pH 2020,Clay 2019,Clay 2020")]
    [InlineData("Site,x,y,pH,pH,Clay,Clay|,,,10,20,10,20", "Site,x,y,pH 10,pH 20,Clay 10,Clay 20")]
    [InlineData("Site,x,y,pH,Clay,pH,Clay|,m,m,top,top,deep,deep", "Site,x,y,pH top,Clay top,pH deep,Clay deep")]
    [InlineData(",,,2019,,2020,|Site,x,y,pH,Clay,pH,Clay", "Site,x,y,2019 pH,2019 Clay,2020 pH,2020 Clay")]
    [InlineData("Site,Coordinates,,Metals,,pH,|,x,y,Zn,Pb,0-20,20-40", "Site,x,y,Zn,Pb,pH 0-20,pH 20-40")]
    [InlineData("Site,Coordinates,,Zn,Pb,Cu,Clay|,x,y,ppm,ppm,ppb,%", "Site,x,y,Zn ppm,Pb ppm,Cu ppb,Clay %")]
    [InlineData("Soil survey,,,,,,|Site,x,y,Zn,Pb,1991,1992", "Site,x,y,Zn,Pb,1991,1992")]
    [InlineData("Site,x,y,Zn,Pb,Cu,|Z,1,2,,4,5,6", "Site,x,y,Zn,Pb,Cu,|Z,1,2,,4,5,6")]
    [InlineData("Site,Position,,Zn,,Pb,|,x,y,top,deep,top,deep|,m,m,ppm,ppm,ppm,ppm", "Site,x,y,Zn top,Zn deep,Pb top,Pb deep")]
    [InlineData("Site,x,y,Zn,Pb,Cu,|Z,,,,,5,6", "Site,x,y,Zn,Pb,Cu,|Z,,,,,5,6")]
    public void Two_rows_of_a_header_give_each_column_a_name_of_its_own(string header, string expected)
    {
        const string Rows = "|A,1,2,3,4,5,6|B,7,8,9,10,11,12|C,1,3,5,7,9,11";
        Assert.Equal(expected + Rows, Show(Read(header + Rows)));
    }

    [Fact]
    public void A_column_answers_to_either_row_of_its_header_where_that_is_its_alone()
    {
        Table table = Read("Site,Coordinates,,Zn,pH,|,x,y,ppm,0-20,20-40|A,1,2,3,4,5|B,7,8,9,10,11");
        Assert.Equal([1, 3, 3, 5, null], new[] { "Coordinates x", "Zn", "ppm", "20-40", "pH" }.Select(table.Find));
    }

    [Fact]
    public void Merged_cells_of_a_workbook_reach_down_their_own_rows_alone()
    {
        byte[] workbook = Workbook(
            "Perfile\u0301s",
            "Profiles|Site,Position,,pH,|,x,y,0-20,20-40|A,1,2,3,4|,,,5,6|,7,8,9,|B,2,3,4,5||C,3,4,5,6",
            "A1:E1 A2:A3 B2:C2 D2:E2 A4:A5 B4:B5 C4:C5 A7:A8"
        );

        Assert.Equal(
            "Site,x,y,pH 0-20,pH 20-40|A,1,2,3,4|A,1,2,5,6|,7,8,9,|B,2,3,4,5|C,3,4,5,6",
            Show(WorkbookReader.Read("t.xlsx", workbook, new() { Part = "perfilés" }))
        );
    }

    /// <summary>The composed forms are those of Unicode's form C.</summary>
    [Theory]
    [InlineData("Corun\u0303a", "Coru\u00F1a")]
    [InlineData("e\u0302\u0323", "\u1EC7")]
    [InlineData("\u00EA\u0323", "\u1EC7")]
    [InlineData("\u03B1\u0301 \u1F71 \u0438\u0306", "\u03AC \u03AC \u0439")]
    [InlineData("\u212B \u304B\u3099 \u1112\u1161\u11AB", "\u00C5 \u304C \uD55C")]
    [InlineData("q\u0301 \u0301a a\u030A\u0301 a\u0346\u0301", "q\u0301 \u0301a \u01FB a\u0346\u0301")]
    public void Accents_are_composed(string text, string composed) =>
        Assert.Equal((composed, composed), (UnicodeText.Compose(text), UnicodeText.Compose(composed)));

    private static Table Read(string text) => CsvReader.Read("t.txt", Encoding.UTF8.GetBytes(text.Replace('|', '\n')), new());

    private static string Show(Table table)
    {
        string Row(int row) => string.Join(',', table.Headers.Select((_, column) => table.Excerpt(row, column)));
        return string.Join('|', Enumerable.Range(0, table.RowCount).Select(Row).Prepend(string.Join(',', table.Headers)));
    }

    private static byte[] Workbook(string sheet, string text, string merged)
    {
        const string Schemas = "http://schemas.openxmlformats.org";
        const string Main = $"xmlns='{Schemas}/spreadsheetml/2006/main'";
        const string Relations = $"{Schemas}/officeDocument/2006/relationships";
        static string Cell(string value, int column, int row) =>
            value == "" ? "" : $"<c r='{(char)('A' + column)}{row}' t='inlineStr'><is><t>{value}</t></is></c>";
        IEnumerable<string> rows = text.Split('|')
            .Select(
                (line, i) =>
                    $"<row r='{i + 1}'>{string.Concat(line.Split(',').Select((value, column) => Cell(value, column, i + 1)))}</row>"
            );
        string merges = string.Concat(merged.Split(' ').Select(range => $"<mergeCell ref='{range}'/>"));
        Dictionary<string, string> parts = new()
        {
            ["xl/workbook.xml"] =
                $"<workbook {Main} xmlns:r='{Relations}'><sheets><sheet name='{sheet}' sheetId='1' r:id='a'/></sheets></workbook>",
            ["xl/_rels/workbook.xml.rels"] =
                $"<Relationships xmlns='{Schemas}/package/2006/relationships'>"
                + $"<Relationship Id='a' Type='{Relations}/worksheet' Target='worksheets/sheet1.xml'/></Relationships>",
            ["xl/worksheets/sheet1.xml"] =
                $"<worksheet {Main}><sheetData>{string.Concat(rows)}</sheetData><mergeCells>{merges}</mergeCells></worksheet>",
        };
        using var bytes = new MemoryStream();
        using (var zip = new ZipArchive(bytes, ZipArchiveMode.Create))
        {
            foreach ((string name, string xml) in parts)
            {
                using Stream entry = zip.CreateEntry(name).Open();
                entry.Write(Encoding.UTF8.GetBytes(xml));
            }
        }

        return bytes.ToArray();
    }
}
