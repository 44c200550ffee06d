using ActorGeo.Analyses.Maps;
using ActorGeo.Contracts.Work;
using ActorGeo.Statistics.Bayes;
using ActorGeo.Statistics.Randomness;
using ActorGeo.Statistics.Sampling;
using MessagePack;

namespace ActorGeo.Analyses.Bayes.Kernels;

/// <param name="Neighbours">Of the likelihood that is climbed, which may be a cheaper one than the model's.</param>
/// <param name="Start">Null to start from the prior, with the random numbers of the climb's <paramref name="Number"/>.</param>
[MessagePackObject]
internal sealed record Climb(
    [property: Key(0)] int Fit,
    [property: Key(1)] int Response,
    [property: Key(2)] int Number,
    [property: Key(3)] int Neighbours,
    [property: Key(4)] double[]? Start
);

/// <summary>Units are searches for a mode: a <see cref="Climb"/> in, the values of Laplace's approximation there out.</summary>
internal sealed class ClimbKernel(SamplingPlan plan) : IKernel
{
    public const string Name = "bayes.climb/2";

    /// <summary>Rounds of proposals key their random numbers from 0.</summary>
    private const int Stream = -1;

    public StepResult Run(int unit, int step, byte[] input, CancellationToken cancellation)
    {
        Climb climb = Packing.Unpack<Climb>(input);
        IntegratedLikelihood Likelihood(SpatialModel model) => new(model with { Neighbours = climb.Neighbours });
        RandomStream random = plan.Random(climb.Fit, climb.Response).Split(Stream).Split(climb.Number);
        var density = new SharedDensity(Array.ConvertAll(plan.Group(climb.Fit, climb.Response), Likelihood), cancellation);
        MixtureProposal laplace = density.Laplace(climb.Start, random);
        return new(Packing.Pack(laplace.Values), []);
    }
}

/// <summary>Some of one round's candidates.</summary>
/// <param name="Proposal">The values of a <see cref="MixtureProposal"/>.</param>
[MessagePackObject]
internal sealed record CandidateBatch(
    [property: Key(0)] int Fit,
    [property: Key(1)] int Response,
    [property: Key(2)] int Round,
    [property: Key(3)] double[] Proposal,
    [property: Key(4)] int First,
    [property: Key(5)] int Count
);

/// <inheritdoc cref="Candidates"/>
[MessagePackObject]
internal sealed record CandidatesData(
    [property: Key(0)] double[] Positions,
    [property: Key(1)] double[] LogTargets,
    [property: Key(2)] double[] Values
);

/// <summary>Units are batches of proposals: a <see cref="CandidateBatch"/> in, their <see cref="CandidatesData"/> out.</summary>
/// <remarks>Every round has the same stage input, so a node keeps one kernel, and finds the observations' neighbours once.</remarks>
internal sealed class CandidateKernel(SamplingPlan plan) : IKernel
{
    public const string Name = "bayes.candidates/2";

    private readonly Prepared<IntegratedLikelihood[]>[][] _likelihoods =
    [
        .. plan.Chains.Fits.Select(
            (_, fit) =>
                plan.Options.Select((_, j) =>
                    new Prepared<IntegratedLikelihood[]>(() => [.. plan.Group(fit, j).Select(model => new IntegratedLikelihood(model))])
                ).ToArray()
        ),
    ];

    public StepResult Run(int unit, int step, byte[] input, CancellationToken cancellation)
    {
        CandidateBatch batch = Packing.Unpack<CandidateBatch>(input);
        IntegratedLikelihood[] shared = _likelihoods[batch.Fit][batch.Response].Value;
        Candidates scored = Candidates.Score(
            Array.ConvertAll(shared, own => new IntegratedLikelihood(own)),
            new MixtureProposal(SharedDensity.Dimension(Array.ConvertAll(shared, own => own.Model)), batch.Proposal),
            plan.Random(batch.Fit, batch.Response).Split(batch.Round),
            (batch.First, batch.Count),
            cancellation
        );

        // Until here, other units may find it.
        GC.KeepAlive(shared);
        return new(Packing.Pack(new CandidatesData(scored.Positions, scored.LogTargets, scored.Values)), []);
    }
}
