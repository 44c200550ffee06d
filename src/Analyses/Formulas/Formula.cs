using ActorGeo.Statistics.Regression;

namespace ActorGeo.Analyses.Formulas;

/// <summary>A column, perhaps inside <c>log</c>, <c>sqrt</c> or <c>factor</c>.</summary>
internal sealed record Variable(string Column, string? Function = null)
{
    /// <summary>On the right of a formula, x and y are always the working coordinates.</summary>
    public bool IsCoordinate => Column is "x" or "y";

    public override string ToString() => Function is "log" or "sqrt" ? $"{Function}({Column})" : Column;
}

/// <summary>The product of its variables; or, with a degree, every monomial of them up to that degree.</summary>
internal sealed record Term(IReadOnlyList<Variable> Variables, int? Degree = null)
{
    public bool SameAs(Term other) => Degree == other.Degree && Variables.ToHashSet().SetEquals(other.Variables);
}

/// <param name="Response">The column, which also names the response.</param>
/// <param name="Left">The left side as it is shown, such as log(io).</param>
/// <param name="Terms">Beside the intercept, which is always there.</param>
internal sealed record Formula(string Response, Transform Transform, string Left, IReadOnlyList<Term> Terms)
{
    public IEnumerable<Variable> Variables => Terms.SelectMany(term => term.Variables);
}
