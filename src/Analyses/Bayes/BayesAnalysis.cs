using ActorGeo.Analyses.Bayes.Kernels;
using ActorGeo.Analyses.Bayes.Reporting;
using ActorGeo.Analyses.Outputs;
using ActorGeo.Contracts.Jobs;
using ActorGeo.Contracts.Work;
using ActorGeo.Statistics.Bayes;

namespace ActorGeo.Analyses.Bayes;

/// <summary>The job kind <c>bayes</c>: sample, validate, predict, report.</summary>
internal sealed class BayesAnalysis(BayesJob job) : IJobKind
{
    private readonly BayesValidation _validation = new(job);

    public JobSpec Resolved => job.Spec;

    public IReadOnlyList<string> Description => [.. Settings.Of(job, _validation).Select(setting => $"{setting.Name}: {setting.Value}")];

    public Cost Cost => _validation.Cost;

    public IEnumerable<Stage> Run(ResultFolder results)
    {
        var chains = new ChainStage(job, [[.. Enumerable.Range(0, job.Data.Count)]], RandomUse.Chains);
        yield return chains.Stage("Sampling");

        PosteriorData draws = chains.Posterior(0);
        foreach (Stage stage in _validation.Stages(draws))
        {
            yield return stage;
        }

        var summary = new Lazy<FitSummary>(() => Summarise(draws.ToPosterior(), results));
        using Surfaces? surfaces = job.Targets is null ? null : new Surfaces(job, job.Targets, results);
        if (surfaces is not null)
        {
            yield return surfaces.Stage(draws) with { Meanwhile = () => _ = summary.Value };
            surfaces.Complete();
        }

        results.Write(BayesReport.Build(job, summary.Value, _validation, surfaces?.Digest), job.Inputs.Warnings);
    }

    private FitSummary Summarise(Coregionalisation posterior, ResultFolder results)
    {
        var parameters = new ParameterTable(job, posterior);
        Scores[] scores = [.. job.Responses.Select((response, j) => Scores.Of(response, j, posterior.Fits[j], _validation))];
        job.Inputs.Warnings.InsertRange(0, FitWarnings.Of(job, posterior, parameters, _validation));
        BayesTables.WriteParameters(results, parameters);
        BayesTables.WriteDraws(results, parameters, job.Spec.Mcmc);
        BayesTables.WriteScores(results, scores);
        if (_validation.Verdicts.Length > 0)
        {
            BayesTables.WriteValidation(results, job, _validation);
        }

        return new FitSummary(parameters, scores, [.. job.Responses.Select((_, j) => FitFigures.Draw(job, j, posterior.Fits[j], parameters, _validation))]);
    }
}

/// <summary>All that is known of a fit before its predictions are in.</summary>
internal sealed record FitSummary(ParameterTable Parameters, IReadOnlyList<Scores> Scores, IReadOnlyList<FitFigures> Figures);
