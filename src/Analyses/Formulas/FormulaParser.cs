using System.Globalization;
using System.Text.RegularExpressions;
using ActorGeo.Statistics.Regression;

namespace ActorGeo.Analyses.Formulas;

/// <summary>Parses R's notation for linear models: ':' binds tighter than '*', and '*' than '+'.</summary>
internal sealed partial class FormulaParser
{
    private const int MaxTerms = 200,
        MaxDepth = 10,
        MaxDegree = 6;

    private readonly Queue<Match> _tokens;

    private FormulaParser(string text) => _tokens = new(Token().Matches(text));

    /// <exception cref="FormatException">With a message for the user.</exception>
    public static Formula Parse(string text)
    {
        var parser = new FormulaParser(text);
        (string column, Transform transform, string left) = parser.Left();
        parser.Expect("~", "Write a formula as in: log(io) ~ altitude");
        return new Formula(column, transform, left, parser.Right());
    }

    /// <summary>A right side alone, which may keep its '~'. The formula has no response.</summary>
    /// <inheritdoc cref="Parse"/>
    public static Formula ParseTrend(string text)
    {
        var parser = new FormulaParser(text);
        parser.Accept("~");
        return new Formula("", Transform.Identity, "", parser.Right());
    }

    private Term[] Right()
    {
        List<Term> terms = Sum(0);
        return _tokens.Count > 0
            ? throw Unexpected("Terms are joined by +, : and *. Put a name with other signs or spaces between backticks")
            : [.. terms.Where(term => term.Variables.Count > 0).OrderBy(term => term.Degree is null ? term.Variables.Count : 1)];
    }

    private (string Column, Transform Transform, string Shown) Left()
    {
        string name = Name();
        if (!Accept("("))
        {
            return (name, Transform.Identity, name);
        }

        string column = Name();
        double? lambda = name == "boxcox" && Expect(",", "Write boxcox(column, λ)") ? Number() : null;
        Expect(")", "The left side is one column, perhaps inside log, sqrt or boxcox");
        return name switch
        {
            "log" => (column, Transform.Log, $"log({column})"),
            "sqrt" => (column, Transform.Sqrt, $"sqrt({column})"),
            _ when lambda is >= -5 and <= 5 => (
                column,
                Transform.BoxCox(lambda.Value),
                FormattableString.Invariant($"boxcox({column}, {lambda})")
            ),
            _ => throw new FormatException("the left side may use log(column), sqrt(column), or boxcox(column, λ) with λ from -5 to 5."),
        };
    }

    private List<Term> Sum(int depth) =>
        Chain(
            "+",
            () => Chain("*", () => Chain(":", () => Atom(depth), Cross), (a, b) => [.. a, .. b, .. Cross(a, b)]),
            (a, b) => [.. a, .. b]
        );

    private List<Term> Chain(string sign, Func<List<Term>> operand, Func<List<Term>, List<Term>, List<Term>> combine)
    {
        List<Term> terms = operand();
        while (Accept(sign))
        {
            List<Term> combined = combine(terms, operand());
            terms = [];
            foreach (Term term in combined.Where(term => !terms.Any(term.SameAs)))
            {
                terms.Add(terms.Count < MaxTerms ? term : throw new FormatException($"it has more than {MaxTerms} terms. Use fewer."));
            }
        }

        return terms;
    }

    private static List<Term> Cross(List<Term> left, List<Term> right) =>
        left.Concat(right).Any(term => term.Degree is not null)
            ? throw new FormatException("poly() cannot be part of an interaction. Join it to the rest with +.")
            : [.. left.SelectMany(a => right.Select(b => new Term([.. a.Variables.Union(b.Variables)])))];

    private List<Term> Atom(int depth)
    {
        if (Accept("1"))
        {
            return [new Term([])];
        }

        if (Accept("("))
        {
            List<Term> inner =
                depth < MaxDepth ? Sum(depth + 1) : throw new FormatException($"brackets are nested more than {MaxDepth} deep. Use fewer.");
            Expect(")", "Close the bracket");
            return inner;
        }

        string name = Name();
        if (!Accept("("))
        {
            return [new Term([new Variable(name)])];
        }

        Term term = name switch
        {
            "log" or "sqrt" or "factor" => new Term([new Variable(Name(), name)]),
            "poly" => Polynomial(),
            _ => throw new FormatException($"{name}() is not known. The right side may use log(), sqrt(), factor() and poly()."),
        };
        Expect(")", $"{name}() takes plain columns");
        return [term];
    }

    private Term Polynomial()
    {
        var variables = new List<Variable>();
        do
        {
            variables.Add(new Variable(Name(), "poly"));
            Expect(",", "Write poly(x, y, degree)");
        } while (_tokens.TryPeek(out Match? next) && next.Groups["name"].Success);
        double degree = Number();
        return double.IsInteger(degree) && degree is >= 1 and <= MaxDegree && variables.Count <= 3
            ? new Term(variables, (int)degree)
            : throw new FormatException($"poly() takes up to three columns, and a whole degree from 1 to {MaxDegree}.");
    }

    private string Name() =>
        _tokens.TryPeek(out Match? next) && next.Groups["name"].Success
            ? _tokens.Dequeue().Groups["name"].Value
            : throw Unexpected("A column's name belongs here; put it between backticks if it starts with a digit or a sign");

    private double Number() =>
        (Accept("-") ? -1 : 1)
        * (
            _tokens.TryPeek(out Match? next) && next.Groups["number"].Success
                ? double.Parse(_tokens.Dequeue().Value, CultureInfo.InvariantCulture)
                : throw Unexpected("A number belongs here")
        );

    private bool Accept(string sign) => _tokens.TryPeek(out Match? next) && next.Value == sign && _tokens.TryDequeue(out _);

    private bool Expect(string sign, string remedy) => Accept(sign) ? true : throw Unexpected(remedy);

    private FormatException Unexpected(string remedy) =>
        new(
            _tokens.TryPeek(out Match? next)
                ? $"'{next.Value}' at character {next.Index + 1} was not expected. {remedy}."
                : $"it ends too soon. {remedy}."
        );

    [GeneratedRegex(@"(?<number>([0-9]+\.?[0-9]*|\.[0-9]+)([eE][-+]?[0-9]+)?)|(?<name>[\p{L}_][\w.]*)|`(?<name>[^`]+)`|\S")]
    private static partial Regex Token();
}
