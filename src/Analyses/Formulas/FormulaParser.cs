using ActorGeo.Statistics.Regression;

namespace ActorGeo.Analyses.Formulas;

/// <summary>Parses R's notation for linear models: '^' binds tighter than ':', ':' than '*', and '*' than '+'.</summary>
internal sealed class FormulaParser
{
    private const int MaxTerms = 200,
        MaxDegree = 6;

    private const string KeepsIntercept = "A model always has an intercept, so leave out '- 1' and '0 +'";

    public const string OnlyInBayes = "s() and (1 | group) need 'kind: bayes'. Here, use poly(x, 3) or factor(group).";

    private readonly Tokens _tokens;

    private FormulaParser(string text) => _tokens = new(text);

    /// <exception cref="FormatException">With a message for the user.</exception>
    public static Formula Parse(string text)
    {
        var parser = new FormulaParser(text);
        Expression left = new ExpressionParser(parser._tokens).Parse();
        parser._tokens.Expect("~", "Write a formula as in: log(io) ~ altitude. Put a name with spaces or signs between backticks");
        Expression unscaled = left is Call { Function: "scale" } scaled ? scaled.Arguments[0] : left;
        if (!unscaled.Variables(null).Any() || Calls(unscaled, "scale") || Calls(unscaled, "factor"))
        {
            throw new FormatException("the left side needs a column of numbers, and may use scale() only around the whole of it.");
        }

        if (Evaluator.Functions.Where(Evaluator.IsSummary).FirstOrDefault(summary => Calls(unscaled, summary)) is { } taken)
        {
            throw new FormatException($"the left side cannot use {taken}(). Write the number itself, or scale() around the whole side.");
        }

        LeftSide side = LeftSide.Of(unscaled);
        return new Formula(side.Subject, side.Transform, left.ToString(), parser.Right()) { IsScaled = unscaled != left };
    }

    /// <summary>A right side alone, which may keep its '~'. The formula has no response.</summary>
    /// <inheritdoc cref="Parse"/>
    public static Formula ParseTrend(string text)
    {
        var parser = new FormulaParser(text);
        parser._tokens.Accept("~");
        var formula = new Formula(new Column(""), Transform.Identity, "", parser.Right());
        return formula.HasPenalties ? throw new FormatException(OnlyInBayes) : formula;
    }

    private static bool Calls(Expression expression, string function) =>
        expression is Call call && (call.Function == function || call.Arguments.Any(argument => Calls(argument, function)));

    private static List<Term> Distinct(IEnumerable<Term> all)
    {
        List<Term> terms = [];
        foreach (Term term in all.Where(term => !terms.Any(term.SameAs)))
        {
            terms.Add(terms.Count < MaxTerms ? term : throw new FormatException($"it has more than {MaxTerms} terms. Use fewer."));
        }

        return terms;
    }

    private static List<Term> Interactions(List<Term> left, List<Term> right) =>
        left.Concat(right).Any(term => term.Degree is not null || term.Kind != TermKind.Fixed)
            ? throw new FormatException("poly(), s() or (1 | group) cannot be part of an interaction. Join it to the rest with +.")
            : [.. left.SelectMany(a => right.Select(b => new Term([.. a.Parts.Union(b.Parts)])))];

    private static List<Term> Crossed(List<Term> left, List<Term> right) => [.. left, .. right, .. Interactions(left, right)];

    private Term[] Right()
    {
        List<Term> terms = Sum();
        return _tokens.AtEnd
            ? [.. terms.Where(term => term.Parts.Count > 0).OrderBy(term => (term.Kind, term.Degree is null ? term.Parts.Count : 1))]
            : throw _tokens.Unexpected(
                "Terms are joined by +, : and *. Put arithmetic inside I(), and a name with other signs or spaces between backticks"
            );
    }

    private List<Term> Sum()
    {
        List<Term> terms = Product();
        while (_tokens.Sees("+") || _tokens.Sees("-"))
        {
            terms = _tokens.Accept("+") ? Distinct([.. terms, .. Product()]) : Without(terms);
        }

        return terms;
    }

    private List<Term> Product() => Chain("*", () => Chain(":", Power, Interactions), Crossed);

