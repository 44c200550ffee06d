using ActorGeo.Analyses.Classes;
using ActorGeo.Analyses.Formulas;
using ActorGeo.Analyses.Inputs;
using ActorGeo.Contracts;
using ActorGeo.Contracts.Jobs;
using ActorGeo.Formats.Tables;
using ActorGeo.Reports;
using ActorGeo.Statistics.Regression;
using MathNet.Numerics.Statistics;

namespace ActorGeo.Analyses.Responses;

/// <summary>A response as every job kind sees it: its formula, the design of its trend, and its classes.</summary>
/// <param name="key">Where the job describes it.</param>
/// <param name="data">The rows that fix the design.</param>
internal abstract class FormulaResponse(JobInputs inputs, string key, Formula formula, ClassesSpec? classes, Frame data)
{
    public string Key => key;

    public string Name => Formula.Response;

    public Formula Formula { get; } = formula.IsScaled ? Standardised(formula, data) : formula;

    /// <summary>Whether every value in the data is zero or more.</summary>
    public bool IsNeverNegative { get; } = !data.Numbers[formula.Response].Any(value => value < 0);

    /// <summary>The rows that fix the design.</summary>
    public Frame Rows { get; } = data;

    public Design Design { get; } = new(formula, data);

    public ClassScheme? Classes { get; } = classes is null ? null : ClassScheme.Of(inputs, $"{key}.classes", classes);

    public virtual IReadOnlyList<string> CoefficientNames => Design.Names;

    /// <summary>Whether its maps are of a probability or a rate, or have zeros, so that validation is not on the formula's scale.</summary>
    public virtual bool IsLinked => false;

    /// <summary>From the data's scale to the one on which it is validated.</summary>
    public Transform ValidatedScale => IsLinked ? Transform.Identity : Formula.Transform;

    /// <summary>What is validated, for a reader.</summary>
    public string ValidatedName => IsLinked ? Name : Formula.Left;

    /// <summary>What its maps show, for a reader.</summary>
    public virtual string MappedName => Name;

    /// <summary>What its predictive density is per: only responses that agree in this can be compared by it.</summary>
    public virtual string Measure => "measurements";

    /// <summary>At each of some rows of the data, the quantity that is mapped, as it was observed.</summary>
    public virtual double[] Mapped(Frame frame) => frame.Numbers[Name];

    /// <summary>The number of trials of each row; null unless it is binomial.</summary>
    public virtual double[]? Trials(Frame frame) => null;

    /// <summary>log dz/dy at a place, which takes its validation's density to the data's scale.</summary>
    public virtual double LogSlope(Frame frame, int place) => ValidatedScale.LogSlope(frame.Numbers[Name][place]);

    /// <summary>Its trend, as a node needs it.</summary>
    /// <param name="text">Its formula, as the job has it.</param>
    protected DesignData Describe(string text, DesignForm form) => new(text, FrameData.Of(Rows), form);

    /// <summary>The formulas of a job's <c>responses</c>.</summary>
    public static Formula[] Parse(JobInputs inputs, IEnumerable<string> texts)
    {
        var formulas = new List<Formula>();
        foreach ((int j, string text) in texts.Index())
        {
            try
            {
                Formula parsed = FormulaParser.Parse(text);
                if (parsed.HasPenalties && inputs.Document.Spec is not BayesSpec)
                {
                    throw new FormatException(FormulaParser.OnlyInBayes);
                }

                formulas.Add(
                    formulas.Any(earlier => earlier.Response == parsed.Response)
                        ? throw new FormatException(
                            $"'{parsed.Response}' is a response already. Compare two models of one column as 'variants'."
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

    /// <summary>The unit that its column states; empty if there is none, or it is arithmetic on columns.</summary>
    public virtual string UnitIn(Table table) =>
        Formula.Subject is Column own && table.Find(own.Name) is int at ? table.Headings[at].StatedUnit : "";

    /// <summary>The response at some places, on the formula's scale; NaN where it is missing.</summary>
    public virtual double[] Values(Frame frame)
    {
        double[] raw = frame.Numbers[Name];
        Transform transform = Formula.Transform;
        string floor = transform.Floor == 0 ? "zero" : Display.Number(transform.Floor, 6);
        return frame.RowsWhere(place => !double.IsNaN(raw[place]) && !transform.Accepts(raw[place])) is { } rows
            ? throw new InputException(
                $"{frame.Source}, {rows}: {Formula.Left} needs values {(transform.Power > 0 ? $"of {floor} or more" : $"above {floor}")}. "
                    + "Correct them, list a missing-value code under 'data.missing', or choose another transform"
                    + (transform == Transform.Log && raw.All(value => !(value < 0)) ? $", such as log({Name} + 1)." : ".")
            )
            : [.. raw.Select(transform.Apply)];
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
                    $"the term '{CoefficientNames[c]}' of {Formula.Left} is collinear with the terms before it (or constant). Remove it, or one of those."
                        + (
                            CoefficientNames[c].Contains('^')
                                ? " Powers of large numbers are collinear to rounding error; poly() avoids that."
                                : ""
                        ),
            };
        if (fault is not null)
        {
            throw new InputException($"{source}: {fault}");
        }
    }

    /// <summary>Completes the transform of scale(): (z − mean) / sd, over the data.</summary>
    private static Formula Standardised(Formula formula, Frame data)
    {
        Transform inner = formula.Transform;
        (double mean, double sd) = data.Numbers[formula.Response].Where(inner.Accepts).Select(inner.Apply).MeanStandardDeviation();
        return sd > 0 ? formula with { Transform = inner.Plus(-mean).Over(sd) } : formula;
    }
}
