using ActorGeo.Contracts.Work;
using ActorGeo.Statistics.Patterns.Windows;

namespace ActorGeo.Analyses.Patterns.Kernels;

/// <summary>
/// How many replicates a study has, and roughly how long one takes. The rates are fixed, so batches depend on the job alone.
/// </summary>
internal readonly record struct Load(int Count, double Seconds)
{
    public double Total => Count * Seconds;
}

/// <summary>Plans the stages of a <see cref="ReplicateKernel"/>.</summary>
internal static class Replicates
{
    /// <summary>What the coordinator may gather of one study's replicates.</summary>
    public const long MaxValues = 50_000_000;
    private const double BatchSeconds = 0.1;

    public static Batch[] Batches(IEnumerable<Load> loads) =>
        [
            .. loads.SelectMany(
                (load, study) =>
                {
                    int count = (int)Math.Clamp(Math.Ceiling(load.Total / BatchSeconds), 1, load.Count);
                    int Start(int batch) => (int)((long)batch * load.Count / count);
                    return Enumerable.Range(0, count).Select(batch => new Batch(study, Start(batch), Start(batch + 1) - Start(batch)));
                }
            ),
        ];

    /// <param name="fold">Takes a study, a replicate and its result, in order.</param>
    public static Stage Each<TPlan>(string title, string kernel, TPlan plan, IEnumerable<Load> loads, Action<int, int, double[]> fold)
    {
        Batch[] batches = Batches(loads);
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
                foreach ((int i, double[] result) in Packing.Unpack<double[][]>(outputs[0]).Index())
                {
                    fold(batches[unit].Study, batches[unit].First + i, result);
                }
            },
        };
    }

    /// <param name="fold">Takes a study and the results of all its replicates, once it has them.</param>
    public static Stage Gathered<TPlan>(
        string title,
        string kernel,
        TPlan plan,
        IReadOnlyList<Load> loads,
        Action<int, IReadOnlyList<double[]>> fold
    )
    {
        List<double[]> results = [];
        return Each(title, kernel, plan, loads, (study, replicate, result) =>
        {
            results.Add(result);
            if (replicate == loads[study].Count - 1)
            {
                fold(study, results);
                results = [];
            }
        });
    }

    /// <summary>The time to visit the pairs within a distance, were the events uniform.</summary>
    public static double PairSeconds(Window window, double events, double reach) =>
        2e-5 + events * (3e-7 + 3e-9 * events * Math.Min(1, Math.PI * reach * reach / window.Area));

    /// <param name="values">The numbers that the coordinator holds at once.</param>
    public static Cost Cost(EventData? data, double seconds, double values, double bytesPerThread) =>
        new(
            1 + seconds,
            120_000_000 + 400L * (data?.Workspace.Data.Table.RowCount ?? 0) + (long)(16 * values),
            10_000_000 + 100L * (data?.Events.Count ?? 0) + (long)bytesPerThread
        );
}
