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
/// <param name="Options">For each response.</param>
[MessagePackObject]
internal sealed record SamplingPlan([property: Key(0)] ChainPlan Chains, [property: Key(1)] ModelOptions[] Options)
{
    /// <summary>Whether release 0.1.0 had this plan: it has only uniform priors on φ, and no anisotropy.</summary>
    [IgnoreMember]
    public bool IsFirstVersion =>
        Options.All(options => options == new ModelOptions(options.Neighbours)) && Chains.Models.All(model => model.Places.IsFlat);

    public static SamplingPlan OfFirstVersion(ChainPlan chains, int neighbours) =>
        new(chains, [.. chains.Models.Select(_ => new ModelOptions(neighbours))]);

    /// <summary>A plan that the first version can express is sent in that version, so that the chains which it stored continue.</summary>
    public (string Kernel, byte[] Input) Pack() =>
        !IsFirstVersion ? (ChainKernel.Name, Packing.Pack(this))
        : Options[0].Neighbours > 0 ? (ChainKernel.FirstVecchiaName, Packing.Pack((Chains, Options[0].Neighbours)))
        : (ChainKernel.FirstName, Packing.Pack(Chains));

    public SpatialModel Model(int fit, int response) => Chains.Models[response].ToModel(Options[response]).Subset(Chains.Fits[fit]);

    /// <summary>The models that are sampled together with a response's: its own, or in a separable model those of all.</summary>
    public SpatialModel[] Group(int fit, int response) =>
        Options[0].IsSeparable ? [.. Options.Select((_, j) => Model(fit, j))] : [Model(fit, response)];

    /// <summary>The stream that every random number of one response's fit comes from.</summary>
    public RandomStream Random(int fit, int response) => new RandomStream(Chains.Seed).Split(Chains.Stream).Split(fit).Split(response);
}

internal sealed class ChainKernel(SamplingPlan sampling) : IKernel
{
    public const string Name = "bayes.chain/3",
        FirstName = "bayes.chain/1",
        FirstVecchiaName = "bayes.vecchia-chain/1";

    public StepResult Run(int unit, int step, byte[] input, CancellationToken cancellation)
    {
        ChainPlan plan = sampling.Chains;
        (int fit, int response, int number) = plan.Locate(unit);
        var chain = new Chain(
            sampling.Model(fit, response),
            plan.Warmup,
            sampling.Random(fit, response).Split(number),
            step == 0 ? null : Packing.Unpack<ChainCheckpoint>(input).ToState()
        );
        Draws draws = chain.RunTo((int)((step + 1L) * (plan.Warmup + plan.Draws) / plan.Steps), cancellation);
        return new StepResult(Packing.Pack(draws.Values), Packing.Pack(ChainCheckpoint.Of(chain.State)));
    }
}
