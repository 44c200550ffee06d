using ActorGeo.Analyses.Bayes.Kernels;
using ActorGeo.Analyses.Formulas;
using ActorGeo.Analyses.Inputs;
using ActorGeo.Analyses.Responses;
using ActorGeo.Analyses.Screening;
using ActorGeo.Analyses.Surfaces;
using ActorGeo.Analyses.Targets;
using ActorGeo.Contracts;
using ActorGeo.Contracts.Jobs;
using ActorGeo.Statistics.Vecchia;

namespace ActorGeo.Analyses.Bayes;

/// <summary>A <c>bayes</c> job that has been read and found sound.</summary>
internal sealed class BayesJob
{
    /// <summary>Exact algebra costs the cube of the observations at every draw.</summary>
    private const int MostExact = 4000,
        UsualExact = 1000,
        MostObservations = 500_000,
        MaxDraws = 400_000;

    private readonly ResponseColumns _columns;

    public BayesJob(JobInputs inputs, BayesSpec spec, Workspace workspace)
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
            .. (spec.Separable ? Separability.Share(inputs, spec) : spec.Responses).Select(
                (response, j) =>
                    response with
                    {
                        Family = response.Family ?? spec.Family ?? "matern",
                        Nugget = response.Nugget ?? (!spec.Joint || j == formulas.Length - 1),
                    }
            ),
        ];
        Workspace = workspace;
        Covariates = FormulaColumns.Of(formulas, Workspace.Data);
        string? duplicates = spec.Data.Duplicates
            ?? spec.Duplicates
            ?? (responses.All(response => response.Nugget == true) ? null : "error");
        _columns = new ResponseColumns(formulas, Covariates);
        Data = Read(Workspace.Data, Workspace.Rows);
        Data = duplicates is null ? Data : Samples.MergeDuplicates(inputs, Data, duplicates);

        Neighbours = spec.Vecchia ?? (Data.Count > UsualExact ? ConditioningSets.UsualNeighbours : 0);
        inputs.Refuse(
            ("vecchia", Neighbours is > 0 and < 5, "give from 5 to 100 neighbours, or 0 for exact algebra."),
            (
                "vecchia",
                Neighbours == 0 && Data.Count > MostExact,
                $"the limit of exact algebra is {MostExact:N0} observations, and there are {Data.Count:N0}. Remove this key."
            )
        );
        RequireFewEnough(Data);
        Samples.RequireSeveralSites(Data);
        Distances = SiteDistances.Of(Data.Sites);
        var built = new List<Response>();
        foreach ((int j, BayesResponseSpec response) in responses.Index())
        {
            Response[] parents = spec.Joint ? [.. built] : [];
            var options = new ModelOptions(Neighbours, IsSeparable: spec.Separable);
            built.Add(new Response(inputs, $"responses[{j}]", response, formulas[j], Data, Distances, parents, options));
        }

        Responses = built;
        Outliers = new OutlierScreen(inputs, Data, built, Covariates);
        Spec = spec with
        {
            Data = Workspace.Resolve(spec.Data) with { Duplicates = duplicates },
            Duplicates = null,
            Vecchia = Neighbours,
            Mcmc =
                Neighbours == 0
                    ? spec.Mcmc
                    : spec.Mcmc with
                    {
                        Warmup = inputs.Document.Has("mcmc.warmup") ? spec.Mcmc.Warmup : 300,
                        Draws = inputs.Document.Has("mcmc.draws") ? spec.Mcmc.Draws : 500,
                    },
            Responses = [.. built.Select(r => r.Spec)],
        };
        Spec = Workspace.System.LocalCentre is null ? Spec with { Crs = Workspace.System.Code } : Spec;
        WhatIf = spec.WhatIf is null ? null : new WhatIf(this, spec.WhatIf);
        inputs.Refuse(("surface", spec is { Surface: not null, Targets: null }, "this needs 'targets'. Add them, or remove this key."));
        inputs.Refuse(("validate.refit", spec.Validate.Refit == false, "this kind always fits again without each fold. Remove this key."));
        Surface = spec.Targets is null ? null : MapOf([this]);
    }

    public JobInputs Inputs { get; }

    /// <summary>With its defaults filled in.</summary>
    public BayesSpec Spec { get; }

    public Workspace Workspace { get; }

    public Variables Covariates { get; }

    /// <summary>The observations that are used.</summary>
    public Frame Data { get; }

    public SiteDistances Distances { get; }

    public IReadOnlyList<Response> Responses { get; }

    public OutlierScreen Outliers { get; }

    /// <summary>Of Vecchia's approximation; 0 for exact algebra.</summary>
    public int Neighbours { get; }

    /// <summary>Null when the job has no targets.</summary>
    public SurfaceMap? Surface { get; }

    public WhatIf? WhatIf { get; }

    /// <summary>The places among the responses of Io and Ic, which decide the bioclimate; empty unless both are there.</summary>
    public int[] Bioclimate => (IndexOf("io"), IndexOf("ic")) is ( >= 0 and int io, >= 0 and int ic) ? [io, ic] : [];

    /// <summary>The kept draws of all chains of one response.</summary>
    public int DrawCount => Spec.Mcmc.Chains * Spec.Mcmc.Draws;

    /// <summary>
    /// A map of this job's responses, whose targets have the covariates of some variants, and their designs one after another.
    /// </summary>
    public SurfaceMap MapOf(BayesJob[] variants)
    {
        SurfaceShape shape = SurfaceMap.ShapeOf(Responses) with
        {
            IsPosterior = true,
            Bioclimates = Bioclimate.Length > 0 ? SurfaceSchema.Bioclimates.Length : 0,
            Shifted = [.. (WhatIf?.Responses ?? []).Select(response => Responses.ToList().IndexOf(response))],
        };
        var targets = TargetSet.Read(Inputs, Spec.Targets!, Workspace, Variables.Union(variants.Select(variant => variant.Covariates)));
        Frame data = Data with
        {
            Numbers = variants.SelectMany(variant => variant.Data.Numbers).DistinctBy(column => column.Key).ToDictionary(),
        };
        DesignData[] designs = [.. variants.SelectMany(variant => variant.Responses).Select(response => response.DesignData)];
        return new(Inputs, Workspace, data, Responses, shape, targets, designs, Spec.Surface);
    }

    /// <param name="draws">For each response, the values of its draws.</param>
    public PosteriorData Posterior(double[][] draws) =>
        new(
            [.. Responses.Select(response => response.Data)],
            [.. Responses.Select(response => response.Options)],
            draws,
            [.. Responses.Select(response => TransformData.Of(response.Formula.Transform))]
        );

    /// <summary>The complete ones of some rows of a table like the data's.</summary>
    public Frame Read(PlaceTable table, int[] rows) => Samples.Complete(Inputs, _columns.Read(table, rows, Workspace.System));

    /// <summary>For each response, the columns of its design without the earlier responses.</summary>
    public double[][][] CovariatesAt(Frame frame) => [.. Responses.Select(response => response.Design.Columns(frame))];

    private int IndexOf(string name) =>
        Responses.ToList().FindIndex(response => response.Name.Equals(name, StringComparison.OrdinalIgnoreCase));

    private static void RequireFewEnough(Frame data)
    {
        if (data.Count > MostObservations)
        {
            throw new InputException(
                $"{data.Source} has {data.Count:N0} usable rows, and the limit of 'bayes' is {MostObservations:N0}. Thin the data, or map a part with 'data.where'."
            );
        }
    }
}
