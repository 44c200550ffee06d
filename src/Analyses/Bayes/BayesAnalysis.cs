using ActorGeo.Analyses.Bayes.Kernels;
using ActorGeo.Analyses.Bayes.Latent;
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

    private readonly IPosteriorFit _fit = job.IsLatent ? new LatentFit(job) : new NormalFit(job);

    /// <summary>These follow from the draws alone, and so are made while later stages run.</summary>
    private Lazy<FitSummary> _summary = null!;
    private Lazy<FitFigures[]> _figures = null!;
    private Scores[] _scores = [];

    public JobInputs Inputs => job.Inputs;

    public FittedSpec Resolved => job.Spec;

    public IReadOnlyList<Setting> Settings => field ??= [.. Reporting.Settings.Of(job, _fit.Plan)];

    public Cost Cost => _fit.Cost(isWhole: true);

    public Cost CostOfFit => _fit.Cost(isWhole: false);

    public Frame Data => job.Data;

    public Variables Covariates => job.Covariates;

    public IReadOnlyList<FormulaResponse> Responses => job.Responses;

    public ValidationPlan Validation => _fit.Plan;

    public SurfaceMap? Surface => job.Surface;

    public EnsembleShape EnsembleShape =>
        new(
            Family,
            job.Data.Count,
            job.Responses.Sum(one => one.Observed.IsHurdle ? 2 : 1),
            IsGlobal: job.Neighbours == 0,
            IsMixture: true
        );

    public Ensemble? Ensemble { get; private set; }

    private BayesJob Job => job;

    public void Restore(FitContent saved) => _fit.Restore(saved);

    public FitContent Save() => _fit.Save();

    public IEnumerable<Stage> Fit(ResultFolder results)
    {
        foreach (Stage stage in _fit.Sample())
        {
            yield return stage;
        }

        _summary = new(() => Summarise(_fit.All.ToPosterior(), results));
        _figures = new(
            () => [.. job.Responses.Select((_, j) => FitFigures.Draw(job, j, _summary.Value.Posterior.Fits[j], _summary.Value.Parameters))]
        );
        foreach (Stage stage in _fit.Validate())
        {
            yield return stage with { Meanwhile = () => _ = _summary.Value };
        }
    }

    public Assessment Conclude(ResultFolder results)
    {
        FitSummary fit = _summary.Value;
        _scores = [.. job.Responses.Select((response, j) => BayesTables.Score(response, j, fit.Posterior.Fits[j], _fit))];
        Scores.Write(results, _scores);
        job.Inputs.Warnings.AddRange(Scores.Warnings(_scores, "Try a nugget, another family or transform, or wider priors"));
        if (_fit.Verdicts.Length > 0)
        {
            BayesTables.WriteValidation(results, job, _fit);
        }

        if (_fit.Selection is { } selection)
        {
            BayesTables.WriteAccuracy(results, selection, job.DrawCount);
        }

        job.Inputs.Warnings.InsertRange(0, FitWarnings.Of(job, fit.Posterior, fit.Parameters).Concat(_fit.Warnings));
        return new(
            Assessment.OnDataScale(job.Data, job.Responses, _fit.LeftOut),
            _scores.Sum(scores => scores.Values["data_dic"]),
            _fit.Verdicts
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
        new BayesReport(job, _fit, additions).Build(Ensemble?.Surface, _summary.Value, _figures.Value, _scores);

    /// <summary>It is cut as the dearest of the variants would be, with the draws of all.</summary>
    private static MapWork Prediction(BayesAnalysis[] variants, double[] weights, int targets)
    {
        PosteriorModel[] models = Array.ConvertAll(variants, variant => variant.ModelOf(variant._fit.Predictive));
        int draws = models.Sum(model => model.Posterior.DrawCount);
        IPosteriorFit dearest = variants.Select(variant => variant._fit).MaxBy(fit => fit.SecondsPerTarget(draws))!;
        Tiling tiles = dearest.Tiles(targets, draws);
        byte[] packed = Packing.Pack(new PosteriorStack(models, weights));
        return new("Predicting", PosteriorPredictor.Name, packed, dearest.SecondsPerTarget(draws), tiles, tiles.Largest);
    }

    private static EnsembleSample Sample(BayesAnalysis[] variants, double[] weights, int count)
    {
        int[] chosen = Weighting.Systematic(weights, count);
        List<PosteriorModel> models = [];
        List<int> members = [];
        foreach ((int v, BayesAnalysis variant) in variants.Index())
        {
            (PosteriorData draws, int[] own) = variant._fit.Ensemble(chosen.Count(one => one == v));
            int before = models.Sum(model => model.Posterior.DrawCount);
            members.AddRange(own.Select(member => before + member));
            models.Add(variant.ModelOf(draws));
        }

        return new(Packing.Pack(new PosteriorStack([.. models], weights)), [.. members]);
    }

    private PosteriorModel ModelOf(PosteriorData draws)
    {
        SurfaceMap surface = job.Surface!;
        Shift[] shifts = [.. surface.Shape.Shifted.Select(j => job.WhatIf!.Shifts[job.Responses[j]])];
        return new(draws, surface.Shape, surface.Questions, shifts, job.Bioclimate);
    }

    private FitSummary Summarise(Coregionalisation posterior, ResultFolder results)
    {
        var parameters = new ParameterTable(job, posterior);
        BayesTables.WriteParameters(results, parameters);
        BayesTables.WriteDraws(results, parameters, job.Spec.Mcmc);
        Smooth[] smooths = [.. job.Responses.Zip(posterior.Fits, Smooth.Of).SelectMany(own => own)];
        Smooth.Write(results, smooths);
        return new(posterior, parameters, smooths);
    }
}

internal sealed record FitSummary(Coregionalisation Posterior, ParameterTable Parameters, Smooth[] Smooths);
