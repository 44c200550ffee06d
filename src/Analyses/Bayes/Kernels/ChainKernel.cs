using ActorGeo.Contracts.Work;
using ActorGeo.Statistics.Bayes;
using ActorGeo.Statistics.Randomness;
using MessagePack;

namespace ActorGeo.Analyses.Bayes.Kernels;

/// <summary>Units are chains, by fit, then response, then chain. A step's output is its kept draws.</summary>
/// <param name="Fits">The observations of each fit: all of them, or those outside a fold.</param>
/// <param name="Stream">Keeps the random numbers of one stage apart from another's.</param>
[MessagePackObject]
internal sealed record ChainPlan(
    [property: Key(0)] ModelData[] Models,
    [property: Key(1)] int[][] Fits,
    [property: Key(2)] long Seed,
    [property: Key(3)] int Stream,
    [property: Key(4)] int Chains,
    [property: Key(5)] int Warmup,
    [property: Key(6)] int Draws,
    [property: Key(7)] int Steps
)
{
    public (int Fit, int Response, int Chain) Locate(int unit) =>
        (unit / Chains / Models.Length, unit / Chains % Models.Length, unit % Chains);
}

[MessagePackObject]
internal sealed record ChainCheckpoint(
    [property: Key(0)] int Iteration,
    [property: Key(1)] double[] Position,
    [property: Key(2)] double LogXi2,
    [property: Key(3)] double LogTarget,
    [property: Key(4)] double[] Proposal,
    [property: Key(5)] double StepSize,
    [property: Key(6)] double[] History
)
{
    public static ChainCheckpoint Of(ChainState s) =>
        new(s.Iteration, s.Position, s.LogXi2, s.LogTarget, s.Proposal, s.StepSize, s.History);

    public ChainState ToState() => new(Iteration, Position, LogXi2, LogTarget, Proposal, StepSize, History);
}

/// <summary>All that a stage of chains needs.</summary>
/// <param name="Neighbours">Of Vecchia's approximation; 0 for exact algebra.</param>
/// <param name="LogUniformPhi">For each response; null in the first version, whose priors on φ are all uniform.</param>
[MessagePackObject]
internal sealed record SamplingPlan(
    [property: Key(0)] ChainPlan Chains,
    [property: Key(1)] int Neighbours,
    [property: Key(2)] bool[]? LogUniformPhi
)
{
    /// <summary>A plan that the first version can express is sent in that version, so that the chains which it stored continue.</summary>
    public (string Kernel, byte[] Input) Pack() =>
        LogUniformPhi?.Contains(true) == true ? (ChainKernel.Name, Packing.Pack(this))
        : Neighbours > 0 ? (ChainKernel.FirstVecchiaName, Packing.Pack((Chains, Neighbours)))
        : (ChainKernel.FirstName, Packing.Pack(Chains));
}

internal sealed class ChainKernel(SamplingPlan sampling) : IKernel
{
    public const string Name = "bayes.chain/2",
        FirstName = "bayes.chain/1",
        FirstVecchiaName = "bayes.vecchia-chain/1";

    public StepResult Run(int unit, int step, byte[] input, CancellationToken cancellation)
    {
        ChainPlan plan = sampling.Chains;
        (int fit, int response, int number) = plan.Locate(unit);
        var chain = new Chain(
            plan.Models[response].ToModel(sampling.Neighbours, sampling.LogUniformPhi?[response] == true).Subset(plan.Fits[fit]),
            plan.Warmup,
            new RandomStream(plan.Seed).Split(plan.Stream).Split(fit).Split(response).Split(number),
            step == 0 ? null : Packing.Unpack<ChainCheckpoint>(input).ToState()
        );
        Draws draws = chain.RunTo((int)((step + 1L) * (plan.Warmup + plan.Draws) / plan.Steps), cancellation);
        return new StepResult(Packing.Pack(draws.Values), Packing.Pack(ChainCheckpoint.Of(chain.State)));
    }
}
