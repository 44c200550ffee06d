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
        Table table = CsvReader.Read("t.csv", Encoding.GetEncoding(encoding).GetBytes(text), ["-9999"]);

        Assert.Equal((2, "Ávila"), (table.RowCount, table.Text(0, table.Find("name").Value)));
        Assert.Equal([1.5, double.NaN], [table.Number(0, 1), table.Number(1, 1)]);
    }

    [Theory]
    [InlineData("a,b\n1,2\n3\n", "t.csv, row 2 (line 3) has 1 values")]
    [InlineData("a,b\n1,2,5\n", "row 1 (line 2) has 3 values")]
    [InlineData("a,b\n1,5\" tall\n2,x\n3,6\" tall\n", "line 2: a quotation mark is not closed")]
    [InlineData("a;b\n1,5;2\n1.234;3\n", "with a comma (line 2) and with a point (line 3)")]
    [InlineData("a,b\nx,1\ny,2\nTotal,3\n", "line 4: the row 'Total' sums up the others")]
    [InlineData("a,b\n", "has no rows of data")]
    [InlineData("PK\u0003\u0004\0\0", "is not a text file")]
    public void A_table_that_could_be_misread_is_refused_with_its_line(string text, string message) =>
        Assert.Contains(
            message,
            Assert.Throws<InvalidDataException>(() => CsvReader.Read("t.csv", Encoding.UTF8.GetBytes(text), [])).Message
        );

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

                Table table = CsvReader.Read("t.csv", File.ReadAllBytes(scratch["t.csv"]), []);
                Assert.Equal((cells.Item1, "=+-@".Contains(text[0]) ? "'" + text : text), (table.Number(0, 0), table.Text(0, 1)));
            });
    }

    [Fact]
    public void Damaged_tables_are_read_or_refused_cleanly() =>
        Seeded.Fuzz<InvalidDataException>(File.ReadAllBytes(Path.Combine(Scratch.Example, "stations.csv")), 2000, bytes =>
        {
            Table table = CsvReader.Read("t.csv", bytes, []);
            Assert.All(table.Headers.Index().Where(header => header.Item.Length > 0), header =>
                table.TryNumber(table.RowCount - 1, header.Index)
            );
        });
}
