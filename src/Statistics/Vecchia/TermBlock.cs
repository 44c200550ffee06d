using System.Runtime.CompilerServices;
using ActorGeo.Statistics.Covariance;
using ActorGeo.Statistics.Geometry;
using ActorGeo.Statistics.Kriging;
using ActorGeo.Statistics.Numerics;

namespace ActorGeo.Statistics.Vecchia;

/// <summary>Some terms of Vecchia's likelihood, with all the data that they need. Threads may share one.</summary>
/// <param name="Data">The terms' own rows first, then their neighbours.</param>
/// <param name="Sets">For each term, the rows on which it is conditioned.</param>
/// <param name="Weights">How much each term counts.</param>
internal sealed record TermBlock(Observations Data, int[][] Sets, double[] Weights)
{
    private readonly ObservationStack _stack = new(Data with { Responses = [Data.Responses[0] with { Design = [] }] });

    public delegate void TermSink(int term, KrigingWeights weights);

    /// <summary>The columns of the design, and then the values less their mean.</summary>
    public double[][] Columns => [.. Data.Responses[0].Design, _stack.Parts[0].Deviations];

    /// <summary>Where each row lies in the data from which the block was cut.</summary>
    public int[] Rows { get; private init; } = [];

    /// <summary>Observations whose <see cref="Columns"/> are these.</summary>
    public static Observations AsObservations(Site[] sites, double[][] columns) => new(sites, [new(columns[^1], columns[..^1], 0)]);

    /// <summary>Takes from some data the rows that terms need.</summary>
    /// <param name="sets">For each of the terms' rows, its neighbours' rows.</param>
    public static TermBlock Cut(Observations data, int[] terms, Func<int, int[]> sets)
    {
        List<int> used = [];

        // Each row's place in the block, counted from 1, so that 0 marks a row that is not yet in it.
        int[] places = new int[data.Sites.Length];
        int Local(int row)
        {
            if (places[row] == 0)
            {
                used.Add(row);
                places[row] = used.Count;
            }

            return places[row] - 1;
        }

        // The terms' own rows are numbered first, so that term t is row t.
        Array.ForEach(terms, row => Local(row));
        int[][] local = Array.ConvertAll(terms, row => Array.ConvertAll(sets(row), Local));
        return new(data.Subset([.. used]), local, TermWeights.Equal(terms.Length).Values) { Rows = [.. used] };
    }

    /// <summary>Gives the sink the simple kriging of each term from its set, for an observation of variance 1.</summary>
    /// <returns>The greatest jitter that was needed.</returns>
    [MethodImpl(Simd.Hot)]
    public double Visit(CovarianceFunction covariance, TermSink sink, CancellationToken cancellation)
    {
        var targets = KrigingTargets.WithoutTrend(Data.Sites);
        var batch = new NeighbourBatch(_stack, covariance, Math.Max(1, Sets.Max(set => set.Length)));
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
                sink(first + lane, batch.Weights(lane, 0, 1));
            }
        }

        return batch.GreatestJitter;
    }

    /// <summary>Sums log vₜ and uₜuₜᵀ / vₜ over the terms, with their weights.</summary>
    /// <remarks>The innovation uₜ is a term's row of [X y], less its kriging from the set, and vₜ is the kriging variance.</remarks>
    /// <param name="errors">Receives each term's own error and variance.</param>
    public TermSums Sum(CovarianceFunction covariance, CancellationToken cancellation, TermErrors? errors = null)
    {
        double[][] columns = Columns;
        double[] products = new double[columns.Length * columns.Length];
        double[] innovations = new double[columns.Length];
        double logDeterminant = 0;

        [MethodImpl(Simd.Hot)]
        void Add(int term, KrigingWeights solution)
        {
            double variance = Math.Max(solution.Variance, Jitter.LeastPivot);
            logDeterminant += Weights[term] * Math.Log(variance);
            for (int k = 0; k < columns.Length; k++)
            {
                innovations[k] = columns[k][term] - solution.Apply(columns[k]);
                for (int j = 0; j <= k; j++)
                {
                    products[k * columns.Length + j] += Weights[term] / variance * innovations[k] * innovations[j];
                }
            }

            errors?.Set(term, innovations, variance);
        }

        double jitter = Visit(covariance, Add, cancellation);
        return new(logDeterminant, products, jitter);
    }
}
