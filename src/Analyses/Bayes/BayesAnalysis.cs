using ActorGeo.Analyses.Bayes.Kernels;
using ActorGeo.Analyses.Bayes.Reporting;
using ActorGeo.Analyses.Bayes.Sampling;
using ActorGeo.Analyses.Ensembles;
using ActorGeo.Analyses.Fits;
using ActorGeo.Analyses.Inputs;
using ActorGeo.Analyses.Maps;
using ActorGeo.Analyses.Outputs;
using ActorGeo.Analyses.Responses;
using ActorGeo.Analyses.Surfaces;
using ActorGeo.Analyses.Targets;
using ActorGeo.Analyses.Validation;
using ActorGeo.Contracts.Jobs;
using ActorGeo.Contracts.Work;
using ActorGeo.Reports.Pages;
using ActorGeo.Statistics.Bayes;
using ActorGeo.Statistics.Numerics;

namespace ActorGeo.Analyses.Bayes;

/// <summary>The job kind <c>bayes</c>: sample, weigh the draws, validate, predict, report.</summary>
internal sealed class BayesAnalysis(BayesJob job) : IFittedKind
{
    public const string Family = "bayes";

    private readonly BayesValidation _validation = new(job);

    /// <summary>Null until the draws are sampled or restored.</summary>
    private PosteriorData? _all;

    /// <summary>Null until the draws are weighed, and if they are not.</summary>
    private SelectionData? _selection;

    /// <summary>These follow from the draws alone, and so are made while later stages run.</summary>
    private Lazy<FitSummary> _summary = null!;
    private Lazy<FitFigures[]> _figures = null!;
    private Scores[] _scores = [];

    public JobInputs Inputs => job.Inputs;

    public FittedSpec Resolved => job.Spec;

    public IReadOnlyList<Setting> Settings => field ??= [.. Reporting.Settings.Of(job, _validation)];

    public Cost Cost => _validation.Cost(isWhole: true);

    public Cost CostOfFit => _validation.Cost(isWhole: false);

    public Frame Data => job.Data;

    public Variables Covariates => job.Covariates;

    public IReadOnlyList<FormulaResponse> Responses => job.Responses;

    public ValidationPlan Validation => _validation.Plan;

    public SurfaceMap? Surface => job.Surface;

    public EnsembleShape EnsembleShape => new(Family, job.Data.Count, job.Responses.Count, IsGlobal: job.Neighbours == 0, IsMixture: true);

    public Ensemble? Ensemble { get; private set; }

    private BayesJob Job => job;

    public void Restore(FitContent saved)
    {
        _all = job.Posterior(Packing.Unpack<double[][]>(saved.Model));
        if (saved.Validation is { } verdicts)
        {
            _validation.Restore(verdicts);
        }
    }

    public FitContent Save() => new(Packing.Pack(_all!.Draws), _validation.Save());

    public IEnumerable<Stage> Fit(ResultFolder results)
    {
        if (_all is null)
        {
            var sampling = new PosteriorSampling(job, job.Spec.Mcmc, [[.. Enumerable.Range(0, job.Data.Count)]], RandomUse.Chains);
            foreach (Stage stage in sampling.Stages("Sampling"))
            {
                yield return stage;
            }

            _all = sampling.Posterior(0);
        }

        _summary = new(() => Summarise(_all.ToPosterior(), results));
        _figures = new(
            () => [.. job.Responses.Select((_, j) => FitFigures.Draw(job, j, _summary.Value.Posterior.Fits[j], _summary.Value.Parameters))]
        );
        foreach (Stage stage in Validate(_all))
        {
            yield return stage with { Meanwhile = () => _ = _summary.Value };
        }
    }

    public Assessment Conclude(ResultFolder results)
    {
        FitSummary fit = _summary.Value;
        _scores = [.. job.Responses.Select((response, j) => BayesTables.Score(response, j, fit.Posterior.Fits[j], _validation))];
        Scores.Write(results, _scores);
        job.Inputs.Warnings.AddRange(Scores.Warnings(_scores, "Try a nugget, another family or transform, or wider priors"));
        if (_validation.Verdicts.Length > 0)
        {
            BayesTables.WriteValidation(results, job, _validation);
        }

        if (_selection is not null)
        {
            BayesTables.WriteAccuracy(results, _selection, job.DrawCount);
        }

        job.Inputs.Warnings.InsertRange(0, FitWarnings.Of(job, fit.Posterior, fit.Parameters, _validation));
        return new(
            Assessment.OnDataScale(job.Data, job.Responses, _validation.LeftOut?.Verdicts ?? []),
            _scores.Sum(scores => scores.Values["data_dic"]),
            _validation.Verdicts
        );
    }

