using ActorGeo.Statistics.Regression;

namespace ActorGeo.Analyses.Formulas;

/// <summary>A column that a formula reads.</summary>
/// <param name="Function">"factor" where its levels are needed, "numeric" where its numbers are, and null where either serves.</param>
internal sealed record Variable(string Column, string? Function = null)
{
    /// <summary>On the right of a formula, x and y are always the working coordinates.</summary>
    public bool IsCoordinate => Column is "x" or "y";
}

internal enum TermKind
{
    Fixed,

    /// <summary>What s(x) adds to the straight line in x.</summary>
    Smooth,

    /// <summary>(1 | group): an intercept for each level, drawn from one normal distribution.</summary>
    Group,
}

/// <summary>The product of its parts; or, with a degree, every monomial of them up to that degree.</summary>
internal sealed record Term(IReadOnlyList<Expression> Parts, int? Degree = null, TermKind Kind = TermKind.Fixed)
{
    public bool SameAs(Term other) => Kind == other.Kind && Degree == other.Degree && Parts.ToHashSet().SetEquals(other.Parts);
}

/// <param name="Subject">What is mapped, on the data's scale: a column, or arithmetic on columns that no transform undoes.</param>
/// <param name="Left">The left side as it is shown, such as log(io).</param>
/// <param name="Terms">Beside the intercept, which is always there.</param>
internal sealed record Formula(Expression Subject, Transform Transform, string Left, IReadOnlyList<Term> Terms)
{
    /// <summary>The name of the response.</summary>
    public string Response { get; } = Subject.ToString();

    /// <summary>Whether the left side is inside scale(), which the transform cannot hold until the data is read.</summary>
    public bool IsScaled { get; init; }

    /// <summary>The columns of the right side that a target needs.</summary>
    public IEnumerable<Variable> Variables =>
        Terms
            .Where(term => term.Kind != TermKind.Group)
            .SelectMany(term =>
                term.Parts.SelectMany(part => part.Variables(term is { Degree: null, Kind: TermKind.Fixed } ? null : "numeric"))
            );

    /// <summary>The columns of its groups, which only the observations have.</summary>
    public IEnumerable<string> Groups => Terms.Where(term => term.Kind == TermKind.Group).Select(term => term.Parts[0].ToString());

    public bool HasPenalties => Terms.Any(term => term.Kind != TermKind.Fixed);
}
