using System.Runtime.InteropServices;
using ActorGeo.Contracts.Work;
using ActorGeo.Statistics.Latent;
using ActorGeo.Statistics.Randomness;
using MessagePack;

namespace ActorGeo.Analyses.Bayes.Latent;

/// <summary>Units are chains, part after part.</summary>
/// <param name="Stream">Keeps the random numbers of one stage apart from another's.</param>
/// <param name="Groups">Of fields, for each chain.</param>
[MessagePackObject]
internal sealed record LatentPlan(
    [property: Key(0)] LatentPart[] Parts,
    [property: Key(1)] long Seed,
    [property: Key(2)] int Stream,
    [property: Key(3)] int Chains,
    [property: Key(4)] int Warmup,
    [property: Key(5)] int Draws,
    [property: Key(6)] int Groups,
    [property: Key(7)] int PerGroup,
    [property: Key(8)] int Steps
);

/// <inheritdoc cref="LatentOutput"/>
/// <param name="Fields">Their bytes.</param>
[MessagePackObject]
internal sealed record PartDraws(
    [property: Key(0)] double[] Draws,
    [property: Key(1)] double[] FieldDraws,
    [property: Key(2)] byte[] Fields
)
{
    public static PartDraws Join(IReadOnlyCollection<PartDraws> parts)
    {
        static T[] Joined<T>(IEnumerable<T[]> arrays)
        {
            List<T> all = [];
            foreach (T[] array in arrays)
            {
                all.AddRange(array);
            }

            return [.. all];
        }

        return new(
            Joined(parts.Select(one => one.Draws)),
            Joined(parts.Select(one => one.FieldDraws)),
            Joined(parts.Select(one => one.Fields))
        );
    }
}

[MessagePackObject]
internal sealed record LatentCheckpoint(
    [property: Key(0)] int Iteration,
    [property: Key(1)] double[] Position,
    [property: Key(2)] double[] Z,
    [property: Key(3)] double[] PseudoValues,
    [property: Key(4)] double[] PseudoPrecisions,
    [property: Key(5)] double[] Proposal,
    [property: Key(6)] double Walk,
    [property: Key(7)] double Leap,
    [property: Key(8)] double[] History,
    [property: Key(9)] double[] Sums,
    [property: Key(10)] double JumpRate
)
{
    public static LatentCheckpoint Of(LatentState s) =>
        new(s.Iteration, s.Position, s.Z, s.Pseudo.Values, s.Pseudo.Precisions, s.Proposal, s.Walk, s.Leap, s.History, s.Sums, s.JumpRate);

    public LatentState ToState() =>
        new(Iteration, Position, Z, new(PseudoValues, PseudoPrecisions), Proposal, Walk, Leap, JumpRate, History, Sums);
}

internal sealed class LatentChainKernel(LatentPlan plan) : IKernel
{
    public const string Name = "bayes.latent-chain/1";

    public StepResult Run(int unit, int step, byte[] input, CancellationToken cancellation)
    {
        var chain = new LatentChain(
            plan.Parts[unit / plan.Chains].ToModel(),
            new(plan.Warmup, plan.Draws, plan.Groups, plan.PerGroup),
            new RandomStream(plan.Seed).Split(plan.Stream).Split(unit / plan.Chains).Split(unit % plan.Chains),
            step == 0 ? null : Packing.Unpack<LatentCheckpoint>(input).ToState(),
            cancellation
        );
        LatentOutput output = chain.RunTo((int)((step + 1L) * (plan.Warmup + plan.Draws) / plan.Steps), cancellation);
        byte[] fields = MemoryMarshal.AsBytes(CollectionsMarshal.AsSpan(output.Fields)).ToArray();
        return new(
            Packing.Pack(new PartDraws([.. output.Draws], [.. output.FieldDraws], fields)),
            Packing.Pack(LatentCheckpoint.Of(chain.State))
        );
    }
}
