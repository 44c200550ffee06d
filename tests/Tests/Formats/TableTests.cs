using System.Text;
using ActorGeo.Formats.Tables;
using ActorGeo.Tests.Support;
using CsCheck;

namespace ActorGeo.Tests.Formats;

public class TableTests
{
    [Theory]
    [InlineData("name,v\nÁvila,1.5\nb,-9999\n", "utf-8")]
    [InlineData("\uFEFFName;V\r\n\"Ávila\";1,5\r\n;\r\nb;-9999,0\r\n\r\n", "utf-8")]
    [InlineData("\uFEFFname\tv\nÁvila\t 1.5 \nb\tNA", "utf-16")]
    [InlineData("name,v,\rÁvila,15e-1,\rb,,\r", "latin1")]
    public void Usual_spellings_of_a_table_read_alike(string text, string encoding)
    {
        Table table = TableReader.Read("t.csv", Encoding.GetEncoding(encoding).GetBytes(text), new() { Missing = ["-9999"] });

        Assert.Equal((2, "Ávila"), (table.RowCount, table.Text(0, table.Find("name").Value)));
        Assert.Equal([1.5, double.NaN], [table.Number(0, 1), table.Number(1, 1)]);
    }

    [Theory]
    [InlineData("x,y,v\n1,2,\"1,015\"\n3,4,45.5\n", "", "data.decimal")]
    [InlineData("x;y;v\n1;2;1,5\n3;4;1.234\n", "", "'1.234' (line 3) of column 'v', the mark may separate decimals or thousands")]
    [InlineData("x;y;v\n1;2;1.015\n3;4;45\n", "", "Set 'data.decimal'")]
    [InlineData("x;y;v\n1;2;1,5\n3;4;2.5\n", "", "with a comma, as '1,5' (line 2), and with a point, as '2.5' (line 3)")]
    [InlineData("a,b\n1,2\n3\n", "", "t.csv, row 2 (line 3) has 1 values")]
    [InlineData("a,b\n1,2,5\n", "", "row 1 (line 2) has 3 values")]
    [InlineData("a,b,c\n1,2,\"tall\n2,3,x\n", "", "line 2: a quotation mark is not closed")]
    [InlineData("1,2,3\n4,5,6\n", "", "has no line of column names")]
    [InlineData("a,b\n", "", "has no rows of data")]
    [InlineData("a,b\n1,2\n", "klingon", "Set 'data.encoding'")]
    [InlineData("Title\n3\nx\ny\nv\n1 2 3\n4 5\n", "", "row 2 (line 7) has 2 values, but line 2 announces 3")]
    [InlineData("<html><table></table></html>", "", "is a web page")]
    [InlineData("\u0001\u0002\0\0\u0003", "", "is not a text file")]
    public void A_table_that_could_be_misread_is_refused_with_its_line(string text, string encoding, string message) =>
        Assert.Contains(
            message,
            Assert.Throws<InvalidDataException>(() => LastColumn(Read(text, new() { Encoding = encoding == "" ? null : encoding }))).Message
        );

    [Theory]
    [InlineData("x;y;v\n1;2;1.015\n3;4;45\n", ',', 1015, 45)]
    [InlineData("x;y;v\n1;2;1.015\n3;4;45\n", '.', 1.015, 45)]
    [InlineData("x;y;v\n1;2;1.015,5\n3;4;2.000\n", null, 1015.5, 2000)]
    [InlineData("x;y;v\n1;2,5;1,015\n3;4;45\n", null, 1.015, 45)]
    [InlineData("x,y,v\n1,2,\"1,015.5\"\n3,4,−2 000\n", null, 1015.5, -2000)]
    [InlineData("x,y,v\n1,2,1.015\n3,4,45\n", null, 1.015, 45)]
    [InlineData("x,y,v\n1,2,--\n3,4,7\n", null, double.NaN, 7)]
    [InlineData("x,y,1991,1992\n1,2,3,4\n5,6,7,8\n", null, 4, 8)]
    [InlineData("Period,1991,2020\n\nx,y,v\nm,m,mm\n1,2,3\n4,5,6\nTotal,7,9\nSource: us\n", null, 3, 6)]
    [InlineData("id,x,y,v\n#1,1,2,3\n# moved\nid,x,y,v\n5\" tall,4,5,6\n", null, 3, 6)]
    [InlineData("Title\n3\nx\ny\nv, in ppm\n1\t2 1E31\n 3  4 0.\n", null, double.NaN, 0)]
    public void Numbers_are_read_as_their_writer_meant(string text, char? mark, double first, double second) =>
        Assert.Equal([first, second], LastColumn(Read(text, new() { DecimalMark = mark })));

