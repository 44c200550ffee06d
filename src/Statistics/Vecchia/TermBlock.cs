using System.Runtime.CompilerServices;
using ActorGeo.Statistics.Covariance;
using ActorGeo.Statistics.Kriging;
using ActorGeo.Statistics.Numerics;

namespace ActorGeo.Statistics.Vecchia;

/// <summary>Some terms of Vecchia's likelihood, with all the data that they need. Threads may share one.</summary>
/// <param name="Data">The terms' own rows first, then their neighbours.</param>
/// <param name="Sets">For each term, the rows on which it is conditioned.</param>
/// <param name="Weight">How many terms each stands for.</param>
internal sealed record TermBlock(Observations Data, int[][] Sets, double Weight)
{
    private readonly ObservationStack _stack = new(Data with { Responses = [Data.Responses[0] with { Design = [] }] });

    /// <summary>Each value and its row of the design, less their kriging from the set, over its standard deviation.</summary>
    [MethodImpl(Simd.Hot)]
    public TermSums Sum(CovarianceFunction covariance, CancellationToken cancellation)
    {
        double[][] columns = [.. Data.Responses[0].Design, _stack.Parts[0].Deviations];
        var targets = new KrigingTargets(
            Data.Sites,
            [
                [],
            ],
            Quantity.Observation
        );
        var batch = new NeighbourBatch(_stack, covariance, Math.Max(1, Sets.Max(set => set.Length)));
        double[] products = new double[columns.Length * columns.Length],
            innovations = new double[columns.Length];
        double logDeterminant = 0;
        for (int first = 0; first < Sets.Length; first += LaneSystems.Lanes)
        {
            cancellation.ThrowIfCancellationRequested();
            int used = Math.Min(LaneSystems.Lanes, Sets.Length - first);
            for (int lane = 0; lane < used; lane++)
            {
                batch.Set(lane, 0, Sets[first + lane]);
            }

            batch.Solve(targets, first, used);
            for (int lane = 0; lane < used; lane++)
            {
                KrigingWeights solution = batch.Weights(lane, 0, 1);
                double variance = Math.Max(solution.Variance, Jitter.LeastPivot);
                logDeterminant += Weight * Math.Log(variance);
                for (int k = 0; k < columns.Length; k++)
                {
                    innovations[k] = columns[k][first + lane] - solution.Apply(columns[k]);
                    for (int j = 0; j <= k; j++)
                    {
                        products[k * columns.Length + j] += Weight / variance * innovations[k] * innovations[j];
                    }
                }
            }
        }

        return new(logDeterminant, products);
    }
}
