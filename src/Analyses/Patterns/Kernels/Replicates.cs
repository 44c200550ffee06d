using ActorGeo.Contracts.Work;
using ActorGeo.Statistics.Geometry;
using ActorGeo.Statistics.Patterns.Windows;

namespace ActorGeo.Analyses.Patterns.Kernels;

/// <summary>Plans the stages of a <see cref="ReplicateKernel{TResult}"/>.</summary>
internal static class Replicates
{
    /// <summary>What the coordinator may gather of one study's replicates.</summary>
    public const long MaxValues = 50_000_000;

    /// <summary>Of the grid on which crowding is measured. Finer clusters than it resolves have too few pairs to matter.</summary>
    private const int CrowdingSide = 512;

    /// <param name="fold">Takes a study, a replicate and its result, in order.</param>
    public static Stage Each<TPlan>(string title, string kernel, TPlan plan, IEnumerable<Load> loads, Action<int, int, double[]> fold) =>
        Each(title, kernel, plan, loads, fold, Add);

    /// <param name="fold">Takes a study and the results of all its replicates, once it has them.</param>
    /// <param name="add">Adds the next part of a replicate to those before it; null if no replicate is cut.</param>
    public static Stage Gathered<TPlan, TResult>(
        string title,
        string kernel,
        TPlan plan,
        IReadOnlyList<Load> loads,
        Action<int, IReadOnlyList<TResult>> fold,
        Func<TResult, TResult, TResult>? add = null
    )
    {
        List<TResult> results = [];
        void Gather(int study, int replicate, TResult result)
        {
            results.Add(result);
            if (replicate == loads[study].Count - 1)
            {
                fold(study, results);
                results = [];
            }
        }

        return Each(title, kernel, plan, loads, Gather, add);
    }

    /// <summary>Adds two terms of a curve.</summary>
    public static double[] Add(double[] sum, double[] term) => [.. sum.Zip(term, (a, b) => a + b)];

    /// <summary>Estimates how many times more pairs lie within a distance than would among uniform events; at least 1.</summary>
    public static double Crowding(Window window, Site[] events, double reach)
    {
        // The share of the pairs that lie in one cell, of about a disc's area, is compared with that cell's share of the window.
        Grid grid = Grid.Over(window.Bounds, Math.Sqrt(Math.PI) * reach, 1, CrowdingSide);
        double pairsInCells = grid.Counts(events).Sum(count => count * (count - 1));
        double pairs = Math.Max(1, events.Length * (events.Length - 1.0));
        return Math.Max(1, pairsInCells / pairs * window.Area / grid.CellArea);
    }

    /// <summary>The time to visit the pairs within a distance, were the events uniform: 0.3 µs for an event, and 3 ns for a pair.</summary>
    public static double PairSeconds(Window window, double events, double reach) =>
        2e-5 + events * (3e-7 + 3e-9 * events * Math.Min(1, Math.PI * reach * reach / window.Area));

    /// <param name="values">The numbers that the coordinator holds at once.</param>
    public static Cost Cost(EventData? data, double seconds, double values, double bytesPerThread) =>
        new(
            1 + seconds,
            120_000_000 + 400L * (data?.Workspace.Data.Table.RowCount ?? 0) + (long)(16 * values),
            10_000_000 + 100L * (data?.Events.Count ?? 0) + (long)bytesPerThread
        );

    private static Stage Each<TPlan, TResult>(
        string title,
        string kernel,
        TPlan plan,
        IEnumerable<Load> loads,
        Action<int, int, TResult> fold,
        Func<TResult, TResult, TResult>? add
    )
    {
        Batch[] batches = [.. loads.SelectMany((load, study) => load.Batches(study))];

        // Units are folded in their order, so the parts of a replicate are always added in the same one.
        TResult? sum = default;
        return new Stage
        {
            Title = title,
            Worker = WorkerKind.Replicate,
            Kernel = kernel,
            Input = Packing.Pack(plan),
            Units = batches.Length,
            UnitInput = unit => Packing.Pack(batches[unit]),
            Fold = (unit, outputs) =>
            {
                Batch batch = batches[unit];
                foreach ((int i, TResult result) in Packing.Unpack<TResult[]>(outputs[0]).Index())
                {
                    sum = batch.Part == 0 ? result : add!(sum!, result);
                    if (batch.Part == batch.Parts - 1)
                    {
                        fold(batch.Study, batch.First + i, sum);
                    }
                }
            },
        };
    }
}