    /// <summary>a * b - a:b is a + b. R passes over a term that is not there, but whoever writes a - b means a difference.</summary>
    private List<Term> Without(List<Term> terms)
    {
        if (_tokens.Sees("-", "1"))
        {
            throw _tokens.Unexpected(KeepsIntercept);
        }

        _tokens.Accept("-");
        List<Term> removed = Product();
        return removed.All(term => terms.Any(term.SameAs))
            ? [.. terms.Where(term => !removed.Any(term.SameAs))]
            : throw new FormatException("outside I(), '-' removes a term that stands before it. Put arithmetic inside I().");
    }

    private List<Term> Chain(string sign, Func<List<Term>> operand, Func<List<Term>, List<Term>, List<Term>> combine)
    {
        List<Term> terms = operand();
        while (_tokens.Accept(sign))
        {
            terms = Distinct(combine(terms, operand()));
        }

        return terms;
    }

    /// <summary>(a + b + c)^2 is the terms and their interactions in pairs. R takes a^2 for plain a, which nobody means.</summary>
    private List<Term> Power()
    {
        List<Term> terms = Atom();
        if (!_tokens.Accept("^"))
        {
            return terms;
        }

        if (terms is [{ Parts: [var only], Degree: null }])
        {
            throw new FormatException(
                $"outside I(), '^' crosses terms and raises nothing to a power. Write I({only}^2), or poly({only}, 2)."
            );
        }

        int order = Degree(_tokens.Take("number") is { } digits ? double.Parse(digits, null) : null, "'^' takes");
        return Enumerable.Range(1, order - 1).Aggregate(terms, (crossed, _) => Distinct(Crossed(crossed, terms)));
    }

    private List<Term> Atom()
    {
        if (_tokens.Sees("0") || _tokens.Sees("-", "1"))
        {
            throw _tokens.Unexpected(KeepsIntercept);
        }

        if (_tokens.Sees("."))
        {
            throw _tokens.Unexpected("Name each covariate, since a table also holds coordinates and codes");
        }

        if (_tokens.Accept("1"))
        {
            return [new Term([])];
        }

        if (_tokens.Accept("(", "1", "|"))
        {
            const string Remedy = "Write (1 | column), with one column of groups";
            string group = _tokens.Bracketed(() => _tokens.Take("name") ?? throw _tokens.Unexpected(Remedy), Remedy);
            return [new Term([new Column(group)], Kind: TermKind.Group)];
        }

        if (_tokens.Accept("s", "("))
        {
            Expression variable = _tokens.Bracketed(
                () => new ExpressionParser(_tokens).Parse(),
                "s() takes one variable, and needs no other setting"
            );
            return variable.IsLogical || Calls(variable, "factor")
                ? throw new FormatException("s() takes a number, not a factor.")
                : [new Term([variable]), new Term([variable], Kind: TermKind.Smooth)];
        }

        if (_tokens.Accept("("))
        {
            return _tokens.Bracketed(Sum);
        }

        return [_tokens.Accept("poly", "(") ? _tokens.Bracketed(Polynomial) : new Term([new ExpressionParser(_tokens).Named()])];
    }

    private Term Polynomial()
    {
        var parts = new List<Expression>();
        while (true)
        {
            _tokens.Accept("degree", "=");
            var parser = new ExpressionParser(_tokens);
            Expression argument = parser.Parse();
            if (Evaluator.ConstantValue(argument) is double degree)
            {
                // Orthogonal and raw polynomials give the same trend, and the coefficients are always those of the raw ones.
                _ = parser.Option("raw", true) || parser.Option("raw", false);
                bool areColumns = parts.Count is >= 1 and <= 3 && !parts.Any(part => Calls(part, "factor"));
                return new Term(parts, Degree(areColumns ? degree : null, "poly() takes up to three columns, and"));
            }

            parts.Add(argument);
            _tokens.Expect(",", "Write poly(x, y, degree)");
        }
    }

    private static int Degree(double? degree, string taker) =>
        degree is >= 1 and <= MaxDegree && double.IsInteger(degree.Value)
            ? (int)degree
            : throw new FormatException($"{taker} a whole degree from 1 to {MaxDegree}.");
}
