using System.Globalization;

namespace ActorGeo.Analyses.Formulas;

/// <summary>Arithmetic on columns, in R's notation. Its text, written as R prints it, names its coefficient.</summary>
internal abstract record Expression
{
    /// <summary>Whether its values are TRUE and FALSE, which count as 1 and 0.</summary>
    public virtual bool IsLogical => false;

    /// <summary>The columns that it reads.</summary>
    /// <param name="use">The <see cref="Variable.Function"/> of a column that stands alone here.</param>
    public virtual IEnumerable<Variable> Variables(string? use) => [];
}

internal sealed record Constant(double Value) : Expression
{
    public override string ToString() => Value == Math.PI ? "pi" : Value.ToString(CultureInfo.InvariantCulture);
}

internal sealed record Column(string Name) : Expression
{
    public override IEnumerable<Variable> Variables(string? use) => [new(Name, use)];

    public override string ToString() => Name;
}

/// <summary>Whether a column of text has one of some levels: soil == "clay", or soil %in% c("clay", "loam").</summary>
internal sealed record LevelTest(string Column, string Operator, IReadOnlyList<string> Levels) : Expression
{
    public override bool IsLogical => true;

    public override IEnumerable<Variable> Variables(string? use) => [new(Column, "factor")];

    public bool Equals(LevelTest? other) => ToString() == other?.ToString();

    public override int GetHashCode() => ToString().GetHashCode(StringComparison.Ordinal);

    public override string ToString()
    {
        string levels = string.Join(", ", Levels.Select(level => $"\"{level}\""));
        return $"{Column} {Operator} {(Operator == "%in%" ? $"c({levels})" : levels)}";
    }
}

/// <summary>A function or an operator. Brackets are the function with an empty name.</summary>
internal sealed record Call(string Function, params IReadOnlyList<Expression> Arguments) : Expression
{
    public override bool IsLogical =>
        Function is "" or "I" ? Arguments[0].IsLogical : Function is "<" or "<=" or ">" or ">=" or "==" or "!=" or "&" or "|" or "!";

    public override IEnumerable<Variable> Variables(string? use) =>
        Arguments.SelectMany(argument => argument.Variables(Function == "factor" ? "factor" : "numeric"));

    public bool Equals(Call? other) => Function == other?.Function && Arguments.SequenceEqual(other.Arguments);

    public override int GetHashCode() => HashCode.Combine(Function, Arguments[0]);

    public override string ToString() =>
        (Function, Arguments) switch
        {
            _ when Function.Length == 0 || char.IsLetter(Function[0]) => $"{Function}({string.Join(", ", Arguments)})",
            (_, [var operand]) => $"{Function}{operand}",
            ("/" or "^" or "%%" or "%/%", _) => string.Join(Function, Arguments),
            _ => string.Join($" {Function} ", Arguments),
        };
}
