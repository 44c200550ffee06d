using System.Runtime.CompilerServices;
using ActorGeo.Statistics.Covariance;
using ActorGeo.Statistics.Geometry;
using ActorGeo.Statistics.Numerics;

namespace ActorGeo.Statistics.Kriging;

/// <summary>The weights of some entries, and the variance that they leave, all for responses scaled to variance 1.</summary>
internal readonly ref struct KrigingWeights(ReadOnlySpan<int> entries, ReadOnlySpan<double> weights, double variance)
{
    public ReadOnlySpan<int> Entries { get; } = entries;

    public ReadOnlySpan<double> Weights { get; } = weights;

    /// <summary>NaN if the neighbours do not determine the trend at the target.</summary>
    public double Variance { get; } = variance;

    /// <summary>The weighted sum of a value for each entry.</summary>
    [MethodImpl(Simd.Inline)]
    public double Apply(double[] values)
    {
        double sum = 0;
        for (int i = 0; i < Entries.Length; i++)
        {
            sum += Weights[i] * values[Entries[i]];
        }

        return sum;
    }
}

/// <summary>Which observations each target may use, when the targets are rows of the data themselves.</summary>
/// <param name="Earlier">Whether only the rows before a target's own count, as against all but its own.</param>
internal sealed record Sight(int[] Rows, bool Earlier);

/// <summary>Kriging from the neighbours of each target, with the trend estimated among them. Distances are plain, as in gstat.</summary>
internal sealed class LocalKriging(ObservationStack stack, CovarianceFunction covariance, Neighbourhood neighbourhood) : IKriging
{
    private readonly NeighbourTree[] _trees =
    [
        .. stack.Parts.Select(part => new NeighbourTree(part.Sites, speed: stack.IsFlat ? 0 : covariance.Model.SpeedAmong(part.Sites))),
    ];
    private readonly double[] _values =
    [
        .. stack.Parts.SelectMany((part, a) => part.Deviations.Select(value => value / covariance.Scales[a])),
    ];

    public delegate void WeightSink(int target, int response, KrigingWeights weights);

    public Estimates Predict(KrigingTargets targets, CancellationToken cancellation) => Predict(targets, null, cancellation);

    public Estimates LeaveOneOut(int[] rows, CancellationToken cancellation) =>
        Predict(stack.Source.AsTargets(rows), new Sight(rows, Earlier: false), cancellation);

    /// <summary>Gives the sink the weights of each target and response, in order.</summary>
    /// <returns>The greatest jitter that was needed.</returns>
    [MethodImpl(Simd.Hot)]
    public double Weigh(KrigingTargets targets, Sight? sight, WeightSink sink, CancellationToken cancellation)
    {
        NeighbourSearch[] searches = [.. _trees.Select(tree => new NeighbourSearch(tree, neighbourhood))];
        double[][] priors = [.. stack.Parts.Select((_, a) => targets.PriorVariances(covariance, a))];
        var batch = new NeighbourBatch(stack, covariance, neighbourhood.Count);

        // The lanes of a batch share a support.
        int step = targets.Supports.Length == 1 ? LaneSystems.Lanes : 1;
        for (int first = 0; first < targets.Count; first += step)
        {
            cancellation.ThrowIfCancellationRequested();
            int used = Math.Min(step, targets.Count - first);
            for (int b = 0; b < searches.Length; b++)
            {
                for (int lane = 0; lane < used; lane++)
                {
                    int own = sight is null ? -1 : stack.Parts[b].IndexOf(sight.Rows[first + lane]);

                    // Where the row lacks this response, the complement of the search's answer is the place that it would have.
                    int place = own < 0 ? ~own : own;
                    int before = sight is { Earlier: true } ? place : int.MaxValue;
                    batch.Set(lane, b, searches[b].Around(targets.Sites[first + lane], before, own));
                }
            }

            batch.Solve(targets, first, used);
            for (int lane = 0; lane < used; lane++)
            {
                for (int a = 0; a < priors.Length; a++)
                {
                    sink(first + lane, a, batch.Weights(lane, a, priors[a][priors[a].Length == 1 ? 0 : first + lane]));
                }
            }
        }

        return batch.GreatestJitter;
    }

    private Estimates Predict(KrigingTargets targets, Sight? sight, CancellationToken cancellation)
    {
        var estimates = new Estimates(stack.Parts.Length, targets.Count);

        [MethodImpl(Simd.Hot)]
        void Estimate(int target, int a, KrigingWeights solution)
        {
            double sum = solution.Entries.IsEmpty ? double.NaN : solution.Apply(_values);
            estimates.Set(a, target, stack.Parts[a].Mean + covariance.Scales[a] * sum, solution.Variance, covariance.Scales[a]);
        }

        estimates.Jitter = Weigh(targets, sight, Estimate, cancellation);
        return estimates;
    }
}
