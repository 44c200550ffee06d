using ActorGeo.Analyses.Bayes.Kernels;
using ActorGeo.Contracts.Work;

namespace ActorGeo.Analyses.Bayes;

/// <summary>A stage of chains, and the draws that it gathers.</summary>
internal sealed class ChainStage
{
    private readonly ChainPlan _plan;
    private readonly BayesJob _job;
    private readonly List<double>[][] _draws;

    /// <inheritdoc cref="ChainPlan"/>
    public ChainStage(BayesJob job, int[][] fits, RandomUse use)
    {
        _job = job;
        _plan = new ChainPlan(
            [.. job.Responses.Select(response => response.Data)],
            fits,
            job.Spec.Seed,
            (int)use,
            job.Spec.Mcmc.Chains,
            job.Spec.Mcmc.Warmup,
            job.Spec.Mcmc.Draws,
            new Workload(job).ChainSteps
        );
        _draws = [.. fits.Select(_ => job.Responses.Select(_ => new List<double>()).ToArray())];
    }

    public Stage Stage(string title)
    {
        bool[] logUniform = [.. _job.Responses.Select(response => response.Model.Priors.LogUniformPhi)];
        (string kernel, byte[] input) = new SamplingPlan(_plan, _job.Neighbours, logUniform).Pack();
        return new()
        {
            Title = title,
            Worker = WorkerKind.Chain,
            Kernel = kernel,
            Input = input,
            Units = _plan.Fits.Length * _plan.Models.Length * _plan.Chains,
            Steps = _plan.Steps,
            Fold = (unit, outputs) =>
            {
                (int fit, int response, _) = _plan.Locate(unit);
                foreach (byte[] output in outputs)
                {
                    _draws[fit][response].AddRange(Packing.Unpack<double[]>(output));
                }
            },
        };
    }

    public PosteriorData Posterior(int fit) => new(_plan.Models, [.. _draws[fit].Select(values => values.ToArray())], _job.Neighbours);
}

/// <summary>The second part of the key of every random stream, after the seed.</summary>
internal enum RandomUse
{
    Chains = 0,
    Refits = 1,
    Folds = 2,
}
