using ActorGeo.Analyses.Classes;
using ActorGeo.Analyses.Formulas;
using ActorGeo.Analyses.Inputs;
using ActorGeo.Contracts;
using ActorGeo.Contracts.Jobs;
using ActorGeo.Statistics.Regression;

namespace ActorGeo.Analyses.Responses;

/// <summary>A response as every job kind sees it: its formula, the design of its trend, and its classes.</summary>
/// <param name="key">Where the job describes it.</param>
/// <param name="data">The rows that fix the design.</param>
internal abstract class FormulaResponse(JobInputs inputs, string key, Formula formula, ClassesSpec? classes, Frame data)
{
    public string Key => key;

    public string Name => formula.Response;

    public Formula Formula => formula;

    public Design Design { get; } = new(formula, data);

    public ClassScheme? Classes { get; } = classes is null ? null : ClassScheme.Of(inputs, $"{key}.classes", classes);

    public virtual IReadOnlyList<string> CoefficientNames => Design.Names;

    /// <summary>The formulas of a job's <c>responses</c>.</summary>
    public static Formula[] Parse(JobInputs inputs, IEnumerable<string> texts)
    {
        var formulas = new List<Formula>();
        foreach ((int j, string text) in texts.Index())
        {
            try
            {
                Formula parsed = FormulaParser.Parse(text);
                formulas.Add(
                    formulas.Any(earlier => earlier.Response == parsed.Response)
                        ? throw new FormatException(
                            $"'{parsed.Response}' is a response already. Compare two models of one column in two jobs."
                        )
                        : parsed
                );
            }
            catch (FormatException fault)
            {
                throw inputs.Error($"responses[{j}].formula", fault.Message);
            }
        }

        return formulas.Count > 0
            ? [.. formulas]
            : throw inputs.Error("responses", "list at least one, as in '- formula: log(io) ~ altitude'.");
    }

    /// <summary>The response at some places, on the formula's scale; NaN where it is missing.</summary>
    public double[] Values(Frame frame)
    {
        double[] raw = frame.Numbers[Name];
        return frame.RowsWhere(place => !double.IsNaN(raw[place]) && !Formula.Transform.Accepts(raw[place])) is { } rows
            ? throw new InputException(
                $"{frame.Source}, {rows}: {Formula.Left} needs values {(Formula.Transform.Power > 0 ? "of zero or more" : "above zero")}. "
                    + "Correct them, list a missing-value code under 'data.missing', or choose another transform."
            )
            : [.. raw.Select(Formula.Transform.Apply)];
    }

    /// <summary>Refuses data from which the trend and a variance cannot be estimated.</summary>
    /// <param name="source">Names the data in messages.</param>
    public void RequireEstimable(string source, double[][] columns, double[] values)
    {
        string? fault =
            values.Length < columns.Length + 2
                ? $"{values.Length} usable rows are too few for the {columns.Length} coefficients of {Formula.Left}; it needs {columns.Length + 2}. Add data, or remove terms."
            : values.Distinct().Count() == 1 ? $"{Name} has the same value in every row, so there is nothing to map. Check the column."
            : columns.Append(values).Any(column => !column.All(value => Math.Abs(value) < 1e60))
                ? $"{Formula.Left} or one of its terms has values beyond 1e60. Rescale them, or list the code under 'data.missing'."
            : new OrthonormalBasis([.. columns, values]).FirstDependent switch
            {
                null => null,
                int c when c == columns.Length =>
                    $"the terms give {Formula.Left} exactly, so nothing is left for a spatial model. Remove the term that repeats the response.",
                int c =>
                    $"the term '{CoefficientNames[c]}' of {Formula.Left} is collinear with the terms before it (or constant). Remove it, or one of those.",
            };
        if (fault is not null)
        {
            throw new InputException($"{source}: {fault}");
        }
    }
}
