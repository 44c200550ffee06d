using ActorGeo.Analyses.Inputs;

namespace ActorGeo.Analyses.Formulas;

/// <summary>Finds the columns of a table that some formulas read.</summary>
internal static class FormulaColumns
{
    /// <summary>
    /// The covariates. A column is a factor if it is marked as one, or is mostly text; a stray word among numbers is an error,
    /// and censored cells such as &lt;0.1 are not text.
    /// </summary>
    public static Variables Of(IEnumerable<Formula> formulas, PlaceTable data)
    {
        bool IsText(Variable variable) =>
            data.CovariateFor(variable.Column) is { } covariate
                ? covariate.Words is not null
                : Variables.IsText(data.Table, data.Column(variable.Column, "a formula"));

        ILookup<bool, string> columns = formulas
            .SelectMany(formula => formula.Variables)
            .Where(variable => !variable.IsCoordinate)
            .Distinct()
            .ToLookup(
                variable =>
                    variable.Function == "factor" || (variable.Function is null && !data.Computes(variable.Column) && IsText(variable)),
                variable => variable.Column
            );
        return new([.. columns[false].Distinct()], [.. columns[true].Distinct()]);
    }
}
