using System.Text;
using ActorGeo.Analyses.Classes;
using ActorGeo.Analyses.Formulas;
using ActorGeo.Analyses.Inputs;
using ActorGeo.Statistics.Regression;
using ActorGeo.Tests.Support;

namespace ActorGeo.Tests.Analyses;

public class FormulaTests
{
    private static readonly Frame Data = new(
        "t.csv",
        [0, 1, 2],
        [new(4e6, 10), new(4e6 + 100, 30), new(4e6 + 300, 20)],
        new Dictionary<string, double[]> { ["a"] = [1, 4, 9], ["b c"] = [2, 3, 5] },
        new Dictionary<string, string[]> { ["f"] = ["10", "9", "10"], ["g"] = ["u", "u", "v"] }
    );

    [Theory]
    [InlineData("z ~ 1", "intercept")]
    [InlineData("z ~ a*`b c` + log(a) + a", "intercept,a,b c,log(a),a:b c")]
    [InlineData("z ~ (a + x):y", "intercept,a:y,x:y")]
    [InlineData("z ~ f * sqrt(a)", "intercept,f[10],sqrt(a),f[10]:sqrt(a)")]
    [InlineData("z ~ a:factor(f)", "intercept,a:f[9],a:f[10]")]
    [InlineData("z ~ f:g", "intercept,f[10]:g[u],f[9]:g[v],f[10]:g[v]")]
    [InlineData("z ~ poly(x, y, 2)", "intercept,x,y,x^2,x:y,y^2")]
    public void Terms_expand_as_in_R(string formula, string names) =>
        Assert.Equal(names.Split(','), new Design(FormulaParser.Parse(formula), Data).Names);

    [Fact]
    public void Columns_hold_the_products_of_their_parts() =>
        Assert.Equal(
            [
                [1, 1, 1],
                [1, 0, 1],
                [1, 2, 3],
                [1, 0, 3],
            ],
            new Design(FormulaParser.Parse("z ~ f * sqrt(a)"), Data).Columns(Data)
        );

    [Fact]
    public void Polynomial_coefficients_in_the_users_units_give_the_same_trend()
    {
        var design = new Design(FormulaParser.Parse("z ~ a + poly(x, y, 2)"), Data);
        double[] fitted = [1, 2, 3, 4, 5, 6, 7],
            b = [.. design.InUserUnits([.. fitted.Select(value => new[] { value })]).Select(draws => draws[0])];
        (double x, double y) = Data.Sites[1];

        Assert.Equal(
            design.Columns(Data).Zip(fitted, (column, beta) => column[1] * beta).Sum(),
            b[0] + 4 * b[1] + b[2] * x + b[3] * y + b[4] * x * x + b[5] * x * y + b[6] * y * y,
            1e-5
        );
    }

    [Fact]
    public void A_response_is_named_after_its_column()
    {
        Formula formula = FormulaParser.Parse("boxcox(`rain mm`, -.5) ~ 1");
        Assert.Equal(("rain mm", Transform.BoxCox(-0.5)), (formula.Response, formula.Transform));
    }

    [Theory]
    [InlineData("io", "it ends too soon")]
    [InlineData("io ~ a - 1", "'-' at character 8 was not expected")]
    [InlineData("io ~ exp(a)", "exp() is not known")]
    [InlineData("exp(io) ~ a", "the left side may use")]
    [InlineData("io ~ poly(x, y, 9)", "a whole degree from 1 to 6")]
    [InlineData("io ~ a:poly(x, 2)", "cannot be part of an interaction")]
    [InlineData("io ~ a*b*c*d*e*f*g*h*i*j*k*l*m*n*o*p*q*r*s*t*u*v*w", "more than 200 terms")]
    [InlineData("io ~ ((((((((((((a))))))))))))", "nested more than 10 deep")]
    public void A_bad_formula_says_what_is_wrong(string formula, string message) =>
        Assert.Contains(message, Assert.Throws<FormatException>(() => FormulaParser.Parse(formula)).Message);

    [Fact]
    public void Damaged_formulas_are_parsed_or_refused_cleanly() =>
        Seeded.Fuzz<FormatException>("boxcox(z, 0.25) ~ 1 + (a + log(`b c`)) * f:g + poly(x, y, 2)"u8.ToArray(), 5000, bytes =>
            Assert.NotEmpty(FormulaParser.Parse(Encoding.UTF8.GetString(bytes)).Response)
        );

    [Theory]
    [InlineData("ombrotype", 3.6, "subhumid")]
    [InlineData("ombrotype", 0.05, "ultrahyperarid")]
    [InlineData("ombrotype-horizon", 2.7, "lower-dry")]
    [InlineData("ombrotype-horizon", 30, "ultrahyperhumid")]
    [InlineData("continentality", 16.99, "euoceanic")]
    [InlineData("continentality-level", 15, "strong-euoceanic")]
    [InlineData("continentality-level", 18, "weak-semicontinental")]
    [InlineData("thermotype", 119, "oromediterranean")]
    [InlineData("thermotype-horizon", 400, "lower-thermomediterranean")]
    public void Presets_name_the_published_classes(string preset, double value, string name)
    {
        ClassScheme scheme = BioclimatePresets.All.Single(known => known.Title == preset);

        Assert.Equal(name, scheme.Names[scheme.Breaks.Count(bound => bound <= value)]);
        Assert.Equal(scheme.Breaks.Order(), scheme.Breaks);
    }
}
