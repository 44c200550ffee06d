using System.Globalization;
using ActorGeo.Contracts.JobFiles;

namespace ActorGeo.Analyses.Formulas;

/// <summary>Parses arithmetic with R's precedence, loosest first: |, &amp;, !, comparisons, + and −, * and /, %%, a sign, ^.</summary>
internal sealed class ExpressionParser(Tokens tokens)
{
    /// <summary>Each operator is a level of recursion when an expression is computed.</summary>
    private const int MaxOperators = 200;

    private int _operators;

    public Expression Parse() => Chain(["|"], () => Chain(["&"], Negation));

    /// <summary>A column, or a function with its arguments.</summary>
    public Expression Named()
    {
        string name = tokens.Take("name")
            ?? throw tokens.Unexpected("A column's name belongs here; put it between backticks if it starts with a digit or a sign");
        return tokens.Accept("(") ? Function(name == "as.factor" ? "factor" : name) : new Column(name);
    }

    private Call Function(string name)
    {
        if (!Evaluator.Functions.Contains(name))
        {
            throw new FormatException($"{name}() is not known. {Spelling.Suggest(name, [.. Evaluator.Functions, "poly"], "functions")}");
        }

        if (name == "scale")
        {
            return tokens.Bracketed(Scale, "Write scale(a), or scale(a, center = TRUE, scale = FALSE)");
        }

        List<Expression> arguments = tokens.Bracketed(() => Arguments(name), $"Close the bracket of {name}()");
        if (!Evaluator.Takes(name, arguments.Count))
        {
            throw new FormatException(
                name == "boxcox" ? "write boxcox(column, λ)." : $"{name}() cannot take {arguments.Count} of its arguments here. Check its commas."
            );
        }

        return new Call(name, arguments);
    }

    /// <summary>Centring alone is written out as the arithmetic that it is.</summary>
    private Call Scale()
    {
        Expression values = Argument();
        _ = Option("center", true);
        bool onlyCentres = Option("scale", false);
        _ = Option("scale", true);
        _ = Option("center", true);
        return onlyCentres ? new("I", new Call("-", values, new Call("mean", values))) : new("scale", values);
    }

    /// <summary>Takes a further argument such as ", na.rm = TRUE", if it comes next.</summary>
    public bool Option(string name, bool value) =>
        tokens.Accept(",", name, "=", value ? "TRUE" : "FALSE") || tokens.Accept(",", name, "=", value ? "T" : "F");

    private List<Expression> Arguments(string function)
    {
        if (!Evaluator.IsSummary(function))
        {
            return List(Argument);
        }

        // Missing values are always left out of a summary.
        Expression values = Argument();
        _ = Option("na.rm", true);
        return tokens.Sees(",") && function is "min" or "max"
            ? throw new FormatException($"{function}() gives one number for all the rows. To compare row by row, write p{function}().")
            : [values];
    }

    private Expression Argument()
    {
        _ = tokens.Accept("base", "=") || tokens.Accept("lambda", "=") || tokens.Accept("digits", "=");
        Expression argument = Parse();
        return argument is Call { Function: "factor" }
            ? throw new FormatException("factor() makes a term of its own, and cannot stand inside a function.")
            : argument;
    }

    private List<T> List<T>(Func<T> item)
    {
        List<T> items = [item()];
        while (tokens.Accept(","))
        {
            items.Add(item());
        }

        return items;
    }

    private Expression Chain(string[] signs, Func<Expression> operand)
    {
        Expression left = operand();
        while (Operator(signs) is { } sign)
        {
            left = Operation(sign, left, operand());
        }

        return left;
    }

    private Expression Negation() => Operator("!") is null ? Comparison() : Operation("!", Negation());

    private Expression Comparison()
    {
        Expression left = Sum();
        if (Operator("<", "<=", ">", ">=", "==", "!=", "%in%") is not { } sign)
        {
            return left;
        }

        if (sign == "%in%")
        {
            return left is Column listed && tokens.Accept("c", "(")
                ? new LevelTest(listed.Name, sign, tokens.Bracketed(() => List(Level)))
                : throw tokens.Unexpected("Write it as in: soil %in% c('clay', 'loam')");
        }

        if (left is Column column && sign is "==" or "!=" && Quoted() is { } level)
        {
            return new LevelTest(column.Name, sign, [level]);
        }

        return Operation(sign, left, Sum());
    }

    /// <summary>A text in quotes, or TRUE or FALSE, which a table holds as text; null if something else comes next.</summary>
    private string? Quoted() => tokens.Take("text") ?? (tokens.Sees("TRUE") || tokens.Sees("FALSE") ? tokens.Take("name") : null);

    private string Level() => Quoted() ?? Number()?.ToString() ?? throw tokens.Unexpected("A level belongs here, in quotes if it is text");

    private Expression Sum() => Chain(["+", "-"], () => Chain(["*", "/"], () => Chain(["%%", "%/%"], Signed)));

    private Expression Signed() => Operator("-") is null ? Power() : Operation("-", Signed());

    private Expression Power()
    {
        Expression operand = Number() ?? (tokens.Accept("(") ? new Call("", tokens.Bracketed(Parse)) : Named());
        return Operator("^", "**") is null ? operand : Operation("^", operand, Signed());
    }

    private Constant? Number() => tokens.Take("number") is { } digits ? new(double.Parse(digits, CultureInfo.InvariantCulture)) : null;

    private string? Operator(params string[] signs)
    {
        string? sign = signs.FirstOrDefault(one => tokens.Accept(one));
        return sign is not null && ++_operators > MaxOperators
            ? throw new FormatException($"its arithmetic has more than {MaxOperators} operators. Compute it as a column of the table.")
            : sign;
    }

    /// <remarks>In a product or a quotient, pi is the number. Elsewhere it may be a column.</remarks>
    private static Call Operation(string sign, params Expression[] operands) =>
        operands.Any(operand => operand is Call { Function: "factor" })
            ? throw new FormatException("factor() makes a term of its own, and cannot be part of arithmetic.")
            : new(
                sign,
                [.. operands.Select(operand => sign is "*" or "/" && operand is Column { Name: "pi" } ? new Constant(Math.PI) : operand)]
            );
}
