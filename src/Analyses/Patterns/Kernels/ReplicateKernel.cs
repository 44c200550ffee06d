using ActorGeo.Contracts.Work;
using ActorGeo.Statistics.Randomness;
using MessagePack;

namespace ActorGeo.Analyses.Patterns.Kernels;

/// <summary>Computes one numbered replicate of a study. Where a study has data, replicate 0 is the observed one.</summary>
internal delegate double[] Replicator(int replicate, CancellationToken cancellation);

/// <summary>The second part of the key of every random stream, after the seed; the third is the replicate.</summary>
/// <remarks>The study is no part of it, so that a level of <c>by</c> gets the very results that <c>where</c> gives it.</remarks>
internal enum RandomUse
{
    Simulation = 0,
    Bandwidth = 1,
    Bands = 2,
}

/// <summary>Consecutive replicates of one study: a unit's input.</summary>
[MessagePackObject]
internal sealed record Batch([property: Key(0)] int Study, [property: Key(1)] int First, [property: Key(2)] int Count);

/// <summary>Units are batches of replicates, each of which gives an array of numbers.</summary>
internal abstract class ReplicateKernel : IKernel
{
    /// <summary>Units come roughly in order, so only the latest studies stay prepared.</summary>
    private const int KeptStudies = 3;

    private readonly OrderedDictionary<int, Lazy<Replicator>> _studies = [];

    public StepResult Run(int unit, int step, byte[] input, CancellationToken cancellation)
    {
        Batch batch = Packing.Unpack<Batch>(input);
        Lazy<Replicator> study;
        lock (_studies)
        {
            _studies.TryAdd(batch.Study, new(() => Prepare(batch.Study)));
            study = _studies[batch.Study];
            if (_studies.Count > KeptStudies)
            {
                _studies.RemoveAt(0);
            }
        }

        double[][] results = new double[batch.Count][];
        for (int i = 0; i < results.Length; i++)
        {
            cancellation.ThrowIfCancellationRequested();
            results[i] = study.Value(batch.First + i, cancellation);
        }

        return new StepResult(Packing.Pack(results), []);
    }

    protected static RandomStream Stream(long seed, RandomUse use, int replicate) =>
        new RandomStream(seed).Split((int)use).Split(replicate);

    /// <summary>What a study's replicates share. Threads call the result at once.</summary>
    protected abstract Replicator Prepare(int study);
}
