using ActorGeo.Contracts.Work;
using ActorGeo.Statistics.Patterns.Summaries;
using ActorGeo.Statistics.Randomness;
using MessagePack;

namespace ActorGeo.Analyses.Patterns.Kernels;

/// <summary>Computes one numbered replicate of a study. Where a study has data, replicate 0 is the observed one.</summary>
internal delegate double[] Replicator(int replicate, CancellationToken cancellation);

/// <summary>Does the work that all the parts of one numbered replicate share, such as simulating and indexing its pattern.</summary>
internal delegate ReplicateInParts<TResult> Replicator<TResult>(int replicate, CancellationToken cancellation);

/// <summary>Computes one part of a replicate. Threads may call it at once.</summary>
internal delegate TResult ReplicateInParts<out TResult>(PairPart part, CancellationToken cancellation);

/// <summary>The second part of the key of every random stream, after the seed; the third is the replicate.</summary>
/// <remarks>The study is no part of it, so that a level of <c>by</c> gets the very results that <c>where</c> gives it.</remarks>
internal enum RandomUse
{
    Simulation = 0,
    Bandwidth = 1,
    Bands = 2,
}

/// <summary>A unit's input: consecutive replicates of one study, or one part of the pairs of one replicate.</summary>
[MessagePackObject]
internal sealed record Batch(
    [property: Key(0)] int Study,
    [property: Key(1)] int First,
    [property: Key(2)] int Count,
    [property: Key(3)] int Part = 0,
    [property: Key(4)] int Parts = 1
);

/// <summary>Units are batches of replicates, or parts of one. A unit's output is the array of their results.</summary>
internal abstract class ReplicateKernel<TResult> : IKernel
{
    // Units come roughly in order, so only the latest stay prepared. A replicate that is worth cutting takes much memory.
    private readonly Recent<int, Replicator<TResult>> _studies = new(capacity: 3);
    private readonly Recent<(int Study, int Replicate), ReplicateInParts<TResult>> _cut = new(capacity: 2);

    public StepResult Run(int unit, int step, byte[] input, CancellationToken cancellation)
    {
        Batch batch = Packing.Unpack<Batch>(input);
        Replicator<TResult> study = _studies.GetOrMake(batch.Study, () => PrepareInParts(batch.Study));
        var results = new TResult[batch.Count];
        for (int i = 0; i < results.Length; i++)
        {
            cancellation.ThrowIfCancellationRequested();
            int number = batch.First + i;
            ReplicateInParts<TResult> replicate =
                batch.Parts == 1 ? study(number, cancellation) : _cut.GetOrMake((batch.Study, number), () => study(number, cancellation));
            results[i] = replicate(new(batch.Part, batch.Parts), cancellation);
        }

        return new StepResult(Packing.Pack(results), []);
    }

    protected static RandomStream Stream(long seed, RandomUse use, int replicate) =>
        new RandomStream(seed).Split((int)use).Split(replicate);

    /// <summary>For replicates whose <see cref="Load"/> names no time for pairs, and which are therefore never cut.</summary>
    protected static Replicator<TResult> Uncut(Func<int, CancellationToken, TResult> compute) =>
        (replicate, _) => (_, cancellation) => compute(replicate, cancellation);

    /// <summary>What a study's replicates share. Threads call the result at once.</summary>
    protected abstract Replicator<TResult> PrepareInParts(int study);
}

/// <summary>Each replicate is computed whole, and gives an array of numbers.</summary>
internal abstract class ReplicateKernel : ReplicateKernel<double[]>
{
    protected sealed override Replicator<double[]> PrepareInParts(int study) => Uncut(Prepare(study).Invoke);

    /// <summary>What a study's replicates share. Threads call the result at once.</summary>
    protected abstract Replicator Prepare(int study);
}
