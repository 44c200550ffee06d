using ActorGeo.Analyses.Bayes.Kernels;
using ActorGeo.Analyses.Classes;
using ActorGeo.Analyses.Formulas;
using ActorGeo.Analyses.Inputs;
using ActorGeo.Contracts;
using ActorGeo.Contracts.JobFiles;
using ActorGeo.Contracts.Jobs;
using ActorGeo.Statistics.Bayes;
using ActorGeo.Statistics.Covariance;
using ActorGeo.Statistics.Numerics;
using ActorGeo.Statistics.Regression;

namespace ActorGeo.Analyses.Bayes;

/// <summary>One response of a valid job, with its model.</summary>
internal sealed class Response
{
    /// <param name="spec">With its family and nugget settled.</param>
    /// <param name="parents">The earlier responses that enter its design.</param>
    public Response(
        JobInputs inputs,
        string key,
        BayesResponseSpec spec,
        Formula formula,
        Frame data,
        Interval distances,
        IReadOnlyList<Response> parents
    )
    {
        (Key, Formula, Parents, Design) = (key, formula, parents, new Design(formula, data));
        CorrelationFamily family = CorrelationFamily.Find(spec.Family!)
            ?? throw inputs.Error(
                $"{key}.family",
                $"'{spec.Family}' is not a bounded family. {Spelling.Suggest(spec.Family!, [.. CorrelationFamily.All.Select(f => f.Name)], "families")}"
            );
        double[] values = Values(data);
        double[][] columns = [.. Design.Columns(data), .. parents.Select(parent => parent.Model.Response)];
        RequireEstimable(data.Source, columns, values);

        var resolver = new PriorResolver(inputs, $"{key}.priors", formula);
        PriorsSpec priors = resolver.Resolve(spec, family, distances, values);
        Spec = spec with { Priors = priors };
        Classes = spec.Classes is null ? null : ClassScheme.Of(inputs, $"{key}.classes", spec.Classes);
        Data = new ModelData(
            PlacesData.Of(data.Sites),
            columns,
            values,
            parents.Count,
            family.Name,
            PriorResolver.Bounds(priors.Phi),
            PriorResolver.Bounds(priors.Nu ?? priors.Exponent),
            spec.Nugget == true,
            resolver.Elicit(priors.Variance!),
            priors.Nugget is null ? null : resolver.Elicit(priors.Nugget)
        );
        Model = Data.ToModel();
    }

    public string Key { get; }

    public string Name => Formula.Response;

    /// <summary>With its defaults filled in.</summary>
    public BayesResponseSpec Spec { get; }

    public Formula Formula { get; }

    public Design Design { get; }

    public IReadOnlyList<Response> Parents { get; }

    public ClassScheme? Classes { get; }

    public ModelData Data { get; }

    public SpatialModel Model { get; }

    public IReadOnlyList<string> CoefficientNames => [.. Design.Names, .. Parents.Select(parent => $"alpha[{parent.Name}]")];

    /// <summary>The response at some places, on the formula's scale.</summary>
    public double[] Values(Frame frame)
    {
        double[] raw = frame.Numbers[Name];
        return frame.RowsWhere(place => !Formula.Transform.Accepts(raw[place])) is { } rows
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
