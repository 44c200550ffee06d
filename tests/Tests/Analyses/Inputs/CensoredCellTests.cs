using ActorGeo.Analyses.Formulas;
using ActorGeo.Formats.Tables;
using ActorGeo.Tests.Support;
using CsCheck;

namespace ActorGeo.Tests.Analyses.Inputs;

public class CensoredCellTests : CyprusJobs
{
    [Theory]
    [InlineData("<7|< 7|≤7|<=7|<7.0|<7,0|7 U|7U|ND (7)|ND<7|<LOD (7)|<7 mg/kg", "Below", 7)]
    [InlineData("ND|n.d.|N/D|<LOD|< L.Q.|<DL|BDL|bdl|b.d.|BLQ|LQ|LOD|not detected|No detectado|below detection limit", "Below", double.NaN)]
    [InlineData(">100|> 100|≥100|>1e2", "Above", 100)]
    [InlineData("Ip|IP|T|tr|Tr.|trace|Trazas", "Trace", double.NaN)]
    public void The_usual_spellings_are_known(string cells, string kind, double limit) =>
        Assert.All(cells.Split('|'), cell => Assert.Equal(new(Enum.Parse<Censoring>(kind), limit), CensoredValue.Parse(cell, '.')));

    [Fact]
    public void Other_text_is_not_censored()
    {
        Assert.All(["7", "NA", "<NA>", "5-10", "low", "True", "1O5", "<7<8", "s/d"], cell => Assert.Null(CensoredValue.Parse(cell, '.')));
        Assert.Null(CensoredValue.Parse("8368U", '.'));
        Gen.String[Gen.Char["<>=019.,e-( )NDU"], 0, 8]
            .ForAll(20_000, cell => Assert.False(CensoredValue.Parse(cell, ',') is not null && Numerals.IsNumber(cell)));
    }

    [Theory]
    [InlineData("<4 <2 9 6", "below_detection: half", 2, 1)]
    [InlineData("<4 <2 9 6", "below_detection: limit", 4, 2)]
    [InlineData("<4 BDL 9 6", "below_detection: zero", 0, 0)]
    [InlineData("<4 ND 9 6", "below_detection: 0.3", 0.3, 0.3)]
    [InlineData("<4 ND 9 6", "below_detection: half", 2, 2)]
    [InlineData("ND <LOD 9 6", "below_detection: half", 3, 3)]
    [InlineData("<4 >9 9 6", "below_detection: half, above_detection: limit", 2, 9)]
    [InlineData("<4 tr 9 6", "below_detection: {value: half, columns: {Z: 0.1}}", 0.1, 0.1)]
    [InlineData("Ip T 9 6", "below_detection: 5", 0, 0)]
    [InlineData("<4 ND 9 6", "below_detection: half, missing: [nd]", 2, double.NaN)]
    [InlineData("<4 T 9 6", "missing: ['<4', T]", double.NaN, double.NaN)]
    [InlineData("<4 - <4 <4 9", "below_detection: half", 2, double.NaN)]
    public void A_stand_in_takes_a_censored_cells_place(string cells, string keys, double first, double second) =>
        Assert.Equal([first, second], Column(cells, keys).Measured("z")[..2]);

    [Theory]
    [InlineData("9 <7 6 BDL", "", "'<7', 'BDL' in rows 2, 4: low values, below the limit of detection. Set 'data.below_detection'")]
    [InlineData(
        "9 >100 6",
        "below_detection: half",
        "'>100' in row 2: high values, above the range of detection. Set 'data.above_detection'"
    )]
    [InlineData("9 <7 6", "below_detection: halve", "'halve' is not known")]
    [InlineData("9 <7 6", "above_detection: half", "'half' is not known")]
    [InlineData("9 <7 6", "below_detection: {columns: {zinc: 1}}", "has no column 'zinc'")]
    public void Without_a_stand_in_the_job_is_refused_and_never_told_to_drop_the_cell(string cells, string keys, string message)
    {
        string refusal = TypedTable.Refusal(() => Column(cells, keys).Measured("z"));
        Assert.Contains(message, refusal);
        Assert.DoesNotContain("missing", refusal);
    }

    [Fact]
    public void ND_alone_is_left_out_with_a_warning_unless_it_is_listed_as_missing()
    {
        TypedTable plain = Column("9 n.d. 6");
        TypedTable listed = Column("9 n.d. 6", "missing: [n.d.]");

        Assert.Equal([9, double.NaN, 6], plain.Measured("z"));
        Assert.Equal([9, double.NaN, 6], listed.Measured("z"));
        Assert.Matches("'n.d.' in row 2.*limit of detection.*'data.below_detection'", plain.Warnings);
        Assert.DoesNotContain("missing", plain.Warnings);
        Assert.Equal("", listed.Warnings);
    }

    [Theory]
    [InlineData("<1 <1 <1 BDL 4", false)]
    [InlineData("<1 <2 <1", false)]
    [InlineData("Ip Ip Ip 4", false)]
    [InlineData("<5 5-10 >10 <5", true)]
    [InlineData("<50 >50 <50", true)]
    [InlineData("ND SD ND MN", true)]
    [InlineData("T F T T", true)]
    public void Censored_cells_make_no_factor_but_classes_do(string cells, bool isFactor) =>
        Assert.Equal(isFactor ? ["z"] : [], FormulaColumns.Of([FormulaParser.Parse("v ~ z")], Column(cells).Places).Factors);

    [Fact]
    public void Exploring_lists_censored_cells_and_summarises_their_stand_ins()
    {
        Files.Write("soil.csv", "x,y,As\n100,100,<2\n900,200,<2\n300,800,<4\n700,600,8\n500,400,12\n");
        Results plain = Run("kind: explore\ndata: soil.csv");
        Results.Row halved = Run("kind: explore\ndata: {file: soil.csv, below_detection: half}").Rows("summary.csv")[2];

        Assert.Matches("rows 1, 2, 3: low values, below the limit of detection", plain.Warnings);
        Assert.Equal(3, plain.Rows("suspects.csv").Count(row => row.Text("reason") == "below detection"));
        Assert.Equal((5, 4.8), (halved["count"], Math.Round(halved["mean"], 9)));
    }

    [Fact]
    public void A_column_that_is_censored_throughout_can_be_explored()
    {
        Files.Write("soil.csv", "x,y,Hg,Zn\n100,100,<2,1\n900,200,<2,5\n300,800,<2,3\n");
        Results results = Run("kind: explore\ndata: soil.csv");

        Assert.Equal(("Hg", 0), (results.Rows("summary.csv")[2].Text("variable"), results.Rows("summary.csv")[2]["count"]));
        Assert.Contains("column 'Hg' has '<2'", results.Warnings);
    }

    [Fact]
    public void Targets_take_the_datas_stand_in_for_a_covariate()
    {
        Files.Write("two.csv", "x,y,altitude\n500000,3860000,<20\n500000,3860000,10\n");
        string job =
            $"kind: krige\ndata: {{{Utm}, below_detection: half}}\nresponses: [io ~ altitude]\nmodel: exponential\ntargets: two.csv";

        Assert.Single(Run(job).Rows("predictions.csv").Select(row => row["mean"]).Where(double.IsFinite).CountBy(mean => mean), mean =>
            mean.Value == 2
        );
    }

    private static TypedTable Column(string cells, string keys = "") =>
        new("x,y,z|" + string.Join('|', cells.Split(' ').Select((cell, i) => $"{1000 + i},{2000 + i * i},{cell}")), keys);
}
