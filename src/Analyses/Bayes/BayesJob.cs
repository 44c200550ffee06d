using ActorGeo.Analyses.Bayes.Kernels;
using ActorGeo.Analyses.Bayes.Latent;
using ActorGeo.Analyses.Bayes.Sampling;
using ActorGeo.Analyses.Formulas;
using ActorGeo.Analyses.Inputs;
using ActorGeo.Analyses.Responses;
using ActorGeo.Analyses.Screening;
using ActorGeo.Analyses.Surfaces;
using ActorGeo.Analyses.Targets;
using ActorGeo.Analyses.Validation;
using ActorGeo.Contracts;
using ActorGeo.Contracts.Jobs;
using ActorGeo.Statistics.Latent.Distributions;
using ActorGeo.Statistics.Randomness;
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

    /// <summary>A latent model factorises four matrices at every draw, and keeps some hundreds of fields.</summary>
    private const int MostLatentExact = 1500;
    /// <summary>Of whole stations. Each is a fit of its own.</summary>
    private const int UsualFolds = 5;

    private const int UsualLatentExact = 500;
    private const int UsualLatentNeighbours = 15;
    private const int MostLatent = 100_000;

    private readonly Observed[] _observed;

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

        MetricSpace.Check(inputs, spec, workspace);
        bool hasTimes = workspace.Data.Time is not null;
        if (hasTimes && !inputs.Document.Has("validate"))
        {
            // A row of a series is easy to predict from the rows before and after it.
            spec = spec with { Validate = new() { Method = "stations", Folds = UsualFolds } };
        }

        Formula[] formulas = FormulaResponse.Parse(inputs, spec.Responses.Select(response => response.Formula));
        _observed =
        [
            .. spec.Responses.Select((response, j) => new Observed(inputs, $"responses[{j}]", response, formulas[j], workspace.Data)),
        ];
        IsLatent = _observed.Any(observed => observed.IsLatent);
        spec = IsLatent ? ForLatent(spec) : spec;

        // One trial a row cannot tell a nugget from chance, and a dispersion already stands for one.
        bool HasNugget(int j) =>
            _observed[j] is not ({ Distribution: BinomialResponse, SizeColumn: null } or { Distribution.HasDispersion: true })
            && (!spec.Joint || j == formulas.Length - 1);
        BayesResponseSpec[] responses =
        [
            .. (spec.Separable ? Separability.Share(inputs, spec) : spec.Responses).Select(
                (response, j) =>
                    response with
                    {
                        Family = response.Family ?? spec.Family ?? "matern",
                        Nugget = response.Nugget ?? HasNugget(j),
                    }
            ),
        ];
        Workspace = workspace;
        Covariates = FormulaColumns.Of(formulas, Workspace.Data);
        bool AllowsRepeats(BayesResponseSpec response, int j) =>
            response.Nugget == true || _observed[j] is { Distribution.HoldsNugget: false } or { SizeColumn: not null };
        string? duplicates =
            spec.Data.Duplicates
            ?? spec.Duplicates
            ?? (!hasTimes && responses.Select(AllowsRepeats).All(allows => allows) ? null : "error");
        inputs.Refuse(
            (
                spec.Data.Duplicates is null ? "duplicates" : "data.duplicates",
                duplicates == "average"
                    && _observed.Any(observed => observed.IsLinked || observed.IsCensored || observed.SizeColumn is not null),
                "counts, censored values and values with a standard error cannot be averaged. Remove this key: rows at one site "
                    + "are then kept."
            )
        );
        Data = Read(Workspace.Data, Workspace.Rows);
        Data = duplicates is null ? Data : Samples.MergeDuplicates(inputs, Data, duplicates);

        int usualNeighbours = IsLatent ? UsualLatentNeighbours : ConditioningSets.UsualNeighbours;
        int mostExact = IsLatent ? MostLatentExact : MostExact;
        Neighbours = spec.Vecchia ?? (Data.Count > (IsLatent ? UsualLatentExact : UsualExact) ? usualNeighbours : 0);
        inputs.Refuse(
            ("vecchia", Neighbours is > 0 and < 5, "give from 5 to 100 neighbours, or 0 for exact algebra."),
            (
                "vecchia",
                Neighbours == 0 && Data.Count > mostExact,
                $"the limit of exact algebra is {mostExact:N0} observations, and there are {Data.Count:N0}. Remove this key."
            )
        );
        RequireFewEnough(Data, IsLatent ? MostLatent : MostObservations);
        Samples.RequireSeveralSites(Data);
        Distances = SiteDistances.Of(Data);
        var built = new List<Response>();
        foreach ((int j, BayesResponseSpec response) in responses.Index())
        {
            Response[] parents = spec.Joint ? [.. built] : [];
            var options = new ModelOptions(Neighbours, IsSeparable: spec.Separable);
            built.Add(new Response(inputs, $"responses[{j}]", response, _observed[j], Data, Distances, parents, options));
        }

        Responses = built;
        Outliers = new OutlierScreen(
            inputs,
            Data,
            built.FindAll(response => !response.IsLinked && !response.Observed.IsCensored),
            Covariates
        );
        Spec = spec with
        {
            Data = Workspace.Resolve(spec.Data) with { Duplicates = duplicates },
            Duplicates = null,
            Vecchia = Neighbours,
            Mcmc = WithDefaults(spec.Mcmc),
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

    /// <summary>Whether its responses are fitted as latent models. If one must be, all are.</summary>
    public bool IsLatent { get; }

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
    public Frame Read(PlaceTable table, int[] rows)
    {
        Variables columns = Covariates.With(_observed.Select(observed => observed.SizeColumn).OfType<string>().Except(Covariates.Numbers));
        Frame frame = new ResponseColumns(Array.ConvertAll(_observed, observed => observed.ReadAs(table)), columns).Read(
            table,
            rows,
            Workspace.System
        );
        return Samples.Complete(Inputs, _observed.Aggregate(frame, (so, observed) => observed.WithSides(so, table)));
    }

    public ValidationPlan PlanValidation() =>
        new(
            Inputs,
            Spec.Validate is { Method: "stations", Folds: null } ? Spec.Validate with { Folds = UsualFolds } : Spec.Validate,
            Workspace,
            Data,
            Responses,
            table => Read(table, table.Filter(null)),
            new RandomStream(Spec.Seed).Split((int)RandomUse.Folds)
        );

    /// <summary>For each response, the columns of its design without the earlier responses.</summary>
    public double[][][] CovariatesAt(Frame frame) => [.. Responses.Select(response => response.Design.Columns(frame))];

    /// <summary>Refuses the keys that a latent model cannot honour. Its responses are independent.</summary>
    private BayesSpec ForLatent(BayesSpec spec)
    {
        const string Model = "a model of counts, censored values, standard errors, smooths or groups";
        bool isAskedJoint = spec.Responses.Length > 1 && spec.Joint && Inputs.Document.Has("joint");
        Inputs.Refuse(
            (
                spec.Separable ? "separable" : "joint",
                spec.Separable || isAskedJoint,
                $"the responses of {Model} are independent. Remove this key."
            ),
            (
                "all_draws",
                spec.AllDraws,
                $"{Model} predicts from the draws whose fields it keeps. Remove this key, and raise 'mcmc.draws' for more."
            ),
            ("new_stations", spec.NewStations is not null, $"stations cannot be placed for {Model}. Remove this key."),
            ("stack", spec.Stack == true && _observed.Any(observed => observed.IsHurdle), "hurdle models cannot be mixed. Remove this key.")
        );
        return spec.Responses.Length > 1 ? spec with { Joint = false } : spec;
    }

    private McmcSpec WithDefaults(McmcSpec mcmc)
    {
        (int warmup, int draws) = (IsLatent, Neighbours > 0) switch
        {
            (false, false) => (mcmc.Warmup, mcmc.Draws),
            (false, true) => (300, 500),
            (true, false) => (800, 1200),
            (true, true) => (400, 800),
        };
        return mcmc with
        {
            Warmup = Inputs.Document.Has("mcmc.warmup") ? mcmc.Warmup : warmup,
            Draws = Inputs.Document.Has("mcmc.draws") ? mcmc.Draws : draws,
        };
    }

    private int IndexOf(string name) =>
        Responses.ToList().FindIndex(response => response.Name.Equals(name, StringComparison.OrdinalIgnoreCase));

    private static void RequireFewEnough(Frame data, int most)
    {
        if (data.Count > most)
        {
            throw new InputException(
                $"{data.Source} has {data.Count:N0} usable rows, and the limit of 'bayes' is {most:N0} for this model. Thin the data, "
                    + "or map a part with 'data.where'."
            );
        }
    }
}
