using ActorGeo.Analyses.Bayes.Kernels;
using ActorGeo.Analyses.Bayes.Reporting;
using ActorGeo.Analyses.Bayes.Sampling;
using ActorGeo.Analyses.Inputs;
using ActorGeo.Analyses.Maps;
using ActorGeo.Analyses.Outputs;
using ActorGeo.Analyses.Surfaces;
using ActorGeo.Analyses.Targets;
using ActorGeo.Analyses.Validation;
using ActorGeo.Contracts.Jobs;
using ActorGeo.Contracts.Work;
using ActorGeo.Statistics.Bayes;

namespace ActorGeo.Analyses.Bayes;

/// <summary>The job kind <c>bayes</c>: sample, weigh the draws, validate, predict, report.</summary>
internal sealed class BayesAnalysis(BayesJob job) : IJobKind
{
    private readonly BayesValidation _validation = new(job);

    /// <summary>Null until the draws are weighed, and if they are not.</summary>
    private SelectionData? _selection;

    public JobSpec Resolved => job.Spec;

    public IReadOnlyList<string> Description => [.. Settings.Of(job, _validation).Select(setting => setting.ToString())];

    public Cost Cost => _validation.Cost;

    public IEnumerable<Stage> Run(ResultFolder results)
    {
        int[] rows = [.. Enumerable.Range(0, job.Data.Count)];
        var sampling = new PosteriorSampling(job, job.Spec.Mcmc, [rows], RandomUse.Chains);
        foreach (Stage stage in sampling.Stages("Sampling"))
        {
            yield return stage;
        }

        PosteriorData all = sampling.Posterior(0);
        var fit = new Lazy<FitSummary>(() => Summarise(all.ToPosterior(), results));
        void Meanwhile() => _ = fit.Value;
        foreach (Stage stage in Predictions(all, results))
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
            int[] refitted = _validation.Plan.IsLeaveOneOut ? _validation.LeftOut!.Refitted : [];
            ValidationTable.Write(
                results,
                _validation.Plan,
                job.Responses,
                (i, j) => verdicts[i][j].ToScore(),
                ("pareto_k", (i, j) => verdicts[i][j].ParetoK),
                ("refitted", (i, _) => refitted.Contains(i) ? 1 : 0)
            );
        }

        if (_selection is not null)
        {
            BayesTables.WriteAccuracy(results, _selection, job.DrawCount);
        }

        job.Inputs.Warnings.InsertRange(0, FitWarnings.Of(job, fit.Value.Posterior, fit.Value.Parameters, _validation));
        results.Write(BayesReport.Build(job, fit.Value, scores, _validation, _selection), job.Inputs.Warnings);
    }

    private IEnumerable<Stage> Predictions(PosteriorData all, ResultFolder results)
    {
        // Leave-one-out from all the draws has few units, so it goes first, while the coordinator summarises the draws.
        bool isFirst = !new Workload(job).LeavesOutWithFewDraws;
        foreach (Stage stage in (isFirst ? _validation.LeftOut?.Stages(all, null) ?? [] : []).Concat(job.Surface?.Map.Scan() ?? []))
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
        IEnumerable<Stage> leavingOut = isFirst ? [] : _validation.LeftOut?.Stages(all, rule) ?? [];
        IEnumerable<Stage> mapping = job.Surface is null ? [] : MapStages(job.Surface, all.At(rule), results);
        foreach (Stage stage in leavingOut.Concat(_validation.HeldOutStages(all, rule)).Concat(mapping))
        {
            yield return stage;
        }
    }

    private IEnumerable<Stage> MapStages(SurfaceMap surface, PosteriorData draws, ResultFolder results)
    {
        var workload = new Workload(job);
        int count = draws.DrawCount;
        Tiling tiles = workload.Tiles(surface.Map.Count, count);
        Shift[] shifts = [.. surface.Shape.Shifted.Select(j => job.WhatIf!.Shifts[job.Responses[j]])];
        byte[] model = Packing.Pack(new PosteriorModel(draws, surface.Shape, surface.Questions, shifts, job.Bioclimate));
        var work = new MapWork("Predicting", PosteriorPredictor.Name, model, workload.SecondsPerTarget(count), tiles, tiles.Largest);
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
