using ActorGeo.Analyses.Bayes.Kernels;
using ActorGeo.Contracts.Jobs;
using ActorGeo.Contracts.Work;

namespace ActorGeo.Analyses.Bayes.Sampling;

/// <summary>The stages that sample some fits of a job's responses, and the draws that they gather.</summary>
internal sealed class PosteriorSampling
{
    private readonly BayesJob _job;
    private readonly SamplingPlan _plan;
    private readonly Workload _workload;

    /// <summary>By fit and response.</summary>
    private readonly List<double>[][] _draws;

    /// <inheritdoc cref="ChainPlan"/>
    public PosteriorSampling(BayesJob job, McmcSpec mcmc, int[][] fits, RandomUse use)
    {
        _job = job;
        _workload = new Workload(job);
        ModelData[] models = [.. job.Responses.Select(response => response.Data)];
        _plan = new(
            new ChainPlan(models, fits, job.Spec.Seed, (int)use, mcmc.Chains, mcmc.Warmup, mcmc.Draws, _workload.ChainSteps(mcmc)),
            [.. job.Responses.Select(response => response.Options)]
        );
        _draws = [.. fits.Select(_ => job.Responses.Select(_ => new List<double>()).ToArray())];
    }

    public IEnumerable<Stage> Stages(string title)
    {
        if (!_workload.ScoresSideBySide)
        {
            yield return Chains(title);
            yield break;
        }

        var sideBySide = new SideBySideSampling(_plan, _workload);
        yield return sideBySide.FirstStage() with
        {
            Predecessor = _plan.IsFirstVersion ? Chains(title) : null,
        };

        // There are draws already if the job has continued the chains of release 0.1.0.
        bool isDone = _draws[0][0].Count > 0;
        foreach (Stage stage in isDone ? [] : sideBySide.LaterStages(title, (fit, j, draws) => _draws[fit][j].AddRange(draws.Values)))
        {
            yield return stage;
        }
    }

    public PosteriorData Posterior(int fit) => _job.Posterior([.. _draws[fit].Select(values => values.ToArray())]);

    private Stage Chains(string title)
    {
        ChainPlan chains = _plan.Chains;
        (string kernel, byte[] input) = _plan.Pack();
        return new()
        {
            Title = title,
            Worker = WorkerKind.Chain,
            Kernel = kernel,
            Input = input,
            Units = chains.Fits.Length * chains.Models.Length * chains.Chains,
            Steps = chains.Steps,
            Fold = (unit, outputs) =>
            {
                (int fit, int response, _) = chains.Locate(unit);
                foreach (byte[] output in outputs)
                {
                    _draws[fit][response].AddRange(Packing.Unpack<double[]>(output));
                }
            },
        };
    }
}
