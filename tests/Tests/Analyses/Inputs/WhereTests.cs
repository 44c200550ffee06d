using System.Globalization;
using ActorGeo.Analyses.Inputs;
using ActorGeo.Tests.Support;
using CsCheck;

namespace ActorGeo.Tests.Analyses.Inputs;

public class WhereTests : CyprusJobs
{
    private const string Fires =
        "x,y,area,date,province|100,100,0.5,31/12/2019,A Coruña|900,200,1,01/06/2020,A Corun\u0303a|300,800,50,30/06/2020 18:30,Lugo"
        + "|700,600,50.5,02/01/2021,Lugo|500,400,,,Lugo";

    [Theory]
    [InlineData("province: a coruña", 1, 2)]
    [InlineData("province: A Corun\u0303a", 1, 2)]
    [InlineData("area: [1.0, 50]", 2, 3)]
    [InlineData("area: {min: 1, max: 50}", 2, 3)]
    [InlineData("area: {max: 1}", 1, 2)]
    [InlineData("area: {min: 1}, province: Lugo", 3, 4)]
    [InlineData("year(date): [2020, 2021]", 2, 3, 4)]
    [InlineData("year(date): {max: 2019}", 1)]
    [InlineData("month(date): [Jan, 12]", 1, 4)]
    [InlineData("month(date): {min: 2, max: junio}", 2, 3)]
    [InlineData("date: {min: 2020-06-01}", 2, 3, 4)]
    [InlineData("date: {min: 2020-06-02, max: 2020-06-30}", 3)]
    [InlineData("date: {max: '2020-06-30T18:00'}", 1, 2)]
    [InlineData("date: {max: 2020-06}", 1, 2, 3)]
    [InlineData("date: {min: 2020, max: 2020}", 2, 3)]
    public void A_filter_keeps_its_rows(string where, params int[] rows) =>
        Assert.Equal(rows, new TypedTable(Fires, $"where: {{{where}}}").Kept());

    [Theory]
    [InlineData("province: [La Coruña, Lugo]", "'province' is never 'La Coruña'. Did you mean 'A Coruña'?")]
    [InlineData("province: [Madrid, Lugo]", "is never 'Madrid'. The values are: A Coruña, Lugo.")]
    [InlineData("year(date): [2018, 2020]", "is never '2018'. The values are: 2019, 2020, 2021.")]
    [InlineData("area: {min: 1}", "leaves out row 5, where area is missing")]
    public void What_a_filter_misses_is_warned_of(string where, string warning)
    {
        var table = new TypedTable(Fires, $"where: {{{where}}}");
        table.Kept();
        Assert.Contains(warning, table.Warnings);
    }

    [Fact]
    public void Rows_that_spell_a_value_a_little_otherwise_are_named()
    {
        var table = new TypedTable("x,y,p|100,100,León|200,300,Leon|300,100,León.|400,500,Ｌｅóｎ|500,200,Lugo", "where: {p: León}");

        Assert.Equal([1, 4], table.Kept());
        Assert.Matches(@"^.*row 2, whose p is spelled 'Leon'.*\n.*row 3, whose p is spelled 'León\.'.*$", table.Warnings);
    }

    [Fact]
    public void A_value_that_only_another_condition_leaves_out_is_not_warned_of()
    {
        var table = new TypedTable(Fires, "where: {area: 50, province: [A Coruña, Lugo]}");
        Assert.Equal([3], table.Kept());
        Assert.Equal("", table.Warnings);
    }

    [Theory]
    [InlineData("province: La Coruña", "no row of t.csv matches. 'province' is never 'La Coruña'. Did you mean 'A Coruña'?")]
    [InlineData("area: {min: 5, max: 1}", "min is above max")]
    [InlineData("area: {}", "either a list of values, or a range")]
    [InlineData("area: {min: big}", "'big' is neither a number nor a date")]
    [InlineData("date: {min: 01/02/2020}", "may be 2020-02-01 or 2020-01-02")]
    [InlineData("month(date): 13", "'13' is not a month")]
    [InlineData("year(dat): 2020", "Did you mean 'date'?")]
    [InlineData("year(province): 2020", "row 1 (line 2): 'A Coruña' in column 'province' is not a date")]
    public void A_filter_at_fault_is_refused(string where, string message) =>
        Assert.Contains(message, TypedTable.Refusal(() => new TypedTable(Fires, $"where: {{{where}}}").Kept()));

    [Fact]
    public void The_order_of_day_and_month_is_asked_for_only_when_the_answer_turns_on_it()
    {
        const string Doubtful = "x,y,d|100,100,01/02/2020|200,300,02/01/2021";

        Assert.Equal([2], new TypedTable(Doubtful, "where: {year(d): 2021}").Kept());
        Assert.Matches("row 1 .*'data.date_order'", TypedTable.Refusal(() => new TypedTable(Doubtful, "where: {month(d): 2}").Kept()));
        Assert.Equal([1], new TypedTable(Doubtful, "where: {month(d): 2}, date_order: dmy").Kept());
        Assert.Equal([2], new TypedTable(Doubtful, "where: {month(d): 2}, date_order: mdy").Kept());
        Assert.Equal([2], new TypedTable(Doubtful + "|1,1,03/13/2021", "where: {month(d): 2}").Kept());
        Assert.Contains(
            "Write every date in one order",
            TypedTable.Refusal(() => new TypedTable(Doubtful + "|1,1,03/13/2021|2,2,13/03/2021", "where: {month(d): 2}").Kept())
        );
    }