    [Theory]
    [InlineData("3,5,-9999", "row 3 (line 4): -9999 in column 'v' looks like a code")]
    [InlineData("3,999.9,5", "add 'missing: [999.9]' under 'data'")]
    [InlineData("-300,-99,-500", "")]
    [InlineData("100,999,800", "")]
    public void A_likely_missing_code_gets_a_warning_and_an_ordinary_extreme_does_not(string values, string warning)
    {
        string heard = "";
        LastColumn(
            Read("x,y,v\n" + string.Concat(values.Split(',').Select(value => $"1,2,{value}\n")), new() { Warn = text => heard += text })
        );

        Assert.Contains(warning, heard);
        Assert.Equal(warning == "", heard == "");
    }

    [Fact]
    public void A_short_number_gets_the_same_bits_as_from_the_runtimes_parser() =>
        Gen.Select(Gen.Double[-1e7, 1e7], Gen.Int[0, 9])
            .Select((value, decimals) => value.ToString($"F{decimals}", null))
            .ForAll(5000, text => Assert.Equal(double.Parse(text, null), Numerals.Parse(text.Replace('.', ','), ',')));

    [Fact]
    public void One_letter_in_an_old_encoding_does_not_garble_the_others()
    {
        Table table = TableReader.Read("t.csv", [.. "name,x,y\nLeón,1,2\nLe"u8, 0xF3, .. "n (Ávila),3,4\n"u8]);
        Assert.Equal(("León", "León (Ávila)"), (table.Text(0, 0), table.Text(1, 0)));
    }

    [Fact]
    public void Another_code_page_is_suspected_and_can_be_named()
    {
        byte[] bytes = CodePagesEncodingProvider.Instance.GetEncoding(1253).GetBytes("name,x,y\nΛευκωσία,1,2\n");
        string heard = "";
        TableReader.Read("t.csv", bytes, new() { Warn = text => heard += text });

        Assert.Contains("'data.encoding'", heard);
        Assert.Equal("Λευκωσία", TableReader.Read("t.csv", bytes, new() { Encoding = "cp1253" }).Text(0, 0));
    }

    [Theory]
    [InlineData("3°41'15\"W")]
    [InlineData("W 3º 41′ 15″")]
    [InlineData("-3:41:15")]
    [InlineData("−3° 41' 15,0''")]
    [InlineData("3 41 15 O")]
    [InlineData("03-41-15W")]
    [InlineData("3d41m15sW")]
    [InlineData("-3d41m15s")]
    [InlineData("3°41.25' S")]
    [InlineData("3.6875°W")]
    [InlineData("0034115W")]
    public void Usual_spellings_of_an_angle_read_alike(string text) =>
        Assert.Equal(-3.6875, Angle.Parse(text).Degrees(Angle.Parse(text).Digits > 4 ? 2 : 0).Value, 1e-12);

    [Fact]
    public void Written_numbers_read_back_exactly_and_text_stays_text()
    {
        using var scratch = new Scratch();
        Gen.Select(Gen.Double.Where(double.IsFinite), Gen.String[Gen.Char["ab=+-@,\"\n<é"], 0, 8])
            .ForAll(200, cells =>
            {
                string text = cells.Item2.TrimStart('\n') + "x";
                using (var csv = new CsvWriter(scratch["t.csv"], "number", "text"))
                {
                    csv.Write(cells.Item1, text);
                }

                Table table = TableReader.Read("t.csv", File.ReadAllBytes(scratch["t.csv"]));
                Assert.Equal((cells.Item1, "=+-@".Contains(text[0]) ? "'" + text : text), (table.Number(0, 0), table.Text(0, 1)));
            });
    }

    private static Table Read(string text, TableOptions options) => TableReader.Read("t.csv", Encoding.UTF8.GetBytes(text), options);

    private static double[] LastColumn(Table table) =>
        [.. Enumerable.Range(0, table.RowCount).Select(row => table.Number(row, table.Headers.Count - 1))];
}
