using System.Text;
using ActorGeo.Analyses.Classes;
using ActorGeo.Analyses.Formulas;
using ActorGeo.Analyses.Inputs;
using ActorGeo.Contracts;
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
    [InlineData("z ~ poly(log(a), degree = 2, raw = TRUE)", "intercept,log(a),log(a)^2")]
    [InlineData("z ~ (a + x + y)^2", "intercept,a,x,y,a:x,a:y,x:y")]
    [InlineData("z ~ I(a^2) + log(a+1) + I(a ^ 2) + I(-a*(x-y)/2)", "intercept,I(a^2),log(a + 1),I(-a * (x - y)/2)")]
    [InlineData("z ~ I(a>3) + as.factor(f) + I(g=='u')", "intercept,I(a > 3)[TRUE],f[10],I(g == \"u\")[TRUE]")]
    [InlineData("z ~ x:I(a>3)", "intercept,x:I(a > 3)[FALSE],x:I(a > 3)[TRUE]")]
    [InlineData("z ~ a * f - f + x", "intercept,a,x,a:f[10]")]
    [InlineData("z ~ poly(a, 2, raw = FALSE) + I(x**2)", "intercept,a,a^2,I(x^2)")]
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

    /// <summary>The references are the last column of R's model.matrix, on the same three rows.</summary>
    [Theory]
    [InlineData("log1p(a)", 0.6931471806, 1.6094379124, 2.3025850930)]
    [InlineData("log10(a + 1)", 0.3010299957, 0.6989700043, 1)]
    [InlineData("log(a, base = 2)", 0, 2, 3.1699250014)]
    [InlineData("I(-a^2)", -1, -16, -81)]
    [InlineData("I(2^-a^0.5)", 0.5, 0.25, 0.125)]
    [InlineData("I(a - `b c` - 1)", -2, 0, 3)]
    [InlineData("I(a / `b c` * 2)", 1, 2.6666666667, 3.6)]
    [InlineData("I(a >= 4)", 0, 1, 1)]
    [InlineData("I(a > 4 | a < 2 & y > 20)", 0, 0, 1)]
    [InlineData("I(!a > 4)", 1, 1, 0)]
    [InlineData("I((a > 1) * y)", 0, 30, 20)]
    [InlineData("I(g != 'u')", 0, 0, 1)]
    [InlineData("I(f %in% c(9, 11))", 0, 1, 0)]
    [InlineData("ifelse(a > 1, log(a - 1), 0)", 0, 1.0986122887, 2.0794415417)]
    [InlineData("cos(y * pi / 180)", 0.9848077530, 0.8660254038, 0.9396926208)]
    [InlineData("scale(a)", -0.9072647087, -0.1649572198, 1.0722219285)]
    [InlineData("scale(a, center = TRUE, scale = FALSE)", -3.6666666667, -0.6666666667, 4.3333333333)]
    [InlineData("I((a - mean(a, na.rm = TRUE)) / sd(a))", -0.9072647087, -0.1649572198, 1.0722219285)]
    [InlineData("I((a - min(a)) / max(a))", 0, 0.3333333333, 0.8888888889)]
    [InlineData("I(a >= median(a))", 0, 1, 1)]
    [InlineData("I(2 * -a %% 4)", 6, 0, 6)]
    [InlineData("I(-a %/% 2)", -1, -2, -5)]
    [InlineData("round(a / 7, digits = 1)", 0.1, 0.6, 1.3)]
    [InlineData("I(g %in% c('u', 'peat'))", 1, 1, 0)]
    public void Arithmetic_has_the_precedence_and_values_of_R(string term, double first, double second, double third) =>
        Assert.Equal(
            [first, second, third],
            new Design(FormulaParser.Parse($"z ~ {term}"), Data).Columns(Data)[^1],
            (a, b) => Math.Abs(a - b) < 1e-9
        );

    [Fact]
    public void Targets_are_scaled_as_the_data_were_and_a_missing_value_fails_no_comparison()
    {
        Frame targets = Data with { Numbers = new Dictionary<string, double[]> { ["a"] = [9, double.NaN, 9] } };
        double[][] columns = new Design(FormulaParser.Parse("z ~ scale(a) + I(a > 3) + I(a - mean(a))"), Data).Columns(targets);

        Assert.Equal(1.0722219285, columns[1][0], 1e-9);
        Assert.Equal([1, double.NaN, 1], columns[2]);
        Assert.Equal(4.3333333333, columns[3][0], 1e-9);
    }

    [Theory]
    [InlineData("I(1 / (a - 4))", "t.csv, row 2: I(1/(a - 4)) has no finite value")]
    [InlineData("log(a - 4)", "t.csv, rows 1, 2: log(a - 4) has no finite value")]
    [InlineData("I(g == 'peat')", "t.csv: in g == \"peat\", no row has the level 'peat'. The levels are: u, v.")]
    [InlineData("I(g %in% c('u', 'V'))", "t.csv: in g %in% c(\"u\", \"V\"), no row has the level 'V'. Did you mean 'v'?")]
    public void A_term_without_a_value_names_its_rows(string term, string message) =>
        Assert.StartsWith(
            message,
            Assert.Throws<InputException>(() => new Design(FormulaParser.Parse($"z ~ {term}"), Data).Columns(Data)).Message
        );

    /// <summary>Whatever a left side is split into, the transform of the subject must be the left side itself.</summary>
    [Theory]
    [InlineData("log(a + 1)", "a")]
    [InlineData("log1p(a / 10)", "a")]
    [InlineData("log10(2 * a - 0.5) * 100 + 3", "a")]
    [InlineData("log(a, 2)", "a")]
    [InlineData("sqrt(3 / 8 + a)", "a")]
    [InlineData("I((a / 4)^(1 / 3))", "a")]
    [InlineData("boxcox(2 * a + 1, -0.5)", "a")]
    [InlineData("I(a / 1000 - 273)", "a")]
    [InlineData("log(a / `b c`)", "a/b c")]
    [InlineData("log(log(a + 1))", "log(a + 1)")]
    [InlineData("I(1 / a)", "1/a")]
    [InlineData("I(5 - a)", "5 - a")]
    [InlineData("I(a > 3)", "a > 3")]
    public void A_left_side_is_a_transform_of_its_response(string left, string response)
    {
        Formula formula = FormulaParser.Parse($"{left} ~ 1");
        var evaluator = new Evaluator(Data, coordinates: false);
        double[] expected = evaluator.Bind(new ExpressionParser(new(left)).Parse())(Data);
        double[] subject = evaluator.Bind(formula.Subject)(Data);

        Assert.Equal(response, formula.Response);
        Assert.Equal(expected, subject.Select(formula.Transform.Apply), (a, b) => Math.Abs(a - b) < 1e-10);
        Assert.Equal(subject, expected.Select(formula.Transform.Invert), (a, b) => Math.Abs(a - b) < 1e-9);
    }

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
    [InlineData("io ~ gamma(a)", "gamma() is not known")]
    [InlineData("boxcox(io, 7) ~ a", "the left side may use")]
    [InlineData("log(2) ~ a", "the left side needs a column")]
    [InlineData("io ~ a + a^2", "Write I(a^2)")]
    [InlineData("io ~ a / b", "Put arithmetic inside I()")]
    [InlineData("io ~ sqrt(a, 2)", "sqrt() cannot take 2")]
    [InlineData("io ~ poly(x, y, 9)", "a whole degree from 1 to 6")]
    [InlineData("io ~ a:poly(x, 2)", "cannot be part of an interaction")]
    [InlineData("io ~ a*b*c*d*e*f*g*h*i*j*k*l*m*n*o*p*q*r*s*t*u*v*w", "more than 200 terms")]
    [InlineData("io ~ ((((((((((((a))))))))))))", "nested more than 10 deep")]
    [InlineData("io ~ 0 + a", "always has an intercept")]
    [InlineData("io ~ a - b", "Put arithmetic inside I()")]
    [InlineData("io ~ .", "Name each covariate")]
    [InlineData("io ~ max(a, 0)", "write pmax()")]
    [InlineData("I(io - mean(io)) ~ a", "the left side cannot use mean()")]
    public void A_bad_formula_says_what_is_wrong(string formula, string message) =>
        Assert.Contains(message, Assert.Throws<FormatException>(() => FormulaParser.Parse(formula)).Message);

    [Theory]
    [InlineData("-")]
    [InlineData("a^")]
    [InlineData("a+")]
    public void An_endless_expression_is_refused_before_it_exhausts_the_stack(string step) =>
        Assert.All([400, 100_000], count =>
            Assert.Throws<FormatException>(() => FormulaParser.Parse($"z ~ I({string.Concat(Enumerable.Repeat(step, count))}a)"))
        );

    [Theory]
    [InlineData("boxcox(z, 0.25) ~ 1 + (a + log(`b c`)) * f:g + poly(x, y, 2)")]
    [InlineData("log10(z / 2 + 1) ~ (I(-a^2 >= 3 & !g == 'u') + scale(a))^2 + ifelse(f %in% c('a', 2), 1, pi * a)")]
    public void Damaged_formulas_are_parsed_or_refused_cleanly(string formula) =>
        Seeded.Fuzz<FormatException>(Encoding.UTF8.GetBytes(formula), 5000, bytes =>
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