    [Theory]
    [InlineData("1 de junio de 2020", "2020-06-01")]
    [InlineData("mar, 2 jun 2020", "2020-06-02")]
    [InlineData("June 1st, 2020", "2020-06-01")]
    [InlineData("01JUN2020:00:00:00", "2020-06-01")]
    [InlineData("43983", "2020-06-01")]
    [InlineData("43983,75", "2020-06-01")]
    [InlineData("1/6/68", "1968-06-01")]
    [InlineData("Jun-20", "2020-06")]
    [InlineData("202006", "2020-06")]
    [InlineData("31/06/2020", null)]
    [InlineData("29/02/2021", null)]
    [InlineData("2020.5", null)]
    [InlineData("20-Jun", null)]
    [InlineData("152", null)]
    public void A_date_is_read_as_its_writer_meant(string text, string date) =>
        Assert.Equal(date, CalendarDate.Parse(text, DateOrder.Dmy)?.ToString());

    [Theory]
    [InlineData("Dmy", "yyyy-MM-dd|yyyy/M/d|yyyyMMdd|ddMMyyyy|d/M/yyyy|dd.MM.yy|d MMMM yyyy|dd-MMM-yy|MMM d, yyyy|r|s|o")]
    [InlineData("Mdy", "yyyy-MM-dd HH:mm|M/d/yyyy h:mm:ss tt|MM-dd-yy|d MMM yyyy")]
    [InlineData("Ymd", "yy-MM-dd|yyyy.MM.dd")]
    public void Any_date_reads_back_from_the_usual_formats(string order, string formats) =>
        Gen.DateTime[new(1950, 1, 1), new(2049, 12, 31)]
            .ForAll(200, moment => Assert.All(formats.Split('|'), format =>
                {
                    CalendarDate date = CalendarDate
                        .Parse(moment.ToString(format, CultureInfo.InvariantCulture), Enum.Parse<DateOrder>(order))
                        .Value;
                    Assert.Equal(moment.ToString("yyyy-MM-dd", null), date.ToString());
                    Assert.Equal(format.Contains(':') || format.Length == 1 ? (int)moment.TimeOfDay.TotalMinutes : null, date.Second / 60);
                }));

    [Fact]
    public void Any_text_is_no_date_or_a_real_one() =>
        Gen.String[Gen.Char["0001122399//--..: TJun"], 0, 16]
            .ForAll(20_000, text =>
            {
                if (CalendarDate.Parse(text, DateOrder.Mdy) is { } date)
                {
                    Assert.InRange(new DateOnly(date.Year, date.Month ?? 1, date.Day ?? 1).Year, 1000, 2999);
                }
            });

    [Fact]
    public void Events_are_split_by_month_and_the_recorded_job_runs_again()
    {
        IEnumerable<string> rows = Enumerable.Range(0, 60).Select(i => $"{i * 37 % 100},{i * 53 % 97},{i},{13 + i % 9}/{9 + i % 3}/2020\n");
        Files.Write("fires.csv", "x,y,area,date\n" + string.Concat(rows));
        Results results = Run(
            "kind: csr\nsimulations: 0\nwindow: [0, 100, 0, 100]\nby: month(date)\n"
                + "data: {file: fires.csv, crs: none, where: {area: {max: 44}, year(date): 2020, month(date): [9, 10]}}"
        );

        Assert.Equal(["9", "10"], results.Rows("tests.csv").Select(row => row.Text("level")).Distinct());
        Assert.Contains("30 of the 60 rows", File.ReadAllText(results["report.html"]));
        Assert.Equal(
            File.ReadAllText(results["tests.csv"]),
            File.ReadAllText(Run(results.Record.GetProperty("job").ToString())["tests.csv"])
        );
    }

    [Fact]
    public void A_window_that_leaves_most_events_out_needs_its_key()
    {
        Files.Write("trees.csv", "x,y\n" + string.Concat(Enumerable.Range(0, 100).Select(i => $"{i},{i * 53 % 97}\n")));
        static string Job(string keys, string box = "0, 29.5") =>
            $"kind: csr\nsimulations: 0\nwindow: [{box}, 0, 100]\ndata: {{file: trees.csv, crs: none{keys}}}";

        AssertRefused(Job(""), "set 'data.drop_outside' to true");
        AssertRefused(Job(", drop_outside: true", "101, 120"), "100 of the 100 events are outside");
        AssertRefused("kind: explore\ndata: {file: trees.csv, drop_outside: true}", "a window drops only events");
        Assert.Contains("dropped 70 rows (outside the window)", Run(Job(", drop_outside: true")).Warnings);
    }

    [Fact]
    public void Merged_cells_that_were_saved_as_text_are_noticed_and_can_be_filled()
    {
        const string Merged = "province,x,y|Lugo,100,100|,200,300|,300,100|León,400,500|,500,200";
        var unfilled = new TypedTable(Merged, "where: {province: Lugo}");

        Assert.Equal([1], unfilled.Kept());
        Assert.Contains("'data.fill_down'", unfilled.Warnings);
        Assert.Equal([1, 2, 3], new TypedTable(Merged, "where: {province: Lugo}, fill_down: province").Kept());
    }

    [Fact]
    public void A_level_and_a_column_are_the_same_however_their_accents_are_stored()
    {
        Files.Edit("stations.csv", (row, c) => [
                .. c,
                row == 0 ? "región"
                : row % 2 == 0 ? "León"
                : "Ávila",
            ]);
        Files.Write("two.csv", "x,y,regio\u0301n\n500000,3860000,Leo\u0301n\n500000,3860000,León\n");
        Results results = Run($"kind: krige\ndata: {{{Utm}}}\nresponses: [io ~ regio\u0301n]\nmodel: exponential\ntargets: two.csv");
        double[] means = [.. results.Rows("predictions.csv").Select(row => row["mean"])];

        Assert.True(double.IsFinite(means[0]));
        Assert.Equal(means[1], means[0]);
    }
}
