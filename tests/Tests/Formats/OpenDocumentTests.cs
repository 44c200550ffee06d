using ActorGeo.Formats.Tables;
using ActorGeo.Tests.Support;

namespace ActorGeo.Tests.Formats;

public class OpenDocumentTests : VectorFiles
{
    private const string Day = "<table:table-cell office:value-type='date' office:date-value='2020-06-01'/>";

    private static readonly string Header = Row(Word("site"), Word("x"), Word("y"), Word("note"));

    private static readonly string Sample = Sheet(
        "data",
        Header
            + Row(Word("A", "table:number-rows-spanned='2'"), Number("1.234", "table:number-columns-repeated='2'"), Word("a<text:s/>b"))
            + Row("<table:covered-table-cell><text:p>old</text:p></table:covered-table-cell>", Number("3"), Number("4"), Noted("kept"))
            + Blank(5)
            + Row(Word("B"), "<table:table-cell/>", Number("6"), Day)
            + Blank(1_048_000)
    );

    [Fact]
    public void A_sheet_that_GDAL_wrote_has_its_values()
    {
        Save("t.ods", "name,x,y,day\nÁvila & <Co>,0.125,-1e-7,2020-06-01\n,33.123456789012,4,2021-12-31\n");
        Table table = Points("t.ods");
        Assert.Equal(["Ávila & <Co>", ""], Column(table, "name"));
        Assert.Equal([0.125, 33.123456789012, -1e-7, 4], [table.Number(0, 1), table.Number(1, 1), table.Number(0, 2), table.Number(1, 2)]);
        Assert.Equal(["2020-06-01", "2021-12-31"], Column(table, "day"));
    }

    [Fact]
    public void Repeated_merged_and_annotated_cells_keep_their_places_and_stored_values()
    {
        Table table = TableReader.Read("t.ods", Document(Sample));
        Assert.Equal(["A", "A", "B"], Column(table, "site"));
        Assert.Equal(["1.234", "3", ""], Column(table, "x"));
        Assert.Equal(["1.234", "4", "6"], Column(table, "y"));
        Assert.Equal(["a b", "kept", "2020-06-01"], Column(table, "note"));
        Assert.Equal("t.ods, row 3 (line 9)", table.Locate(2));
    }

    [Fact]
    public void A_hidden_sheet_is_read_only_by_name()
    {
        string rows = Header + Row(Word("H"), Number("7"), Number("8")) + Row(Word("I"), Number("9"), Number("1"));
        byte[] file = Document(Sheet("old", rows, "hidden") + Sample);
        Assert.Equal("A", TableReader.Read("t.ods", file).Text(0, 0));
        Assert.Equal("H", TableReader.Read("t.ods", file, new() { Part = "old" }).Text(0, 0));
    }

    [Theory]
    [InlineData("table:number-rows-repeated='2000000000'", "")]
    [InlineData("", "table:number-columns-repeated='2000000000'")]
    public void Vast_repeats_are_refused_before_they_are_made(string ofRow, string ofCell)
    {
        byte[] file = Document(Sheet("s", $"{Header}<table:table-row {ofRow}>{Number("1", ofCell)}</table:table-row>"));
        long before = GC.GetAllocatedBytesForCurrentThread();
        AssertRefused("t.ods is past the limits of a table", () => TableReader.Read("t.ods", file));
        Assert.InRange(GC.GetAllocatedBytesForCurrentThread() - before, 0, 5_000_000);
    }

    [Fact]
    public void A_damaged_sheet_is_read_or_refused_by_name() =>
        Mutations.AssertSurvived("t.ods", Utf8(Content(Sample)), 500, content => TableReader.Read("t.ods", Packed(content)));

    private static string Word(string text, string attributes = "") =>
        $"<table:table-cell office:value-type='string' {attributes}><text:p>{text}</text:p></table:table-cell>";

    private static string Noted(string text) =>
        $"<table:table-cell><office:annotation><text:p>comment</text:p></office:annotation><text:p>{text}</text:p></table:table-cell>";

    private static string Number(string value, string attributes = "") =>
        $"<table:table-cell office:value-type='float' office:value='{value}' {attributes}><text:p>9,9</text:p></table:table-cell>";

    private static string Row(params string[] cells) => $"<table:table-row>{string.Concat(cells)}</table:table-row>";

    private static string Blank(int rows) =>
        $"<table:table-row table:number-rows-repeated='{rows}'><table:table-cell table:number-columns-repeated='16384'/></table:table-row>";

    private static string Sheet(string name, string rows, string style = "shown") =>
        $"<table:table table:name='{name}' table:style-name='{style}'>{rows}</table:table>";

    private static string Content(string sheets)
    {
        string[] prefixes = ["office", "style", "table", "text"];
        string spaces = string.Concat(prefixes.Select(name => $" xmlns:{name}='urn:oasis:names:tc:opendocument:xmlns:{name}:1.0'"));
        return $"<office:document-content{spaces}><office:automatic-styles><style:style style:name='hidden'>"
            + "<style:table-properties table:display='false'/></style:style></office:automatic-styles>"
            + $"<office:body><office:spreadsheet>{sheets}</office:spreadsheet></office:body></office:document-content>";
    }

    private static byte[] Packed(byte[] content) => Zipped(new() { ["content.xml"] = content, ["META-INF/manifest.xml"] = Utf8("<m/>") });

    private static byte[] Document(string sheets) => Packed(Utf8(Content(sheets)));
}
