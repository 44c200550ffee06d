using ActorGeo.Analyses.Bayes.Kernels;
using ActorGeo.Analyses.Bayes.Reporting;
using ActorGeo.Analyses.Maps;
using ActorGeo.Analyses.Outputs;
using ActorGeo.Analyses.Surfaces;
using ActorGeo.Analyses.Validation;
using ActorGeo.Contracts.Jobs;
using ActorGeo.Contracts.Work;
using ActorGeo.Statistics.Bayes;

namespace ActorGeo.Analyses.Bayes;

/// <summary>The job kind <c>bayes</c>: sample, validate, predict, report.</summary>
internal sealed class BayesAnalysis(BayesJob job) : IJobKind
{
    private readonly BayesValidation _validation = new(job);

    public JobSpec Resolved => job.Spec;

    public IReadOnlyList<string> Description => [.. Settings.Of(job, _validation).Select(setting => setting.ToString())];

    public Cost Cost => _validation.Cost;

    public IEnumerable<Stage> Run(ResultFolder results)
    {
        var chains = new ChainStage(
            job,
            [
                [.. Enumerable.Range(0, job.Data.Count)],
            ],
            RandomUse.Chains
        );
        yield return chains.Stage("Sampling");

        PosteriorData all = chains.Posterior(0),
            draws = all.Thin(job.MappingDraws);
        var fit = new Lazy<FitSummary>(() => Summarise(all.ToPosterior(), results));
        void Meanwhile() => _ = fit.Value;
        foreach (Stage stage in _validation.Stages(draws).Concat(job.Surface is null ? [] : MapStages(job.Surface, draws, results)))
        {
            yield return stage with
            {
                Meanwhile = Meanwhile,
            };
        }

        foreach (Stage stage in job.Outliers.Stages())
        {
            yield return stage;
        }

        Scores[] scores =
        [
            .. job.Responses.Select((response, j) => BayesTables.Score(response, j, fit.Value.Posterior.Fits[j], _validation)),
        ];
        Scores.Write(results, scores);
        job.Inputs.Warnings.AddRange(Scores.Warnings(scores, "Try a nugget, another family or transform, or wider priors"));
        if (_validation.Verdicts.Length > 0)
        {
            Verdict[][] verdicts = _validation.Verdicts;
            ValidationTable.Write(
                results,
                _validation.Plan,
                job.Responses,
                (i, j) => verdicts[i][j].ToScore(),
                (i, j) => verdicts[i][j].ParetoK
            );
        }

        job.Inputs.Warnings.InsertRange(0, FitWarnings.Of(job, fit.Value.Posterior, fit.Value.Parameters, _validation));
        results.Write(BayesReport.Build(job, fit.Value, scores, _validation), job.Inputs.Warnings);
    }

    private IEnumerable<Stage> MapStages(SurfaceMap surface, PosteriorData draws, ResultFolder results)
    {
        foreach (Stage stage in surface.Map.Scan())
        {
            yield return stage;
        }

        var workload = new Workload(job);
        Tiling tiles = workload.Tiles(surface.Map.Count);
        Shift[] shifts = [.. surface.Shape.Shifted.Select(j => job.WhatIf!.Shifts[job.Responses[j]])];
        byte[] model = Packing.Pack(new PosteriorModel(draws, surface.Shape, surface.Questions, shifts, job.Bioclimate));
        var work = new MapWork("Predicting", PosteriorPredictor.Name, model, workload.SecondsPerTarget, tiles, tiles.Largest);
        foreach (Stage stage in surface.Stages(work, results))
        {
            yield return stage;
        }
    }

    private FitSummary Summarise(Coregionalisation posterior, ResultFolder results)
    {
        var parameters = new ParameterTable(job, posterior);
        BayesTables.WriteParameters(results, parameters);
        BayesTables.WriteDraws(results, parameters, job.Spec.Mcmc);
        return new FitSummary(
            posterior,
            parameters,
            [.. job.Responses.Select((_, j) => FitFigures.Draw(job, j, posterior.Fits[j], parameters))]
        );
    }
}

/// <summary>What follows from the draws alone, and so can be made while later stages run.</summary>
internal sealed record FitSummary(Coregionalisation Posterior, ParameterTable Parameters, IReadOnlyList<FitFigures> Figures);
