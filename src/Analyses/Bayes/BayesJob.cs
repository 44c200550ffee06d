using ActorGeo.Analyses.Formulas;
using ActorGeo.Analyses.Inputs;
using ActorGeo.Analyses.Responses;
using ActorGeo.Analyses.Surfaces;
using ActorGeo.Analyses.Targets;
using ActorGeo.Contracts;
using ActorGeo.Contracts.Jobs;
using ActorGeo.Statistics.Numerics;

namespace ActorGeo.Analyses.Bayes;

/// <summary>A <c>bayes</c> job that has been read and found sound.</summary>
internal sealed class BayesJob
{
    /// <summary>Exact algebra costs the cube of the observations at every draw.</summary>
    public const int MaxObservations = 4000;
    public const int MaxDraws = 400_000;

    public BayesJob(JobInputs inputs, BayesSpec spec)
    {
        Inputs = inputs;
        if (spec.Mcmc.Chains * spec.Mcmc.Draws > MaxDraws)
        {
            throw inputs.Error(
                "mcmc",
                $"chains times draws is {spec.Mcmc.Chains * spec.Mcmc.Draws:N0}, and the limit is {MaxDraws:N0}. Ask for fewer."
            );
        }

        Formula[] formulas = FormulaResponse.Parse(inputs, spec.Responses.Select(response => response.Formula));
        BayesResponseSpec[] responses =
        [
            .. spec.Responses.Select(
                (response, j) =>
                    response with
                    {
                        Family = response.Family ?? spec.Family ?? "matern",
                        Nugget = response.Nugget ?? (!spec.Joint || j == formulas.Length - 1),
                    }
            ),
        ];
        Workspace = new Workspace(inputs, spec);
        Covariates = Variables.Of(formulas, Workspace.Data);
        string? duplicates = spec.Data.Duplicates
            ?? spec.Duplicates
            ?? (responses.All(response => response.Nugget == true) ? null : "error");
        Data = Samples.Complete(
            inputs,
            Covariates.With(formulas.Select(f => f.Response)).Read(Workspace.Data, Workspace.Rows, Workspace.System)
        );
        Data = duplicates is null ? Data : Samples.MergeDuplicates(inputs, Data, duplicates);

        Interval distances = Distances(Data);
        var built = new List<Response>();
        foreach ((int j, BayesResponseSpec response) in responses.Index())
        {
            built.Add(new Response(inputs, $"responses[{j}]", response, formulas[j], Data, distances, spec.Joint ? [.. built] : []));
        }

        Responses = built;
        Spec = spec with
        {
            Data = Workspace.Resolve(spec.Data) with { Duplicates = duplicates },
            Duplicates = null,
            Responses = [.. built.Select(r => r.Spec)],
        };
        Spec = Workspace.System.LocalCentre is null ? Spec with { Crs = Workspace.System.Name } : Spec;
        if (spec.Targets is not null)
        {
            Targets = TargetSet.Read(inputs, spec.Targets, Workspace, Covariates);
            TargetCovariates = CovariatesAt(Targets.Frame);
            UsableTargets = TargetChecks.Usable(inputs, Targets, [.. TargetCovariates.SelectMany(columns => columns)]);
            TargetChecks.WarnOfExtrapolation(inputs, Targets.Frame, Data);
        }

        Smooth = SmoothGrid.Of(inputs, spec.Surface, Workspace, Responses, Targets, UsableTargets);
    }

    public JobInputs Inputs { get; }

    /// <summary>With its defaults filled in.</summary>
    public BayesSpec Spec { get; }

    public Workspace Workspace { get; }

    public Variables Covariates { get; }

    /// <summary>The observations that are used.</summary>
    public Frame Data { get; }

    public IReadOnlyList<Response> Responses { get; }

    public TargetSet? Targets { get; }

    public double[][][] TargetCovariates { get; } = [];

    /// <summary>The places of the targets' frame that get a prediction.</summary>
    public int[] UsableTargets { get; } = [];

    public SmoothGrid? Smooth { get; }

    /// <summary>The kept draws of all chains of one response.</summary>
    public int DrawCount => Spec.Mcmc.Chains * Spec.Mcmc.Draws;

    /// <summary>For each response, the columns of its design without the earlier responses.</summary>
    public double[][][] CovariatesAt(Frame frame) => [.. Responses.Select(response => response.Design.Columns(frame))];

    /// <summary>The least positive distance between two sites, and the greatest.</summary>
    private static Interval Distances(Frame data)
    {
        if (data.Count > MaxObservations)
        {
            throw new InputException(
                $"{data.Source} has {data.Count:N0} usable rows, and the limit of 'bayes' is {MaxObservations:N0}. Thin the data, or map a part with 'data.where'."
            );
        }

        Samples.RequireSeveralSites(data);
        return Interval.Of(data.Sites.SelectMany((site, i) => data.Sites.Take(i).Select(site.DistanceTo)).Where(distance => distance > 0));
    }
}
