using ActorGeo.Contracts.Work;
using ActorGeo.Statistics.Covariance;
using ActorGeo.Statistics.Numerics;
using ActorGeo.Statistics.Variograms;
using ActorGeo.Statistics.Vecchia;
using MessagePack;

namespace ActorGeo.Analyses.Geostatistics.Kernels;

/// <param name="Trials">For each <see cref="GapTrial"/>, its sample, and last its hidden rows.</param>
/// <param name="Variance">With the cutoff, as in <see cref="LikelihoodScope"/>.</param>
/// <param name="Evaluations">In each step of a tuning.</param>
[MessagePackObject]
internal sealed record GapPlan(
    [property: Key(0)] TermData[][] Trials,
    [property: Key(1)] double Variance,
    [property: Key(2)] double Cutoff,
    [property: Key(3)] int Evaluations
);

[MessagePackObject]
internal sealed record GapResult([property: Key(0)] CovarianceData Model, [property: Key(1)] double Loss);

/// <summary>
/// Units are models: a <see cref="LikelihoodTask"/> in, a <see cref="GapResult"/> out of each step. What the task's template leaves
/// free is searched for the least loss.
/// </summary>
internal sealed class GapKernel : IKernel
{
    public const string Name = "variogram.gaps/1";

    private readonly GapPlan _plan;
    private readonly GapTrial[] _trials;

    public GapKernel(byte[] stageInput)
    {
        _plan = Packing.Unpack<GapPlan>(stageInput);
        _trials = Array.ConvertAll(_plan.Trials, blocks => new GapTrial(
            [.. blocks[..^1].Select(block => block.ToBlock())],
            blocks[^1].ToBlock()
        ));
    }

    public StepResult Run(int unit, int step, byte[] input, CancellationToken cancellation)
    {
        LikelihoodTask task = Packing.Unpack<LikelihoodTask>(input);
        double Loss(CovarianceModel model)
        {
            CovarianceFunction covariance = VecchiaTermsKernel.Covariance(model);
            return _trials.Average(trial => trial.Loss(covariance, cancellation));
        }

        CovarianceModel template = task.Template.ToModel();
        if (template.FreeCount == 0)
        {
            return new(Packing.Pack(new GapResult(task.Template, Loss(template))), []);
        }

        // Only the likelihood's coordinates are used.
        var cube = new LikelihoodFit(new(0, 0, _plan.Variance, _plan.Cutoff, false), template);
        double Objective(double[] point) => Loss(cube.ModelAt(point));
        Simplex search = task.State is { } state ? new(Objective, state) : new(Objective, cube.Start(task.Guess.ToModel(), task.Stretch));
        search.Advance(_plan.Evaluations, 5e-5 * search.Value);
        return new(
            Packing.Pack(new GapResult(CovarianceData.Of(cube.ModelAt(search.Best)), search.Value)),
            Packing.Pack(task with { State = search.State })
        );
    }
}
