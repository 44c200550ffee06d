using ActorGeo.Statistics.Geometry;
using ActorGeo.Statistics.Kriging;

namespace ActorGeo.Statistics.Vecchia;

/// <summary>
/// Vecchia's (1988) approximation of one response: in max-min order, each value depends only on its nearest earlier ones.
/// </summary>
internal sealed class ConditioningSets
{
    public const int UsualNeighbours = 30;

    /// <summary>A sample takes the first terms whole, as they alone tell of long ranges, and this many of the rest.</summary>
    private const int Head = 1000,
        Tail = 7000,
        BlockTerms = 4096;

    private readonly NeighbourTree _tree;
    private readonly int _neighbours;

    /// <param name="observations">Of one response, with a value in every row.</param>
    public ConditioningSets(Observations observations, int neighbours)
    {
        Order = MaxMinOrder.Of(observations.Sites);
        Data = observations.Subset(Order);
        (_tree, _neighbours) = (new NeighbourTree(Data.Sites), neighbours);
    }

    /// <summary>The rows of the observations, in their new order.</summary>
    public int[] Order { get; }

    /// <summary>In that order.</summary>
    public Observations Data { get; }

    /// <summary>How many terms each of a sample's later ones stands for; 1 when the sample is the whole.</summary>
    public static double SampleWeight(int count) => Math.Max(1, (double)(count - Head) / Tail);

    /// <summary>Every term, in compact regions.</summary>
    public IEnumerable<TermBlock> Blocks() => _tree.Order.Chunk(BlockTerms).Select(rows => Block(rows, 1));

    /// <summary>An even sample of the terms, weighted to stand for all.</summary>
    public TermBlock[] Sample()
    {
        int[] later = [.. _tree.Order.Where(row => row >= Head)];
        double weight = SampleWeight(Order.Length);
        return weight == 1
            ? [.. Blocks()]
            :
            [
                Block([.. _tree.Order.Where(row => row < Head)], 1),
                Block([.. Enumerable.Range(0, Tail).Select(i => later[(int)((i + 0.5) * weight)])], weight),
            ];
    }

    private TermBlock Block(int[] rows, double weight)
    {
        var search = new NeighbourSearch(_tree, new(_neighbours));
        return TermBlock.Cut(Data, rows, row => search.Around(Data.Sites[row], before: row).ToArray(), weight);
    }
}
