using System.Runtime.CompilerServices;
using ActorGeo.Statistics.Kriging;
using ActorGeo.Statistics.Numerics;

namespace ActorGeo.Statistics.Simulation;

/// <summary>The local kriging weights of many targets, kept for one realisation after another.</summary>
/// <remarks>They are found in chunks when first needed, and every thread that needs them helps.</remarks>
internal sealed class WeightTable
{
    private const int ChunkLength = 2048;

    private readonly Lazy<Chunk>[] _chunks;
    private readonly int _responses;
    private int _claimed = -1;

    /// <param name="weigh">Gives a sink the weights of some of the targets, and returns the jitter that it needed.</param>
    public WeightTable(KrigingTargets targets, Func<int[], LocalKriging.WeightSink, double> weigh)
    {
        _responses = targets.Design.Length;
        _chunks =
        [
            .. Enumerable
                .Range(0, targets.Count)
                .Chunk(ChunkLength)
                .Select(places => new Lazy<Chunk>(() => new Chunk(places, _responses, weigh))),
        ];
    }

    /// <summary>Finds all the weights, and gives the greatest jitter that was needed.</summary>
    public double Prepare(CancellationToken cancellation)
    {
        while (Volatile.Read(ref _claimed) < _chunks.Length)
        {
            int next = Interlocked.Increment(ref _claimed);
            if (next >= _chunks.Length)
            {
                break;
            }

            _ = _chunks[next].Value;
            cancellation.ThrowIfCancellationRequested();
        }

        return _chunks.Select(chunk => chunk.Value.Jitter).DefaultIfEmpty().Max();
    }

    /// <summary>The kriging standard deviation: NaN where the target has no estimate, and that of the field without neighbours.</summary>
    public double Sd(int target, int response) => _chunks[target / ChunkLength].Value.Sds[target % ChunkLength * _responses + response];

    public bool HasNeighbours(int target)
    {
        Chunk chunk = _chunks[target / ChunkLength].Value;
        int at = target % ChunkLength * _responses;
        return chunk.Starts[at + 1] > chunk.Starts[at];
    }

    /// <summary>Adds the weighted rows of a panel that has a row for each entry.</summary>
    [MethodImpl(Simd.Inline)]
    public void AddEstimate(int target, int response, ReadOnlySpan<double> entries, Span<double> destination)
    {
        Chunk chunk = _chunks[target / ChunkLength].Value;
        int at = target % ChunkLength * _responses + response;
        Range own = chunk.Starts[at]..chunk.Starts[at + 1];
        PanelRows.AddCombination(chunk.Entries.AsSpan(own), chunk.Weights.AsSpan(own), entries, destination);
    }

    private sealed class Chunk
    {
        public Chunk(int[] places, int responses, Func<int[], LocalKriging.WeightSink, double> weigh)
        {
            Starts = new int[places.Length * responses + 1];
            Sds = new double[places.Length * responses];
            Jitter = weigh(places, (target, response, weights) => Keep(target * responses + response, weights));
        }

        public int[] Starts { get; }

        public int[] Entries { get; private set; } = [];

        public float[] Weights { get; private set; } = [];

        public double[] Sds { get; }

        public double Jitter { get; }

        [MethodImpl(Simd.Hot)]
        private void Keep(int at, KrigingWeights solution)
        {
            int start = Starts[at];
            int count = solution.Entries.Length;
            Starts[at + 1] = start + count;
            Sds[at] = Math.Sqrt(Math.Max(0, solution.Variance));
            if (start + count > Entries.Length)
            {
                // Room for all the remaining targets, if they have as many neighbours as this one.
                int[] entries = Entries;
                float[] weights = Weights;
                Array.Resize(ref entries, start + count * (Sds.Length - at));
                Array.Resize(ref weights, entries.Length);
                Entries = entries;
                Weights = weights;
            }

            solution.Entries.CopyTo(Entries.AsSpan(start));
            Span<float> kept = Weights.AsSpan(start, count);
            for (int i = 0; i < kept.Length; i++)
            {
                kept[i] = (float)solution.Weights[i];
            }
        }
    }
}
