using ActorGeo.Analyses.Maps;
using ActorGeo.Analyses.Surfaces;
using ActorGeo.Contracts.Work;
using ActorGeo.Statistics.Simulation;

namespace ActorGeo.Analyses.Ensembles.Zones;

/// <summary>How joint realisations are cut into batches, pieces and units, and what they cost. The rates are fixed.</summary>
internal sealed class RealisingWorkload(EnsembleShape shape, SurfaceMap surface, int realisations)
{
    /// <summary>A grid of more cells is simulated block by block.</summary>
    private const int MostWholeCells = 1 << 17;

    /// <summary>Each batch has one model, so a mixture needs this many for its parameters' uncertainty to show.</summary>
    private const int LeastModels = 24;

    /// <summary>What a unit may hold of the skeleton's realisations, and again of its zones' sums.</summary>
    private const double BudgetBytes = 120e6;

    private const int Batch = FieldSimulator.Batch;

    public bool IsWhole =>
        !surface.Map.IsGrid || surface.Map.Count <= MostWholeCells || shape.Simulated is not null || !surface.Data.Positions[0].IsFlat;

    public int BatchCount =>
        Math.Max(
            (realisations + Batch - 1) / Batch,
            shape is { IsMixture: true, Simulated: null } ? Math.Min(realisations, LeastModels) : 1
        );

    public Cost Cost
    {
        get
        {
            double nodes = surface.Map.CountThroughTime + shape.Values;
            double setUps = shape.IsMixture ? BatchCount : IsWhole ? 1 : Math.Ceiling((double)BatchCount / MostBatchesInPieces);
            long held = (long)(1100.0 * shape.Parts * (IsWhole ? nodes : 66_000 + shape.Values));
            return new(
                setUps * (FitSeconds + nodes * SetUpSeconds) + BatchCount * nodes * DrawSeconds,
                0,
                held + (IsWhole ? 0 : (long)BudgetBytes)
            );
        }
    }

    private double SkeletonNodes => shape.Values + surface.Map.Count / 100.0;

    private int MostBatchesInPieces => (int)Math.Clamp(BudgetBytes / (400 * shape.Parts * SkeletonNodes), 1, 12);

    /// <summary>For each model, the algebra of the observations.</summary>
    private double FitSeconds => shape.Parts * (1e-3 + (shape.IsGlobal ? 7e-12 * Math.Pow(shape.Values, 3) : 1e-5 * shape.Values));

    /// <summary>For each model and target, its weights.</summary>
    private double SetUpSeconds => shape.Parts * ((IsWhole ? 6e-6 : 3e-6) + (shape.IsGlobal ? 0 : 1e-5));

    /// <summary>For each batch and target.</summary>
    private double DrawSeconds => shape.Parts * (6e-7 + (shape.IsGlobal ? 4e-9 * shape.Values : 3e-7)) + 6e-7 * surface.Responses.Count;

    /// <summary>It follows the map's scan.</summary>
    public Piece[] Pieces()
    {
        Map map = surface.Map;
        return IsWhole
            ? [new(map.All.Blocks, 0, (int)map.CountThroughTime)]
            : Array.ConvertAll(map.All.Blocks, block => new Piece([block], map.Census.RankOf(block), map.Census.Usable[block]));
    }

    /// <summary>A job that simulates fills one batch after another. Otherwise the realisations are dealt to the batches in turn.</summary>
    /// <param name="members">For each batch.</param>
    public RealisationBatch[] Batches(int[] members, int kept)
    {
        int Dealt(int count, int b) => (count - b + members.Length - 1) / members.Length;
        int Used(int b) => shape.Simulated is null ? Dealt(realisations, b) : Math.Min(Batch, realisations - b * Batch);
        return [.. members.Select((member, b) => new RealisationBatch(member, Used(b), Dealt(kept, b)))];
    }

    /// <param name="zonesOf">Gives those of a piece.</param>
    /// <param name="sums">Of each zone.</param>
    public RealisingUnit[] Units(RealisationBatch[] batches, Piece[] pieces, Func<int, int[]> zonesOf, int sums)
    {
        double mostZones = Enumerable.Range(0, pieces.Length).Max(piece => zonesOf(piece).Length);
        int mostBatches = (int)Math.Clamp(BudgetBytes / (8.0 * Batch * sums * Math.Max(1, mostZones)), 1, 100);
        RealisingUnit Unit(int[] own, int[] run) => new(own, run, [.. run.SelectMany(zonesOf).Distinct().Order()]);
        IOrderedEnumerable<int> byMember = Enumerable.Range(0, batches.Length).OrderBy(b => batches[b].Member);
        if (IsWhole)
        {
            double nodes = surface.Map.CountThroughTime + shape.Values;
            double seconds = nodes * DrawSeconds + (shape.IsMixture ? FitSeconds + nodes * SetUpSeconds : 0);
            return [.. byMember.Chunk((int)Math.Clamp(Tiling.LeastSeconds / seconds, 1, mostBatches)).Select(own => Unit(own, [0]))];
        }

        // A unit draws the whole skeleton again, so its own pieces should hold several times as many targets.
        double each = (double)surface.Map.Count / pieces.Length;
        int run = (int)Math.Ceiling(Math.Max(1e5, 12 * SkeletonNodes) / each);
        IEnumerable<int[]> groups = byMember.GroupBy(b => batches[b].Member).SelectMany(own =>
            own.Chunk(Math.Min(mostBatches, MostBatchesInPieces))
        );
        return [.. groups.SelectMany(own => Enumerable.Range(0, pieces.Length).Chunk(run).Select(some => Unit(own, some)))];
    }
}
