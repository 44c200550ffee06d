using ActorGeo.Analyses.Bayes.Kernels;
using ActorGeo.Analyses.Formulas;
using ActorGeo.Analyses.Inputs;
using ActorGeo.Analyses.Responses;
using ActorGeo.Contracts.JobFiles;
using ActorGeo.Contracts.Jobs;
using ActorGeo.Statistics.Bayes;
using ActorGeo.Statistics.Covariance;

namespace ActorGeo.Analyses.Bayes;

/// <summary>One response of a valid job, with its model.</summary>
internal sealed class Response : FormulaResponse
{
    /// <param name="spec">With its family and nugget settled.</param>
    /// <param name="parents">The earlier responses that enter its design.</param>
    /// <param name="options">Those that all the responses share.</param>
    public Response(
        JobInputs inputs,
        string key,
        BayesResponseSpec spec,
        Formula formula,
        Frame data,
        SiteDistances distances,
        IReadOnlyList<Response> parents,
        ModelOptions options
    )
        : base(inputs, key, formula, spec.Classes, data)
    {
        Parents = parents;
        CorrelationFamily family = CorrelationFamily.Find(spec.Family!)
            ?? throw inputs.Error(
                $"{key}.family",
                $"'{spec.Family}' is not a bounded family. {Spelling.Suggest(spec.Family!, [.. CorrelationFamily.All.Select(f => f.Name)], "families")}"
            );
        double[] values = Values(data);
        double[][] columns = [.. Design.Columns(data), .. parents.Select(parent => parent.Model.Response)];
        RequireEstimable(data.Source, columns, values);

        var resolver = new PriorResolver(inputs, $"{key}.priors", Formula);
        PriorsSpec priors = resolver.Resolve(spec, family, distances, values);
        Spec = spec with { Priors = priors };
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
        bool isGiven = (spec.Azimuth ?? spec.Ratio) is not null;
        inputs.Refuse(
            ($"{key}.azimuth", spec.Azimuth is not (null or (>= -360 and <= 360)), "give degrees clockwise from north, from -360 to 360."),
            ($"{key}.ratio", spec.Ratio is not (null or (>= 0.001 and <= 1)), "give the shortest range over the longest, from 0.001 to 1."),
            (
                $"{key}.anisotropic",
                spec.Anisotropic is not null && isGiven,
                "give either this or 'azimuth' and 'ratio'. Of those two, one that is left out is sampled."
            )
        );
        Options = options with { LogUniformPhi = priors.Phi!.Family == PriorResolver.LogUniform };
        if (spec.Anisotropic ?? (isGiven && spec.Ratio != 1))
        {
            Options = Options with { Azimuth = (spec.Azimuth + 360) % 180 ?? double.NaN, Ratio = spec.Ratio ?? double.NaN };
        }

        Model = Data.ToModel(Options);
    }

    /// <summary>With its defaults filled in.</summary>
    public BayesResponseSpec Spec { get; }

    public IReadOnlyList<Response> Parents { get; }

    public ModelData Data { get; }

    public ModelOptions Options { get; }

    public SpatialModel Model { get; }

    /// <summary>Without the earlier responses.</summary>
    public DesignData DesignData => Describe(Spec.Formula, DesignForm.Plain);

    public override IReadOnlyList<string> CoefficientNames => [.. Design.Names, .. Parents.Select(parent => $"alpha[{parent.Name}]")];
}