    public MapWork Prediction(int targets) => Prediction([this], [1], targets);

    public IEnumerable<Stage> Map(IReadOnlyList<Share> stack, ResultFolder results)
    {
        if (job.Surface is not null)
        {
            BayesAnalysis[] variants = [.. stack.Select(share => (BayesAnalysis)share.Model)];
            double[] weights = [.. stack.Select(share => share.Weight)];
            SurfaceMap surface = variants.Length == 1 ? job.Surface : job.MapOf(Array.ConvertAll(variants, variant => variant.Job));
            Ensemble = new(surface, count => Sample(variants, weights, count)) { Bioclimate = job.Bioclimate };
            foreach (Stage stage in surface.Map.Scan())
            {
                yield return stage;
            }

            foreach (Stage stage in surface.Stages(Prediction(variants, weights, surface.Map.Count), results))
            {
                yield return stage with { Meanwhile = () => _ = _figures.Value };
            }
        }

        foreach (Stage stage in job.Outliers.Stages())
        {
            yield return stage;
        }
    }

    public Report Report(ReportAdditions additions) =>
        new BayesReport(job, _validation, additions).Build(Ensemble?.Surface, _summary.Value, _figures.Value, _scores, _selection);

    /// <summary>It is cut as the dearest of the variants would be, with the draws of all.</summary>
    private static MapWork Prediction(BayesAnalysis[] variants, double[] weights, int targets)
    {
        PosteriorModel[] models = Array.ConvertAll(variants, variant => variant.ModelAt(variant._selection?.Rule));
        int draws = models.Sum(model => model.Posterior.DrawCount);
        Workload workload = variants.Select(variant => new Workload(variant.Job)).MaxBy(own => own.SecondsPerTarget(draws))!;
        Tiling tiles = workload.Tiles(targets, draws);
        byte[] packed = Packing.Pack(new PosteriorStack(models, weights));
        return new("Predicting", PosteriorPredictor.Name, packed, workload.SecondsPerTarget(draws), tiles, tiles.Largest);
    }

    private static EnsembleSample Sample(BayesAnalysis[] variants, double[] weights, int count)
    {
        int[] chosen = Weighting.Systematic(weights, count);
        PosteriorModel Draws(BayesAnalysis variant, int v) =>
            variant.ModelAt(
                new(variant._summary.Value.Posterior.Spread(chosen.Count(one => one == v), variant.Job.Distances.UsualSpacing), null)
            );
        return new(Packing.Pack(new PosteriorStack([.. variants.Select(Draws)], weights)), [.. Enumerable.Range(0, count)]);
    }

    private PosteriorModel ModelAt(RuleData? rule)
    {
        SurfaceMap surface = job.Surface!;
        Shift[] shifts = [.. surface.Shape.Shifted.Select(j => job.WhatIf!.Shifts[job.Responses[j]])];
        return new(_all!.At(rule), surface.Shape, surface.Questions, shifts, job.Bioclimate);
    }

    private IEnumerable<Stage> Validate(PosteriorData all)
    {
        // Leave-one-out from all the draws has few units, so it goes first, while the coordinator summarises the draws.
        bool isFirst = !new Workload(job).LeavesOutWithFewDraws;
        foreach (Stage stage in (isFirst ? _validation.LeavingOutStages(all, null) : []).Concat(job.Surface?.Map.Scan() ?? []))
        {
            yield return stage;
        }

        TileData places = _validation.PlacesOfMainFit;
        if (job.Surface?.Map.Sample(DrawWeighing.MostPlaces) is TargetBatch sample)
        {
            places = places.Concat(new(PlacesData.Of(sample.Frame.Sites), sample.Columns));
        }

        var weighing = new DrawWeighing(job, [new(all, null, places)]);
        foreach (Stage stage in weighing.Stages())
        {
            yield return stage;
        }

        _selection = weighing[0];
        RuleData? rule = _selection?.Rule;
        foreach (Stage stage in (isFirst ? [] : _validation.LeavingOutStages(all, rule)).Concat(_validation.HeldOutStages(all, rule)))
        {
            yield return stage;
        }
    }

    private FitSummary Summarise(Coregionalisation posterior, ResultFolder results)
    {
        var parameters = new ParameterTable(job, posterior);
        BayesTables.WriteParameters(results, parameters);
        BayesTables.WriteDraws(results, parameters, job.Spec.Mcmc);
        return new(posterior, parameters);
    }
}

internal sealed record FitSummary(Coregionalisation Posterior, ParameterTable Parameters);
