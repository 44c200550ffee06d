using ActorGeo.Tests.Support;

namespace ActorGeo.Tests.Analyses;

/// <summary>A left side gives the same results as the same arithmetic done in the table beforehand.</summary>
public class LeftSideTests : GeostatisticsJobs
{
    private const string Priors = ", priors: {phi: 3e-5, nu: 1}";

    [Theory]
    [InlineData("krige", Given, "")]
    [InlineData("simulate", Given + "block: {width: 3000, height: 3000}\n", "")]
    [InlineData("bayes", "mcmc: {chains: 1, warmup: 100, draws: 50}\n", Priors)]
    public void An_offset_moves_every_summary_and_class_bound_and_no_probability(string kind, string more, string priors)
    {
        AddColumn("more", io => io + 1);
        foreach (string function in new[] { "log", "sqrt" })
        {
            Results Of(string left, double bound) =>
                Run(Geo(more + Few, kind, $"{{formula: {left} ~ altitude, classes: [{bound}]{priors}}}"));
            Results inside = Of($"{function}(io + 1)", 2);
            Results before = Of($"{function}(more)", 3);

            AssertSame(before, inside, "predictions.csv", ["mean", "q025", "q500", "q975"], value => value - 1);
            AssertSame(before, inside, "predictions.csv", ["sd", "model_mean", "model_sd"], value => value);
            AssertSame(before, inside, "probabilities.csv", ["probability"], value => value);
        }
    }

    [Theory]
    [InlineData("log10(io)", "log(io)", "krige", "model: [nugget, {family: exponential, range: 40000}]\n", "")]
    [InlineData("log2(io / 7)", "log(io)", "bayes", "mcmc: {chains: 1, warmup: 100, draws: 50}\n", Priors)]
    [InlineData("scale(io)", "io", "krige", "model: [nugget, {family: exponential, range: 40000}]\n", "")]
    public void A_change_of_unit_on_the_formulas_scale_changes_nothing_on_the_datas(
        string left,
        string plain,
        string kind,
        string more,
        string priors
    )
    {
        Results Of(string side) => Run(Geo(more + Few, kind, $"{{formula: {side} ~ altitude{priors}}}"));
        Results expected = Of(plain);
        Results actual = Of(left);

        AssertSame(expected, actual, "predictions.csv", ["mean", "sd", "q025", "q975"], value => value);
        Assert.NotEqual(expected.Rows("predictions.csv")[0]["model_sd"], actual.Rows("predictions.csv")[0]["model_sd"], 1e-3);
    }

    [Fact]
    public void An_indicator_is_a_response_of_its_own_and_a_row_without_its_column_is_dropped()
    {
        AddColumn("wet", io => io > 2 ? 1 : 0);
        Files.Edit("stations.csv", (row, cells) => row == 3 ? [.. cells[..^4], "", .. cells[^3..^1], ""] : cells);
        Results indicator = Run(Geo(Given + Few, responses: "I(io > 2) ~ 1"));

        AssertSame(Run(Geo(Given + Few, responses: "wet ~ 1")), indicator, "predictions.csv", ["mean", "sd"], value => value);
        Assert.Equal("io > 2", indicator.Rows("predictions.csv")[0].Text("response"));
        Assert.Contains("dropped 1 row (io > 2 is missing): Akhna (row 3)", indicator.Warnings);
    }

    private static void AssertSame(Results expected, Results actual, string file, string[] columns, Func<double, double> map) =>
        Assert.All(columns, column =>
            Assert.Equal(
                expected.Rows(file).Select(row => map(row[column])),
                actual.Rows(file).Select(row => row[column]),
                (a, b) => Math.Abs(a - b) < 1e-5
            )
        );

    private void AddColumn(string name, Func<double, double> ofIo)
    {
        int io = Array.IndexOf(File.ReadLines(Files["stations.csv"]).First().Split(','), "io");
        Files.Edit("stations.csv", (row, cells) => [.. cells, row == 0 ? name : $"{ofIo(double.Parse(cells[io], null))}"]);
    }
}
